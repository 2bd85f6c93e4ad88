"""Sorts the rows under a header into data, totals and notes, and spreads merged cells."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import NUMERIC, Table
from pipeline.inputs.common import EQUIVALENCES
from pipeline.inputs.files.sheet import Sheet, is_blank, shown
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.sheets.header import Header, is_figure
from pipeline.inputs.sheets.names import by_stem, lookup
from pipeline.inputs.sheets.totals import find_totals, is_starred, spare_rows

_NOTE = re.compile(
    r"\s*([*#(]|(notas?|fuentes?|observaci\w+|elabor\w+|revis\w+|aprob\w+|fecha|actualizad\w+|generad\w+)\b)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"\s*(promedio( \w+)?|m[aá]ximo|m[ií]nimo)\s*:?\s*", re.IGNORECASE)
_WORDS_IN_A_SENTENCE = 4


@dataclass
class Body:
    """The rows under a sheet's header: the data by column, and the positions of the totals and the notes."""

    feed: Feed
    header: Header
    rows: NDArray[np.int64]
    """The data's rows in the sheet, from 0."""
    cells: dict[str, NDArray[np.object_]]
    totals: list[int]
    notes: list[int]
    origins: dict[str, list[Where]] = field(default_factory=dict)
    """For a column whose cells do not stand under one header."""
    signs: dict[int, int] = field(default_factory=dict)
    """By its row in the sheet, 0 for a row that `filtros` leaves out, and -1 for one that it subtracts."""
    unlabelled: set[int] = field(default_factory=set)
    """Those of `totals` that nothing calls a total.

    One that does not add up may be data that lacks its names.
    """

    @property
    def sheet(self) -> Sheet:
        return self.feed.sheet

    def contents(self, rows: Iterable[int], figures: bool = True) -> list[str]:
        """Returns what these rows of the sheet hold in the table's columns; or only their required names."""
        columns = self.header.columns
        positions = [
            position
            for name, position in self.header.positions.items()
            if figures or (columns[name].required and columns[name].kind not in NUMERIC)
        ]
        return ["|".join(shown(self.sheet.rows[row][position]) for position in positions) for row in rows]

    def at(self, index: int, name: str) -> Where:
        if name in self.origins:
            return self.origins[name][index]
        positions = self.header.positions
        return self.sheet.at(int(self.rows[index]), positions.get(name, min(positions.values(), default=0)))


def read_body(feed: Feed, header: Header, report: Report) -> Body:
    sheet = feed.sheet
    _spread_merges(sheet, header, report)
    names, positions = list(header.positions), list(header.positions.values())
    # Of each run of empty rows one is enough, to tell that a note stands apart.
    near = {*sheet.filled_rows, *(row - 1 for row in sheet.filled_rows)}
    lines = np.array(sorted(row for row in near if row > header.row), dtype=np.int64)
    grid = np.empty((len(lines), max(positions) + 1), dtype=object)
    if len(grid):
        grid[:] = [sheet.rows[row][: grid.shape[1]] for row in lines.tolist()]
    starred = _among(grid[:, 0], filter(is_starred, set(grid[:, 0])))
    grid = grid[:, positions]
    below = grid[int(feed.table.holds_totals) :]  # A first total of 0 is a total, and must be met.
    below[spare_rows(below, list(header.columns.values()))] = ""
    filled = np.column_stack([~_among(column, filter(is_blank, _texts(column))) for column in grid.T])
    is_data = np.asarray(filled.any(axis=1))

    def warn(code: Warn, indices: Iterable[int], verdict: str) -> None:
        for index in sorted(indices):
            where = sheet.at(int(lines[index]), header.positions[names[filled[index].argmax()]])
            text = " ".join(shown(cell) for cell in grid[index][filled[index]])
            report.add(code, where, f"«{text[:80]}» {verdict}", feed.subject(text))

    found = find_totals(grid, list(header.columns.values()), np.flatnonzero(starred).tolist())
    totals = sorted(found.rows)
    is_data[totals + _repeated_headers(grid, header)] = False
    notes = {*_notes(grid, filled, is_data, header), *_asides(grid, filled, is_data, header, feed.table)}
    notes = set() if feed.table.holds_totals else notes
    is_data[list(notes)] = False
    warn(Warn.IGNORED_NOTE, notes, "se tomó como una nota y no se leyó.")
    warn(Warn.IGNORED_NOTE, found.could_be_data, "se tomó como un total y no se leyó.")
    warn(Warn.APART_FROM_TABLE, found.could_be_totals - notes, "sí se leyó. Si es un total, bórrelo.")
    rows = lines[is_data]
    cells = dict(zip(names, grid[is_data].T, strict=True))
    body = Body(feed, header, rows, cells, lines[totals].tolist(), lines[sorted(notes)].tolist())
    body.unlabelled = set(lines[sorted(found.unlabelled)].tolist())
    if totals and is_data[: totals[-1]].any() and len(after := rows[rows > body.totals[-1]]):
        message = "Hay filas después del último total, y sí se leyeron. Bórrelas si no son de la tabla."
        where = sheet.at(int(after[0]), min(header.positions.values()))
        report.add(Warn.APART_FROM_TABLE, where, message, feed.subject(*body.contents(after)))
    if sheet.delimiter:
        _check_widths(body, report)
    return body


def _texts(cells: NDArray[np.object_]) -> set[str]:
    return {cell for cell in cells.tolist() if isinstance(cell, str)}


def _among(cells: NDArray[np.object_], values: Iterable[Any]) -> NDArray[np.bool_]:
    if not (wanted := set(values)):
        return np.zeros(len(cells), dtype=bool)
    return np.fromiter(map(wanted.__contains__, cells), dtype=bool, count=len(cells))


