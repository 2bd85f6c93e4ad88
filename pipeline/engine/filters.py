"""The options by which `explain` finds a row. Each regime declares those of its own keys."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from pipeline.inputs.catalogue import Column


class Filter(NamedTuple):
    name: str
    columns: tuple[str, ...]
    """The key columns that it may name. The first that a row fills is how the row is called."""
    help: str
    aliases: tuple[str, ...] = ()
    is_subject: bool = False
    """Part of a name is enough."""
    is_place: bool = False
    """An answer is about one of these at a time."""
    figure: Column | None = None
    """How it is read, where it is a number."""
    spellings: Callable[[str], Iterable[str]] = lambda text: (text, text.replace(" de ", " "), text.zfill(5))


COMPANY = Filter("empresa", ("empresa",), "Su nombre, o parte de él.", is_subject=True)
DEPARTMENT = Filter("departamento", ("departamento",), "Su nombre, o parte de él.", is_subject=True)
TOWN = Filter(
    "municipio",
    ("municipio", "localidad", "codigo_dane"),
    "Su nombre, parte de él o su código DANE.",
    aliases=("localidad",),
    is_subject=True,
    is_place=True,
)
