"""What a cell's style makes of its value: a percentage, a unit beside it, or something else altogether."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple, TypeVar

from pipeline.inputs.files.sheet import DisplayMismatch, Look, Marks, Percent, Sheet

Key = TypeVar("Key")

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_PIECE = re.compile(
    r'"(?P<text>[^"]*)"|\\(?P<sign>.)|[_*].|\[\$(?P<money>[^\]-]*)[^\]]*\]|\[[^\]]*\]|(?P<code>.)'
)
_WHITE = "[white]"
_POSITIVE, _NEGATIVE, _ZERO, _TEXT = range(4)


class _Shown(NamedTuple):
    is_percent: bool = False
    label: str = ""
    disguise: DisplayMismatch | None = None


def _sections(number_format: str) -> list[tuple[str, str]]:
    """For each: its codes, and the text that it prints as it is."""
    sections = [("", "")]
    for piece in _PIECE.finditer(number_format):
        codes, text = sections[-1]
        if piece["code"] == ";":
            sections.append(("", ""))
        else:
            literal = piece["text"] or piece["sign"] or piece["money"] or ""
            code = _WHITE if piece[0].lower() in ("[white]", "[color2]") else piece["code"] or ""
            sections[-1] = codes + code, text + literal
    return sections


@cache
def _shown(number_format: str, kind: int) -> _Shown:
    sections = _sections(number_format or "General")
    if kind == _TEXT:
        return _Shown(
            disguise=DisplayMismatch.HIDDEN
            if len(sections) > _TEXT and "@" not in sections[_TEXT][0]
            else None
        )
    has_own = kind < len(sections) and not re.search(r"\[[<>=]", number_format)
    codes, text = sections[kind if has_own else _POSITIVE]
    if _WHITE in codes:
        return _Shown(disguise=DisplayMismatch.HIDDEN)
    if not re.search("[0#?@]|general|[dmyhs]", codes, re.IGNORECASE):
        printed = (codes + text).strip(" $")
        is_a_dash_for_zero = kind == _ZERO and printed in ("-", "–", "—", "0")
        return _Shown(
            disguise=None
            if is_a_dash_for_zero
            else DisplayMismatch.MISSHOWN
            if printed
            else DisplayMismatch.HIDDEN
        )
    is_scaled = re.search("[0#?],+(?![0#?,])", codes)
    lost_its_sign = kind == _NEGATIVE and has_own and not re.search("[-−(]|CR", codes + text)
    gained_a_sign = kind == _POSITIVE and re.match(r"[ $]*[-−]", codes)
    label = text + "".join(re.findall("[€£‰]", codes))
    return _Shown(
        "%" in codes,
        label.strip() if re.search(r"[^\W\d]|[€£‰]", label) else "",
        DisplayMismatch.MISSHOWN if is_scaled or lost_its_sign or gained_a_sign else None,
    )


def notable(looks: Iterable[tuple[Key, Look]]) -> Mapping[Key, Look]:
    """The styles that can change how a cell is read, which are few."""
    return {
        key: look
        for key, look in looks
        if look.disguise or any(any(_shown(look.number_format, kind)) for kind in range(4))
    }


def disguise_of(struck: object, raised: object, invisible: object = False) -> DisplayMismatch | None:
    return (
        DisplayMismatch.STRUCK
        if struck
        else DisplayMismatch.HIDDEN
        if invisible
        else DisplayMismatch.RAISED
        if raised
        else None
    )


def disguise_of_runs(runs: Iterable[tuple[str, DisplayMismatch | None]]) -> DisplayMismatch | None:
    """Of a text in several fonts. The 3 of m³ is no note mark."""
    before = ""
    for text, disguise in runs:
        if disguise and text.strip() and not (disguise is DisplayMismatch.RAISED and before.endswith("m")):
            return disguise
        before = text
    return None


def apply_looks(marks: Marks, sheet: Sheet) -> None:
    rows, sheet.disguised = sheet.rows, dict(marks.disguised)
    for (top, left), (bottom, right) in marks.maybe_struck if rows else ():
        for position in product(range(len(rows))[top : bottom + 1], range(len(rows[0]))[left : right + 1]):
            sheet.disguised.setdefault(position, DisplayMismatch.MAYBE_STRUCK)
    for (row, column), look in marks.looks.items():
        if row >= len(rows) or column >= len(rows[row]):
            continue
        value = rows[row][column]
        is_number = type(value) in (int, float)
        kind = _TEXT if not is_number else _ZERO if not value else _NEGATIVE if value < 0 else _POSITIVE
        shown = _shown(look.number_format, kind)
        if shown.is_percent:
            rows[row][column] = Percent(value)
        if shown.label:
            sheet.labels[row, column] = shown.label
        # A whole cell in superscript shows what it holds.
        if (
            disguise := (look.disguise if look.disguise is not DisplayMismatch.RAISED else None)
            or shown.disguise
        ):
            sheet.disguised[row, column] = disguise
