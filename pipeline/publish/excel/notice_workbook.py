"""Writes `tarifas.xlsx`: a cover with the notice's words, and a sheet for each table, ready to filter."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import groupby
from math import ceil
from typing import Any

from pipeline.notice import markup
from pipeline.notice.model import SUPERVISED, Cell, Column, Notice, Table, cell_text
from pipeline.publish.colour import palette
from pipeline.publish.excel.body import BodyColumn
from pipeline.publish.excel.book import Book, number_format, write_text

_COVER_WIDTH, _LABEL_WIDTH, _TITLE_WIDTH = 84, 44, 16
_FIRST_ROW = 5
_RULED = {"bottom": 1, "bottom_color": "#dddddd"}


def notice_workbook(notice: Notice) -> bytes:
    company, ink = notice.company, palette(notice.company.colour)["ink"]
    book = Book(notice.title, company.legal_name, notice.month)
    write_cover(book, "Aviso", notice, ink)
    for part in notice.parts:
        caption = " · ".join(filter(None, (company.legal_name, f"Rige {part.period}", company.watermark)))
        for table in part.tables:
            for own in filter(None, (table, table.breakdown)):
                _write_table(book, own, caption, ink)
    return book.finish()


def write_cover(book: Book, name: str, notice: Notice, ink: str) -> None:
    company, sheet = notice.company, book.sheet(name)
    title, heading = (book.style(bold=True, font_size=size, font_color=ink) for size in (16, 12))
    plain = book.style(text_wrap=True, valign="top")
    alert = book.style(text_wrap=True, valign="top", bold=True, font_color="#a4262c")
    identity = " · ".join(filter(None, (company.nit and f"NIT {company.nit}", company.website, SUPERVISED)))
    lines = [(company.legal_name, title), (notice.title, heading), (identity, plain)]
    lines += [(text, alert) for text in (company.watermark, notice.correction) if text]
    for part in notice.parts:
        formulas = [f"{label}: {markup.on_one_line(text)}" for label, text in part.formulas]
        formulas += [f"{markup.on_one_line(symbol)}: {text}" for symbol, text in part.terms]
        sections = {"Considerando que": part.recitals, "Fórmulas": formulas}
        sections |= {name: list(map(": ".join, items)) for name, items in part.passages}
        sections["Notas"] = part.notes + [table.note for table in part.tables if table.note]
        lines += [("", plain), (part.title, heading), (f"Rige {part.period}. {part.legal_basis}.", plain)]
        for name, texts in sections.items():
            if texts:
                lines += [("", plain), (name, book.style(bold=True)), *((text, plain) for text in texts)]
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _COVER_WIDTH)
    sheet.set_column(1, 1, 1)
    sheet.print_area(0, 0, len(lines) - 1, 1)  # LibreOffice does not fit a lone column to the page.
    for row, (text, style) in enumerate(lines):
        write_text(sheet, row, 0, text, style)
        if len(text) > _COVER_WIDTH:
            sheet.set_row(row, min(409, 15 * ceil(len(text) / _COVER_WIDTH)))


def _write_table(book: Book, table: Table, caption: str, ink: str) -> None:
    sheet = book.sheet(table.short_title or table.title)
    rows = []
    for block in table.blocks:
        for entry in block.entries:
            detail = ", ".join(filter(None, (block.detail, entry.detail)))
            rows += [[block.title or None, entry.label, detail or None, *line] for line in entry.lines]
    labels = [Column(title, is_text=True) for title in (table.block_label, table.label, "Detalle")]
    every_column = zip(labels + table.columns, zip(*rows, strict=True), strict=True)
    used = [(column, cells) for column, cells in every_column if any(c is not None for c in cells)]

    write_text(sheet, 0, 0, table.title, book.style(bold=True, font_size=14, font_color=ink))
    write_text(sheet, 1, 0, caption, book.style(font_color="#555555"))
    write_text(sheet, 2, 0, table.lead or table.note, book.style(font_color="#555555"))
    _write_header(book, sheet, [column for column, _ in used], ink)
    for index, (column, cells) in enumerate(used):
        widest = set(cells) if column.is_text else [max(filter(None, cells), default=None)]
        heading = max(min(len(column.title), _TITLE_WIDTH), len(column.unit)) + 4
        width = max(11, heading, *(len(cell_text(cell)) + 3 for cell in widest))
        sheet.set_column(index, index, min(_LABEL_WIDTH, width))
    book.write_body(sheet, _FIRST_ROW, [styled(book, column, cells) for column, cells in used])
    sheet.hide_gridlines(2)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.autofilter(_FIRST_ROW - 1, 0, _FIRST_ROW + len(rows) - 1, len(used) - 1)
    sheet.repeat_rows(_FIRST_ROW - 2, _FIRST_ROW - 1)
    if len(used) > 8:
        sheet.set_landscape()


def styled(book: Book, column: Column, cells: Sequence[Cell]) -> BodyColumn:
    """Gives each figure a format that shows exactly the decimals that it has."""

    @cache
    def style(places: int | None) -> Any:
        if places is None:
            return book.style(**_RULED, align="left", indent=int(column.is_text))
        return book.style(**_RULED, num_format=number_format(places), bold=column.strong)

    decimals = (len(f"{c:f}".partition(".")[2]) if isinstance(c, Decimal) else None for c in cells)
    return BodyColumn(cells, list(map(style, decimals)))


def _write_header(book: Book, sheet: Any, columns: list[Column], ink: str) -> None:
    band = {"bold": True, "font_color": "#ffffff", "bg_color": ink, "text_wrap": True, "valign": "top"}
    for group, members in groupby(enumerate(columns), lambda item: item[1].group):
        first, *rest = (index for index, _ in members)
        if group:
            style = book.style(**band, align="center", left=1, left_color="#ffffff")
            if rest:
                sheet.merge_range(_FIRST_ROW - 2, first, _FIRST_ROW - 2, rest[-1], "", style)
            write_text(sheet, _FIRST_ROW - 2, first, group, style)
    for index, column in enumerate(columns):
        title = f"{column.title}\n({column.unit})" if column.unit else column.title
        style = book.style(**band, align="left" if column.is_text else "right", indent=int(column.is_text))
        write_text(sheet, _FIRST_ROW - 1, index, title, style)
    sheet.set_row(_FIRST_ROW - 1, 47 if any(len(column.title) > _TITLE_WIDTH for column in columns) else 32)
