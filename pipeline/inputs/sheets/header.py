"""Finds a table's header row in its sheet, and says which column each header is."""

from dataclasses import dataclass
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.inputs.catalogue import NUMERIC, Column, Kind, Table
from pipeline.inputs.files.sheet import Broken, Sheet, column_letters, is_blank, shown
from pipeline.inputs.sheets.names import by_stem, foreign_units, is_unit, lookup, near_miss

HEADER_ROWS = 100


@dataclass
class Header:
    row: int
    """Its last, where it takes more than one."""
    positions: dict[str, int]
    columns: dict[str, Column]
    """As they are to be read: a size whose header says pounds has that unit."""
    misspelled: set[str]
    width: int
    """In a CSV, how many fields it has."""


def best_row(sheet: Sheet, table: Table) -> tuple[int, set[str]]:
    """The first of the rows that name most of the table's columns, and those columns."""
    known = by_stem(table.columns)

    def named(cells: list[Any]) -> set[str]:
        return {found.name for cell in cells if (found := lookup(cell, known))}

    rows = enumerate(map(named, sheet.rows[:HEADER_ROWS]))
    return max(rows, key=lambda row: len(row[1]), default=(0, set()))


def _neighbouring_names(sheet: Sheet, known: dict[str, Column], main: int, found: set[str]) -> dict[int, int]:
    """In a header of two rows: the positions whose name is not in the main one, with the row that has it."""
    return {
        position: row
        for row in (main - 1, main + 1)
        if 0 <= row < len(sheet.rows) and not any(map(is_figure, sheet.rows[row]))
        for position, cell in enumerate(sheet.rows[row])
        if (column := lookup(cell, known))
        and column.name not in found
        and not lookup(sheet.rows[main][position], known)
    }


def is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or cell.strip(" $-")[:1].isdigit()


def _are_units(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell) and cell != "-"]
    return bool(filled) and all(isinstance(cell, str) and is_unit(cell) for cell in filled)


def read_header(sheet: Sheet, table: Table, report: Report) -> Header | None:
    row, found = best_row(sheet, table)
    if not found:
        names = spanish.listing(column.name for column in table.columns if column.required)
        message = f"No se encontró el encabezado de «{table.name}». Agregue una fila con {names}."
        report.add(Error.NO_HEADER, sheet.at(0, 0), message)
        return None
    known = by_stem(table.columns)
    elsewhere = _neighbouring_names(sheet, known, row, found)
    last = max([row, *elsewhere.values()])
    units = sheet.rows[last + 1] if last + 1 < len(sheet.rows) and _are_units(sheet.rows[last + 1]) else []
    header = Header(last + bool(units), {}, {}, set(), max(sheet.field_counts[row : last + 1], default=0))
    cells = [sheet.rows[elsewhere.get(position, row)][position] for position in range(len(sheet.rows[row]))]
    found |= {column.name for at in elsewhere if (column := lookup(cells[at], known))}
    absent = [column for column in table.columns if column.name not in found]
    for position, cell in enumerate(cells):
        where, text = sheet.at(elsewhere.get(position, row), position), shown(cell)
        if isinstance(cell, Broken):
            report.add(
                Error.ERROR_CELL, where, f"El encabezado no se puede leer ({text}). Escríbalo de nuevo."
            )
        elif is_blank(cell):
            _check_unnamed(sheet, header, position, report)
        elif column := lookup(text, known):
            _place(header, column, position, f"{text} {units[position]}" if units else text, where, report)
        elif meant := near_miss(text, absent):
            header.misspelled.add(meant.name)
            message = (
                f"La columna «{text}» no existe. ¿Quiso decir «{meant.name}»? Corrija el encabezado o"
                " quítela."
            )
            report.add(Error.UNKNOWN_NAME, where, message)
        else:
            report.add(
                Warn.IGNORED_COLUMN, where, f"La columna «{text}» no es de «{table.name}» y no se leyó."
            )
    for column in absent:
        if column.required and column.name not in header.misspelled:
            message = f"Falta la columna «{column.name}». Agréguela. {column.help}"
            report.add(Error.MISSING_COLUMN, sheet.at(row, min(header.positions.values())), message)
    _check_apart(sheet, header, cells, report)
    return header


def _check_apart(sheet: Sheet, header: Header, cells: list[Any], report: Report) -> None:
    """An optional column beyond a gap, after all the required ones, may be a list of the analyst's own."""
    end = max(
        (at for name, at in header.positions.items() if header.columns[name].required), default=len(cells)
    )
    for name, position in header.positions.items():
        if position > end + 2 and all(map(is_blank, cells[position - 2 : position])):
            message = f"«{name}» está separada de la tabla y sí se leyó. Quítela si no es parte de ella."
            report.add(Warn.APART_FROM_TABLE, sheet.at(header.row, position), message)


def _place(header: Header, column: Column, position: int, text: str, where: Where, report: Report) -> None:
    if column.name in header.positions:
        first = column_letters(header.positions[column.name])
        report.add(
            Error.DUPLICATE_HEADER, where, f"«{column.name}» ya está en la columna {first}. Deje solo una."
        )
        return
    units = foreign_units(text, column) if column.kind in NUMERIC else set()
    if column.kind is Kind.SIZE and units == {"lb"}:
        column = column.but(unit="lb")
    elif units:
        message = (
            f"«{text}» trae otra unidad. Convierta las cifras a {column.unit or 'un número sin unidad'} y"
            " corrija el encabezado."
        )
        report.add(Error.WRONG_UNIT, where, message)
    header.positions[column.name], header.columns[column.name] = position, column


def _check_unnamed(sheet: Sheet, header: Header, position: int, report: Report) -> None:
    if sheet.delimiter and position >= header.width:
        return  # A ragged row, which has its own error.
    for row in range(header.row + 1, len(sheet.rows)):
        if not is_blank(sheet.rows[row][position]):
            message = f"La columna {column_letters(position)} tiene datos sin encabezado y no se leyó."
            report.add(Warn.IGNORED_COLUMN, sheet.at(row, position), message)
            return
