"""Reading, rounding and writing exact figures."""

from collections import Counter
from fractions import Fraction
from functools import cache

_exact = cache(Fraction)


def number(row, column, default=None):
    return default if row.get(column) in (None, "") else _exact(row[column])


def _units(value, places):
    """How many of its last place a figure has, whatever its sign. A half counts as one."""
    numerator, denominator = value.as_integer_ratio()
    whole, rest = divmod(abs(numerator) * 10**places, denominator)
    return whole + (2 * rest >= denominator)


def rounded(value, places=2):
    """Half away from zero."""
    return Fraction(-_units(value, places) if value < 0 else _units(value, places), 10**places)


def is_tie(value, places=2):
    return (value * 10**places).denominator == 2


def written(value, places=2):
    if value is None:
        return ""
    whole, decimals = divmod(units := _units(value, places), 10**places)
    return ("-" if units and value < 0 else "") + str(whole) + (f".{decimals:0{places}}" if places else "")


def trimmed(value):
    """A cylinder size or a range's limit: no trailing zeros."""
    return written(value, 6).rstrip("0").rstrip(".")


def draw(rng, low, high, places=2):
    """A random figure between two limits, as a cell's text."""
    return written(Fraction(rng.randint(low * 10**places, high * 10**places), 10**places), places)


def shifted(month, months):
    year, index = divmod(int(month[:4]) * 12 + int(month[5:]) - 1 + months, 12)
    return f"{year}-{index + 1:02}"


def select(rows, **key):
    return [row for row in rows if key.items() <= row.items()]


def parameters(tables, company=None):
    """A company's own parameters, over those for all."""
    rows = tables.get("parametros", [])
    shared = {row["parametro"]: row["valor"] for row in rows if not row.get("empresa")}
    return shared | {row["parametro"]: row["valor"] for row in rows if row.get("empresa") == company}


def price_index(tables, name, month):
    (row,) = select(tables["indices"], mes=month)
    return number(row, name)


def differences(project, month, expected):
    """A line for each row that was only published, or only expected. The order of the rows is ignored."""
    lines = []
    for name, rows in expected.items():
        ours = Counter(str(sorted(row.items())) for row in project.table(month, name))
        theirs = Counter(str(sorted(row.items())) for row in rows)
        lines += [f"{month} {name}, only published: {row}" for row in ours - theirs]
        lines += [f"{month} {name}, only expected: {row}" for row in theirs - ours]
    return lines
