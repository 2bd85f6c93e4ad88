"""Writes `calculo.xlsx`. Each formula carries its value, for viewers that do not calculate."""

import io
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.publish.excel.book import Book, number_format, workbook, write_text
from pipeline.publish.excel.rows import calculated

_HEADER = {"bold": True, "font_color": "#ffffff", "bg_color": "#33475b"}
_TEXT = {"align": "left", "indent": 1}
_INPUT_COLOUR = "#0000c0"
_ANY_DECIMALS = "#,##0.00####"


class Grid(NamedTuple):
    name: str
    headers: list[str]
    label_columns: int
    places: list[int | None]
    values: list[list[Any]]
    formulas: list[list[str | None]]
    """Both by column."""


class Calculation(NamedTuple):
    company: str
    month: str
    guide: list[tuple[str, str, str, str]]
    grids: list[Grid]


def calculation_workbook(calculation: Calculation) -> bytes:
    output, title = io.BytesIO(), f"Cálculo de las tarifas de {spanish.month(calculation.month)}"
    with workbook(output, title, calculation.company, calculation.month) as book:
        _guide(book, title, calculation)
        for grid in calculation.grids:
            _grid(book, grid)
    return output.getvalue()


def _guide(book: Book, title: str, calculation: Calculation) -> None:
    sheet = book.sheet("Léame")
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    write_text(sheet, 0, 0, title, book.style(bold=True, font_size=14))
    for row, text in enumerate(
        (
            f"{calculation.company}. Documento interno: trae precios y cantidades de compra.",
            (
                "Los datos van en azul, con su celda de origen; las fórmulas, en negro. Las hojas «tabla …»"
                " dan las cifras publicadas."
            ),
            (
                "El redondeo doble quita primero el ruido binario de Excel, para que una mitad exacta suba"
                " como debe."
            ),
        ),
        1,
    ):
        write_text(sheet, row, 0, text)
    for column, (header, width) in enumerate((("Hoja", 24), ("Cifra", 26), ("Fórmula", 70), ("Norma", 70))):
        sheet.set_column(column, column, width)
        write_text(sheet, 5, column, header, book.style(**_HEADER))
    for row, line in enumerate(calculation.guide, 6):
        for column, text in enumerate(line):
            write_text(
                sheet,
                row,
                column,
                text,
                book.style(text_wrap=True, valign="top", bottom=1, bottom_color="#dddddd"),
            )


def _grid(book: Book, grid: Grid) -> None:
    sheet = book.sheet(grid.name)
    sheet.set_landscape()
    sheet.freeze_panes(1, 0)
    label, body = book.style(**_TEXT), []
    for column, (header, cells) in enumerate(zip(grid.headers, grid.values, strict=True)):
        is_figure = grid.label_columns <= column < len(grid.places)
        places = grid.places[column] if is_figure else None
        digits = _ANY_DECIMALS if places is None else number_format(places)
        computed = book.style(num_format=digits)
        typed = book.style(num_format=digits, font_color=_INPUT_COLOUR)
        longest = len(digits) + 5 if is_figure else max(len(str(cell or "")) for cell in set(cells))
        sheet.set_column(column, column, min(60, max(longest, len(header)) + 3))
        write_text(
            sheet, 0, column, header, book.style(**_HEADER, **{"align": "right"} if is_figure else _TEXT)
        )
        body.append(calculated(cells, grid.formulas[column], typed if is_figure else label, computed))
    sheet.write_body(1, body)
