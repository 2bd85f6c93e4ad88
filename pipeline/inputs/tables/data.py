"""An input table that has been read: its typed values, and the cell that each came from."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike, NDArray

from pipeline.basics.findings import AlreadyReported, Subject, Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Table
from pipeline.inputs.sheets.feed import Feed

# A quotient that does not end is never half a centavo, so these digits round as it does.
# Formulas take `InputRow.exact` instead.
QUOTIENTS = Context(prec=40)


class Converted(NamedTuple):
    """How a value came from the figure that was typed in another unit, or as a total."""

    name: str
    """What the typed figure is, such as «domicilio ($/cilindro)»."""
    typed: Decimal
    multiplies: bool
    by: str | int
    """The factor or divisor: another column of the row, or a number."""


class SetAside(NamedTuple):
    """A row of a sheet that did not count, or that subtracted, in the words that the review shows."""

    where: Where
    names: str
    figures: str
    action: str
    """That of `filtros`, or nothing for a row of another month."""
    reason: str


def frame_of(columns: Mapping[str, NDArray[np.object_]], numbers: NDArray[np.int_] | range) -> pd.DataFrame:
    """Returns a frame of Python objects. So are its columns' names, which pandas then looks up sooner."""
    cells = np.empty((len(columns), len(numbers)), object)
    for position, column in enumerate(columns.values()):
        cells[position] = column
    return pd.DataFrame(cells.T, numbers, pd.Index(list(columns), dtype=object), object, copy=False)


@cache
def _no_rows(columns: tuple[str, ...]) -> pd.DataFrame:
    """Returns an empty frame, which is far quicker to copy than to build."""
    return frame_of(dict.fromkeys(columns, np.empty(0, object)), range(0))


@dataclass
class InputTable:
    """A table's values, with their cells. A cell is identified by its row's number and its column's name."""

    table: Table
    frame: pd.DataFrame
    """Python objects, with None for a blank. From a single sheet, it is indexed by the sheet's rows."""
    sheets: list[Where] = field(default_factory=list)
    """The sheets that it was read from."""
    letters: dict[str, str] = field(default_factory=dict)
    """The letter of each column that the sheets have."""
    headers: dict[str, str] = field(default_factory=dict)
    """How the first sheet heads each of its columns."""
    origins: dict[tuple[int, str], Where] = field(default_factory=dict)
    """Cells that are not at their column's letter and their row's number. Column «» is the row's first."""
    conversions: dict[tuple[int, str], Converted] = field(default_factory=dict)
    faulty: set[tuple[int, str]] = field(default_factory=set)
    """Cells that were refused. They hold None, and are never taken for blanks."""
    feeds: list[Feed] = field(default_factory=list)
    """The sheets' contents. A table that comes from a published month's record has none."""
    left_out: list["InputTable"] = field(default_factory=list)
    """Of each sheet, the rows that are dated in another month, or that `filtros` leaves out."""
    ruled: dict[int, str] = field(default_factory=dict)
    """Why `filtros` subtracts a row; or, in a table of `left_out`, why it leaves it out."""

    @classmethod
    def absent(cls, table: Table) -> "InputTable":
        """Returns the table with no rows, for a month that lacks it."""
        return cls(table, _no_rows(tuple(table.by_name)).copy())

    def __len__(self) -> int:
        return len(self.frame)

    @property
    def source(self) -> Where:
        """Returns the sheet that a finding about the whole table names."""
        return self.sheets[0] if self.sheets else Where()

    def at(self, row: int, column: str) -> Where:
        """Returns a value's cell, or the row's first one where the sheet lacks the column."""
        if self.origins and (origin := self.origins.get((row, column)) or self.origins.get((row, ""))):
            return origin
        letter = self.letters.get(column) or next(iter(self.letters.values()))
        return Where(self.source.file, self.source.sheet, f"{letter}{row}")

    def refuse(self, row: int, column: str) -> None:
        """Marks a cell whose error has been reported, so that nothing is computed from it."""
        self.frame.at[row, column] = None
        self.faulty.add((row, column))

    def add_row(self, values: Mapping[str, Any], origin: Where) -> "InputRow":
        """Appends a row that comes from a cell of another sheet, with blanks in the columns that it lacks."""
        number = max(self.frame.index.tolist(), default=0) + 1
        cells = np.array([[values.get(name) for name in self.frame.columns]], dtype=object)
        self.frame = pd.concat([self.frame, pd.DataFrame(cells, [number], self.frame.columns, object)])
        self.origins[number, ""] = origin
        self.sheets = list(dict.fromkeys([*self.sheets, origin._replace(cell=None)]))
        return self.row(number)

    def copy_cell(self, row: int, column: str, source: "InputRow") -> None:
        """Fills a cell from the same column of another table's row, which stays its origin."""
        self.frame.at[row, column], self.origins[row, column] = source.values[column], source.at(column)
        self.letters.setdefault(column, next(iter(self.letters.values()), "A"))
        if (source.number, column) in source.data.faulty:
            self.faulty.add((row, column))

    def is_faulty(self, *columns: str) -> "pd.Series[bool]":
        """Says for each row whether it has a refused cell in one of these columns."""
        rows = {row for row, column in self.faulty if column in columns}
        return pd.Series(self.frame.index.isin(rows), index=self.frame.index)

    def row(self, number: int) -> "InputRow":
        return InputRow(self, number, dict(self.frame.loc[number]))

    def rows(self, which: "pd.Series[bool] | None" = None) -> Iterator["InputRow"]:
        if not len(self):
            return
        numbers, cells = self.frame.index.to_numpy(), self.frame.to_numpy(dtype=object)
        if which is not None:
            numbers, cells = numbers[which.to_numpy(bool)], cells[which.to_numpy(bool)]
        names = self.frame.columns.tolist()
        for number, values in zip(numbers.tolist(), cells.tolist(), strict=True):
            yield InputRow(self, number, dict(zip(names, values, strict=True)))

    def grouped(self, *columns: str) -> dict[tuple[Any, ...], list["InputRow"]]:
        """Returns the rows by their values in `columns`, without those that had one of them refused."""
        groups: dict[tuple[Any, ...], list[InputRow]] = {}
        for row in self.rows(~self.is_faulty(*columns) if self.faulty else None):
            groups.setdefault(tuple(row.values[column] for column in columns), []).append(row)
        return groups

    def keyed(self) -> dict[tuple[Any, ...], "InputRow"]:
        """Returns each row by its values in the table's key."""
        return {key: rows[0] for key, rows in self.grouped(*self.table.key).items()}


