"""One month, from its raw folder and opening state to every file of its output folder.

Nothing else gets in: no clock, path, user or locale. That is what makes `verify` a plain comparison.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.archive.checksums import SUMS, format_sums, sha256
from pipeline.archive.manifest import DATA, LAST_MONTH, MANIFEST, READING, manifest
from pipeline.archive.record import CLOSING, INPUTS, LASTING, OPENING, TABLES
from pipeline.archive.state_files import StateFiles
from pipeline.basics.edition import TODAY, Edition
from pipeline.basics.findings import Finding, InputsRefused, Report, in_reading_order
from pipeline.basics.run_options import Options
from pipeline.engine.serialise import csv_bytes, json_bytes
from pipeline.engine.state import LastMonth, State
from pipeline.inputs.tables.load import load_inputs
from pipeline.inputs.tables.stored import csv_files, reading_file
from pipeline.notice.model import Company
from pipeline.publish.company import read_companies
from pipeline.review.month import Recall, Review, review_month
from pipeline.tariffs.compute import Tariffs, compute_tariffs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS, REGIMES

if TYPE_CHECKING:
    from pipeline.publish.pdf.press import Area


def compute_month(
    month: str, raw: Path, opening: State, edition: Edition = TODAY, recall: Recall | None = None
) -> "Month":
    """Reads, validates, computes and reviews a month. Raises InputsRefused with every fault that it found."""
    report = Report()
    inputs = load_inputs(raw, CATALOGUE, report, edition, month)
    if (
        report.failed and not inputs.complete
    ):  # Whole tables are unknown, so all else could be an echo of that.
        raise InputsRefused(map(inputs.with_headers, report.findings))
    tariffs = compute_tariffs(month, inputs, opening, edition, report)
    companies = read_companies(tariffs.context, tariffs.companies)
    review = reviewed(tariffs, recall)
    if not report.failed:
        _check_results(tariffs, report)
    if report.failed:
        raise InputsRefused(in_reading_order([*map(inputs.with_headers, report.errors), *review.warnings]))
    return Month(tariffs, companies, review)


def reviewed(tariffs: Tariffs, recall: Recall | None = None) -> Review:
    return review_month(tariffs.context, REGIMES, [outcome for _, outcome in tariffs.computed], recall)


def _check_results(tariffs: Tariffs, report: Report) -> None:
    from pipeline.engine.contract import check_result  # The reading has imported pandera by now.

    for _, outcome in tariffs.outcomes:
        for name, table in outcome.tables.items():
            if len(table):
                check_result(OUTPUTS[name], table, tariffs.context.setting, report)


@dataclass
class Month:
    """A month that is ready to be written."""

    tariffs: Tariffs
    companies: list[Company]
    review: Review
    press_areas: dict[str, "Area"] = field(default_factory=dict)

    @property
    def warnings(self) -> list[Finding]:
        return self.review.warnings

    @property
    def closing(self) -> State:
        """Returns all that the next month would take from this one's record."""
        answers = {**self.tariffs.context.opening.last.answers, **self.review.answers}
        return replace(
            self.tariffs.closing,
            last=LastMonth(csv_files(self.tariffs.context.inputs), self.review.lasting, answers),
        )

    def files(
        self, options: Options, opening: StateFiles, workers: int | None = None
    ) -> Iterator[tuple[str, bytes]]:
        """Yields each file's path and bytes, one at a time; and last the manifest and the checksums."""
        digests, closing = {}, StateFiles.of(self.tariffs.closing)
        for path, content in self._contents(options, opening, closing, workers):
            digests[path] = sha256(content)
            yield path, content
        content = json_bytes(manifest(self.tariffs, self.review, options, opening, closing, digests))
        yield MANIFEST, content
        yield SUMS, format_sums(digests | {MANIFEST: sha256(content)})

    def _contents(
        self, options: Options, opening: StateFiles, closing: StateFiles, workers: int | None
    ) -> Iterator[tuple[str, bytes]]:
        context = self.tariffs.context
        yield from self.documents(options, self.companies, workers)
        for name, table in self.tariffs.tables.items():
            yield f"{TABLES}/{name}.csv", csv_bytes(OUTPUTS[name], table)
        folders = {INPUTS: context.inputs.folder.read, OPENING: opening.files, CLOSING: closing.files}
        if context.edition.archives_tables:
            folders |= {DATA: csv_files(context.inputs), LAST_MONTH: dict(context.opening.last.tables)}
            yield READING, reading_file(context.inputs)
            if context.opening.last.lasting:
                yield LASTING, json_bytes(sorted(context.opening.last.lasting))
        for folder, files in folders.items():
            yield from ((f"{folder}/{name}", files[name]) for name in sorted(files))

    def documents(
        self, options: Options, companies: list[Company], workers: int | None
    ) -> Iterator[tuple[str, bytes]]:
        if options.formats != ("csv",):
            from pipeline.publish.documents import Documents  # A run of tables alone loads no renderer.

            documents = Documents(self.tariffs, companies, options, self.review, self.press_areas)
            yield from documents.render(workers)
