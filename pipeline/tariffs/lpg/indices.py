"""Anexo 1: the seven price indices, the 3% test, and which figures each row publishes."""

from fractions import Fraction
from typing import NamedTuple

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
    base = last[list(BASES)].set_axis(list(COMPONENTS), axis="columns")
    series = {"cu": [unit_cost(frame) for frame in (computed, last, base)]}
    series |= {name: [frame[name].to_numpy() for frame in (computed, last, base)] for name in COMPONENTS}
    passes = np.any(
        [passes_threshold(now, before, first, threshold) for now, before, first in series.values()], axis=0
    )

    overcharges = np.any([exceeds_cost(series[name][1], series[name][0]) for name in "gtd"], axis=0)
    overcharges |= np.any([outlives_margin(series[name][1], series[name][0]) for name in "nz"], axis=0)
    held = holds & ~passes & ~overcharges
    published = computed.assign(
        **{name: np.where(held, last[name], computed[name]) for name in COMPONENTS},
        **{name: last[name] for name in (*BASES, "mes_base")},
        mes_actualizacion=last["mes_actualizacion"].where(held, month),
        mes=month,
    )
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
    new = computed[list(COMPONENTS)].assign(
        **{base: computed[name] for name, base in zip(COMPONENTS, BASES, strict=True)},
        mes_base=month,
        mes_actualizacion=month,
    )
    if not len(remembered):
        return new
    both = pd.concat([remembered[new.columns], new], ignore_index=True)
    return both.take(np.where(found >= 0, found, len(remembered) + np.arange(len(new)))).reset_index(
        drop=True
    )
