"""Creates a month's folder for `tarifas new`, with what carries over from the month before."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from pipeline.archive.record import INPUTS
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files, replace_file, writing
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
from pipeline.inputs.tables.identify import GUIDE_SHEET, is_a_download, open_sheets, table_of
from pipeline.inputs.tables.load import Inputs, load_inputs
from pipeline.run.workspace import Workspace, of_month
from pipeline.scaffold.blank import WORKBOOK, ToFill, blank_workbook, untouched_sheets
from pipeline.scaffold.carried import (
    OwnFiles,
    a_total_to_fill,
    carried_rows,
    companions,
    own_frequencies,
    totals_to_fill,
    with_indices_to_fill,
    with_ruled_columns,
)
from pipeline.scaffold.draft import Draft
from pipeline.scaffold.linked import linked_workbooks
from pipeline.tariffs.registry import CATALOGUE, REGIMES

_SECOND_WORKBOOK = "otros insumos.xlsx"
_ALWAYS = (common.COMPANIES.name, common.PARAMETERS.name, common.NAMES.name, common.CONFIRMATIONS.name)


class NewMonth(NamedTuple):
    workbook: Path | None
    """None where the analyst's own workbook has all of the month's tables."""
    previous: str | None
    """The month whose standing data it carries."""
    awaited: list[str]
    """The names of last month's own files that the analyst must bring anew."""
    draft: Draft
    linked: list[str]
    """Last month's workbooks of the analyst's that hold the product's sheets, and must be brought too."""
    indices: list[tuple[str, str]]
    """The series and months that the month will need, where no sheet asks for them."""


def new_month(
    workspace: Workspace, month: str, regimes: Collection[str], files: Sequence[Path] = ()
) -> NewMonth:
    """Writes the month's workbook, and copies beside it `files` and last month's standing files."""
    folder = workspace.raw / month
    previous, last = _previous_inputs(workspace, month)
    given, sheets = _given(files)
    replaced = _made_for_other_regimes(folder, regimes) and not files
    _refuse_if_begun(folder, [*given, *[WORKBOOK] * replaced])
    last_tables, linked = (last.tables, linked_workbooks(last)) if last else ({}, {})
    is_a_new_year = month[:4] != (previous or "")[:4]
    frequencies = own_frequencies(last) if last else {}
    rows = {name: carried_rows(data, is_a_new_year, frequencies) for name, data in last_tables.items()}
    chosen = [regime for regime in REGIMES if regime.name in regimes]
    in_given, unknown = _sorted_out(sheets, last)
    taken = in_given.union(*linked.values())
    draft = _draft(unknown, last, _tables_of(chosen or list(REGIMES)), common.EQUIVALENCES.name not in taken)
    drafted = {common.EQUIVALENCES.name: draft.equivalences, common.NAMES.name: draft.names}
    for name, guesses in drafted.items():
        rows[name] = [*rows.get(name, ()), *guesses]

    had = {name for name, data in last_tables.items() if len(data)}
    in_use = [regime for regime in REGIMES if (draft.tables | taken | had) & {t.name for t in regime.tables}]
    # These regimes get all of their sheets, even blank ones.
    asked = chosen if chosen or last else in_use or [regime for regime in REGIMES if regime.is_current]
    needed = _indices_needed(workspace, month, last, in_use) if last else []
    rows[common.INDICES.name] = with_indices_to_fill(rows.get(common.INDICES.name, []), needed)
    rows[common.CONTROL.name] = totals_to_fill(last) if last else a_total_to_fill(asked)
    if given and not last:
        rows[common.COMPANIES.name] = [{"empresa": ToFill()}]

    names = {*_ALWAYS, *(name for name in rows if rows[name])}
    if asked:
        names |= {table.name for table in _tables_of(asked) if not table.is_superseded} - draft.tables
    if linked or common.EQUIVALENCES.name in taken:
        # The analyst may add any sheet to their own workbook, so only what must be outside it is written.
        begun = (table.name for regime in chosen if regime not in in_use for table in regime.tables)
        names &= {*had, *begun, *filter(drafted.get, drafted)}
    own = OwnFiles(last, linked) if last else None
    inner = own.inner_sheets() if own else []
    names -= {*taken, *(sheet.original.title.lower() for sheet in inner)}
    wanted = [table for name, table in CATALOGUE.tables.items() if name in names]
    relevant = [regime for regime in REGIMES if regime in in_use + asked]
    parameters = [*(item for regime in relevant for item in regime.parameters), *common.SETTINGS]
    workbook = blank_workbook(
        month,
        dict(with_ruled_columns(table, rows.get(table.name, []), last) for table in wanted),
        list(dict.fromkeys(item.column for item in parameters)),
        [table for table in _tables_of(relevant) if table not in wanted],
        inner,
        [regime.how_to_begin for regime in asked if regime not in in_use],
    )

    path = folder / (_SECOND_WORKBOOK if WORKBOOK in linked else WORKBOOK) if wanted or inner else None
    copies = _standing_files(last, own, {sheet.title for sheet, _ in sheets}) if last and own else {}
    lacking = {name: content for name, content in copies.items() if not (folder / name).exists()}
    brought = {name: content for name, content in given.items() if not _is_there(folder / name, content)}
    create_files(folder, {**({path.name: workbook} if path and not replaced else {}), **lacking, **brought})
    if replaced:
        with writing(folder / WORKBOOK):
            replace_file(folder / WORKBOOK, workbook)
    return NewMonth(
        path,
        previous,
        own.awaited if own and not given else [],
        draft,
        sorted(name for name, tables in linked.items() if not tables & in_given),
        [] if common.INDICES in wanted or common.INDICES.name in in_given else needed,
    )


