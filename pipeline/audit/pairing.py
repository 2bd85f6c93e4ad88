"""Which row of one table is which row of another, though a name or a place's spelling has changed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from pipeline.basics.text import fold
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.catalogue import Kind
from pipeline.inputs.common import EQUIVALENCES, NAMES
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.places import PLACE, Place
from pipeline.inputs.tables.renames import Renames

_LEFT_OUT = ((), ("municipio", "departamento"), ("codigo_dane",), ("codigo_dane", "departamento"))


def attempts(key: Sequence[str]) -> list[tuple[str, ...]]:
    """The whole key; then, for places, by code alone and by name alone: either may be new or respelled."""
    shorter = (tuple(name for name in key if name not in names) for names in _LEFT_OUT)
    with_a_place = (names for names in shorter if {"codigo_dane", "municipio"} & set(names))
    return list(dict.fromkeys([tuple(key), *with_a_place]))


def same_place(one: RowValues, other: RowValues) -> bool:
    first, second = (Place(*(row.get(name) or "" for name in PLACE)) for row in (one, other))
    return first.may_be(second)


def paired(
    before: list[RowValues], now: list[RowValues], key: Iterable[str]
) -> Iterator[tuple[RowValues | None, RowValues | None]]:
    key = tuple(key)
    for names in attempts(key):
        groups: defaultdict[Any, tuple[list[RowValues], list[RowValues]]] = defaultdict(lambda: ([], []))
        for side, rows in enumerate((before, now)):
            for row in rows:
                groups[sort_key(row[name] for name in names)][side].append(row)
        before, now = [], []
        for olds, news in groups.values():
            is_sure = names == key or (len(olds) == len(news) == 1 and same_place(olds[0], news[0]))
            count = min(len(olds), len(news)) if is_sure else 0
            yield from zip(olds[:count], news[:count], strict=True)
            before += olds[count:]
            now += news[count:]
    yield from ((row, None) for row in before)
    yield from ((None, row) for row in now)


def paired_tariffs(
    layout: Layout, before: list[RowValues], now: list[RowValues]
) -> list[tuple[RowValues | None, RowValues | None]]:
    """A row that one side lacks is paired with what its users pay there instead, under its own labels."""
    pairs = list(paired(before, now, layout.key))
    if all(map(all, pairs)):
        return pairs
    olds, news = ({sort_key(map(row.get, layout.key)): row for row in rows} for rows in (before, now))

    def instead(row: RowValues | None, among: dict[Any, RowValues]) -> RowValues | None:
        if not row or not (labels := layout.applies_otherwise(row)):
            return None
        other = among.get(sort_key(map((row | labels).get, layout.key)))
        return other and other | {name: row[name] for name in labels}

    return [(old or instead(new, olds), new or instead(old, news)) for old, new in pairs]


class Naming:
    """Puts rows under the names that a month's `nombres` gives them."""

    def __init__(self, renames: Renames) -> None:
        self._renames = renames
        self.changed: dict[tuple[str | None, str, str, str], None] = {}
        """Each name that it replaced, once: the company, what it names, the old one and the new."""

    def of_input(self, data: InputTable) -> list[RowValues]:
        """Each with its number, as `fila`."""
        rows = [row.values | {"fila": row.number} for row in data.rows()]
        subjects = {column.name: column.subject for column in data.table.columns if column.kind is Kind.TEXT}
        return rows if data.table in (EQUIVALENCES, NAMES) else self._renamed(rows, subjects)

    def of_output(self, rows: list[RowValues]) -> list[RowValues]:
        return self._renamed(rows, {name: name for name in rows[0]}) if rows else rows

    def _renamed(self, rows: list[RowValues], subjects: Mapping[str, str]) -> list[RowValues]:
        """The company goes first, since its new name says which of the others apply."""
        for name in sorted(subjects, key=lambda name: name != "empresa"):
            for row in rows if self._renames.written(subjects[name]) else ():
                if isinstance(old := row[name], str):
                    new = self._renames.name_of(subjects[name], old, row.get("empresa"))
                    if fold(new) != fold(old):
                        row[name] = new
                        self.changed[row.get("empresa"), subjects[name], old, new] = None
        return rows
