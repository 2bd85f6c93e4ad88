"""A month of the 1998 regime, from its inputs to its table."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.codes import Error, Warn
from pipeline.findings import AlreadyReported
from pipeline.inputs.data import Row
from pipeline.publish.notice import Company, Part
from pipeline.tariffs.context import Context
from pipeline.tariffs.figure import Figure, Rule, assumptions
from pipeline.tariffs.layout import Line
from pipeline.tariffs.lpg1998 import rules
from pipeline.tariffs.lpg1998.localities import has_free_prices
from pipeline.tariffs.lpg1998.notice import part_1998
from pipeline.tariffs.lpg1998.outputs import CONCEPTS, FIGURES, INVOICE
from pipeline.tariffs.lpg1998.prices import Prices, storage_factor
from pipeline.tariffs.lpg1998.tables import PARAMETERS, TABLES
from pipeline.tariffs.regime import Outcome
from pipeline.tariffs.state import State, sort_key
from pipeline.text import fold

_WATCHED = {"g": "G", "z": "Z", "transporte_galon": "El transporte"}


def compute(context: Context) -> Outcome | None:
    sources = [context.inputs[table.name].source for table in TABLES if context.inputs[table.name]]
    if not sources and not context.is_set("g_galon", None):
        return None
    where = sources[0] if sources else context.where("g_galon", None)
    if context.month < rules.FIRST_MONTH:
        context.report.add(
            Error.OUT_OF_SCOPE,
            where,
            f"La {rules.CIRCULAR} rige desde marzo de 1998. Revise el mes de la carpeta.",
        )
        return None
    if context.month > rules.LAST_MONTH:
        message = (
            f"La Resolución CREG 180 de 2009 reemplazó el régimen de la {rules.CIRCULAR}. Confirme que quiere"
            " aplicarlo."
        )
        context.report.add(Warn.UNUSUAL_MONTH, where, message)
    outcome = Outcome1998(context)
    return None if context.report.failed else outcome


class Outcome1998(Outcome):
    def __init__(self, context: Context) -> None:
        self._context = context
        self._localities, self._wholesalers = (
            context.inputs["localidades"].grouped("empresa"),
            context.inputs["mayoristas"].keyed(),
        )
        # A producer has neither localities nor storage: it is whoever `empresas` names.
        owners = (
            self._localities.keys() | self._wholesalers.keys() or context.inputs["empresas"].keyed().keys()
        )
        self.companies = sorted((company for (company,) in owners), key=fold)
        self._with_own_prices = [
            c for c in self.companies if any(context.is_own(p.column.name, c) for p in PARAMETERS)
        ]
        self._lines: list[Line] = []

        prices = {}
        needs_shared = len(self._with_own_prices) < len(self.companies) or not self.companies
        for owner in [None] * needs_shared + self._with_own_prices:
            with suppress(AlreadyReported):
                prices[owner] = Prices(context, owner)
                self._add(owner, None, prices[owner].figures.values())
        for company in self.companies:
            with suppress(AlreadyReported):
                self._add_company(company, prices.get(company, prices.get(None)))
        self.derived = {FIGURES.name: self._lines}
        self.tables = {FIGURES.name: FIGURES.from_rows(line.values for line in self._lines)}

    def _add(self, company: str | None, locality: str | None, figures: Iterable[Figure]) -> None:
        for figure in figures:
            labels = {"mes": self._context.month, "empresa": company, "localidad": locality}
            if figure.name in _WATCHED:
                subject = locality or "la fórmula de 1998"
                self._context.watch.see(
                    _WATCHED[figure.name], company or "general", subject, figure.value, figure.first_cell()
                )
            self._lines.append(
                Line(
                    labels | {"concepto": figure.name, "unidad": CONCEPTS[figure.name][1]}, {"valor": figure}
                )
            )

    def _add_company(self, company: str, prices: Prices | None) -> None:
        if wholesaler := self._wholesalers.get((company,)):
            storage_factor(self._context, wholesaler)  # Reports its faults even if there are no prices.
        if prices is None:
            return
        if wholesaler:
            self._add(company, None, prices.of_wholesaler(wholesaler))
        for name, row in self._named_localities(company).items():
            if not has_free_prices(row):
                self._add(company, name, prices.of_locality(row))

    def _named_localities(self, company: str) -> dict[str, Row]:
        """The table has no column for the department, so it joins the name where two localities share one."""
        rows = sorted(
            self._localities.get((company,), []),
            key=lambda row: sort_key((row["departamento"], row["localidad"])),
        )
        uses = Counter(row["localidad"] for row in rows)
        for row in rows:
            if uses[row["localidad"]] > 1 and row["departamento"] is None:
                message = (
                    f"La empresa tiene más de una localidad «{row['localidad']}». Escriba el departamento de"
                    " esta."
                )
                self._context.report.add(Error.AMBIGUOUS_PLACE, row.at("departamento"), message)
        return {
            row["localidad"] + f" ({row['departamento']})" * (uses[row["localidad"]] > 1): row for row in rows
        }

    def positions(self, table: str, company: str) -> list[int]:
        owners = (company,) if company in self._with_own_prices else (company, None)
        return [position for position, line in enumerate(self._lines) if line.labels["empresa"] in owners]

    def assumed(self) -> set[Rule]:
        return assumptions(line.figures["valor"] for line in self._lines)

    def part(self, company: Company, closing: State) -> Part:
        rows = self.rows(FIGURES.name, company.name).to_pylist()
        return part_1998(self._context.month, company, rows, self._named_localities(company.name))

    def open_data(self, company: str) -> dict[str, pa.Table]:
        return {FIGURES.name: self.rows(FIGURES.name, company).filter(~pc.field("concepto").isin(INVOICE))}
