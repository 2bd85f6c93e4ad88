"""Declares the arguments and options that several commands share."""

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
from pipeline.cli.translation import SpanishCommand
from pipeline.scaffold.installation import OUT, RAW

FILE = click.Path(path_type=Path)
FOLDER = click.Path(path_type=Path, file_okay=False)


def checked_month(value: str | None) -> str | None:
    if value is not None and not is_month(value):
        raise click.BadParameter(f"«{value}» no es un mes. Escríbalo como AAAA-MM, por ejemplo 2026-03.")
    return value


def refuse_inside_a_month(destination: Path, raw: Path, out: Path) -> None:
    """Refuses a `--to` that lies in a month's inputs, in its record or in a version that was replaced."""
    for root in (raw, out, out / "versiones"):
        if destination.resolve().is_relative_to(root.resolve()):
            first, *_ = *destination.resolve().relative_to(root.resolve()).parts, ""
            if is_month(first):
                raise click.BadParameter("no puede quedar dentro de la carpeta de un mes.", param_hint="--to")


def month_argument(required: bool = False) -> Callable[[Any], Any]:
    return click.argument(
        "month",
        metavar="MES" if required else "[MES]",
        required=required,
        callback=lambda context, parameter, value: checked_month(value),
    )


workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 60),
    help="Cuántos procesos componen los avisos. Si se omite, depende del tamaño del mes.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Responde con un objeto JSON.")
version_option = click.option(
    "--version",
    type=click.IntRange(1),
    metavar="N",
    help="Una versión que fue reemplazada por una corrección: 1 es la primera.",
)


def _folder_option(flag: str, default: Path, help: str) -> Callable[[Any], Any]:
    return click.option(flag, type=FOLDER, default=default.as_posix(), show_default=True, help=help)


def command(function: Callable[..., int]) -> click.Command:
    """Makes a command of a function that returns an exit status, and gives it --raw and --out."""
    name = function.__name__

    @click.command(name, SpanishCommand, help=f"{COMMANDS[name]}\n\n{inspect.getdoc(function) or ''}")
    @_folder_option("--raw", RAW, "La carpeta de los insumos, con una subcarpeta por mes.")
    @_folder_option("--out", OUT, "La carpeta de los meses publicados.")
    @wraps(function)
    def wrapper(**arguments: Any) -> NoReturn:
        sys.exit(guarded(lambda: function(**arguments)))

    return wrapper
