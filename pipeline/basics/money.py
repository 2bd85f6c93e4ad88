"""Exact arithmetic and the one rounding rule: half away from zero, never on a binary float."""

from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

Exact = Fraction | Decimal | int
Integers = TypeVar("Integers", bound=Any)


def divide(numerator: Integers, denominator: Any) -> Integers:
    """The rounded quotient of non-negative integers, or of whole columns of them."""
    quotient: Integers = (2 * numerator + denominator) // (2 * denominator)
    return quotient


def scaled(value: Exact, places: int = 2) -> int:
    """`value` as a rounded count of its last place: centavos, by default."""
    numerator, denominator = value.as_integer_ratio()
    units: int = divide(abs(numerator) * 10**places, denominator)
    return -units if numerator < 0 else units


def unscaled(units: int, places: int = 2) -> Decimal:
    return Decimal(f"{units}e-{places}")


def rounded(value: Exact, places: int = 2) -> Decimal:
    return unscaled(scaled(value, places), places)


def trimmed(value: Exact, at_most: int = 6) -> Decimal:
    """`value` without trailing zeros: 18 for 18.00."""
    units, places = scaled(value, at_most), at_most
    while places and units % 10 == 0:
        units, places = units // 10, places - 1
    return unscaled(units, places)


def half_last_place(typed: Decimal) -> Fraction:
    """How far a figure can be from the one that it was rounded from: 0.005 for 872.39, 0.5 for 1074."""
    return Fraction(1, 2 * 10 ** max(0, -int(typed.as_tuple().exponent)))
