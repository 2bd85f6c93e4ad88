"""Anexo 1: the seven price indices, the 3% test, and which figures each row publishes."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from pipeline.basics.money import scaled
from pipeline.engine.layout import decimals
from pipeline.tariffs.lpg.formulas import (
    Centavos,
    Mask,
    exceeds_cost,
    outlives_margin,
    passes_threshold,
    price_index,
)
from pipeline.tariffs.lpg.history import BASES
from pipeline.tariffs.lpg.inputs import COMPONENTS
from pipeline.tariffs.lpg.unit_cost import unit_cost


class Update(NamedTuple):
    published: pd.DataFrame
    """Each row's published components, its base, and their months."""
    indices: dict[str, pa.Array]
    passes: Mask


def millionths(percent: Fraction) -> int:
    return scaled(percent / 100, 6)


def update(
    month: str, computed: pd.DataFrame, last: pd.DataFrame, holds: Mask, threshold: Centavos
) -> Update:
    """`last` is each row as it was last published. For a new row, that is the row itself."""
    series = {
        name: [computed[name].to_numpy(), last[name].to_numpy(), last[base].to_numpy()]
        for name, base in zip(COMPONENTS, BASES, strict=True)
    }
    series = {"cu": [unit_cost({name: series[name][when] for name in series}) for when in range(3)]} | series
    passes = np.any(
        [passes_threshold(now, before, first, threshold) for now, before, first in series.values()], axis=0
    )

    overcharges = np.any([exceeds_cost(series[name][1], series[name][0]) for name in "gtd"], axis=0)
    overcharges |= np.any([outlives_margin(series[name][1], series[name][0]) for name in "nz"], axis=0)
    held = holds & ~passes & ~overcharges
    columns: dict[str, Any] = {name: computed[name].to_numpy() for name in computed.columns.tolist()}
    columns |= {name: np.where(held, series[name][1], series[name][0]) for name in COMPONENTS}
    columns |= {name: last[name].array for name in (*BASES, "mes_base")}
    columns |= {"mes_actualizacion": last["mes_actualizacion"].where(held, month).array, "mes": month}
    published = pd.DataFrame(columns)
    return Update(
        published,
        {
            f"i_{name}": decimals(price_index(now, first), blank=first == 0)
            for name, (now, _, first) in series.items()
        },
        passes,
    )


def as_last_published(
    month: str, computed: pd.DataFrame, remembered: pd.DataFrame, found: NDArray[np.intp]
) -> pd.DataFrame:
    """Each computed row as the state has it. A new row is its own base."""
    figures = {
        name: np.where(
            found < 0, computed[component].to_numpy(), np.append(remembered[name].to_numpy(), 0)[found]
        )
        for component, base in zip(COMPONENTS, BASES, strict=True)
        for name in (component, base)
    }
    months = {
        name: remembered[name].array.take(found, allow_fill=True, fill_value=month)
        for name in ("mes_base", "mes_actualizacion")
    }
    return pd.DataFrame(figures | months)
