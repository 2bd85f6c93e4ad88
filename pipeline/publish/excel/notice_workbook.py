"""`tarifas.xlsx`: a cover with the notice's words, and a sheet for each table, ready to filter."""

import io
from functools import partial
from itertools import groupby
from math import ceil
from typing import Any

from pipeline.notice import markup
from pipeline.notice.model import SUPERVISED, Column, Notice, Table, cell_text
from pipeline.publish.colour import palette
from pipeline.publish.excel.book import Book, number_format, workbook, write_text
from pipeline.publish.excel.rows import printed

_COVER_WIDTH, _LABEL_WIDTH, _TITLE_WIDTH = 84, 44, 16
_FIRST_ROW = 5


def notice_workbook(notice: Notice) -> bytes:
    output, colours = io.BytesIO(), palette(notice.company.colour)
    with workbook(output, notice.title, notice.company.legal_name, notice.month) as book:
        _cover(book, notice, colours)
        for part in notice.parts:
            caption = " · ".join(
                filter(None, (notice.company.legal_name, f"Rige {part.period}", notice.company.watermark))
            )
            for table in part.tables:
                for own in filter(None, (table, table.breakdown)):
                    _table(book, own, caption, colours)
    return output.getvalue()


def _cover(book: Book, notice: Notice, colours: dict[str, str]) -> None:
    company, sheet = notice.company, book.sheet("Aviso")
    title, heading = (book.style(bold=True, font_size=size, font_color=colours["ink"]) for size in (16, 12))
    plain = book.style(text_wrap=True, valign="top")
    alert = book.style(text_wrap=True, valign="top", bold=True, font_color="#a4262c")
    lines = [(company.legal_name, title), (notice.title, heading)]
    lines += [
        (" · ".join(filter(None, (company.nit and f"NIT {company.nit}", company.website, SUPERVISED))), plain)
    ]
    lines += [(text, alert) for text in (company.watermark, notice.correction) if text]
    for part in notice.parts:
        sections = {
            "Considerando que": part.recitals,
            "Fórmulas": (
                [f"{label}: {markup.on_one_line(text)}" for label, text in part.formulas]
                + [f"{markup.on_one_line(symbol)}: {text}" for symbol, text in part.terms]
            ),
            **{
                passage.title: [f"{name}: {text}" for name, text in passage.items]
                for passage in part.passages
            },
            "Notas": part.notes + [table.note for table in part.tables if table.note],
        }
        lines += [("", plain), (part.title, heading), (f"Rige {part.period}. {part.legal_basis}.", plain)]
        for name, texts in sections.items():
            lines += (
                [("", plain), (name, book.style(bold=True)), *((text, plain) for text in texts)]
                if texts
                else []
            )
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, _COVER_WIDTH)
    sheet.set_column(1, 1, 1)
    sheet.print_area(0, 0, len(lines) - 1, 1)  # LibreOffice does not fit a lone column to the page.
    for row, (text, style) in enumerate(lines):
        write_text(sheet, row, 0, text, style)
        if len(text) > _COVER_WIDTH:
            sheet.set_row(row, min(409, 15 * ceil(len(text) / _COVER_WIDTH)))


def _table(book: Book, table: Table, caption: str, colours: dict[str, str]) -> None:
    sheet = book.sheet(table.short_title or table.title)
    rows = [
        [
            block.title or None,
            entry.label,
            ", ".join(filter(None, (block.detail, entry.detail))) or None,
            *line,
        ]
        for block in table.blocks
        for entry in block.entries
        for line in entry.lines
    ]
    columns = [
        Column(title, is_text=True) for title in (table.block_label, table.label, "Detalle")
    ] + table.columns
    used = [
        (column, cells)
        for column, cells in zip(columns, zip(*rows, strict=True), strict=True)
        if any(c is not None for c in cells)
    ]

    write_text(sheet, 0, 0, table.title, book.style(bold=True, font_size=14, font_color=colours["ink"]))
    write_text(sheet, 1, 0, caption, book.style(font_color="#555555"))
    write_text(sheet, 2, 0, table.lead or table.note, book.style(font_color="#555555"))
    _header(book, sheet, [column for column, _ in used], colours)

    def style(column: Column, places: int | None) -> Any:
        look: dict[str, Any] = (
            {"align": "left", "indent": int(column.is_text)}
            if places is None
            else {"num_format": number_format(places), "bold": column.strong}
        )
        return book.style(bottom=1, bottom_color="#dddddd", **look)

    for index, (column, cells) in enumerate(used):
        longest = max(
            len(cell_text(cell))
            for cell in (set(cells) if column.is_text else [max(filter(None, cells), default=None)])
        )
        sheet.set_column(
            index,
            index,
            min(
                _LABEL_WIDTH,
                max(longest + 3, min(len(column.title), _TITLE_WIDTH) + 4, len(column.unit) + 4, 11),
            ),
        )
    sheet.write_body(_FIRST_ROW, [printed(cells, partial(style, column)) for column, cells in used])
    sheet.hide_gridlines(2)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.autofilter(_FIRST_ROW - 1, 0, _FIRST_ROW + len(rows) - 1, len(used) - 1)
    sheet.repeat_rows(_FIRST_ROW - 2, _FIRST_ROW - 1)
    if len(used) > 8:
        sheet.set_landscape()


def _header(book: Book, sheet: Any, columns: list[Column], colours: dict[str, str]) -> None:
    band = {
        "bold": True,
        "font_color": "#ffffff",
        "bg_color": colours["ink"],
        "text_wrap": True,
        "valign": "top",
    }
    for group, members in groupby(enumerate(columns), lambda item: item[1].group):
        first, *rest = (index for index, _ in members)
        if group:
            style = book.style(**band, align="center", left=1, left_color="#ffffff")
            if rest:
                sheet.merge_range(_FIRST_ROW - 2, first, _FIRST_ROW - 2, rest[-1], "", style)
            write_text(sheet, _FIRST_ROW - 2, first, group, style)
    for index, column in enumerate(columns):
        title = f"{column.title}\n({column.unit})" if column.unit else column.title
        write_text(
            sheet,
            _FIRST_ROW - 1,
            index,
            title,
            book.style(**band, align="left" if column.is_text else "right", indent=int(column.is_text)),
        )
    sheet.set_row(_FIRST_ROW - 1, 47 if any(len(column.title) > _TITLE_WIDTH for column in columns) else 32)
