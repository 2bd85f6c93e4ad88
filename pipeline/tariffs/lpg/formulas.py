"""Resolución CREG 180 de 2009, in pesos per kg.

G and T are a few terms for each plant. From CU on there is a figure for each place, channel and size: so CU
and the price take whole columns, for the tables, as well as single terms, for a derivation.
"""

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pipeline.basics.money import ExactColumn, divide
from pipeline.engine.figure import Term, constant, least, total

Amount = TypeVar("Amount", Term, ExactColumn)
Centavos = NDArray[np.int64]
Mask = NDArray[np.bool_]


def share(amount: Term, kilos_shared_over: Term) -> Term:
    """A note or a transfer falls on each of its purchases in proportion to the purchase's kilos."""
    return amount / kilos_shared_over


def net_kilos(kilos: Term, shares_returned: Sequence[Term]) -> Term:
    """What the notes leave of a purchase's kilos. The share of a return is negative."""
    return kilos * (1 + total(shares_returned)) if shares_returned else kilos


def net_value(kilos: Term, price: Term, adjustments_per_kilo: Sequence[Term]) -> Term:
    """What a purchase cost, with its share of each note's pesos."""
    return kilos * (price + total(adjustments_per_kilo) if adjustments_per_kilo else price)


def recognised_cost(kilos: Term, price: Term, regulated_price: Term | None) -> Term:
    """Art. 4, parágrafo 1: a purchase counts at no more than its regulated price."""
    return kilos * least(price, regulated_price)


def recognised_value(value: Term, kilos: Term, regulated_price: Term | None) -> Term:
    """Art. 4, parágrafo 1, on what the notes leave of a purchase, which may be no kilos at all."""
    return least(value, regulated_price and kilos * regulated_price)


def share_kept(shares_sent: Sequence[Term]) -> Term:
    """Art. 4 weighs the gas used in a plant: the share of a purchase that was not sent to another."""
    return 1 - total(shares_sent) if shares_sent else constant(1)


def purchase_cost(recognised_costs: Iterable[Term], kilos: Iterable[Term]) -> Term:
    """G, art. 4: the mean over the gas that the plant used."""
    return total(recognised_costs) / total(kilos)


def tranche_charge(ti: Term, taom: Term) -> Term:
    """Art. 5: investment, and administration, operation and maintenance."""
    return ti + taom


def regulated_transport(route_charge: Term, eco: Term) -> Term:
    """Art. 5: the charges of the route's tranches, and the stamp for San Andrés."""
    return route_charge + eco


def pipeline_charge(regulated: Term, paid: Term | None) -> Term:
    """Tk, art. 5, parágrafo 2: no more than was paid."""
    return least(regulated, paid)


def transport_cost(pipeline_costs: Iterable[Term], kilos: Iterable[Term]) -> Term:
    """T, art. 5: the mean of Tk, over the kilos that came by pipeline."""
    return total(pipeline_costs) / total(kilos)


def unit_cost(g: Amount, t: Amount, n: Amount, z: Amount, d: Amount, c: Amount) -> Amount:
    """CU, art. 3. At a point of sale or a tank, D is that channel's own charge and C is 0."""
    return g + t + n + z + d + c


def cylinder_price(cu: Amount, kilos: Amount, step: Amount | None) -> Amount:
    """Art. 3: CU times the kilos, to the peso; or no more than that, as a multiple of `step` pesos."""
    return (cu * kilos).rounded(0) if step is None else (cu * kilos).floored(step)


def price_index(now: Centavos, base: Centavos) -> NDArray[np.int64]:
    """Anexo 1: I = 100 · W / W₀, in hundredths. It means nothing where W₀ is 0."""
    return divide(100 * 100 * now, np.maximum(base, 1))


def passes_threshold(now: Centavos, last: Centavos, base: Centavos, millionths: NDArray[np.int64]) -> Mask:
    """Anexo 1: |I / I(last update) − 1| reaches the threshold, where W₀ cancels; or W leaves zero."""
    varied = (base != 0) & (last != 0) & (np.abs(now - last) * 10**6 >= millionths * last)
    return np.asarray(varied | ((last == 0) & (now != 0)))


def exceeds_cost(held: Centavos, now: Centavos) -> Mask:
    """Arts. 4 to 6: no more G, T or D than this month's may be passed on."""
    return np.asarray(held > now)


def outlives_margin(held: Centavos, now: Centavos) -> Mask:
    """Art. 3: nor may N or Z, once they have ended."""
    return np.asarray((held > 0) & (now == 0))
