"""Finds a table's header row in its sheet, and says which column each header is."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import FORMAT_1
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import closest, fold
from pipeline.inputs.catalogue import NUMERIC, Column, Kind, Table
from pipeline.inputs.common import IGNORE
from pipeline.inputs.files.sheet import Broken, column_letters, is_blank, shown
from pipeline.inputs.sheets.feed import SIZE, Feed
from pipeline.inputs.sheets.names import near_miss
from pipeline.inputs.sheets.totals import is_starred
from pipeline.inputs.sheets.units import UNIT_HEADERS, is_unit

HEADER_ROWS = 100


@dataclass
class Header:
    """Where a table's header is in its sheet, and which column each of its cells names."""

    top: int
    row: int
    """The header's last row, which is `top` unless it takes more than one."""
    width: int
    """In a CSV, how many fields it has."""
    positions: dict[str, int] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    cells: dict[str, tuple[Any, Where]] = field(default_factory=dict)
    """Each column's own header."""
    texts: list[Any] = field(default_factory=list)
    """Every header by its position, whether it is read or not."""
    unit_row: list[Any] = field(default_factory=list)
    sizes: list[str] = field(default_factory=list)
    """In a matrix, the columns that each stand for a size."""
    unit_columns: list[int] = field(default_factory=list)
    """Headers such as «Unidad» or «Moneda» that the table has no column for."""
    lacking: set[str] = field(default_factory=set)
    """Columns that should be there and are not, as the report says."""


def best_row(feed: Feed) -> tuple[int, set[str]]:
    """Returns the first of the rows that name most of the table's columns, and those columns."""
    rows = feed.sheet.rows[:HEADER_ROWS]
    named = [{column.name for cell in set(cells) for column in feed.columns_of(cell)} for cells in rows]
    sizes = [
        sum(isinstance(cell, str) and feed.is_size(cell) for cell in filter(None, cells)) for cells in rows
    ]
    best = max(range(len(rows)), key=lambda row: (len(named[row]), sizes[row]), default=0)
    return best, named[best] if rows else set()


def _neighbouring_names(feed: Feed, main: int, found: set[str]) -> dict[int, int]:
    """Returns, for a header of two rows, each position that the other row names, with that row."""
    rows = feed.sheet.rows
    named = [position for position, cell in enumerate(rows[main]) if feed.columns_of(cell)]
    if feed.matrix and not any(map(feed.is_size, rows[main])):
        for row in (row for row in (main + 1, main - 1) if 0 <= row < len(rows)):
            if all(is_blank(rows[row][position]) for position in named) and any(map(feed.is_size, rows[row])):
                return {position: row for position, cell in enumerate(rows[row]) if not is_blank(cell)}
    return {
        position: row
        for row in (main - 1, main + 1)
        if 0 <= row < len(rows) and not any(map(is_figure, rows[row]))
        for position, cell in enumerate(rows[row])
        if position not in named and any(column.name not in found for column in feed.columns_of(cell))
        if not (row > main and is_unit(cell) and not is_blank(rows[main][position]))
    }


def is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or cell.strip(" $-")[:1].isdigit()


def _are_units(cells: list[Any]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell) and cell != "-"]
    return bool(filled) and all(isinstance(cell, str) and is_unit(cell) for cell in filled)


def read_header(feed: Feed, supplied: Collection[str], report: Report) -> Header | None:
    """Returns the header, or None if there is none. `supplied` are the columns that other sheets give."""
    sheet, table = feed.sheet, feed.table
    row, found = best_row(feed)
    if not found and not any(map(feed.is_size, sheet.rows[row])):
        names = spanish.listing(column.name for column in table.columns if column.required)
        message = f"No se encontró el encabezado de «{table.name}». Agregue una fila con {names}."
        if feed.declared_at:
            message = f"En {sheet.where} no está ninguno de sus encabezados. Corríjalos desde esta fila."
        report.add(
            Error.MAPPING_UNFIT if feed.declared_at else Error.NO_HEADER,
            feed.declared_at or sheet.at(0, 0),
            message,
        )
        return None
    elsewhere = _neighbouring_names(feed, row, found)
    top, last = min([row, *elsewhere.values()]), max([row, *elsewhere.values()])
    units = sheet.rows[last + 1] if last + 1 < len(sheet.rows) and _are_units(sheet.rows[last + 1]) else []
    header = Header(
        top, last + bool(units), max(sheet.field_counts[row : last + 1], default=0), unit_row=units
    )
    cells = [sheet.rows[elsewhere.get(position, row)][position] for position in range(len(sheet.rows[row]))]
    header.texts, unknown, unnamed = cells, {}, []
    for position, cell in enumerate(cells):
        where = sheet.at(elsewhere.get(position, row), position)
        if isinstance(cell, Broken):
            message = f"El encabezado no se puede leer ({shown(cell)}). Escríbalo de nuevo."
            report.add(Error.ERROR_CELL, where, message)
        elif is_blank(cell):
            unnamed.append(position)
        elif columns := feed.columns_of(cell):
            for column in columns:
                _place(header, column, position, cell, where, report)
        elif feed.is_no_concern(cell) or (
            fold(shown(cell)) in feed.filtered and not _names_a_unit(feed, cell)
        ):
            continue
        elif feed.matrix and (feed.is_size(cell) or _has_figures(feed, header, position)):
            column = table.by_name[feed.matrix.value].but(
                name=f"{feed.matrix.value} {position}", required=False
            )
            header.sizes.append(column.name)
            _place(header, column, position, cell, where, report)
        elif _names_a_unit(feed, cell):
            header.unit_columns.append(position)
        else:
            unknown[shown(cell)] = where
    _check_unnamed(feed, header, unnamed, report)
    _check_declared(feed, header, unknown, report)
    given = {
        *header.positions,
        *feed.constants,
        *supplied,
        *((feed.matrix.value, SIZE) if feed.matrix else ()),
    }
    given |= {
        table.by_name[name].conversion.replaces for name in (*given, *header.lacking) if name in table.by_name
    }
    _check_unknown(feed, header, [c for c in table.columns if c.name not in given], unknown, report)
    _check_apart(feed, header, cells, report)
    return header if header.positions else None


