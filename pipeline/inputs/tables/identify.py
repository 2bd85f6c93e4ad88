"""Opens a month's files and says what each sheet is: a table, an official download, or nothing of ours."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePath

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import FORMAT_1, FORMAT_2, TODAY, Edition
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Table
from pipeline.inputs.common import ANY, IGNORE
from pipeline.inputs.files.folder import RawFolder, table_files
from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.files.sheet import Sheet, Unreadable, is_blank
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.sheets.names import by_stem, lookup, near_miss
from pipeline.inputs.tables.divipola import Divipola, read_divipola
from pipeline.inputs.tables.equivalences import matches, names_of
from pipeline.inputs.tables.official import IndexReading, read_official_ipc
from pipeline.inputs.tables.official_trm import trm_columns

GUIDE_SHEET = "instrucciones"
_MAY_HOLD_A_TABLE = {".txt", ".tsv", ".dat", ".prn", ".htm", ".html", ".mht", ".mhtml", ".xml", ".xltx", ""}
_MAY_HOLD_A_TABLE |= {".json", ".numbers", ".gsheet", ".fods"}  # These are refused, and never passed over.


@dataclass
class Sources:
    """What a month's sheets turned out to be."""

    feeds: dict[str, list[Feed]] = field(default_factory=dict)
    ipc: list[IndexReading] = field(default_factory=list)
    trm: list[Sheet] = field(default_factory=list)
    divipola: Divipola = field(default_factory=Divipola)
    divipola_files: list[str] = field(default_factory=list)
    unread: list[Sheet] = field(default_factory=list)
    """The sheets that `equivalencias` says to ignore."""
    complete: bool = True
    """False where a table may be in something that could not be read, so that its absence proves nothing."""


class Files:
    """The month's files, as sheets. One with an unusual extension is opened only if something names it."""

    def __init__(self, folder: RawFolder, tables: Mapping[str, Table], edition: Edition) -> None:
        self._folder, self._tables, self._edition = folder, tables, edition
        self._known, self._report = by_stem(tables.values()), folder.report
        self._sheets: dict[str, list[Sheet]] = {}
        self._sources, self._ignores_the_rest = Sources(), False
        for name in table_files(folder.path):
            self._open(name)
        named = {table.name for _, table in self._named() if table}
        for name in folder.other_files():
            table = lookup(name.partition(".")[0], self._known)
            if table and table.name not in named and PurePath(name).suffix.lower() in _MAY_HOLD_A_TABLE:
                self._open(name)

    def _open(self, name: str) -> None:
        sheets = open_sheets(self._folder, name, self._edition)
        self._sheets[name] = sheets or []
        self._sources.complete &= sheets is not None

    def _named(self) -> list[tuple[Sheet, Table | None]]:
        return [
            (s, table_of(s, len(sheets) == 1, self._known))
            for sheets in self._sheets.values()
            for s in sheets
            if not self._is_ignored(s)
        ]

    def _is_ignored(self, sheet: Sheet) -> bool:
        return any(sheet is other for other in self._sources.unread)

    def ignore(self, patterns: list[str]) -> None:
        """Leaves unread the sheets of these names.

        One of the product's must be all that its name can mean.
        """
        self._ignores_the_rest = ANY in patterns
        own = {id(sheet) for sheet, table in self._named() if table and _has_its_headers(sheet, table)}
        for pattern in (pattern for pattern in patterns if pattern != ANY):
            sheets = self.opened(pattern)
            others = [sheet for sheet in sheets if id(sheet) not in own]
            self._sources.unread += others if others or pattern.endswith(ANY) else sheets

    def feed_of(self, table: Table) -> Feed | None:
        return next((Feed(sheet, table) for sheet, found in self._named() if found == table), None)

    def sheets_named(self, pattern: str) -> list[Sheet]:
        for name in map(PurePath, self._folder.other_files()):
            is_named = matches(pattern, name.stem) or matches(pattern, name.name)
            if is_named and name.name not in self._sheets and name.suffix.lower() in _MAY_HOLD_A_TABLE:
                self._open(name.name)
        return self.opened(pattern)

    def opened(self, pattern: str) -> list[Sheet]:
        """Returns the sheets of this name among the files that are open, less those to be ignored."""
        return [
            sheet
            for sheets in self._sheets.values()
            for sheet in sheets
            if any(matches(pattern, name) for name in names_of(sheet, len(sheets) == 1))
            if not self._is_ignored(sheet)
        ]

    def sources(self, declared: list[Feed]) -> Sources:
        """Says what every sheet is.

        Those in `declared` feed what `equivalencias` says, whatever their names.
        """
        sources, unknown, taken = self._sources, [], {id(feed.sheet) for feed in declared}
        repeated: dict[tuple[str, str], dict[str, tuple[Sheet, Sheet]]] = {}
        taken |= set(map(id, sources.unread))
        for name, sheets in self._sheets.items():
            named = [(s, table_of(s, len(sheets) == 1, self._known)) for s in sheets if id(s) not in taken]
            has_a_table = len(named) < len(sheets) or any(t and _names_two_columns(s, t) for s, t in named)
            if not has_a_table and self._is_official(sheets):
                continue
            for sheet, table in named:
                if table is None:
                    unknown.append(sheet)
                elif self._ignores_the_rest and not best_row(Feed(sheet, table))[1]:
                    message = (
                        f"No tiene las columnas de «{table.name}» y no se leyó. Si es una hoja suya,"
                        " nómbrela en"
                        f" «equivalencias», con la tabla «{IGNORE}»."
                    )
                    self._report.add(Warn.IGNORED_SHEET, sheet.where, message)
                elif table.supplies:
                    sources.feeds.setdefault(table.name, []).append(Feed(sheet, table))
                elif (
                    first := sources.feeds.setdefault(table.name, [Feed(sheet, table)])[0].sheet
                ) is not sheet:
                    repeated.setdefault((first.file, name), {})[table.name] = first, sheet
        for (original, copy), tables in repeated.items():
            (name, (first, sheet)), *others = tables.items()
            if others:
                where, message = (
                    Where(copy),
                    f"Repite {len(tables)} tablas de {original}. Deje solo un libro.",
                )
            else:
                where, message = sheet.where, f"La tabla «{name}» ya está en {first.where}. Deje una sola."
            self._report.add(Error.DUPLICATE_TABLE, where, message)
            sources.complete = False
        for feed in declared:
            sources.feeds.setdefault(feed.table.name, []).append(feed)
        absent = [
            table
            for table in self._tables.values()
            if table.name not in sources.feeds and FORMAT_1.reads(table.name)
        ]
        for sheet in unknown:
            if self._ignores_the_rest and not _is_a_sound_download(sheet):
                sources.unread += [sheet] if fold(sheet.title) != GUIDE_SHEET else []
            elif not self._is_official([sheet]):
                sources.complete &= _is_harmless(
                    sheet, lookup(sheet.title, self._known), absent, self._report
                )
        return sources

    def _is_official(self, sheets: list[Sheet]) -> bool:
        rates = list(filter(trm_columns, sheets)) if self._edition.archives_tables else []
        self._sources.trm += rates
        if lists := [names for sheet in sheets if (names := read_divipola(sheet))]:
            for names in lists:
                self._sources.divipola.add(names, self._edition)
            self._sources.divipola_files.append(sheets[0].file)
            return True
        readings = read_official_ipc(sheets, self._report, self._edition)
        self._sources.ipc += readings or []
        return readings is not None or bool(rates)


