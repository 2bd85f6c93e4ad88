"""G, T, N and Z for each plant: from the gas that it used, from its stock, or as its distributor
gives them.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial

from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, constant, given
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg import formulas, rules
from pipeline.tariffs.lpg.checks import plant_rows, serving_plants
from pipeline.tariffs.lpg.gas import Plant, Portion, gas_used
from pipeline.tariffs.lpg.received_annex import annex_rows
from pipeline.tariffs.lpg.stock import LastCosts
from pipeline.tariffs.lpg.unit_cost import PlantCosts

MARGINS_END = "2011-01"


class Costs:
    """A month's costs. A plant with a fault is left out of `plants`, and the report says why."""

    def __init__(self, context: Context) -> None:
        self._context, inputs = context, context.inputs
        self.gas, self.last = gas_used(context), LastCosts(context)
        self._from_annex = annex_rows(inputs.tables)
        self._sent, received = (
            inputs["traslados"].grouped("empresa", name) for name in ("planta", "destino")
        )
        self._with_gas = {*inputs["compras"].grouped("empresa", "planta"), *received}
        self.stated: dict[Plant, InputRow] = inputs["costos_planta"].keyed()
        """The rows of `costos_planta`."""
        self.plants: dict[Plant, PlantCosts] = {}
        for key in sorted(plant_rows(inputs)):
            with suppress(AlreadyReported):
                if costs := self._of(key):
                    self.plants[key] = costs
                    context.chart("G", *key, costs.g.value)

    def is_own(self, key: Plant) -> bool:
        """Says whether the company distributes from the plant, and is not another distributor's retailer."""
        return key in self._with_gas or self.stated[key]["sin_compras"] is True

    def _of(self, key: Plant) -> PlantCosts | None:
        """Returns None for a plant that only passes gas on to others."""
        scope, row = Scope("plantas", ("planta",), key[1:]), self.stated.get(key)
        if row and key not in self._with_gas:
            steps = [partial(self._stated, row, name, scope) for name in "gt"]
        elif (used := self.gas.used.get(key)) is None:
            raise AlreadyReported
        elif any(portion.kilos.value for portion in used):
            if row and _says_anything(row):
                raise self._both(row, "filas en «compras»" if key in self._buyers else "gas de «traslados»")
            steps = [partial(_purchase_cost, used, scope), partial(self._transport_cost, key[0], used, scope)]
        elif row and row["sin_compras"]:
            steps = [partial(self._stated, row, name, scope) for name in "gt"]
        elif row or key in self._sellers:
            message = (
                f"«{key[1]}» traslada todo lo que compró, y no le queda gas del que sacar su G. Corrija los"
                " kilos o, si vendió de su inventario, escriba «sí» en «sin_compras» de «costos_planta»."
            )
            raise self._context.report.fault(
                Error.OUT_OF_RANGE, self._sent[key][-1].at("cantidad_kg"), message
            )
        else:
            return None
        return PlantCosts(*gather(*steps, *(partial(self._margin, key, name, scope) for name in "nz")))

    @cached_property
    def _buyers(self) -> set[tuple[str, ...]]:
        return set(self._context.inputs["compras"].grouped("empresa", "planta"))

    @cached_property
    def _sellers(self) -> set[tuple[str, ...]]:
        inputs = self._context.inputs
        return {*serving_plants(inputs), *inputs["distribucion"].grouped("empresa", "planta")}

    def _both(self, row: InputRow, other: str) -> AlreadyReported:
        advice = (
            "Borre «sin_compras»." if row["sin_compras"] else "Deje sus compras o sus costos dados, no ambos."
        )
        where = row.at("sin_compras" if row["sin_compras"] else "planta")
        return self._context.report.fault(
            Error.CONFLICTING_INPUTS, where, f"«{row['planta']}» también tiene {other}. {advice}"
        )

    def _stated(self, row: InputRow, name: str, scope: Scope) -> Figure:
        """Returns a typed G or T; or, for a plant that sold from stock, the last one that it had."""
        if row[name] is not None:
            rule = rules.STOCK if row["sin_compras"] else rules.GIVEN_COSTS
            return given(row, name).rounded().named(name, scope, rule)
        last = self.last.of((row["empresa"], row["planta"]))
        if row["sin_compras"] and last and last.is_the_latest:
            origin = f"el de la planta en {last.month}, pues vendió de su inventario"
            return Figure(getattr(last, name), name, scope, rules=(rules.STOCK,), origin=origin)
        if row["sin_compras"]:
            why = f"«{row['planta']}» no tiene en los meses publicados un {name.upper()} que conservar."
        else:
            why = "Si la planta es propia y vendió de su inventario, escriba «sí» en «sin_compras»."
        message = f"Llene «{name}», que está en blanco. {why}"
        if name in row.data.letters or row["sin_compras"]:
            raise self._context.report.fault(Error.MISSING_VALUE, row.at(name), message)
        first = next(row.data.rows()).at("")
        raise self._context.report.fault(
            Error.MISSING_COLUMN, first, f"Falta la columna «{name}». Agréguela. {why}"
        )

    def _transport_cost(self, company: str, used: list[Portion], scope: Scope) -> Figure:
        if not (by_pipeline := piped(used)):
            return constant(0).named("t", scope, rules.NO_PIPELINE, note="ninguna compra llegó por ducto")
        if self._context.setting("base_transporte", company) == "total" and is_mixed(used):
            return transport_cost(used, used).rounded().named("t", scope, rules.ALL_KILOS)
        return transport_cost(used, by_pipeline).rounded().named("t", scope, rules.TRANSPORT_COST)

    def _margin(self, key: Plant, name: str, scope: Scope) -> Figure:
        """Returns N or Z. Both are required until 2010; from 2011 N defaults to 0 and Z must be 0.

        A retailer takes them from the annex, which leaves out those that are 0.
        """
        context, annex = self._context, self._from_annex.get(key)
        ended = context.month >= MARGINS_END
        if annex and annex[0][name] is not None:
            figure = given(annex[0], name)
        elif annex:
            return Figure(0, name, scope, origin=f"el anexo de {annex[0]['distribuidor']} no lo trae")
        elif ended and not context.is_set(name, key[0]):
            return Figure(0, name, scope, origin=f"{rules.RESOLUTION}, art. 3")
        else:
            figure = context.parameter(name, key[0], "hasta diciembre de 2010")
        if ended and name == "z" and figure.value:
            message = "El margen de seguridad Z es 0 desde enero de 2011 (art. 3). Borre la fila o escriba 0."
            raise context.report.fault(Error.OUT_OF_RANGE, figure.first_cell(), message)
        return figure.rounded().named(name, scope)


