"""A market's charges: its fixed charge, and each range's D and CUv. Nothing is rounded here."""

from functools import cached_property
from typing import Any

from pipeline.basics.codes import Error
from pipeline.basics.edition import Revision
from pipeline.basics.findings import AlreadyReported
from pipeline.basics.text import fold
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, given, scope_of
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import formulas, rules
from pipeline.tariffs.network.indexation import Indexation
from pipeline.tariffs.network.inputs import LPG, SUBSISTENCE
from pipeline.tariffs.network.invoices import Invoices
from pipeline.tariffs.network.ranges import EXEMPT, RangeBook, fallbacks
from pipeline.tariffs.network.supply import Supply

NO_EXEMPTION_FOR_LPG = Revision("glp_sin_industria_exenta", "industria exenta en los mercados de GLP")
_WHY = "para calcular CUv"


class Market:
    """Each charge is computed when first asked for, and raises AlreadyReported if a fault prevents it."""

    def __init__(
        self,
        context: Context,
        row: InputRow,
        book: RangeBook,
        invoices: Invoices,
        options: list[InputRow],
    ) -> None:
        self.context, self.row, self._book = context, row, book
        self.company: str = row["empresa"]
        self.name: str = row["mercado"]
        self.labels = {"mes": context.month, "empresa": self.company, "mercado": self.name}
        self.options = {fold(o.values["tipo_usuario"]): o for o in options if o.values["tipo_usuario"]}
        self.changed_mode = False
        """Whether it enters or leaves the tariff option this month."""
        self.confirmed: list[Figure] = []
        """Figures that the market's tariffs rest on or were checked against, and that no table shows."""
        self.supply = Supply(context, row, invoices)
        self.indexation = Indexation(context, row, "cargo_fijo")
        self.is_lpg = row.values["combustible"] == LPG
        self.has_exempt_industry = not (self.is_lpg and context.edition.has(NO_EXEMPTION_FOR_LPG))
        """Ley 1450 de 2011, art. 102, exempts industry from the contribution on natural gas alone."""
        self.dropped_ranges: list[InputRow] = []
        """Its ranges for exempt industry, where it can have none."""

    @cached_property
    def ranges(self) -> dict[str, list["Range"]]:
        by_type = self._book.of(self.row)
        if not self.has_exempt_industry:
            self.dropped_ranges = by_type.pop(fold(EXEMPT), [])
        if not by_type:
            message = f"«{self.name}» no tiene rangos. Agréguelos en «rangos», a su nombre o al de su grupo."
            raise self.missing(Error.BROKEN_RANGES, self.row, "mercado", message)
        return {
            kind: [Range(self, row, number) for number, row in enumerate(rows, 1)]
            for kind, rows in by_type.items()
        }

    def missing(self, code: Error, row: InputRow, column: str, message: str) -> AlreadyReported:
        """Reports that ranges are absent, unless they may be among the rows that could not be read."""
        return (
            self.context.report.fault(code, row.at(column), message)
            if self._book.is_whole
            else AlreadyReported()
        )

    def type_for(self, kind: str) -> str | None:
        """The user type whose ranges serve `kind` here."""
        return next((candidate for candidate in fallbacks(kind) if candidate in self.ranges), None)

    def first_charge(self, kind: str, row: InputRow, column: str) -> Figure:
        """CUv of the first range that serves `kind`, which `row` needs."""
        serving = self.type_for(kind)
        if serving is None or "cuv" not in self.ranges[serving][0].figures:
            message = (
                f"«{self.name}» no tiene un CUv para este usuario ({kind}). Agregue su rango, o uno de"
                " «todos», en «rangos»."
            )
            raise self.missing(Error.UNKNOWN_REFERENCE, row, column, message)
        return self.ranges[serving][0].figures["cuv"]

    @cached_property
    def fixed_charge(self) -> Figure:
        return self.indexation.of("cargo_fijo", "ipc")

    @cached_property
    def subsistence(self) -> Figure:
        self.confirmed.append(
            figure := self.context.parameter(SUBSISTENCE[self.row["combustible"]], self.company)
        )
        return figure

    @property
    def has_components(self) -> bool:
        return self.supply.has("g", "t") and self.row["perdidas_pct"] is not None

    @cached_property
    def components(self) -> dict[str, Figure]:
        """Returns what all of the market's computed CUv share."""
        costs, _ = gather(
            self.supply.gas_and_transport, lambda: self.context.require(self.row, _WHY, "perdidas_pct")
        )
        return {**costs, **{name: given(self.row, name) for name in ("perdidas_pct", "fpc", "cv", "cc")}}


class Range:
    def __init__(self, market: Market, row: InputRow, number: int) -> None:
        self.market, self.row, self.number = market, row, number
        self.indexation = Indexation(market.context, row, "d")
        self.from_components: Figure | None = None
        """What a CUv that is given would be, where the market has the components too."""

    @property
    def limits(self) -> dict[str, Any]:
        return {name: self.row[name] for name in ("desde_m3", "hasta_m3")}

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """By the column of `cu_redes`."""
        row, market = self.row, self.market
        if row["solo_distribucion"]:
            return self._distribution(needed="en un rango de solo distribución")
        if row["cuv"] is not None:
            cuv = Figure(row["cuv"], "cuv", scope_of(row), origin=row.at("cuv"), note="dado, no calculado")
            if (row["d"], row["d_aom"]) != (None, None) and market.has_components:
                self.from_components = self._computed()["cuv"]
                market.confirmed.append(self.from_components)
            return self._distribution() | {"cuv": cuv, "cargo_fijo": market.fixed_charge}
        return self._computed()

    def _computed(self) -> dict[str, Figure]:
        row, market = self.row, self.market
        own, shared = gather(lambda: self._distribution(needed=_WHY), lambda: market.components)
        scope = Scope(
            "cargos variables",
            ("mercado", "tipo_usuario", "desde_m3"),
            (market.name, row["tipo_usuario"], row["desde_m3"]),
        )
        cuv = formulas.variable_charge(d=own["d"], **shared).named("cuv", scope, rules.UNIT_COST)
        return {**shared, **own, "cuv": cuv, "cargo_fijo": market.fixed_charge}

    def _distribution(self, needed: str = "") -> dict[str, Figure]:
        row, figures = self.row, {}
        if row["d_inversion"] is not None or row["d_aom"] is not None:
            figures["d"] = self.indexation.in_two_parts()
        elif needed:
            self.market.context.require(row, needed, "d")
        whole = (name for name in ("d", "d_pleno") if row[name] is not None)
        return figures | {name: self.indexation.of(name, "ipp") for name in whole}
