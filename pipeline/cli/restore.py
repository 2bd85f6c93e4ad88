"""Defines `tarifas restore`, which puts back the altered files of a published month."""

from pathlib import Path

import click

from pipeline.basics import spanish
from pipeline.cli import console
from pipeline.cli.arguments import command, month_argument, version_option, workers_option
from pipeline.run.restore import restore as restoration_of
from pipeline.run.workspace import Workspace


@command
@month_argument(required=True)
@version_option
@workers_option
def restore(raw: Path, out: Path, month: str, version: int | None, workers: int | None) -> int:
    with console.progress() as progress:
        progress(f"{month}: recalculando")
        result = restoration_of(Workspace(raw, out), month, version, workers)
    console.show_paths("Archivos repuestos", result.restored)
    if result.displaced.exists():
        click.echo(f"Los que estaban alterados quedaron en {result.displaced}.")
    console.show_paths("Archivos que no se pudieron reponer", result.lost)
    if result.lost:
        click.echo(
            f"{month} sigue alterado. Tráigalos de una copia, o del historial de versiones de SharePoint u"
            " OneDrive. Los de publico/ e interno/ también se reponen con las versiones del programa y de sus"
            " bibliotecas que nombra auditoria/manifest.json."
        )
        return console.REFUSED
    done = spanish.count(len(result.restored), "archivo repuesto", "archivos repuestos")
    click.echo(f"{month} tiene sus archivos tal como se publicaron, y la misma huella: {done}.")
    return console.DONE
