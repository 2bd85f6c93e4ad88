"""Checks that strata 1 and 2 have no fixed charge, and that their subsidy is within its cap.

Meq rests on the stratum's mean consumption, which nobody publishes. It is at most the subsistence
consumption, so Meq has a lowest possible value, and no highest.
"""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.money import Exact
from pipeline.engine.figure import Term
from pipeline.inputs.catalogue import Enactment
from pipeline.tariffs.network import formulas
from pipeline.tariffs.network.inspection.common import (
    TOLERANCE,
    CannotCheck,
    Check,
    charge,
    is_near,
    law,
    term,
)
from pipeline.tariffs.network.inspection.markets import SUBSIDISED, Market, RowFinding, Tariff
from pipeline.tariffs.network.inspection.sui import ABOVE, FIRST, FIXED


class Cost(NamedTuple):
    """What serving a stratum costs, and the legal limits of its subsidy."""

    cuv: Decimal
    fixed: Decimal
    cap: Enactment
    subsistence: Decimal

    def meq(self, consumption: Exact) -> Term:
        return formulas.equivalent_cost(term(self.cuv), term(self.fixed), term(consumption))

    def at_the_cap(self, consumption: Exact) -> Fraction:
        """Returns the tariff with the largest lawful subsidy, at this mean consumption."""
        return formulas.subsidised(self.meq(consumption), term(self.cap.value)).value


def _cap(tariff: Tariff) -> Enactment:
    return law(f"subsidio_maximo_estrato_{tariff.user}_pct", tariff.month)


def cost_of(tariff: Tariff, market: Market) -> Cost:
    """Returns the stratum's cost.

    Its own CUv is used if it is reported, since public money or the tariff option can put it under the
    others'.
    """
    cap = _cap(tariff)
    others = [] if ABOVE in tariff.charges else market.at_cost(FIRST)
    cuv = others[0] if others else charge(tariff, ABOVE)
    if not (fixed := market.at_cost(FIXED)):
        raise CannotCheck("falta el cargo fijo de los estratos 3 y 4, que entra en el costo")
    return Cost(cuv, min(fixed), cap, law("consumo_subsistencia_m3", tariff.month).value)


def is_unsubsidised(tariff: Tariff, market: Market) -> bool:
    """Returns whether the stratum pays a whole fixed charge, and its first cubic metres at cost."""
    fixed, first = tariff.charges.get(FIXED), tariff.charges.get(FIRST)
    costs = filter(None, (tariff.charges.get(ABOVE), *market.at_cost(FIRST)))
    return (
        bool(fixed and first)
        and any(is_near(fixed or 0, other) for other in market.at_cost(FIXED))
        and any(is_near(first or 0, cost) for cost in costs)
    )


def _check_fixed_charge(tariff: Tariff, market: Market) -> RowFinding | None:
    source = _cap(tariff).source
    if not (fixed := charge(tariff, FIXED)):
        return None
    if is_unsubsidised(tariff, market):
        return tariff.finding(Warn.NO_SUBSIDY, FIXED, "figura sin subsidio, con los cargos del estrato 3.")
    message = (
        f"figura un cargo fijo de {spanish.number(fixed)}. En los estratos 1 y 2 va incluido en la tarifa"
        f" subsidiada, y no se cobra aparte ({source})."
    )
    return tariff.finding(Error.SUBSIDISED_FIXED_CHARGE, FIXED, message)


def _check_cap(tariff: Tariff, market: Market) -> RowFinding | None:
    cost, paid = cost_of(tariff, market), charge(tariff, FIRST)
    if tariff.charges.get(FIXED) != 0:  # Then the tariff need not hold the fixed charge.
        cost = cost._replace(fixed=Decimal(0))
    if Fraction(paid) + TOLERANCE >= (lowest := cost.at_the_cap(cost.subsistence)):
        return None
    meq = cost.meq(cost.subsistence)
    percent = formulas.subsidy_pct(formulas.subsidy(meq, term(paid)), meq).value
    message = (
        f"la tarifa de {spanish.number(paid)} da un subsidio de al menos {spanish.number(percent, 1)} %, y el"
        f" tope es {spanish.number(cost.cap.value)} % ({cost.cap.source}). Con un CUv de"
        f" {spanish.number(cost.cuv)} y un cargo fijo de {spanish.number(cost.fixed)}, ningún consumo"
        f" promedio da menos de {spanish.number(lowest, 2)}."
    )
    if ABOVE not in tariff.charges:
        message += " Ese CUv es el de los estratos 3 y 4: falta el propio, que puede ser menor."
        return tariff.finding(Warn.NEEDS_CONFIRMING, FIRST, message)
    return tariff.finding(Error.SUBSIDY_OVER_CAP, FIRST, message)


NO_FIXED_CHARGE = Check("Sin cargo fijo en los estratos 1 y 2", SUBSIDISED, _check_fixed_charge)
CAP = Check("Tope del subsidio", SUBSIDISED, _check_cap)
