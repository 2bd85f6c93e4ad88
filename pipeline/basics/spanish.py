"""Writes figures, dates and lists as Colombians do, whatever the machine's locale."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from pipeline.basics.money import Exact, rounded, trimmed
from pipeline.basics.text import unaccented

MONTHS = (
    "enero", "febrero", "marzo", "abril", "mayo", "junio",
    "julio", "agosto", "septiembre", "octubre", "noviembre", "diciembre",
)  # fmt: skip
_TYPED_DIGITS = 20  # Beyond them a Decimal is a quotient that does not end.
_ACCENTED = {
    unaccented(word): word
    for word in ("máximo", "código", "razón", "parámetro", "pérdidas", "interés", "galón")
}


def number(value: Exact, places: int | None = None) -> str:
    """Writes a number as `1.234,56`. Without `places`, a Decimal keeps its own and others show up to six."""
    if places is not None:
        value = rounded(value, places)
    elif not isinstance(value, Decimal) or _is_a_quotient(value):
        value = trimmed(value)
    whole, point, decimals = format(value, ",f").partition(".")
    return whole.replace(",", ".") + (point and f",{decimals}")


def _is_a_quotient(value: Decimal) -> bool:
    return len(str(value)) > _TYPED_DIGITS and len(value.as_tuple().digits) > _TYPED_DIGITS


def value(given: Exact | str | bool | None) -> str:
    """Writes a cell's value for a message: a number, a text in «», «sí», «no» or «en blanco»."""
    if given is None or isinstance(given, bool):
        return {None: "en blanco", True: "sí", False: "no"}[given]
    return number(given) if isinstance(given, Exact) else f"«{given}»"


def accented(text: str) -> str:
    """Puts the accents back on the words of a column's name."""
    text = re.sub(r"ion\b", "ión", text)
    return " ".join(_ACCENTED.get(word, word) for word in text.split())


def signed(value: Exact, places: int = 2) -> str:
    return ("+" if rounded(value, places) > 0 else "") + number(value, places)


def month(value: str) -> str:
    return f"{MONTHS[int(value[5:]) - 1]} de {value[:4]}"


def day(value: date) -> str:
    return f"{value.day} de {MONTHS[value.month - 1]} de {value.year}"


def span(first: date, last: date) -> str:
    """Writes `del 15 de marzo al 14 de abril de 2026`, with the month and the year once where it can."""
    start = day(first)
    if first.year == last.year:
        start = str(first.day) if first.month == last.month else start.rpartition(" de ")[0]
    return f"del {start} al {day(last)}"


def listing(items: Iterable[str], conjunction: str = "y", at_most: int | None = None) -> str:
    """Joins items as `a, b y c`. Those after the first `at_most` become a count, such as `2 más`."""
    names = list(items)
    if at_most is not None and len(names) > at_most:
        names[at_most:] = [f"{number(len(names) - at_most)} más"]
    if len(names) < 2:
        return "".join(names)
    if conjunction == "y" and re.match("h?[ií](?![aeo])", names[-1], re.IGNORECASE):
        conjunction = "e"
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"


def count(amount: int, singular: str, plural: str = "") -> str:
    """Writes an amount with its noun, as `1 fila` or `2 filas`."""
    return f"{number(amount)} {singular if amount == 1 else plural or singular + 's'}"


def pesos_in_words(value: Exact) -> str:
    pesos, centavos = divmod(int(rounded(value) * 100), 100)
    noun = "peso" if pesos == 1 else "de pesos" if pesos and pesos % 10**6 == 0 else "pesos"
    text = f"{_before_a_noun(pesos)} {noun}"
    if centavos:
        text += f" con {_before_a_noun(centavos)} centavo{'' if centavos == 1 else 's'}"
    return f"{text} moneda corriente"


def _before_a_noun(amount: int) -> str:
    from num2words import num2words  # Loads every language: only a subsidy statement pays for it.

    # Each «uno» here precedes mil, millones or the noun, and num2words leaves it unshortened.
    text: str = num2words(amount, lang="es")
    return re.sub(r"\buno\b", "un", text.replace("veintiuno", "veintiún"))
