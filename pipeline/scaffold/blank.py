"""Writes the workbook that an analyst fills in, with help, drop-down lists and validation on each column."""

import io
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook, load_workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from pipeline.archive.checksums import sha256
from pipeline.basics import spanish
from pipeline.inputs.catalogue import Column, Kind, Table, UpdateFrequency
from pipeline.inputs.files.sheet import DisplayMismatch, Percent, Sheet
from pipeline.inputs.guide import SheetGuide
from pipeline.inputs.sheets.feed import LAST_MONTH, NOT_READ
from pipeline.inputs.tables.identify import GUIDE_SHEET
from pipeline.scaffold.looks import Origin, copy_marks, copy_unit
from pipeline.tariffs.registry import GUIDES


class ToFill(NamedTuple):
    """Stands for a cell that the analyst must fill in or review, which is painted yellow."""

    last: Any = None
    """Last month's value, shown beside it."""
    draft: Any = None
    """The value that the cell holds until then."""


class OwnSheet(NamedTuple):
    """A sheet in the analyst's own layout, and the cells that its copy will have."""

    original: Sheet
    cells: list[list[Any]]


WORKBOOK = "insumos.xlsx"
Rows = Sequence[Mapping[str, Any]]
ORIGINS = "(origins)"
"""The key under which a row may give the `Origin` of each of its cells."""

_REQUIRED, _EITHER, _OPTIONAL, _PENDING, _PANEL = (
    PatternFill("solid", start_color=colour) for colour in ("0B4F7C", "1E7B5F", "DCE8F1", "FFF2B3", "F3F4F6")
)
_PANEL_WIDTH, _COLUMNS_IN_SIGHT = 46, 10
_EDGE = Side("thin", color="D9C97A")
_BOX = Border(_EDGE, _EDGE, _EDGE, _EDGE)
_AS_TEXT = (Kind.TEXT, Kind.DANE, Kind.MONTH, Kind.STRATA, Kind.COLOUR)
_SPARE_ROWS, _MOST_FROZEN = 2000, 4
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_MIDDLE = Alignment(vertical="center")
_FREQUENCY_NOTES = {
    UpdateFrequency.MONTHLY: " Cambia cada mes.",
    UpdateFrequency.OPENING: " No se copia de un mes a otro.",
}
_GUIDE = (
    "Llene las hojas de pestaña azul, en su orden. Las demás, solo si aplican.",
    "Los encabezados azul oscuro se necesitan casi siempre, y los claros son opcionales.",
    "Los verdes son alternativas: la guía de una hoja en blanco dice cuáles se necesitan.",
    "Si hay un mes anterior, sus datos permanentes ya vienen: revíselos, y llene las celdas amarillas.",
    "Una celda amarilla que abarca varias filas vale para todas. Sepárela si este mes son distintas.",
    "Si necesita una de las hojas de abajo y no viene, créela con ese nombre.",
    "Al pararse en una celda o sobre un encabezado aparece su ayuda. Una celda en blanco nunca vale por"
    " cero.",
    "Guarde el libro y abra «2 Revisar» (tarifas check). Cuando no haya errores, «3 Publicar» (tarifas run).",
)


def blank_workbook(
    month: str,
    sheets: Mapping[Table, Rows],
    parameters: Sequence[Column],
    others: Sequence[Table] = (),
    own_sheets: Sequence[OwnSheet] = (),
    advice: Sequence[str] = (),
) -> bytes:
    """Returns an .xlsx with a guide, a sheet for each table of `sheets`, and copies of `own_sheets`.

    The guide opens with `advice`, and also describes the tables in `others` and the `parameters`.
    """
    book = Workbook()
    order = {name: position for position, name in enumerate(GUIDES)}
    to_fill = {table for table, rows in sheets.items() if _is_to_fill(table, rows, is_first=bool(advice))}
    needed = {
        name for table in to_fill if advice and table.name in GUIDES for name in GUIDES[table.name].needs
    }
    to_fill |= {table for table in sheets if table.name in needed}
    tables = sorted(sheets, key=lambda table: (table not in to_fill, order.get(table.name, len(order))))
    lists = {"parametro": _write_guide(book.worksheets[0], month, advice, [*tables, *others], parameters)}
    for table in tables:
        sheet = book.create_sheet(table.name)
        sheet.sheet_properties.tabColor = "0B4F7C" if table in to_fill else None
        _write_table(sheet, table, _grouped_by_shared_value(table, sheets[table]), lists)
    for own in own_sheets:
        _write_own(book.create_sheet(own.original.title), own)
    book.properties.identifier = _digest(book)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _digest(book: Workbook) -> str:
    """Returns a hash of every filled cell, which is the same after the workbook is saved and opened."""
    cells = [
        (sheet.title, cell.coordinate, value if isinstance(value, str) else f"{float(value):.12g}")
        for sheet in book.worksheets
        for row in sheet.iter_rows()
        for cell in row
        if (value := cell.value if isinstance(cell.value, int | float | Decimal | None) else str(cell.value))
        is not None
    ]
    return sha256(repr(cells).encode())


