"""A month's folder to validated tables, with every fault in the report."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import Edition, OldReading
from pipeline.basics.findings import Doubt, Finding, Report, Where
from pipeline.basics.months import last_day_of, shift
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Catalogue, Table
from pipeline.inputs.common import (
    COMPANIES,
    DOWNLOADED,
    DOWNLOADED_TRM,
    DOWNLOADS,
    EQUIVALENCES,
    FILTERS,
    INDICES,
    LEFT_OUT,
    MUNICIPALITIES,
    NAMES,
    PARAMETERS,
    SUBTRACTS,
)
from pipeline.inputs.files.folder import RawFolder
from pipeline.inputs.files.sheet import shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.feed import SIZE, Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.sheets.names import by_stem
from pipeline.inputs.tables.data import InputRow, InputTable, SetAside
from pipeline.inputs.tables.equivalences import (
    confirmed_rows,
    declared_feeds,
    split_by_purpose,
    split_off_ignored,
)
from pipeline.inputs.tables.filters import Filters, Ruling
from pipeline.inputs.tables.glyphs import settle_glyphs
from pipeline.inputs.tables.identify import Files, table_of
from pipeline.inputs.tables.join import join_rows, stacked
from pipeline.inputs.tables.namesakes import namesakes, with_its_reason
from pipeline.inputs.tables.official import IndexReading, as_table, index_readings
from pipeline.inputs.tables.official_trm import downloaded_trm
from pipeline.inputs.tables.parameters import declared_separator, type_parameters
from pipeline.inputs.tables.parse import separators_in, warn_of_inferred_points
from pipeline.inputs.tables.period import rows_of_the_month
from pipeline.inputs.tables.places import municipalities_of_villages, settle_places
from pipeline.inputs.tables.reading import (
    body_of,
    check_own_columns,
    check_rows_read,
    converted,
    rows_set_aside,
    shaped,
)
from pipeline.inputs.tables.renames import Renames
from pipeline.inputs.tables.spelling import unify_spellings
from pipeline.inputs.tables.validate import check_references, check_rows, importing_pandera
from pipeline.inputs.tables.validity import check_validity
from pipeline.inputs.values.numbers import POINT

_RESULTS = Table("resultados", "A sheet that only `compare` reads.", ())


@dataclass
class Inputs:
    """A month's typed tables. Everything after the reading works from these alone."""

    tables: dict[str, InputTable]
    """Every table of the catalogue, and the downloaded series. One that the month lacks has no rows."""
    folder: RawFolder
    """The raw files, from which only logos and templates are taken after the reading."""
    renames: Renames
    warnings: list[Doubt] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """What the reading did that the analyst should know, and that is no fault."""
    set_aside: list[SetAside] = field(default_factory=list)
    unread: list[Where] = field(default_factory=list)
    """The sheets that `equivalencias` says to ignore."""
    divipola_files: list[str] = field(default_factory=list)
    complete: bool = False
    """False where a table may be in something that could not be read."""
    written: dict[str, bytes] = field(default_factory=dict, init=False)
    """The tables as CSVs, once `stored.csv_files` has made them."""

    def __getitem__(self, table: str) -> InputTable:
        return self.tables[table]

    def with_headers(self, item: Finding) -> Finding:
        """Returns a finding that calls each «column» of its sheet by the header that the analyst sees there.

        A header of the analyst's own is followed by the column's name, which `equivalencias` goes by.
        """
        sheet, seen = item.where._replace(cell=None), {}
        for data in (data for data in self.tables.values() if sheet in data.sheets):
            for name, text in data.headers.items():
                is_ours = fold(text) in (fold(name), fold(data.table.by_name[name].heading))
                seen[f"«{name}»"] = f"«{text}»" if is_ours else f"«{text}» ({name})"
        message = re.sub(r"«\w+»", lambda name: seen.get(name[0], name[0]), item.message)
        return replace(item, message=message)

    @cached_property
    def indices(self) -> dict[tuple[str, str], IndexReading]:
        """Returns each price index by its series and month, whether it was typed or downloaded."""
        readings = [*index_readings(self[DOWNLOADED.name]), *index_readings(self[INDICES.name])]
        return {(reading.series, reading.month): reading for reading in reversed(readings)}


def load_inputs(path: Path, catalogue: Catalogue, report: Report, edition: Edition, month: str) -> Inputs:
    """Reads a month's folder as `edition` would, and adds every fault to the report."""
    before = dict(report.errors), dict(report.warnings)
    with importing_pandera():
        loading = _Loading(path, catalogue, report, edition, month)
    inputs = loading.load()
    if own := namesakes(inputs.tables, report.errors):
        report.errors, report.warnings = before
        unread = {(item.table, item.column) for item in own}
        columns = {
            name: table.by_name.keys() - {column for owner, column in unread if owner == name}
            for name, table in loading.readable.items()
        }
        inputs = load_inputs(path, catalogue, report, replace(edition, inputs=columns), month)
        report.warnings = dict.fromkeys(with_its_reason(doubt, own) for doubt in report.warnings)
    inputs.warnings = list(report.warnings)
    return inputs


