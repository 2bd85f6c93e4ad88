"""Finds the analyst's own columns that only have the name of one that the product added later.

Earlier releases ignored a column such as «Volumen» in `mercados`, so a workbook that has one must still open.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from pipeline.basics.edition import FORMAT_2
from pipeline.basics.findings import Doubt, Finding, Where
from pipeline.inputs.files.sheet import column_letters
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.sheets.names import by_stem, lookup
from pipeline.inputs.tables.data import InputTable


class Namesake(NamedTuple):
    table: str
    column: str
    header: Where
    error: Finding
    """What reading it as the product's column gave."""


def namesakes(tables: Mapping[str, InputTable], errors: Collection[Finding]) -> list[Namesake]:
    """Returns the later columns that have errors, in a month that may have been laid out before them."""
    feeds = [feed for data in tables.values() for feed in data.feeds]
    if not errors or not all(FORMAT_2.reads(feed.table.name) for feed in feeds):
        return []
    return [found for feed in feeds for found in _of_a_sheet(feed, errors)]


def with_its_reason(doubt: Doubt, found: list[Namesake]) -> Doubt:
    """Makes the warning of a namesake that was not read say why, in case it was meant to be."""
    for item in (item for item in found if item.header == doubt.where):
        reason = f"Leída como «{item.column}», daría un error en {item.error.cell}: {item.error.message}"
        return doubt._replace(text=f"Esta columna se tomó por una de las suyas, y no se leyó. {reason}")
    return doubt


def _of_a_sheet(feed: Feed, errors: Collection[Finding]) -> Iterator[Namesake]:
    table, (row, present) = feed.table, best_row(feed)
    own = [item for item in errors if item.cell and item.where._replace(cell=None) == feed.sheet.where]
    if not own or present >= table.by_name.keys() - {"empresa"}:
        return  # A sheet with every column is the product's own.
    older = by_stem(column for column in table.columns if FORMAT_2.reads(table.name, column.name))
    for position, header in enumerate(feed.sheet.rows[row]):
        for column in () if lookup(header, older) else feed.columns_of(header):
            is_meant = header == column.name or column.name in feed.headers
            is_needed = column.instead_of and column.instead_of not in present
            if is_meant or is_needed:
                continue
            letters, name = column_letters(position), f"«{column.name}»"
            blamed = (
                item for item in own if item.cell == f"{letters}{item.where.row}" or name in item.message
            )
            if error := next(blamed, None):
                yield Namesake(table.name, column.name, feed.sheet.at(row, position), error)
