"""Reads numbers written as text, such as `1.234,56` and `$ 1,234.56`, and detects the ambiguous `2.500`."""

import re
from collections.abc import Iterable
from decimal import Decimal

COMMA, POINT = ",", "."
_FORMS = {
    COMMA: r"(?:[1-9][0-9]{0,2}(?:\.[0-9]{3})+|[0-9]+)(?:,[0-9]+)?|,[0-9]+",
    POINT: r"(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?|\.[0-9]+",
}
_PATTERNS = {separator: re.compile(form) for separator, form in _FORMS.items()}
_AROUND = r"[^0-9.,\n]*"
_ONLY = {
    own: re.compile(rf"^{_AROUND}(?!(?:{_FORMS[other]}){_AROUND}$)(?:{_FORMS[own]}){_AROUND}$", re.MULTILINE)
    for own, other in ((COMMA, POINT), (POINT, COMMA))
}
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,2})?")
_SCIENTIFIC = re.compile(r"-?[0-9](?:[.,][0-9]{1,20})?[eE][-+]?[0-9]{1,2}")
_SIGNED = re.compile(
    r"(?P<before>[-+]?) ?(?:(?:COP ?)?\$|COP)? ?(?P<after>-?) ?(?P<digits>[0-9.,' ]{1,40}?) ?(?:\$|COP)?"
)

_NEGATIVE = re.compile(r"((?:COP ?)?\$ ?|COP ?)?\((.*)\)|(.*[0-9]) ?(?:-|CR)")
_DASH = re.compile(r"\s*(?:COP)?\s*\$?\s*[-–—−]\s*[$%]?\s*")


def is_a_dash(text: str) -> bool:
    return _DASH.fullmatch(text) is not None


class AmbiguousNumber(ValueError):
    """The text spells two numbers. `readings` has each, by its decimal separator."""

    def __init__(self, readings: dict[str, Decimal]) -> None:
        super().__init__()
        self.readings = readings


class LostDigits(ValueError):
    """The text is a long number that Excel shortened on saving it, such as 1,23457E+11."""


def separators_shown(texts: Iterable[str]) -> set[str]:
    """Returns the decimal separators of those texts that can be read in only one way."""
    lines = "\n".join(texts)
    return {
        own
        for own, proof in _ONLY.items()
        if (own in lines or re.search(r"[.,][0-9]{3}[.,]", lines)) and proof.search(lines)
    }


def read_number(text: str, separator: str | None) -> Decimal:
    """Returns the number that `text` spells. `separator` decides only when it could spell two."""
    if _PLAIN.fullmatch(text):
        return Decimal(text)
    if _SCIENTIFIC.fullmatch(text):
        if int((value := Decimal(text.replace(COMMA, POINT))).as_tuple().exponent) > 0:
            raise LostDigits(text)
        return value
    text = " ".join(text.split()).replace("−", "-").replace("–", "-").replace("’", "'").replace("\u00b4", "'")
    if negative := _NEGATIVE.fullmatch(text):
        text = "-" + "".join(filter(None, negative.groups()))
    match = _SIGNED.fullmatch(text)
    if not match or (match["before"] and match["after"]):
        raise ValueError(text)
    # 1'234.567 marks the millions with an apostrophe; 1 234 567 groups with spaces.
    digits = re.sub(r"(?<=[0-9])'(?=[0-9]{3}([.,])[0-9]{3}(?![0-9]))", r"\1", match["digits"])
    digits = re.sub(r"(?<=[0-9])[ '](?=[0-9]{3}(?![0-9]))", "", digits)
    sign = "-" if "-" in (match["before"], match["after"]) else ""
    readings = {
        own: Decimal(sign + digits.replace(POINT if own == COMMA else COMMA, "").replace(own, POINT))
        for own, pattern in _PATTERNS.items()
        if pattern.fullmatch(digits)
    }
    if not readings:
        raise ValueError(text)
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if separator is None:
        raise AmbiguousNumber(readings)
    return readings[separator]
