"""An LPG month, from its inputs to its tables."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.basics import spanish
from pipeline.basics.findings import Doubt, Where
from pipeline.basics.money import ExactColumn, scaled, unscaled
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure, Rule, given
from pipeline.engine.layout import Line, decimals
from pipeline.engine.regime import Change, Kinds, Outcome
from pipeline.engine.state import RowValues, State
from pipeline.inputs.tables.data import InputTable
from pipeline.notice.exports import Poster
from pipeline.notice.model import Company, Part
from pipeline.tariffs.lpg import formulas, history, indices, rules
from pipeline.tariffs.lpg.annex import annex_lines
from pipeline.tariffs.lpg.changes import largest_changes
from pipeline.tariffs.lpg.checks import check_inputs
from pipeline.tariffs.lpg.costs import Costs
from pipeline.tariffs.lpg.doubts import lpg_doubts
from pipeline.tariffs.lpg.exports import lpg_charges, lpg_posters
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS, SHOP, TANK
from pipeline.tariffs.lpg.notice import lpg_part
from pipeline.tariffs.lpg.outputs import ANNEX_COSTS, HISTORY, PRICE_INDICES, UNIT_COSTS, UNPUBLISHED_COSTS
from pipeline.tariffs.lpg.unit_cost import Rows, computed_rows, unit_cost


def compute(context: Context) -> Outcome | None:
    check_inputs(context)
    costs = Costs(context)
    return LpgOutcome(context, costs) if costs.plants and not context.report.failed else None


class LpgOutcome(Outcome):
    def __init__(self, context: Context, costs: Costs) -> None:
        self._context, self._costs, plants = context, costs, costs.plants
        self._plants = plants
        self.companies = sorted({company for company, _ in plants})
        self._computed = computed = computed_rows(context.inputs, plants)
        remembered = history.remembered_rows(context.opening.table(HISTORY), computed.sites)
        found = history.locate(computed.frame, remembered.frame)
        absent = Rows(remembered.sites, remembered.frame.drop(index=pd.Index(found[found >= 0])))
        self._last = indices.as_last_published(context.month, computed.frame, remembered.frame, found)

        plant = computed.frame["plant"].to_numpy()
        holds = np.array(
            [context.setting("actualizacion", company) == "umbral" for company, _ in plants], dtype=bool
        )
        thresholds = (context.parameter("umbral_actualizacion_pct", company).value for company, _ in plants)
        threshold = np.array([indices.millionths(percent) for percent in thresholds], dtype=np.int64)
        update = indices.update(context.month, computed.frame, self._last, holds[plant], threshold[plant])

        self._published = Rows(computed.sites, update.published)
        self.tables = self._tables(update)
        keys, is_updated = list(plants), update.published["mes_actualizacion"] == context.month
        updated = {keys[index] for index in np.unique(plant[is_updated.to_numpy()])}
        self.state = {
            HISTORY.name: history.closing_table(update.published, absent),
            UNPUBLISHED_COSTS.name: costs.last.closing(plants, updated),
        }

    @cached_property
    def annexes(self) -> Mapping[str, Sequence[Line]]:
        return {ANNEX_COSTS.name: annex_lines(self._context, self._costs)}

    def _tables(self, update: indices.Update) -> dict[str, pa.Table]:
        frame = update.published
        labels = self._published.labels(pa.repeat(self._context.month, len(frame)))
        cu, size = unit_cost(frame), frame["size"].to_numpy()
        costs = {name: decimals(frame[name].to_numpy()) for name in COMPONENTS}
        steps = [self._context.setting("redondeo_cilindro", company) or 0 for company, _ in self._plants]
        step = np.array(steps, dtype=np.int64)[frame["plant"]]
        to_the_peso, to_the_step = (
            formulas.cylinder_price(ExactColumn(cu, 2), ExactColumn(size, 2), multiple).units
            for multiple in (None, ExactColumn(np.maximum(step, 1), 0))
        )
        price = np.where(step, to_the_step, to_the_peso)
        costs |= {"cu": decimals(cu), "precio_cilindro": pa.array(price, mask=size == 0)}
        months = {name: pa.array(frame[name]).cast(pa.string()) for name in ("mes_base", "mes_actualizacion")}
        passes = {"supera_umbral": pc.if_else(pa.array(update.passes), "sí", "no")}
        return {
            UNIT_COSTS.name: pa.table(labels | costs, UNIT_COSTS.schema),
            PRICE_INDICES.name: pa.table(labels | months | update.indices | passes, PRICE_INDICES.schema),
        }

    @cached_property
    def _wholesale(self) -> dict[tuple[str, str, int], Figure]:
        rows = self._context.inputs["distribucion"].keyed().items()
        return {(company, plant, scaled(size)): given(row, "d") for (company, plant, size), row in rows}

    def _charges(self, channel: int) -> tuple[InputTable, str]:
        inputs = self._context.inputs
        return (
            (inputs["tanques"], "cargo")
            if channel == TANK
            else (inputs["cargos_municipales"], CHANNELS[channel])
        )

    def lines(self, table: str, positions: Sequence[int]) -> list[Line]:
        """The table is computed on whole columns, so derivations are built only on request."""
        if table != UNIT_COSTS.name:
            return []
        labels = self.tables[table].select(UNIT_COSTS.key).take(pa.array(positions, pa.int64())).to_pylist()
        published, computed = (rows.frame.take(list(positions)) for rows in (self._published, self._computed))
        columns = ["channel", "size", "row", "mes_actualizacion", "computed", *COMPONENTS]
        rows = published.assign(computed=unit_cost(computed))[columns].to_numpy(dtype=object).tolist()
        return [self._line(names, *row) for names, row in zip(labels, rows, strict=True)]

    def kinds(self, table: str, positions: Sequence[int]) -> Kinds | None:
        if table != UNIT_COSTS.name:
            return None
        frame, computed = (rows.frame.take(list(positions)) for rows in (self._published, self._computed))
        channels, rows = frame["channel"].tolist(), frame["row"].tolist()
        charges = [self._charges(channel) for channel in range(len(CHANNELS))]
        sources = [(row, *charges[channel]) for row, channel in zip(rows, channels, strict=True)]
        traits = frame[["plant", "channel", "size", "mes_actualizacion"]].assign(
            held_from=np.where(frame["mes_actualizacion"] == self._context.month, 0, unit_cost(computed)),
            converted=[row if (row, column) in data.conversions else -1 for row, data, column in sources],
            # How a spreadsheet must round a price depends on its length.
            digits=[len(str(price)) for price in (unit_cost(frame) * frame["size"] // 100**2).tolist()],
        )
        return Kinds(
            np.array(positions)[~traits.duplicated()].tolist(),
            traits.groupby(list(traits), sort=False, observed=True, dropna=False).ngroup().tolist(),
            [data.at(row, column) for row, data, column in sources],
        )

    def _line(
        self,
        labels: dict[str, Any],
        channel: int,
        size: int,
        row: int,
        updated: str,
        computed: int,
        *centavos: int,
    ) -> Line:
        scope, plant = UNIT_COSTS.scope(labels), (labels["empresa"], labels["planta"])
        values = dict(zip(COMPONENTS, centavos, strict=True))

        def stated(name: str, origin: Where | str) -> Figure:
            return Figure(Fraction(values[name], 100), name, scope, origin=origin)

        def charge(name: str) -> Figure:
            data, column = self._charges(channel)
            if (row, column) in data.conversions:
                return given(data.row(row), column).rounded().named(name, scope)
            return stated(name, data.at(row, column))

        note = ""
        if updated != self._context.month:
            origin = f"se mantiene desde {updated} ({rules.RESOLUTION}, anexo 1)"
            note = (
                f"este mes se calculó {spanish.number(unscaled(computed))} y ningún índice superó el umbral; "
                f"«tarifas explain {updated}» lleva a las celdas de lo publicado"
            )
            figures = {name: stated(name, origin) for name in COMPONENTS}
        else:
            figures = {cost.name: cost.named(cost.name, scope) for cost in self._plants[plant]}
            if channel <= SHOP:
                figures["d"] = self._wholesale[*plant, size].rounded().named("d", scope)
                figures["c"] = charge("c")
            else:
                figures |= {
                    "d": charge("d"),
                    "c": stated("c", "no aplica en este canal"),
                }
        cu = formulas.unit_cost(*figures.values())
        figures["cu"] = cu.named("cu", scope, rules.UNIT_COST[channel], rules.ROUNDING, note=note)
        if size:
            kilos = Figure(labels["cilindro_kg"], "cilindro_kg", scope)
            is_stepped = self._context.is_set("redondeo_cilindro", plant[0])
            step = self._context.parameter("redondeo_cilindro", plant[0]) if is_stepped else None
            price = formulas.cylinder_price(figures["cu"], kilos, step)
            figures["precio_cilindro"] = price.named("precio_cilindro", scope)
        return Line(labels, figures)

    def roots(self) -> Iterable[Figure]:
        return (cost for costs in self._plants.values() for cost in costs)

    def assumed(self) -> set[Rule]:
        compared = (self._last["mes_base"] != self._context.month).any()
        is_monthly = any(self._context.setting("actualizacion", name) == "mensual" for name in self.companies)
        return (
            super().assumed()
            | ({rules.EACH_MONTH} if is_monthly else set())
            | {rules.ROUNDING, rules.INDEX_BASE}
            | ({rules.THRESHOLD} if compared else set())
        )

    def part(self, company: Company, closing: State) -> Part:
        annex = [
            line.values for line in self.annexes[ANNEX_COSTS.name] if line.labels["empresa"] == company.name
        ]
        prices = self.rows(UNIT_COSTS.name, company.name)
        return lpg_part(self._context, company, prices, self._costs, ANNEX_COSTS.from_rows(annex), closing)

    def charges(self, company: Company) -> list[RowValues]:
        return lpg_charges(self._context.month, self.rows(UNIT_COSTS.name, company.name).to_pylist())

    def posters(self, company: Company, positions: Sequence[int]) -> list[Poster]:
        rows = self.tables[UNIT_COSTS.name].take(pa.array(positions, pa.int64()))
        return lpg_posters(self._context, company, rows.to_pylist())

    def changes(self) -> list[Change]:
        return largest_changes(self._published, self._last)

    def doubts(self) -> Iterable[Doubt]:
        return lpg_doubts(self._context, self._costs)
