"""The law of gas by network, in pesos per m³. Nothing is rounded until it is written in a table."""

from collections.abc import Iterable
from fractions import Fraction

from pipeline.engine.figure import Term, constant, greatest, if_below, least, total

_METRES_IN_A_FOOT = constant(Fraction("0.3048"))

# Resolución CREG 137 de 2013


def variable_charge(g: Term, t: Term, perdidas_pct: Term, d: Term, fpc: Term, cv: Term, cc: Term) -> Term:
    """CUv."""
    return (g + t) / (1 - perdidas_pct / 100) + d * fpc + cv + cc


def mean_cost(costs: Iterable[Term], volumes: Iterable[Term]) -> Term:
    """G or a part of T: the pesos of some lines or purchases, over the volume that they pay for."""
    return total(costs) / total(volumes)


def volume_from_energy(mbtu: Term, btu_per_cubic_foot: Term) -> Term:
    """V in m³. An MBTU is a million BTU."""
    return mbtu * 10**6 / btu_per_cubic_foot * _METRES_IN_A_FOOT**3


def by_the_cubic_metre(cost_per_kilo: Term, fv: Term) -> Term:
    """G or a part of T, for LPG. Fv is the market's kilos in a m³."""
    return cost_per_kilo * fv


def indexed_charge(charge: Term, productivity_pct: Term | None, months: int, *indices: Term) -> Term:
    """Cf or D after `months` of productivity, given the latest index and its base month's, if they differ."""
    efficient = charge * (1 - productivity_pct / 100) ** months if productivity_pct else charge
    return efficient * indices[0] / indices[1] if indices else efficient


def distribution_charge(investment: Term, aom: Term) -> Term:
    """D under Resolución CREG 202 de 2013, from its two parts, each updated by its own index."""
    return investment + aom


# Resolución CREG 048 de 2020: the tariff option


def applied_charge(cuv: Term, last_cuva: Term, last_balance: Term, step_pct: Term, sales: Term) -> Term:
    """CUvA."""
    return least(last_cuva * (1 + step_pct / 100), cuv + last_balance / sales)


def monthly_rate(annual_pct: Term) -> Term:
    """The monthly percentage of an effective annual one, to four decimals."""
    return (100 * ((1 + annual_pct / 100).root(12) - 1)).rounded(4)


def balance(cuv: Term, cuva: Term, last_balance: Term, sales: Term, interest_pct: Term) -> Term:
    """SA."""
    return (last_balance + (cuv - cuva) * sales) * (1 + interest_pct / 100)


# Resolución CREG 003 de 2021: subsidies of strata 1 and 2


def mean_consumption(billed: Term, subsistence: Term) -> Term:
    """Art. 2, parágrafo 2: where it was 0, the subsistence consumption takes its place."""
    return billed if billed.value else if_below(0, billed, billed, subsistence)


def equivalent_cost(cuv: Term, fixed_charge: Term, consumption: Term) -> Term:
    """Meq, art. 2."""
    return cuv + fixed_charge / consumption


def step_with_prices(ipc: Term, last_ipc: Term) -> Term:
    """`solo_ipc`, art. 7: the IPC, whatever the cost did."""
    return ipc / last_ipc


def step_in_the_emergency(ipc: Term, last_ipc: Term, meq: Term, last_meq: Term) -> Term:
    """`menor`, art. 9: the lower of the IPC and the cost."""
    return least(ipc / last_ipc, meq / last_meq)


def step_until_2010(ipc: Term, last_ipc: Term, meq: Term, last_meq: Term) -> Term:
    """`ipc`, Ley 1117 de 2006, art. 3, parágrafo 2: the cost if it fell, else the IPC.

    Last month's Meq is known to the centavo, so a cost that stood still must not seem to have fallen.
    """
    return if_below(meq.rounded(), last_meq.rounded(), meq / last_meq, ipc / last_ipc)


STEPS_WITH_THE_COST = {"menor": step_in_the_emergency, "ipc": step_until_2010}


def step(rule: str, ipc: Term, last_ipc: Term, *meqs: Term) -> Term:
    """Under a `regla_subsidio`, given this month's Meq and last month's. Without them, the IPC alone."""
    if meqs and rule in STEPS_WITH_THE_COST:
        return STEPS_WITH_THE_COST[rule](ipc, last_ipc, *meqs)
    return step_with_prices(ipc, last_ipc)


def subsidised(meq: Term, subsidy_pct: Term) -> Term:
    """Art. 5: the tariff at a given percentage. At the cap, it is the lowest that art. 4 allows."""
    return meq * (1 - subsidy_pct / 100)


def within_bounds(tariff: Term, meq: Term, cap_pct: Term) -> Term:
    """Art. 8: the subsidy does not pass its cap. Art. 3, parágrafo 2: nor is it negative."""
    return least(meq, greatest(tariff, subsidised(meq, cap_pct)))


def subsidy(meq: Term, tariff: Term) -> Term:
    """Art. 3."""
    return meq - tariff


def subsidy_pct(subsidy: Term, meq: Term) -> Term:
    """Art. 3."""
    return 100 * subsidy / meq


# Ley 142 de 1994, art. 89.1, and Decreto 847 de 2001, art. 1


def with_contribution(charge: Term, contribution_pct: Term) -> Term:
    """On the fixed charge and the variable one alike."""
    return charge * (1 + contribution_pct / 100)
