"""One sheet to one table, in stages: for a month's inputs, and for any other file that a command is given."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.edition import TODAY, Edition, OldReading
from pipeline.basics.findings import Report
from pipeline.inputs.catalogue import NUMERIC, Kind, Table
from pipeline.inputs.common import LEFT_OUT, SUBTRACTS
from pipeline.inputs.files.folder import RawFolder
from pipeline.inputs.files.sheet import Sheet, is_blank, shown, typed
from pipeline.inputs.sheets.appearance import check_appearance
from pipeline.inputs.sheets.body import Body, read_body
from pipeline.inputs.sheets.feed import SIZE, Feed
from pipeline.inputs.sheets.header import read_header
from pipeline.inputs.sheets.stated import stated_units
from pipeline.inputs.tables.convert import convert
from pipeline.inputs.tables.data import InputTable, SetAside
from pipeline.inputs.tables.filters import Ruling
from pipeline.inputs.tables.identify import open_sheets
from pipeline.inputs.tables.parse import parse_table, separators_in
from pipeline.inputs.tables.renames import Renames
from pipeline.inputs.tables.reshape import Units, fill_constants, unpivot
from pipeline.inputs.tables.validate import check_values


def body_of(
    feed: Feed, report: Report, supplied: Collection[str] = (), company: str | None = None
) -> Body | None:
    """Returns the rows under the sheet's header, or None once the report says why there is no header."""
    if not (header := read_header(feed, supplied, report)):
        return None
    body = read_body(feed, header, report)
    fill_constants(body, company)
    return body


def check_rows_read(body: Body, left_out: NDArray[np.int64], report: Report) -> None:
    """Checks how the sheet looks, except in the rows that were left out, which nothing was taken from."""
    read = ~np.isin(body.rows, left_out)
    cells = {name: own[read] for name, own in body.cells.items()}
    check_appearance(replace(body, rows=body.rows[read], cells=cells), report)


def shaped(body: Body, renames: Renames, report: Report, edition: Edition) -> tuple[Body, Units]:
    """Returns the body in the table's own shape and names, and the unit that is stated for each figure."""
    renames.apply(body)
    units = {} if OldReading.STATED_UNITS_IGNORED in edition.readings else stated_units(body, report)
    if body.feed.matrix:
        body, units = unpivot(body, units, renames, report)
        renames.apply(body, only=SIZE)
    return body, units


def converted(
    body: Body,
    table: Table,
    separator: str | None,
    units: Units,
    kept: NDArray[np.bool_],
    report: Report,
    rulings: Sequence[Ruling] = (),
) -> InputTable:
    """Returns the `kept` rows as typed values, in the table's own units and with the sign of their
    rulings.
    """
    data = parse_table(body, table, separator, units, kept, report)
    for part, own, action in ((data, kept, SUBTRACTS), *((rows, ~kept, LEFT_OUT) for rows in data.left_out)):
        ruled = (
            zip(part.frame.index.tolist(), (rulings[i] for i in np.flatnonzero(own).tolist()), strict=True)
            if rulings
            else ()
        )
        part.ruled = {}
        for number, ruling in ruled:
            if ruling.action == action:
                part.ruled[number] = ruling.reason
            if ruling.action == SUBTRACTS:
                _subtract(part, number)
        if len(part):
            convert(
                part,
                {name: stated[own] for name, stated in units.items()},
                report if part is data else Report(),
            )
    return data


def _subtract(data: InputTable, number: int) -> None:
    """Makes a row's amounts negative and its prices positive, whatever their signs were."""
    for name, value in data.row(number).values.items():
        if data.table.by_name[name].kind is Kind.NUMBER and value:
            data.frame.at[number, name] = value.copy_sign(-1 if name in data.table.signed else 1)


def rows_set_aside(
    body: Body, rulings: Sequence[Ruling], of_the_month: NDArray[np.bool_]
) -> Iterator[SetAside]:
    """Describes each row that does not simply count, as its sheet has it."""
    table, header = body.feed.table, body.header
    dates = next((body.cells[name] for name, c in header.columns.items() if c.kind is Kind.DATE), ())
    for index, ruling in enumerate(rulings):
        if not of_the_month[index]:
            ruling = Ruling("", f"Es de {spanish.month(dates[index][:7])}")
        if ruling.reason:
            cells = {name: own[index] for name, own in body.cells.items() if not is_blank(own[index])}
            figures = (
                f"{shown(header.cells[name][0])}:"
                f" {spanish.number(typed(cell)) if type(cell) in (int, float) else shown(cell)}"
                for name, cell in cells.items()
                if name in header.cells and table.by_name[name].kind in NUMERIC
            )
            names = (shown(cells[name]) for name in table.telling_columns if name in cells)
            yield SetAside(body.at(index, ""), " · ".join(names), "; ".join(figures), *ruling)


def check_own_columns(data: InputTable, report: Report) -> None:
    """Validates the columns that the sheet has. Another sheet may yet supply the rest."""
    if len(data):
        check_values(data, report, {name: data.table.by_name[name] for name in data.letters})


def sheets_of(path: Path, report: Report) -> list[Sheet]:
    """Returns the sheets of a file outside the month's folder, or none once the report says why."""
    return open_sheets(RawFolder(path.parent, report), path.name) or []


def read_feeds(
    feeds: Iterable[Feed], renames: Renames, report: Report, separator: str | None = None
) -> list[InputTable]:
    """Reads each sheet of such a file as a table. `separator` serves where its figures prove none."""
    bodies = [body for feed in feeds if (body := body_of(feed, report))]
    for body in bodies:
        check_appearance(body, report)
    if len(proved := separators_in(bodies)) == 1:
        separator = proved.pop()
    tables = []
    for body, units in (shaped(body, renames, report, TODAY) for body in bodies):
        every_row = np.ones(len(body.rows), dtype=bool)
        tables.append(converted(body, body.feed.table, separator, units, every_row, report))
        check_own_columns(tables[-1], report)
    return tables
