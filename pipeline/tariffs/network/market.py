"""A market's charges: G and T, indexation, the fixed charge and CUv. Nothing is rounded here."""

from functools import cached_property, partial
from typing import Any

from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.basics.months import between, shift
from pipeline.basics.text import fold
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, given, optional, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import formulas, rules
from pipeline.tariffs.network.inputs import LAND_COSTS, PURCHASES, SUBSISTENCE
from pipeline.tariffs.network.ranges import RangeBook, fallbacks

_WHY = "para calcular CUv"


def index_month(context: Context, company: str) -> str:
    """The month of the latest IPC and IPP that the company's tariffs use."""
    return shift(context.month, -context.setting("rezago_indices", company))


def indexed(context: Context, row: InputRow, column: str, prefix: str, series: str) -> Figure:
    """X · (1 − x)ⁿ · I / I(b), where the row gives a base month b."""
    charge, base = given(row, column), row[f"{prefix}_mes_base"]
    productivity, where = optional(row, f"{prefix}_productividad_pct"), row.at(f"{prefix}_mes_base")
    if base is None or base == (last := index_month(context, row["empresa"])):
        return charge
    if base > last:
        message = (
            f"El mes base no puede ser posterior a {last}. Déjelo en blanco si el cargo ya está en pesos de"
            " este mes."
        )
        raise context.report.fault(Error.OUT_OF_RANGE, where, message)
    now, then = gather(*(partial(context.index, series, month, where) for month in (last, base)))
    updated = formulas.indexed_charge(charge, productivity, between(base, last), now, then)
    return updated.named(f"{column}_actualizado", scope_of(row), rules.INDEXATION)


def in_pesos(context: Context, purchase: InputRow, column: str) -> Figure:
    """Returns the cost of a purchase's gas or transport, at the TRM if it is in dollars."""
    cost: Term = given(purchase, column)
    currency = next(name for name in PURCHASES.by_name[column].conversion.currency_in if purchase[name])
    if purchase[currency] == "USD":
        why = "cuando una compra está en dólares"
        cost *= context.parameter("trm", purchase["empresa"], why, purchase.at(currency))
    return cost.named(f"{column}_cop", scope_of(purchase))


class Market:
    """Each charge is computed when first asked for, and raises AlreadyReported if a fault prevents it."""

    def __init__(
        self,
        context: Context,
        row: InputRow,
        book: RangeBook,
        purchases: list[InputRow],
        options: list[InputRow],
    ) -> None:
        self.context, self.row, self.purchases, self._book = context, row, purchases, book
        self.company: str = row["empresa"]
        self.name: str = row["mercado"]
        self.labels = {"mes": context.month, "empresa": self.company, "mercado": self.name}
        self.options = {fold(o.values["tipo_usuario"]): o for o in options if o.values["tipo_usuario"]}
        self.changed_mode = False
        """Whether it enters or leaves the tariff option this month."""
        self.confirmed: list[Figure] = []
        """Figures that the market's tariffs rest on or were checked against, and that no table shows."""
        if purchases and (column := next((name for name in "gt" if row.values[name] is not None), None)):
            message = (
                f"«{self.name}» también tiene filas en «compras_redes». Deje sus compras o sus «g» y «t», no"
                " ambos."
            )
            context.report.add(Error.CONFLICTING_INPUTS, row.at(column), message)

    @cached_property
    def ranges(self) -> dict[str, list["Range"]]:
        by_type = self._book.of(self.row)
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
        return indexed(self.context, self.row, "cargo_fijo", "cargo_fijo", "ipc")

    @cached_property
    def subsistence(self) -> Figure:
        self.confirmed.append(
            figure := self.context.parameter(SUBSISTENCE[self.row["combustible"]], self.company)
        )
        return figure

    @property
    def has_components(self) -> bool:
        needed = ("perdidas_pct", *(() if self.purchases else ("g", "t")))
        return all(self.row[name] is not None for name in needed)

    @cached_property
    def components(self) -> dict[str, Figure]:
        """What all of the market's computed CUv share."""
        row, scope = self.row, scope_of(self.row)
        if self.context.inputs["compras_redes"].is_faulty("empresa", "mercado").any() and row["g"] is None:
            raise AlreadyReported
        self.context.require(row, _WHY, *(() if self.purchases else ("g", "t")), "perdidas_pct")
        if self.purchases:
            g, t = self._mean_cost("costo_gas", "g_compras"), self._mean_cost("costo_transporte", "t_compras")
        else:
            g, t = given(row, "g"), given(row, "t")
        if any(extras := [optional(row, name) for name in LAND_COSTS]):
            t = total([t, *extras]).named("t_total", scope, rules.UNIT_COST)
        return {"g": g, "t": t} | {name: given(row, name) for name in ("perdidas_pct", "fpc", "cv", "cc")}

    def in_pesos(self, purchase: InputRow, column: str) -> Figure:
        return in_pesos(self.context, purchase, column)

    def _mean_cost(self, column: str, name: str) -> Figure:
        costs = gather(*(partial(self.in_pesos, row, column) for row in self.purchases))
        volumes = [given(row, "volumen_m3") for row in self.purchases]
        if sum(volume.value for volume in volumes) <= 0 or sum(cost.value for cost in costs) < 0:
            note = next(row for row in self.purchases if row["volumen_m3"] < 0)
            message = f"Las notas crédito de «{self.name}» igualan o superan sus compras del mes. Revíselas."
            raise self.context.report.fault(Error.OUT_OF_RANGE, note.at("volumen_m3"), message)
        return formulas.mean_cost(costs, volumes).named(name, scope_of(self.row), rules.PURCHASES)


class Range:
    def __init__(self, market: Market, row: InputRow, number: int) -> None:
        self.market, self.row, self.number = market, row, number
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
            if row["d"] is not None and market.has_components:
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
        row, context = self.row, self.market.context
        if needed:
            context.require(row, needed, "d")
        return {
            name: indexed(context, row, name, "d", "ipp")
            for name in ("d", "d_pleno")
            if row[name] is not None
        }
