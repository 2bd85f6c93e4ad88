"""The arguments that commands share."""

import inspect
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, NoReturn

import click

from pipeline.basics.months import is_month
from pipeline.cli import COMMANDS
from pipeline.cli.console import guarded

FILE = click.Path(path_type=Path)
FOLDER = click.Path(path_type=Path, file_okay=False)


def _month(context: click.Context, parameter: click.Parameter, value: str | None) -> str | None:
    if value is not None and not is_month(value):
        raise click.BadParameter(f"{value!r} is not a month: write it as AAAA-MM, such as 2026-03.")
    return value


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


def command(function: Callable[..., int]) -> click.Command:
    """A command with --raw and --out, whose result is its exit status."""
    name = function.__name__

    @click.command(name, help=f"{COMMANDS[name]}\n\n{inspect.getdoc(function) or ''}")
    @click.option(
        "--raw",
        type=FOLDER,
        default="data/raw",
        show_default=True,
        help="The folder with a folder of inputs for each month.",
    )
    @click.option(
        "--out", type=FOLDER, default="data/out", show_default=True, help="The folder of published months."
    )
    @wraps(function)
    def wrapper(**arguments: Any) -> NoReturn:
        sys.exit(guarded(lambda: function(**arguments)))

    return wrapper
