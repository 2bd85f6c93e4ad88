"""`tarifas new`: a month's folder, with what carries over from the month before."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.archive.record import INPUTS
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.edition import TODAY
from pipeline.basics.findings import InputsRefused, Report, blocked
from pipeline.engine.context import INDICES
from pipeline.inputs import common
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
    """Last month's own files, whose figures change each month."""
    draft: Draft


def new_month(
    workspace: Workspace, month: str, regimes: Collection[str], files: Sequence[Path] = ()
) -> NewMonth:
    folder = workspace.raw / month
    previous, last = _previous_inputs(workspace, month)
    given, sheets = _given(files)
    _refuse_if_begun(folder, given)
    rows = (
        {name: carried_rows(data, month[:4] != (previous or "")[:4]) for name, data in last.tables.items()}
        if last
        else {}
    )
    draft, taken = _draft(sheets, last)
    for table, guesses in ((common.EQUIVALENCES, draft.equivalences), (common.NAMES, draft.names)):
        rows[table.name] = [*rows.get(table.name, ()), *guesses]

    fed = (
        draft.tables | taken | ({name for name, data in last.tables.items() if len(data)} if last else set())
    )
    in_use = [regime for regime in REGIMES if any(table.name in fed for table in regime.tables)]
    if last:
        needed = {index for regime in in_use for index in regime.indices_needed(last, month)}
        needed -= {*last.indices, *_remembered_indices(workspace, month)}
        rows[common.INDICES.name] = with_indices_to_fill(rows[common.INDICES.name], needed)
    elif given:
        rows[common.COMPANIES.name] = [{"empresa": ToFill()}]
    asked = [
        r
        for r in REGIMES
        if (r.name in regimes if regimes or last else r in in_use or (r.is_current and not in_use))
    ]
    blank = {
        t.name for tables in (common.TABLES, *(r.tables for r in asked)) for t in tables if asked
    } - draft.tables
    wanted = [
        t
        for name, t in CATALOGUE.tables.items()
        if name not in taken and (name in (*blank, *_ALWAYS) or rows.get(name))
    ]
    relevant = [regime for regime in REGIMES if regime in in_use + asked]
    own = OwnFiles(last) if last else None
    workbook = blank_workbook(
        month,
        {table: rows.get(table.name, []) for table in wanted},
        list(
            dict.fromkeys(
                p.column for group in (*(r.parameters for r in relevant), common.SETTINGS) for p in group
            )
        ),
        [t for tables in (common.TABLES, *(r.tables for r in relevant)) for t in tables if t not in wanted],
        own.inner_sheets() if own else (),
        [regime.how_to_begin for regime in asked if regime not in in_use],
    )

    copies = {}
    if last and own:
        titles = {sheet.title for sheet, _ in sheets}
        names = [*companions(last), *(name for name, held in own.standing.items() if not held & titles)]
        copies = {name: content for name in names if (content := last.folder.load(name)) is not None}
    lacking = {name: content for name, content in copies.items() if not (folder / name).exists()}
    brought = {name: content for name, content in given.items() if not _is_there(folder / name, content)}
    create_files(folder, {WORKBOOK: workbook, **lacking, **brought})
    return NewMonth(folder / WORKBOOK, previous, own.awaited if own and not given else [], draft)


def _is_there(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _given(files: Sequence[Path]) -> tuple[dict[str, bytes], list[tuple[Sheet, bool]]]:
    """The analyst's files; and their sheets, each with whether it is its file's only one."""
    report, contents, found = Report(), dict[str, bytes](), list[tuple[Sheet, bool]]()
    for path in files:
        if path.name.lower() in (WORKBOOK, *map(str.lower, contents)):
            raise blocked(
                Error.ALREADY_EXISTS,
                f"El mes ya tendría un archivo «{path.name}». Cámbiele el nombre a {path}.",
            )
        sheets = open_sheets(folder := RawFolder(path.parent, report), path.name) or []
        contents |= folder.read
        found += [] if is_a_download(sheets) else [(sheet, len(sheets) == 1) for sheet in sheets]
    report.refuse_if_failed()
    return contents, found


def _refuse_if_begun(folder: Path, given: Collection[str]) -> None:
    """A download or an export that is already there is welcome. A table would then be in the folder twice."""
    there, known = RawFolder(folder, Report()), by_stem(CATALOGUE.tables.values())
    for name in (name for name in table_files(folder) if name not in given):
        sheets = open_sheets(there, name) or []
        if any(table_of(sheet, len(sheets) == 1, known) for sheet in sheets) and not is_a_download(sheets):
            message = (
                f"{folder} ya tiene insumos, y no se tocaron. Sáquelos de allí si quiere empezar de nuevo."
            )
            raise blocked(Error.ALREADY_EXISTS, message)


def _draft(sheets: list[tuple[Sheet, bool]], last: Inputs | None) -> tuple[Draft, set[str]]:
    """The guesses about the sheets that nothing describes; and the tables that others already are."""
    patterns = set(last[common.EQUIVALENCES.name].frame["hoja"]) if last else set()
    known, taken, unknown = by_stem(CATALOGUE.tables.values()), set(), []
    for sheet, is_alone in sheets:
        if any(matches(pattern, name) for pattern in patterns for name in names_of(sheet, is_alone)):
            continue
        table = table_of(sheet, is_alone, known)
        if (
            table
            and {c.name for c in table.columns if c.required} - {"empresa"} <= best_row(Feed(sheet, table))[1]
        ):
            taken.add(table.name)
        else:
            unknown.append((sheet, is_alone))
    plants: set[Any] = (
        {plant for data in last.tables.values() for plant in data.frame.get("planta", ())} if last else set()
    )
    draft = Draft(
        sorted(filter(None, plants)),
        last.renames.written("planta") | last.renames.written(SIZE) if last else (),
    )
    draft.add(unknown)
    return draft, taken


def _remembered_indices(workspace: Workspace, month: str) -> list[tuple[str, str]]:
    if not (published := workspace.archive.before(month)):
        return []
    table = workspace.archive.record(published).closing()[1].table(INDICES)
    return [(record["serie"], record["mes"]) for record in table.to_pylist()]


def _previous_inputs(workspace: Workspace, month: str) -> tuple[str | None, Inputs | None]:
    previous = max(
        (other for other in (*workspace.raw_months(), *workspace.archive.months()) if other < month),
        default=None,
    )
    if previous is None:
        return None, None
    folder = (
        workspace.raw / previous
        if workspace.has_inputs(previous)
        else workspace.archive.record(previous).folder / INPUTS
    )
    report = Report()
    inputs = load_inputs(folder, CATALOGUE, report, TODAY, previous)
    # A cell that cannot be read would be carried as a blank. One that is blank already loses nothing.
    if faults := [
        item for item in report.findings if item.severity == "error" and item.code != Error.MISSING_VALUE.name
    ]:
        raise InputsRefused(of_month(faults, previous, month))
    return previous, inputs
