"""Opens a month's files and says what each sheet is: a table, an official download, or nothing of ours."""

from dataclasses import dataclass, field
from pathlib import PurePath

from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Catalogue, Table
from pipeline.inputs.files.folder import RawFolder, table_files
from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.files.sheet import Sheet, Unreadable, is_blank
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.sheets.names import by_stem, lookup, near_miss
from pipeline.inputs.tables.divipola import Divipola, read_divipola
from pipeline.inputs.tables.official import Reading, read_official_ipc

GUIDE_SHEET = "instrucciones"
_UNSUPPORTED = {".txt", ".tsv", ".xml", ".json", ".numbers", ".gsheet", ".xltx", ".fods", ""}


@dataclass
class Sources:
    sheets: dict[str, Sheet] = field(default_factory=dict)
    ipc: list[Reading] = field(default_factory=list)
    divipola: Divipola = field(default_factory=Divipola)
    divipola_files: list[str] = field(default_factory=list)
    complete: bool = True
    """False where a table may be in something that could not be read, so that its absence proves nothing."""


def find_sources(folder: RawFolder, catalogue: Catalogue, report: Report) -> Sources:
    sources, unknown = Sources(), []
    repeated: dict[tuple[str, str], dict[str, tuple[Sheet, Sheet]]] = {}
    known = by_stem(catalogue.tables.values())
    for name in table_files(folder.path):
        sheets = _open(folder, name, report)
        sources.complete &= sheets is not None
        named = [(sheet, _table_of(sheet, len(sheets or ()) == 1, known)) for sheet in sheets or ()]
        if not any(table and _has_header(sheet, table) for sheet, table in named) and _is_official(
            sheets or [], sources, report
        ):
            continue
        for sheet, table in named:
            if table is None:
                unknown.append(sheet)
            elif (first := sources.sheets.setdefault(table.name, sheet)) is not sheet:
                repeated.setdefault((first.file, name), {})[table.name] = first, sheet
    for (original, copy), tables in repeated.items():
        (name, (first, sheet)), *others = tables.items()
        if others:
            where, message = Where(copy), f"Repite {len(tables)} tablas de {original}. Deje solo un libro."
        else:
            where, message = sheet.where, f"La tabla «{name}» ya está en {first.where}. Deje una sola."
        report.add(Error.DUPLICATE_TABLE, where, message)
        sources.complete = False
    absent = [table for table in catalogue.tables.values() if table.name not in sources.sheets]
    for sheet in unknown:
        if not _is_official([sheet], sources, report):
            sources.complete &= _is_harmless(sheet, absent, report)
    for path in map(PurePath, folder.other_files()):
        if path.suffix.lower() in _UNSUPPORTED and lookup(path.name.partition(".")[0], known) in absent:
            message = (
                "Se llama como una tabla, pero no es de un formato que se pueda leer. Guárdelo como .xlsx o"
                " .csv."
            )
            report.add(Error.UNKNOWN_NAME, Where(path.name), message)
            sources.complete = False
    return sources


def _open(folder: RawFolder, name: str, report: Report) -> list[Sheet] | None:
    """The file's sheets that hold something."""
    if (content := folder.load(name)) is None:
        return None
    try:
        sheets = read_sheets(name, content)
    except Unreadable as fault:
        report.add(fault.code, Where(name, fault.sheet, fault.cell), str(fault))
        return None
    return [sheet for sheet in sheets if not all(is_blank(cell) for row in sheet.rows for cell in row)]


def _title(sheet: Sheet) -> str:
    return sheet.name or PurePath(sheet.file).stem.removesuffix(".csv")


def _table_of(sheet: Sheet, is_alone: bool, known: dict[str, Table]) -> Table | None:
    """A sheet goes by its name, or by its file's where it is the only one: `Hoja1` in `compras.xlsx`."""
    return lookup(_title(sheet), known) or (lookup(PurePath(sheet.file).stem, known) if is_alone else None)


def _has_header(sheet: Sheet, table: Table) -> bool:
    return len(best_row(sheet, table)[1]) > 1


def _is_official(sheets: list[Sheet], sources: Sources, report: Report) -> bool:
    for sheet in sheets:
        if names := read_divipola(sheet):
            for code, name in names.items():
                sources.divipola.add(code, name)
            sources.divipola_files.append(sheet.file)
            return True
    readings = read_official_ipc(sheets, report)
    sources.ipc += readings or []
    return readings is not None


def _is_harmless(sheet: Sheet, absent: list[Table], report: Report) -> bool:
    """Reports an unknown sheet: an error if it looks like a table that is absent, else a warning."""

    def has_its_columns(table: Table) -> bool:
        required = {column.name for column in table.columns if column.required}
        return len(required) > 2 and required <= best_row(sheet, table)[1]

    if fold(_title(sheet)) == GUIDE_SHEET:
        return True
    if meant := near_miss(_title(sheet), absent) or next(filter(has_its_columns, absent), None):
        message = (
            f"«{_title(sheet)}» no es una tabla conocida. ¿Quiso decir «{meant.name}»? Cambie el nombre, o"
            " sáquela de la carpeta si no aplica."
        )
        report.add(Error.UNKNOWN_NAME, sheet.where, message)
        return False
    report.add(Warn.IGNORED_SHEET, sheet.where, f"«{_title(sheet)}» no es una tabla conocida y no se leyó.")
    return True
