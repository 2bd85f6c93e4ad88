"""A raw folder and an output folder together: which months a run must do, and whether it may."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from pipeline.archive.folder import Archive
from pipeline.archive.record import Drift, Record
from pipeline.archive.state_files import NO_STATE, StateFiles
from pipeline.archive.transaction import exclusive
from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import NOWHERE, Finding, InputsRefused, Where, blocked, finding
from pipeline.basics.months import month_folders, shift
from pipeline.basics.run_options import Options
from pipeline.engine.state import State
from pipeline.inputs.files.folder import nested_table_files, table_files
from pipeline.publish.company import PRESS_SETTINGS
from pipeline.run.build import Month, compute_month
from pipeline.run.correction import correcting, is_a_repeat
from pipeline.run.memory import as_last_month, recalled
from pipeline.run.replay import inherited_fault

Progress = Callable[[str], None]


class Step(NamedTuple):
    """A month that was computed, or published."""

    month: str
    result: Month
    remarks: list[Finding]
    """The warnings about its place among the other months, which its record does not hold."""
    is_a_repeat: bool = False
    """A correction that would change nothing, and so was not made."""

    @property
    def warnings(self) -> list[Finding]:
        return self.remarks + self.result.warnings


@dataclass(frozen=True)
class Workspace:
    raw: Path
    out: Path

    @cached_property
    def archive(self) -> Archive:
        return Archive(self.out)

    def has_inputs(self, month: str) -> bool:
        return bool(table_files(self.raw / month))

    def drift(self, month: str) -> Drift:
        """Says whether the month's inputs have changed since it was published."""
        record = self.archive.find(month)
        return record.drift(self.raw / month) if record and self.has_inputs(month) else Drift()

    def raw_months(self) -> list[str]:
        return list(filter(self.has_inputs, month_folders(self.raw)))

    def latest(self) -> str:
        if months := self.raw_months():
            return months[-1]
        message = (
            f"No hay insumos en {self.raw.resolve()}. Ejecute la orden desde su carpeta de trabajo. Si "
            "aún no la tiene, créela con «tarifas init», y un mes con «tarifas new AAAA-MM»."
        )
        raise blocked(Error.NO_INPUTS, message)

    def pending(self, month: str) -> list[str]:
        """Returns `month`, after the unbroken run of unpublished months with inputs just before it."""
        if not self.has_inputs(month):
            raise blocked(
                Error.NO_INPUTS,
                f"No hay insumos en {self.raw / month}. Prepare el libro con «tarifas new {month}».",
            )
        months = [month]
        while self.has_inputs(earlier := shift(months[0], -1)) and not self.archive.find(earlier):
            months.insert(0, earlier)
        return months

    def _span(self, first: str, last: str) -> list[str]:
        """Returns every month from one to the other that has inputs or was published."""
        later = sorted(
            {month for month in (*self.raw_months(), *self.archive.months(), last) if first < month <= last}
        )
        return [*self.pending(first), *(self.pending(month)[-1] for month in later)]

    def opening(self, month: str) -> tuple[StateFiles, State]:
        if (previous := self.archive.before(month)) is None:
            return NO_STATE, State()
        self._refuse_a_stale_start(month)
        record = self.archive.record(previous)
        files, state = record.closing()
        return files, replace(state, last=as_last_month(record, self.archive))

    def _refuse_a_stale_start(self, month: str, companies: Collection[str] = ()) -> None:
        previous = self.archive.before(month)
        if previous and (first := self.archive.stale(previous, companies).get(previous)):
            message = (
                f"{month} partiría de {previous}, que está desactualizado porque cambió un mes anterior. "
                f"Ejecute «{self.archive.command_to_rerun(first)}»."
            )
            raise blocked(Error.STALE_MONTH, message)

    def compute(self, month: str, first: str | None = None) -> Iterator[Step]:
        """Yields each month that a run would publish, without writing anything."""
        months = self._span(first or month, month)
        _, state = self.opening(months[0])
        for current in months:
            step = self._step(current, state, month, is_on_the_archive=not first or current == months[0])
            yield step
            if current != months[-1]:
                state = step.result.closing

    def check(self, month: str) -> Iterator[Step]:
        """Does what `compute` does, and also tries the documents that the inputs can break."""
        for step in self.compute(month):
            context = step.result.tariffs.context
            at_risk = [
                c
                for c in step.result.companies
                if c.templates or any(context.is_set(name, c.name) for name in PRESS_SETTINGS)
            ]
            if at_risk:
                with _naming(step.month, month, step.warnings):
                    list(step.result.documents(Options(("pdf", "html")), at_risk, workers=None))
            if self.archive.is_closed(step.month):
                step.remarks.append(finding(Warn.CLOSED, NOWHERE, _how_to_correct(step.month)))
            yield step

    def plan(
        self, month: str, first: str | None, reason: str | None, progress: Progress
    ) -> dict[str, str | None]:
        """Returns the months that a run must publish, in order, each with its reason if it is a correction.

        With `first`, they are all the months from it through `month`, and all must be free of errors.
        """
        if self.archive.work.exists():
            with exclusive(self.archive):
                pass  # Taking the folder settles what a killed run left in it.
        months = self._span(first or month, month)
        corrected = list(filter(self.archive.is_closed, months)) or [month]
        for other in corrected:
            self._replaced(other, reason)
        if first:
            for step in self.compute(month, first):
                progress(f"{step.month}: revisando")
        return {other: reason if other in corrected else None for other in months}

    def publish_one(
        self,
        month: str,
        asked: str,
        reason: str | None,
        formats: tuple[str, ...],
        workers: int | None,
        progress: Progress,
    ) -> Step:
        """Computes and writes one month of the plan for the month that was `asked` for."""
        progress(f"{month}: leyendo y calculando")
        files, state = self.opening(month)
        step = self._step(month, state, asked)
        tariffs = step.result.tariffs
        # The folder is taken only now, so that a refused month writes nothing at all.
        with exclusive(self.archive) as transaction, _naming(month, asked, step.warnings):
            if self.archive.closing_fingerprint(self.archive.before(month)) != files.fingerprint:
                message = (
                    f"Otra ejecución cambió el mes anterior a {month} mientras se calculaba. Repita la orden."
                )
                raise blocked(Error.BUSY, message)
            closed = self._replaced(month, reason)
            if closed and is_a_repeat(closed, tariffs, files, formats):
                step = step._replace(is_a_repeat=True)
            else:
                options = Options(formats)
                if closed and reason:
                    previous = self.archive.find(state.month) if state.month else None
                    options = correcting(closed, tariffs, formats, reason, previous)
                transaction.publish(
                    month, _announced(step.result.files(options, files, workers), month, progress)
                )
        if month == asked:
            step.remarks.extend(self._left_stale(month))
        return step

    def _step(self, month: str, opening: State, asked: str, is_on_the_archive: bool = True) -> Step:
        warnings = self._about_the_month_before(month, opening, is_on_the_archive)
        if opening.month == self.archive.before(month) and (fault := inherited_fault(self.archive, month)):
            warnings.append(finding(Warn.RULE_CORRECTED, NOWHERE, fault))
        if opening.month and not opening.last.tables:
            message = (
                f"Los datos de {opening.month} están alterados o no se pueden leer, así que los insumos no se"
                f" compararon con ellos. Ejecute «tarifas verify {opening.month}»."
            )
            warnings.append(finding(Warn.NOT_COMPARED, NOWHERE, message))
        if nested := nested_table_files(self.raw / month):
            message = (
                f"No se leyó {spanish.listing(nested, at_most=3)}: saque de las subcarpetas lo que aplique."
            )
            warnings.append(finding(Warn.IGNORED_SHEET, Where(nested[0]), message))
        with _naming(month, asked, warnings):
            result = compute_month(month, self.raw / month, opening, recall=partial(recalled, self.archive))
        if is_on_the_archive:
            self._refuse_a_stale_start(month, result.tariffs.companies)
        return Step(month, result, warnings)

    def _replaced(self, month: str, reason: str | None) -> Record | None:
        """Returns the closed version that a correction replaces. A closed month and a reason go together."""
        record = self.archive.find(month) if self.archive.is_closed(month) else None
        if self.archive.is_closed(month) and not record:
            message = (
                f"El mes {month} está cerrado y su carpeta no está en {self.out}. Restáurela de una copia."
            )
            raise blocked(Error.MONTH_CLOSED, message)
        if record and reason is None:
            raise blocked(Error.MONTH_CLOSED, _how_to_correct(month))
        if not record and reason is not None:
            message = (
                f"El mes {month} no está cerrado: publíquelo sin --correct. Si su aviso ya salió, ciérrelo"
                f" antes con «tarifas close {month}»."
            )
            raise blocked(Error.NOT_CLOSED, message)
        return record

    def _about_the_month_before(self, month: str, opening: State, is_on_the_archive: bool) -> list[Finding]:
        previous = shift(month, -1)
        unpublished = [other for other in self.raw_months() if (opening.month or "") < other < month]
        if opening.month != previous and (opening.month or unpublished):
            message = f"No está publicado {previous}, así que {month} parte de {opening.month or 'cero'}."
            if unpublished:
                message += (
                    f" Hay insumos sin publicar de {spanish.listing(unpublished, at_most=5)}: publíquelos"
                    " antes si deben contar."
                )
            return [finding(Warn.MONTH_SKIPPED, NOWHERE, message)]
        if is_on_the_archive and self.drift(previous).changed:
            message = (
                f"Los insumos de {previous} cambiaron después de publicarlo, y se partió de lo publicado."
                " Publíquelo de nuevo si el cambio cuenta."
            )
            return [finding(Warn.INPUTS_CHANGED, NOWHERE, message)]
        return []

    def _left_stale(self, month: str) -> list[Finding]:
        try:
            later = [other for other in self.archive.stale() if other > month]
        except InputsRefused:  # A later month is damaged, which its own run or `status` will say.
            return []
        if not later:
            return []
        message = (
            f"Quedaron desactualizados: {spanish.listing(later)}. Ejecute"
            f" «{self.archive.command_to_rerun(later[0])}»."
        )
        return [finding(Warn.LATER_MONTHS_STALE, NOWHERE, message)]


def _how_to_correct(month: str) -> str:
    return f'El mes {month} está cerrado. Para corregirlo: tarifas run {month} --correct "motivo"'


def of_month(findings: list[Finding], month: str, asked: str) -> list[Finding]:
    """Says whose the findings are, where they belong to an earlier month than the one that was asked for."""
    return (
        findings
        if month == asked
        else [replace(item, message=f"En {month}: {item.message}") for item in findings]
    )


@contextmanager
def _naming(month: str, asked: str, warnings: list[Finding]) -> Iterator[None]:
    try:
        yield
    except InputsRefused as refusal:
        raise InputsRefused(of_month([*refusal.findings, *warnings], month, asked)) from None


def _announced(
    files: Iterator[tuple[str, bytes]], month: str, progress: Progress
) -> Iterator[tuple[str, bytes]]:
    progress(f"{month}: componiendo los avisos")
    for path, content in files:
        progress(f"{month}: {path}")
        yield path, content
