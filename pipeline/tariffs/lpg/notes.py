"""Step 1 of a plant's gas: credit and debit notes adjust the purchases that they belong to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from pipeline.basics.codes import Error
from pipeline.basics.edition import Revision
from pipeline.basics.money import scaled
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure, given, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg import formulas, rules

NOTES_ADJUST_PURCHASES = Revision(
    "notas_ajustan_compras",
    "cada nota crédito restada como una compra aparte, con lo que G o T podían pasar de su máximo",
)
_HALF_A_CENTAVO = Fraction(1, 200)

Rows = tuple[InputRow, ...]


@dataclass(frozen=True, eq=False)
class Purchase:
    """A row of `compras`, with what its notes leave of it."""

    row: InputRow
    kilos: Figure
    value: Figure | None = None
    """Its pesos. None in a plant with no notes, where they are the kilos times the price."""

    @property
    def pesos(self) -> Fraction:
        return self.value.value if self.value else self.kilos.value * self.row.exact("precio_kg")

    def is_above(self, price: Fraction) -> bool:
        return self.kilos.value > 0 and self.pesos > self.kilos.value * price


class Netted(NamedTuple):
    """A plant's purchases, net of its notes."""

    purchases: list[Purchase]
    strays: dict[InputRow, str]
    """The notes that were shared by all of the plant's purchases, each with why."""


def is_a_note(values: Mapping[str, Any]) -> bool:
    return values["cantidad_kg"] is not None and values["cantidad_kg"] <= 0


def net_purchases(context: Context, rows: list[InputRow]) -> Netted:
    """Returns one plant's purchases. Refuses notes that take back more than the plant bought."""
    notes = [row for row in rows if is_a_note(row.values)]
    if not notes or not context.edition.has(NOTES_ADJUST_PURCHASES):
        return Netted([Purchase(row, given(row, "cantidad_kg")) for row in rows], {})
    bought = tuple(row for row in rows if not is_a_note(row.values))
    largest = min(notes, key=lambda note: (note["cantidad_kg"], _value(note).value))
    refusal = (
        Error.OUT_OF_RANGE,
        largest.at("cantidad_kg" if largest["cantidad_kg"] else "valor_total"),
        f"Las notas crédito de «{largest['planta']}» igualan o superan sus compras del mes. Revíselas."
        if bought
        else f"«{largest['planta']}» no tiene este mes compras que esta nota pueda ajustar. Revise su planta,"
        " o llévela al mes de su compra y corrija ese mes.",
    )
    if sum(row.exact("cantidad_kg") for row in rows) <= 0 or sum(_value(row).value for row in rows) <= 0:
        raise context.report.fault(*refusal)

    shared_by, strays = {note: _belongs_to(note, bought) for note in notes}, dict[InputRow, str]()
    invoiced = {row: (row.exact("cantidad_kg"), _value(row).value) for row in bought}
    for note, found in shared_by.items():
        if not found:
            strays[note] = f"no tiene compras de «{note['fuente']}» que ajustar"
        elif _takes_back_more(note, [invoiced[row] for row in found]):
            strays[note] = "supera las compras a las que corresponde"
    while True:
        purchases = _adjusted(bought, shared_by | dict.fromkeys(strays, bought))
        overdrawn = {p.row for p in purchases if _is_overdrawn(p.kilos.value, p.pesos, invoiced[p.row][0])}
        if not overdrawn:
            return Netted(purchases, strays)
        too_many = [
            note
            for note in notes
            if note not in strays and _value(note).value < 0 and overdrawn.intersection(shared_by[note])
        ]
        if not too_many:
            raise context.report.fault(*refusal)
        strays |= dict.fromkeys(too_many, "supera, con otras notas, las compras a las que corresponde")


_TRAITS: tuple[Callable[[InputRow], object], ...] = (
    lambda row: row["contrato"] and row["contrato"].casefold(),
    lambda row: row["terminal"],
    lambda row: row["precio_kg"] and scaled(row["precio_kg"]),
    lambda row: row["transporte_pagado_kg"],
)


def _belongs_to(note: InputRow, bought: Rows) -> Rows:
    """Returns the purchases from the note's source, narrowed by each trait in which some agree with it."""
    found = tuple(row for row in bought if row["fuente"] == note["fuente"])
    for trait in _TRAITS:
        wanted = trait(note)
        found = tuple(row for row in found if trait(row) == wanted) or found
    return found


def _value(row: InputRow) -> Figure:
    if not row["cantidad_kg"]:
        return given(row, "valor_total")
    return (given(row, "cantidad_kg") * given(row, "precio_kg")).named("valor_nota", scope_of(row))


def _takes_back_more(note: InputRow, invoiced: list[tuple[Fraction, Fraction]]) -> bool:
    """Says whether a note alone exceeds the kilos or the pesos of some purchases."""
    kilos, pesos = (sum(amounts, Fraction(0)) for amounts in zip(*invoiced, strict=True))
    return _is_overdrawn(kilos + note.exact("cantidad_kg"), pesos + _value(note).value, kilos)


def _is_overdrawn(kilos: Fraction, pesos: Fraction, invoiced_kilos: Fraction) -> bool:
    """Says whether notes left negative kilos, or more negative pesos than a rounded price explains."""
    return kilos < 0 or pesos < -_HALF_A_CENTAVO * invoiced_kilos


def _adjusted(bought: Rows, shared_by: Mapping[InputRow, Rows]) -> list[Purchase]:
    """Returns the purchases once each note is shared among its own, by their invoiced kilos."""
    kilos = cache(lambda row: given(row, "cantidad_kg"))
    of_kilos: dict[InputRow, list[Figure]] = {row: [] for row in bought}
    of_price: dict[InputRow, list[Figure]] = {row: [] for row in bought}
    for note, rows in shared_by.items():
        scope = scope_of(note)
        invoiced = total(map(kilos, rows)).named("kg_que_ajusta", scope)
        per_kilo = formulas.share(_value(note), invoiced).named("ajuste_por_kg", scope)
        returned = formulas.share(kilos(note), invoiced).named("ajuste_de_kilos", scope)
        for row in rows:
            of_price[row].append(per_kilo)
            of_kilos[row] += [returned] if returned.value else []

    def net(row: InputRow) -> Purchase:
        scope, cited = scope_of(row), (rules.NOTES,) if of_price[row] else ()
        left = formulas.net_kilos(kilos(row), of_kilos[row])
        value = formulas.net_value(kilos(row), given(row, "precio_kg"), of_price[row])
        return Purchase(row, left.named("kg_netos", scope), value.named("valor_neto", scope, *cited))

    return list(map(net, bought))
