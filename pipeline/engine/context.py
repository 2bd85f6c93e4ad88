"""What a regime computes from: the month's tables, parameters, legal constants, indices and opening state."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import Edition
from pipeline.basics.findings import NOWHERE, AlreadyReported, Report, Where
from pipeline.basics.money import Exact, trimmed
from pipeline.basics.months import shift
from pipeline.engine.figure import Figure, Scope, assumed
from pipeline.engine.layout import COMPANY, MONTH, Field, Layout, money
from pipeline.engine.state import Ledger, State
from pipeline.engine.watch.results import Watch
from pipeline.inputs.catalogue import Catalogue, Enactment
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.tables.load import Inputs

INDICES = Layout(
    "indices",
    "Cada IPC y cada IPP que se dio de un mes anterior.",
    (Field("serie"), MONTH, Field("valor")),
    ("serie", "mes"),
)
SERIES = Layout(
    "series",
    "Los últimos doce meses de lo que grafica la página web.",
    (COMPANY, Field("concepto"), Field("sujeto"), MONTH, money("valor")),
    ("empresa", "concepto", "sujeto", "mes"),
    is_advisory=True,
)
SERIES_MONTHS = 12
_PARAMETERS, _INDICES = Scope("parametros"), Scope("indices")
# The most that each index falls and rises in a month, and that either rises month after month.
_INDEX_STEPS = {"ipc": (Decimal("0.01"), Decimal("0.035")), "ipp": (Decimal("0.06"), Decimal("0.07"))}
_INDEX_TREND, _INDEX_LOOKBACK = Decimal("1.02"), 240


class Override(NamedTuple):
    name: str
    company: str | None
    value: Any
    legal: Any


class Context:
    def __init__(
        self,
        month: str,
        inputs: Inputs,
        catalogue: Catalogue,
        opening: State,
        edition: Edition,
        report: Report,
    ) -> None:
        self.month, self.inputs, self.opening, self.report = month, inputs, opening, report
        self.edition, self.catalogue = edition, catalogue
        self._parameters = inputs["parametros"].keyed()
        self._indices, self._series = self.ledger(INDICES), self.ledger(SERIES)
        self.overrides: list[Override] = []
        for name, company in sorted(self._parameters, key=str):
            if catalogue.parameters[name].history:
                self.override(name, company, self.law(name))
        self.accounted_for: set[Where] = set(inputs.accounted_for)
        """Cells that had an effect, though no published figure names them as its origin."""
        self._remember_indices()
        self._consult("separador_decimal", None)
        threshold = self._consult("umbral_salto_pct", None)
        default = catalogue.parameters["umbral_salto_pct"].column.default
        self.watch = Watch(opening, month, (threshold and threshold.values["valor"]) or default, report)
        self._check_steps()

    def ledger(self, layout: Layout) -> Ledger:
        return Ledger(layout, self.opening, self.month)

    def _row(self, name: str, company: str | None) -> InputRow | None:
        return self._parameters.get((name, company)) or self._parameters.get((name, None))

    def _consult(self, name: str, company: str | None) -> InputRow | None:
        """The parameter's row, now that something depends on it."""
        if (horizon := self.catalogue.parameters[name].horizon) and self.month > horizon.through:
            self.report.add(Warn.UNUSUAL_MONTH, NOWHERE, horizon.confirm)
        if row := self._row(name, company):
            self.accounted_for.add(row.at("valor"))
        return row

    def law(self, name: str) -> Enactment | None:
        """What is in force this month; in a replay, the rule that the month was published with."""
        law = self.catalogue.parameters[name].in_force(self.month)
        if law and (rule := self.edition.rules.get(name, law.value)) != law.value:
            return Enactment(self.month, rule, "Registro del mes", f"Se publicó con {name} = «{rule}».")
        return law

    def is_set(self, name: str, company: str | None) -> bool:
        return self._row(name, company) is not None

    def is_own(self, name: str, company: str) -> bool:
        return (name, company) in self._parameters

    def where(self, name: str, company: str | None) -> Where:
        row = self._row(name, company)
        return row.at("valor") if row else self.inputs["parametros"].source

    def setting(self, name: str, company: str | None) -> Any:
        """A parameter's value: the company's own, else the one for all, else the law's or its default."""
        if row := self._consult(name, company):
            return row["valor"]
        return law.value if (law := self.law(name)) else self.catalogue.parameters[name].column.default

    def parameter(
        self, name: str, company: str | None, needed: str = "este mes", by: Where | None = None
    ) -> Figure:
        """A numeric parameter or legal constant. Its absence is an error that says why it is `needed`."""
        declared = self.catalogue.parameters[name]
        if row := self._consult(name, company):
            note = (
                "reemplaza el valor legal"
                if any(item.name == name and item.value == row["valor"] for item in self.overrides)
                else ""
            )
            return Figure(row["valor"], name, _PARAMETERS, origin=row.at("valor"), note=note)
        if law := self.law(name):
            rules = (assumed(law.source, law.assumption),) if law.assumption else ()
            return Figure(law.value, name, _PARAMETERS, origin=law.source, rules=rules)
        if self.inputs["parametros"].is_faulty("parametro", "empresa").any():
            raise AlreadyReported  # It may be the row that could not be read.
        message = (
            f"Falta el parámetro «{name}», que se necesita {needed}. Agréguelo en «parametros»."
            f" {declared.column.help}"
        )
        where = self.inputs["parametros"].source
        raise self.report.fault(Error.MISSING_PARAMETER, where if where.file or not by else by, message)

    def index(self, series: str, month: str, needed_by: Where) -> Figure:
        name = f"{series.upper()} {month}"
        if reading := self.inputs.indices.get((series, month)):
            return Figure(reading.value, name, _INDICES, origin=reading.where)
        if record := self._indices.last({"serie": series, "mes": month}):
            return Figure(Decimal(record["valor"]), name, _INDICES, origin=f"estado de {self.opening.month}")
        data = self.inputs["indices"]
        listed = data.keyed().get((month,))
        if data.is_faulty("mes").any() or (listed and (listed.number, series) in data.faulty):
            raise AlreadyReported
        message = (
            f"Falta el {series.upper()} de {spanish.month(month)}. Escríbalo en «indices», en la fila {month}"
            f" y la columna «{series}»."
        )
        raise self.report.fault(
            Error.MISSING_INDEX,
            listed.at(series) if listed else data.source if data.source.file else needed_by,
            message,
        )

    def require(self, row: InputRow, why: str, *columns: str) -> None:
        """Reports each of `columns` that is blank, and abandons the value if any is."""
        for column in columns:
            if row.values[column] is None and (row.number, column) not in row.data.faulty:
                message = (
                    f"Falta «{column}», que se necesita {why}. Escríbalo: una celda en blanco no vale por"
                    " cero."
                )
                self.report.add(Error.MISSING_VALUE, row.at(column), message)
        if any(row.values[column] is None for column in columns):
            raise AlreadyReported

    def chart(self, concept: str, company: str, subject: str, value: Exact) -> None:
        self._series.record({"empresa": company, "concepto": concept, "sujeto": subject, "valor": value})

    def close(self) -> dict[str, pa.Table]:
        series = self._series.closing(since=shift(self.month, 1 - SERIES_MONTHS))
        return {INDICES.name: self._indices.closing(), SERIES.name: series, **self.watch.close()}

    def override(self, name: str, company: str | None, law: Enactment | None) -> None:
        """Records and warns of a parameter that is set to something other than its legal value."""
        row = self._row(name, company)
        if row is None or (value := row.values["valor"]) in (None, law and law.value):
            return
        override = Override(name, row.values["empresa"], value, law.value if law else None)
        if override not in self.overrides:
            self.overrides.append(override)
        legal = f"{spanish.value(law.value)} ({law.source})" if law else "ninguno para este mes"
        message = (
            f"Se usó «{name}» = {spanish.value(value)}. Lo que rige este mes es {legal}. Guarde la norma"
            " que lo respalda."
        )
        self.report.add(Warn.CONSTANT_OVERRIDDEN, row.at("valor"), message)

    def _remember_indices(self) -> None:
        """An index of this month or later cannot have been published yet, so it is not remembered."""
        changed = []
        for (series, month), reading in sorted(self.inputs.indices.items()):
            record = {"serie": series, "mes": month, "valor": format(trimmed(reading.value, 15), "f")}
            if (last := self._indices.last(record)) and last["valor"] != record["valor"]:
                changed.append((reading, Decimal(last["valor"])))
            if month < self.month:
                self._indices.record(record)
        if changed:
            (reading, before), others = changed[-1], len(changed) - 1
            message = (
                f"El {reading.series.upper()} de {reading.month} era {spanish.number(before)} y ahora es"
                f" {spanish.number(reading.value)}{f'; cambian {others} más' if others else ''}. Se usó el"
                " nuevo: confírmelo."
            )
            self.report.add(Warn.INDEX_CHANGED, reading.where, message)

    def known_index(self, series: str, month: str) -> Decimal | None:
        if reading := self.inputs.indices.get((series, month)):
            return reading.value
        record = self._indices.last({"serie": series, "mes": month})
        return Decimal(record["valor"]) if record else None

    def _check_steps(self) -> None:
        """Each index that is new this month against the nearest earlier one, however far back that lies."""
        typed = {feed.sheet.where for feed in self.inputs["indices"].feeds}
        for (series, month), reading in sorted(self.inputs.indices.items()):
            is_recent = shift(self.month, -2) <= month < self.month
            if self._indices.last({"serie": series, "mes": month}) or not (
                is_recent or reading.where._replace(cell=None) in typed
            ):
                continue
            earlier = (
                (ago, self.known_index(series, shift(month, -ago))) for ago in range(1, _INDEX_LOOKBACK)
            )
            ago, before = next(((ago, value) for ago, value in earlier if value), (0, None))
            fall, rise = _INDEX_STEPS[series]
            if before and not (1 - fall) ** min(ago, 4) <= reading.value / before <= (
                1 + rise
            ) * _INDEX_TREND ** (ago - 1):
                message = (
                    f"El {series.upper()} pasó de {spanish.number(before)} a"
                    f" {spanish.number(reading.value)} en"
                    f" {spanish.count(ago, 'mes', 'meses')}. Revise los dos: deben ser el número índice,"
                    " con la misma base, y no su"
                    " variación."
                )
                self.watch.pointed_at.add(reading.where)
                self.report.add(Warn.LARGE_JUMP, reading.where, message)
                return
            if (
                ago == 1
                and before == reading.value
                and is_recent
                and reading.where._replace(cell=None) in typed
            ):
                message = f"El {series.upper()} de {month} es igual al del mes anterior. Confírmelo."
                self.report.add(Warn.NOT_UPDATED, reading.where, message)


def gather(*steps: Callable[[], Any]) -> list[Any]:
    """Each step's result. All are tried before the value is abandoned, so that every fault is reported."""
    results = []
    for step in steps:
        with suppress(AlreadyReported):
            results.append(step())
    if len(results) < len(steps):
        raise AlreadyReported
    return results
