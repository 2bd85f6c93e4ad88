"""What a regime computes from: the month's tables, parameters, legal constants, indices and opening state."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.edition import Edition
from pipeline.basics.findings import AlreadyReported, Report, Where
from pipeline.basics.money import Exact, trimmed
from pipeline.basics.months import shift
from pipeline.engine.figure import Figure, Scope, assumed, from_practice
from pipeline.engine.layout import COMPANY, MONTH, Field, Layout, money
from pipeline.engine.state import Ledger, State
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


class Override(NamedTuple):
    """A row of `parametros` that sets a legal constant or rule to something else."""

    name: str
    company: str | None
    value: Any
    law: Enactment | None
    where: Where


class Context:
    """Hands a regime what it computes from, and reports what is missing."""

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
        self.consulted: set[tuple[str, str | None]] = set()
        """The parameters that were asked for, each with the company that it was asked for."""
        for (series, earlier), reading in inputs.indices.items():
            if earlier < month:  # An index of this month or later cannot have been published yet.
                value = format(trimmed(reading.value, 15), "f")
                self._indices.record({"serie": series, "mes": earlier, "valor": value})

    def ledger(self, layout: Layout) -> Ledger:
        return Ledger(layout, self.opening, self.month)

    def _row(self, name: str, company: str | None) -> InputRow | None:
        return self._parameters.get((name, company)) or self._parameters.get((name, None))

    def _consult(self, name: str, company: str | None) -> InputRow | None:
        """Returns the parameter's row, and notes that something depends on it."""
        self.consulted.add((name, company))
        return self._row(name, company)

    def law(self, name: str) -> Enactment | None:
        """Returns what is in force this month; in a replay, the rule that the month was published with."""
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
        """Returns the company's own value, else the one for all, else the law's, else the default."""
        if row := self._consult(name, company):
            return row["valor"]
        return law.value if (law := self.law(name)) else self.catalogue.parameters[name].column.default

    def parameter(
        self, name: str, company: str | None, needed: str = "este mes", by: Where | None = None
    ) -> Figure:
        """Returns a numeric parameter or constant. Its absence is an error that says why it is `needed`."""
        declared = self.catalogue.parameters[name]
        if row := self._consult(name, company):
            note = (
                "reemplaza el valor legal"
                if any(item.name == name and item.value == row["valor"] for item in self.overrides)
                else ""
            )
            return Figure(row["valor"], name, _PARAMETERS, origin=row.at("valor"), note=note)
        if law := self.law(name):
            cite = from_practice if law.is_practice else assumed
            rules = (cite(law.source, law.assumption),) if law.assumption else ()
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
        """Returns a month's IPC or IPP, from the inputs or else from the state. Its absence is an error."""
        name = f"{series.upper()} {month}"
        if reading := self.inputs.indices.get((series, month)):
            return Figure(reading.value, name, _INDICES, origin=reading.where)
        if value := self.remembered_index(series, month):
            return Figure(value, name, _INDICES, origin=f"estado de {self.opening.month}")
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
        """Adds this month's point to a line of the web page's chart."""
        self._series.record({"empresa": company, "concepto": concept, "sujeto": subject, "valor": value})

    def close(self) -> dict[str, pa.Table]:
        """Returns the state tables that belong to no one regime."""
        series = self._series.closing(since=shift(self.month, 1 - SERIES_MONTHS))
        return {INDICES.name: self._indices.closing(), SERIES.name: series}

    def override(self, name: str, company: str | None, law: Enactment | None) -> None:
        """Records a parameter that is set to something other than its legal value."""
        row = self._row(name, company)
        if row is None or (value := row.values["valor"]) in (None, law and law.value):
            return
        override = Override(name, row.values["empresa"], value, law, row.at("valor"))
        if override not in self.overrides:
            self.overrides.append(override)

    def remembered_index(self, series: str, month: str) -> Decimal | None:
        record = self._indices.last({"serie": series, "mes": month})
        return Decimal(record["valor"]) if record else None

    def known_index(self, series: str, month: str) -> Decimal | None:
        """Returns what `index` would, or None where that would be an error."""
        reading = self.inputs.indices.get((series, month))
        return reading.value if reading else self.remembered_index(series, month)


def gather(*steps: Callable[[], Any]) -> list[Any]:
    """Returns each step's result.

    All are tried before the value is abandoned, so that every fault is reported.
    """
    results = []
    for step in steps:
        with suppress(AlreadyReported):
            results.append(step())
    if len(results) < len(steps):
        raise AlreadyReported
    return results