def untouched_sheets(path: Path) -> list[str]:
    """Returns a workbook's sheets if every cell is still as `blank_workbook` wrote it, and else none."""
    try:
        book = load_workbook(path)
    except Exception:  # Whatever is wrong with it, it is not as it was written.
        return []
    return book.sheetnames if book.properties.identifier == _digest(book) else []


def _is_to_fill(table: Table, rows: Rows, is_first: bool) -> bool:
    """Says whether a sheet has yellow cells, or is one that most companies fill in a regime's first month."""
    if rows:
        return any(isinstance(value, ToFill) for row in rows for value in row.values())
    return is_first and GUIDES.get(table.name, SheetGuide()).is_usual


def _write_panel(sheet: Worksheet, number: int, table: Table, guide: SheetGuide) -> None:
    """Writes the notes and an example row in a column, under a header that keeps it from being read."""
    lines = [line for note in guide.notes for line in (*textwrap.wrap(note, _PANEL_WIDTH), "")]
    title = len(lines) + 2
    lines += ["Ejemplo de una fila"]
    lines += [
        f"{table.by_name[name].heading}: {text or '(en blanco)'}" for name, text in guide.example.items()
    ]
    for row, text in enumerate([f"Guía y ejemplo {NOT_READ}", *lines], 1):
        cell = sheet.cell(row, number, text or None)
        cell.font = Font(name="Calibri", size=10, bold=row in (1, title), italic=row > title, color="3D4750")
        cell.fill, cell.alignment = _PANEL, Alignment(vertical="center", indent=1)
    advice, letter = (
        "Esta columna no se lee. Escriba en las otras, desde la fila 2.",
        get_column_letter(number),
    )
    sheet[f"{letter}1"].comment = Comment(advice, "tarifas")
    sheet.column_dimensions[letter].width = _PANEL_WIDTH
    cells = f"{letter}2:{letter}{_SPARE_ROWS}"
    sheet.add_data_validation(DataValidation(sqref=cells, prompt=advice, showInputMessage=True))


def _write_own(sheet: Worksheet, own: OwnSheet) -> None:
    for row, cells in enumerate(own.cells):
        for column, value in enumerate(cells):
            cell, origin = sheet.cell(row + 1, column + 1), Origin(own.original, (row, column))
            _write_cell(cell, value)
            copy_unit(cell, origin)
            _mark(cell, origin)
    for (top, left), (bottom, right) in own.original.merges:
        sheet.merge_cells(start_row=top + 1, start_column=left + 1, end_row=bottom + 1, end_column=right + 1)


def _mark(cell: Any, origin: Origin) -> None:
    """Copies a cell's marks, and paints it for review if it came from a formula that may be stale."""
    copy_marks(cell, origin)
    if origin.sheet.disguised.get(origin.position) is DisplayMismatch.STALE:
        _write_cell(cell, ToFill())


