"""Defines the arguments of `tarifas run`. `attempt.py` does its work."""

from pathlib import Path

import click

from pipeline.basics.months import is_month
from pipeline.basics.run_options import FORMATS
from pipeline.basics.text import tidy
from pipeline.cli.arguments import command, workers_option


def _formats(context: click.Context, parameter: click.Parameter, value: str) -> tuple[str, ...]:
    asked = set(value.lower().replace(",", " ").split())
    if not asked or not asked <= set(FORMATS):
        raise click.BadParameter(f"elija entre {', '.join(FORMATS)}, separados por comas.")
    return tuple(name for name in FORMATS if name in asked or name == "csv")


def _months(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    ends = [] if value is None else value.split("..")
    if len(ends) > 2 or not all(map(is_month, ends)) or ends != sorted(ends):
        raise click.BadParameter(
            f"«{value}» no es un mes. Escríbalo como 2026-03, o varios como 2026-01..2026-03."
        )
    return value


def _reason(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    if value is not None and not tidy(value):
        raise click.BadParameter("una corrección necesita su motivo, que sale en el aviso.")
    return value and tidy(value)


@command
@click.argument("month", metavar="[MES|MES..MES]", required=False, callback=_months)
@click.option(
    "--formats",
    default=",".join(FORMATS),
    show_default=True,
    callback=_formats,
    help="Las carpetas tablas y auditoria se escriben siempre.",
)
@click.option(
    "--due",
    is_flag=True,
    help="Sin supervisión: el mes en curso en Bogotá, si no está al día. Deja constancia en OUT/registro.",
)
@click.option(
    "--correct",
    "reason",
    metavar="MOTIVO",
    callback=_reason,
    help="Reemplaza los meses cerrados, y conserva lo que reemplaza.",
)
@workers_option
def run(
    raw: Path,
    out: Path,
    month: str | None,
    formats: tuple[str, ...],
    due: bool,
    reason: str | None,
    workers: int | None,
) -> int:
    if due and (month or reason):
        raise click.UsageError("--due no lleva mes ni --correct.")
    if reason and not month:
        raise click.UsageError("--correct necesita el mes que corrige.")
    from pipeline.cli import attempt  # Only now, so that `--help` and a usage error need no pandas.

    if due:
        return attempt.run_due(raw, out, formats, workers)
    return attempt.run(raw, out, month, formats, reason, workers)
