"""Figures with no last month to be compared with, which those around them contradict by a large factor."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.engine.context import Context
from pipeline.inputs.catalogue import Column, Kind
from pipeline.inputs.tables.data import InputTable, mapped, tuples

Sizes = NDArray[np.float64]
Neighbours = tuple[NDArray[np.intp], NDArray[np.intp]]

# Times beyond the nearest of the column's other values. Few of them, or quantities, say less.
_APART_FROM_MANY, _APART_FROM_FEW, _MANY = 3, 6, 3
_APART_FROM_NEIGHBOURS = 4
_STRAYS = 0.03  # The share of a long column, at each end, that may be slips too.


def check_outliers(context: Context, data: InputTable, new: list[int]) -> None:
    """One warning for the table. `new` are its rows that last month lacked."""
    if not new:
        return
    # A slip that is already pointed at would make its sound neighbours look odd.
    told = context.report.has(
        Warn.UNUSUAL_VALUE, Warn.PRICE_CAPPED, Warn.SEPARATOR_INFERRED, Warn.APART_FROM_TABLE
    )
    told = {
        where
        for where in told | context.watch.pointed_at
        if any(where[:2] == f.sheet.where[:2] for f in data.feeds)
    }
    told_rows = {(where.file, where.sheet, where.row) for where in told}
    is_new, numbers = data.frame.index.isin(new), data.frame.index.tolist()
    neighbours = _neighbours(data)
    found: dict[int, tuple[str, str]] = {}
    for column in data.table.columns:
        is_figure = column.kind in (Kind.NUMBER, Kind.PERCENT) and column.name in data.letters
        if (
            is_figure
            and column.name not in data.table.key
            and not (column.plausibility.serves or column.conversion.replaces)
        ):
            is_told = bool(told) and any(data.at(number, column.name) in told for number in numbers)
            for is_odd, expected, what in () if is_told else _contradictions(data, column, neighbours):
                for index in np.flatnonzero(is_odd & is_new).tolist():
                    where, value = data.at(numbers[index], column.name), data.frame[column.name].iloc[index]
                    if (where.file, where.sheet, where.row) not in told_rows:
                        near = spanish.number(Decimal(expected[index]), 2 if expected[index] < 100 else 0)
                        found.setdefault(
                            numbers[index],
                            (column.name, f"«{column.name}» es {spanish.number(value)}, y {what} {near}"),
                        )
    if found:
        (number, (name, text)), *others = found.items()
        cells = spanish.listing((data.at(row, column).cell or "" for row, (column, _) in others), at_most=5)
        message = (
            f"{text}. Revise si le falta o le sobra un dígito.{f' Revise también {cells}.' if others else ''}"
        )
        context.report.add(
            Warn.UNUSUAL_VALUE, data.at(number, name), message, [text for _, text in found.values()]
        )


def _sizes(data: InputTable, name: str) -> Sizes:
    """NaN for a blank and for a zero, which are no slip of a digit."""
    return mapped(data.frame[name], lambda value: abs(float(value)) if value else np.nan, float)


def _currencies(data: InputTable, column: Column) -> NDArray[np.object_]:
    return np.array(
        [next(filter(None, cells), "") for cells in tuples(data.frame, column.conversion.currency_in)] or "",
        object,
    )


def _apart(one: Sizes, other: Sizes, times: float) -> NDArray[np.bool_]:
    return np.asarray((one > times * other) | (other > times * one))


def _neighbours(data: InputTable) -> Neighbours:
    """The positions of each row that has a next one along its table's ranges or sizes, and of that one."""
    along = data.table.runs_along
    if not along:
        return np.empty(0, np.intp), np.empty(0, np.intp)
    keys = [pd.factorize(data.frame[name].to_numpy())[0] for name in data.table.key if name != along]
    order = np.lexsort((np.nan_to_num(_sizes(data, along)), *keys))
    follows = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
    return order[:-1][follows], order[1:][follows]


def _contradictions(
    data: InputTable, column: Column, neighbours: Neighbours
) -> Iterator[tuple[NDArray[np.bool_], Sizes, str]]:
    """Which rows are odd, the figure that each is odd beside, and what that figure is."""
    sizes = _sizes(data, column.name)
    known = np.sort(sizes[~np.isnan(sizes)])
    if (
        len(known) > 1 + column.additive
        and not (column.plausibility.is_list or column.plausibility.paid_for)
        and column.kind is Kind.NUMBER
    ):
        skipped = 1 + int(len(known) * _STRAYS)
        times = _APART_FROM_MANY if len(known) > _MANY and not column.additive else _APART_FROM_FEW
        high, low = known[-1 - skipped], known[skipped]
        is_high = sizes > times * high
        yield is_high | (sizes * times < low), np.where(is_high, high, low), "lo más cercano en su columna es"
    earlier, later = neighbours
    before, after = np.full(len(sizes), np.nan), np.full(len(sizes), np.nan)
    before[later], after[earlier] = sizes[earlier], sizes[later]
    odd = [_apart(sizes, beside, _APART_FROM_NEIGHBOURS) for beside in (before, after)]
    is_odd = (odd[0] | np.isnan(before)) & (odd[1] | np.isnan(after)) & (odd[0] | odd[1])
    yield is_odd, np.where(odd[0], before, after), "la fila vecina tiene"
    if column.plausibility.is_near:
        related = _sizes(data, column.plausibility.is_near[0])
        related[
            _currencies(data, column) != _currencies(data, data.table.by_name[column.plausibility.is_near[0]])
        ] = np.nan
        yield (
            _apart(sizes, related, column.plausibility.is_near[1]),
            related,
            f"«{column.plausibility.is_near[0]}» es",
        )
