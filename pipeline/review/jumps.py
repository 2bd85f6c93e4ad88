"""What counts as a jump from one month to the next, and the doubt about a result that jumped."""

from collections.abc import Callable, Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from math import log10
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject, Where
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure

_NEAR_A_POWER_OF_TEN = 0.13  # In log10: from 0.74 to 1.35 times it.


def jump_threshold(context: Context) -> Fraction:
    """Returns the share of last month's value by which a figure may move without a warning."""
    row = context.inputs["parametros"].keyed().get(("umbral_salto_pct", None))
    percent = (row and row.values["valor"]) or context.catalogue.parameters["umbral_salto_pct"].column.default
    return Fraction(percent) / 100


def is_a_jump(before: Decimal | Fraction, now: Decimal | Fraction, threshold: Fraction) -> bool:
    return abs(Fraction(now) - Fraction(before)) > threshold * abs(Fraction(before))


def power_of_ten(before: Any, now: Any) -> int:
    """Returns the power of ten that a jump is close to, or 0."""
    if not (before and now and now / before > 0):
        return 0
    power = log10(now / before)
    return round(power) if abs(power - round(power)) < _NEAR_A_POWER_OF_TEN else 0


def advice_on(power: int) -> str:
    if not power:
        return "Confirme que es correcto."
    times = f"{spanish.number(10 ** abs(power))} veces {'más' if power > 0 else 'menos'}"
    return f"Es cerca de {times}: revise el separador decimal y la unidad."


def result_jump(
    name: str, figure: Figure, before: Decimal | None, threshold: Fraction, where: Where, *links: Hashable
) -> Iterator[Doubt]:
    """Yields a doubt if a computed figure is far from last month's. `name` says which figure and whose."""
    if before is None or not is_a_jump(before, now := rounded(figure.value), threshold):
        return

    def stands_with(rescaled: Callable[[Figure], Fraction]) -> bool:
        try:
            return is_a_jump(before, rescaled(figure), threshold)
        except ZeroDivisionError:
            return True

    power = power_of_ten(before, now)
    change = f" ({spanish.signed(100 * (now - before) / before, 1)} %)" if before and not power else ""
    text = f"{name} pasó de {spanish.number(before)} a {spanish.number(now)}{change}."
    subject = Subject(row=fold(name), value=f"{before} {now}")
    yield Doubt(Warn.LARGE_JUMP, where, subject, text, advice_on(power), links=links, stands_with=stands_with)