def _write_table(sheet: Worksheet, table: Table, rows: Rows, lists: Mapping[str, str]) -> None:
    number, frozen, guide = 0, 0, GUIDES.get(table.name, SheetGuide())
    fills = {c.name: _REQUIRED if c.required or c.name in guide.example else _OPTIONAL for c in table.columns}
    fills |= dict.fromkeys(guide.either, _EITHER)
    columns = list(table.columns)
    sheet.row_dimensions[1].height = 48
    if guide.example and not any(
        value and not isinstance(value, ToFill) for row in rows for value in row.values()
    ):
        columns.sort(key=lambda column: fills[column.name] is _OPTIONAL)
        number = int(len(columns) > _COLUMNS_IN_SIGHT)  # After a wide table, nobody would see the panel.
        _write_panel(sheet, 1 if number else len(columns) + 1, table, guide)
    else:  # Last month's record gives the opening values from now on.
        fills |= {c.name: _OPTIONAL for c in columns if c.frequency is UpdateFrequency.OPENING}
    for column in columns:
        number += 1
        values = [row.get(column.name) for row in rows]
        _write_column(sheet, number, column, values, fills[column.name])
        for line, row in enumerate(rows, 2):
            if origin := row.get(ORIGINS, {}).get(column.name):
                _mark(sheet.cell(line, number), origin)
        rule, letter = _validation(column, lists.get(column.name)), get_column_letter(number)
        rule.add(f"{letter}2:{letter}{len(rows) + _SPARE_ROWS}")
        sheet.add_data_validation(rule)
        if frozen == number - 1 and (column.name in table.key or (column.required and column.domain)):
            frozen = min(number, _MOST_FROZEN)
        last = [value.last if isinstance(value, ToFill) else None for value in values]
        if any(value is not None for value in last):
            _write_last_month(sheet, number + 1, last)
            for first, end in _shared_runs(column, rows):
                for merged in (letter, get_column_letter(number + 1)):
                    sheet.merge_cells(f"{merged}{first + 2}:{merged}{end + 1}")
            number += 1
    sheet.freeze_panes = f"{get_column_letter(frozen + 1)}2"


def _sharing_key(column: Column, row: Mapping[str, Any]) -> tuple[Any, ...]:
    """Returns what rows must have in common to share one cell. Last month's value comes last."""
    value = row.get(column.name)
    return (*(row[name] for name in column.shared_within), value.last if isinstance(value, ToFill) else None)


def _grouped_by_shared_value(table: Table, rows: Rows) -> Rows:
    """Returns the rows in order, except that each moves up to the first one that shares its value."""
    first: dict[tuple[Any, ...], int] = {}
    if column := next((column for column in table.columns if column.shared_within), None):
        return sorted(rows, key=lambda row: first.setdefault(_sharing_key(column, row), len(first)))
    return rows


def _shared_runs(column: Column, rows: Rows) -> Iterator[tuple[int, int]]:
    """Yields the start and the end of each run of adjacent rows that had one value last month.

    A run gets one merged cell, which Excel will not let a sort scramble.
    """
    if not column.shared_within:
        return
    start = 0
    for sharing, run in groupby(rows, lambda row: _sharing_key(column, row)):
        end = start + len(list(run))
        if sharing[-1] is not None and end - start > 1:
            yield start, end
        start = end


def _write_last_month(sheet: Worksheet, number: int, values: list[Any]) -> None:
    sheet.column_dimensions[get_column_letter(number)].width = 14
    for row, value in enumerate([LAST_MONTH, *values], 1):
        _write_cell(cell := sheet.cell(row, number), value)
        cell.font = Font(name="Calibri", size=10, italic=True, color="66717A")
        cell.alignment = Alignment(horizontal="right", vertical="center", wrap_text=row == 1)


def _bold(colour: str, size: int = 11) -> Font:
    return Font(name="Calibri", size=size, bold=True, color=colour)


def help_of(column: Column) -> str:
    unit = f" En {column.unit}." if column.unit else ""
    choices = f" Escriba {spanish.listing(column.choices, 'o')}." if column.kind is Kind.CHOICE else ""
    default = column.default if isinstance(column.default, str | None) else spanish.number(column.default)
    return column.help + unit + choices + (f" En blanco, {default}." if default else "")


