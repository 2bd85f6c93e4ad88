"""Tells total rows from data. «Total Gas» may be a company, and «Total Planta Norte» is no supplier."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import time
from math import isclose
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.basics.text import fold
from pipeline.inputs.catalogue import NUMERIC, Column, Kind
from pipeline.inputs.files.sheet import Percent, is_blank

_WORD = r"(?:(?:sub|gran )?total(?:es| general)?|sumas?|resultado(?: global)?|van|vienen|pasan)"
_TOTAL = re.compile(rf"\s*(?:{_WORD}\b:?(?P<after>.*)|(?P<before>.*)\btotal\s*)", re.IGNORECASE | re.DOTALL)

_ZERO = re.compile(r"[-$ 0.,%]*|0?0/0?1/1900")


@dataclass
class Totals:
    rows: set[int] = field(default_factory=set)
    unlabelled: set[int] = field(default_factory=set)
    """Those of `rows` that have figures and no name at all."""
    could_be_data: set[int] = field(default_factory=set)
    """Those of `rows` that have every name, and no sum by which to be checked."""
    could_be_totals: set[int] = field(default_factory=set)
    """Rows taken as data, whose amounts would count twice if they were not."""


def is_starred(cell: Any) -> bool:
    """Returns whether a cell is only asterisks, with which SAP's lists mark their totals."""
    return isinstance(cell, str) and set(cell) - {" "} == {"*"}


def _rows_without(
    grid: NDArray[np.object_], positions: list[int], is_void: Callable[[Any], bool]
) -> list[int]:
    """Returns the rows whose cells in these columns are all void."""
    rows = list(range(len(grid)))
    for position in positions:
        cells = grid[rows, position]
        void = set(filter(is_void, set(cells)))
        rows = [row for row, cell in zip(rows, cells, strict=True) if cell in void] if void else []
    return rows


def _is_a_unit(column: Column) -> bool:
    """Returns whether a column, like the unit or the currency, qualifies a row's figures and names
    nothing.
    """
    return bool(column.choices) and not column.required


def spare_rows(grid: NDArray[np.object_], columns: list[Column]) -> list[int]:
    """Returns the rows of nothing but zeros and blanks, which formulas leave when filled down past
    the data.
    """

    def is_zero(cell: Any) -> bool:
        return (
            bool(_ZERO.fullmatch(cell.strip())) if isinstance(cell, str) else cell in (0, time(), Percent(0))
        )

    if not any(column.additive or (column.required and column.kind is Kind.TEXT) for column in columns):
        return []  # With nothing to name a row, its zeros may be its values.
    return _rows_without(grid, [i for i, column in enumerate(columns) if not _is_a_unit(column)], is_zero)


def find_totals(grid: NDArray[np.object_], columns: list[Column], starred: Iterable[int]) -> Totals:
    """`starred` are the rows with asterisks in the sheet's first column, which need not be the table's."""
    labels = [i for i, column in enumerate(columns) if column.required and column.kind not in NUMERIC]
    figures = [i for i, column in enumerate(columns) if column.kind in NUMERIC]
    sums = [i for i, column in enumerate(columns) if column.additive]
    totals = Totals()

    def is_whole(row: int) -> bool:
        return all(re.search(r"\w", str(cell)) for cell in grid[row, labels])

    def fills(row: int, positions: list[int]) -> bool:
        return not all(map(is_blank, grid[row, positions]))

    for cells, column in zip(grid.T, columns, strict=True):
        if column.kind is Kind.ANY or not (column.required or column.kind in (Kind.TEXT, Kind.DATE)):
            continue
        subjects = {cell: subject for cell in set(cells) if (subject := _subject(cell)) is not None}
        if sums:  # Elsewhere an asterisk may stand for any name.
            subjects |= dict.fromkeys(filter(is_starred, set(cells)), "")
        rows = [row for row, cell in enumerate(cells) if cell in subjects] if subjects else []
        if column.kind is Kind.DATE:  # No date is called «Total».
            totals.rows.update(rows)
            continue
        is_company = column.name == "empresa"
        names = {
            fold(cells[row])
            for row in filter(is_whole, rows)
            if (is_company and len(labels) > 1) or not _sums_up(subjects[cells[row]], grid[row, labels])
        }
        for row in rows:
            if fold(cells[row]) in names:
                if column.required and not is_company and fills(row, sums):
                    totals.could_be_totals.add(row)
            elif not is_whole(row) or (column.required and fills(row, figures)):
                totals.rows.add(row)
    totals.rows.update(row for row in starred if not is_whole(row) and fills(row, sums))
    totals.unlabelled = set(_bare_sums(grid, columns) if labels else ()) - totals.rows
    totals.rows |= totals.unlabelled
    totals.could_be_data = {row for row in totals.rows if is_whole(row) and not fills(row, sums)}
    totals.could_be_totals -= totals.rows
    return totals


def _bare_sums(grid: NDArray[np.object_], columns: list[Column]) -> Iterator[int]:
    """Yields the rows with figures and no name at all, as AutoSum leaves them."""
    figures = [i for i, column in enumerate(columns) if column.kind in (Kind.NUMBER, Kind.PERCENT)]
    names = [i for i, column in enumerate(columns) if i not in figures and not _is_a_unit(column)]
    for row in _rows_without(grid, names, is_blank):
        filled = [i for i in figures if not is_blank(grid[row, i])]
        is_an_amount = any(columns[i].additive for i in filled)
        if row and filled and (is_an_amount or all(_is_the_sum(grid[: row + 1, i]) for i in filled)):
            yield row


def _is_the_sum(cells: NDArray[np.object_]) -> bool:
    *above, last = (cell for cell in cells if not is_blank(cell))
    return (
        len(above) > 1
        and {type(cell) for cell in (*above, last)} <= {int, float}
        and isclose(sum(above), last)
    )


def _subject(cell: Any) -> str | None:
    """Returns what a cell is the total of: «» for a bare «Total», and None if it says no such thing."""
    match = _TOTAL.fullmatch(cell) if isinstance(cell, str) else None
    return fold((match["after"] or match["before"] or "").strip(" :")) if match else None


def _sums_up(subject: str, names: NDArray[np.object_]) -> bool:
    return not subject or subject in {fold(str(name)) for name in names}
