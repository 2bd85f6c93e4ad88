"""Defines `tarifas site`, which builds each company's website from its closed months."""

from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.basics import spanish
from pipeline.cli import console
from pipeline.cli.arguments import FOLDER, command, refuse_inside_a_month
from pipeline.publish.web.site import PAGE
from pipeline.run.site import build_sites


@command
@click.option("--to", type=FOLDER, help="Carpeta donde queda una por empresa.  [por defecto: OUT/sitio]")
def site(raw: Path, out: Path, to: Path | None) -> int:
    destination = to or out / "sitio"
    refuse_inside_a_month(destination, raw, out)
    for company, folder, months, former in build_sites(Archive(out), destination):
        count = spanish.count(len(months), "mes", "meses")
        click.echo(f"{company}: {count}, hasta {spanish.month(months[-1])}.\n  {folder / PAGE}")
        for other in former:
            click.echo(f"  {other / PAGE} (su dirección anterior, con el mismo sitio)")
    click.echo("Suba completa la carpeta de cada empresa a su servidor web.")
    return console.DONE
