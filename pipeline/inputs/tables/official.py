"""The IPC as DANE and Banco de la República publish it, read from their downloads as they come."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import Edition, OldReading
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import fold, words
from pipeline.inputs.common import DOWNLOADED, INDICES
from pipeline.inputs.files.sheet import Sheet, shown
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.values.cell import BadCell, read_cell
from pipeline.inputs.values.dates import MONTH_NUMBERS, month_position, read_month
from pipeline.inputs.values.numbers import COMMA, separators_shown

_HEADER_ROWS = 30
_LONGEST_TITLE = 200  # Beyond it a text is a note, and the Bank's note on the IPC mentions producers too.
_DATES = {"mes", "fecha", "periodo", "ano"}
_RATES = {"variacion", "variaciones", "inflacion"}
_OTHER_SERIES = {"ipp", "productor", "alimentos", "regulados", "nucleo"}


class IndexReading(NamedTuple):
    """One month's value of a price index, and its cell."""

    series: str
    month: str
    value: Decimal
    where: Where


_Positions = list[tuple[str, tuple[int, int]]]
"""Each month with its cell. A file of several series has a month more than once."""


def as_table(readings: list[IndexReading]) -> InputTable:
    """Returns downloaded indices as an input table, with the first reading of each month."""
    firsts = sorted({reading.month: reading for reading in reversed(readings)}.values())
    rows = [[reading.month, reading.value, None] for reading in firsts]
    origins = {(number, ""): reading.where for number, reading in enumerate(firsts)}
    return InputTable(
        DOWNLOADED, pd.DataFrame(rows, columns=list(DOWNLOADED.by_name), dtype=object), origins=origins
    )


def index_readings(data: InputTable) -> list[IndexReading]:
    """Returns each filled cell of a table of indices."""
    return [
        IndexReading(series, month, row.values[series], row.at(series))
        for (month,), row in data.keyed().items()
        for series in ("ipc", "ipp")
        if row.values[series] is not None
    ]


def read_official_ipc(sheets: list[Sheet], report: Report, edition: Edition) -> list[IndexReading] | None:
    """Returns the IPC in one file, or None if the file is not such a download."""
    is_old_reading = OldReading.LAST_SERIES_OF_A_DOWNLOAD in edition.readings
    for sheet in sheets:
        for row, cells in enumerate(sheet.rows[:_HEADER_ROWS]):
            first_header = _words([cell for cell in cells if cell != ""][:1])
            if is_old_reading and not first_header & {"mes", "fecha"}:
                continue
            above = (cell for cells in sheet.rows[:row] for cell in cells if len(str(cell)) <= _LONGEST_TITLE)
            titles = _words([sheet.file, sheet.name or "", *above])
            positions = _by_year(sheet, row, titles) or _by_month(sheet, row, titles)
            if positions:
                if is_old_reading:
                    positions = list(dict(positions).items())
                return _one_series(_readings(sheet, positions, report), report)
            if _is_dated(cells) and (titles | _words(cells)) & _RATES:
                message = (
                    "Trae tasas de inflación y no el número índice del IPC, así que no se leyó. Descargue el"
                    " índice."
                )
                report.add(Warn.NOT_AN_INDEX, sheet.at(row, 0), message)
                return []
    return None


def _words(cells: list[Any]) -> set[str]:
    return {word for cell in cells if isinstance(cell, str) for word in words(cell)}


def _is_dated(header: list[Any]) -> bool:
    filled = [cell for cell in header if cell != ""]
    return len(filled) > 1 and len(shown(filled[0])) < 30 and bool(_words(filled[:1]) & _DATES)


def _is_ipc(described: set[str]) -> bool:
    return bool(described & {"ipc", "consumidor"}) and not described & _OTHER_SERIES


def _by_year(sheet: Sheet, header: int, titles: set[str]) -> _Positions:
    """Finds the indices in DANE's layout: a row for each month's name, a column for each year."""
    cells = sheet.rows[header]
    years = {
        column: shown(cell)
        for column, cell in enumerate(cells)
        if shown(cell).isdigit() and len(shown(cell)) == 4
    }
    if not years or not _is_dated(cells) or not _is_ipc(titles) or titles & _RATES:
        return []
    return [
        (f"{year}-{MONTH_NUMBERS[name]:02}", (row, column))
        for row in range(header + 1, len(sheet.rows))
        if (name := fold(shown(sheet.rows[row][min(years) - 1]))) in MONTH_NUMBERS
        for column, year in years.items()
    ]


def _by_month(sheet: Sheet, header: int, titles: set[str]) -> _Positions:
    """Finds the indices in Banco de la República's layouts: a row for each month, with its rates beside."""
    cells = sheet.rows[header]
    beside_its_rates = _words(cells) & _RATES and not titles & _OTHER_SERIES
    columns = [
        column
        for column, cell in enumerate(cells)
        if "indice" in (name := _words([cell]))
        and not name & (_RATES | _OTHER_SERIES)
        and (_is_ipc(titles | name) or beside_its_rates)
    ]
    if len(columns) != 1 or not _is_dated(cells):
        return []
    dates, positions = next(column for column, cell in enumerate(cells) if cell != ""), []
    order = month_position(row[dates] for row in sheet.rows)
    for row in range(header + 1, len(sheet.rows)):
        with suppress(ValueError):  # A row of units, or a note.
            date = sheet.rows[row][dates : dates + 2]
            has_the_year_apart = _words(cells[dates : dates + 1]) == {"ano"} and "mes" in _words(
                cells[dates + 1 :][:1]
            )
            month = read_month(" ".join(map(shown, date)) if has_the_year_apart else date[0], order)
            positions.append((month, (row, columns[0])))
    return positions


def _one_series(readings: Iterable[IndexReading], report: Report) -> list[IndexReading]:
    first_of: dict[str, IndexReading] = {}
    differing = [item for item in readings if first_of.setdefault(item.month, item).value != item.value]
    for other in differing[:1]:
        first = first_of[other.month]
        message = (
            f"El archivo trae más de un IPC de {spanish.month(other.month)}: {spanish.number(first.value)} en"
            f" {first.where.cell} y {spanish.number(other.value)} en {other.where.cell}. Deje solo la serie"
            " del total nacional."
        )
        report.add(Error.DUPLICATE_KEY, other.where, message)
    return list(first_of.values())


def _readings(sheet: Sheet, positions: _Positions, report: Report) -> Iterator[IndexReading]:
    cells = [sheet.rows[row][column] for _, (row, column) in positions]
    proved = separators_shown(cell for cell in cells if isinstance(cell, str))
    separator = proved.pop() if len(proved) == 1 else COMMA
    for (month, position), cell in zip(positions, cells, strict=True):
        where = sheet.at(*position)
        try:
            # The Bank marks a month without data with a dash or a point.
            if (
                cell not in ("-", ".")
                and (value := read_cell(cell, INDICES.by_name["ipc"], separator))
                and value > 0
            ):
                yield IndexReading("ipc", month, value, where)
        except BadCell as fault:
            report.add(fault.code, where, str(fault))
