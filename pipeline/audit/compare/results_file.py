"""Finds the analyst's own results in a workbook or a CSV, in whatever layout `equivalencias` describes."""

from collections.abc import Iterator
from pathlib import Path

from pipeline.audit.compare.comparison import figures_of
from pipeline.audit.compare.result_tables import PRINTED, TABLES, WITH_RESULTS, labels_of
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report
from pipeline.inputs.catalogue import Table
from pipeline.inputs.common import ANY, EQUIVALENCES, NAMES
from pipeline.inputs.files.sheet import Sheet
from pipeline.inputs.sheets.feed import SIZE, Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.sheets.names import by_stem, lookup
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.inputs.tables.equivalences import (
    confirmed_rows,
    declared_feeds,
    matches,
    names_of,
    split_by_purpose,
    split_off_ignored,
)
from pipeline.inputs.tables.identify import GUIDE_SHEET, table_of
from pipeline.inputs.tables.reading import read_feeds, sheets_of
from pipeline.inputs.tables.renames import Renames
from pipeline.inputs.values.numbers import COMMA, POINT
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS

_RESULT_TABLES, _INPUT_TABLES = by_stem(TABLES.values()), by_stem(CATALOGUE.tables.values())


class ResultsFile:
    """Read with the `equivalencias` and `nombres` of the month, and with its own, which come first."""

    def __init__(self, path: Path, month: Tariffs, report: Report) -> None:
        self._path, self._month, self._report = path, month, report
        self._inputs, self._sheets = month.context.inputs, sheets_of(path, report)
        self.renames = Renames([*self._own(NAMES), *self._inputs[NAMES.name].rows()], WITH_RESULTS, report)

    def read(self) -> list[InputTable]:
        own, ignored_here = split_off_ignored(self._own(EQUIVALENCES))
        of_the_month, ignored = split_off_ignored(self._inputs[EQUIVALENCES.name].rows())
        declared = self._declared(own, of_the_month)
        self._report.refuse_if_failed()
        taken = {id(feed.sheet) for feed in declared}
        for name in {*ignored_here, *ignored} - {ANY}:
            # The month may ignore a sheet of results only so as not to be warned of it.
            is_meant = name in ignored_here and not self._is_of_the_month
            taken |= {id(s) for s in self._named(name) if is_meant or not self._table_of(s, _RESULT_TABLES)}
        rest = [sheet for sheet in self._sheets if id(sheet) not in taken]
        found = list(self._recognised(rest, is_quiet=ANY in (*ignored_here, *ignored)))
        if ANY in ignored_here or (ANY in ignored and self._is_of_the_month):
            # Beside sheets that say what they are, one that only has a result's headers is the analyst's
            # working.
            named = [f for f in found if f.table is PRINTED or self._table_of(f.sheet, _RESULT_TABLES)]
            found = named if named or declared else found
        feeds = [*declared, *found]
        separator = {"coma": COMMA, "punto": POINT}.get(
            self._month.context.setting("separador_decimal", None)
        )
        return read_feeds(feeds, self.renames, self._report, separator)

    def _table_of(self, sheet: Sheet, known: dict[str, Table]) -> Table | None:
        return table_of(sheet, len(self._sheets) == 1, known)

    def _own(self, table: Table) -> list[InputRow]:
        feeds = [Feed(s, table) for s in self._sheets if self._table_of(s, _INPUT_TABLES) is table]
        tables = read_feeds(feeds, Renames((), CATALOGUE, self._report), self._report)
        return [row for data in tables for row in confirmed_rows(data, self._report)]

    def _named(self, pattern: str) -> list[Sheet]:
        others = [s for s in self._sheets if self._table_of(s, _INPUT_TABLES) not in (EQUIVALENCES, NAMES)]
        return [s for s in others if any(matches(pattern, name) for name in names_of(s, len(others) == 1))]

    def _declared(self, own: list[InputRow], of_the_month: list[InputRow]) -> list[Feed]:
        """The month may describe other files too. The file's own rows may describe inputs, if it has them."""
        own = [
            row
            for row in own
            if not self._is_of_the_month
            and (lookup(row["tabla"], _RESULT_TABLES) or not lookup(row["tabla"], _INPUT_TABLES))
        ]
        described = {id(sheet) for row in own for sheet in self._named(row["hoja"])}
        _, of_results = split_by_purpose(of_the_month, self._input_sheets, CATALOGUE)
        of_the_month = [
            row for row in of_results if {id(sheet) for sheet in self._named(row["hoja"])} - described
        ]
        return declared_feeds(
            [*own, *of_the_month], TABLES, self._named, self.renames.written(SIZE), self._report
        )

    def _input_sheets(self, pattern: str = "*") -> list[Sheet]:
        sheets = (
            Sheet(w.file or "", w.sheet, []) for data in self._inputs.tables.values() for w in data.sheets
        )
        return [sheet for sheet in sheets if matches(pattern, sheet.title)]

    @property
    def _is_of_the_month(self) -> bool:
        """One workbook may hold the month's inputs and the analyst's results."""
        content = self._inputs.folder.read.get(self._path.name)
        return content is not None and content == self._path.read_bytes()

    def _recognised(self, sheets: list[Sheet], is_quiet: bool) -> Iterator[Feed]:
        """An input would agree with the figure that is copied from it, and prove nothing."""
        inputs = {sheet.where for sheet in self._input_sheets()} if self._is_of_the_month else set()
        for sheet in sheets:
            named = self._table_of(sheet, _RESULT_TABLES)
            is_an_input = sheet.where in inputs or (not named and self._table_of(sheet, _INPUT_TABLES))
            if is_an_input or matches(GUIDE_SHEET, sheet.title):
                continue
            if table := self._by_its_headers(sheet, named):
                yield Feed(sheet, table)
            elif named or not is_quiet:
                message = (
                    f"«{sheet.title}» no se comparó: no tiene una cifra y una columna que diga de quién es,"
                    " con nombres conocidos. Si son resultados, descríbala en «equivalencias»."
                )
                self._report.add(Warn.IGNORED_SHEET, sheet.where, message)

    def _by_its_headers(self, sheet: Sheet, named: Table | None) -> Table | None:
        if {c.name for c in PRINTED.columns if c.required} <= best_row(Feed(sheet, PRINTED))[1]:
            return PRINTED
        merit = {}
        for name, table in TABLES.items():
            found, layout = best_row(Feed(sheet, table))[1], OUTPUTS[name]
            if found & set(figures_of(layout)) and found & set(labels_of(layout)):
                merit[name] = table is named, len(found), name in self._month.tables
        return TABLES[max(merit, key=merit.__getitem__)] if merit else None
