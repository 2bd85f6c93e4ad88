"""Selects what a new month takes from the one before: standing values, own sheets and files."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from openpyxl.utils import coordinate_to_tuple

from pipeline.basics.findings import Where
from pipeline.basics.text import fold
from pipeline.engine.regime import CellFrequencies, Regime
from pipeline.inputs.catalogue import Column, Kind, Table, UpdateFrequency
from pipeline.inputs.common import CONTROL, INDICES
from pipeline.inputs.files.folder import template_files
from pipeline.inputs.files.sheet import Broken, Sheet, shown
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.inputs.tables.load import Inputs
from pipeline.scaffold.blank import ORIGINS, OwnSheet, ToFill
from pipeline.scaffold.looks import Origin, has_marks
from pipeline.tariffs.registry import CATALOGUE, PURCHASES, REGIMES

_NOT_CARRIED = (UpdateFrequency.MONTHLY, UpdateFrequency.OPENING)


def own_frequencies(inputs: Inputs) -> CellFrequencies:
    """Returns the cells that do not change as often as the rest of their column."""
    return {cell: own for regime in REGIMES for cell, own in regime.frequencies(inputs).items()}


def carried_rows(data: InputTable, is_a_new_year: bool, own: CellFrequencies) -> list[dict[str, Any]]:
    """Returns the new month's rows of a table, from those that were in the product's own layout."""
    plain = {feed.sheet.where for feed in data.feeds if not (feed.declared_at or feed.table.supplies)}
    marked = {feed.sheet.where: feed.sheet for feed in data.feeds if has_marks(feed.sheet)}
    rows = []
    for row in data.rows():
        names = [name for name in data.table.by_name if row.at(name)._replace(cell=None) in plain]
        if set(names) - set(data.table.key) or len(names) == len(data.table.columns):
            cells = {name: _carried(row, name, is_a_new_year, own) for name in (*data.table.key, *names)}
            if any(value is not None for value in cells.values()):
                rows.append(cells | ({ORIGINS: dict(_origins(row, names, marked))} if marked else {}))
    return rows


def _origins(row: InputRow, names: list[str], sheets: Mapping[Where, Sheet]) -> Iterator[tuple[str, Origin]]:
    """Yields, for each of these columns, the cell that it was read from, if that is in one of `sheets`."""
    for name in names:
        where = row.at(name)
        if name in row.data.letters and where.cell and (sheet := sheets.get(where._replace(cell=None))):
            line, column = coordinate_to_tuple(where.cell)
            yield name, Origin(sheet, (line - 1, column - 1))


def _frequency(row: InputRow, name: str, own: CellFrequencies) -> UpdateFrequency:
    table = row.data.table
    return own.get((table.name, row.number, name)) or CATALOGUE.column_of(table, name, row.values).frequency


def _filled_cells(data: InputTable, own: CellFrequencies) -> Iterator[tuple[Where, UpdateFrequency]]:
    """Yields the place of each cell that gave the table a value, and how often that value changes."""
    for row in data.rows():
        for name in data.letters:
            if row.values[name] is not None:
                yield row.at(name), _frequency(row, name, own)


def _carried(row: InputRow, name: str, is_a_new_year: bool, own: CellFrequencies) -> Any:
    """Returns what the new month's cell starts with: last month's value, a blank, or a cell to fill."""
    value, table = row.values[name], row.data.table
    frequency = _frequency(row, name, own)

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
    """Returns the rows of `indices`, with a cell to fill for each series and month that is needed."""
    by_month = {row["mes"]: row for row in rows}
    for series, month in sorted(needed, key=lambda index: index[::-1]):
        by_month.setdefault(month, {"mes": month})[series] = ToFill()
    return list(by_month.values())


def totals_to_fill(last: Inputs) -> list[dict[str, Any]]:
    """Returns the rows of `control`, with no figure: last month's, or else one for each place that bought."""
    places = {
        (row["empresa"], source.place, row[source.place]): source.has_kilos
        for source in PURCHASES
        for row in last[source.table.name].frame.to_dict("records")
    }
    rows = [{"empresa": company, column: place} for company, column, place in places]
    if len(totals := last[CONTROL.name]):
        rows = [{name: row[name] for name in CONTROL.key} for row in carried_rows(totals, False, {})]
    weighing = {name for (company, *_), has_kilos in places.items() if has_kilos for name in (company, None)}
    return [row | _blank_total(row["empresa"] in weighing and not row.get("mercado")) for row in rows]