@dataclass(frozen=True, eq=False, slots=True)
class InputRow:
    """One row of an `InputTable`. Indexing it by a refused cell raises AlreadyReported."""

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
        """Returns the row's number in the analyst's sheet."""
        return self.at("").row

    def exact(self, column: str) -> Fraction:
        """Returns a figure without the rounding that a conversion's quotient has in the table."""
        if not (conversion := self.data.conversions.get((self.number, column))):
            return Fraction(self[column])
        by = self.exact(conversion.by) if isinstance(conversion.by, str) else conversion.by
        return Fraction(conversion.typed) * by if conversion.multiplies else Fraction(conversion.typed) / by

    def subject(self, *columns: str) -> Subject:
        """Returns the subject of a warning about these cells of the row; with none, about the row itself."""
        table = self.data.table
        return subject_of(table.name, table.naming_columns, self.values, columns)


def subject_of(
    table: str, key: Iterable[str], row: Mapping[str, Any], columns: Iterable[str] = ()
) -> Subject:
    """Returns the subject of a warning about some columns of a row of any table, input or result."""
    columns = list(columns)
    return Subject(table, spelled(map(row.get, key)), " ".join(columns), spelled(map(row.get, columns)))


def spelled(values: Iterable[Any]) -> str:
    """Writes values so that equal ones give the same text, whatever their case, accents or final zeros."""
    return "|".join(
        fold(value) if isinstance(value, str) else str(Fraction(value) if type(value) is Decimal else value)
        for value in values
    )


def mapped(column: ArrayLike, convert: Callable[[Any], Any], dtype: DTypeLike) -> NDArray[Any]:
    """Converts each distinct object once. Cells that were typed alike share one, and Decimals hash slowly."""
    cells = np.asarray(column, dtype=object)
    identities = np.fromiter(map(id, cells.tolist()), np.uintp, len(cells))
    codes, found = pd.factorize(identities)
    distinct = np.empty(len(found), object)
    distinct[codes] = cells
    return np.fromiter(map(convert, distinct), dtype, len(distinct))[codes]


def tuples(frame: pd.DataFrame, columns: Iterable[str]) -> list[tuple[Any, ...]]:
    """Returns each row's values in some columns."""
    return list(zip(*(frame[name].tolist() for name in columns), strict=True))
