"""A published month's folder, wherever it lies."""

import csv
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.archive.checksums import SUMS, compare, contents_of, parse_sums, sha256
from pipeline.archive.manifest import DATA, LAST_MONTH, MANIFEST, READING
from pipeline.archive.state_files import StateFiles
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.edition import FORMAT, FORMAT_1, FORMAT_2, Edition, united
from pipeline.basics.findings import Finding, Report, Where, refused
from pipeline.basics.months import is_month
from pipeline.basics.run_options import Options
from pipeline.engine.context import INDICES
from pipeline.engine.layout import Layout
from pipeline.engine.serialise import read_csv
from pipeline.engine.state import LastMonth, State
from pipeline.inputs.files.folder import RawFolder, table_files, template_files
from pipeline.inputs.tables.load import Inputs, load_inputs
from pipeline.inputs.tables.stored import stored_inputs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS

INPUTS, OPENING, CLOSING, TABLES = (
    "auditoria/entradas",
    "auditoria/estado_inicial",
    "auditoria/estado_final",
    "tablas",
)

LASTING = f"{LAST_MONTH}/advertencias.json"
Stamp = tuple[int, int]


class StateMark(NamedTuple):
    month: str | None
    sha256: str
    basis: str


class Drift(NamedTuple):
    changed: bool = False
    locked: tuple[str, ...] = ()
    """The inputs that could not be opened, so that nobody knows whether they changed."""

    @property
    def doubt(self) -> str:
        return (
            f"No se pudo abrir {spanish.listing(self.locked)} para saber si los insumos cambiaron. Cierre los"
            " programas que los tengan abiertos y revise los permisos."
            if self.locked
            else ""
        )


@dataclass(frozen=True)
class Manifest:
    month: str
    companies: list[str]
    options: Options
    inputs: dict[str, str]
    opening: StateMark
    closing: StateMark
    versions: dict[str, Any]
    edition: Edition
    confirmed: list[dict[str, Any]]
    data: dict[str, str]
    """The digests of the typed tables and their companions, by their paths. Formats 1 and 2 have none."""
    files: list[str]
    answers: dict[str, list[str]]
    lasting: list[str]
    warnings: list[Finding]
    """Those that nobody had answered when the month was published."""


def _edition(manifest: dict[str, Any]) -> Edition:
    if manifest["format"] == FORMAT_1.format:
        return FORMAT_1
    for name, rule in (rules := dict(manifest["rules"])).items():
        if rule not in CATALOGUE.parameters[name].column.choices:
            raise ValueError(f"no se conoce la regla «{rule}»")
    if manifest["format"] == FORMAT_2.format:
        return replace(FORMAT_2, rules=rules)
    # A manifest cannot disown what every release since format 2 has had.
    inputs, results, state = (
        united({table: names.split() for table, names in manifest["columns"][part].items()}, always or {})
        for part, always in (
            ("inputs", FORMAT_2.inputs),
            ("results", FORMAT_2.results),
            ("state", FORMAT_2.state),
        )
    )
    return Edition(manifest["format"], rules, tuple(manifest["revisions"]), (), inputs, results, state)


