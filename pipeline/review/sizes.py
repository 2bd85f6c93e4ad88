"""Figures of an unlikely size: for their column anywhere, or beside the figures around them."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt
from pipeline.basics.text import words
from pipeline.engine.figure import Figure, given
from pipeline.inputs.catalogue import Catalogue, Column, Kind
from pipeline.inputs.tables.data import InputRow, InputTable, mapped, tuples

Sizes = NDArray[np.float64]
Positions = NDArray[np.intp]

# How many times beyond the nearest of the column's other values. Few of them, or quantities, say less.
_APART_FROM_MANY, _APART_FROM_FEW, _MANY = 3, 6, 3
_APART_FROM_NEIGHBOURS = 4
_STRAYS = 0.03  # The share of a long column, at each end, that may be slips too.
# A figure that has one of these doubts makes its sound neighbours look odd.
_TELLING = (
    Warn.UNUSUAL_VALUE,
    Warn.PRICE_CAPPED,
    Warn.SEPARATOR_INFERRED,
    Warn.APART_FROM_TABLE,
)


class _Sizes(dict[str, Sizes]):
    """Each column's absolute values, with NaN for a blank. They are worked out once, when first asked for."""

    def __init__(self, data: InputTable) -> None:
        self._frame = data.frame

    def __missing__(self, name: str) -> Sizes:
        self[name] = np.abs(self._frame[name].to_numpy().astype(float))
        return self[name]

    def nonzero(self, name: str) -> Sizes:
        """Returns a copy with NaN for a zero too, which is no slip of a digit."""
        return np.where(self[name] == 0, np.nan, self[name])


def odd_sizes(data: InputTable, new: list[int], catalogue: Catalogue) -> Iterator[Doubt]:
    """Yields the table's figures of an unlikely size. `new` are the rows that have no last month."""
    sizes = _Sizes(data)
    yield from _unusual_values(data, sizes, catalogue)
    yield from _outliers(data, sizes, new)


def _unusual_values(data: InputTable, sizes: _Sizes, catalogue: Catalogue) -> Iterator[Doubt]:
    """Yields the figures that are outside the range that the catalogue gives as usual for their column."""
    for column in (column for column in data.table.columns if column.name in data.letters):
        if column.kind is Kind.ANY:
            cells = [(row, catalogue.column_of(data.table, column.name, row.values)) for row in data.rows()]
        elif usual := column.plausibility.usual:
            own = sizes[column.name]
            may_be_odd = (own < usual[0]) | (own > usual[1]) | bool(column.plausibility.usual_for)
            cells = [(row, column) for row in data.rows(pd.Series(may_be_odd, data.frame.index))]
        else:
            continue
        for row, declared in cells:
            yield from _unusual(row, column.name, declared)


def _unusual(row: InputRow, name: str, column: Column) -> Iterator[Doubt]:
    value, usual = row.values[name], column.plausibility.usual
    if usual is None or value is None or (not value and column.kind is Kind.PERCENT):
        return
    named = words(str(row.values[row.data.table.naming_columns[-1]] or ""))
    own = [(low, high) for word, low, high in column.plausibility.usual_for if word in named]
    low, high = own[0] if len(own) == 1 else usual
    if low <= abs(float(value)) <= high:
        return
    advice = "Revise la unidad y el separador decimal."
    if column.kind is Kind.PERCENT and abs(value) < min(low, 1):
        advice = f"Si quiso decir {spanish.number((100 * value).normalize())} %, escríbalo así."
    elif not value and not column.required:
        advice = "Si no aplica, deje la celda en blanco: el cero se publica como una cifra."
    text = f"«{column.name}» se leyó como {spanish.number(value)} {column.unit}, que es poco usual."
    yield Doubt(
        Warn.UNUSUAL_VALUE,
        row.at(name),
        row.subject(name),
        text,
        advice,
        links=((row.data.table.name, column.name),),
    )


def _outliers(data: InputTable, sizes: _Sizes, new: list[int]) -> Iterator[Doubt]:
    """Yields the figures of the `new` rows, which have no last month, that those around them contradict."""
    if not new:
        return
    is_new, numbers, neighbours = (
        data.frame.index.isin(new),
        data.frame.index.tolist(),
        _neighbours(data, sizes),
    )
    for column in data.table.columns:
        name, table = column.name, data.table
        is_figure = column.kind in (Kind.NUMBER, Kind.PERCENT) and name in data.letters
        if not is_figure or name in table.key or column.plausibility.serves or column.conversion.replaces:
            continue
        for is_odd, positions, beside, times, what in _contradictions(data, sizes, column, neighbours):
            for position in np.flatnonzero(is_odd & is_new).tolist():
                row, other = data.row(numbers[position]), data.row(numbers[positions[position]])
                expected = abs(other.values[beside])
                near = spanish.number(expected, 2 if expected < 100 else 0)
                cells = (row.at(name), row.at(""), other.at(beside), other.at(""))
                yield Doubt(
                    Warn.UNUSUAL_VALUE,
                    row.at(name),
                    subject := row.subject(name),
                    f"«{name}» es {spanish.number(row.values[name])}, y {what} {near}.",
                    "Revise si le falta o le sobra un dígito.",
                    links=((table.name, name), (table.name, subject.row), (table.name, other.subject().row)),
                    echoes=tuple((code, cell) for code in _TELLING for cell in cells),
                    stands_with=partial(_is_still_apart, row.exact(name), given(other, beside), times),
                )


