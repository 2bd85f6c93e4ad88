"""Defines `tarifas close`, which makes a published month official and prints its fingerprint."""

from pathlib import Path

import click

from pipeline.archive.checksums import SUMS
from pipeline.archive.transaction import exclusive
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import NOWHERE, Where, blocked, finding, refused
from pipeline.cli import console
from pipeline.cli.arguments import command, month_argument
from pipeline.run.workspace import Workspace


@command
@month_argument(required=True)
def close(raw: Path, out: Path, month: str) -> int:
    workspace = Workspace(raw, out)
    archive = workspace.archive
    archive.record(month)  # Refuses an unpublished month before the lock creates the output folder.
    with exclusive(archive) as transaction:
        record = archive.record(month)
        if month in archive.stale(through=month):
            message = f"{month} está desactualizado. Publíquelo de nuevo antes de cerrarlo."
            raise blocked(Error.STALE_MONTH, message)
        marked = archive.closed_fingerprints(month)
        if (altered := record.altered_files()) or not archive.matches_its_mark(month):
            message = (
                f"La carpeta cambió después de publicarse, y no se cerró. «tarifas verify {month}» dice qué"
                " cambió."
            )
            if altered:
                message += (
                    " SharePoint y OneDrive reescriben los libros de Excel, y Excel al guardarlos: «tarifas"
                    f" restore {month}» los repone."
                )
            raise refused(Error.DAMAGED_RECORD, Where(f"{month}/{next(iter(altered), SUMS)}"), message)
        transaction.close(month)
    # Not an error: the notice that went out must be closed before it can be corrected.
    if (drift := workspace.drift(month)).changed:
        message = (
            f"Los insumos de {month} cambiaron después de publicarlo, y lo cerrado no trae ese cambio. Si"
            f' debe traerlo: tarifas run {month} --correct "motivo"'
        )
        console.show_findings([finding(Warn.INPUTS_CHANGED, NOWHERE, message)])
    elif drift.locked:
        click.echo(drift.doubt, err=True)
    subject = f"{month} {'ya estaba' if marked else 'quedó'} cerrado. Su huella"
    click.echo(console.keep_fingerprint(subject, record.fingerprint))
    return console.DONE
