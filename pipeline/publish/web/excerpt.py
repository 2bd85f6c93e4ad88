"""The cells around one, as they are in the analyst's sheet."""

from collections.abc import Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from pipeline.inputs.files.sheet import (
    Broken,
    Position,
    Sheet,
    column_letters,
    column_number,
    is_blank,
    shown,
)

_ROWS_AROUND, _COLUMNS_AROUND, _NAMING_COLUMNS = 2, 1, 4
_HEADER_WITHIN = 30
_LONGEST_TEXT = 200


class Column(NamedTuple):
    letters: str
    is_marked: bool
    follows_a_gap: bool
    is_far: bool
    """A narrow screen leaves it out."""


class Cell(NamedTuple):
    text: str
    is_number: bool


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    is_marked: bool
    follows_a_gap: bool
    is_header: bool


class Excerpt(NamedTuple):
    columns: list[Column]
    rows: list[Row]


def excerpt(sheet: Sheet, cell: str) -> Excerpt:
    """With the header row and the first columns, which tell what the cell is, however far they lie."""
    letters = "".join(takewhile(str.isalpha, cell))
    row, column = int(cell.removeprefix(letters)) - 1, column_number(letters)
    header = _header_row(sheet, row)
    titled = [place for place, title in enumerate(sheet.rows[header]) if not is_blank(title)]
    rows = sorted({header, *_around(row, _ROWS_AROUND, len(sheet.rows))})
    columns = sorted({*titled[:_NAMING_COLUMNS], *_around(column, _COLUMNS_AROUND, len(sheet.rows[0]))})
    nearest = sorted(columns, key=lambda place: abs(place - column))[:3]
    return Excerpt(
        [
            Column(
                column_letters(place), place == column, _follows_a_gap(place, columns), place not in nearest
            )
            for place in columns
        ],
        [
            Row(
                place + 1,
                [_cell(sheet, (place, other)) for other in columns],
                place == row,
                _follows_a_gap(place, rows),
                place == header,
            )
            for place in rows
        ],
    )


def _around(place: int, reach: int, extent: int) -> list[int]:
    """The place itself may lie beyond the last value."""
    return [place, *range(max(0, place - reach), min(extent, place + reach + 1))]


def _follows_a_gap(place: int, places: Sequence[int]) -> bool:
    return place != places[0] and place - 1 not in places


def _header_row(sheet: Sheet, last: int) -> int:
    """The first of those with the most words. A sheet that was refused has no known header."""
    words = [
        sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in row)
        for row in sheet.rows[: min(last + 1, _HEADER_WITHIN)]
    ]
    return words.index(max(words))


def _cell(sheet: Sheet, position: Position) -> Cell:
    row, column = position
    value: Any = sheet.rows[row][column] if row < len(sheet.rows) and column < len(sheet.rows[row]) else ""
    if isinstance(value, bool):
        return Cell("VERDADERO" if value else "FALSO", False)
    text = shown(value).replace(".", ",") if isinstance(value, int | float) else shown(value)
    if label := sheet.labels.get(position):
        text = f"{text} {label}"
    if len(text) > _LONGEST_TEXT:
        text = f"{text[:_LONGEST_TEXT]}…"
    return Cell(text, not isinstance(value, str | Broken))
