"""Defines the command line. Each command is a module of its name, which is loaded only when it is used."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from pipeline.basics.memory import collect_seldom
from pipeline.cli.translation import SpanishCommand, translate_click

translate_click()

COMMANDS = {
    "init": "Prepara una carpeta de trabajo, con los meses de ejemplo.",
    "new": "Crea el libro de un mes, con los datos permanentes del anterior.",
    "check": "Muestra todo lo que encontraría «run», sin publicar.",
    "run": "Revisa, calcula y publica un mes, tras los anteriores que falten.",
    "status": "Dice cómo va cada mes y qué le falta.",
    "close": "Hace oficial un mes publicado, y da su huella.",
    "export": "Entrega un mes publicado a facturación, al SUI o a los puntos de venta.",
    "site": "Arma el sitio web de cada empresa con sus meses cerrados.",
    "explain": "Muestra de dónde sale una cifra publicada, hasta la celda y el artículo.",
    "diff": "Resume lo que cambió, por insumo y por componente.",
    "compare": "Compara un mes con los resultados de su hoja, con otros insumos o con otra carpeta.",
    "inspect": "Revisa tarifas de gas por red ya publicadas, en el formato del SUI.",
    "verify": "Recalcula un mes desde su propio registro, y compara cada archivo.",
    "restore": "Repone desde su registro los archivos de un mes que se alteraron.",
    "step": "Guía un paso del mes con preguntas. Es lo que abren los accesos de doble clic.",
}


class _Commands(SpanishCommand, click.Group):
    """Lists the commands without loading pandas, so that `--help` is instant."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        try:
            return super().resolve_command(ctx, args)
        except click.NoSuchCommand as error:  # click suggests only among the commands that are loaded.
            raise click.NoSuchCommand(error.command_name, possibilities=COMMANDS, ctx=ctx) from None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Órdenes"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=_Commands,
    subcommand_metavar="ORDEN [ARGUMENTOS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="tarifas")
def tarifas() -> None:
    """Tarifas reguladas de gas en Colombia, desde las hojas de cálculo del mes hasta el aviso.

    MES se escribe como AAAA-MM. Si se omite, es el último que tiene insumos.

    Códigos de salida: 0, hecho; 1, insumos rechazados o alguna diferencia; 2, orden mal escrita; 3, no se
    puede seguir por ahora.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Sets up the console, runs the command that `arguments` name, and exits with its status."""
    from pipeline.cli.console import allow_colours, guarded

    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # As under pythonw.
            setattr(sys, name, io.StringIO())
        # Redirected on Windows, a stream is Windows-1252, which lacks some of what is printed.
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    allow_colours()
    collect_seldom()

    def start() -> NoReturn:
        # Loading a command takes a second, and click would answer a Ctrl-C in that time in its own words.
        words = sys.argv[1:] if arguments is None else arguments
        if words and words[0] in COMMANDS:
            import_module(f"{__name__}.{words[0]}")
        tarifas.main(arguments, prog_name="tarifas", windows_expand_args=False)

    sys.exit(guarded(start))
