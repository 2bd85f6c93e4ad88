"""What the rules share: the law of a month, and how a rule says what it found."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from pipeline.audit.inspection.markets import Flag, Market, Tariff
from pipeline.basics import spanish
from pipeline.basics.money import Exact
from pipeline.engine.figure import Term
from pipeline.inputs.catalogue import Enactment
from pipeline.tariffs.registry import CATALOGUE

SLACK = Fraction(3, 2)
"""In pesos. Many companies report whole pesos, and some cut the centavos off."""


class Unchecked(Exception):
    """A rule cannot be checked on this row. The message says why, and is the same for all such rows."""


class Rule(NamedTuple):
    title: str
    users: tuple[str, ...]
    check: Callable[[Tariff, Market], Flag | None]
    """None if the row fits."""


@cache
def law(name: str, month: str) -> Enactment:
    parameter = CATALOGUE.parameters[name]
    if enactment := parameter.in_force(month):
        return enactment
    raise Unchecked(f"no se conoce la norma anterior a {spanish.month(min(parameter.history).since)}")


def charge(tariff: Tariff, column: str) -> Decimal:
    if column not in tariff.charges:
        raise Unchecked(f"su {column.upper()} falta o no es creíble")
    return tariff.charges[column]


def term(value: Exact) -> Term:
    return Term(Fraction(value))


def is_near(one: Exact, other: Exact) -> bool:
    return abs(Fraction(one) - Fraction(other)) <= SLACK
