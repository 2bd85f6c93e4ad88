"""A published month's folder, wherever it lies."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.archive.checksums import SUMS, compare, contents_of, parse_sums, sha256
from pipeline.archive.manifest import MANIFEST
from pipeline.archive.state_files import StateFiles
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.edition import FORMAT, FORMAT_1, Edition
from pipeline.basics.findings import Report, Where, refused
from pipeline.basics.months import is_month
from pipeline.basics.run_options import Options
from pipeline.engine.context import INDICES
from pipeline.engine.layout import Layout
from pipeline.engine.serialise import read_csv
from pipeline.engine.state import State
from pipeline.inputs.files.folder import table_files, template_files
from pipeline.inputs.tables.load import Inputs, load_inputs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS

INPUTS, OPENING, CLOSING, TABLES = (
    "auditoria/entradas",
    "auditoria/estado_inicial",
    "auditoria/estado_final",
    "tablas",
)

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


def _edition(manifest: dict[str, Any]) -> Edition:
    if manifest["format"] == FORMAT_1.format:
        return FORMAT_1
    for name, rule in (rules := dict(manifest["rules"])).items():
        if rule not in CATALOGUE.parameters[name].column.choices:
            raise ValueError(f"no se conoce la regla «{rule}»")
    return Edition(manifest["format"], rules)


@dataclass(frozen=True)
class Record:
    folder: Path

    @contextmanager
    def _reading(self, path: str) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
            detail = f" ({error})" if type(error) is ValueError else ""
            message = (
                f"El registro de {self.folder.name} está dañado o incompleto{detail}. "
                "Restaure la carpeta de una copia, o publique ese mes otra vez."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"{self.folder.name}/{path}"), message) from error

    @cached_property
    def manifest(self) -> Manifest:
        with self._reading(MANIFEST):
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
            )

    @cached_property
    def fingerprint(self) -> str:
        with self._reading(SUMS):
            return sha256((self.folder / SUMS).read_bytes())

    def stamp(self) -> Stamp | None:
        """Changes whenever a run replaces the month, even by the same bytes."""
        try:
            status = (self.folder / MANIFEST).stat()
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns

    def altered_files(self) -> dict[str, str]:
        """Those of SHA256SUMS that changed or are missing, each with the digest that it should have."""
        with self._reading(SUMS):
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
        with self._reading(path):
            files = StateFiles.read(self.folder / path)
            if files.fingerprint != fingerprint:
                raise ValueError("el estado no es el que registra manifest.json")
            return files, files.parse()

    def inputs(self) -> Inputs:
        return load_inputs(
            self.folder / INPUTS, CATALOGUE, Report(), self.manifest.edition, self.manifest.month
        )

    def has_table(self, layout: Layout) -> bool:
        return (self.folder / TABLES / f"{layout.name}.csv").exists()

    def table(self, name: str) -> pa.Table:
        """An output table. One that the month does not have has no rows."""
        path = f"{TABLES}/{name}.csv"
        with self._reading(path):
            if not self.has_table(OUTPUTS[name]):
                return OUTPUTS[name].schema.empty_table()
            return read_csv(OUTPUTS[name], (self.folder / path).read_bytes())

    def drift(self, raw: Path) -> Drift:
        """How the month's raw folder stands to what was published."""
        recorded = self.manifest.inputs
        changed, locked = not {*table_files(raw), *template_files(raw)} <= recorded.keys(), []
        for name, digest in recorded.items():
            try:
                changed |= not (raw / name).is_file() or sha256((raw / name).read_bytes()) != digest
            except OSError:
                locked.append(name)
        return Drift(changed, tuple(locked))
