"""Circular CREG 002 de 1998, by its sections, in pesos per gallon or per cylinder."""

from collections.abc import Iterable

from pipeline.engine.figure import Term, constant, least, total

GALLONS_PER_BARREL, MONTHS = 42, 36


def parity_price(alfa: Term, propane: Term, butane: Term, net_freight: Term, supply: Term) -> Term:
    """Section 2, for one month, in dollars per barrel. `net_freight` is QI · TI − QE · TE."""
    return (1 - alfa) * propane + alfa * butane + net_freight / supply


def fob_freight(freights_paid: Iterable[Term], barrels: Iterable[Term]) -> Term:
    """Section 2: the mean of the export freights."""
    return total(freights_paid) / total(barrels)


def producer_income(trm: Term, parity_prices: Iterable[Term], applied_pct: Term) -> Term:
    """G, section 2."""
    return trm / (constant(GALLONS_PER_BARREL) * MONTHS) * total(parity_prices) * applied_pct / 100


def update_factor(inflation: Term, efficiency: Term) -> Term:
    """A, section 4. `inflation` is January's IPC over that of January 1998."""
    return inflation - efficiency


def updated(a: Term, base: Term) -> Term:
    """E, section 3; the distribution margins, section 7; and the fixed charge, section 10."""
    return a * base


def safety_margin(vat_pct: Term, fund: Term, gallons: Term) -> Term:
    """Z, section 5."""
    return (1 + vat_pct / 100) * fund / gallons


def minimum_storage(monthly_volume: Term, share_pct: Term) -> Term:
    """Cm, section 6.1."""
    return monthly_volume * share_pct / 100


def effective_stock(opening: Term, purchases: Term, sales: Term) -> Term:
    """Section 6.2."""
    return opening + purchases - sales


def storage_factor(storage: Term, minimum: Term) -> Term:
    """Ca, sections 6.1 and 6.2."""
    return least(1, storage / minimum).rounded(3)


def full_margin(base: Term, a: Term) -> Term:
    """N where Ca is 1, section 6."""
    return base * a


def wholesale_margin(base: Term, ca: Term, a: Term) -> Term:
    """N, section 6."""
    return base * ca * a


def storage_surcharge(ca: Term, full_margin: Term) -> Term:
    """Section 6: what a wholesaler short of storage pays on each gallon."""
    return (1 - ca) * full_margin


def wholesaler_price(g: Term, e: Term, z: Term) -> Term:
    """PN, section 8.1."""
    return g + e + z


def plant_price(pn: Term, full_margin: Term) -> Term:
    """PVN, section 8.2."""
    return pn + full_margin


def tanker_price(pvn: Term, margin: Term) -> Term:
    """PDC, section 8.3."""
    return pvn + margin


def cylinder_price(pvn: Term, gallons: Term, margin: Term) -> Term:
    """PD, section 8.3."""
    return pvn * gallons + margin


def cylinder_transport(per_gallon: Term, gallons: Term) -> Term:
    """Section 9 b."""
    return per_gallon * gallons


def local_price(price: Term, transport: Term) -> Term:
    """Section 9 b: away from a delivery point."""
    return price + transport
