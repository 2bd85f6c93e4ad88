"""The TRM of one day, read from Banco de la República's daily series as it is downloaded."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pandas as pd

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import words
from pipeline.inputs.common import DOWNLOADED_TRM, TRM
from pipeline.inputs.files.sheet import Sheet, is_blank, shown
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.period import with_its_day
from pipeline.inputs.values.cell import BadCell, read_cell
from pipeline.inputs.values.dates import month_position, read_month
from pipeline.inputs.values.numbers import COMMA, separators_shown

_HEADER_ROWS = 30
_LOWEST, _HIGHEST = 100, 100_000  # Outside them, a separator was lost when the file was saved again.


def trm_columns(sheet: Sheet) -> tuple[int, ...]:
    """Returns the positions of the dates and of the rates, or nothing if the sheet is no such download.

    A download has those two columns alone, which tells it from a list of invoices with their rates.
    """
    said: set[str] = set()
    for cells in sheet.rows[:_HEADER_ROWS]:
        headers = {at: set(words(shown(cell))) for at, cell in enumerate(cells) if not is_blank(cell)}
        said = said.union(*headers.values())
        if len(headers) == 2:
            dates, rates = headers.values()
            if dates & {"fecha", "periodo"} and rates & {"trm", "representativa"}:
                return tuple(headers) if "representativa" in said and "promedio" not in said else ()
    return ()


def downloaded_trm(sheets: list[Sheet], day: date, report: Report) -> InputTable:
    """Returns the day's rate as a table of one row, or of none if no download has that day."""
    rates: dict[Decimal, Where] = {}
    for sheet in sheets:
        dates, column = trm_columns(sheet)
        proved = separators_shown(row[column] for row in sheet.rows if isinstance(row[column], str))
        separator = proved.pop() if len(proved) == 1 else COMMA
        for row in _rows_of(day, [cells[dates] for cells in sheet.rows]):
            where, cell = sheet.at(row, column), sheet.rows[row][column]
            try:
                # The Bank marks a day without data with a dash or a point.
                if cell not in ("-", ".") and (rate := read_cell(cell, TRM.column, separator)) is not None:
                    rates.setdefault(rate, where)
            except BadCell as fault:
                report.add(fault.code, where, str(fault))
    if not rates:
        return InputTable.absent(DOWNLOADED_TRM)
    (rate, where), *others = rates.items()
    if not _LOWEST <= rate <= _HIGHEST:
        message = f"La TRM no puede ser {spanish.number(rate)}. Descargue de nuevo el archivo."
        report.add(Error.OUT_OF_RANGE, where, message)
    for _, other in others:
        message = f"La TRM del {spanish.day(day)} es distinta en {where}. Deje solo la correcta."
        report.add(Error.DUPLICATE_KEY, other, message)
    frame = pd.DataFrame([[day.isoformat(), rate]], columns=list(DOWNLOADED_TRM.by_name), dtype=object)
    return InputTable(DOWNLOADED_TRM, frame, origins={(0, ""): where})


def _rows_of(day: date, cells: list[object]) -> list[int]:
    order, found = month_position(cells), []
    for row, cell in enumerate(cells):
        with suppress(ValueError):  # A title, a row of units or a note.
            if str(day.day) in str(cell) and with_its_day(read_month(cell, order), cell) == day.isoformat():
                found.append(row)
    return found
