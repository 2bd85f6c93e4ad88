"""The LPG prices that changed most since last month, for the review page."""

import numpy as np
import pandas as pd

from pipeline.basics import spanish
from pipeline.basics.money import trimmed, unscaled
from pipeline.engine.regime import Change
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS
from pipeline.tariffs.lpg.unit_cost import Rows, unit_cost


def largest_changes(rows: Rows, last: pd.DataFrame) -> list[Change]:
    """Returns, for each plant and each component that led a change, the row that moved most."""
    now, before = unit_cost(rows.frame), unit_cost(last)
    moves = rows.frame[list(COMPONENTS)].to_numpy() - last[list(COMPONENTS)].to_numpy()
    frame = pd.DataFrame(
        {
            "plant": rows.frame["plant"],
            "driver": (moves * np.sign(now - before)[:, None]).argmax(axis=1),
            "size": np.abs(now - before) / np.maximum(before, 1),
        }
    )[now != before]
    changes = []
    for position, count in (
        frame.groupby(["plant", "driver"])["size"].agg(["idxmax", "size"]).to_numpy().tolist()
    ):
        site, driver = rows.sites[rows.frame["site"].to_numpy()[position]], int(frame["driver"][position])
        old, new, move = (
            unscaled(int(value)) for value in (before[position], now[position], moves[position, driver])
        )
        subject = f"{_described(rows, position)} ({site.plant})"
        changes.append(Change(site.company, subject, "CU", old, new, COMPONENTS[driver].upper(), move, count))
    return changes


def _described(rows: Rows, position: int) -> str:
    site, channel, size = (int(rows.frame[name].to_numpy()[position]) for name in ("site", "channel", "size"))
    what = CHANNELS[channel].replace("_", " de ") + (
        f", {spanish.number(trimmed(unscaled(size)))} kg" if size else ""
    )
    return f"{rows.sites[site].town}, {what}"
