"""A total is the sum of its rows, and no other row is."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from operator import add, sub

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import AlreadyReported, Report
from pipeline.basics.money import half_last_place
from pipeline.inputs.catalogue import NUMERIC, Column, Kind
from pipeline.inputs.files.sheet import shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.values.cell import BadCell, read_cell


def check_sums(body: Body, data: InputTable, separator: str | None, report: Report) -> None:
    for name, column in body.header.columns.items():
        if body.totals and column.kind in (Kind.NUMBER, Kind.PERCENT):
            with suppress(AlreadyReported):
                _check_totals(body, data, data.table.by_name[name], separator, report)
    if not data.table.holds_totals:
        _check_unlabelled(data, [name for name, c in body.header.columns.items() if c.additive], report)


def _check_totals(
    body: Body, data: InputTable, column: Column, separator: str | None, report: Report
) -> None:
    """Reports a total that is not the sum of the rows since some earlier total, nor of all of them."""
    values = {row.number: Fraction(row[column.name] or 0) for row in data.rows()}
    # A report may total its rows as they stand, or as they count.
    net = values | {row + 1: sign * abs(values.get(row + 1, Fraction(0))) for row, sign in body.signs.items()}
    position = body.header.positions[column.name]
    for count, row in enumerate(body.totals):
        where = body.sheet.at(row, position)
        try:
            stated = read_cell(body.sheet.rows[row][position], column.but(default=None), separator)
        except BadCell as fault:
            raise report.fault(fault.code, where, str(fault)) from None
        if stated is None:
            continue
        spans = [
            *((start + 1, row) for start in reversed(body.totals[:count])),
            (0, row),
            (0, len(body.sheet.rows)),
        ]
        sums: Iterator[Fraction | int] = (
            sum(value for number, value in own.items() if start < number <= end)
            for own in (values, net)
            for start, end in spans
        )
        sums = chain(sums, [sum(values[number] for number in _rows_labelled_as(body, data, row))])
        slack = max(half_last_place(stated), abs(Fraction(stated)) / 10**12)
        nearest = next(sums)
        if any(abs(total - Fraction(stated)) <= slack for total in chain([nearest], sums)):
            continue
        message = f"El total dice {spanish.number(stated)} y las filas suman {spanish.number(nearest)}."
        if column.additive and row in body.unlabelled:
            blank = [name for name, c in body.header.columns.items() if c.required and c.kind not in NUMERIC]
            names = spanish.listing(f"«{name}»" for name in blank)
            advice = f"Si es otra línea de una factura, llene lo que está en blanco: {names}."
            if stated > max(values.values(), default=0):
                report.add(
                    Error.TOTAL_MISMATCH, where, f"{message} Revise si falta o sobra una fila. {advice}"
                )
            else:
                where = body.sheet.at(row, body.header.positions[blank[0]])
                report.add(Error.MISSING_VALUE, where, f"La fila tiene cifras y ningún nombre. {advice}")
                values[row + 1] = Fraction(stated)  # So that the totals below are not blamed for it.
        elif column.additive:
            report.add(Error.TOTAL_MISMATCH, where, f"{message} Revise si falta o sobra una fila.")
        elif not min(values.values(), default=0) <= stated <= max(values.values(), default=0):
            message += " Tampoco es un promedio: revise la columna."
            report.add(Warn.TOTAL_UNCHECKED, where, message, body.feed.subject(column.name, message))


def _rows_labelled_as(body: Body, data: InputTable, total: int) -> list[int]:
    """Returns the rows that have the names which a subtotal repeats, such as its plant's or its unit."""
    frame = data.frame
    for name, position in body.header.positions.items():
        column, label = data.table.by_name[name], shown(body.sheet.rows[total][position])
        if (column.domain or column.choices) and (same := frame[name] == label).any():
            frame = frame[same]
    return frame.index.tolist()


def _check_unlabelled(data: InputTable, amounts: list[str], report: Report) -> None:
    """Warns of a row that is the sum of those above.

    Purchases at one price may add up by chance, and pass.
    """
    if len(amounts) < 2:
        return
    rows = [(row, [Fraction(row.values[name] or 0) for name in amounts]) for row in data.rows()]
    running = (Fraction(0),) * len(amounts)
    starts = {running: 0}
    for index, (row, own) in enumerate(rows):
        start = starts.get(tuple(map(sub, running, own)), index)
        prices = {other[1] / other[0] for _, other in rows[start:index] if other[0]}
        if len(prices) > 1:
            message = (
                f"Es la suma de las {index - start} filas anteriores, y sí se leyó. Si es un total, bórrela."
            )
            report.add(Warn.APART_FROM_TABLE, row.at(""), message, row.subject(*amounts))
        else:
            running = tuple(map(add, running, own))
        starts[running] = index + 1
