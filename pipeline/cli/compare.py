"""Defines `tarifas compare`, which compares months with the analyst's results or with another folder."""

import re
from decimal import Decimal
from pathlib import Path

import click

from pipeline.audit.compare.exports import as_json as json_of
from pipeline.audit.compare.exports import as_listings
from pipeline.audit.compare.jobs import compare_months, job_of
from pipeline.audit.compare.report import summary
from pipeline.basics.findings import Report
from pipeline.basics.months import between, is_month, shift
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, json_option
from pipeline.cli.exports import export, refuse_if_taken, xlsx_option
from pipeline.publish.excel.listing import listings_workbook
from pipeline.run.workspace import Workspace


def _months(context: click.Context, parameter: click.Parameter, text: str) -> list[str]:
    first, dots, last = text.partition("..")
    last = last if dots else first
    if not (is_month(first) and is_month(last) and first <= last):
        raise click.BadParameter("escriba un mes, como 2026-03, o del primero al último: 2026-01..2026-06.")
    return [shift(first, step) for step in range(between(first, last) + 1)]


def _existing(context: click.Context, parameter: click.Parameter, path: Path) -> Path:
    if not path.exists():
        raise click.BadParameter(f"no existe {path}. Si la ruta tiene espacios, escríbala entre comillas.")
    return path


def _pesos(context: click.Context, parameter: click.Parameter, text: str) -> Decimal:
    """Reads an amount with two decimals at most, because 1.000 could be one peso or a thousand."""
    if not re.fullmatch("[0-9]{1,9}([.,][0-9]{1,2})?", text):
        raise click.BadParameter(
            "escriba los pesos sin separador de miles y con dos decimales a lo sumo: 0,05."
        )
    return Decimal(text.replace(",", "."))


@command
@click.argument("months", metavar="MES", callback=_months)
@click.argument("path", metavar="RUTA", type=FILE, callback=_existing)
@click.option(
    "--tolerance",
    metavar="PESOS",
    default="0",
    callback=_pesos,
    help="Da por iguales las cifras en pesos que no difieran en más de esto.",
)
@json_option
@xlsx_option
def compare(
    raw: Path,
    out: Path,
    months: list[str],
    path: Path,
    tolerance: Decimal,
    as_json: bool,
    xlsx_path: Path | None,
) -> int:
    """MES puede ser un rango, como 2026-01..2026-06, y no tiene que estar publicado. RUTA es:

    \b
    - un libro o un CSV con sus propios resultados, para correr en paralelo;
    - una carpeta con otros insumos, para ver qué pagaría cada usuario;
    - otra carpeta de salida, para ver qué se cobró de más o de menos.

    No publica nada. Termina con 1 si una cifra difiere o una fila queda sin pareja.
    """
    report, job = Report(), job_of(path)
    with console.errors_as_json(as_json, lambda findings: json_of(job, [], findings)):
        refuse_if_taken(xlsx_path)
        results = compare_months(Workspace(raw, out), months, path, tolerance, report)
        lines = list(summary(job, results, str(path), tolerance))
        if not as_json:
            console.show_findings(report.findings)
            click.echo("\n".join(lines))
        if xlsx_path:
            notes = ["", *(f"{item.where}: {item.message}".removeprefix(": ") for item in report.findings)]
            book = listings_workbook(months[-1], as_listings(job, results), [*lines, *notes])
            export(xlsx_path, book, quietly=as_json)
    if as_json:
        console.show_json(json_of(job, results, report.findings))
    return console.DONE if all(result.ok for result in results) else console.REFUSED
