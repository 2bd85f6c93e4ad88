"""Defines `tarifas diff`, which says what changed between two months or two versions of one."""

import re
from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.audit import diff_report
from pipeline.audit.diff import differences
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.basics.months import is_month
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, month_argument
from pipeline.cli.exports import export, refuse_if_taken, xlsx_option
from pipeline.publish.excel.listing import listings_workbook


@command
@month_argument(required=True)
@click.argument("other", metavar="[OTRO]", required=False)
@click.option(
    "--csv", "csv_path", type=FILE, metavar="ARCHIVO", help="Escribe además cada diferencia en un CSV nuevo."
)
@xlsx_option
def diff(
    raw: Path, out: Path, month: str, other: str | None, csv_path: Path | None, xlsx_path: Path | None
) -> int:
    """OTRO es un mes, o una versión anterior de este (v1, v2…).

    Si no se da, es la versión que el mes corrige; o, si no corrige ninguna, el mes anterior.
    """
    refuse_if_taken(csv_path, xlsx_path)
    archive = Archive(out)
    new, versions = archive.record(month), archive.versions(month)
    if other in (None, month) and versions:
        other = f"v{max(versions)}"
    other = archive.before(month) if other is None else other
    if other is None or other == month:
        message = f"No hay un mes anterior ni una versión anterior de {month} con que comparar."
        raise blocked(Error.NOT_PUBLISHED, message)
    version = re.fullmatch("v?([0-9]{1,3})", other)
    if not version and not is_month(other):
        raise click.BadParameter("escriba un mes (AAAA-MM) o una versión (v1).", param_hint="OTRO")
    old = archive.record(month, int(version[1])) if version else archive.record(other)

    found, is_correction = differences(old, new), bool(version)
    lines = [f"{month} frente a {f'su versión {version[1]}' if version else other}"]
    if version and (correction := new.manifest.options.correction):
        lines.append(
            correction.cause if correction.follows else f"Motivo de la corrección: {correction.reason}"
        )
    click.echo("\n".join([*lines, "", *diff_report.summary(found, is_correction)]).rstrip())
    rows = f", con {spanish.count(len(found), 'fila')}"
    if csv_path:
        export(csv_path, diff_report.as_csv(found, is_correction), rows)
    if xlsx_path:
        lines += ["", *diff_report.summary(found, is_correction, beside_rows=True)]
        book = listings_workbook(month, [diff_report.as_listing(found, is_correction)], lines)
        export(xlsx_path, book, rows)
    return console.DONE
