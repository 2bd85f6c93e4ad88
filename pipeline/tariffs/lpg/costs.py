"""G, T, N and Z for each plant: articles 3, 4, 5 and 11."""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from pipeline import spanish
from pipeline.codes import Error, Warn
from pipeline.findings import AlreadyReported
from pipeline.inputs.data import Row
from pipeline.tariffs.context import Context, gather
from pipeline.tariffs.figure import Figure, Scope, constant, given, least, optional, scope_of, total
from pipeline.tariffs.lpg import rules
from pipeline.tariffs.lpg.sources import watch_sources

MARGINS_END = "2011-01"


class PlantCosts(NamedTuple):
    g: Figure
    t: Figure
    n: Figure
    z: Figure


def plant_costs(context: Context) -> dict[tuple[str, str], PlantCosts]:
    """By company and plant. A plant with a fault is left out, and the report says why."""
    purchases = context.inputs["compras"].grouped("empresa", "planta")
    supplied = context.inputs["costos_planta"].keyed()
    pipelines, plants = Pipelines(context), {}
    for company, plant in sorted(purchases.keys() | supplied.keys()):
        with suppress(AlreadyReported):
            rows, given_costs = purchases.get((company, plant), []), supplied.get((company, plant))
            plants[company, plant] = _costs(context, company, plant, rows, given_costs, pipelines)
    return plants


def _costs(
    context: Context,
    company: str,
    plant: str,
    purchases: list[Row],
    supplied: Row | None,
    pipelines: "Pipelines",
) -> PlantCosts:
    scope = Scope("plantas", ("planta",), (plant,))
    if supplied and purchases:
        message = (
            f"«{plant}» también tiene filas en «compras». Deje sus compras o sus costos dados, no ambos."
        )
        context.report.add(Error.CONFLICTING_INPUTS, supplied.at("planta"), message)

    def handed_down(name: str, row: Row) -> Figure:
        return given(row, name).rounded().named(name, scope, rules.GIVEN_COSTS)

    costs = PlantCosts(
        *gather(
            lambda: handed_down("g", supplied) if supplied else purchase_cost(context, purchases, scope),
            lambda: (
                handed_down("t", supplied)
                if supplied
                else transport_cost(context, purchases, pipelines, scope)
            ),
            lambda: margin(context, "n", company, scope),
            lambda: margin(context, "z", company, scope),
        )
    )
    where = supplied.at("g") if supplied else purchases[0].at("precio_kg")
    context.watch.see(
        "G", company, plant, costs.g.value, where, explained=watch_sources(context, company, plant, purchases)
    )
    context.watch.see(
        "T", company, plant, costs.t.value, supplied.at("t") if supplied else purchases[0].at("terminal")
    )
    context.chart("G", company, plant, costs.g.value)
    return costs


def purchase_cost(context: Context, purchases: list[Row], scope: Scope) -> Figure:
    """G = Σ Y · min(price, cap) / Σ Y."""
    costs = gather(*(partial(_recognised_cost, context, row) for row in purchases))
    kilos = total(given(row, "cantidad_kg") for row in purchases)
    return (total(costs) / kilos).rounded().named("g", scope, rules.PURCHASE_COST)


def _recognised_cost(context: Context, row: Row) -> Figure:
    kilos, price, cap = given(row, "cantidad_kg"), given(row, "precio_kg"), optional(row, "precio_maximo_kg")
    if row["contrato"] is None:
        message = (
            "La compra no dice su contrato. Escríbalo: el artículo 4, parágrafo 2, obliga a distinguirlo."
        )
        context.report.add(Warn.NO_CONTRACT, row.at("contrato"), message)
    note = ""
    if cap and price.value > cap.value:
        absorbed = spanish.number(kilos.value * (price.value - cap.value), 2)
        note = f"rige el precio máximo: la empresa asume $ {absorbed}"
        message = (
            f"El precio, {spanish.number(price.value, 2)} $/kg, supera el máximo de"
            f" {spanish.number(cap.value, 2)}. Se trasladó el máximo y la empresa asume $ {absorbed}."
        )
        context.report.add(Warn.PRICE_CAPPED, row.at("precio_kg"), message)
    return (kilos * least(price, cap)).named("costo_gas", scope_of(row), rules.PRICE_CAP, note=note)


