"""Questions to the analyst. Each is asked again until its answer serves."""

from collections.abc import Sequence
from pathlib import Path

import click

from pipeline.basics.text import fold
from pipeline.cli.arguments import checked_month


def confirm(question: str) -> bool:
    """No, unless the answer is yes. click's own takes only `y`."""

    def answer(text: str) -> bool:
        if (word := fold(text)) not in ("s", "si", "n", "no"):
            raise click.BadParameter("Responda «sí» o «no».")
        return word.startswith("s")

    return bool(click.prompt(f"{question} (sí/no)", "no", value_proc=answer))


def choose(question: str, options: Sequence[str]) -> int:
    """The position of the chosen option."""

    def answer(text: str) -> int:
        if text.strip() not in numbers:
            raise click.BadParameter(f"Escriba un número de 1 a {len(options)}.")
        return int(text) - 1

    numbers = {str(number): option for number, option in enumerate(options, 1)}
    click.echo("\n".join([question, *(f"  {number}. {option}" for number, option in numbers.items())]))
    return int(click.prompt("Escriba el número y pulse Enter", "1", value_proc=answer))


def month(verb: str, default: str) -> str:
    question = f"¿Qué mes va a {verb}? Pulse Enter para aceptar este, o escriba otro"
    return str(click.prompt(question, default, value_proc=lambda text: checked_month(text.strip())))


def folder(question: str, default: Path) -> Path:
    """Dragged onto the window, it may come in quotes. A bare name is beside `default`."""
    text: str = click.prompt(f"{question} Pulse Enter para aceptar esta, o escriba otra", str(default))
    return (default.parent / Path(text.strip().strip('"')).expanduser()).resolve()