def _made_for_other_regimes(folder: Path, regimes: Collection[str]) -> bool:
    """Says whether the month has an untouched workbook whose sheets are not those of these regimes."""
    sheets = untouched_sheets(folder / WORKBOOK) if regimes else []
    has = {regime.name for regime in REGIMES if any(table.name in sheets for table in regime.tables)}
    return bool(sheets) and has != set(regimes)


def _standing_files(last: Inputs, own: OwnFiles, replaced: set[str]) -> dict[str, bytes]:
    """Returns last month's files that carry over, less those with a sheet whose title is in `replaced`."""
    kept = [*companions(last), *(name for name, held in own.standing.items() if not held & replaced)]
    return {name: content for name in kept if (content := last.folder.load(name)) is not None}


def _tables_of(regimes: list[Regime]) -> list[Table]:
    return [*common.TABLES, *(table for regime in regimes for table in regime.tables if not table.supplies)]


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
    there, known = (
        RawFolder(folder, Report()),
        by_stem(t for t in CATALOGUE.tables.values() if not t.supplies),
    )
    for name in (name for name in table_files(folder) if name not in given):
        sheets = open_sheets(there, name) or []
        if any(table_of(sheet, len(sheets) == 1, known) for sheet in sheets) and not is_a_download(sheets):
            message = (
                f"{folder} ya tiene insumos, y no se tocaron. Sáquelos de allí si quiere empezar de nuevo."
            )
            raise blocked(Error.ALREADY_EXISTS, message)


def _sorted_out(
    sheets: list[tuple[Sheet, bool]], last: Inputs | None
) -> tuple[set[str], list[tuple[Sheet, bool]]]:
    """Returns the product's tables among some sheets, and the sheets that nothing describes yet."""
    patterns = set(last[common.EQUIVALENCES.name].frame["hoja"]) - {common.ANY} if last else set()
    known, files, unknown = by_stem(CATALOGUE.tables.values()), dict[str, str](), []
    for sheet, is_alone in sheets:
        is_described = any(matches(p, name) for p in patterns for name in names_of(sheet, is_alone))
        if is_described or sheet.title.lower() == GUIDE_SHEET:
            continue
        table = table_of(sheet, is_alone, known)
        if table and _has_required_columns(sheet, table):
            files[table.name] = sheet.file
        else:
            unknown.append((sheet, is_alone))
    # A workbook with its own `equivalencias` says there what its other sheets are.
    return set(files), [item for item in unknown if item[0].file != files.get(common.EQUIVALENCES.name)]


def _draft(
    sheets: list[tuple[Sheet, bool]], last: Inputs | None, candidates: list[Table], can_be_written: bool
) -> Draft:
    """Returns guesses about these sheets; or none, if `equivalencias` is in a workbook of the analyst's."""
    if not can_be_written:
        return Draft(not_understood=[sheet for sheet, _ in sheets])
    draft = Draft(candidates=candidates)
    if last:
        plants = {plant for data in last.tables.values() for plant in data.frame.get("planta", ()) if plant}
        draft = Draft(sorted(plants), last.renames.written("planta") | last.renames.written(SIZE), candidates)
    draft.add(sheets)
    return draft


def _has_required_columns(sheet: Sheet, table: Table) -> bool:
    required = {column.name for column in table.columns if column.required} - {"empresa"}
    return required <= best_row(Feed(sheet, table))[1]


def _indices_needed(
    workspace: Workspace, month: str, last: Inputs, regimes: list[Regime]
) -> list[tuple[str, str]]:
    """Returns the series and months of the indices that the month will ask for, and no earlier one gave."""
    needed = {index for regime in regimes for index in regime.indices_needed(last, month)} - {*last.indices}
    if published := workspace.archive.before(month):
        table = workspace.archive.record(published).closing()[1].table(INDICES)
        needed -= {(record["serie"], record["mes"]) for record in table.to_pylist()}
    return sorted(needed)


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