def _is_still_apart(
    value: Fraction, other: Figure, times: float, undone: Callable[[Figure], Fraction]
) -> bool:
    """Says whether a figure is odd even beside what the other was expected to be."""
    return not 1 / times <= abs(value / (undone(other) or other.value)) <= times


def _currencies(data: InputTable, column: Column) -> NDArray[np.object_]:
    rows = tuples(data.frame, column.conversion.currency_in)
    return np.array([next(filter(None, cells), "") for cells in rows] or "", object)


def _apart(one: Sizes, other: Sizes, times: float) -> NDArray[np.bool_]:
    return np.asarray((one > times * other) | (other > times * one))


def _neighbours(data: InputTable, sizes: _Sizes) -> tuple[Positions, Positions]:
    """Returns the position of the row before and after each, along its table's ranges or sizes; or -1."""
    before, after = np.full(len(data), -1), np.full(len(data), -1)
    if along := data.table.runs_along:
        keys = [pd.factorize(data.frame[name].to_numpy())[0] for name in data.table.key if name != along]
        order = np.lexsort((np.nan_to_num(sizes[along]), *keys))
        follows = np.all([np.diff(key[order]) == 0 for key in keys], axis=0)
        earlier, later = order[:-1][follows], order[1:][follows]
        before[later], after[earlier] = earlier, later
    return before, after


def _is_simply_larger(
    data: InputTable, sizes: _Sizes, column: Column, nearest: Positions
) -> NDArray[np.bool_]:
    """Says which quantities may differ from the nearest just because one market is larger than another."""
    costs = [other.name for other in data.table.columns if other.plausibility.paid_for == column.name]
    if not costs:
        return np.full(len(data), column.additive and "mercado" in data.table.by_name)
    by_the_unit = sizes.nonzero(costs[0]) / sizes.nonzero(column.name)
    return ~_apart(by_the_unit, by_the_unit[nearest], _APART_FROM_MANY)


def _contradictions(
    data: InputTable, columns: _Sizes, column: Column, neighbours: tuple[Positions, Positions]
) -> Iterator[tuple[NDArray[np.bool_], Positions, str, float, str]]:
    """Yields which rows are odd; and the row, column and name of the figure that each is odd beside."""
    sizes, hints = columns.nonzero(column.name), column.plausibility
    if column.additive:  # A credit note may be of any size.
        sizes[mapped(data.frame[column.name], lambda value: (value or 0) < 0, bool)] = np.nan
    known = np.argsort(sizes, kind="stable")[: np.count_nonzero(~np.isnan(sizes))]
    if (
        len(known) > 1 + column.additive
        and not (hints.is_list or hints.paid_for)
        and column.kind is Kind.NUMBER
    ):
        skipped = 1 + int(len(known) * _STRAYS)
        times = _APART_FROM_MANY if len(known) > _MANY and not column.additive else _APART_FROM_FEW
        high, low = known[-1 - skipped], known[skipped]
        is_high, is_low = sizes > times * sizes[high], sizes * times < sizes[low]
        nearest = np.where(is_high, high, low)
        is_odd = (is_high | is_low) & ~_is_simply_larger(data, columns, column, nearest)
        yield is_odd, nearest, column.name, times, "lo más cercano en su columna es"

    before, after = (np.append(sizes, np.nan)[positions] for positions in neighbours)
    odd = [_apart(sizes, beside, _APART_FROM_NEIGHBOURS) for beside in (before, after)]
    is_odd = (odd[0] | np.isnan(before)) & (odd[1] | np.isnan(after)) & (odd[0] | odd[1])
    yield is_odd, np.where(odd[0], *neighbours), column.name, _APART_FROM_NEIGHBOURS, "la fila vecina tiene"

    if hints.is_near:
        name, most = hints.is_near
        related = columns.nonzero(name)
        related[_currencies(data, column) != _currencies(data, data.table.by_name[name])] = np.nan
        yield _apart(sizes, related, most), np.arange(len(data)), name, most, f"«{name}» es"
