"""A month of the 1998 regime, from its inputs to its table."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported, Doubt
from pipeline.basics.money import rounded
from pipeline.basics.months import day_of, last_day_of
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Line
from pipeline.engine.regime import Outcome
from pipeline.engine.state import RowValues, State, sort_key
from pipeline.inputs.tables.data import InputRow
from pipeline.notice.model import Company, Part
from pipeline.tariffs.lpg1998 import rules
from pipeline.tariffs.lpg1998.doubts import doubts_1998
from pipeline.tariffs.lpg1998.inputs import PARAMETERS, TABLES
from pipeline.tariffs.lpg1998.localities import has_free_prices
from pipeline.tariffs.lpg1998.notice import part_1998
from pipeline.tariffs.lpg1998.outputs import CONCEPTS, FIGURES
from pipeline.tariffs.lpg1998.prices import Prices, storage_factor


def compute(context: Context) -> Outcome | None:
    sources = [context.inputs[table.name].source for table in TABLES if context.inputs[table.name]]
    given_g = (row for row in context.inputs["parametros"].rows() if row.values["parametro"] == "g_galon")
    sources += [row.at("valor") for row in given_g]
    if not sources:
        return None
    where = sources[0]
    if context.month < rules.FIRST_MONTH:
        context.report.add(
            Error.OUT_OF_SCOPE,
            where,
            f"La {rules.CIRCULAR} rige desde marzo de 1998. Revise el mes de la carpeta.",
        )
        return None
    outcome = Outcome1998(context)
    return None if context.report.failed else outcome


class Outcome1998(Outcome):
    def __init__(self, context: Context) -> None:
        self._context = context
        self._localities = context.inputs["localidades"].grouped("empresa")
        self._wholesalers = context.inputs["mayoristas"].keyed()

        def has_own_prices(company: str) -> bool:
            return any(context.is_own(parameter.column.name, company) for parameter in PARAMETERS)

        # A producer has neither localities nor storage: it is in `empresas`, alone or with a G of its own.
        traders = {company for (company,) in (*self._localities, *self._wholesalers)}
        listed = (company for (company,) in context.inputs["empresas"].keyed())
        producers = {c for c in listed if context.is_own("g_galon", c) or not traders}
        self.companies = sorted(traders | producers, key=fold)
        self._with_own_prices = list(filter(has_own_prices, self.companies))
        self._lines: list[Line] = []

        self._prices: dict[str | None, Prices] = {}
        needs_shared = len(self._with_own_prices) < len(self.companies) or not self.companies
        for owner in (None, *self._with_own_prices) if needs_shared else self._with_own_prices:
            with suppress(AlreadyReported):
                self._prices[owner] = Prices(context, owner)
                self._add(owner, None, self._prices[owner].figures.values())
        for company in self.companies:
            with suppress(AlreadyReported):
                self._add_company(company)
        self.derived = {FIGURES.name: self._lines}
        self.tables = {FIGURES.name: FIGURES.from_rows(line.values for line in self._lines)}

    def _add(self, company: str | None, locality: str | None, figures: Iterable[Figure]) -> None:
        for figure in figures:
            labels = {"mes": self._context.month, "empresa": company, "localidad": locality}
            self._lines.append(
                Line(
                    labels | {"concepto": figure.name, "unidad": CONCEPTS[figure.name][1]}, {"valor": figure}
                )
            )

    def _add_company(self, company: str) -> None:
        if wholesaler := self._wholesalers.get((company,)):
            storage_factor(self._context, wholesaler)  # Reports its faults even if there are no prices.
        prices = self._prices_of(company)
        if wholesaler:
            self._add(company, None, prices.of_wholesaler(wholesaler))
        for name, row in self._named_localities(company).items():
            if not has_free_prices(row):
                self._add(company, name, prices.of_locality(row))

    def _named_localities(self, company: str) -> dict[str, InputRow]:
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
            f"{name} ({row['departamento']})" if uses[name := row["localidad"]] > 1 else name: row
            for row in rows
        }

    def positions(self, table: str, company: str) -> list[int]:
        owners = (company,) if company in self._with_own_prices else (company, None)
        return [position for position, line in enumerate(self._lines) if line.labels["empresa"] in owners]

    def part(self, company: Company, closing: State) -> Part:
        rows = self.rows(FIGURES.name, company.name).to_pylist()
        part = part_1998(self._context.month, company, rows, self._named_localities(company.name))
        g = self._prices_of(company.name).figures["g"]
        for share in (f.value for f in g.figures() if f.name == "g_aplicado_pct" and f.value != 100):
            part.notes.insert(0, f"G se aplica al {spanish.number(share)} % de su fórmula (numeral 2).")
        return part

    def charges(self, company: Company) -> list[RowValues]:
        month = self._context.month
        return [
            {"vigente_desde": day_of(month), "vigente_hasta": last_day_of(month)}
            | {name: row[name] for name in ("localidad", "concepto", "unidad")}
            | {"valor": rounded(row["valor"])}
            for row in self.rows(FIGURES.name, company.name).to_pylist()
            if FIGURES.is_billed("valor", row)
        ]

    def doubts(self) -> Iterable[Doubt]:
        return doubts_1998(self._context)

    def _prices_of(self, company: str) -> Prices:
        if (prices := self._prices.get(company if company in self._with_own_prices else None)) is None:
            raise AlreadyReported
        return prices
