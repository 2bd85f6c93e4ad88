"""Defines `tarifas init`, which creates a working folder or updates its launchers."""

from pathlib import Path

import click

from pipeline.cli import console, desktop
from pipeline.cli.arguments import FOLDER, command
from pipeline.scaffold.installation import Installation
from pipeline.scaffold.launchers import LAUNCHERS
from pipeline.scaffold.working_folder import init_folder, update_folder


@command
@click.argument("folder", metavar="[CARPETA]", type=FOLDER, default=".")
@click.option("--empty", is_flag=True, help="Sin los meses de ejemplo.")
@click.option(
    "--update",
    is_flag=True,
    help="Hace que los accesos y la programación de una carpeta que ya existe usen este programa. No toca sus"
    " datos.",
)
def init(raw: Path, out: Path, folder: Path, empty: bool, update: bool) -> int:
    installation = Installation(folder.resolve(), raw, out)
    if update:
        point_here(installation)
        return console.DONE
    init_folder(installation, not empty)
    click.echo(f"Carpeta de trabajo lista en {installation.folder}. Desde ella:")
    if not empty:
        click.echo("  tarifas run      publica los meses de ejemplo, cuyos datos son inventados.")
        click.echo("Para los datos de su empresa use otra carpeta: tarifas init --empty CARPETA")
    else:
        click.echo("  tarifas new AAAA-MM      crea el libro del primer mes.")
    if desktop.IS_WINDOWS:
        click.echo(f"También puede hacer doble clic en «{LAUNCHERS['prepare' if empty else 'publish']}».")
    return console.DONE


def point_here(installation: Installation) -> None:
    """Makes a working folder's launchers and scheduled task call this program, and says so."""
    kept = update_folder(installation)
    click.echo(f"{installation.folder} ya usa este programa. Sus datos no se tocaron.")
    if kept:
        click.echo(f"Los accesos y archivos de programación que se reemplazaron quedaron en {kept}.")
    if desktop.is_scheduled(installation.folder):
        desktop.schedule(installation)
        click.echo("La tarea programada también lo usa.")
    elif kept:
        click.echo("Si había instalado a mano un archivo de programación, instale el nuevo.")
