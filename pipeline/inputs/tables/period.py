"""Which rows of an export belong to the month, by their dates."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import OldReading
from pipeline.basics.findings import Report
from pipeline.basics.months import between, shift
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Kind
from pipeline.inputs.files.sheet import Sheet, is_blank, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.values.dates import day_in_bogota, month_position, read_month

_YEAR_LAST = re.compile(r"\s*[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{2}")


class Period(NamedTuple):
    kept: NDArray[np.bool_]
    remark: str = ""


def rows_of_the_month(
    body: Body, parameters: InputTable | None, month: str, may_count: NDArray[np.bool_], report: Report
) -> Period:
    """Returns the rows to keep, and rewrites each date as 2026-03-04, or as 2026-03 if it names no day.

    Only the rows that `may_count` need a date.
    """
    table, kept = body.feed.table, np.ones(len(body.rows), dtype=bool)
    name = next((c.name for c in table.columns if c.kind is Kind.DATE and c.name in body.cells), None)
    if not name:
        return Period(kept)
    if not table.month_chosen_by:
        body.cells[name] = _rewritten(body.cells[name])
        return Period(kept)
    choices = {
        fold(row.values["empresa"] or ""): row
        for row in (parameters.rows() if parameters else ())
        if row.values["parametro"] == table.month_chosen_by and row.values["valor"]
    }
    cells, unchosen = body.cells[name], Counter[str]()
    swappable = []
    position, months = month_position(cells), np.full(len(cells), "", dtype=object)
    days = months.copy()
    for index, (cell, company) in enumerate(
        zip(cells, body.cells.get("empresa", [""] * len(cells)), strict=True)
    ):
        choice = choices.get(fold(shown(company))) or choices.get("")
        try:
            days[index] = _day(cell, position, body.sheet)
            months[index] = days[index][:7]
        except ValueError:
            if choice and may_count[index]:
                problem = (
                    "Falta la fecha"
                    if is_blank(cell)
                    else f"«{shown(cell)}» no es una fecha, o puede ser de dos meses"
                )
                message = f"{problem}, y «{table.month_chosen_by}» la necesita. Escríbala como 2026-03-04."
                report.add(Error.NOT_A_MONTH, body.at(index, name), message)
            continue
        if choice:
            wanted = shift(month, -(choice["valor"] == "anterior"))
            kept[index] = months[index] == wanted
            if (
                isinstance(cell, date)
                and cell.day <= 12
                and kept[index] != (f"{cell.year}-{cell.day:02}" == wanted)
            ):
                swappable.append(index)
        elif may_count[index]:
            unchosen[months[index]] += 1
    _check_swaps(body, name, swappable, report)
    body.cells[name] = days
    if len(unchosen) > 1:
        listed = spanish.listing(
            f"{count} de {spanish.month(other)}" for other, count in sorted(unchosen.items())
        )
        message = (
            f"Hay filas de varios meses, y se contaron todas: {listed}. Para tomar solo un mes, agregue el"
            " parámetro"
            f" «{table.month_chosen_by}» con el valor «actual» o «anterior»."
        )
        report.add(Warn.SEVERAL_MONTHS, body.at(0, name), message, body.feed.subject(*unchosen.items()))
    elif unchosen and (ago := between(only := min(unchosen), month)) not in (0, 1):
        message = (
            f"Todas las fechas son de {spanish.month(only)}, y las tarifas, de {spanish.month(month)}."
            " Confirme que es el archivo de este mes."
        )
        report.add(Warn.NOT_UPDATED, body.at(0, name), message, body.feed.subject(f"hace {ago} meses"))
    if kept.all():
        return Period(kept)
    taken = spanish.listing(map(spanish.month, sorted(set(months[kept]) - {""})))
    remark = f"Filas de otros meses que se dejaron por fuera en {body.sheet.where}: {(~kept).sum()}."
    return Period(kept, remark + (f" De {taken} se tomaron {(kept & may_count).sum()}." if taken else ""))


def _rewritten(cells: NDArray[np.object_]) -> NDArray[np.object_]:
    """Rewrites the dates of a column that chooses no rows. One that is unreadable is left to be refused."""
    dates, position = cells.copy(), month_position(cells)
    for index, cell in enumerate(cells):
        with suppress(ValueError):
            dates[index] = with_its_day(read_month(cell, position), cell)
    return dates


def _check_swaps(body: Body, name: str, swappable: list[int], report: Report) -> None:
    """Warns of dates beside texts: an English Excel takes 03/02/2026 for 2 March, and leaves 20/02/2026."""
    cells = body.cells[name]
    text = next((cell for cell in cells if isinstance(cell, str) and _YEAR_LAST.match(cell)), None)
    if text and swappable:
        listed = spanish.listing(
            (f"{body.at(index, name).cell} ({spanish.day(cells[index])})" for index in swappable), at_most=6
        )
        message = (
            f"La columna mezcla fechas con textos como «{shown(text)}», así que Excel pudo invertir el día"
            f" y el mes en {listed}. De eso depende qué compras cuentan. Revise las fechas y escríbalas"
            " todas como 2026-03-04."
        )
        subject = body.feed.subject(*(cells[index].toordinal() for index in swappable))
        report.add(Warn.MISLEADING_CELL, body.at(swappable[0], name), message, subject)


def _day(cell: Any, position: int | None, sheet: Sheet) -> str:
    """Returns a cell's day in Bogotá as 2026-03-04, or its month if it names no day. May raise ValueError."""
    day = with_its_day(read_month(cell, position), cell)
    return day if OldReading.TIME_ZONES_IGNORED in sheet.readings else day_in_bogota(day, str(cell))


def with_its_day(month: str, cell: Any) -> str:
    if isinstance(cell, date):
        return f"{month}-{cell.day:02}"
    text = re.sub("[ T][0-9]{1,2}:.*", "", shown(cell))
    compact = re.fullmatch("([0-9]{4})([0-9]{2})([0-9]{2})?", text)
    numbers = [int(part) for part in (compact.groups() if compact else re.findall("[0-9]+", text)) if part]
    year, number = map(int, month.split("-"))
    for known in (
        year if year in numbers else year % 100,
        None if re.search("[A-Za-z]{3}", text) else number,
    ):
        if known in numbers:
            numbers.remove(known)
    return f"{month}-{numbers[0]:02}" if numbers else month
