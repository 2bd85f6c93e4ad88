"""Finds a table's header row in its sheet, and says which column each header is."""

from dataclasses import dataclass
from typing import Any

from pipeline import spanish
from pipeline.codes import Error, Warn
from pipeline.findings import Report
from pipeline.inputs.catalogue import NUMERIC, Column, Kind, Table
from pipeline.inputs.formats.sheet import Broken, Sheet, column_letters, is_blank
from pipeline.inputs.names import by_stem, foreign_units, lookup, near_miss
from pipeline.inputs.values import shown

HEADER_ROWS = 100


@dataclass
class Header:
    row: int
    positions: dict[str, int]
    columns: dict[str, Column]
    """As they are to be read: a size whose header says pounds has that unit."""
    misspelled: set[str]


def best_row(sheet: Sheet, table: Table) -> tuple[int, set[str]]:
    """The first of the rows that name most of the table's columns, and those columns."""
    known = by_stem(table.columns)

    def named(cells: list[Any]) -> set[str]:
        return {found.name for cell in cells if isinstance(cell, str) and (found := lookup(cell, known))}

    rows = enumerate(map(named, sheet.rows[:HEADER_ROWS]))
    return max(rows, key=lambda row: len(row[1]), default=(0, set()))


def read_header(sheet: Sheet, table: Table, report: Report) -> Header | None:
    row, found = best_row(sheet, table)
    if not found:
        names = spanish.listing(column.name for column in table.columns if column.required)
        message = f"No se encontró el encabezado de «{table.name}». Agregue una fila con {names}."
        report.add(Error.NO_HEADER, sheet.at(0, 0), message)
        return None
    header = Header(row, {}, {}, set())
    known, absent = by_stem(table.columns), [column for column in table.columns if column.name not in found]
    for position, cell in enumerate(sheet.rows[row]):
        where, text = sheet.at(row, position), shown(cell)
        if isinstance(cell, Broken):
            report.add(
                Error.ERROR_CELL, where, f"El encabezado no se puede leer ({text}). Escríbalo de nuevo."
            )
        elif is_blank(cell):
            _check_unnamed(sheet, row, position, report)
        elif column := lookup(text, known):
            _place(header, column, sheet, position, report)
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
    return header


def _place(header: Header, column: Column, sheet: Sheet, position: int, report: Report) -> None:
    where, text = sheet.at(header.row, position), shown(sheet.rows[header.row][position])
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


def _check_unnamed(sheet: Sheet, header_row: int, position: int, report: Report) -> None:
    if sheet.delimiter and position >= sheet.field_counts[header_row]:
        return  # A ragged row, which has its own error.
    for row in range(header_row + 1, len(sheet.rows)):
        if not is_blank(sheet.rows[row][position]):
            message = f"La columna {column_letters(position)} tiene datos sin encabezado y no se leyó."
            report.add(Warn.IGNORED_COLUMN, sheet.at(row, position), message)
            return
