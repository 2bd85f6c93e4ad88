"""The G and T last computed for each plant, which it keeps in a month when it sells from stock.

The published rows remember them for most plants. The state table `plantas_glp` has only the others: a plant
that serves no town, and one whose prices were all held under the threshold.
"""

from collections.abc import Collection, Mapping
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import pyarrow as pa

from pipeline.engine.context import Context
from pipeline.engine.state import sort_key
from pipeline.tariffs.lpg.gas import Plant
from pipeline.tariffs.lpg.outputs import HISTORY, UNPUBLISHED_COSTS
from pipeline.tariffs.lpg.unit_cost import PlantCosts


class Remembered(NamedTuple):
    month: str
    g: Decimal
    t: Decimal
    is_the_latest: bool
    """False where a later month held the plant's prices, under a release that did not keep its costs."""


class LastCosts:
    def __init__(self, context: Context) -> None:
        self._context = context

    def of(self, plant: Plant) -> Remembered | None:
        return self._by_plant.get(sort_key(plant))

    @cached_property
    def _by_plant(self) -> dict[object, Remembered]:
        opening, columns = self._context.opening, ["empresa", "planta", "mes", "mes_actualizacion", "g", "t"]
        rows = opening.table(HISTORY).group_by(columns, use_threads=False).aggregate([]).to_pylist()
        rows += [
            row | {"mes_actualizacion": row["mes"]} for row in opening.table(UNPUBLISHED_COSTS).to_pylist()
        ]
        last_seen: dict[object, str] = {}
        found: dict[object, Remembered] = {}
        for row in sorted(rows, key=lambda row: (row["mes_actualizacion"], row["mes"])):
            key, computed = sort_key((row["empresa"], row["planta"])), row["mes_actualizacion"]
            last_seen[key] = max(row["mes"], last_seen.get(key, ""))
            found[key] = Remembered(computed, row["g"], row["t"], computed == last_seen[key])
        return found

    def closing(self, plants: Mapping[Plant, PlantCosts], published: Collection[Plant]) -> pa.Table:
        """Returns `plantas_glp`. Some row of this month carries the costs of each `published` plant."""
        ledger = self._context.ledger(UNPUBLISHED_COSTS)
        for key, costs in plants.items():
            if key not in published:
                ledger.record({"empresa": key[0], "planta": key[1], "g": costs.g.value, "t": costs.t.value})
        return ledger.closing()
