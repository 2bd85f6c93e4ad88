"""A month's folder to validated tables, with every fault in the report."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import TODAY, Edition
from pipeline.basics.findings import Report, Where
from pipeline.inputs.catalogue import Catalogue
from pipeline.inputs.files.folder import RawFolder
from pipeline.inputs.sheets.body import Body, read_body
from pipeline.inputs.sheets.header import read_header
from pipeline.inputs.tables.data import Data
from pipeline.inputs.tables.identify import find_sources
from pipeline.inputs.tables.official import Reading
from pipeline.inputs.tables.parameters import declared_separator, type_parameters
from pipeline.inputs.tables.parse import parse_table, separators_in, warn_of_inferred_points
from pipeline.inputs.tables.places import settle_places
from pipeline.inputs.tables.spelling import unify_spellings
from pipeline.inputs.tables.usual import check_sizes
from pipeline.inputs.tables.validate import check_key, check_references, check_values
from pipeline.inputs.values.numbers import POINT


@dataclass
class Inputs:
    tables: dict[str, Data]
    """Every table of the catalogue. One that the month lacks has no rows."""
    indices: dict[tuple[str, str], Reading]
    """By series and month, from `indices` and from official downloads."""
    folder: RawFolder
    divipola_files: list[str]
    complete: bool

    def __getitem__(self, table: str) -> Data:
        return self.tables[table]


def load_inputs(path: Path, catalogue: Catalogue, report: Report, edition: Edition = TODAY) -> Inputs:
    folder = RawFolder(path, report)
    sources = find_sources(folder, catalogue, report)
    headers = {
        name: read_header(sheet, catalogue.tables[name], report) for name, sheet in sources.sheets.items()
    }
    bodies = {
        name: read_body(sources.sheets[name], header, report) for name, header in headers.items() if header
    }
    complete = sources.complete and all(headers.values())
    separators = _separators(bodies, catalogue, report)

    tables = {name: Data.absent(table) for name, table in catalogue.tables.items()}
    for name, body in bodies.items():
        tables[name] = parse_table(body, catalogue.tables[name], separators[body.sheet.file], report)
    present = [data for data in tables.values() if len(data)]
    for data in present:
        check_values(data, report)
        check_sizes(data, report)
    if settings := tables["parametros"]:
        type_parameters(settings, catalogue, separators[bodies["parametros"].sheet.file], report)
    unify_spellings(present, report)
    settle_places(present, sources.divipola, report)
    for data in present:
        check_key(data, report)
    for data in present if complete else ():
        check_references(data, tables, report)
    return Inputs(
        tables, _indices(tables["indices"], sources.ipc, report), folder, sources.divipola_files, complete
    )


def _separators(bodies: dict[str, Body], catalogue: Catalogue, report: Report) -> dict[str, str | None]:
    """Each file's decimal separator: the one that its own figures prove, or else the declared one."""
    declared = declared_separator(bodies.get("parametros"), catalogue)
    by_file = defaultdict(list)
    for body in bodies.values():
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


def _indices(data: Data, official: list[Reading], report: Report) -> dict[tuple[str, str], Reading]:
    typed = [
        Reading(series, month, row.values[series], row.at(series))
        for (month,), row in data.keyed().items()
        for series in ("ipc", "ipp")
        if row.values[series] is not None
    ]
    indices: dict[tuple[str, str], Reading] = {}
    for reading in official + typed:
        first = indices.setdefault((reading.series, reading.month), reading)
        if first.value != reading.value:
            message = f"El IPC de {reading.month} es distinto en {first.where}. Deje solo el correcto."
            report.add(Error.DUPLICATE_KEY, reading.where, message)
    return indices
