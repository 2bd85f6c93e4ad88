"""Writes `calculo.xlsx`. Each formula carries its value, for viewers that do not calculate."""

import textwrap
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.publish.excel.body import BodyColumn
from pipeline.publish.excel.book import Book, number_format, write_text

_HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#33475b"}
_TEXT = {"align": "left", "indent": 1}
_INPUT_COLOUR = "#0000c0"
_ANY_DECIMALS = "#,##0.00####"
_GUIDE_COLUMNS = {
    "Hoja": 22,
    "Cifra": 36,
    "Cómo se obtiene": 62,
    "Toma cifras de las hojas": 26,
    "Norma": 62,
    "Nombre en los CSV y en explain": 30,
}
_HOW_TO_READ = (
    "Las hojas «tabla …» dan las cifras publicadas, y las demás, los pasos. Los datos van en azul, y las"
    " fórmulas, en negro.",
    "Para seguir una cifra hasta su dato, vea abajo de qué hojas sale, o use «Rastrear precedentes». Al lado"
    " de cada dato, «Origen y notas» da su archivo y su celda.",
    "El redondeo doble quita primero el ruido binario de Excel, para que una mitad exacta suba como debe.",
)
_LINE_HEIGHT, _HEADER_WIDTH, _WIDEST = 15, 14, 90


class GuideRow(NamedTuple):
    sheet: str
    title: str
    formulas: str
    sources: str
    rules: str
    name: str


class FormulaColumn(NamedTuple):
    """A column of a sheet, with a value and perhaps a formula for each row."""

    header: str
    values: list[Any]
    formulas: list[str | None]
    is_figure: bool = False
    places: int | None = None


class Calculation(NamedTuple):
    company: str
    month: str
    guide: list[GuideRow]
    sheets: dict[str, list[FormulaColumn]]


def calculation_workbook(calculation: Calculation) -> bytes:
    title = f"Cálculo de las tarifas de {spanish.month(calculation.month)}"
    book = Book(title, calculation.company, calculation.month)
    _write_guide(book, title, calculation)
    for name, columns in calculation.sheets.items():
        _write_sheet(book, name, columns)
    return book.finish()


def _write_guide(book: Book, title: str, calculation: Calculation) -> None:
    sheet = book.sheet("Léame")
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    write_text(sheet, 0, 0, title, book.style(bold=True, font_size=14))
    warning = (
        f"{calculation.company.removesuffix('.')}. Documento interno: trae precios y cantidades de compra."
    )
    for row, text in enumerate((warning, *_HOW_TO_READ), 1):
        write_text(sheet, row, 0, text)
    top = len(_HOW_TO_READ) + 3
    wrapped = book.style(text_wrap=True, valign="top", bottom=1, bottom_color="#dddddd")
    for column, (header, width) in enumerate(_GUIDE_COLUMNS.items()):
        sheet.set_column(column, column, width)
        write_text(sheet, top, column, header, book.style(**_HEADER))
        for row, line in enumerate(calculation.guide, top + 1):
            write_text(sheet, row, column, line[column], wrapped)
    # Not every spreadsheet fits a row to its wrapped text on opening.
    for row, line in enumerate(calculation.guide, top + 1):
        sheet.set_row(row, _LINE_HEIGHT * max(map(_lines, line, _GUIDE_COLUMNS.values())) + 2)


def _lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) for line in text.splitlines())


def _write_sheet(book: Book, name: str, columns: list[FormulaColumn]) -> None:
    sheet = book.sheet(name)
    sheet.set_landscape()
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    body, header_lines = [], 1
    for index, (header, values, formulas, is_figure, places) in enumerate(columns):
        digits = _ANY_DECIMALS if places is None else number_format(places)
        computed = book.style(num_format=digits)
        longest = len(digits) + 5 if is_figure else max(len(str(value or "")) for value in set(values))
        text = book.style(**_TEXT, text_wrap=longest > _WIDEST)
        typed = book.style(num_format=digits, font_color=_INPUT_COLOUR) if is_figure else text
        width = min(_WIDEST, max(longest, min(len(header), _HEADER_WIDTH), *map(len, header.split())))
        sheet.set_column(index, index, width + 3)
        header_lines = max(header_lines, _lines(header, width))
        alignment = {"align": "right"} if is_figure else _TEXT
        write_text(sheet, 0, index, header, book.style(**_HEADER, **alignment, text_wrap=True))
        cells = zip(values, formulas, strict=True)
        styles = [None if value is None else computed if formula else typed for value, formula in cells]
        body.append(BodyColumn(values, styles, formulas))
    sheet.set_row(0, _LINE_HEIGHT * header_lines + 2)
    book.write_body(sheet, 1, body)
