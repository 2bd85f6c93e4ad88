"""Each source's prices against last month's. A small or capped purchase can hide a wrong price from G."""

from pipeline import spanish
from pipeline.codes import Warn
from pipeline.inputs.data import Row
from pipeline.tariffs.context import Context

_CAPS = {"precio_maximo_kg": "El precio máximo", "transporte_pagado_kg": "El transporte pagado"}


def watch_sources(context: Context, company: str, plant: str, purchases: list[Row]) -> bool:
    """Says whether a price jumped."""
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


def _watch_cap(context: Context, company: str, subject: str, rows: list[Row], column: str) -> None:
    """`new` leaves caps blank, and a blank means no cap: forgetting one would raise the tariff."""
    if capped := [row for row in rows if row[column] is not None]:
        row = max(capped, key=lambda row: row[column])
        context.watch.see(_CAPS[column], company, subject, row[column], row.at(column))
    elif before := context.watch.was_seen(_CAPS[column], company, subject):
        message = (
            f"{_CAPS[column]} de {subject} era {spanish.number(before)} $/kg en {context.opening.month} y "
            "ahora está en blanco, así que no limita el costo. Escríbalo si todavía aplica."
        )
        context.report.add(Warn.CAP_REMOVED, rows[0].at(column), message)
