"""A table's cells to typed columns. Each distinct cell is read once, however many rows repeat it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.basics.codes import Warn
from pipeline.basics.edition import OldReading
from pipeline.basics.findings import Report
from pipeline.inputs.catalogue import NUMERIC, Column, Kind, Table
from pipeline.inputs.files.sheet import column_letters, shown, typed
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.stated import Stated
from pipeline.inputs.tables.data import InputTable, frame_of
from pipeline.inputs.tables.sums import check_sums
from pipeline.inputs.values.cell import ASIDE, BadCell, is_ambiguous, is_plain_number, read_cell
from pipeline.inputs.values.numbers import POINT, separators_shown


def separators_in(bodies: Iterable[Body]) -> set[str]:
    """Returns the decimal separators that the tables' own figures prove."""
    return separators_shown(
        cell
        for body in bodies
        for name, column in body.header.columns.items()
        if column.kind in NUMERIC or column.kind is Kind.ANY
        for cell in {cell for cell in body.cells[name].tolist() if isinstance(cell, str)}
    )


def parse_table(
    body: Body,
    table: Table,
    separator: str | None,
    units: Mapping[str, NDArray[np.object_]],
    kept: NDArray[np.bool_],
    report: Report,
) -> InputTable:
    """Types the body's cells. Rows that are not `kept` only count towards totals, and have no faults."""
    numbers = np.arange(1, len(body.rows) + 1) if body.feed.matrix else body.rows + 1
    letters = {name: column_letters(body.header.positions.get(name, 0)) for name in body.cells}
    first = min(body.header.positions, key=body.header.positions.__getitem__, default="")
    letters = {name: letters[name if name in body.header.positions else first or name] for name in letters}
    data = InputTable(table, pd.DataFrame(), [body.sheet.where], letters, feeds=[body.feed])
    data.headers = {
        name: shown(cell) for name, (cell, _) in body.header.cells.items() if name in table.by_name
    }
    for name in ("", *body.cells) if body.feed.matrix else body.origins:
        data.origins |= {
            (number, name): body.at(index, name) for index, number in enumerate(numbers.tolist())
        }
    columns: dict[str, NDArray[np.object_]] = {}
    for column in table.columns:
        if column.name in body.cells:
            cells = body.cells[column.name]
            if column.kind is Kind.SIZE and column.name in units:
                cells = np.array(list(map(_in_its_unit, cells, units[column.name])), dtype=object)
            if column.kind is Kind.SIZE and OldReading.SOME_UNITS_MISREAD in body.sheet.readings:
                cells = np.array([ASIDE.sub("", c) if isinstance(c, str) else c for c in cells], dtype=object)
            columns[column.name], faults = _parse(cells, column, separator)
            for index, fault in faults.items():
                if kept[index]:
                    report.add(fault.code, data.at(numbers[index], column.name), str(fault))
                data.faulty.add((int(numbers[index]), column.name))
        elif column.name in body.header.lacking:
            columns[column.name] = np.full(len(numbers), None, dtype=object)
            data.faulty.update((number, column.name) for number in numbers.tolist())
        else:
            columns[column.name] = np.full(len(numbers), column.default, dtype=object)
    data.frame = frame_of(columns, numbers)
    check_sums(body, data, separator, report)
    if not kept.all():
        data.left_out = [replace(data, frame=data.frame[~kept], letters=dict(letters), conversions={})]
        data.frame = data.frame[kept]
        data.faulty = {cell for cell in data.faulty if cell[0] in data.frame.index}
    return data


def _in_its_unit(size: object, stated: Stated) -> object:
    in_pounds = "lb" in stated.tokens and "kg" not in stated.tokens and shown(size)[-1:].isdigit()
    return f"{shown(size)} lb" if in_pounds else size


def _parse(
    cells: NDArray[np.object_], column: Column, separator: str | None
) -> tuple[NDArray[np.object_], dict[int, BadCell]]:
    if bool in set(map(type, cells)):  # Or True would pass for the 1 that it equals.
        cells = np.array(
            [("VERDADERO" if c else "FALSO") if type(c) is bool else c for c in cells], dtype=object
        )
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    values = np.full(len(distinct), None, dtype=object)
    faults = {}
    is_plain = np.array(list(map(is_plain_number, distinct)), bool) & (column.kind is Kind.NUMBER)
    values[is_plain] = np.fromiter(map(typed, distinct[is_plain].tolist()), object)
    for code in np.flatnonzero(~is_plain).tolist():
        try:
            values[code] = read_cell(distinct[code], column, separator)
        except BadCell as fault:
            faults[code] = fault
    return values[codes], {int(i): faults[codes[i]] for i in np.flatnonzero(np.isin(codes, list(faults)))}


def warn_of_inferred_points(body: Body, report: Report) -> None:
    """Warns of texts such as `81.000` in a workbook: a person typed them, and seldom meant 81."""
    for name, column in body.header.columns.items():
        cells = body.cells[name].tolist()
        texts = [c for c in cells if isinstance(c, str) and POINT in c] if column.kind in NUMERIC else []
        if doubtful := [text for text in dict.fromkeys(texts) if is_ambiguous(text, column)]:
            message = (
                f"El texto «{shown(doubtful[0])}» se leyó con punto decimal, como otros textos del libro. Si"
                " el punto separa miles, escriba la cifra como número."
            )
            where = body.at(cells.index(doubtful[0]), name)
            report.add(Warn.SEPARATOR_INFERRED, where, message, body.feed.subject(name, *doubtful))
