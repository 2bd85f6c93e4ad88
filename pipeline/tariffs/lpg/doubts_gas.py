"""The warnings about the gas that plants used: notes astray, caps that bind or are missing, and
mixed routes.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Mark, Subject
from pipeline.basics.money import trimmed
from pipeline.basics.text import closest, fold
from pipeline.engine.context import Context
from pipeline.engine.figure import value_with
from pipeline.engine.state import RowValues
from pipeline.inputs.tables.data import spelled
from pipeline.review.comparison import last_rows
from pipeline.review.jumps import jump_threshold
from pipeline.tariffs.lpg.caps import Lot
from pipeline.tariffs.lpg.costs import Costs, is_mixed, piped, transport_cost
from pipeline.tariffs.lpg.expected import vanished
from pipeline.tariffs.lpg.gas import Plant, Portion
from pipeline.tariffs.lpg.inputs import PRICE_CAPS, PURCHASES
from pipeline.tariffs.lpg.notes import Purchase

_CAP = "precio_maximo_kg"


def gas_doubts(context: Context, costs: Costs) -> Iterator[Doubt]:
    for note, why in costs.gas.strays.items():
        column = "cantidad_kg" if note["cantidad_kg"] else "valor_total"
        text = f"Esta nota {why}, así que se repartió entre todas las de «{note['planta']}»."
        advice = "Revise su planta, su fuente y su contrato, y si corresponde a una compra de otro mes."
        yield Doubt(Warn.NOTE_UNMATCHED, note.at(column), note.subject(column, "precio_kg"), text, advice)
    threshold = jump_threshold(context)
    for lot in costs.gas.lots:
        yield from _capped(lot)
        yield from _repriced(lot.purchase, threshold)
    if free := [lot for lot in costs.gas.lots if not lot.cap]:
        yield from _escaped_caps(context, costs, free)
        yield from _unused_caps(context, free)
    for plant in costs.plants:
        yield from _mixed_plant(context, plant, costs.gas.used.get(plant, []))


def _capped(lot: Lot) -> Iterator[Doubt]:
    """Yields a price or a transport charge above its cap, whose excess the company absorbs."""
    row, kilos, paid = lot.row, lot.purchase.kilos.value, list[tuple[str, str, Fraction, Fraction]]()
    if kilos <= 0:
        return
    if lot.cap:
        price = lot.purchase.pesos / kilos
        name = "El precio" if price == row.exact("precio_kg") else "El precio, neto de notas"
        paid.append(("precio_kg", name, price, lot.cap.value))
    if lot.pipeline_cap is not None and row[column := "transporte_pagado_kg"] is not None:
        paid.append((column, "El transporte pagado", row.exact(column), lot.pipeline_cap))
    for column, name, price, cap in paid:
        if price > cap:
            text = (
                f"{name}, {spanish.number(price, 2)} $/kg, supera el máximo de {spanish.number(cap, 2)}. Se"
                f" trasladó el máximo y la empresa asume $ {spanish.number(kilos * (price - cap), 2)}."
            )
            yield Doubt(Warn.PRICE_CAPPED, row.at(column), row.subject(column)._replace(value=text), text)


def _repriced(purchase: Purchase, threshold: Fraction) -> Iterator[Doubt]:
    """Yields a purchase whose notes change much of its value, as does an invoice that came with 0 kilos."""
    if not purchase.value:
        return
    row, price = purchase.row, purchase.row.exact("precio_kg")
    change, invoiced = purchase.pesos - purchase.kilos.value * price, row.exact("cantidad_kg") * price
    if abs(change) > threshold * invoiced:
        text = (
            f"Las notas le {'suman' if change > 0 else 'restan'} $ {spanish.number(abs(change), 0)} a esta"
            f" compra de $ {spanish.number(invoiced, 0)}, aparte del gas que se devolvió."
        )
        advice = "Revise los kilos y el valor de las notas de su planta y su fuente."
        where, subject = row.at("precio_kg"), row.subject("precio_kg")._replace(value=text)
        links, undone_by = ((row["empresa"], row["planta"]),), ((where, 1 - change / invoiced),)
        yield Doubt(Warn.UNUSUAL_VALUE, where, subject, text, advice, links=links, undone_by=undone_by)


def _by_source(rows: Iterable[RowValues]) -> defaultdict[str, set[Decimal]]:
    caps = defaultdict[str, set[Decimal]](set)
    for row in (row for row in rows if row[_CAP]):
        caps[fold(row["fuente"])].add(row[_CAP])
    return caps


def _escaped_caps(context: Context, costs: Costs, free: list[Lot]) -> Iterator[Doubt]:
    """Yields the purchases with no cap that cost more than one which their source has, or had last month."""
    tables = (PURCHASES, PRICE_CAPS)
    now = _by_source(row.values for table in tables for row in context.inputs[table.name].rows())
    before = _by_source(row for table in tables for row in last_rows(context, table))
    escaped: dict[Lot, tuple[Decimal, str]] = {}
    for lot in free:
        for caps, when in ((now, "tiene este mes"), (before, f"tenía en {context.opening.month}")):
            if passed := [
                cap for cap in caps[fold(lot.row["fuente"])] if lot.purchase.is_above(Fraction(cap))
            ]:
                escaped.setdefault(lot, (max(passed), when))
    capped_costs = {lot.cost: lot.purchase.kilos.value * Fraction(cap) for lot, (cap, _) in escaped.items()}
    effects = defaultdict(list)
    for plant, own in costs.plants.items():
        if lots := [
            item.lot for item in costs.gas.used.get(plant, ()) if item.lot in escaped and item.kilos.value
        ]:
            both = (spanish.number(g, 2) for g in (own.g.value, value_with(own.g, capped_costs)))
            effect = "G de «{}» quedó en {} $/kg, y con el máximo sería {}.".format(plant[1], *both)
            for lot in lots:
                effects[lot].append(effect)
    for lot, (cap, when) in escaped.items():
        row, price = lot.row, spanish.number(lot.purchase.pesos / lot.purchase.kilos.value, 2)
        text = (
            f"Esta compra no tiene precio máximo y costó {price} $/kg, más que el de {spanish.number(cap, 2)}"
            f" que «{row['fuente']}» {when}."
        )
        # The general checks would only add that the cap of last month is gone.
        removed: list[Mark] = [
            (Warn.CAP_REMOVED, row.subject(_CAP)._replace(value=spelled((trimmed(last), None))))
            for last in before[fold(row["fuente"])]
        ]
        yield Doubt(
            Warn.CAP_REMOVED,
            row.at(_CAP if _CAP in row.data.letters else "precio_kg"),
            row.subject("precio_kg")._replace(value=text),
            " ".join([text, *effects[lot]]),
            "Si el máximo le aplica, escríbalo en «precios_maximos».",
            links=(("escaped", row["empresa"], row["planta"]),),
            accounts_for=(*removed, *vanished(PRICE_CAPS, [row.values])),
        )


def _unused_caps(context: Context, free: list[Lot]) -> Iterator[Doubt]:
    """Yields the caps of sources that nobody bought from, since one may be meant for a purchase with none.

    A source that was bought from last month is spelled well.
    """
    sources = (
        *context.inputs["compras"].frame["fuente"],
        *(r["fuente"] for r in last_rows(context, PURCHASES)),
    )
    bought = set(map(fold, sources))
    uncapped = sorted({lot.row["fuente"] for lot in free})
    for (source,), rows in context.inputs[PRICE_CAPS.name].grouped("fuente").items():
        if fold(source) not in bought:
            meant = [name] if (name := closest(source, uncapped, 0.6)) else uncapped
            yield Doubt(
                Warn.IGNORED_VALUE,
                rows[0].at("fuente"),
                Subject(PRICE_CAPS.name, spelled([source])),
                f"«{source}»",
                f"Si es el de {spanish.listing((f'«{name}»' for name in meant), 'o', at_most=4)}, que"
                " quedó sin"
                " máximo, escriba la fuente igual que en «compras».",
                "Ninguna compra de este mes usa el precio máximo de",
                links=(PRICE_CAPS.name,),
            )


def _mixed_plant(context: Context, plant: Plant, used: list[Portion]) -> Iterator[Doubt]:
    if is_mixed(used) and not context.is_set("base_transporte", plant[0]):
        row = piped(used)[0].lot.row
        over_piped, over_all = (transport_cost(used, base).value for base in (piped(used), used))
        text = (
            f"«{plant[1]}» recibe gas por ducto y por carretera. Se usó T ="
            f" {spanish.number(over_piped, 2)} $/kg, sobre los kilos del ducto; sobre todos sería"
            f" {spanish.number(over_all, 2)}. Elija con el parámetro base_transporte: «ductos» o «total»."
        )
        yield Doubt(Warn.MIXED_PLANT, row.at("terminal"), Subject(row=spelled(plant), value=text), text)
