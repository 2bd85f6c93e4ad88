"""Creates a month's folder for `tarifas new`, with what carries over from the month before."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from pipeline.archive.record import INPUTS
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.edition import TODAY
from pipeline.basics.findings import InputsRefused, Report, blocked
from pipeline.engine.context import INDICES
from pipeline.engine.regime import Regime
from pipeline.inputs import common
from pipeline.inputs.catalogue import Table
from pipeline.inputs.files.folder import RawFolder, table_files
from pipeline.inputs.files.sheet import Sheet
from pipeline.inputs.sheets.feed import SIZE, Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.sheets.names import by_stem
from pipeline.inputs.tables.equivalences import matches, names_of
from pipeline.inputs.tables.identify import is_a_download, open_sheets, table_of
from pipeline.inputs.tables.load import Inputs, load_inputs
from pipeline.run.workspace import Workspace, of_month
from pipeline.scaffold.blank import ToFill, blank_workbook
from pipeline.scaffold.carried import OwnFiles, carried_rows, companions, with_indices_to_fill
from pipeline.scaffold.draft import Draft
from pipeline.tariffs.registry import CATALOGUE, REGIMES

WORKBOOK = "insumos.xlsx"
_ALWAYS = (common.COMPANIES.name, common.PARAMETERS.name, common.NAMES.name, common.CONFIRMATIONS.name)


class NewMonth(NamedTuple):
    workbook: Path
    previous: str | None
    """The month whose standing data it carries."""
    awaited: list[str]
    """The names of last month's own files that the analyst must bring anew."""
    draft: Draft


def new_month(
    workspace: Workspace, month: str, regimes: Collection[str], files: Sequence[Path] = ()
) -> NewMonth:
    """Writes the month's workbook, and copies beside it `files` and last month's standing files."""
    folder = workspace.raw / month
    previous, last = _previous_inputs(workspace, month)
    given, sheets = _given(files)
    _refuse_if_begun(folder, given)
    last_tables = last.tables if last else {}
    is_a_new_year = month[:4] != (previous or "")[:4]
    rows = {name: carried_rows(data, is_a_new_year) for name, data in last_tables.items()}
    draft, taken = _draft(sheets, last)
    for table, guesses in ((common.EQUIVALENCES, draft.equivalences), (common.NAMES, draft.names)):
        rows[table.name] = [*rows.get(table.name, ()), *guesses]

    fed = draft.tables | taken | {name for name, data in last_tables.items() if len(data)}
    in_use = [regime for regime in REGIMES if any(table.name in fed for table in regime.tables)]
    if last:
        needed = {index for regime in in_use for index in regime.indices_needed(last, month)}
        needed -= {*last.indices, *_remembered_indices(workspace, month)}
        rows[common.INDICES.name] = with_indices_to_fill(rows[common.INDICES.name], needed)
    elif given:
        rows[common.COMPANIES.name] = [{"empresa": ToFill()}]

    # These regimes get all of their sheets, even blank ones.
    if regimes or last:
        asked = [regime for regime in REGIMES if regime.name in regimes]
    else:
        asked = in_use or [regime for regime in REGIMES if regime.is_current]
    names = {*_ALWAYS, *(name for name in rows if rows[name])}
    if asked:
        names |= {table.name for table in _tables_of(asked)} - draft.tables
    wanted = [table for name, table in CATALOGUE.tables.items() if name in names - taken]
    relevant = [regime for regime in REGIMES if regime in in_use + asked]
    parameters = [*(item for regime in relevant for item in regime.parameters), *common.SETTINGS]
    own = OwnFiles(last) if last else None
    workbook = blank_workbook(
        month,
        {table: rows.get(table.name, []) for table in wanted},
        list(dict.fromkeys(item.column for item in parameters)),
        [table for table in _tables_of(relevant) if table not in wanted],
        own.inner_sheets() if own else (),
        [regime.how_to_begin for regime in asked if regime not in in_use],
    )

    copies = {}
    if last and own:
        titles = {sheet.title for sheet, _ in sheets}
        kept = [*companions(last), *(name for name, held in own.standing.items() if not held & titles)]
        copies = {name: content for name in kept if (content := last.folder.load(name)) is not None}
    lacking = {name: content for name, content in copies.items() if not (folder / name).exists()}
    brought = {name: content for name, content in given.items() if not _is_there(folder / name, content)}
    create_files(folder, {WORKBOOK: workbook, **lacking, **brought})
    return NewMonth(folder / WORKBOOK, previous, own.awaited if own and not given else [], draft)


