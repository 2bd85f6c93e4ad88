"""Defines `tarifas close`, which makes a published month official and prints its fingerprint."""

import getpass
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import click

from pipeline.archive.checksums import SUMS
from pipeline.archive.mark import approval, has_approved
from pipeline.archive.record import Record
from pipeline.archive.transaction import exclusive
from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import NOWHERE, InputsRefused, Where, blocked, finding, refused
from pipeline.basics.months import BOGOTA
from pipeline.basics.text import tidy
from pipeline.cli import console
from pipeline.cli.arguments import command, month_argument
from pipeline.run.replay import companies_in
from pipeline.run.workspace import Workspace


def _name(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    if value is not None and not tidy(value):
        raise click.BadParameter("escriba el nombre de quien aprueba.")
    return value and tidy(value)


@command
@month_argument(required=True)
@click.option(
    "--by",
    "approver",
    metavar="NOMBRE",
    callback=_name,
    help="Quién aprueba el mes. Si se omite, se anota el usuario del equipo.",
)
def close(raw: Path, out: Path, month: str, approver: str | None) -> int:
    """Lista las advertencias sin responder y las marcas de agua, y anota quién aprobó y cuándo."""
    workspace = Workspace(raw, out)
    show_open_matters(workspace.archive.record(month))
    make_official(workspace, month, approver)
    return console.DONE


def show_open_matters(record: Record) -> None:
    """Prints what an approval would let stand: every unanswered warning, and each watermark."""
    month, warnings, lines = record.manifest.month, record.manifest.warnings, []
    if warnings:
        lines.append(f"{month} se publicó con {spanish.count(len(warnings), 'advertencia')} sin responder:")
        lines += map(console.finding_text, warnings)
    with suppress(InputsRefused):  # Closing says what to do with a month that was altered.
        lines += [
            f"Los avisos de {company.name} llevan la marca de agua «{company.watermark}»."
            for company in companies_in(record)
            if company.watermark
        ]
    if lines:
        click.echo("\n".join([*lines, ""]))


def make_official(workspace: Workspace, month: str, approver: str | None = None) -> None:
    """Closes a month that is up to date and unaltered, and prints its approvals and its fingerprint."""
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
        # Closing again changes nothing, unless it names someone who has not approved this version yet.
        is_news = not marked or (approver and not has_approved(approver, archive.approvals(record)))
        line = approval(approver or _logged_in(), datetime.now(ZoneInfo(BOGOTA)))
        transaction.close(month, *([line] if is_news else []))
    # Not an error: the notice that went out must be closed before it can be corrected.
    if (drift := workspace.drift(month)).changed:
        message = (
            f"Los insumos de {month} cambiaron después de publicarlo, y lo cerrado no trae ese cambio. Si"
            f' debe traerlo: tarifas run {month} --correct "motivo"'
        )
        console.show_findings([finding(Warn.INPUTS_CHANGED, NOWHERE, message)])
    elif drift.locked:
        click.echo(drift.doubt, err=True)
    for line in archive.approvals(record):
        click.echo(line)
    subject = f"{month} {'ya estaba' if marked else 'quedó'} cerrado. Su huella"
    click.echo(console.keep_fingerprint(subject, record.fingerprint))


def _logged_in() -> str:
    try:
        return f"el usuario «{tidy(getpass.getuser())}» del equipo"
    except (OSError, KeyError, ImportError):  # The system has no name for whoever runs this.
        return "un usuario sin identificar"