def is_a_download(sheets: list[Sheet]) -> bool:
    is_a_list = any(read_divipola(sheet) or trm_columns(sheet) for sheet in sheets)
    return is_a_list or read_official_ipc(sheets, Report(), TODAY) is not None


def _is_a_sound_download(sheet: Sheet) -> bool:
    """Says whether a sheet is an official download with no fault, and not the analyst's notes on one."""
    report = Report()
    return bool(
        read_divipola(sheet)
        or trm_columns(sheet)
        or (read_official_ipc([sheet], report, TODAY) and not report.findings)
    )


def open_sheets(folder: RawFolder, name: str, edition: Edition = TODAY) -> list[Sheet] | None:
    """Returns the file's sheets that hold something, or None once the report says why not."""
    if (content := folder.load(name)) is None:
        return None
    try:
        sheets = read_sheets(name, content, edition)
    except Unreadable as fault:
        folder.report.add(fault.code, Where(name, fault.sheet, fault.cell), str(fault))
        return None
    return [
        sheet
        for sheet in sheets
        if not all(is_blank(cell) for row in sheet.filled_rows for cell in sheet.rows[row])
    ]


def table_of(sheet: Sheet, is_alone: bool, known: Mapping[str, Table]) -> Table | None:
    """Returns the table that a sheet's name stands for, or its file's name if it is the only sheet."""
    table = lookup(sheet.title, known) or (lookup(PurePath(sheet.file).stem, known) if is_alone else None)
    return None if table and _is_recent(table) and not _has_its_headers(sheet, table) else table


def _is_recent(table: Table) -> bool:
    """Says whether the analyst may have had a sheet of this name before there was such a table."""
    return not (FORMAT_2.reads(table.name) or table.holds_results)


def _names_two_columns(sheet: Sheet, table: Table) -> bool:
    return len(best_row(Feed(sheet, table))[1]) > 1 or table.holds_totals


def _has_its_headers(sheet: Sheet, table: Table) -> bool:
    """Says whether a sheet has most of a table's required columns; or, for totals, one and little else.

    A sheet with a recent table's name may lack only one, and then have only one header of its own.
    """
    row, found = best_row(feed := Feed(sheet, table))
    others = [
        cell
        for cell in sheet.rows[row]
        if not (is_blank(cell) or feed.columns_of(cell) or feed.is_no_concern(cell))
    ]
    if table.holds_totals:
        return any(table.by_name[name].additive for name in found) and len(others) < min(len(found), 2)
    required = {column.name for column in table.columns if column.required}
    lacking = required - found - {"empresa", *(table.by_name[name].conversion.replaces for name in found)}
    if lacking and _is_recent(table) and max(len(lacking), len(others)) > 1:
        return False
    return 2 * len(lacking) < len(required)


def _is_harmless(sheet: Sheet, namesake: Table | None, absent: list[Table], report: Report) -> bool:
    """Reports an unknown sheet: an error if it looks like a table that is absent, else a warning."""

    def has_its_columns(table: Table) -> bool:
        required = {column.name for column in table.columns if column.required}
        return len(required) > 2 and required <= best_row(Feed(sheet, table))[1]

    if fold(sheet.title) == GUIDE_SHEET:
        return True
    if meant := near_miss(sheet.title, absent) or next(filter(has_its_columns, absent), None):
        message = (
            f"«{sheet.title}» no es una tabla conocida. ¿Quiso decir «{meant.name}»? Cambie el nombre,"
            " descríbala en «equivalencias», o sáquela de la carpeta si no aplica."
        )
        report.add(Error.UNKNOWN_NAME, sheet.where, message)
        return False
    message = f"«{sheet.title}» no es una tabla conocida y no se leyó."
    advice = ""
    if namesake:
        advice = f"Si quiso dar «{namesake.name}», use sus encabezados: {spanish.listing(namesake.by_name)}."
    report.add(Warn.IGNORED_SHEET, sheet.where, message, advice=advice)
    return True
