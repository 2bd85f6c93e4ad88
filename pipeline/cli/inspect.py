"""`tarifas inspect`."""

from pathlib import Path

import click

from pipeline.audit.inspection.report import as_listing, summary
from pipeline.audit.inspection.survey import inspect_files
from pipeline.basics.findings import TarifasError
from pipeline.cli import console
from pipeline.cli.arguments import FILE, command, json_option
from pipeline.cli.exports import export, refuse_if_taken, xlsx_option
from pipeline.publish.excel.listing import listings_workbook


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
    try:
        refuse_if_taken(xlsx_path)
        inspection = inspect_files(paths)
        lines = list(summary(inspection))
        if not as_json:
            click.echo("\n".join(lines))
        if xlsx_path:
            month = max(market.month for market in inspection.markets)
            export(xlsx_path, listings_workbook(month, [as_listing(inspection)], lines), quietly=as_json)
    except TarifasError as error:
        if not as_json:
            raise
        console.show_json({"ok": False, "findings": [item.as_dict() for item in error.findings]})
        return console.exit_status(error)
    if as_json:
        console.show_json({"ok": inspection.ok, "findings": [f.finding.as_dict() for f in inspection.flags]})
    elif inspection.flags and not xlsx_path:
        click.echo("Con --xlsx o --json sale la lista completa.")
    return console.DONE if inspection.ok else console.REFUSED