class _Loading:
    def __init__(
        self, path: Path, catalogue: Catalogue, report: Report, edition: Edition, month: str
    ) -> None:
        self._catalogue, self._report, self._edition, self._month = catalogue, report, edition, month
        self.readable = {
            name: replace(table, columns=tuple(c for c in table.columns if edition.reads(name, c.name)))
            for name, table in catalogue.tables.items()
            if edition.reads(name)
        }
        tables = {table.name: InputTable.absent(table) for table in (*catalogue.tables.values(), *DOWNLOADS)}
        self._inputs = Inputs(tables, RawFolder(path, report), Renames((), catalogue, report))
        self._files = Files(self._inputs.folder, self.readable, edition)
        self._company: str | None = None
        self._filters = Filters((), self._files.opened, report)

    def load(self) -> Inputs:
        inputs, report = self._inputs, self._report
        declared = self._own_layout()
        if declared is None:
            return inputs
        sources = self._files.sources(declared)
        apart = (EQUIVALENCES.name, NAMES.name, FILTERS.name, _RESULTS.name)
        feeds = {name: own for name, own in sources.feeds.items() if name not in apart}
        bodies = {name: self._bodies(feeds[name]) for name in sorted(feeds, key=_reading_order)}
        inputs.complete = sources.complete and all(len(bodies[name]) == len(feeds[name]) for name in feeds)
        separators = _separators(bodies, self._catalogue, report)
        for name in filter(bodies.__getitem__, bodies):
            inputs.tables[name] = stacked(
                [self._part(body, separators[body.sheet.file]) for body in bodies[name]]
            )
        self._filters.finish(inputs.complete)
        inputs.complete &= self._filters.is_settled
        inputs.unread = [sheet.where for sheet in sources.unread]

        present = [inputs[name] for name in self._catalogue.tables if name in bodies and len(inputs[name])]
        inputs.renames.check_codes({data.table.name: data for data in present}, report)
        unify_spellings(present, report)
        settle_places(present, sources.divipola, report)
        inputs.tables[MUNICIPALITIES.name] = municipalities_of_villages(present, sources.divipola)
        for data in present:
            join_rows(data, report)
            check_rows(data, report)
        if inputs.complete:
            for supply in filter(None, (data.table.supplies for data in present)):
                supply(inputs.tables, self._month, report)
            for data in present:
                check_references(data, inputs.tables, report)
        merged_indices(inputs[INDICES.name], sources.ipc, report)
        inputs.tables[DOWNLOADED.name], inputs.divipola_files = as_table(sources.ipc), sources.divipola_files
        last_day = last_day_of(shift(self._month, -1))
        inputs.tables[DOWNLOADED_TRM.name] = downloaded_trm(sources.trm, last_day, report)
        return inputs

    def _own_layout(self) -> list[Feed] | None:
        """Returns the sheets that `equivalencias` describes, or None if it, `nombres` or `filtros`
        has faults.
        """
        report, errors = self._report, len(self._report.errors)
        equivalences, ignored = split_off_ignored(self._declarations(EQUIVALENCES))
        self._files.ignore(ignored)
        names, rules = self._declarations(NAMES), self._declarations(FILTERS)
        self._inputs.renames = renames = Renames(names, self._catalogue, report)
        of_inputs, of_results = split_by_purpose(equivalences, self._files.sheets_named, self._catalogue)
        feeds = declared_feeds(
            of_inputs,
            self.readable,
            self._files.sheets_named,
            renames.written(SIZE),
            report,
            self._catalogue.results,
        )
        self._filters = Filters(rules, self._files.opened, report)
        return feeds + self._result_sheets(of_results) if len(report.errors) == errors else None

    def _result_sheets(self, rows: list[InputRow]) -> list[Feed]:
        """Returns the sheets of the analyst's own results, so that they are neither read nor warned of."""
        known = by_stem(self.readable.values())
        sheets = (sheet for row in rows for sheet in self._files.sheets_named(row["hoja"]))
        return [Feed(sheet, _RESULTS) for sheet in sheets if not table_of(sheet, True, known)]

    def _declarations(self, table: Table) -> list[InputRow]:
        feed = self._files.feed_of(table)
        # A sheet of the analyst's may have had this name all along.
        if feed and len(best_row(feed)[1]) < 2:
            self._report.add(
                Warn.IGNORED_SHEET, feed.sheet.where, f"No tiene las columnas de «{table.name}» y no se leyó."
            )
        elif feed and (bodies := self._bodies([feed])):
            self._inputs.tables[table.name] = self._part(bodies[0], None)
        return confirmed_rows(self._inputs[table.name], self._report)

    def _bodies(self, feeds: list[Feed]) -> list[Body]:
        """Finds the rows of each of a table's sheets.

        A column outside the key need only be in one of them.
        """
        bodies, key = [], feeds[0].table.key
        for feed in feeds:
            others = [other for other in feeds if other is not feed and key]
            supplied = {name for other in others for name in (*best_row(other)[1], *other.constants)}
            supplied |= {other.matrix.value for other in others if other.matrix}
            supplied = (supplied - set(key)) | ({"empresa"} if self._company else set())
            if body := body_of(self._filters.mark(feed), self._report, supplied, self._company):
                bodies.append(body)
        if feeds[0].table.name == COMPANIES.name:
            names = {shown(name) for body in bodies for name in body.cells.get("empresa", ())}
            self._company = names.pop() if len(names) == 1 else None
        return bodies

    def _part(self, body: Body, separator: str | None) -> InputTable:
        """Returns what one sheet gives its table, in the table's own shape and units."""
        inputs, report, table = self._inputs, self._report, self._catalogue.tables[body.feed.table.name]
        as_typed = replace(body, cells=dict(body.cells))
        check_validity(as_typed, self._month, report)
        of_any_row = Report()
        body, units = shaped(body, inputs.renames, of_any_row, self._edition)
        kept, rulings = self._rows_that_count(body)
        check_rows_read(as_typed, body.rows[~kept], report)
        data = converted(body, table, separator, units, kept, of_any_row, rulings)
        left_out = {(*body.sheet.where[:2], row + 1) for row in body.rows[~kept].tolist()}
        report.take(of_any_row, lambda where: (*where[:2], where.row) not in left_out)
        if len(data) and OldReading.SYMBOLS_KEPT_AS_TYPED not in self._edition.readings:
            settle_glyphs(data, report)
        check_own_columns(data, report)
        if table is PARAMETERS:
            by_row = dict(zip(data.frame.index, units.get("valor", ()), strict=False))
            type_parameters(data, self._catalogue, separator, by_row, report)
        return data

    def _rows_that_count(self, body: Body) -> tuple[NDArray[np.bool_], list[Ruling]]:
        """Returns which rows `mes_compras` and `filtros` keep, and each row's ruling. Records the others."""
        inputs, (rulings, unnamed) = self._inputs, self._filters.rulings(body)
        actions = np.array([ruling.action for ruling in rulings], dtype=object)
        period = rows_of_the_month(
            body, inputs[PARAMETERS.name], self._month, actions != LEFT_OUT, self._report
        )
        kept = period.kept & (actions != LEFT_OUT)
        signs = {LEFT_OUT: 0, SUBTRACTS: -1}
        body.signs = {row: signs[a] for row, a in zip(body.rows.tolist(), actions, strict=True) if a in signs}
        self._filters.refuse(unnamed, period.kept)
        self._filters.watch(body, kept)
        inputs.set_aside += rows_set_aside(body, rulings, period.kept)
        inputs.remarks += filter(None, [period.remark])
        for action, done in ((LEFT_OUT, "dejó por fuera"), (SUBTRACTS, "restó")):
            if count := (actions[period.kept] == action).sum():
                inputs.remarks.append(f"Filas que «filtros» {done} en {body.sheet.where}: {count}.")
        return kept, rulings