def _says_anything(row: InputRow) -> bool:
    """Says whether a row of `costos_planta` is more than the plant's name, as `tarifas new` leaves it."""
    return bool(row["sin_compras"]) or any(row[name] is not None for name in ("g", "t", "distribuidor"))


def _purchase_cost(used: list[Portion], scope: Scope) -> Figure:
    mean = formulas.purchase_cost((item.cost for item in used), (item.kilos for item in used))
    return mean.rounded().named("g", scope, rules.PURCHASE_COST)


def piped(used: Sequence[Portion]) -> list[Portion]:
    """Returns the portions that came by pipeline; or none, if no kilo of them is left."""
    found = [item for item in used if item.lot.pipeline_charge]
    return found if any(item.kilos.value for item in found) else []


def is_mixed(used: Sequence[Portion]) -> bool:
    return bool(piped(used)) and any(item.kilos.value and not item.lot.pipeline_charge for item in used)


def transport_cost(used: Sequence[Portion], base: Sequence[Portion]) -> Term:
    """Returns what the pipelines charged for the gas `used`, over the kilos of `base`."""
    costs = (
        (item.kilos * charge).named("costo_ducto", item.kilos.scope)
        for item in used
        if (charge := item.lot.pipeline_charge)
    )
    return formulas.transport_cost(costs, (item.kilos for item in base))
