"""Publishes months for `tarifas run`, and prints or logs the outcome."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import click

from pipeline.archive.record import Record
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import Finding, InputsRefused, TarifasError, Where, finding
from pipeline.basics.months import month_of, today_in_bogota
from pipeline.cli import console
from pipeline.cli.exports import EXPORTS
from pipeline.cli.unattended import record_attempt
from pipeline.publish.titles import Titles
from pipeline.run.workspace import Step, Workspace, of_month

_COMPANIES_LISTED = 5


class _Attempt:
    """Gathers the outcome of a run, so that it can be printed or logged."""

    def __init__(self) -> None:
        self.status, self.published = console.DONE, list[str]()
        self.findings: list[Finding] = []
        self.summary: list[str] = []

    def publish(
        self,
        workspace: Workspace,
        month: str,
        formats: tuple[str, ...],
        reason: str | None,
        workers: int | None,
        first: str | None = None,
    ) -> None:
        """Publishes the months up to `month`, and notes a refusal or a Ctrl-C instead of raising it."""
        before = workspace.archive.stamps()
        try:
            with console.progress() as progress:
                for planned, why in workspace.plan(month, first, reason, progress).items():
                    step = workspace.publish_one(planned, month, why, formats, workers, progress)
                    if step.is_a_repeat:
                        self.summary.append(f"{step.month} ya está así: no se hizo una versión nueva.")
                        continue
                    self.published.append(step.month)
                    self.findings += of_month(step.warnings, step.month, month)
                    self.summary += _headline(step)
                    if step.month == month:
                        self.summary += _where_to_look(step, workspace.out / month, formats)
                    if (exported := workspace.out / EXPORTS / step.month).exists():
                        self.summary.append(
                            f"  Lo que hay en {exported} salió de la publicación anterior. Exporte de nuevo,"
                            " y reemplace lo que ya haya cargado o fijado."
                        )
                    if workspace.archive.is_closed(step.month):
                        self.summary += _corrected(workspace.archive.record(step.month))
        except TarifasError as error:
            self.status = console.exit_status(error)
            self.findings += error.findings
            self.summary.append(f"No se publicó {month}: {console.tally(error.findings)}.")
        except (Exception, KeyboardInterrupt) as error:
            if not console.is_interruption(error):
                raise
            # Only the folder knows: Ctrl-C may come just after a month is moved into place.
            now = workspace.archive.stamps()
            self.published = [other for other in now if now[other] != before.get(other)]
            self.status = console.REFUSED
            left = None if month in self.published else month
            self.findings.append(console.interrupted(self.published, left))
            self.summary.append(f"No se publicó {month}." if left else f"{month} quedó publicado.")

    def show(self) -> int:
        with suppress(KeyboardInterrupt):  # The work is done, and its status stands.
            console.show_findings(self.findings)
            click.echo("\n".join(self.summary))
        return self.status


def _corrected(record: Record) -> Iterator[str]:
    """Yields what to tell the analyst after a closed month was corrected."""
    month, correction = record.manifest.month, record.manifest.options.correction
    if correction and not correction.companies:
        yield (
            "  No cambió ninguna cifra pública: la corrección queda registrada, y los avisos no la anuncian."
        )
    if correction and correction.annexes:
        yield (
            f"  El anexo para minoristas de {spanish.listing(correction.annexes)} dice qué cifras se le"
            " corrigieron. Entrégueles la última versión."
        )
    yield console.keep_fingerprint(f"{month} sigue cerrado. Su nueva huella", record.fingerprint)


def _headline(step: Step) -> Iterator[str]:
    companies = spanish.count(len(step.result.companies), "empresa")
    yield f"Publicado {step.month}: {companies}, {spanish.count(len(step.warnings), 'advertencia')}."
    yield from (f"  {remark}" for remark in step.result.tariffs.context.inputs.remarks)


def _where_to_look(step: Step, folder: Path, formats: tuple[str, ...]) -> Iterator[str]:
    """Yields the paths of the month's tables, its review page and its first few notices."""
    companies, tables = step.result.companies, step.result.tariffs.tables
    yield f"  Tablas:  {folder / 'tablas'}"
    for name, table in tables.items():
        yield f"           {Titles.for_table(name).of(name).words}: {spanish.count(len(table), 'fila')}"
    if "html" in formats:
        yield f"  Revise:  {folder / 'interno' / 'revision.html'}"
    names = {"pdf": "aviso.pdf", "html": "index.html", "xlsx": "tarifas.xlsx"}
    if notice := next((name for kind, name in names.items() if kind in formats), None):
        for company in companies[:_COMPANIES_LISTED]:
            if area := step.result.press_areas.get(f"publico/{company.folder}/prensa.pdf"):
                yield f"  Prensa:  {company.name}: {area}"
            yield f"  Aviso:   {folder / 'publico' / company.folder / notice}"
        if others := companies[_COMPANIES_LISTED:]:
            areas = [area.square_cm for area in step.result.press_areas.values()]
            total = f"; en prensa, {spanish.number(sum(areas), 0)} cm² en total" if areas else ""
            yield f"  Y {spanish.count(len(others), 'aviso')} más en {folder / 'publico'}{total}"


def run(
    raw: Path, out: Path, month: str | None, formats: tuple[str, ...], reason: str | None, workers: int | None
) -> int:
    """Publishes a month, a range written `first..last`, or the latest month. Returns the exit status."""
    workspace, attempt = Workspace(raw, out), _Attempt()
    first, _, last = (month or workspace.latest()).rpartition("..")
    attempt.publish(workspace, last, formats, reason, workers, first or None)
    return attempt.show()


def run_due(raw: Path, out: Path, formats: tuple[str, ...], workers: int | None) -> int:
    """Publishes the current month unless it is up to date, logs the attempt, and returns its status."""
    workspace, attempt, month = Workspace(raw, out), _Attempt(), month_of(today_in_bogota())
    try:
        if not _is_up_to_date(workspace, month, formats):
            attempt.publish(workspace, month, formats, None, workers)
        elif (drift := workspace.drift(month)).locked:
            attempt.status = console.REFUSED
            attempt.findings.append(finding(Error.UNREADABLE_FILE, Where(drift.locked[0]), drift.doubt))
            attempt.summary.append(f"{month} sigue como se publicó. No se hizo nada.")
        else:
            attempt.summary.append(f"{month} ya está al día. No se hizo nada.")
    except Exception as error:  # Nobody is watching, so even this must reach the log.
        attempt.status = console.REFUSED
        attempt.summary.append(console.unexpected(error))
    try:
        record_attempt(out, month, attempt.status, attempt.published, attempt.findings, attempt.summary)
    finally:
        if attempt.status or attempt.published or sys.stdout.isatty():  # cron mails whatever is printed.
            attempt.show()
    return attempt.status


def _is_up_to_date(workspace: Workspace, month: str, formats: tuple[str, ...]) -> bool:
    archive = workspace.archive
    try:
        return (
            (record := archive.find(month)) is not None
            and not (archive.set_aside / month).exists()
            and workspace.has_inputs(month)
            and workspace.pending(month) == [month]
            and not workspace.drift(month).changed
            and month not in archive.stale(through=month)
            and (archive.is_closed(month) or set(formats) <= set(record.manifest.options.formats))
        )
    except InputsRefused:
        return False