def _has_figures(feed: Feed, header: Header, position: int) -> bool:
    return any(is_figure(cells[position]) for cells in feed.sheet.rows[header.row + 1 :])


def _names_a_unit(feed: Feed, cell: Any) -> bool:
    has_figures = any(column.kind in NUMERIC or column.kind is Kind.ANY for column in feed.table.columns)
    return has_figures and fold(shown(cell)) in map(fold, (*UNIT_HEADERS, "moneda", "divisa"))


def _check_declared(feed: Feed, header: Header, unknown: dict[str, Where], report: Report) -> None:
    for name, declared in feed.headers.items():
        if name not in header.positions:
            header.lacking.add(name)
            meant = closest(declared.value, unknown, 0.5) or (min(unknown) if len(unknown) == 1 else None)
            unknown.pop(meant or "", None)
            message = (
                f"En {feed.sheet.where} ya no está el encabezado «{declared.value}»."
                f"{f' ¿Ahora es «{meant}»?' if meant else ''} Corrija esta fila de «equivalencias»."
            )
            report.add(Error.MAPPING_UNFIT, declared.where, message)
    if feed.matrix and not header.sizes:
        message = (
            f"En {feed.sheet.where} ningún encabezado es un tamaño. Corrija esta fila de «equivalencias»."
        )
        report.add(Error.MAPPING_UNFIT, feed.matrix.where, message)


def _check_unknown(
    feed: Feed, header: Header, absent: list[Column], unknown: dict[str, Where], report: Report
) -> None:
    for text, where in unknown.items():
        meant = near_miss(text, (column for column in absent if column.name not in header.lacking))
        mapping = f"agregue en «equivalencias» una fila que diga qué columna es, o «{IGNORE}»."
        # A header that has always been let through does not become an error for resembling a newer column.
        if meant and not _is_a_later_addition(feed.table, meant):
            header.lacking.add(meant.name)
            remedy = f"Si es así o no, {mapping}" if feed.declared_at else "Corrija el encabezado o quítela."
            report.add(
                Error.UNKNOWN_NAME,
                where,
                f"La columna «{text}» no existe. ¿Quiso decir «{meant.name}»? {remedy}",
            )
            continue
        message = f"La columna «{text}» no es de «{feed.table.name}» y no se leyó."
        message += f" ¿Quiso decir «{meant.name}»?" if meant else ""
        message += f" Para decidirlo, {mapping}" if feed.declared_at else ""
        report.add(Warn.IGNORED_COLUMN, where, message, feed.subject(text))
    for column in absent:
        if column.required and column.name not in header.lacking:
            header.lacking.add(column.name)
            message = f"Falta la columna «{column.name}». Agréguela. {column.help}"
            if feed.declared_at:
                message = (
                    f"Falta «{column.name}» en {feed.sheet.where}. Agregue en «equivalencias» una fila con su"
                    f" encabezado o su valor. {column.help}"
                )
            first = feed.sheet.at(header.top, min(header.positions.values(), default=0))
            report.add(Error.MISSING_COLUMN, feed.declared_at or first, message)


def _is_a_later_addition(table: Table, column: Column) -> bool:
    return table.holds_results or (FORMAT_1.reads(table.name) and not FORMAT_1.reads(table.name, column.name))


def _check_apart(feed: Feed, header: Header, cells: list[Any], report: Report) -> None:
    """Warns of an optional column beyond a gap, which may be a separate list of the analyst's."""
    end = max(
        (at for name, at in header.positions.items() if header.columns[name].required), default=len(cells)
    )
    for name, position in header.positions.items():
        if (
            position > end + 2
            and all(map(is_blank, cells[position - 2 : position]))
            and name not in feed.headers
        ):
            if any(merge.first[1] < position - 1 <= merge.last[1] for merge in feed.sheet.merges):
                continue
            message = (
                f"«{shown(cells[position])}» está separada de la tabla y sí se leyó. Quítela si no es parte"
                " de ella."
            )
            report.add(
                Warn.APART_FROM_TABLE, feed.sheet.at(header.row, position), message, feed.subject(name)
            )


def _place(header: Header, column: Column, position: int, cell: Any, where: Where, report: Report) -> None:
    if column.name in header.positions:
        first = column_letters(header.positions[column.name])
        report.add(
            Error.DUPLICATE_HEADER, where, f"«{column.name}» ya está en la columna {first}. Deje solo una."
        )
    else:
        header.positions[column.name], header.columns[column.name] = position, column
        header.cells[column.name] = cell, where


def _check_unnamed(feed: Feed, header: Header, positions: list[int], report: Report) -> None:
    sheet, pending = feed.sheet, set(positions)
    for row in (row for row in sheet.filled_rows if row > header.row) if pending else ():
        cells = sheet.rows[row]
        for position in pending.intersection(at for at, cell in enumerate(cells) if cell != ""):
            is_ragged = (
                sheet.delimiter and position >= header.width and not all(map(is_blank, cells[: header.width]))
            )
            # A ragged row has its own error.
            if not (is_blank(cells[position]) or is_ragged or is_starred(cells[position])):
                message = f"La columna {column_letters(position)} tiene datos sin encabezado y no se leyó."
                report.add(Warn.IGNORED_COLUMN, sheet.at(row, position), message, feed.subject(message))
                pending.remove(position)
