"""Reads months as people write them: a date, `2026-03`, `202603`, `03/2026`, `marzo de 2026`, `mar-26`."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.months import is_month, month_of
from pipeline.basics.text import words

_ENGLISH = "january february march april may june july august september october november december"
MONTH_NUMBERS = {
    spelling: number
    for names in (spanish.MONTHS, _ENGLISH.split())
    for number, name in enumerate(names, 1)
    for spelling in (name, name[:3])
} | {"sept": 9, "set": 9, "setiembre": 9}
_YEAR_LAST = re.compile(r"\s*([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4}|[0-9]{2})(?![0-9])")
_TIME = re.compile(r"[ T][0-9]{1,2}:[0-9]{2}.*")

_STAMP = re.compile(
    r"[ T](?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})[0-9:.,]* ?(?:(?P<half>[AaPp])\.? ?[Mm]\b\.?)? ?\(?"
    r"(?P<zone>[Zz]\b|UTC|GMT|[A-Z]{2,3}T\b)? ?"
    r"(?:(?P<sign>[-+−])(?P<hours>[0-9]{1,2}?):?(?P<minutes>[0-9]{2})?\b(?!:))?"
)
_BOGOTA = timedelta(hours=-5)


def day_in_bogota(written: str, stamp: str) -> str:
    """Returns the day in Bogotá, as 2026-03-04, of a time stamp whose own day is `written` that way.

    Raises ValueError if the zone is not known, and the month may depend on it.
    """
    said = _STAMP.search(stamp)
    if not said or not (said["zone"] or said["sign"]):
        return written
    day = date.fromisoformat(written)
    if not said["sign"] and said["zone"].upper() not in ("Z", "UTC", "GMT"):
        if said["zone"] not in ("COT", "EST") and (day + timedelta(days=1)).day <= 2:
            raise ValueError(stamp)
        return written
    hour = int(said["hour"]) % 12 + 12 * (said["half"] in "Pp") if said["half"] else int(said["hour"])
    offset = timedelta(hours=int(said["hours"] or 0), minutes=int(said["minutes"] or 0))
    clock = timedelta(hours=hour, minutes=int(said["minute"])) - (offset if said["sign"] == "+" else -offset)
    return (day + timedelta(days=(clock + _BOGOTA).days)).isoformat()


def month_position(cells: Iterable[Any]) -> int | None:
    """Returns whether the month is part 1 or 2 of dates such as 03/04/2026, or None if none proves it."""
    dates = [match for cell in cells if isinstance(cell, str) and (match := _YEAR_LAST.match(cell))]
    possible = [position for position in (1, 2) if all(int(date[position]) <= 12 for date in dates)]
    return possible[0] if len(possible) == 1 else None


def read_month(cell: Any, position: int | None = None) -> str:
    """Returns a cell's month as `AAAA-MM`, or raises ValueError. `position` is from `month_position`."""
    if position and isinstance(cell, str) and (match := _YEAR_LAST.match(cell)):
        cell = f"{match[3] if len(match[3]) == 4 else '20' + match[3]}-{match[position]}"
    if isinstance(cell, date):
        month = month_of(cell)
    else:
        text = f"{cell:.15g}" if isinstance(cell, float | int) else str(cell)
        # As a number, 2026.10 has lost its zero and would be January.
        if not isinstance(cell, str) and not text.isdigit():
            raise ValueError(text)
        parts = words(_TIME.sub("", text.strip()))
        month = _from_parts([part for part in parts if part not in ("de", "del")])
    if not is_month(month):
        raise ValueError(month)
    return month


def _from_parts(parts: list[str]) -> str:
    if len(parts) == 1 and parts[0].isdigit() and len(parts[0]) in (6, 8):
        return f"{parts[0][:4]}-{parts[0][4:6]}"
    named = [MONTH_NUMBERS[part] for part in parts if part in MONTH_NUMBERS]
    years = [part for part in parts if re.fullmatch("[0-9]{4}", part)]
    small = [int(part) for part in parts if re.fullmatch("[0-9]{1,2}", part)]
    if len(named) + len(years) + len(small) != len(parts) or len(parts) not in (2, 3):
        raise ValueError(parts)
    if len(named) == 1 and len(years) == 1:
        return f"{years[0]}-{named[0]:02}"
    if len(named) == 1 and not years and len(parts[-1]) == 2 and small:
        return f"{small[-1] + (1900 if small[-1] >= 80 else 2000)}-{named[0]:02}"
    if len(years) != 1 or named:
        raise ValueError(parts)
    if len(small) == 1 or parts[0] == years[0]:
        return f"{years[0]}-{small[0]:02}"
    # Colombia writes the day first. 01/03/2026 is March, the first of the month; 03/01/2026 is more likely
    # the same date from a machine set to English than the third of January, so it is not guessed.
    day, month = small
    if day <= 12 and month <= 12 and day not in (1, month):
        raise ValueError(parts)
    return f"{years[0]}-{day if month > 12 else month:02}"
