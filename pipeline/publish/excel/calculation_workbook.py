"""Writes `calculo.xlsx`. Each formula carries its value, for viewers that do not calculate."""

from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.publish.excel.body import BodyColumn
from pipeline.publish.excel.book import Book, number_format, write_text

_HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#33475b"}
_TEXT = {"align": "left", "indent": 1}
_INPUT_COLOUR = "#0000c0"
_ANY_DECIMALS = "#,##0.00####"
_GUIDE_COLUMNS = {"Hoja": 24, "Cifra": 26, "Fórmula": 70, "Norma": 70}
_HOW_TO_READ = (
    "Los datos van en azul, con su celda de origen; las fórmulas, en negro. Las hojas «tabla …» dan las"
    " cifras publicadas.",
    "El redondeo doble quita primero el ruido binario de Excel, para que una mitad exacta suba como debe.",
)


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
    guide: list[tuple[str, str, str, str]]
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
    warning = f"{calculation.company}. Documento interno: trae precios y cantidades de compra."
    for row, text in enumerate((warning, *_HOW_TO_READ), 1):
        write_text(sheet, row, 0, text)
    wrapped = book.style(text_wrap=True, valign="top", bottom=1, bottom_color="#dddddd")
    for column, (header, width) in enumerate(_GUIDE_COLUMNS.items()):
        sheet.set_column(column, column, width)
        write_text(sheet, 5, column, header, book.style(**_HEADER))
        for row, line in enumerate(calculation.guide, 6):
            write_text(sheet, row, column, line[column], wrapped)


def _write_sheet(book: Book, name: str, columns: list[FormulaColumn]) -> None:
    sheet = book.sheet(name)
    sheet.set_landscape()
    sheet.freeze_panes(1, 0)
    body = []
    for index, (header, values, formulas, is_figure, places) in enumerate(columns):
        digits = _ANY_DECIMALS if places is None else number_format(places)
        computed = book.style(num_format=digits)
        typed = book.style(num_format=digits, font_color=_INPUT_COLOUR) if is_figure else book.style(**_TEXT)
        longest = len(digits) + 5 if is_figure else max(len(str(value or "")) for value in set(values))
        sheet.set_column(index, index, min(60, max(longest, len(header)) + 3))
        alignment = {"align": "right"} if is_figure else _TEXT
        write_text(sheet, 0, index, header, book.style(**_HEADER, **alignment))
        cells = zip(values, formulas, strict=True)
        styles = [None if value is None else computed if formula else typed for value, formula in cells]
        body.append(BodyColumn(values, styles, formulas))
    book.write_body(sheet, 1, body)
