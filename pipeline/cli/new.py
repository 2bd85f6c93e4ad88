"""Defines `tarifas new`, which creates a month's workbook."""

from pathlib import Path

import click

from pipeline.basics import spanish
from pipeline.cli import console
from pipeline.cli.arguments import command, month_argument
from pipeline.run.workspace import Workspace
from pipeline.scaffold.new_month import new_month
from pipeline.tariffs.registry import REGIMES


@command
@month_argument(required=True)
@click.option(
    "--regime",
    "regimes",
    multiple=True,
    type=click.Choice([regime.name for regime in REGIMES]),
    help="Agrega las hojas de este régimen, o rehace con ellas un libro aún sin llenar. Se puede repetir.",
)
@click.option(
    "--from", "has_files", is_flag=True, help="Copia al mes los ARCHIVOS que siguen, y propone cómo leerlos."
)
@click.argument(
    "files",
    metavar="[--from ARCHIVOS]",
    nargs=-1,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
)
def new(
    raw: Path, out: Path, month: str, regimes: tuple[str, ...], has_files: bool, files: tuple[Path, ...]
) -> int:
    if has_files != bool(files):
        raise click.UsageError("Los archivos van después de --from, y debe haber al menos uno.")
    path, previous, awaited, draft, linked, indices = new_month(Workspace(raw, out), month, regimes, files)
    carried = f", con los datos permanentes de {previous}" if path and previous else ""
    click.echo(f"Se creó {path or raw / month}{carried}.")
    for name in linked:
        click.echo(
            f"Las hojas del programa están en su libro «{name}». Guarde en esa carpeta su versión de"
            " este mes,"
            " con los totales de «control» al día si los usa."
        )
    if indices:
        needed = spanish.listing(f"el {series.upper()} de {spanish.month(of)}" for series, of in indices)
        click.echo(f"Este mes necesita {needed}, en la hoja «indices» o en una descarga oficial.")
    if awaited:
        names = spanish.listing(f"«{name}»" for name in awaited)
        click.echo(f"Copie en esa carpeta lo de este mes en lugar de {names}.")
    if guesses := len(draft.equivalences) + len(draft.names):
        click.echo(
            f"En «equivalencias» y «nombres» hay {spanish.count(guesses, 'propuesta')} de cómo leer sus"
            " archivos. Revíselas y escriba «sí» en «confirmado»: hasta entonces no se usan."
        )
    for sheet in draft.not_understood:
        click.echo(f"No se reconoció {sheet.where}. Si cuenta para la tarifa, descríbala en «equivalencias».")
    to_fill = "las celdas amarillas que haya" if previous or files else "las hojas de pestaña azul"
    first = f"Llene {to_fill} y" if path else "Después,"
    click.echo(console.worded(f"{first} ejecute «tarifas check {month}»."))
    return console.DONE
