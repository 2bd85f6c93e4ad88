"""click's own words, in Spanish.

click asks gettext for them, and gettext answers by the machine's locale. These hold on any machine.
"""

from importlib import import_module
from typing import Any

import click

WORDS = {
    "Usage:": "Uso:",
    "Options": "Opciones",
    "Positional arguments": "Argumentos",
    "Commands": "Órdenes",
    "default: {default}": "si se omite: {default}",
    "required": "obligatoria",
    "Show this message and exit.": "Muestra esta ayuda.",
    "Show the version and exit.": "Muestra la versión del programa.",
    "%(prog)s, version %(version)s": "%(prog)s, versión %(version)s",
    "Try '{command} {option}' for help.": "Para ver la ayuda: {command} {option}",
    "Aborted!": "Se canceló.",
    "Missing command.": "Falta la orden.",
    "Missing argument": "Falta el argumento",
    "Missing option": "Falta la opción",
    "No such command {name!r}.": "No existe la orden «{name}».",
    "No such option {name!r}.": "No existe la opción «{name}».",
    "Did you mean {possibility}?": "¿Quiso decir {possibility}?",
    "(Did you mean one of: {possibilities}?)": "¿Quiso decir una de estas: {possibilities}?",
    "Got unexpected extra argument ({args})": "Sobra un argumento: {args}",
    "Got unexpected extra arguments ({args})": "Sobran argumentos: {args}",
    "Option {name!r} does not take a value.": "La opción «{name}» no lleva valor.",
    "Option {name!r} requires an argument.": "A la opción «{name}» le falta su valor.",
    "Option {name!r} requires {nargs} arguments.": "La opción «{name}» lleva {nargs} valores.",
    "Argument {name!r} takes {nargs} values.": "El argumento «{name}» lleva {nargs} valores.",
    "Invalid value: {message}": "Valor no válido: {message}",
    "Invalid value for {param_hint}: {message}": "Valor no válido para {param_hint}: {message}",
    "Choose from:\n\t{choices}": "Elija entre:\n\t{choices}",
    "{value!r} is not {choice}.": "«{value}» no es {choice}.",
    "{value!r} is not one of {choices}.": "«{value}» no está entre {choices}.",
    "{value!r} does not match the format {format}.": "«{value}» no es una fecha escrita como AAAA-MM-DD.",
    "{value!r} is not a valid {number_type}.": "«{value}» no es un número que sirva aquí.",
    "{value} is not in the range {range}.": "{value} no cumple {range}.",
    "file": "archivo",
    "directory": "carpeta",
    "path": "ruta",
    "{name} {filename!r} does not exist.": "No existe «{filename}».",
    "{name} {filename!r} is a file.": "«{filename}» es un archivo, y debe ser una carpeta.",
    "{name} {filename!r} is a directory.": "«{filename}» es una carpeta, y debe ser un archivo.",
    "{name} {filename!r} is not readable.": "No hay permiso para leer «{filename}».",
    "{name} {filename!r} is not writable.": "No hay permiso para escribir en «{filename}».",
}
_PLACEHOLDERS = {"text": "TEXTO", "integer": "N", "integer range": "N", "float": "N", "float range": "N"}
_SPEAKING = ("core", "decorators", "exceptions", "formatting", "parser", "termui", "types")


def _gettext(message: str) -> str:
    return WORDS.get(message, message)


def _ngettext(singular: str, plural: str, count: int) -> str:
    return _gettext(singular if count == 1 else plural)


def speak_spanish() -> None:
    """Before any option is declared, since some take their words then."""
    for module in _SPEAKING:
        vars(import_module(f"click.{module}")).update(_=_gettext, ngettext=_ngettext)


class SpanishCommand(click.Command):
    """Names the placeholders, for which click does not ask gettext."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.options_metavar = "[OPCIONES]"
        for option in self.params:
            if isinstance(option, click.Option):
                option.metavar = option.metavar or _PLACEHOLDERS.get(option.type.name)
