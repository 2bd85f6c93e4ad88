"""Rounds exact numbers by the one rule: half away from zero, and never through a binary float."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Exact = Fraction | Decimal | int
Integers = TypeVar("Integers", bound=Any)


def divide(numerator: Integers, denominator: Any) -> Integers:
    """Returns the rounded quotient of non-negative integers, or of whole columns of them."""
    quotient: Integers = (2 * numerator + denominator) // (2 * denominator)
    return quotient


def scaled(value: Exact, places: int = 2) -> int:
    """Returns `value` as a rounded count of its last place, which is centavos by default."""
    numerator, denominator = value.as_integer_ratio()
    units: int = divide(abs(numerator) * 10**places, denominator)
    return -units if numerator < 0 else units


def unscaled(units: int, places: int = 2) -> Decimal:
    return Decimal(f"{units}e-{places}")


def rounded(value: Exact, places: int = 2) -> Decimal:
    return unscaled(scaled(value, places), places)


def trimmed(value: Exact, at_most: int = 6) -> Decimal:
    """Returns `value` rounded to `at_most` places and without trailing zeros: 18 for 18.00."""
    units, places = scaled(value, at_most), at_most
    while places and units % 10 == 0:
        units, places = units // 10, places - 1
    return unscaled(units, places)


def half_last_place(typed: Decimal) -> Fraction:
    """Returns the most that rounding can have moved a figure: 0.005 for 872.39, and 0.5 for 1074."""
    return Fraction(1, 2 * 10 ** max(0, -int(typed.as_tuple().exponent)))


@dataclass(frozen=True)
class ExactColumn:
    """Many figures at once, none negative, as counts of their last place.

    A formula takes it like one term.
    """

    units: "NDArray[np.int64]"
    places: int

    def __add__(self, other: "ExactColumn") -> "ExactColumn":
        places = max(self.places, other.places)
        return ExactColumn(self._units_at(places) + other._units_at(places), places)

    def __mul__(self, other: "ExactColumn") -> "ExactColumn":
        return ExactColumn(self.units * other.units, self.places + other.places)

    def rounded(self, places: int) -> "ExactColumn":
        return ExactColumn(divide(self.units, 10 ** (self.places - places)), places)

    def floored(self, step: "ExactColumn") -> "ExactColumn":
        """Rounds down to a multiple of `step`."""
        return ExactColumn(self.units // step._units_at(self.places) * step.units, step.places)

    def _units_at(self, places: int) -> "NDArray[np.int64]":
        return self.units if places == self.places else self.units * 10 ** (places - self.places)
