"""Writes the files that `diff`, `compare` and `inspect` are asked for, without overwriting any."""

from pathlib import Path

import click

from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.findings import blocked

EXPORTS = "exportaciones"
"""The subfolder of the output folder where `export` writes by default."""


def _workbook_name(context: click.Context, parameter: click.Parameter, path: Path | None) -> Path | None:
    if path and path.suffix.lower() != ".xlsx":
        raise click.BadParameter("el nombre debe terminar en .xlsx, o Excel no abrirá el libro.")
    return path


xlsx_option = click.option(
    "--xlsx",
    "xlsx_path",
    type=click.Path(path_type=Path),
    metavar="ARCHIVO",
    callback=_workbook_name,
    help="Escribe además el detalle en un libro de Excel nuevo.",
)


def refuse_if_taken(*paths: Path | None) -> None:
    """Raises if a path exists. Commands call it first, so that nobody waits for a file in vain."""
    if taken := next((path for path in paths if path and path.exists()), None):
        raise blocked(Error.ALREADY_EXISTS, f"{taken} ya existe, y no se tocó. Elija otro nombre.")


def export(path: Path, content: bytes, detail: str = "", quietly: bool = False) -> None:
    create_files(path.parent, {path.name: content})
    if not quietly:
        click.echo(f"\nSe escribió {path}{detail}.")
