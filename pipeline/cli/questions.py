"""Asks the analyst questions, and repeats each until its answer is valid."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import click

from pipeline.basics import spanish
from pipeline.basics.text import fold
from pipeline.inputs.values.dates import read_month

Choice = TypeVar("Choice")


def confirm(question: str) -> bool:
    """Asks for «sí» or «no», with «no» as the default. click's own `confirm` takes only English."""

    def answer(text: str) -> bool:
        if (word := fold(text)) not in ("s", "si", "n", "no"):
            raise click.BadParameter("Responda «sí» o «no».")
        return word.startswith("s")

    return bool(click.prompt(f"{question} (sí/no)", "no", value_proc=answer))


def choose(question: str, options: Mapping[str, Choice]) -> Choice:
    """Lists the keys of `options` with numbers, and returns the value of the one that is chosen."""
    numbered = {str(number): label for number, label in enumerate(options, 1)}

    def answer(text: str) -> str:
        if text.strip() not in numbered:
            raise click.BadParameter(f"Escriba un número de 1 a {len(options)}.")
        return numbered[text.strip()]

    click.echo("\n".join([question, *(f"  {number}. {label}" for number, label in numbered.items())]))
    return options[click.prompt("Escriba el número y pulse Enter", "1", value_proc=answer)]


def month(verb: str, default: str) -> str:
    """Asks for a month, which may be written as «2027-02» or as «febrero de 2027»."""

    def answer(text: str) -> str:
        try:
            return read_month(text)
        except ValueError:
            raise click.BadParameter(
                f"«{text}» no es un mes. Escríbalo como «{spanish.month(default)}»."
            ) from None

    question = f"¿Qué mes va a {verb}? Pulse Enter para aceptar este, o escriba otro"
    return str(click.prompt(question, default, value_proc=answer))


def folder(question: str, default: Path) -> Path:
    """Asks for a folder. It drops the quotes that dragging adds, and puts a bare name beside `default`."""
    text: str = click.prompt(f"{question} Pulse Enter para aceptar esta, o escriba otra", str(default))
    return (default.parent / Path(text.strip().strip('"')).expanduser()).resolve()