@dataclass(frozen=True)
class Record:
    folder: Path

    @contextmanager
    def reading(self, path: str) -> Iterator[None]:
        """Turns whatever a damaged file makes the block raise into an error that names `path`."""
        try:
            yield
        except (
            OSError,
            ValueError,
            LookupError,
            TypeError,
            AttributeError,
            ArithmeticError,
            csv.Error,
            pa.ArrowException,
        ) as error:
            detail = f" ({error})" if type(error) is ValueError else ""
            message = (
                f"El registro de {self.folder.name} está dañado o incompleto{detail}. "
                "Restaure la carpeta de una copia, o publique ese mes otra vez."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"{self.folder.name}/{path}"), message) from error

    @cached_property
    def manifest(self) -> Manifest:
        with self.reading(MANIFEST):
            content = json.loads((self.folder / MANIFEST).read_bytes())
            if content["format"] > FORMAT:
                raise ValueError(f"formato {content['format']}, de una versión más reciente del programa")
            if not is_month(content["month"]):
                raise ValueError("el mes no es válido")
            return Manifest(
                content["month"],
                list(map(str, content["companies"])),
                Options.from_json(content["options"]),
                dict(content["inputs"]),
                StateMark(**content["opening_state"]),
                StateMark(**content["closing_state"]),
                dict(content["versions"]),
                _edition(content),
                list(content.get("confirmed", [])),
                dict(content.get("data", {})),
                list(content.get("files", [])),
                dict(content.get("answers", {})),
                list(content.get("lasting", [])),
                [Finding(**warning) for warning in content.get("warnings", [])],
            )

    @cached_property
    def fingerprint(self) -> str:
        with self.reading(SUMS):
            return sha256((self.folder / SUMS).read_bytes())

    def stamp(self) -> Stamp | None:
        """Returns a value that changes whenever a run replaces the month, even by the same bytes."""
        try:
            status = (self.folder / MANIFEST).stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns

    def altered_files(self) -> dict[str, str]:
        """Returns the files that changed or are missing, each with the digest that it should have."""
        with self.reading(SUMS):
            listed = parse_sums((self.folder / SUMS).read_bytes())
        changed, missing, _ = compare(listed, contents_of(self.folder).digests)
        return {path: listed[path] for path in changed + missing}

    @property
    def remembers_indices(self) -> bool:
        return (self.folder / CLOSING / f"{INDICES.name}.csv").exists()

    def opening(self) -> tuple[StateFiles, State]:
        return self._state(OPENING, self.manifest.opening.sha256)

    def closing(self) -> tuple[StateFiles, State]:
        return self._state(CLOSING, self.manifest.closing.sha256)

    def _state(self, path: str, fingerprint: str) -> tuple[StateFiles, State]:
        with self.reading(path):
            files = StateFiles.read(self.folder / path)
            if files.fingerprint != fingerprint:
                raise ValueError("el estado no es el que registra manifest.json")
            return files, files.parse()

    def data_files(self, place: str) -> dict[str, bytes]:
        """Returns the typed tables or their companions at a path, and refuses them if they were altered."""
        expected = {path: digest for path, digest in self.manifest.data.items() if path.startswith(place)}
        # Only what is really there is opened, whatever paths the manifest names.
        present = (place, *(f"{place}/{path.name}" for path in (self.folder / place).glob("*")))
        with self.reading(place):
            files = {path: (self.folder / path).read_bytes() for path in sorted(expected.keys() & present)}
            if {path: sha256(content) for path, content in files.items()} != expected:
                raise ValueError("los datos no son los que registra manifest.json")
        return files

    def inputs(self) -> Inputs:
        """Returns the typed tables that the month was computed from.

        Formats 1 and 2 kept none, so their raw files are read again as they were then.
        """
        report = Report()
        if not self.manifest.edition.archives_tables:
            inputs = self.read_again(self.manifest.edition, report)
        else:
            folder = RawFolder(self.folder / INPUTS, report)
            present = (*table_files(folder.path), *folder.other_files(), *template_files(folder.path))
            for name in self.manifest.inputs.keys() & present:
                folder.load(name)
            with self.reading(DATA):
                tables, cells = by_name(self.data_files(DATA)), self.data_files(READING)[READING]
                inputs = stored_inputs(tables, cells, folder, CATALOGUE)
        report.refuse_if_failed()
        return inputs

    def read_again(self, edition: Edition, report: Report) -> Inputs:
        """Reads the month's copy of its raw files with today's reader."""
        return load_inputs(self.folder / INPUTS, CATALOGUE, report, edition, self.manifest.month)

    def last_month(self) -> LastMonth:
        """Returns what the month's review knew of the month before."""
        files = self.data_files(LAST_MONTH)
        with self.reading(LASTING):
            lasting = list(json.loads(files.pop(LASTING, "[]")))
        return LastMonth(by_name(files), lasting, self.manifest.answers)

    def has_table(self, layout: Layout) -> bool:
        return (self.folder / TABLES / f"{layout.name}.csv").exists()

    def table(self, name: str) -> pa.Table:
        """Returns a result table, with no rows if the month does not have it."""
        path = f"{TABLES}/{name}.csv"
        with self.reading(path):
            if not self.has_table(OUTPUTS[name]):
                return OUTPUTS[name].schema.empty_table()
            return read_csv(OUTPUTS[name], (self.folder / path).read_bytes())

    def drift(self, raw: Path) -> Drift:
        """Says whether the month's raw folder has changed since it was published."""
        recorded = self.manifest.inputs
        changed, locked = not {*table_files(raw), *template_files(raw)} <= recorded.keys(), []
        for name, digest in recorded.items():
            try:
                changed |= not (raw / name).is_file() or sha256((raw / name).read_bytes()) != digest
            except OSError:
                locked.append(name)
        return Drift(changed, tuple(locked))


def by_name(files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {path.rpartition("/")[2]: content for path, content in files.items()}
