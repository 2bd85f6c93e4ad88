"""Defines `tarifas status`, which prints the deadlines and the state of each month."""

from datetime import datetime
from pathlib import Path

import click

from pipeline.basics import spanish
from pipeline.basics.months import month_of, today_in_bogota
from pipeline.cli import console
from pipeline.cli.arguments import command, json_option
from pipeline.run.status import deadlines, month_statuses, status_json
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


def _timing(days_left: int) -> str:
    days = spanish.count(abs(days_left), "día")
    if days_left < 0:
        return f"pasó hace {days}"
    return {0: "es hoy", 1: f"falta {days}"}.get(days_left, f"faltan {days}")


@command
@click.option(
    "--today",
    "when",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="AAAA-MM-DD",
    help="Otra fecha, en lugar de la de hoy en Bogotá.",
)
@json_option
def status(raw: Path, out: Path, when: datetime | None, as_json: bool) -> int:
    workspace, today = Workspace(raw, out), when.date() if when else today_in_bogota()
    if as_json:
        console.show_json(status_json(workspace, today))
        return console.DONE
    due = deadlines(workspace)
    click.echo(f"Hoy es {spanish.day(today)} en Bogotá." + (f" Plazos de {month_of(today)}:" if due else ""))
    for day, what in due.items():
        click.echo(f"  Día {day} ({what}): {_timing(day - today.day)}.")
    click.echo()
    for item in month_statuses(workspace, today):
        click.echo(f"{item.month}  {_STATES[item.state]:<15} {console.worded(item.next_step)}".rstrip())
        for error in item.errors[:_ERRORS_LISTED]:
            click.echo(f"{'':9}· {f'{error.where}: ' if error.file else ''}{error.message}")
    return console.DONE
