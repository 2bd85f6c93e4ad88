"""The gas that each plant used: its purchases net of notes (step 1), capped (2), and then transferred (3)."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.basics.money import trimmed
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, given, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg import formulas, rules
from pipeline.tariffs.lpg.caps import Caps, Lot
from pipeline.tariffs.lpg.notes import net_purchases

Plant = tuple[str, str]
"""A company, and one of its plants."""
Shares = dict[Lot, list[Figure]]
"""For each lot, the shares of it that some transfers move."""


class Portion(NamedTuple):
    """The part of a lot that one plant used."""

    lot: Lot
    kilos: Figure
    cost: Figure


@dataclass
class Gas:
    lots: list[Lot] = field(default_factory=list)
    strays: dict[InputRow, str] = field(default_factory=dict)
    """The notes that were shared by all of their plant's purchases, each with why."""
    used: dict[Plant, list[Portion]] = field(default_factory=dict)
    """By each plant that bought or received gas. One that rests on a faulty row is left out."""


def gas_used(context: Context) -> Gas:
    gas, caps = Gas(), Caps(context)
    transfers, purchases = context.inputs["traslados"], context.inputs["compras"].grouped("empresa", "planta")
    sent_by, sent_to = transfers.grouped("empresa", "planta"), transfers.grouped("empresa", "destino")
    own: dict[Plant, list[Lot]] = {}
    sent: Shares = defaultdict(list)
    received: defaultdict[Plant, Shares] = defaultdict(lambda: defaultdict(list))
    for (company, plant), rows in purchases.items():
        with suppress(AlreadyReported):
            netted = net_purchases(context, rows)
            lots = gather(*(partial(caps.applied_to, purchase) for purchase in netted.purchases))
            for transfer, lot, part in _moves(context, lots, sent_by.get((company, plant), [])):
                sent[lot].append(part)
                received[company, transfer["destino"]][lot].append(part)
            own[company, plant] = lots
            gas.lots += lots
            gas.strays |= netted.strays

    for key in purchases.keys() | sent_to.keys():
        senders = [(key[0], row.values["planta"]) for row in sent_to.get(key, ())]
        if not own.keys() >= {*senders, *([key] if key in purchases else [])}:
            continue
        if senders or key in sent_by:
            shares = [(lot, formulas.share_kept(sent[lot])) for lot in own.get(key, ())]
            shares += [(lot, total(parts)) for lot, parts in received[key].items()]
            gas.used[key] = [_portion(key[1], lot, share) for lot, share in shares]
        else:
            gas.used[key] = [Portion(lot, lot.purchase.kilos, lot.cost) for lot in own[key]]
    return gas


def _moves(
    context: Context, lots: list[Lot], transfers: list[InputRow]
) -> list[tuple[InputRow, Lot, Figure]]:
    """Returns the share of each of a plant's lots that each transfer moves. Refuses more than a lot holds."""
    moves, left = [], {lot: lot.purchase.kilos.value for lot in lots}
    for row in transfers:
        pool = [lot for lot in lots if row["fuente"] in (None, lot.row["fuente"])]
        held, kilos = total(lot.purchase.kilos for lot in pool), given(row, "cantidad_kg")
        if kilos.value > held.value:
            raise _too_much(context, row, pool)
        part = formulas.share(kilos, held.named("kg_disponibles", scope_of(row)))
        share = part.named("parte_trasladada", scope_of(row), rules.TRANSFERS)
        for lot in pool:
            left[lot] -= share.value * lot.purchase.kilos.value
            moves.append((row, lot, share))
        if short := next((lot for lot in pool if left[lot] < 0), None):
            message = (
                f"Con esta fila, «{row['planta']}» traslada más gas de «{short.row['fuente']}» del que"
                " compró."
                " Corrija los kilos, o escriba la «fuente» de cada traslado."
            )
            raise context.report.fault(Error.OUT_OF_RANGE, row.at("cantidad_kg"), message)
    return moves


def _too_much(context: Context, row: InputRow, pool: list[Lot]) -> AlreadyReported:
    held = trimmed(sum(lot.purchase.kilos.value for lot in pool), 3)
    source = f" de «{row['fuente']}»" if row["fuente"] else ""
    message = (
        f"«{row['planta']}» traslada {spanish.number(row['cantidad_kg'])} kg, y sus compras{source} del mes"
        f" suman {spanish.number(held)} kg netos. Corrija los kilos: solo se traslada lo que la planta"
        " compró."
    )
    return context.report.fault(Error.OUT_OF_RANGE, row.at("cantidad_kg"), message)


def _portion(plant: str, lot: Lot, share: Term) -> Portion:
    buyer, *purchase = scope_of(lot.row).labels
    scope = Scope("gas usado", ("planta", "comprado_por", "fuente", "fila"), (plant, buyer, *purchase))
    part = share.named("parte_usada", scope)
    return Portion(
        lot,
        (lot.purchase.kilos * part).named("kg_usados", scope),
        (lot.cost * part).named("costo_usado", scope),
    )
