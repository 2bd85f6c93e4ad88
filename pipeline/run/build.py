"""One month, from its raw folder and opening state to every file of its output folder.

Nothing else gets in: no clock, path, user or locale. That is what makes `verify` a plain comparison.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.archive.checksums import SUMS, format_sums, sha256
from pipeline.archive.manifest import MANIFEST, manifest
from pipeline.archive.record import CLOSING, INPUTS, OPENING, TABLES
from pipeline.archive.state_files import StateFiles
from pipeline.basics.edition import TODAY, Edition
from pipeline.basics.findings import Finding, Report
from pipeline.basics.run_options import Options
from pipeline.engine.serialise import csv_bytes, json_bytes
from pipeline.engine.state import State
from pipeline.inputs.common import CONFIRMATIONS
from pipeline.inputs.tables.load import load_inputs
from pipeline.notice.model import Company
from pipeline.publish.company import read_companies
from pipeline.tariffs.compute import Tariffs, compute_tariffs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS

if TYPE_CHECKING:
    from pipeline.publish.pdf.press import Area


def compute_month(month: str, raw: Path, opening: State, edition: Edition = TODAY) -> "Month":
    """Reads, validates and computes. Raises InputsRefused with every fault that it found."""
    report = Report()
    inputs = load_inputs(raw, CATALOGUE, report, edition, month)
    answers = (row.values for row in inputs[CONFIRMATIONS.name].rows())
    report.reasons = {
        row["clave"].upper().rstrip("]")[-6:]: row["motivo"]
        for row in answers
        if row["clave"] and row["motivo"]
    }
    if not inputs.complete:  # Whole tables are unknown, so any further finding could be an echo of that.
        report.refuse_if_failed()
    tariffs = compute_tariffs(month, inputs, opening, edition, report)
    companies = read_companies(tariffs.context, tariffs.companies)
    report.refuse_if_failed()
    tariffs.warn_of_idle_inputs()
    return Month(tariffs, companies, report.findings)


@dataclass
class Month:
    tariffs: Tariffs
    companies: list[Company]
    warnings: list[Finding]
    press_areas: dict[str, "Area"] = field(default_factory=dict)

    def files(
        self, options: Options, opening: StateFiles, workers: int | None = None
    ) -> Iterator[tuple[str, bytes]]:
        """Each file's path and bytes, one at a time, and last the checksums of them all."""
        digests = {}
        for path, content in self._contents(options, opening, workers):
            digests[path] = sha256(content)
            yield path, content
        yield SUMS, format_sums(digests)

    def _contents(
        self, options: Options, opening: StateFiles, workers: int | None
    ) -> Iterator[tuple[str, bytes]]:
        yield from self.documents(options, self.companies, workers)
        for name, table in self.tariffs.tables.items():
            yield f"{TABLES}/{name}.csv", csv_bytes(OUTPUTS[name], table)
        closing = StateFiles.of(self.tariffs.closing)
        raw = self.tariffs.context.inputs.folder.read
        for folder, files in ((INPUTS, raw), (OPENING, opening.files), (CLOSING, closing.files)):
            yield from ((f"{folder}/{name}", content) for name, content in files.items())
        yield MANIFEST, json_bytes(manifest(self.tariffs, options, opening, closing, self.warnings))

    def documents(
        self, options: Options, companies: list[Company], workers: int | None
    ) -> Iterator[tuple[str, bytes]]:
        if options.formats != ("csv",):
            from pipeline.publish.documents import Documents  # A run of tables alone loads no renderer.

            documents = Documents(
                self.tariffs,
                companies,
                options,
                self.warnings,
                self.press_areas,
            )
            yield from documents.render(workers)
