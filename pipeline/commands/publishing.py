"""`run`, `check` and `close`."""

from collections.abc import Iterator
from pathlib import Path

import click

from pipeline import spanish
from pipeline.audit.archive import Archive
from pipeline.audit.checksums import SUMS
from pipeline.audit.transaction import exclusive
from pipeline.codes import Error, Warn
from pipeline.commands import console
from pipeline.commands.unattended import record_attempt
from pipeline.findings import NOWHERE, Finding, InputsRefused, TarifasError, Where, blocked, finding, refused
from pipeline.months import month_of, today_in_bogota
from pipeline.workspace import Step, Workspace, of_month

_COMPANIES_LISTED = 5


class _Attempt:
    """A run's outcome, gathered so that it can be printed or logged."""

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
    ) -> None:
        try:
            with console.progress() as progress:
                for step in workspace.publish(month, formats, reason, workers, progress):
                    self.published.append(step.month)
                    self.findings += of_month(step.warnings, step.month, month)
                    self.summary += _summary(
                        step, workspace.out / step.month, formats, in_full=step.month == month
                    )
            if reason:
                self.summary.append(
                    _keep(f"{month} sigue cerrado. Su nueva huella", workspace.archive, month)
                )
        except TarifasError as error:
            self.status = console.exit_status(error)
            self.findings += error.findings
            self.summary.append(f"No se publicó {month}: {console.tally(error.findings)}.")

    def show(self) -> int:
        console.show_findings(self.findings)
        click.echo("\n".join(self.summary))
        return self.status


def _summary(step: Step, folder: Path, formats: tuple[str, ...], in_full: bool) -> Iterator[str]:
    companies, tables = step.result.companies, step.result.tariffs.tables
    yield (
        f"Publicado {step.month}: {spanish.count(len(companies), 'empresa')},"
        f" {spanish.count(len(step.warnings), 'advertencia')}."
    )
    if not in_full:
        return
    yield (
        f"  Tablas:  {', '.join(f'{name} ({spanish.number(len(table))})' for name, table in tables.items())},"
        f" en {folder / 'tablas'}"
    )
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


def _keep(subject: str, archive: Archive, month: str) -> str:
    return (
        f"{subject} es:\n\n  {archive.record(month).fingerprint}\n\n"
        "Guárdela fuera de esta carpeta, por ejemplo en un correo: es lo que prueba que el mes no se rehízo."
    )


def run(
    raw: Path, out: Path, month: str | None, formats: tuple[str, ...], reason: str | None, workers: int | None
) -> int:
    workspace, attempt = Workspace(raw, out), _Attempt()
    attempt.publish(workspace, month or workspace.latest(), formats, reason, workers)
    return attempt.show()


def run_due(raw: Path, out: Path, formats: tuple[str, ...], workers: int | None) -> int:
    workspace, attempt, month = Workspace(raw, out), _Attempt(), month_of(today_in_bogota())
    try:
        if _is_up_to_date(workspace, month, formats):
            attempt.summary.append(f"{month} ya está al día. No se hizo nada.")
        else:
            attempt.publish(workspace, month, formats, None, workers)
    except Exception as error:  # Nobody is watching, so even this must reach the log.
        attempt.status = console.REFUSED
        attempt.summary.append(console.unexpected(error))
    attempt.show()
    record_attempt(out, month, attempt.status, attempt.published, attempt.findings, attempt.summary)
    return attempt.status


def _is_up_to_date(workspace: Workspace, month: str, formats: tuple[str, ...]) -> bool:
    archive = workspace.archive
    try:
        return (
            (record := archive.find(month)) is not None
            and not (archive.set_aside / month).exists()
            and workspace.has_inputs(month)
            and workspace.pending(month) == [month]
            and not workspace.inputs_changed(month)
            and month not in archive.stale(through=month)
            and (archive.is_closed(month) or set(formats) <= set(record.manifest.options.formats))
        )
    except InputsRefused:
        return False


def check(raw: Path, out: Path, month: str | None, as_json: bool) -> int:
    workspace, findings, status = Workspace(raw, out), list[Finding](), console.DONE
    try:
        month = month or workspace.latest()
        with console.progress() as progress:
            progress(f"{month}: revisando")
            for step in workspace.check(month):
                findings += of_month(step.warnings, step.month, month)
    except TarifasError as error:
        findings += error.findings
        status = console.exit_status(error)
    if as_json:
        console.show_json({"ok": status == console.DONE, "findings": [item.as_dict() for item in findings]})
    else:
        console.show_findings(findings)
        verdict = "Se puede publicar" if status == console.DONE else "No se puede publicar"
        click.echo(f"{verdict}{f' {month}' if month else ''}: {console.tally(findings)}.")
    return status


def close(raw: Path, out: Path, month: str) -> int:
    workspace = Workspace(raw, out)
    archive = workspace.archive
    archive.record(month)
    with exclusive(archive) as transaction:
        record = archive.record(month)
        if month in archive.stale(through=month):
            raise blocked(
                Error.STALE_MONTH,
                f"{month} está desactualizado. Publíquelo de nuevo antes de cerrarlo.",
            )
        marked = archive.closed_fingerprints(month)
        if (altered := record.altered_files()) or marked[-1:] not in ([], [record.fingerprint]):
            message = (
                f"La carpeta cambió después de publicarse, y no se cerró. Ejecute «tarifas verify {month}»."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"{month}/{altered[0] if altered else SUMS}"), message)
        transaction.close(month)
    # Not an error: the notice that went out must be closed before it can be corrected.
    if workspace.inputs_changed(month):
        message = (
            f"Los insumos de {month} cambiaron después de publicarlo, y lo cerrado no trae ese cambio. Si"
            f' debe traerlo: tarifas run {month} --correct "motivo"'
        )
        console.show_findings([finding(Warn.INPUTS_CHANGED, NOWHERE, message)])
    click.echo(_keep(f"{month} {'ya estaba' if marked else 'quedó'} cerrado. Su huella", archive, month))
    return console.DONE
