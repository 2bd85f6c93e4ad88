"""Finds each of this month's rows among those published before, and carries forward the rest."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pipeline.engine.layout import decimals, hundredths
from pipeline.review.matching import NUMBER, identities, paired_loosely
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS
from pipeline.tariffs.lpg.outputs import HISTORY, SITE
from pipeline.tariffs.lpg.unit_cost import Rows, Site, positions_among

BASES = tuple(f"{name}_base" for name in COMPONENTS)
MONTHS = ("mes", "mes_base", "mes_actualizacion")
ROW_KEY = ["site", "channel", "size"]


def remembered_rows(table: pa.Table, current: list[Site]) -> Rows:
    """The state's rows. Their sites are `current`, followed by those that this month does not have."""
    groups = np.zeros(0, np.int64)
    if len(table):
        names = table.select(SITE).to_pandas()
        groups = names.groupby(list(SITE), dropna=False, sort=False).ngroup().to_numpy()
    firsts = table.select(SITE).take(np.unique(groups, return_index=True)[1])
    earlier = [Site(*record.values()) for record in firsts.to_pylist()]
    same, sites = _match(earlier, current), list(current)
    for index, site in enumerate(earlier):
        if index not in same:
            same[index] = len(sites)
            sites.append(site)
    frame = pd.DataFrame(
        {
            "site": np.array([same[index] for index in range(len(earlier))], dtype=np.int64)[groups],
            "channel": pc.index_in(table["canal"], pa.array(CHANNELS)).to_numpy().astype(np.int64),
            "size": hundredths(table["cilindro_kg"]),
            **{name: hundredths(table[name]) for name in (*COMPONENTS, *BASES)},
            **{name: table[name].to_pandas() for name in MONTHS},
        }
    )
    return Rows(sites, frame)


def _match(earlier: list[Site], current: list[Site]) -> dict[int, int]:
    """Returns the position among the `current` sites of each earlier one that is still there."""
    if not earlier or earlier == current:
        return {index: index for index in range(len(earlier))}
    olds, news = (
        [dict(zip(SITE, site, strict=True)) | {NUMBER: index} for index, site in enumerate(sites)]
        for sites in (earlier, current)
    )
    pairs = paired_loosely(olds, news, identities(SITE)[1:])
    return {old[NUMBER]: new[NUMBER] for old, new in pairs if old and new}


def locate(rows: pd.DataFrame, remembered: pd.DataFrame) -> NDArray[np.intp]:
    """Each row's position among the remembered ones, or -1."""

    earlier, current = ([frame[name].to_numpy() for name in ROW_KEY] for frame in (remembered, rows))
    return positions_among(earlier, current)


def closing_table(published: pd.DataFrame, absent: Rows) -> pa.Table:
    """This month's rows and the remembered ones that it lacks, in a fixed order."""
    columns = [*ROW_KEY, *COMPONENTS, *BASES, *MONTHS]
    frame = published[columns]
    if len(absent.frame):
        frame = pd.concat([frame, absent.frame[columns]])
        rank = np.argsort(sorted(range(len(absent.sites)), key=lambda index: absent.sites[index].order))
        frame = frame.iloc[np.lexsort((frame["size"], frame["channel"], rank[frame["site"]]))]
    months = {name: pa.array(frame[name]).cast(pa.string()) for name in MONTHS}
    figures = {name: decimals(frame[name].to_numpy()) for name in (*COMPONENTS, *BASES)}
    return pa.table(Rows(absent.sites, frame).labels(months["mes"]) | months | figures, HISTORY.schema)
