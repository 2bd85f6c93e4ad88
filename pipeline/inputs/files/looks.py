"""Works out how a cell's style shows its value: as a percentage, with a unit, hidden, or as another."""

import re
from bisect import bisect, bisect_left
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

from pipeline.basics.edition import OldReading
from pipeline.inputs.files.sheet import DisplayMismatch, Look, Marks, Percent, Sheet

Key = TypeVar("Key")

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_PIECE = re.compile(
    r'"(?P<text>[^"]*)"|\\(?P<sign>.)|[_*].|\[\$(?P<money>[^\]-]*)[^\]]*\]|\[[^\]]*\]|(?P<code>.)'
)
# Beside a figure that is shown in thousands or millions, these words only say so: 30,000 kilos are «30 t».
_SCALE = re.compile(
    r"(?<![/\w])(?<!por )(?:(?:mil|miles|mill\w*)(?: de)?|k|mm?|t|tm|tons?|toneladas)\b\.?", re.IGNORECASE
)
_WHITE = "[white]"
_POSITIVE, _NEGATIVE, _ZERO, _TEXT = range(4)


class _Shown(NamedTuple):
    is_percent: bool = False
    label: str = ""
    mismatch: DisplayMismatch | None = None
    scaled_label: str = ""
    """The label with its words of scale, which `label` leaves out."""


def _sections(number_format: str) -> list[tuple[str, str]]:
    """Splits a number format at its semicolons, and returns each section's codes and literal text."""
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
    """Returns how a number format shows a value of this kind: positive, negative, zero or text."""
    sections = _sections(number_format or "General")
    if kind == _TEXT:
        hides_text = len(sections) > _TEXT and "@" not in sections[_TEXT][0]
        return _Shown(mismatch=DisplayMismatch.HIDDEN if hides_text else None)
    has_own = kind < len(sections) and not re.search(r"\[[<>=]", number_format)
    codes, text = sections[kind if has_own else _POSITIVE]
    if _WHITE in codes:
        return _Shown(mismatch=DisplayMismatch.HIDDEN)
    if not re.search("[0#?@]|general|[dmyhs]", codes, re.IGNORECASE):
        printed = (codes + text).strip(" $")
        if kind == _ZERO and printed in ("-", "–", "—", "0"):
            return _Shown()
        return _Shown(mismatch=DisplayMismatch.MISSHOWN if printed else DisplayMismatch.HIDDEN)
    is_scaled = re.search("[0#?],+(?![0#?,])", codes)
    lost_its_sign = kind == _NEGATIVE and has_own and not re.search("[-−(]|CR", codes + text)
    gained_a_sign = kind == _POSITIVE and re.match(r"[ $]*[-−]", codes)
    whole = text + "".join(re.findall("[€£‰]", codes))
    label, says_its_scale = _SCALE.subn("", whole, count=1) if is_scaled else (whole, 0)
    is_misshown = (is_scaled and len(_SCALE.findall(whole)) != 1) or lost_its_sign or gained_a_sign
    return _Shown(
        "%" in codes,
        label.strip() if re.search(r"[^\W\d]|[€£‰]", label) else "",
        DisplayMismatch.MISSHOWN if is_misshown else None,
        whole.strip() if says_its_scale else "",
    )


def format_showing(number: float, text: str) -> str:
    """Returns a number format that would show a number as this text, for a file that keeps both."""
    words, digits = re.sub(r'[0-9]E[-+]|(?<!m)[0-9]|[.,"]', "", text).strip(), re.findall("[0-9]", text)
    if not digits:
        return ";".join([f'"{words}"'] * 3)
    is_scaled = abs(number) >= 10 ** len(digits) and not re.search("[0-9]E[-+]", text)
    return f'0{"," * is_scaled}"{words}"' if words or is_scaled else ""


def relevant_looks(looks: Iterable[tuple[Key, Look]]) -> Mapping[Key, Look]:
    """Returns only the styles that can change how a cell is read, which are few."""
    return {
        key: look
        for key, look in looks
        if look.mismatch or any(any(_shown(look.number_format, kind)) for kind in range(4))
    }


def mismatch_of_font(
    struck: object, raised: object = False, invisible: object = False
) -> DisplayMismatch | None:
    """Returns the gravest of the traits that a font has, or None."""
    if struck:
        return DisplayMismatch.STRUCK
    if invisible:
        return DisplayMismatch.HIDDEN
    return DisplayMismatch.RAISED if raised else None


def mismatch_of_runs(runs: Iterable[tuple[str, DisplayMismatch | None]]) -> DisplayMismatch | None:
    """Returns the first mismatch in a text of several fonts. The raised 3 of m³ does not count."""
    before = ""
    for text, mismatch in runs:
        if mismatch and text.strip() and not (mismatch is DisplayMismatch.RAISED and before.endswith("m")):
            return mismatch
        before = text
    return None


def cut_into_runs(
    text: str, fonts: Mapping[int, DisplayMismatch | None]
) -> list[tuple[str, DisplayMismatch | None]]:
    """Cuts a text wherever its font changes. `fonts` has each font's effect, by the position of its start."""
    limits = [*sorted({0, *fonts}), len(text)]
    return [(text[start:end], fonts.get(start)) for start, end in pairwise(limits)]


def apply_looks(marks: Marks, sheet: Sheet) -> None:
    """Wraps the sheet's percentages in `Percent`, and fills in its `labels` and `disguised` cells."""
    rows, sheet.disguised = sheet.rows, dict(marks.disguised)
    for (top, left), (bottom, right) in marks.maybe_struck:
        for row in sheet.filled_rows[bisect_left(sheet.filled_rows, top) : bisect(sheet.filled_rows, bottom)]:
            for column, cell in enumerate(rows[row][left : right + 1], left):
                if cell != "":
                    sheet.disguised.setdefault((row, column), DisplayMismatch.MAYBE_STRUCK)
    for (row, column), look in marks.looks.items():
        if row >= len(rows) or column >= len(rows[row]):
            continue
        value = rows[row][column]
        is_number = type(value) in (int, float)
        kind = _TEXT if not is_number else _ZERO if not value else _NEGATIVE if value < 0 else _POSITIVE
        shown = _shown(look.number_format, kind)
        if shown.is_percent:
            rows[row][column] = Percent(value)
        if shown.scaled_label and OldReading.SOME_UNITS_MISREAD in sheet.readings:
            sheet.labels[row, column] = shown.scaled_label
        elif shown.label:
            sheet.labels[row, column] = shown.label
        # A whole cell in superscript shows what it holds.
        by_font = None if look.mismatch is DisplayMismatch.RAISED else look.mismatch
        if mismatch := by_font or shown.mismatch:
            sheet.disguised[row, column] = mismatch
