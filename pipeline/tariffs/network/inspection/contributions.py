"""Strata 5 and 6, commerce and industry pay a contribution on the charges at cost. Strata 3 and 4 do not."""

from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.money import rounded, trimmed
from pipeline.tariffs.network.formulas import with_contribution
from pipeline.tariffs.network.inspection.common import CannotCheck, Check, is_near, law, term
from pipeline.tariffs.network.inspection.markets import AT_COST, Market, RowFinding, Tariff
from pipeline.tariffs.network.inspection.sui import ABOVE, CHARGES, FIRST, FIXED
from pipeline.tariffs.network.users import HIGH_STRATA, NON_RESIDENTIAL, USERS

_RATES = {str(user.stratum or user.name): user.contribution for user in USERS if user.contribution}


def _check_no_contribution(tariff: Tariff, market: Market) -> RowFinding | None:
    """Finds a stratum 3 or 4 whose charges all exceed the other's by exactly a contribution's rate."""
    other = market.users.get("3" if tariff.user == "4" else "4")
    shared = [name for name in CHARGES if other and tariff.charges.get(name) and name in other.charges]
    if not other or not shared:
        raise CannotCheck("faltan sus cifras, o las de los estratos 3 y 4, que son la base")
    for rate in (law(name, tariff.month).value for name in (NON_RESIDENTIAL, HIGH_STRATA)):
        if all(_fits(tariff.charges[name], [other.charges[name]], rate) for name in shared):
            message = (
                f"sus cargos superan en {spanish.number(rate)} % los del estrato {other.user}, como si pagara"
                " contribución. Los estratos 3 y 4 no la pagan."
            )
            return tariff.finding(Error.WRONG_CONTRIBUTION, shared[0], message)
    return None


def _check(tariff: Tariff, market: Market) -> RowFinding | None:
    """Finds the charges that are not those of strata 3 and 4 plus the user's contribution."""
    if tariff.user in AT_COST:
        return _check_no_contribution(tariff, market)
    rate = law(_RATES[tariff.user], tariff.month)
    # Commerce and industry have ranges of their own, so only their fixed charge is the households'.
    columns = CHARGES if tariff.user.isdigit() else (FIXED,)
    bases = {name: own for name in columns if name in tariff.charges and (own := _bases(market, name))}
    if not bases:
        raise CannotCheck("faltan sus cifras, o las de los estratos 3 y 4, que son la base")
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
        return tariff.finding(Warn.NEEDS_CONFIRMING, wrong[0], message)
    return tariff.finding(Error.WRONG_CONTRIBUTION, wrong[0], message)


def _bases(market: Market, name: str) -> list[Decimal]:
    """Returns the charges at cost on which a contribution may rest.

    The charge up to subsistence may hold a subsidy, so the one above it is a candidate too.
    """
    return [*market.at_cost(name), *(market.at_cost(ABOVE) if name == FIRST else ())]


def _due(base: Decimal, rate: Decimal) -> Decimal:
    return rounded(with_contribution(term(base), term(rate)).value)


def _fits(value: Decimal, bases: list[Decimal], rate: Decimal) -> bool:
    return any(is_near(value, _due(base, rate)) for base in bases)


def _may_be_the_option(tariff: Tariff, market: Market) -> bool:
    """Returns whether strata 5 and 6 share a base that no slip of the rate explains."""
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


CONTRIBUTION = Check("Contribución", (*AT_COST, *_RATES), _check)
