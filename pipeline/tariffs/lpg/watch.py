"""LPG prices and rows against last month's: jumps, what vanished, and the largest changes."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Where
from pipeline.basics.money import trimmed, unscaled
from pipeline.engine.context import Context
from pipeline.engine.regime import Change
from pipeline.engine.watch.results import rename_hint
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS, OUTLET, SHOP, TANK
from pipeline.tariffs.lpg.outputs import HISTORY
from pipeline.tariffs.lpg.unit_cost import Rows, unit_cost

_CAPS = {"precio_maximo_kg": "El precio máximo", "transporte_pagado_kg": "El transporte pagado"}


def describe(rows: Rows, position: int) -> str:
    site, channel, size = (int(rows.frame[name].to_numpy()[position]) for name in ("site", "channel", "size"))
    what = CHANNELS[channel].replace("_", " de ") + (
        f", {spanish.number(trimmed(unscaled(size)))} kg" if size else ""
    )
    return f"{rows.sites[site].town}, {what}"


def watch_charges(
    context: Context, rows: Rows, last: pd.DataFrame, cell: Callable[[int, str], Where]
) -> None:
    def subject(name: str, position: int) -> tuple[str, Where]:
        company = rows.sites[rows.frame["site"].to_numpy()[position]].company
        return f"{describe(rows, position)} ({company})", cell(position, name)

    channel = rows.frame["channel"].to_numpy()
    for concept, name, which in (
        ("El cargo D", "d", channel <= SHOP),
        ("El cargo minorista", "c", channel <= SHOP),
        ("El cargo de punto de venta", "d", channel == OUTLET),
        ("El cargo de tanque", "d", channel == TANK),
    ):
        before, now = (np.where(which, frame[name], 0) for frame in (last, rows.frame))
        context.watch.compare(concept, before, now, partial(subject, name))


def watch_vanished(context: Context, rows: Rows, absent: Rows) -> None:
    frame = absent.frame[absent.frame["mes"] == context.opening.month]
    still_served = frame["site"].isin(rows.frame["site"])
    sites = [absent.sites[index] for index in frame.loc[~still_served, "site"].unique()]
    serving, remembered = (
        {site.plant for site in rows.sites},
        set(context.opening.table(HISTORY)["planta"].unique().to_pylist()),
    )
    hint = rename_hint(
        "planta", sorted({site.plant for site in sites} - serving), sorted(serving - remembered)
    )
    where = context.inputs["cargos_municipales"].source
    context.watch.vanished(
        "municipios", (f"{site.town} ({site.plant}, {site.company})" for site in sites), where, hint
    )
    rest = Rows(absent.sites, frame[still_served])
    context.watch.vanished(
        "canales o tamaños", (f"«{describe(rest, index)}»" for index in range(len(rest.frame))), where
    )


def largest_changes(rows: Rows, last: pd.DataFrame) -> list[Change]:
    """For each plant and each component that led a change, the row that moved most."""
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
        subject = f"{describe(rows, position)} ({site.plant})"
        changes.append(Change(site.company, subject, "CU", old, new, COMPONENTS[driver].upper(), move, count))
    return changes


def watch_sources(context: Context, company: str, plant: str, purchases: list[InputRow]) -> bool:
    """A small or capped purchase can hide a wrong price from G. Says whether a price jumped."""
    jumped = False
    for source in sorted({row["fuente"] for row in purchases}):
        rows = sorted((row for row in purchases if row["fuente"] == source), key=lambda row: row["precio_kg"])
        subject, moved = f"{source} para {plant}", False
        for concept, row in (("El precio", rows[-1]), ("El precio más bajo", rows[0])):
            moved |= context.watch.see(
                concept, company, subject, row["precio_kg"], row.at("precio_kg"), explained=moved
            )
        for column in _CAPS:
            _watch_cap(context, company, subject, rows, column)
        jumped |= moved
    return jumped


def _watch_cap(context: Context, company: str, subject: str, rows: list[InputRow], column: str) -> None:
    """`new` leaves caps blank, and a blank means no cap: forgetting one would raise the tariff."""
    if capped := [row for row in rows if row[column] is not None]:
        row = max(capped, key=lambda row: row[column])
        context.watch.see(_CAPS[column], company, subject, row[column], row.at(column))
    elif before := context.watch.was_seen(_CAPS[column], company, subject):
        message = (
            f"{_CAPS[column]} de {subject} era {spanish.number(before)} $/kg en {context.opening.month} y "
            "ahora está en blanco, así que no limita el costo. Escríbalo si todavía aplica."
        )
        context.watch.spoken_for.update(row.at(column) for row in rows)
        context.report.add(Warn.CAP_REMOVED, rows[0].at(column), message)
