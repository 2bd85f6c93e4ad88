"""`tarifas new`."""

from pathlib import Path

import click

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
    help="Add this regime's sheets. May be repeated.",
)
def new(raw: Path, out: Path, month: str, regimes: tuple[str, ...]) -> int:
    path, previous = new_month(Workspace(raw, out), month, regimes)
    click.echo(f"Se creó {path}" + (f", con los datos permanentes de {previous}." if previous else "."))
    click.echo(
        f"Llene {'las celdas amarillas' if previous else 'sus hojas'} y ejecute «tarifas check {month}»."
    )
    return console.DONE
