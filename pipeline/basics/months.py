"""Works with months held as the text `AAAA-MM`, which sorts and prints as it should."""

import re
from datetime import date, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

BOGOTA = "America/Bogota"
_MONTH = re.compile(r"(19|20)[0-9]{2}-(0[1-9]|1[0-2])")


def is_month(text: str) -> bool:
    return _MONTH.fullmatch(text) is not None


def month_of(day: date) -> str:
    return f"{day.year:04}-{day.month:02}"


def day_of(month: str, day: int = 1) -> date:
    return date(int(month[:4]), int(month[5:]), day)


def _ordinal(month: str) -> int:
    return int(month[:4]) * 12 + int(month[5:]) - 1


def shift(month: str, by: int) -> str:
    year, index = divmod(_ordinal(month) + by, 12)
    return f"{year:04}-{index + 1:02}"


def between(start: str, end: str) -> int:
    """Returns how many months `end` comes after `start`."""
    return _ordinal(end) - _ordinal(start)


def month_folders(parent: Path) -> list[str]:
    """Returns the months that have a folder under `parent`, oldest first."""
    if not parent.is_dir():
        return []
    return sorted(path.name for path in parent.iterdir() if is_month(path.name) and path.is_dir())


def today_in_bogota() -> date:
    return datetime.now(ZoneInfo(BOGOTA)).date()


def last_day_of(month: str) -> date:
    return day_of(shift(month, 1)) - timedelta(days=1)
