"""What a new month takes from the one before: standing values, own sheets, and their files."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from openpyxl.utils import coordinate_to_tuple

from pipeline.basics.findings import Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import UpdateFrequency
from pipeline.inputs.common import INDICES
from pipeline.inputs.files.folder import template_files
from pipeline.inputs.files.sheet import Broken, Sheet, cell_name
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.inputs.tables.load import Inputs
from pipeline.scaffold.blank import ORIGINS, OwnSheet, ToFill
from pipeline.scaffold.looks import Origin, has_marks
from pipeline.tariffs.registry import CATALOGUE

_NOT_CARRIED = (UpdateFrequency.MONTHLY, UpdateFrequency.OPENING)


def carried_rows(data: InputTable, is_a_new_year: bool) -> list[dict[str, Any]]:
    """Those that came from a sheet in the product's own layout."""
    plain = {feed.sheet.where for feed in data.feeds if not feed.declared_at}
    marked = {feed.sheet.where: feed.sheet for feed in data.feeds if has_marks(feed.sheet)}
    rows = []
    for row in data.rows():
        names = [name for name in data.table.by_name if row.at(name)._replace(cell=None) in plain]
        if set(names) - set(data.table.key) or len(names) == len(data.table.columns):
            rows.append({name: _carried(row, name, is_a_new_year) for name in (*data.table.key, *names)})
            if marked:
                rows[-1][ORIGINS] = dict(_origins(row, names, marked))
    return rows


def _origins(row: InputRow, names: list[str], sheets: Mapping[Where, Sheet]) -> Iterator[tuple[str, Origin]]:
    for name in names:
        where = row.at(name)
        if name in row.data.letters and where.cell and (sheet := sheets.get(where._replace(cell=None))):
            line, column = coordinate_to_tuple(where.cell)
            yield name, Origin(sheet, (line - 1, column - 1))


def _carried(row: InputRow, name: str, is_a_new_year: bool) -> Any:
    value, frequency, table = (
        row.values[name],
        CATALOGUE.column_of(row.data.table, name, row.values).frequency,
        row.data.table,
    )
    stand_ins = (column.name for column in table.columns if column.conversion.replaces == name)
    if (
        value is None
        or frequency is UpdateFrequency.OPENING
        or any(row.at(other) == row.at(name) for other in stand_ins if row.values[other])
    ):
        return None
    if frequency is UpdateFrequency.YEARLY and is_a_new_year:
        return ToFill(value, draft=value)
    if frequency is UpdateFrequency.MONTHLY:
        conversion = row.data.conversions.get((row.number, name))
        return ToFill(conversion.typed if conversion and table.by_name[name].conversion.replaces else value)
    return value


def with_indices_to_fill(
    rows: list[dict[str, Any]], needed: Collection[tuple[str, str]]
) -> list[dict[str, Any]]:
    by_month = {row["mes"]: row for row in rows}
    for series, month in sorted(needed, key=lambda index: index[::-1]):
        by_month.setdefault(month, {"mes": month})[series] = ToFill()
    return list(by_month.values())


def _is_monthly(feed: Feed, data: InputTable) -> bool:
    where = feed.sheet.where
    return feed.table.name == INDICES.name or any(
        CATALOGUE.column_of(row.data.table, name, row.values).frequency in _NOT_CARRIED
        and row.at(name)._replace(cell=None) == where
        for row in data.rows()
        for name in data.letters
        if row.values[name] is not None
    )


class OwnFiles:
    """Which of the analyst's files are copied, which are awaited anew, and which sheets move."""

    def __init__(self, inputs: Inputs) -> None:
        feeds = [(feed, data) for data in inputs.tables.values() for feed in data.feeds]
        self._own = [(feed, data) for feed, data in feeds if feed.declared_at]
        self._with_plain_tables = {feed.sheet.file for feed, _ in feeds if not feed.declared_at}
        apart = [(f, data) for f, data in self._own if f.sheet.file not in self._with_plain_tables]
        self.awaited = sorted({feed.sheet.file for feed, data in apart if _is_monthly(feed, data)})
        self.standing: dict[str, set[str]] = {}
        """For each file, its sheets' titles."""
        for feed, _ in apart:
            if feed.sheet.file not in self.awaited:
                self.standing.setdefault(feed.sheet.file, set()).add(feed.sheet.title)

    def inner_sheets(self) -> list[OwnSheet]:
        """Own sheets that shared a workbook with the product's tables, with their monthly cells to fill."""
        copies: dict[str, OwnSheet] = {}
        for feed, data in (pair for pair in self._own if pair[0].sheet.file in self._with_plain_tables):
            sheet = feed.sheet
            lives = {
                row.at(name): CATALOGUE.column_of(row.data.table, name, row.values).frequency
                for row in data.rows()
                for name in data.letters
                if row.values[name] is not None
            }
            own = copies.setdefault(sheet.title, OwnSheet(sheet, [list(cells) for cells in sheet.rows]))
            for row, cells in enumerate(own.cells):
                for position, cell in enumerate(cells):
                    frequency = lives.get(
                        sheet.where._replace(cell=cell_name(row, position)), UpdateFrequency.STANDING
                    )
                    if frequency in _NOT_CARRIED or isinstance(cell, Broken):
                        cells[position] = ToFill() if frequency is UpdateFrequency.MONTHLY else None
        return list(copies.values())


def companions(inputs: Inputs) -> Iterator[str]:
    """Logos, own templates and the DIVIPOLA list. An IPC download is not one: it lacks the new month."""
    folder, logos = inputs.folder, {fold(name) for name in inputs["empresas"].frame["logo"] if name}
    yield from (name for name in folder.other_files() if fold(name) in logos)
    yield from template_files(folder.path)
    with_tables = {feed.sheet.file for data in inputs.tables.values() for feed in data.feeds}
    yield from (name for name in inputs.divipola_files if name not in with_tables)
