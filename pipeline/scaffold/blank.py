"""The workbook that an analyst fills in: help on every column, drop-down lists and cell validation."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from pipeline.basics import spanish
from pipeline.inputs.catalogue import Column, Kind, Life, Table
from pipeline.inputs.tables.identify import GUIDE_SHEET

TO_FILL = object()
"""A cell that had a figure last month and needs this month's."""

_REQUIRED, _OPTIONAL, _PENDING = (
    PatternFill("solid", start_color=colour) for colour in ("0B4F7C", "DCE8F1", "FFF2B3")
)
_EDGE = Side("thin", color="D9C97A")
_BOX = Border(_EDGE, _EDGE, _EDGE, _EDGE)
_AS_TEXT = (Kind.TEXT, Kind.DANE, Kind.MONTH, Kind.STRATA, Kind.COLOUR)
_SPARE_ROWS = 2000
_GUIDE = (
    "Cada hoja es una tabla. Los encabezados oscuros son obligatorios; los claros pueden quedar en blanco.",
    "Si hay un mes anterior, sus datos permanentes ya vienen: revíselos, y llene las celdas amarillas.",
    (
        "Al pararse en una celda o sobre un encabezado aparece su ayuda. Una celda en blanco nunca vale por"
        " cero."
    ),
    "Guarde el libro y ejecute «tarifas check». Cuando no haya errores, «tarifas run».",
)


def blank_workbook(
    month: str, sheets: Mapping[Table, Sequence[Mapping[str, Any]]], parameters: Sequence[Column]
) -> bytes:
    book = Workbook()
    guide = book.worksheets[0]
    lists = {"parametro": _write_guide(guide, month, list(sheets), parameters)}
    for table, rows in sheets.items():
        sheet = book.create_sheet(table.name)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(table.columns, 1):
            values = [row.get(column.name) for row in rows]
            _write_column(sheet, number, column, values)
            letter = get_column_letter(number)
            rule = _validation(column, lists.get(column.name))
            rule.add(f"{letter}2:{letter}{len(rows) + _SPARE_ROWS}")
            sheet.add_data_validation(rule)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _bold(colour: str, size: int = 11) -> Font:
    return Font(name="Calibri", size=size, bold=True, color=colour)


def help_of(column: Column) -> str:
    unit = f" En {column.unit}." if column.unit else ""
    choices = f" Escriba {spanish.listing(column.choices, 'o')}." if column.kind is Kind.CHOICE else ""
    default = column.default if isinstance(column.default, str | None) else spanish.number(column.default)
    return column.help + unit + choices + (f" En blanco, {default}." if default else "")


def _write_guide(sheet: Worksheet, month: str, tables: list[Table], parameters: Sequence[Column]) -> str:
    """Gives the range that lists the parameters' names."""
    sheet.title, sheet.sheet_view.showGridLines = GUIDE_SHEET, False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 34, 120
    lines: list[tuple[str, ...]] = [
        (f"Insumos de {spanish.month(month)}",),
        (),
        *((text,) for text in _GUIDE),
        (),
    ]
    lines += [
        ("Hoja", "Contenido"),
        *((table.name, table.help) for table in tables),
        (),
        ("Parámetro", "Qué es"),
    ]
    first = len(lines) + 1
    for number, line in enumerate([*lines, *((column.name, help_of(column)) for column in parameters)], 1):
        for position, text in enumerate(line, 1):
            cell = sheet.cell(number, position, text)
            if line[0] in ("Hoja", "Parámetro"):
                cell.font, cell.fill = _bold("FFFFFF"), _REQUIRED
    sheet["A1"].font, sheet.row_dimensions[1].height = _bold("0B4F7C", size=16), 26
    return f"{GUIDE_SHEET}!$A${first}:$A${first + len(parameters) - 1}"


def _write_column(sheet: Worksheet, number: int, column: Column, values: list[Any]) -> None:
    header = sheet.cell(1, number, column.name)
    header.font = _bold("FFFFFF" if column.required else "1C2328")
    header.fill = _REQUIRED if column.required else _OPTIONAL
    header.alignment = Alignment(horizontal="center")
    life = {Life.MONTHLY: " Cambia cada mes.", Life.OPENING: " No se copia de un mes a otro."}.get(
        column.life, ""
    )
    header.comment = Comment(help_of(column) + life, "tarifas", height=110, width=320)
    dimension = sheet.column_dimensions[get_column_letter(number)]
    dimension.width = min(
        48, max([len(column.name), 9, *(len(value) for value in values if isinstance(value, str))]) + 3
    )
    if column.kind in _AS_TEXT:  # Or Excel drops a code's leading zero, and makes a date of «1-2».
        dimension.number_format = "@"
    for row, value in enumerate(values, 2):
        cell = sheet.cell(row, number)
        if column.kind in _AS_TEXT:
            cell.number_format = "@"
        if value is TO_FILL:
            cell.fill, cell.border = _PENDING, _BOX
        elif value is not None:
            cell.value = _as_typed(value)
            if isinstance(cell.value, str):
                cell.data_type = "s"  # Never a formula.


def _as_typed(value: Any) -> Any:
    if isinstance(value, bool):
        return "sí" if value else "no"
    return spanish.listing(map(str, value)) if isinstance(value, tuple) else value


def _validation(column: Column, names: str | None) -> DataValidation:
    rule = DataValidation(allow_blank=True, showInputMessage=True, showErrorMessage=True)
    rule.promptTitle, rule.prompt, rule.errorTitle = column.name, help_of(column)[:255], "Revise el valor"
    choices = ("sí", "no") if column.kind is Kind.FLAG else column.choices
    if names or choices:
        rule.type, rule.formula1, rule.error = (
            "list",
            names or f'"{",".join(choices)}"',
            "Elija un valor de la lista.",
        )
        rule.showErrorMessage = bool(names) or column.kind is not Kind.TEXT
    elif column.kind in (Kind.NUMBER, Kind.PERCENT, Kind.INTEGER):
        low, high = column.bounds.values()
        rule.type, rule.operator = "whole" if column.kind is Kind.INTEGER else "decimal", "between"
        rule.formula1, rule.formula2, rule.error = (
            str(low),
            str(high),
            f"Debe ser un número {column.bounds_in_words}.",
        )
    return rule