def _spread_merges(sheet: Sheet, header: Header, report: Report) -> None:
    columns = {position: header.columns[name] for name, position in header.positions.items()}
    for (top, left), (bottom, right) in sheet.merges:
        if not header.row < top < len(sheet.rows) or left not in columns or is_blank(sheet.rows[top][left]):
            continue
        spans_columns = any(position in columns for position in range(left + 1, right + 1))
        if spans_columns and columns[left].kind not in NUMERIC:
            continue  # A note or a total's label, set across the table.
        if columns[left].additive and (spans_columns or bottom > top):
            message = (
                f"«{columns[left].name}» está en celdas combinadas. Sepárelas y escriba lo de cada fila."
            )
            report.add(Error.MERGED_AMOUNT, sheet.at(top, left), message)
        for row in range(top, min(bottom + 1, len(sheet.rows))):
            for position in (position for position in columns if left <= position <= right):
                sheet.put(row, position, sheet.rows[top][left])


def _notes(
    grid: NDArray[np.object_], filled: NDArray[np.bool_], is_data: NDArray[np.bool_], header: Header
) -> list[int]:
    """Returns the rows of prose that end the sheet.

    One that could be half-typed data stays, and is refused.
    """
    one_cell_can_be_data = sum(column.required for column in header.columns.values()) == 1
    notes = []
    for index in np.flatnonzero(is_data)[::-1]:
        first, *rest = grid[index][filled[index]]
        if len(rest) > 1 or not isinstance(first, str):
            break
        above = grid[:index, filled[index].argmax()]
        if fold(first) in {fold(cell) for cell in set(above) if isinstance(cell, str)}:
            break
        is_prose = len(first.split()) >= _WORDS_IN_A_SENTENCE or (index > 0 and not filled[index - 1].any())
        is_marked = _NOTE.match(first) and (not rest or first.strip().endswith(":"))
        if not (is_marked or (is_prose and not rest and not one_cell_can_be_data)):
            break
        notes.append(int(index))
    return notes


def _repeated_headers(grid: NDArray[np.object_], header: Header) -> list[int]:
    """Returns the rows that repeat the header, as where two lists were pasted one under the other."""
    known, names = by_stem(header.columns.values()), list(header.columns)

    def is_name(cell: Any, name: str) -> bool:
        column = lookup(cell, known)
        return cell == header.cells[name][0] or (column is not None and column.name == name)

    starts = _among(grid[:, 0], (cell for cell in set(grid[:, 0]) if is_name(cell, names[0])))
    return [int(i) for i in np.flatnonzero(starts) if len(names) > 1 and all(map(is_name, grid[i], names))]


def _asides(
    grid: NDArray[np.object_],
    filled: NDArray[np.bool_],
    is_data: NDArray[np.bool_],
    header: Header,
    table: Table,
) -> list[int]:
    """Returns the rows of means or extremes, and the subheadings: lone texts that no whole row
    begins with.
    """
    asides, is_alone = np.zeros(len(grid), dtype=bool), filled.sum(axis=1) == 1
    takes_several = (
        table.name == EQUIVALENCES.name or sum(column.required for column in header.columns.values()) > 2
    )
    for position, (cells, column) in enumerate(zip(grid.T, header.columns.values(), strict=True)):
        if column.required and column.domain:
            asides |= _among(cells, (c for c in set(cells) if isinstance(c, str) and _SUMMARY.fullmatch(c)))
        if position == 0 and takes_several and is_alone.any():
            names = {fold(cell) for cell in set(cells[~is_alone]) if isinstance(cell, str)}
            headings = (c for c in set(cells[is_alone]) if not is_figure(c) and fold(c) not in names)
            asides |= _among(cells, headings) & is_alone & filled[:, 0]
    return [int(index) for index in np.flatnonzero(asides & is_data)]


def _check_widths(body: Body, report: Report) -> None:
    """Reports the rows of a CSV with too many or too few fields, as an unquoted `1074,31` leaves them."""
    sheet, header, rows = body.sheet, body.header, body.rows
    width, counts = header.width, np.array(sheet.field_counts)[rows]
    for row in rows[counts > width].tolist():
        cells = sheet.rows[row]
        if not all(map(is_blank, cells[width:])) or (sheet.delimiter == "," and _has_split_number(cells)):
            message = (
                "La fila tiene más valores que el encabezado. Ponga entre comillas las cifras y los textos"
                " que lleven el separador."
            )
            report.add(Error.RAGGED_ROW, sheet.at(row, width), message)
    short = rows[counts <= max(header.positions.values())].tolist()
    if short and short[-1] == len(sheet.rows) - 1 and sheet.ends_abruptly:
        message = "El archivo termina a mitad de una fila. Cópielo o guárdelo de nuevo."
        report.add(Error.RAGGED_ROW, sheet.at(short[-1], sheet.field_counts[short[-1]]), message)
    elif short:
        numbers = spanish.listing((str(row + 1) for row in short), at_most=10)
        message = (
            f"Hay filas con menos valores que el encabezado: {numbers}. Los últimos se tomaron como celdas en"
            " blanco."
        )
        subject = body.feed.subject(*set(body.contents(short, figures=False)))
        report.add(Warn.SHORT_ROW, sheet.at(short[0], sheet.field_counts[short[0]]), message, subject)


def _has_split_number(cells: list[Any]) -> bool:
    return any(left[-1:].isdigit() and re.fullmatch("[0-9]{1,3}", right) for left, right in pairwise(cells))
