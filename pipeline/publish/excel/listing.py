"""Writes a workbook of lists to filter, with numbers as numbers and the cells that matter highlighted."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.publish.excel.book import Book, number_format, write_text

_ROWS_IN_A_SHEET = 1_048_575  # Excel's limit, less the header.
_MOST_PLACES, _WIDEST, _SUMMARY_WIDTH, _LINE_HEIGHT = 6, 70, 100, 15
_PAGE_WIDTH = 240  # The characters that a page holds, at the smallest scale that can be read.
_HEADER = {"bold": True, "bg_color": "#1F3A5F", "font_color": "#FFFFFF"}
_TEXT = {"align": "left", "indent": 1, "valign": "top"}
_OVER_FIGURES = {"align": "right", "indent": 2, "valign": "top"}  # The indent clears the filter's button.
_MARK = {"bold": True, "bg_color": "#FFE699"}


class Marked(NamedTuple):
    """Wraps a value whose cell is to be highlighted."""

    value: Any


class Listing(NamedTuple):
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    hides_empty: bool = True


def listings_workbook(month: str, listings: Iterable[Listing], summary: Sequence[str]) -> bytes:
    """Returns a workbook with a sheet for each listing and one for `summary`, whose first line is a title."""
    book = Book(summary[0], "tarifas", month)
    for listing in listings:
        for start in range(0, len(listing.rows) or 1, _ROWS_IN_A_SHEET):
            _write_list(book, listing._replace(rows=listing.rows[start : start + _ROWS_IN_A_SHEET]))
    _write_summary(book, summary)
    return book.finish()


def _write_summary(book: Book, lines: Sequence[str]) -> None:
    sheet = book.sheet("Resumen")
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_column(0, 0, _SUMMARY_WIDTH + 10)
    pieces = (
        (piece, (len(line) - len(line.lstrip())) // 2 + bool(number))
        for line in lines
        for number, piece in enumerate(textwrap.wrap(line.strip(), _SUMMARY_WIDTH) or [""])
    )
    for row, (text, depth) in enumerate(pieces):
        write_text(sheet, row, 0, text, book.style(bold=not row, indent=depth))


def _write_list(book: Book, listing: Listing) -> None:
    """Writes a listing. An empty column is hidden and not dropped, so that the others keep their places."""
    sheet = book.sheet(listing.title)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(listing.rows), len(listing.headers) - 1)
    for row, cells in enumerate(listing.rows, 1):
        # Not every spreadsheet fits a row to its wrapped text on opening.
        if long_texts := [cell for cell in cells if isinstance(cell, str) and len(cell) > _WIDEST]:
            sheet.set_row(row, _LINE_HEIGHT * max(len(textwrap.wrap(text, _WIDEST)) for text in long_texts))
    whole_width = 0
    for column, header in enumerate(listing.headers):
        lengths, has_figures = [], False
        for row, cells in enumerate(listing.rows, 1):
            cell = cells[column]
            value, look = (cell.value, _MARK) if isinstance(cell, Marked) else (cell, {})
            if look or value not in (None, ""):
                lengths.append(_write_cell(book, sheet, row, column, value, look))
                has_figures |= type(value) in (Decimal, int)
        write_text(
            sheet, 0, column, header, book.style(**_HEADER, **(_OVER_FIGURES if has_figures else _TEXT))
        )
        width = min(_WIDEST, max([len(header) + 2, *lengths])) + 4
        is_hidden = listing.hides_empty and bool(listing.rows) and not lengths
        sheet.set_column(column, column, width, None, {"hidden": is_hidden})
        whole_width += 0 if is_hidden else width
    if (pages := math.ceil(whole_width / _PAGE_WIDTH)) > 1:
        sheet.fit_to_pages(pages, 0)
        sheet.repeat_columns(0)


def _write_cell(book: Book, sheet: Any, row: int, column: int, value: Any, look: dict[str, Any]) -> int:
    """Writes one cell, and returns the length of what it shows."""
    if value is None:
        sheet.write_blank(row, column, None, book.style(**look))
        return 0
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        places = min(_MOST_PLACES, -int(Decimal(value).as_tuple().exponent))
        style = book.style(num_format=number_format(places), valign="top", **look)
        sheet.write_number(row, column, float(value), style)
        return len(f"{value:,.{max(places, 0)}f}")
    text = spanish.value(value) if isinstance(value, bool) else str(value)
    write_text(sheet, row, column, text, book.style(text_wrap=len(text) > _WIDEST, **_TEXT, **look))
    return len(text)
