"""Finds each of this month's rows among those published before, and carries forward the rest."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pipeline.basics.text import fold
from pipeline.engine.layout import decimals, hundredths
from pipeline.inputs.tables.places import Place
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS
from pipeline.tariffs.lpg.outputs import HISTORY, SITE
from pipeline.tariffs.lpg.unit_cost import Rows, Site

BASES = tuple(f"{name}_base" for name in COMPONENTS)
MONTHS = ("mes", "mes_base", "mes_actualizacion")
ROW_KEY = ["site", "channel", "size"]


def remembered_rows(table: pa.Table, current: list[Site]) -> Rows:
    """The state's rows. Their sites are `current`, followed by those that this month does not have."""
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
    """Which current site each earlier one is: by code, else by department and name, else by name alone."""

    def by_code(site: Site) -> object:
        return site.code

    def by_region(site: Site) -> object:
        return fold(site.town), fold(_place(site).region or "")

    def by_name(site: Site) -> object:
        return fold(site.town)

    same: dict[int, int] = {}
    for identity in (by_code, by_region, by_name):
        if len(same) == len(earlier):
            break
        taken = set(same.values())
        candidates: defaultdict[object, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for side, (sites, done) in enumerate(((earlier, same), (current, taken))):
            for index, site in enumerate(sites):
                if index not in done and (key := identity(site)):
                    candidates[fold(site.company), fold(site.plant), key][side].append(index)
        for old, new in candidates.values():
            if len(old) == len(new) == 1 and _place(earlier[old[0]]).may_be(_place(current[new[0]])):
                same[old[0]] = new[0]
    return same


def _place(site: Site) -> Place:
    return Place(site.code, site.department, site.town)


def locate(rows: pd.DataFrame, remembered: pd.DataFrame) -> NDArray[np.intp]:
    """Each row's position among the remembered ones, or -1."""

    earlier, current = (pd.MultiIndex.from_frame(frame[ROW_KEY]) for frame in (remembered, rows))
    return earlier.get_indexer(current)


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