def a_total_to_fill(regimes: list[Regime]) -> list[dict[str, Any]]:
    """Returns the rows of `control` for a first month: the whole company's, if these regimes have
    purchases.
    """
    sources = [source for regime in regimes for source in regime.purchases]
    return [_blank_total(any(source.has_kilos for source in sources))] if sources else []


def _blank_total(has_kilos: bool) -> dict[str, Any]:
    return {"cantidad_kg": ToFill() if has_kilos else None, "valor": ToFill()}


def with_ruled_columns(
    table: Table, rows: list[dict[str, Any]], last: Inputs | None
) -> tuple[Table, list[dict[str, Any]]]:
    """Adds to one of the product's sheets the analyst's own columns that `filtros` has rules for."""
    headers = [
        shown(cell)
        for feed in (last[table.name].feeds if last else ())
        if feed.filtered and not feed.declared_at
        for cell in feed.sheet.rows[best_row(feed)[0]]
        if fold(shown(cell)) in feed.filtered and not feed.columns_of(cell)
    ]
    own = (
        Column(text, Kind.TEXT, "Según «filtros», dice si la fila cuenta.", title=text) for text in headers
    )
    return replace(table, columns=(*table.columns, *own)), [
        row | dict.fromkeys(headers, ToFill()) for row in rows
    ]


def _is_monthly(feed: Feed, data: InputTable, own: CellFrequencies) -> bool:
    """Returns whether a sheet gave any value that does not carry over to the next month."""
    return feed.table.name == INDICES.name or any(
        frequency in _NOT_CARRIED and where._replace(cell=None) == feed.sheet.where
        for where, frequency in _filled_cells(data, own)
    )


class OwnFiles:
    """Sorts last month's files in the analyst's own layouts into `standing` and `awaited` ones.

    A standing file is copied to the new month. An awaited one has monthly figures, so the analyst must bring
    it anew.
    """

    def __init__(self, inputs: Inputs, linked: Collection[str]) -> None:
        """`linked` are the workbooks that the analyst brings whole, from which nothing is taken."""
        feeds = [
            (f, data) for data in inputs.tables.values() for f in data.feeds if f.sheet.file not in linked
        ]
        self._own = [(feed, data) for feed, data in feeds if feed.declared_at]
        self._with_plain_tables = {feed.sheet.file for feed, _ in feeds if not feed.declared_at}
        apart = [(f, data) for f, data in self._own if f.sheet.file not in self._with_plain_tables]
        self._frequencies = own_frequencies(inputs)
        monthly = {feed.sheet.file for feed, data in apart if _is_monthly(feed, data, self._frequencies)}
        self.awaited = sorted(monthly | {feed.sheet.file for feed, _ in feeds if feed.table.supplies})
        self.standing: dict[str, set[str]] = {}
        """The titles of the sheets of each standing file."""
        for feed, _ in apart:
            if feed.sheet.file not in self.awaited:
                self.standing.setdefault(feed.sheet.file, set()).add(feed.sheet.title)

    def inner_sheets(self) -> list[OwnSheet]:
        """Returns the own sheets that shared a workbook with the product's, less their monthly values."""
        copies: dict[str, OwnSheet] = {}
        for feed, data in self._own:
            if feed.sheet.file not in self._with_plain_tables:
                continue
            sheet, frequencies = feed.sheet, dict(_filled_cells(data, self._frequencies))
            own = copies.setdefault(sheet.title, OwnSheet(sheet, [list(cells) for cells in sheet.rows]))
            for row, cells in enumerate(own.cells):
                for position, cell in enumerate(cells):
                    frequency = frequencies.get(sheet.at(row, position))
                    if frequency in _NOT_CARRIED or isinstance(cell, Broken):
                        cells[position] = ToFill() if frequency is UpdateFrequency.MONTHLY else None
        return list(copies.values())


def companions(inputs: Inputs) -> Iterator[str]:
    """Yields the names of the logos, own templates and DIVIPOLA list, which the new month copies.

    An IPC download is not copied, because it lacks the new month.
    """
    folder, logos = inputs.folder, {fold(name) for name in inputs["empresas"].frame["logo"] if name}
    yield from (name for name in folder.other_files() if fold(name) in logos)
    yield from template_files(folder.path)
    with_tables = {feed.sheet.file for data in inputs.tables.values() for feed in data.feeds}
    yield from (name for name in inputs.divipola_files if name not in with_tables)