class Pipelines:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._routes = context.inputs["rutas"].grouped("fuente", "terminal")
        self._tranches = context.inputs["tramos"].keyed()

    def route_charge(self, source: str, terminal: str) -> Figure:
        """Σ (TI + TAOM) over the route's tranches."""
        names = sorted(row["tramo"] for row in self._routes.get((source, terminal), ()))
        if not names or any((name,) not in self._tranches for name in names):
            raise AlreadyReported  # The reference was checked, so its target is a row that could not be read.
        rows = (self._tranches[name,] for name in names)
        charges = (
            (given(row, "ti") + given(row, "taom")).named("cargo_tramo", scope_of(row)) for row in rows
        )
        scope = Scope("rutas", ("fuente", "terminal"), (source, terminal))
        return total(charges).named("cargo_ruta", scope, rules.TRANSPORT_COST)

    def cost(self, row: Row) -> Figure:
        """Yk · Tk, where Tk = min(route + Eco, what was paid)."""
        eco, route = gather(
            lambda: self._context.parameter("eco", row["empresa"], "cuando una compra llega por ducto"),
            lambda: self.route_charge(row["fuente"], row["terminal"]),
        )
        regulated, paid, note = route + eco, optional(row, "transporte_pagado_kg"), ""
        if row["contrato_transporte"] is None:
            message = (
                "La compra llega por ducto y no dice su contrato de transporte. Escríbalo (art. 5,"
                " parágrafo 3)."
            )
            self._context.report.add(Warn.NO_CONTRACT, row.at("contrato_transporte"), message)
        if paid and paid.value != regulated.value:
            note = "rige lo pagado" if paid.value < regulated.value else "rige el cargo máximo regulado"
        if paid and paid.value > regulated.value:
            message = (
                f"El transporte pagado supera el máximo de {spanish.number(regulated.value, 2)} $/kg. Se"
                " trasladó el máximo y la empresa asume $"
                f" {spanish.number((paid.value - regulated.value) * Fraction(row['cantidad_kg']), 2)}."
            )
            self._context.report.add(Warn.PRICE_CAPPED, row.at("transporte_pagado_kg"), message)
        charge = least(regulated, paid).named(
            "tk", scope_of(row), rules.TRANSPORT_CAP, rules.CHARGES_ADD, note=note
        )
        return (given(row, "cantidad_kg") * charge).named("costo_ducto", scope_of(row))


def transport_cost(context: Context, purchases: list[Row], pipelines: Pipelines, scope: Scope) -> Figure:
    """T = Σ Yk · Tk / Σ Yk, over the purchases that came by pipeline."""
    company, piped = purchases[0]["empresa"], [row for row in purchases if row["terminal"]]
    for row in purchases:
        if not row["terminal"] and (row["transporte_pagado_kg"] or row["contrato_transporte"]):
            message = (
                "La compra tiene datos de transporte y no tiene terminal, así que no entra en T. Si llegó por"
                " ducto, escríbala."
            )
            context.report.add(Warn.IGNORED_VALUE, row.at("terminal"), message)
    if not piped:
        return constant(0).named("t", scope, rules.NO_PIPELINE, note="ninguna compra llegó por ducto")
    cost = total(gather(*(partial(pipelines.cost, row) for row in piped)))
    over_piped, over_all = (
        cost / total(given(row, "cantidad_kg") for row in rows) for rows in (piped, purchases)
    )
    if len(piped) < len(purchases):
        if context.setting("base_transporte", company) == "total":
            return over_all.rounded().named("t", scope, rules.ALL_KILOS)
        if not context.is_set("base_transporte", company):
            message = (
                f"«{piped[0]['planta']}» recibe gas por ducto y por carretera. Se usó T ="
                f" {spanish.number(over_piped.value, 2)} $/kg, sobre los kilos del ducto; sobre todos sería"
                f" {spanish.number(over_all.value, 2)}. Elija con el parámetro base_transporte: «ductos» o"
                " «total»."
            )
            context.report.add(Warn.MIXED_PLANT, piped[0].at("terminal"), message)
    return over_piped.rounded().named("t", scope, rules.TRANSPORT_COST)


def margin(context: Context, name: str, company: str, scope: Scope) -> Figure:
    """N or Z. Both are required until 2010; from 2011 N defaults to 0 and Z must be 0."""
    ended = context.month >= MARGINS_END
    if ended and not context.is_set(name, company):
        return Figure(0, name, scope, origin=f"{rules.RESOLUTION}, art. 3")
    figure = context.parameter(name, company, "hasta diciembre de 2010")
    if ended and name == "z" and figure.value:
        message = "El margen de seguridad Z es 0 desde enero de 2011 (art. 3). Borre la fila o escriba 0."
        raise context.report.fault(Error.OUT_OF_RANGE, context.where(name, company), message)
    return figure.rounded().named(name, scope)
