"""Checks the subsidised tariff's step from one month to the next.

The cap can only lift a tariff over its step, and the cost can only hold it under. Both rest on a mean
consumption that nobody publishes, so a step is called broken only where no believable consumption gives it.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.money import half_last_place, trimmed
from pipeline.basics.months import shift
from pipeline.engine.figure import Term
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
from pipeline.tariffs.network.inspection.subsidies import Cost, cost_of, is_unsubsidised
from pipeline.tariffs.network.inspection.sui import ABOVE, FIRST

_LAGS = (1, 2)
_INDEX_ROUNDING = Fraction(2, 10_000)  # DANE gives the index, and its variation, with two decimals.
_LEAST_M3, _USUAL_LEAST_M3 = 1, 4
_MOST_MONTHLY_FALL = Fraction(5, 4)  # Last month's mean consumption, over this month's.


class _Transition(NamedTuple):
    """A subsidised tariff in two consecutive months, with the rule and the indices that link them."""

    rule: str
    indices: list[tuple[Term, Term]]
    """The IPC and the one before it, at each lag that the files cover."""
    last: Fraction
    paid: Fraction
    slack: Fraction

    def tariffs(self, *meqs: Term) -> list[Fraction]:
        """Returns the tariff that the rule gives at each lag.

        `meqs` are this month's Meq and last month's. Without them, only the IPC counts.
        """
        return [self.last * formulas.step(self.rule, *pair, *meqs).value for pair in self.indices]

    def is_among(self, tariffs: Iterable[Fraction]) -> bool:
        return any(abs(self.paid - tariff) <= self.slack for tariff in tariffs)


class MonthlyStep:
    """Checks each subsidised tariff against that of the month before."""

    def __init__(self, markets: list[Market], ipc: Mapping[str, Decimal]) -> None:
        self._markets = {(market.name, market.towns, market.month): market for market in markets}
        self._ipc = ipc
        self.check = Check("Variación mensual de la tarifa subsidiada", SUBSIDISED, self._check)

    def _before(self, tariff: Tariff, market: Market) -> tuple[Tariff, Market] | None:
        earlier = self._markets.get((market.name, market.towns, shift(market.month, -1)))
        return (earlier.users[tariff.user], earlier) if earlier and tariff.user in earlier.users else None

    def _check(self, tariff: Tariff, market: Market) -> RowFinding | None:
        if not self._ipc:
            raise CannotCheck("no se dio una descarga del IPC")
        rule = law("regla_subsidio", tariff.month)
        if not (before := self._before(tariff, market)):
            raise CannotCheck("no está el mes anterior")
        if is_unsubsidised(tariff, market) or is_unsubsidised(*before):
            raise CannotCheck("figura sin subsidio en uno de los dos meses")
        step = self._step(rule.value, tariff, before[0])
        if step.is_among(step.tariffs()):
            return None
        if len(step.indices) < len(_LAGS):
            raise CannotCheck("falta el IPC de uno de los dos rezagos, y con el otro no cuadra")
        if (doubt := _other_ways(step, cost_of(tariff, market), cost_of(*before))) == "":
            return None
        doubt = self._stale(tariff, market) or self._stale(*before) or doubt
        if _is_in_the_option(tariff, market) != _is_in_the_option(*before):
            doubt = "Puede ser correcto si el estrato entró a la opción tarifaria o salió de ella."
        first, second = (spanish.number(value, 2) for value in step.tariffs())
        message = (
            f"la tarifa pasó de {spanish.number(step.last, 2)} a {spanish.number(step.paid, 2)}. Con el IPC"
            f" sería {first}, o {second} con un mes más de rezago (regla «{rule.value}»: {rule.source})."
            f" {doubt or 'Tampoco la explican el tope del subsidio ni el costo.'}"
        )
        return tariff.finding(Warn.NEEDS_CONFIRMING if doubt else Error.WRONG_STEP, FIRST, message)

    def _step(self, rule: str, tariff: Tariff, earlier: Tariff) -> _Transition:
        months = ((shift(tariff.month, -lag), shift(tariff.month, -lag - 1)) for lag in _LAGS)
        known = (pair for pair in months if all(month in self._ipc for month in pair))
        if not (indices := [(term(self._ipc[now]), term(self._ipc[then])) for now, then in known]):
            raise CannotCheck("falta el IPC de esos meses")
        last, paid = charge(earlier, FIRST), charge(tariff, FIRST)
        rounding = sum(half_last_place(trimmed(value)) for value in (last, paid))
        return _Transition(
            rule, indices, Fraction(last), Fraction(paid), rounding + Fraction(paid) * _INDEX_ROUNDING
        )

    def _stale(self, tariff: Tariff, market: Market) -> str | None:
        """Returns a remark if the market repeats the month before, as a report that was not updated does."""
        before = self._before(tariff, market)
        if before and all(
            other.reported == before[1].users[user].reported
            for user, other in market.users.items()
            if user in before[1].users
        ):
            return f"Las cifras de {market.month} repiten las del mes anterior: pueden estar sin actualizar."
        return None


def _is_in_the_option(tariff: Tariff, market: Market) -> bool:
    """Returns whether, above subsistence, the stratum pays another charge than those at cost.

    That is the only sign of the tariff option in the file.
    """
    charges = market.at_cost(ABOVE) if ABOVE in tariff.charges else []
    return bool(charges) and not any(is_near(tariff.charges[ABOVE], other) for other in charges)


def _other_ways(step: _Transition, cost: Cost, last_cost: Cost) -> str | None:
    """Looks for an explanation, other than the IPC, of the tariff.

    Returns «» if the cost or the cap gives it, what to confirm if one of them might, and None if neither can.
    """
    at_each_end = [
        step.tariffs(cost.meq(m3), last_cost.meq(m3)) for m3 in (_USUAL_LEAST_M3, cost.subsistence)
    ]
    spans = (sorted(ends) for ends in zip(*at_each_end, strict=True))
    if step.is_among(min(high, max(low, step.paid)) for low, high in spans):
        return ""
    is_under = step.paid < max(step.tariffs())
    if is_under and step.paid + TOLERANCE >= cost.meq(cost.subsistence).value:
        return ""  # It may be Meq itself, since a subsidy is never negative.
    if step.paid > min(step.tariffs()) and (doubt := _by_the_cap(step, cost, last_cost)) is not None:
        return doubt
    if step.rule in formulas.STEPS_WITH_THE_COST and step.is_among(
        step.tariffs(term(step.paid), term(step.last))
    ):
        return "Cabe en la regla solo si el costo equivalente varió así por un cambio del consumo promedio."
    return None


def _by_the_cap(step: _Transition, cost: Cost, last_cost: Cost) -> str | None:
    """Finds the consumption at which the cap gives the tariff, and asks whether last month's allows it.

    Returns the same as `_other_ways`.
    """
    lowest, highest = cost.at_the_cap(cost.subsistence), cost.at_the_cap(_LEAST_M3)
    if not lowest - TOLERANCE <= step.paid <= highest + TOLERANCE:
        return None
    spread = step.paid / (1 - Fraction(cost.cap.value) / 100) - Fraction(cost.cuv)
    m3 = Fraction(cost.subsistence)
    m3 = min(m3, Fraction(cost.fixed) / spread) if cost.fixed and spread > 0 else m3
    if last_cost.at_the_cap(m3) <= step.last + TOLERANCE:
        return ""
    if m3 < _USUAL_LEAST_M3 and last_cost.at_the_cap(m3 * _MOST_MONTHLY_FALL) > step.last:
        return None
    return f"El tope del subsidio la explica solo si el consumo promedio bajó a {spanish.number(m3, 1)} m³."
