"""Step 2 of a plant's gas: what is left of each purchase counts up to its regulated price and charge."""

from dataclasses import dataclass
from fractions import Fraction

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, given, optional, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg import formulas, rules
from pipeline.tariffs.lpg.notes import Purchase

_CAP = "precio_maximo_kg"


@dataclass(frozen=True, eq=False)
class Lot:
    """A purchase, and what may be passed on for it."""

    purchase: Purchase
    cap: Figure | None
    cost: Figure
    pipeline_cap: Fraction | None
    pipeline_charge: Figure | None
    """Tk. None, like its cap, where the gas came by road."""

    @property
    def row(self) -> InputRow:
        return self.purchase.row


class Caps:
    """Looks up the regulated price and the regulated pipeline charge of each purchase."""

    def __init__(self, context: Context) -> None:
        self._context, listed = context, context.inputs["precios_maximos"]
        self._routes = context.inputs["rutas"].grouped("fuente", "terminal")
        self._tranches = context.inputs["tramos"].keyed()
        self._prices = listed.grouped("empresa", "fuente")
        self._refuse_two_prices_for_one_day()

    def _refuse_two_prices_for_one_day(self) -> None:
        for rows in self._prices.values():
            firsts: dict[str, InputRow] = {}
            for row in (
                row for row in rows if row.values[_CAP] and (row.number, "desde") not in row.data.faulty
            ):
                if (first := firsts.setdefault(_start(row), row))[_CAP] != row[_CAP]:
                    message = (
                        f"«{row['fuente']}» ya tiene otro precio máximo en la fila {first.line}. Deje"
                        " uno solo,"
                        " o escriba en «desde» el día en que empieza a regir cada uno."
                    )
                    self._context.report.add(Error.DUPLICATE_KEY, row.at(_CAP), message)

    def applied_to(self, purchase: Purchase) -> Lot:
        row = purchase.row
        cap, regulated = gather(lambda: self._price(row), lambda: self._regulated_transport(row))
        return Lot(
            purchase,
            cap,
            _recognised_cost(purchase, cap),
            regulated and regulated.value,
            regulated and _pipeline_charge(row, regulated),
        )

    def _price(self, row: InputRow) -> Figure | None:
        """Returns the purchase's own cap; else the last of its source's to begin, the company's in a tie."""
        if row[_CAP] is not None:
            return given(row, _CAP)
        in_force = [
            price
            for company in (row["empresa"], None)
            for price in self._prices.get((company, row["fuente"]), ())
            if self._had_begun(price, row)
        ]
        return given(max(in_force, key=_start), _CAP) if in_force else None

    def _had_begun(self, price: InputRow, purchase: InputRow) -> bool:
        """Says whether a cap had begun on a purchase's date. Refuses a date that cannot tell."""
        if not (start := _start(price)):
            return True
        date = purchase["fecha"] or ""
        earliest, latest = (f"{date}-{day}"[:10] for day in ("01", "31"))
        if not date or earliest < start <= latest:
            message = (
                f"El precio máximo de «{price['fuente']}» depende del día, y esta compra no lo dice o no se"
                f" entiende. Escriba su «fecha» como 2026-03-04, o su propio «{_CAP}»."
            )
            raise self._context.report.fault(Error.MISSING_VALUE, purchase.at("fecha"), message)
        return start <= earliest

    def _regulated_transport(self, row: InputRow) -> Term | None:
        if not row["terminal"]:
            return None
        eco, route = gather(
            lambda: self._context.parameter("eco", row["empresa"], "cuando una compra llega por ducto"),
            lambda: self._route_charge(row["fuente"], row["terminal"]),
        )
        return formulas.regulated_transport(route, eco)

    def _route_charge(self, source: str, terminal: str) -> Figure:
        """Returns Σ (TI + TAOM) over the route's tranches."""
        names = sorted(row["tramo"] for row in self._routes.get((source, terminal), ()))
        if not names or any((name,) not in self._tranches for name in names):
            raise AlreadyReported  # The reference was checked, so its target is a row that could not be read.
        rows = (self._tranches[name,] for name in names)
        charges = (
            formulas.tranche_charge(given(row, "ti"), given(row, "taom")).named("cargo_tramo", scope_of(row))
            for row in rows
        )
        scope = Scope("rutas", ("fuente", "terminal"), (source, terminal))
        return total(charges).named("cargo_ruta", scope, rules.TRANSPORT_COST)


def _start(price: InputRow) -> str:
    """Returns the first day of a cap, as 2026-03-01; or «» if it has always applied."""
    return f"{price['desde']}-01"[:10] if price["desde"] else ""


def _recognised_cost(purchase: Purchase, cap: Figure | None) -> Figure:
    row, kilos, note = purchase.row, purchase.kilos, ""
    if cap and purchase.is_above(cap.value):
        absorbed = spanish.number(purchase.pesos - kilos.value * cap.value, 2)
        note = f"rige el precio máximo: la empresa asume $ {absorbed}"
    if purchase.value:
        cost = formulas.recognised_value(purchase.value, kilos, cap)
    else:
        cost = formulas.recognised_cost(kilos, given(row, "precio_kg"), cap)
    return cost.named("costo_gas", scope_of(row), rules.PRICE_CAP, note=note)


def _pipeline_charge(row: InputRow, regulated: Term) -> Figure:
    paid, note = optional(row, "transporte_pagado_kg"), ""
    if paid and paid.value != regulated.value:
        note = "rige lo pagado" if paid.value < regulated.value else "rige el cargo máximo regulado"
    return formulas.pipeline_charge(regulated, paid).named(
        "tk", scope_of(row), rules.TRANSPORT_CAP, rules.CHARGES_ADD, note=note
    )
