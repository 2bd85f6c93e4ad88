"""Cuts an excerpt from the analyst's sheet: the cells around the one that a finding names."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from pipeline.inputs.files.sheet import Broken, Sheet, column_letters, column_number, is_blank, shown

_ROWS_AROUND, _COLUMNS_AROUND, _NAMING_COLUMNS = 2, 1, 4
_HEADER_WITHIN = 30
_LONGEST_TEXT = 200


class ExcerptColumn(NamedTuple):
    letters: str
    is_marked: bool
    follows_a_gap: bool
    is_far: bool
    """A narrow screen leaves such a column out."""


class ExcerptCell(NamedTuple):
    text: str
    is_number: bool


class ExcerptRow(NamedTuple):
    number: int
    cells: list[ExcerptCell]
    is_marked: bool
    follows_a_gap: bool
    is_header: bool


class Excerpt(NamedTuple):
    columns: list[ExcerptColumn]
    rows: list[ExcerptRow]


def excerpt(sheet: Sheet, cell: str) -> Excerpt:
    """Returns the cells around `cell`, with the header row and the first columns, which say what it is."""
    letters = "".join(takewhile(str.isalpha, cell))
    row, column = int(cell.removeprefix(letters)) - 1, column_number(letters)
    header = _header_row(sheet, row)
    titled = [place for place, title in enumerate(sheet.rows[header]) if not is_blank(title)]
    rows = sorted({header, *_around(row, _ROWS_AROUND, len(sheet.rows))})
    columns = sorted({*titled[:_NAMING_COLUMNS], *_around(column, _COLUMNS_AROUND, len(sheet.rows[0]))})
    nearest = sorted(columns, key=lambda place: abs(place - column))[:3]
    shown_columns = [
        ExcerptColumn(column_letters(at), at == column, _follows_a_gap(at, columns), at not in nearest)
        for at in columns
    ]
    shown_rows = []
    for at in rows:
        cells = [_cell(sheet, at, other) for other in columns]
        shown_rows.append(ExcerptRow(at + 1, cells, at == row, _follows_a_gap(at, rows), at == header))
    return Excerpt(shown_columns, shown_rows)


def _around(place: int, reach: int, extent: int) -> list[int]:
    """Returns the indices within reach of `place`, and `place` even if it lies beyond the last value."""
    return [place, *range(max(0, place - reach), min(extent, place + reach + 1))]


def _follows_a_gap(place: int, places: Sequence[int]) -> bool:
    return place != places[0] and place - 1 not in places


def _header_row(sheet: Sheet, last: int) -> int:
    """Guesses the header as the first row with the most words, since a refused sheet has no known one."""
    words = [
        sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in row)
        for row in sheet.rows[: min(last + 1, _HEADER_WITHIN)]
    ]
    return words.index(max(words))


def _cell(sheet: Sheet, row: int, column: int) -> ExcerptCell:
    value: Any = sheet.rows[row][column] if row < len(sheet.rows) and column < len(sheet.rows[row]) else ""
    if isinstance(value, bool):
        return ExcerptCell("VERDADERO" if value else "FALSO", False)
    text = shown(value).replace(".", ",") if isinstance(value, int | float) else shown(value)
    if label := sheet.labels.get((row, column)):
        text = f"{text} {label}"
    if len(text) > _LONGEST_TEXT:
        text = f"{text[:_LONGEST_TEXT]}…"
    return ExcerptCell(text, not isinstance(value, str | Broken))
