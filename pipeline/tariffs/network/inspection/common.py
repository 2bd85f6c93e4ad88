"""What the checks of `inspect` share: the law of a month, the tolerance, and the form of a check."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.money import Exact
from pipeline.engine.figure import Term
from pipeline.inputs.catalogue import Enactment
from pipeline.tariffs.network import inputs
from pipeline.tariffs.network.inspection.markets import Market, RowFinding, Tariff

PARAMETERS = {parameter.column.name: parameter for parameter in inputs.PARAMETERS}

TOLERANCE = Fraction(3, 2)
"""How many pesos two charges may differ by. Many companies report whole pesos, rounded or cut off."""


class CannotCheck(Exception):
    """A check lacks what it needs for a row. The message says why, and is the same for all such rows."""


class Check(NamedTuple):
    """One requirement of the law, and the kinds of user that it concerns."""

    title: str
    users: tuple[str, ...]
    run: Callable[[Tariff, Market], RowFinding | None]
    """Returns what is wrong with a tariff, or None. It may raise `CannotCheck`."""


@cache
def law(name: str, month: str) -> Enactment:
    """Returns the legal constant in force in `month`, or raises `CannotCheck` if none is known."""
    parameter = PARAMETERS[name]
    if enactment := parameter.in_force(month):
        return enactment
    raise CannotCheck(f"no se conoce la norma anterior a {spanish.month(min(parameter.history).since)}")


def charge(tariff: Tariff, column: str) -> Decimal:
    """Returns one of the tariff's charges, or raises `CannotCheck` if it is missing or was set aside."""
    if column not in tariff.charges:
        raise CannotCheck(f"su {column.upper()} falta o no es creíble")
    return tariff.charges[column]


def term(value: Exact) -> Term:
    return Term(Fraction(value))


def is_near(one: Exact, other: Exact) -> bool:
    return abs(Fraction(one) - Fraction(other)) <= TOLERANCE
