"""Which row of one table is which row of another, and which of their values differ.

The review, `diff`, `compare`, corrections and `verify` all compare tables with these functions.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from itertools import product
from typing import Any

from pipeline.basics.text import fold
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.catalogue import Kind
from pipeline.inputs.common import EQUIVALENCES, NAMES
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.places import Place
from pipeline.inputs.tables.renames import Renames

Pair = tuple[RowValues | None, RowValues | None]
"""A row as it was and as it is. One that came or went has None on the other side."""
Identity = Callable[[RowValues], Hashable | None]
NUMBER = "fila"
"""Where a row of an input table carries its number."""
TOWNS = ("municipio", "localidad")
_PLACE = ("codigo_dane", "departamento", *TOWNS)


def place_of(row: RowValues) -> Place:
    return Place(row.get("codigo_dane"), row.get("departamento"), next(filter(None, map(row.get, TOWNS)), ""))


def identities(key: Iterable[str]) -> list[Identity]:
    """Returns the ways to recognise a row, the surest first.

    The first is its whole key. A place may also gain a code or a department, or be respelled: so it is then
    known by its code, by its department and name, and by its name alone.
    """
    key = tuple(key)
    rest = [name for name in key if name not in _PLACE]

    def by(part_of: Callable[[Place], Hashable]) -> Identity:
        return lambda row: (part, sort_key(map(row.get, rest))) if (part := part_of(place_of(row))) else None

    by_place = [
        by(lambda place: place.code),
        by(lambda place: place.name and (fold(place.name), fold(place.region or ""))),
        by(lambda place: fold(place.name)),
    ]
    return [lambda row: sort_key(map(row.get, key)), *(by_place if len(rest) < len(key) else [])]


def paired(before: Sequence[RowValues], now: Sequence[RowValues], key: Iterable[str]) -> list[Pair]:
    """Pairs the rows that are about the same thing. Rows that share a key are paired in their order."""
    exact, *loose = identities(key)
    pairs, before, now = _paired_by(exact, before, now, lambda olds, news: True)
    return pairs + paired_loosely(before, now, loose)


def paired_loosely(before: Sequence[RowValues], now: Sequence[RowValues], ways: list[Identity]) -> list[Pair]:
    """Pairs two rows only where each is the other's one candidate, and they may be the same place."""

    def is_sure(olds: list[RowValues], news: list[RowValues]) -> bool:
        return len(olds) == len(news) == 1 and place_of(olds[0]).may_be(place_of(news[0]))

    pairs: list[Pair] = []
    for identity in ways:
        found, before, now = _paired_by(identity, before, now, is_sure)
        pairs += found
    return [*pairs, *((row, None) for row in before), *((None, row) for row in now)]


def _paired_by(
    identity: Identity,
    before: Sequence[RowValues],
    now: Sequence[RowValues],
    is_sure: Callable[[list[RowValues], list[RowValues]], bool],
) -> tuple[list[Pair], list[RowValues], list[RowValues]]:
    """Returns the pairs of one identity, and the rows of each side that are left."""
    groups: defaultdict[Hashable, tuple[list[RowValues], list[RowValues]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((before, now)):
        for row in rows:
            groups[identity(row)][side].append(row)
    pairs: list[Pair] = []
    before, now = [], []
    for known_as, (olds, news) in groups.items():
        count = min(len(olds), len(news)) if known_as is not None and is_sure(olds, news) else 0
        pairs += zip(olds[:count], news[:count], strict=True)
        before += olds[count:]
        now += news[count:]
    return pairs, before, now


def differing(
    old: Mapping[str, Any], new: Mapping[str, Any], columns: Iterable[str], is_literal: bool = False
) -> list[str]:
    """Returns the columns that both rows have and that differ.

    Case and accents count only if `is_literal`.
    """
    return [
        name
        for name in columns
        if name in old and name in new and old[name] != new[name]
        if is_literal or sort_key([old[name]]) != sort_key([new[name]])
    ]


def paired_tariffs(layout: Layout, before: list[RowValues], now: list[RowValues]) -> list[Pair]:
    """Pairs result rows. One that a side lacks is paired with what its users pay there instead."""
    pairs = paired(before, now, layout.key)
    if all(map(all, pairs)):
        return pairs
    olds, news = ({sort_key(map(row.get, layout.key)): row for row in rows} for rows in (before, now))

    def instead(row: RowValues | None, among: dict[Any, RowValues]) -> RowValues | None:
        if not row or not (labels := layout.applies_otherwise(row)):
            return None
        other = among.get(sort_key(map((row | labels).get, layout.key)))
        return other and other | {name: row[name] for name in labels}

    return [(old or instead(new, olds), new or instead(old, news)) for old, new in pairs]


def numbered_rows(data: InputTable) -> list[RowValues]:
    return [row.values | {NUMBER: row.number} for row in data.rows()]


class Naming:
    """Puts rows under the names that a month's `nombres` gives them."""

    def __init__(self, renames: Renames) -> None:
        self._renames = renames
        self.changed: dict[tuple[str | None, str, str, str], None] = {}
        """Each name that it replaced, once: the company, what it names, the old one and the new."""

    def of_input(self, data: InputTable) -> list[RowValues]:
        """Returns a table's rows, each with its number."""
        rows = numbered_rows(data)
        subjects = {column.name: column.subject for column in data.table.columns if column.kind is Kind.TEXT}
        return rows if data.table in (EQUIVALENCES, NAMES) else self._renamed(rows, subjects)

    def of_output(self, rows: list[RowValues]) -> list[RowValues]:
        return self._renamed(rows, {name: name for name in rows[0]}) if rows else rows

    def _renamed(self, rows: list[RowValues], subjects: Mapping[str, str]) -> list[RowValues]:
        """Renames in place. The company goes first, since its new name says which of the others apply."""
        renamed = [name for name in subjects if self._renames.written(subjects[name])]
        for name, row in product(sorted(renamed, key=lambda name: name != "empresa"), rows):
            if isinstance(old := row[name], str):
                new = self._renames.name_of(subjects[name], old, row.get("empresa"))
                if fold(new) != fold(old):
                    row[name] = new
                    self.changed[row.get("empresa"), subjects[name], old, new] = None
        return rows


def rename_hint(column: str, gone: Iterable[str], new: Iterable[str]) -> str:
    """Returns the advice for a name that vanished beside one that appeared, or nothing if none did."""
    if not (pairs := list(product(gone, new))):
        return ""
    old, name = max(pairs, key=lambda pair: SequenceMatcher(None, *pair).ratio())
    return (
        f"Si «{name}» es el nuevo nombre de «{old}», agregue en «nombres» la fila {column} | {old} |"
        f" {name}, y"
        " conservará lo que traía de los meses anteriores."
    )
