"""A table that has been read: its values, and the cell that each came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from pipeline.basics.findings import AlreadyReported, Where
from pipeline.inputs.catalogue import Table
from pipeline.inputs.sheets.feed import Feed


class Converted(NamedTuple):
    """How a value came from the figure that was typed."""

    name: str
    typed: Decimal
    multiplies: bool
    by: str | int
    """Another column of the row, or a number."""


@dataclass
class InputTable:
    table: Table
    frame: pd.DataFrame
    """Python objects, with None for a blank. Of a single sheet, it is indexed by the sheet's rows."""
    source: Where = field(default_factory=Where)
    letters: dict[str, str] = field(default_factory=dict)
    faulty: set[tuple[int, str]] = field(default_factory=set)
    """Cells that were refused. They hold None, and are never taken for blanks."""
    origins: dict[tuple[int, str], Where] = field(default_factory=dict)
    """Cells that are not at their column's letter and their row's number. Column «» is the row's first."""
    conversions: dict[tuple[int, str], Converted] = field(default_factory=dict)
    feeds: list[Feed] = field(default_factory=list)
    left_out: list["InputTable"] = field(default_factory=list)
    """Of each sheet, the rows that are dated in another month."""

    @classmethod
    def absent(cls, table: Table) -> "InputTable":
        no_rows = np.empty((0, len(table.columns)), object)
        return cls(table, pd.DataFrame(no_rows, columns=list(table.by_name), dtype=object))

    def __len__(self) -> int:
        return len(self.frame)

    def at(self, row: int, column: str) -> Where:
        """The cell, or the row's first one where the sheet lacks the column."""
        if self.origins and (origin := self.origins.get((row, column)) or self.origins.get((row, ""))):
            return origin
        letter = self.letters.get(column) or next(iter(self.letters.values()))
        return Where(self.source.file, self.source.sheet, f"{letter}{row}")

    def refuse(self, row: int, column: str) -> None:
        self.frame.at[row, column] = None
        self.faulty.add((row, column))

    def is_faulty(self, *columns: str) -> "pd.Series[bool]":
        rows = {row for row, column in self.faulty if column in columns}
        return pd.Series(self.frame.index.isin(rows), index=self.frame.index)

    def row(self, number: int) -> "InputRow":
        return InputRow(self, number, dict(self.frame.loc[number]))

    def rows(self, which: "pd.Series[bool] | None" = None) -> Iterator["InputRow"]:
        frame = self.frame if which is None else self.frame[which]
        names = list(frame.columns)
        for number, values in zip(frame.index.tolist(), frame.to_numpy(dtype=object).tolist(), strict=True):
            yield InputRow(self, number, dict(zip(names, values, strict=True)))

    def grouped(self, *columns: str) -> dict[tuple[Any, ...], list["InputRow"]]:
        """The rows by their values in `columns`, without those that had one of them refused."""
        groups: dict[tuple[Any, ...], list[InputRow]] = {}
        for row in self.rows(~self.is_faulty(*columns)):
            groups.setdefault(tuple(row.values[column] for column in columns), []).append(row)
        return groups

    def keyed(self) -> dict[tuple[Any, ...], "InputRow"]:
        return {key: rows[0] for key, rows in self.grouped(*self.table.key).items()}


@dataclass(frozen=True, eq=False, slots=True)
class InputRow:
    data: InputTable
    number: int
    values: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        value = self.values[column]
        if value is None and (self.number, column) in self.data.faulty:
            raise AlreadyReported
        return value

    def at(self, column: str) -> Where:
        return self.data.at(self.number, column)

    @property
    def line(self) -> int:
        """As the analyst's sheet numbers it."""
        return self.at("").row


def mapped(column: "pd.Series[Any]", convert: Callable[[Any], Any], dtype: DTypeLike) -> NDArray[Any]:
    """Converts each object once. Cells that were typed alike share one, and a Decimal is slow to hash."""
    cells = column.to_numpy(dtype=object)
    identities = np.fromiter(map(id, cells), np.uintp, len(cells))
    _, firsts, codes = np.unique(identities, return_index=True, return_inverse=True)
    return np.fromiter(map(convert, cells[firsts]), dtype, len(firsts))[codes]


def tuples(frame: pd.DataFrame, columns: Iterable[str]) -> list[tuple[Any, ...]]:
    """Each row's values in some columns."""
    return list(zip(*(frame[name].tolist() for name in columns), strict=True))
