"""Writes `anexo_minoristas.xlsx`, which a retailer reads, and drops into its own month as it is."""

from dataclasses import replace

from pipeline.notice.model import Notice, Table, cell_text
from pipeline.publish.colour import palette
from pipeline.publish.excel.book import Book, write_text
from pipeline.publish.excel.notice_workbook import styled, write_cover

_COVER = "Instrucciones"  # The reader passes over a sheet of this name.
_HOW_TO_USE = (
    "Las cifras están en la hoja siguiente. Si calcula sus tarifas con el programa «tarifas», copie este"
    " archivo, sin cambiarlo, en la carpeta de insumos del mes."
)


def annex_workbook(annex: Notice) -> bytes:
    ink = palette(annex.company.colour)["ink"]
    book = Book(annex.parts[0].title, annex.company.legal_name, annex.month)
    parts = [replace(part, notes=[*part.notes, _HOW_TO_USE]) for part in annex.parts]
    write_cover(book, _COVER, replace(annex, parts=parts), ink)
    for table in (table.breakdown for part in parts for table in part.tables if table.breakdown):
        _write_table(book, table, ink)
    return book.finish()


def _write_table(book: Book, table: Table, ink: str) -> None:
    """Writes only a header and rows, so that no title can be mistaken for a unit or a date."""
    sheet, body = book.sheet(table.title), []
    for index, (column, cells) in enumerate(
        zip(table.columns, zip(*table.lines(), strict=True), strict=True)
    ):
        alignment = {"align": "left", "indent": 1} if column.is_text else {"align": "right"}
        write_text(
            sheet,
            0,
            index,
            column.title,
            book.style(bold=True, font_color="#ffffff", bg_color=ink, **alignment),
        )
        sheet.set_column(index, index, max(len(column.title), *(len(cell_text(cell)) for cell in cells)) + 4)
        body.append(styled(book, column, cells))
    book.write_body(sheet, 1, body)
    sheet.hide_gridlines(2)
    sheet.freeze_panes(1, 0)
    sheet.set_landscape()
