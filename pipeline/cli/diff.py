"""`tarifas diff`."""

import re
from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.audit import diff_report
from pipeline.audit.diff import differences
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.findings import blocked
from pipeline.basics.months import is_month
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, month_argument


@command
@month_argument(required=True)
@click.argument("other", metavar="[OTHER]", required=False)
@click.option(
    "--csv", "csv_path", type=FILE, metavar="FILE", help="Also write every difference to a new CSV file."
)
def diff(raw: Path, out: Path, month: str, other: str | None, csv_path: Path | None) -> int:
    """OTHER is a month, or an earlier version of this one (v1, v2…).

    By default it is the version that the month corrects, or else the month before.
    """
    archive = Archive(out)
    new, versions = archive.record(month), archive.versions(month)
    if other in (None, month):
        other = f"v{max(versions)}" if versions else archive.before(month) if other is None else None
    if other is None:
        raise blocked(
            Error.NOT_PUBLISHED,
            f"No hay un mes anterior ni una versión anterior de {month} con que comparar.",
        )
    version = re.fullmatch("v?([0-9]{1,3})", other)
    if not version and not is_month(other):
        raise click.BadParameter("write a month (AAAA-MM) or a version (v1).", param_hint="OTHER")
    old = archive.record(month, int(version[1])) if version else archive.record(other)

    found = differences(old, new)
    click.echo(f"{month} frente a {f'su versión {version[1]}' if version else other}")
    if version and (correction := new.manifest.options.correction):
        click.echo(f"Motivo de la corrección: {correction.reason}")
    click.echo("\n".join(["", *diff_report.summary(found, is_correction=bool(version))]).rstrip())
    if csv_path:
        create_files(csv_path.parent, {csv_path.name: diff_report.as_csv(found, is_correction=bool(version))})
        click.echo(f"\nSe escribió {csv_path}, con {spanish.count(len(found), 'fila')}.")
    return console.DONE
