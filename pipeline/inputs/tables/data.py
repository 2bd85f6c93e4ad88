"""A table that has been read: its values, and the cell that each came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from pipeline.basics.findings import AlreadyReported, Where
from pipeline.inputs.catalogue import Table


@dataclass
class Data:
    table: Table
    frame: pd.DataFrame
    """Every column, as Python objects with None for a blank, indexed by the sheet's row number."""
    source: Where = field(default_factory=Where)
    letters: dict[str, str] = field(default_factory=dict)
    faulty: set[tuple[int, str]] = field(default_factory=set)
    """Cells that were refused. They hold None, and are never taken for blanks."""

    @classmethod
    def absent(cls, table: Table) -> "Data":
        return cls(table, pd.DataFrame(columns=list(table.by_name), dtype=object))

    def __len__(self) -> int:
        return len(self.frame)

    def at(self, row: int, column: str) -> Where:
        """The cell, or the row's first one where the sheet lacks the column."""
        letter = self.letters.get(column) or next(iter(self.letters.values()))
        return Where(self.source.file, self.source.sheet, f"{letter}{row}")

    def refuse(self, row: int, column: str) -> None:
        self.frame.at[row, column] = None
        self.faulty.add((row, column))

    def is_faulty(self, *columns: str) -> "pd.Series[bool]":
        rows = {row for row, column in self.faulty if column in columns}
        return pd.Series(self.frame.index.isin(rows), index=self.frame.index)

    def rows(self, which: "pd.Series[bool] | None" = None) -> Iterator["Row"]:
        frame = self.frame if which is None else self.frame[which]
        names = list(frame.columns)
        for number, values in zip(frame.index.tolist(), frame.to_numpy(dtype=object).tolist(), strict=True):
            yield Row(self, number, dict(zip(names, values, strict=True)))

    def grouped(self, *columns: str) -> dict[tuple[Any, ...], list["Row"]]:
        """The rows by their values in `columns`, without those that had one of them refused."""
        groups: dict[tuple[Any, ...], list[Row]] = {}
        for row in self.rows(~self.is_faulty(*columns)):
            groups.setdefault(tuple(row.values[column] for column in columns), []).append(row)
        return groups

    def keyed(self) -> dict[tuple[Any, ...], "Row"]:
        return {key: rows[0] for key, rows in self.grouped(*self.table.key).items()}


@dataclass(frozen=True, eq=False, slots=True)
class Row:
    data: Data
    number: int
    values: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        value = self.values[column]
        if value is None and (self.number, column) in self.data.faulty:
            raise AlreadyReported
        return value

    def at(self, column: str) -> Where:
        return self.data.at(self.number, column)
