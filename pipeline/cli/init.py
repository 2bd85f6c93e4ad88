"""`tarifas init`."""

from pathlib import Path

import click

from pipeline.cli import console
from pipeline.cli.arguments import FOLDER, command
from pipeline.scaffold.working_folder import init_folder


@command
@click.argument("folder", metavar="[DIR]", type=FOLDER, default=".")
@click.option("--empty", is_flag=True, help="Without the example months.")
def init(raw: Path, out: Path, folder: Path, empty: bool) -> int:
    init_folder(folder, raw, out, not empty)
    click.echo(f"Carpeta de trabajo lista en {folder.resolve()}. Desde ella:")
    if not empty:
        click.echo("  tarifas run      publica los meses de ejemplo, cuyos datos son inventados.")
        click.echo("Para los datos de su empresa use otra carpeta: tarifas init --empty CARPETA")
    else:
        click.echo("  tarifas new AAAA-MM      crea el libro del primer mes.")
    return console.DONE
