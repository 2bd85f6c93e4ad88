"""Defines `tarifas inspect`, which checks tariffs that somebody has already published."""

from pathlib import Path

import click

from pipeline.audit.diff_report import with_mark
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, json_option
from pipeline.cli.exports import export, refuse_if_taken, xlsx_option
from pipeline.publish.excel.listing import Listing, listings_workbook
from pipeline.tariffs.registry import REGIMES


def _files(context: click.Context, parameter: click.Parameter, paths: tuple[Path, ...]) -> list[Path]:
    if absent := next((path for path in paths if not path.is_file()), None):
        raise click.BadParameter(
            f"{absent} no es un archivo. Si la ruta tiene espacios, escríbala entre comillas."
        )
    return list(dict.fromkeys(paths))


@command
@click.argument("paths", metavar="ARCHIVO...", nargs=-1, required=True, type=FILE, callback=_files)
@json_option
@xlsx_option
def inspect(raw: Path, out: Path, paths: list[Path], as_json: bool, xlsx_path: Path | None) -> int:
    """Revisa las contribuciones, el tope de los subsidios y que los estratos 1 y 2 no tengan cargo fijo.

    Si entre los archivos hay una descarga del IPC, revisa también la variación entre meses seguidos.
    Termina con 1 si una cifra no cuadra con la norma, o si algo no se pudo leer.
    """
    (inspect_files,) = (regime.inspect for regime in REGIMES if regime.inspect)
    with console.errors_as_json(as_json, lambda findings: console.verdict_json(False, findings)):
        refuse_if_taken(xlsx_path)
        findings, summary, month, headers, rows = inspect_files(paths)
        if not as_json:
            click.echo("\n".join(summary))
        if xlsx_path:
            cells = [with_mark(row, headers, marked) for row, marked in rows]
            book = listings_workbook(month, [Listing("Hallazgos", headers, cells)], summary)
            export(xlsx_path, book, quietly=as_json)
    ok = all(item.severity != "error" for item in findings)
    if as_json:
        console.show_json(console.verdict_json(ok, findings))
    elif findings and not xlsx_path:
        click.echo("Con --xlsx o --json sale la lista completa.")
    return console.DONE if ok else console.REFUSED
