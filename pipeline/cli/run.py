"""`tarifas run`."""

from pathlib import Path

import click

from pipeline.basics.run_options import FORMATS
from pipeline.basics.text import tidy
from pipeline.cli.arguments import command, month_argument, workers_option


def _formats(context: click.Context, parameter: click.Parameter, value: str) -> tuple[str, ...]:
    asked = set(value.lower().replace(",", " ").split())
    if not asked or not asked <= set(FORMATS):
        raise click.BadParameter(f"choose among {', '.join(FORMATS)}, separated by commas.")
    return tuple(name for name in FORMATS if name in asked or name == "csv")


def _reason(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    if value is not None and not tidy(value):
        raise click.BadParameter("a correction needs its reason, which the notice prints.")
    return value and tidy(value)


@command
@month_argument()
@click.option(
    "--formats",
    default=",".join(FORMATS),
    show_default=True,
    callback=_formats,
    help="tablas/ and auditoria/ are always written.",
)
@click.option(
    "--due",
    is_flag=True,
    help="Unattended: the current month in Bogotá, unless it is up to date. Logs to OUT/registro.",
)
@click.option(
    "--correct",
    "reason",
    metavar="MOTIVO",
    callback=_reason,
    help="Replace a closed month, and keep what it replaces.",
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
        raise click.UsageError("--due takes neither a month nor --correct.")
    if reason and not month:
        raise click.UsageError("--correct needs the month that it corrects.")
    from pipeline.cli import attempt  # Only now, so that `--help` and a usage error need no pandas.

    if due:
        return attempt.run_due(raw, out, formats, workers)
    return attempt.run(raw, out, month, formats, reason, workers)