def _tables_of(regimes: list[Regime]) -> list[Table]:
    return [*common.TABLES, *(table for regime in regimes for table in regime.tables)]


def _is_there(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _given(files: Sequence[Path]) -> tuple[dict[str, bytes], list[tuple[Sheet, bool]]]:
    """Returns the files' bytes by name, and their sheets, each with whether it is its file's only one."""
    report, contents, found = Report(), dict[str, bytes](), list[tuple[Sheet, bool]]()
    for path in files:
        if path.name.lower() in (WORKBOOK, *map(str.lower, contents)):
            message = f"El mes ya tendría un archivo «{path.name}». Cámbiele el nombre a {path}."
            raise blocked(Error.ALREADY_EXISTS, message)
        sheets = open_sheets(folder := RawFolder(path.parent, report), path.name) or []
        contents |= folder.read
        if not is_a_download(sheets):
            found += [(sheet, len(sheets) == 1) for sheet in sheets]
    report.refuse_if_failed()
    return contents, found


def _refuse_if_begun(folder: Path, given: Collection[str]) -> None:
    """Raises if the folder already has one of the product's tables. Downloads and exports may stay."""
    there, known = RawFolder(folder, Report()), by_stem(CATALOGUE.tables.values())
    for name in (name for name in table_files(folder) if name not in given):
        sheets = open_sheets(there, name) or []
        if any(table_of(sheet, len(sheets) == 1, known) for sheet in sheets) and not is_a_download(sheets):
            message = (
                f"{folder} ya tiene insumos, y no se tocaron. Sáquelos de allí si quiere empezar de nuevo."
            )
            raise blocked(Error.ALREADY_EXISTS, message)


def _draft(sheets: list[tuple[Sheet, bool]], last: Inputs | None) -> tuple[Draft, set[str]]:
    """Returns guesses about the sheets that nothing describes, and the tables that need no guess."""
    patterns = set(last[common.EQUIVALENCES.name].frame["hoja"]) if last else set()
    known, taken, unknown = by_stem(CATALOGUE.tables.values()), set(), []
    for sheet, is_alone in sheets:
        if any(matches(pattern, name) for pattern in patterns for name in names_of(sheet, is_alone)):
            continue
        table = table_of(sheet, is_alone, known)
        if table and _has_required_columns(sheet, table):
            taken.add(table.name)
        else:
            unknown.append((sheet, is_alone))
    draft = Draft()
    if last:
        plants = {plant for data in last.tables.values() for plant in data.frame.get("planta", ()) if plant}
        draft = Draft(sorted(plants), last.renames.written("planta") | last.renames.written(SIZE))
    draft.add(unknown)
    return draft, taken


def _has_required_columns(sheet: Sheet, table: Table) -> bool:
    required = {column.name for column in table.columns if column.required} - {"empresa"}
    return required <= best_row(Feed(sheet, table))[1]


def _remembered_indices(workspace: Workspace, month: str) -> list[tuple[str, str]]:
    """Returns the series and months of the indices that the last published month keeps in its state."""
    if not (published := workspace.archive.before(month)):
        return []
    table = workspace.archive.record(published).closing()[1].table(INDICES)
    return [(record["serie"], record["mes"]) for record in table.to_pylist()]


def _previous_inputs(workspace: Workspace, month: str) -> tuple[str | None, Inputs | None]:
    """Returns the latest earlier month and its inputs, read from its record if its raw folder is gone."""
    earlier = [other for other in (*workspace.raw_months(), *workspace.archive.months()) if other < month]
    if not earlier:
        return None, None
    previous, report = max(earlier), Report()
    folder = workspace.raw / previous
    if not workspace.has_inputs(previous):
        folder = workspace.archive.record(previous).folder / INPUTS
    inputs = load_inputs(folder, CATALOGUE, report, TODAY, previous)
    # A cell that cannot be read would be carried as a blank. One that is blank already loses nothing.
    errors = [item for item in report.findings if item.severity == "error"]
    if faults := [item for item in errors if item.code != Error.MISSING_VALUE.name]:
        raise InputsRefused(of_month(faults, previous, month))
    return previous, inputs
