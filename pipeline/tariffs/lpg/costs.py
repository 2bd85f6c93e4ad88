"""G, T, N and Z for each plant, from its purchases or as its distributor gives them."""

from contextlib import suppress
from functools import partial

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, constant, given, optional, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg import checks, formulas, rules
from pipeline.tariffs.lpg.unit_cost import PlantCosts

MARGINS_END = "2011-01"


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
    purchases: list[InputRow],
    supplied: InputRow | None,
    pipelines: "Pipelines",
) -> PlantCosts:
    scope = Scope("plantas", ("planta",), (plant,))
    if supplied and purchases:
        message = (
            f"«{plant}» también tiene filas en «compras». Deje sus compras o sus costos dados, no ambos."
        )
        context.report.add(Error.CONFLICTING_INPUTS, supplied.at("planta"), message)

    def handed_down(name: str, row: InputRow) -> Figure:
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
    context.chart("G", company, plant, costs.g.value)
    return costs


def _kilos(purchases: list[InputRow]) -> list[Figure]:
    return [given(row, "cantidad_kg") for row in purchases]


def purchase_cost(context: Context, purchases: list[InputRow], scope: Scope) -> Figure:
    costs = gather(*(partial(_recognised_cost, context, row) for row in purchases))
    checks.check_net(context, purchases, costs)
    return formulas.purchase_cost(costs, _kilos(purchases)).rounded().named("g", scope, rules.PURCHASE_COST)


def _recognised_cost(context: Context, row: InputRow) -> Figure:
    kilos, price, cap = given(row, "cantidad_kg"), given(row, "precio_kg"), optional(row, "precio_maximo_kg")
    note = ""
    if cap and price.value > cap.value:
        absorbed = spanish.number(kilos.value * (price.value - cap.value), 2)
        note = f"rige el precio máximo: la empresa asume $ {absorbed}"
        note = "nota crédito, al precio máximo" if kilos.value < 0 else note
    return formulas.recognised_cost(kilos, price, cap).named(
        "costo_gas", scope_of(row), rules.PRICE_CAP, note=note
    )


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
            formulas.tranche_charge(given(row, "ti"), given(row, "taom")).named("cargo_tramo", scope_of(row))
            for row in rows
        )
        scope = Scope("rutas", ("fuente", "terminal"), (source, terminal))
        return total(charges).named("cargo_ruta", scope, rules.TRANSPORT_COST)

    def regulated(self, row: InputRow) -> Term:
        eco, route = gather(
            lambda: self._context.parameter("eco", row["empresa"], "cuando una compra llega por ducto"),
            lambda: self.route_charge(row["fuente"], row["terminal"]),
        )
        return formulas.regulated_transport(route, eco)

    def cost(self, row: InputRow) -> Figure:
        """Yk · Tk, where Tk = min(route + Eco, what was paid)."""
        regulated, paid, note = self.regulated(row), optional(row, "transporte_pagado_kg"), ""
        if paid and paid.value != regulated.value:
            note = "rige lo pagado" if paid.value < regulated.value else "rige el cargo máximo regulado"
        charge = formulas.pipeline_charge(regulated, paid).named(
            "tk", scope_of(row), rules.TRANSPORT_CAP, rules.CHARGES_ADD, note=note
        )
        return (given(row, "cantidad_kg") * charge).named("costo_ducto", scope_of(row))


def transport_cost(context: Context, purchases: list[InputRow], pipelines: Pipelines, scope: Scope) -> Figure:
    company, piped = purchases[0]["empresa"], [row for row in purchases if row["terminal"]]
    if not piped:
        return constant(0).named("t", scope, rules.NO_PIPELINE, note="ninguna compra llegó por ducto")
    costs = gather(*(partial(pipelines.cost, row) for row in piped))
    checks.check_net(context, piped, costs)
    checks.check_net(context, purchases, [])
    over_piped, over_all = (formulas.transport_cost(costs, _kilos(rows)) for rows in (piped, purchases))
    if len(piped) < len(purchases) and context.setting("base_transporte", company) == "total":
        return over_all.rounded().named("t", scope, rules.ALL_KILOS)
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
