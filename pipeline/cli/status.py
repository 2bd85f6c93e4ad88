"""`tarifas status`."""

from datetime import datetime
from pathlib import Path

import click

from pipeline.basics import spanish
from pipeline.basics.months import month_of, today_in_bogota
from pipeline.cli import console
from pipeline.cli.arguments import command, json_option
from pipeline.run.status import INPUTS_DUE, NOTICE_DUE, month_statuses, status_json
from pipeline.run.workspace import Workspace

_STATES = {
    "no inputs": "sin insumos",
    "ready": "listo",
    "refused": "rechazado",
    "published": "publicado",
    "stale": "desactualizado",
    "closed": "cerrado",
}
_ERRORS_LISTED = 3


@command
@click.option(
    "--today",
    "when",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="AAAA-MM-DD",
    help="Instead of today in Bogotá.",
)
@json_option
def status(raw: Path, out: Path, when: datetime | None, as_json: bool) -> int:
    workspace, today = Workspace(raw, out), when.date() if when else today_in_bogota()
    if as_json:
        console.show_json(status_json(workspace, today))
        return console.DONE
    click.echo(f"Hoy es {spanish.day(today)} en Bogotá. Plazos de {month_of(today)}:")
    for day, what in (
        (INPUTS_DUE, "insumos y anexo para minoristas"),
        (NOTICE_DUE, "entran a regir las tarifas de GLP"),
    ):
        left = day - today.day
        days = spanish.count(abs(left), "día")
        timing = (
            "es hoy"
            if not left
            else f"pasó hace {days}"
            if left < 0
            else f"{'falta' if left == 1 else 'faltan'} {days}"
        )
        click.echo(f"  Día {day} ({what}): {timing}.")
    click.echo()
    for item in month_statuses(workspace, today):
        click.echo(f"{item.month}  {_STATES[item.state]:<15} {item.next_step}".rstrip())
        for error in item.errors[:_ERRORS_LISTED]:
            click.echo(f"{'':9}· {f'{error.where}: ' if error.file else ''}{error.message}")
    return console.DONE
