"""The command line's arguments. Each command imports what it needs, so that `--help` is instant."""

import io
import sys
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn

import click

from pipeline.commands.console import guarded
from pipeline.memory import collect_seldom
from pipeline.months import is_month
from pipeline.options import FORMATS
from pipeline.text import tidy

_PATH = click.Path(path_type=Path)
_FOLDER = click.Path(path_type=Path, file_okay=False)


def _month(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    if value is not None and not is_month(value):
        raise click.BadParameter(f"{value!r} is not a month: write it as AAAA-MM, such as 2026-03.")
    return value


def _formats(context: click.Context, parameter: click.Parameter, value: str) -> tuple[str, ...]:
    asked = set(value.lower().replace(",", " ").split())
    if not asked or not asked <= set(FORMATS):
        raise click.BadParameter(f"choose among {', '.join(FORMATS)}, separated by commas.")
    return tuple(name for name in FORMATS if name in asked or name == "csv")


def _reason(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    if value is not None and not tidy(value):
        raise click.BadParameter("a correction needs its reason, which the notice prints.")
    return value and tidy(value)


def month_argument(required: bool = False) -> Callable[[Any], Any]:
    return click.argument("month", metavar="MES" if required else "[MES]", required=required, callback=_month)


workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 60),
    help="Processes that render.  [default: by the size of the month]",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
version_option = click.option(
    "--version",
    type=click.IntRange(1),
    metavar="N",
    help="A version that a correction replaced: 1 is the first.",
)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="tarifas")
def tarifas() -> None:
    """Colombian regulated gas tariffs, from the month's spreadsheets to the notice.

    MES is a month, as AAAA-MM; by default the latest that has inputs.

    Exit status: 0 done, 1 inputs refused or a difference found, 2 wrong usage, 3 cannot go ahead now.
    """


def command(function: Callable[..., int]) -> click.Command:
    """A command with --raw and --out, whose result is its exit status."""

    @tarifas.command(function.__name__)
    @click.option(
        "--raw",
        type=_FOLDER,
        default="data/raw",
        show_default=True,
        help="The folder with a folder of inputs for each month.",
    )
    @click.option(
        "--out", type=_FOLDER, default="data/out", show_default=True, help="The folder of published months."
    )
    @wraps(function)
    def wrapper(**arguments: Any) -> NoReturn:
        sys.exit(guarded(lambda: function(**arguments)))

    return wrapper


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
    """Validate, compute and publish a month, after the unpublished ones just before it."""
    if due and (month or reason):
        raise click.UsageError("--due takes neither a month nor --correct.")
    if reason and not month:
        raise click.UsageError("--correct needs the month that it corrects.")
    from pipeline.commands import publishing

    if due:
        return publishing.run_due(raw, out, formats, workers)
    return publishing.run(raw, out, month, formats, reason, workers)


@command
@month_argument()
@json_option
def check(raw: Path, out: Path, month: str | None, as_json: bool) -> int:
    """Report every finding that `run` would, and write nothing."""
    from pipeline.commands import publishing

    return publishing.check(raw, out, month, as_json)


@command
@month_argument(required=True)
def close(raw: Path, out: Path, month: str) -> int:
    """Mark a month as officially published, and print its fingerprint."""
    from pipeline.commands import publishing

    return publishing.close(raw, out, month)


@command
@click.argument("folder", metavar="[DIR]", type=_FOLDER, default=".")
@click.option("--empty", is_flag=True, help="Without the example months.")
def init(raw: Path, out: Path, folder: Path, empty: bool) -> int:
    """Set up a working folder, with the example months."""
    from pipeline.commands import preparing

    return preparing.init(folder, raw, out, not empty)


@command
@month_argument(required=True)
@click.option(
    "--regime",
    "regimes",
    multiple=True,
    metavar="NAME",
    help="Add the sheets of glp, redes or glp1998. May be repeated.",
)
def new(raw: Path, out: Path, month: str, regimes: tuple[str, ...]) -> int:
    """Write a month's workbook, with the standing data of the month before."""
    from pipeline.commands import preparing

    return preparing.new(raw, out, month, regimes)


@command
@click.option(
    "--today", type=click.DateTime(["%Y-%m-%d"]), metavar="AAAA-MM-DD", help="Instead of today in Bogotá."
)
@json_option
def status(raw: Path, out: Path, today: datetime | None, as_json: bool) -> int:
    """Show each month's state, and the days left to days 8 and 15."""
    from pipeline.commands import preparing

    return preparing.status(raw, out, today.date() if today else None, as_json)


@command
@month_argument()
@click.option("--empresa")
@click.option("--municipio", "--localidad", "municipio", help="A name, part of one, or a DANE code.")
@click.option("--departamento")
@click.option("--mercado")
@click.option("--planta")
@click.option("--canal", help="domicilio, expendio, punto_venta or tanque.")
@click.option("--cilindro", help='A size in kg, or as "40 lb".')
@click.option("--usuario", help="A user type, or a user such as comercial.")
@click.option("--estrato")
@click.option("--modalidad", help="general or opcion.")
@click.option("--desde", help="The start of a consumption range, in m³.")
@click.option("--concepto", help="A figure of the 1998 regime, such as pd20.")
@click.option("--all", "everything", is_flag=True, help="Every matching row, however many.")
@version_option
def explain(
    raw: Path, out: Path, month: str | None, everything: bool, version: int | None, **query: str | None
) -> int:
    """Show how a published figure came about, down to cells and articles."""
    from pipeline.commands import auditing

    return auditing.explain(
        out, month, version, {name: text for name, text in query.items() if text}, everything
    )


@command
@month_argument(required=True)
@click.argument("other", metavar="[OTHER]", required=False)
@click.option(
    "--csv", "csv_path", type=_PATH, metavar="FILE", help="Also write every difference to a new CSV file."
)
def diff(raw: Path, out: Path, month: str, other: str | None, csv_path: Path | None) -> int:
    """Sum up what changed, by input and by component.

    OTHER is a month, or an earlier version of this one (v1, v2…). By default it is the version that the month
    corrects, or else the month before.
    """
    from pipeline.commands import auditing

    return auditing.diff(out, month, other, csv_path)


@command
@month_argument(required=True)
@version_option
@click.option("--folder", type=_FOLDER, help="A month's folder that lies elsewhere, to be verified alone.")
@click.option("--fingerprint", metavar="SHA256", help="What `close` printed. The month must match it.")
@workers_option
def verify(
    raw: Path,
    out: Path,
    month: str,
    version: int | None,
    folder: Path | None,
    fingerprint: str | None,
    workers: int | None,
) -> int:
    """Recompute a month from its own auditoria/ folder, and compare every file."""
    from pipeline.commands import auditing

    return auditing.verify(out, month, version, folder, fingerprint, workers)


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        # Redirected on Windows, a stream is Windows-1252, which lacks some of what is printed.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    collect_seldom()
    tarifas.main(arguments, prog_name="tarifas", windows_expand_args=False)
