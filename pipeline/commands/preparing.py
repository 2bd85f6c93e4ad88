"""`init`, `new` and `status`."""

from datetime import date
from pathlib import Path

import click

from pipeline import spanish
from pipeline.audit.status import INPUTS_DUE, NOTICE_DUE, month_statuses, status_json
from pipeline.commands import console
from pipeline.months import month_of, today_in_bogota
from pipeline.scaffold import init_folder, new_month
from pipeline.tariffs.registry import REGIMES
from pipeline.workspace import Workspace

_STATES = {
    "no inputs": "sin insumos",
    "ready": "listo",
    "refused": "rechazado",
    "published": "publicado",
    "stale": "desactualizado",
    "closed": "cerrado",
}
_ERRORS_LISTED = 3


def init(folder: Path, raw: Path, out: Path, with_examples: bool) -> int:
    init_folder(folder, raw, out, with_examples)
    click.echo(f"Carpeta de trabajo lista en {folder.resolve()}. Desde ella:")
    if with_examples:
        click.echo("  tarifas run      publica los meses de ejemplo, cuyos datos son inventados.")
        click.echo("Para los datos de su empresa use otra carpeta: tarifas init --empty CARPETA")
    else:
        click.echo("  tarifas new AAAA-MM      crea el libro del primer mes.")
    return console.DONE


def new(raw: Path, out: Path, month: str, regimes: tuple[str, ...]) -> int:
    names = [regime.name for regime in REGIMES]
    if not set(regimes) <= set(names):
        raise click.BadParameter(f"choose among {', '.join(names)}.", param_hint="--regime")
    path, previous = new_month(Workspace(raw, out), month, regimes)
    click.echo(f"Se creó {path}" + (f", con los datos permanentes de {previous}." if previous else "."))
    click.echo(
        f"Llene {'las celdas amarillas' if previous else 'sus hojas'} y ejecute «tarifas check {month}»."
    )
    return console.DONE


def status(raw: Path, out: Path, today: date | None, as_json: bool) -> int:
    workspace, today = Workspace(raw, out), today or today_in_bogota()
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
        when = (
            "es hoy"
            if not left
            else f"pasó hace {days}"
            if left < 0
            else f"{'falta' if left == 1 else 'faltan'} {days}"
        )
        click.echo(f"  Día {day} ({what}): {when}.")
    click.echo()
    for item in month_statuses(workspace, today):
        click.echo(f"{item.month}  {_STATES[item.state]:<15} {item.next_step}".rstrip())
        for error in item.errors[:_ERRORS_LISTED]:
            click.echo(f"{'':9}· {f'{error.where}: ' if error.file else ''}{error.message}")
    return console.DONE
