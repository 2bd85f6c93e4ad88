"""Strata 5 and 6, commerce and industry pay a contribution on the charges at cost. Strata 3 and 4 do not."""

from decimal import Decimal

from pipeline.audit.inspection.markets import AT_COST, Flag, Market, Tariff
from pipeline.audit.inspection.sui import ABOVE, CHARGES, FIRST, FIXED
from pipeline.audit.inspection.verdicts import Rule, Unchecked, is_near, law, term
from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.money import rounded, trimmed
from pipeline.tariffs.network.formulas import with_contribution
from pipeline.tariffs.network.users import HIGH_STRATA, NON_RESIDENTIAL, USERS

_RATES = {str(user.stratum or user.name): user.contribution for user in USERS if user.contribution}


def _check(tariff: Tariff, market: Market) -> Flag | None:
    return _check_none(tariff, market) if tariff.user in AT_COST else _check_rate(tariff, market)


def _check_none(tariff: Tariff, market: Market) -> Flag | None:
    """Stratum 3 may have a subsidy, but not on all its charges and by just a contribution's rate."""
    other = market.users.get("3" if tariff.user == "4" else "4")
    if not other or not (
        shared := [name for name in CHARGES if tariff.charges.get(name) and name in other.charges]
    ):
        raise Unchecked("faltan sus cifras, o las de los estratos 3 y 4, que son la base")
    for rate in (law(name, tariff.month).value for name in (NON_RESIDENTIAL, HIGH_STRATA)):
        if all(_fits(tariff.charges[name], [other.charges[name]], rate) for name in shared):
            message = (
                f"sus cargos superan en {spanish.number(rate)} % los del estrato {other.user}, como si pagara"
                " contribución. Los estratos 3 y 4 no la pagan."
            )
            return tariff.flag(Error.WRONG_CONTRIBUTION, shared[0], message)
    return None


def _check_rate(tariff: Tariff, market: Market) -> Flag | None:
    rate = law(_RATES[tariff.user], tariff.month)
    # Commerce and industry have ranges of their own, so only their fixed charge is the households'.
    columns = CHARGES if tariff.user.isdigit() else (FIXED,)
    bases = {name: own for name in columns if name in tariff.charges and (own := _bases(market, name))}
    if not bases:
        raise Unchecked("faltan sus cifras, o las de los estratos 3 y 4, que son la base")
    if not (wrong := [name for name in bases if not _fits(tariff.charges[name], bases[name], rate.value)]):
        return None
    found = spanish.listing(
        _in_words(name, tariff.charges[name], bases[name][0], rate.value) for name in wrong
    )
    message = (
        f"frente a los estratos 3 y 4, {found}. La contribución es de {spanish.number(rate.value)} %"
        f" ({rate.source})."
    )
    if FIXED in bases and FIXED not in wrong and _may_be_the_option(tariff, market):
        message += " Puede ser correcto si la opción tarifaria cubre a unos estratos y no a otros."
        return tariff.flag(Warn.NEEDS_CONFIRMING, wrong[0], message)
    return tariff.flag(Error.WRONG_CONTRIBUTION, wrong[0], message)


def _bases(market: Market, name: str) -> list[Decimal]:
    """The charge up to subsistence may hold a subsidy, and then the cost is the one above it."""
    return [*market.at_cost(name), *(market.at_cost(ABOVE) if name == FIRST else ())]


def _due(base: Decimal, rate: Decimal) -> Decimal:
    return rounded(with_contribution(term(base), term(rate)).value)


def _fits(value: Decimal, bases: list[Decimal], rate: Decimal) -> bool:
    return any(is_near(value, _due(base, rate)) for base in bases)


def _may_be_the_option(tariff: Tariff, market: Market) -> bool:
    """Strata 5 and 6 then agree on a base of their own, which is not a slip of the rate."""
    twin = market.users.get("5" if tariff.user == "6" else "6")
    rates = (Decimal(0), *(law(name, tariff.month).value for name in (NON_RESIDENTIAL, HIGH_STRATA)))
    first = tariff.charges.get(FIRST)
    return (
        (twin is None or twin.charges == tariff.charges)
        and first is not None
        and not any(_fits(first, _bases(market, FIRST), rate) for rate in rates)
    )


def _in_words(name: str, value: Decimal, base: Decimal, rate: Decimal) -> str:
    if not base:
        return f"{name.upper()} es {spanish.number(value)} donde ellos tienen 0"
    percent = trimmed(100 * (value / base - 1), 1)
    carries = f"trae {spanish.number(percent)} %" if percent else "no trae contribución"
    return f"{name.upper()} {carries} ({spanish.number(value)} en vez de {spanish.number(_due(base, rate))})"


CONTRIBUTION = Rule("Contribución", (*AT_COST, *_RATES), _check)