def _write_guide(
    sheet: Worksheet, month: str, advice: Sequence[str], tables: list[Table], parameters: Sequence[Column]
) -> str:
    """Writes the guide sheet, and returns the range of cells that lists the parameters' names."""
    sheet.title, sheet.sheet_view.showGridLines = GUIDE_SHEET, False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 34, 120
    lines: list[tuple[str, ...]] = [(f"Insumos de {spanish.month(month)}",), ()]
    lines += [(text,) for text in (*advice, *_GUIDE)]
    lines += [(), ("Hoja", "Contenido"), *((table.name, table.help) for table in tables)]
    lines += [(), ("Parámetro", "Qué es")]
    first = len(lines) + 1
    for number, line in enumerate([*lines, *((column.name, help_of(column)) for column in parameters)], 1):
        for position, text in enumerate(line, 1):
            cell = sheet.cell(number, position, _as_typed(text))
            if line[0] in ("Hoja", "Parámetro"):
                cell.font, cell.fill = _bold("FFFFFF"), _REQUIRED
    sheet["A1"].font, sheet.row_dimensions[1].height = _bold("0B4F7C", size=16), 26
    return f"{GUIDE_SHEET}!$A${first}:$A${first + len(parameters) - 1}"


def _write_column(
    sheet: Worksheet, number: int, column: Column, values: list[Any], fill: PatternFill
) -> None:
    header = sheet.cell(1, number, column.heading)
    header.font, header.fill = _bold("1C2328" if fill is _OPTIONAL else "FFFFFF"), fill
    header.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)
    frequency = _FREQUENCY_NOTES.get(column.frequency, "")
    header.comment = Comment(f"{column.name}: {help_of(column)}{frequency}", "tarifas", height=110, width=320)
    dimension = sheet.column_dimensions[get_column_letter(number)]
    texts = [*column.heading.split(), *(value for value in values if isinstance(value, str))]
    dimension.width = min(48, max([10, *map(len, texts)]) + 3)
    if column.kind in _AS_TEXT:  # Or Excel drops a code's leading zero, and makes a date of «1-2».
        dimension.number_format = "@"
    for row, value in enumerate(values, 2):
        cell = sheet.cell(row, number)
        cell.alignment = _MIDDLE
        if column.kind in _AS_TEXT:
            cell.number_format = "@"
        _write_cell(cell, value)


def _write_cell(cell: Any, value: Any) -> None:
    if isinstance(value, ToFill):
        cell.fill, cell.border, value = _PENDING, _BOX, value.draft
    if isinstance(value, Percent):
        cell.number_format, value = "0.00%", value.fraction
    if value not in (None, ""):
        cell.value = _as_typed(value)
        if isinstance(cell.value, str):
            cell.data_type = "s"  # Never a formula.


def _as_typed(value: Any) -> Any:
    if isinstance(value, str):
        # A workbook cannot hold these. The vertical tab is Word's line break.
        return _NOT_IN_XML.sub(" ", re.sub("[\ufffe\uffff]", "", value).replace("\v", "\n"))
    if isinstance(value, bool):
        return "sí" if value else "no"
    return spanish.listing(map(str, value)) if isinstance(value, tuple) else value


def _validation(column: Column, names: str | None) -> DataValidation:
    """Returns Excel's rule for a column. `names` is a range of cells with its choices, if it has one."""
    rule = DataValidation(allow_blank=True, showInputMessage=True, showErrorMessage=True)
    rule.promptTitle, rule.prompt, rule.errorTitle = column.name, help_of(column)[:255], "Revise el valor"
    choices = ("sí", "no") if column.kind is Kind.FLAG else column.choices
    if names or choices:
        rule.type, rule.error = "list", "Elija un valor de la lista."
        rule.formula1 = names or f'"{",".join(choices)}"'
        rule.showErrorMessage = bool(names) or column.kind is not Kind.TEXT
    elif column.kind in (Kind.NUMBER, Kind.PERCENT, Kind.INTEGER):
        low, high = (limit.value for limit in column.bounds.limits)
        rule.type, rule.operator = "whole" if column.kind is Kind.INTEGER else "decimal", "between"
        rule.formula1, rule.formula2 = str(low), str(high)
        rule.error = f"Debe ser un número {column.bounds.in_words}."
    return rule
