"""One sheet to one table, in stages: for a month's inputs, and for any other file that a command is given."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pipeline.basics.edition import TODAY, Edition, OldReading
from pipeline.basics.findings import Report
from pipeline.inputs.catalogue import Table
from pipeline.inputs.files.folder import RawFolder
from pipeline.inputs.files.sheet import Sheet
from pipeline.inputs.sheets.appearance import check_appearance
from pipeline.inputs.sheets.body import Body, read_body
from pipeline.inputs.sheets.feed import SIZE, Feed
from pipeline.inputs.sheets.header import read_header
from pipeline.inputs.sheets.stated import stated_units
from pipeline.inputs.tables.convert import convert
from pipeline.inputs.tables.data import InputTable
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
    """Checks how the sheet looks, except in the rows of other months, which nothing was taken from."""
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
    body: Body, table: Table, separator: str | None, units: Units, kept: NDArray[np.bool_], report: Report
) -> InputTable:
    """Returns the `kept` rows as typed values, in the table's own units."""
    data = parse_table(body, table, separator, units, kept, report)
    if len(data):
        convert(data, {name: stated[kept] for name, stated in units.items()}, report)
    return data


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
