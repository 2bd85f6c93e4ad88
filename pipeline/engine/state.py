"""What one month hands to the next."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.basics.text import fold
from pipeline.engine.layout import Layout

RowValues = dict[str, Any]


class LastMonth(NamedTuple):
    """What the review of a month knows of the month before. No tariff depends on it."""

    tables: Mapping[str, bytes] = {}
    """Its input tables, as the CSVs of its record."""
    lasting: Collection[str] = ()
    """The digests of its doubts that are told only once."""
    answers: Mapping[str, Collection[str]] = {}
    """The digests of the doubts that each key of `confirmaciones` is known to answer."""


@dataclass(frozen=True)
class State:
    """The tables that a month closes with, and that the next one opens with."""

    month: str | None = None
    """The month that it closes. None before the first."""
    tables: dict[str, pa.Table] = field(default_factory=dict)
    last: LastMonth = field(default_factory=LastMonth)

    def table(self, layout: Layout) -> pa.Table:
        return self.tables[layout.name] if layout.name in self.tables else layout.schema.empty_table()


def sort_key(values: Iterable[Any]) -> tuple[tuple[bool, Any], ...]:
    """Orders and matches keys whatever their spelling, with blanks first."""
    return tuple((value is not None, fold(value) if isinstance(value, str) else value) for value in values)


class Ledger:
    """A small state table: the last record of every key ever published, with its month."""

    def __init__(self, layout: Layout, opening: State, month: str) -> None:
        self.layout, self._month, self._last_month = layout, month, opening.month
        self._before = {self._key(record): record for record in opening.table(layout).to_pylist()}
        self._now: dict[Any, RowValues] = {}

    def _dated(self, record: RowValues) -> RowValues:
        return {"mes": self._month} | record

    def _key(self, record: RowValues) -> Any:
        return sort_key(map(self._dated(record).__getitem__, self.layout.key))

    def last(self, record: RowValues) -> RowValues | None:
        """Returns what the opening state holds under the key of `record`."""
        return self._before.get(self._key(record))

    def record(self, record: RowValues) -> None:
        self._now[self._key(record)] = self._dated(record)

    def vanished(self) -> list[RowValues]:
        """Returns last month's records that this month has not renewed."""
        return [r for key, r in self._before.items() if r["mes"] == self._last_month and key not in self._now]

    def closing(self, since: str = "") -> pa.Table:
        """Returns the old records and this month's, without those older than the month `since`."""
        records = sorted((self._before | self._now).items(), key=lambda item: item[0])
        return self.layout.from_rows(record for _, record in records if record["mes"] >= since)