def _reading_order(table: str) -> tuple[bool, bool]:
    """Puts first the tables that others need: the only company fills a column, and a parameter picks rows."""
    return table != COMPANIES.name, table != PARAMETERS.name


def _separators(bodies: dict[str, list[Body]], catalogue: Catalogue, report: Report) -> dict[str, str | None]:
    """Returns each file's decimal separator: the one that its own figures prove, or else the declared one."""
    declared = next(
        filter(None, (declared_separator(body, catalogue) for body in bodies.get("parametros", ()))), None
    )
    by_file = defaultdict(list)
    for body in (body for own in bodies.values() for body in own):
        by_file[body.sheet.file].append(body)
    separators = {}
    for file, tables in by_file.items():
        proved = separators_in(tables)
        separators[file] = proved.pop() if len(proved) == 1 else declared
        if separators[file] == POINT and declared is None:
            for body in tables:
                if body.sheet.delimiter is None:
                    warn_of_inferred_points(body, report)
        if declared not in (None, separators[file]):
            message = (
                f"Sus cifras usan «{separators[file]}» como separador decimal y así se leyeron, aunque"
                " separador_decimal dice otra cosa."
            )
            report.add(Warn.SEPARATOR_CONFLICT, Where(file), message)
    return separators


def merged_indices(
    data: InputTable, official: list[IndexReading], report: Report
) -> dict[tuple[str, str], IndexReading]:
    """Returns the downloaded and the typed indices together, and refuses two that disagree."""
    indices: dict[tuple[str, str], IndexReading] = {}
    for reading in official + index_readings(data):
        first = indices.setdefault((reading.series, reading.month), reading)
        if first.value != reading.value:
            message = f"El IPC de {reading.month} es distinto en {first.where}. Deje solo el correcto."
            report.add(Error.DUPLICATE_KEY, reading.where, message)
    return indices
