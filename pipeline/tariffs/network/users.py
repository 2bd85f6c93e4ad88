"""What each user pays: subsidised tariffs, contributions, and the option's charge where it applies."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pipeline.basics.text import fold
from pipeline.engine.figure import Figure, Scope
from pipeline.engine.layout import Line
from pipeline.tariffs.network import rules
from pipeline.tariffs.network.formulas import with_contribution
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.market import Market, Range
from pipeline.tariffs.network.outputs import USER_CHARGES
from pipeline.tariffs.network.ranges import EVERYONE, EXEMPT, KNOWN_TYPES, RESIDENTIAL, fallbacks

HIGH_STRATA, NON_RESIDENTIAL = "contribucion_residencial_pct", "contribucion_no_residencial_pct"
SUBSIDISED_STRATA = (1, 2)


class User(NamedTuple):
    name: str
    kind: str
    contribution: str | None = None
    stratum: int | None = None

    @property
    def is_own(self) -> bool:
        """A class of the company's, and not one of those that every market has."""
        return all(self.name != user.name for user in USERS)


STRATA = tuple(User(f"estrato {n}", RESIDENTIAL, HIGH_STRATA if n >= 5 else None, n) for n in range(1, 7))
USERS = (
    *STRATA,
    User("comercial", "comercial", NON_RESIDENTIAL),
    User("industrial", "industrial", NON_RESIDENTIAL),
    User(EXEMPT, "industrial"),
    User("oficial", "oficial"),
)


def covering_type(market: Market, user: User) -> str | None:
    """The option that covers a user: the nearest to its type, among those that stand on its ranges."""
    for kind in fallbacks(user.kind):
        if kind in market.options and market.type_for(kind) == market.type_for(user.kind):
            strata = market.options[kind]["estratos"] or (
                range(1, 7) if kind == EVERYONE else SUBSIDISED_STRATA
            )
            if user.stratum is None or user.stratum in strata:
                return kind
    return None


def covered_users(market: Market, kind: str) -> list[User]:
    return [user for user in users_of(market) if covering_type(market, user) == kind]


def users_of(market: Market) -> list[User]:
    """A label of the company's own is a user of its own, and replaces a standard user of the same name."""
    own = {
        kind: User(
            ranges[0].row["tipo_usuario"],
            kind,
            None if any(item.row["contribucion"] is False for item in ranges) else NON_RESIDENTIAL,
        )
        for kind, ranges in market.ranges.items()
        if kind not in KNOWN_TYPES
    }
    standard = [
        user._replace(kind=fold(user.name)) if own.pop(fold(user.name), None) else user for user in USERS
    ]
    return [
        user
        for user in (*standard, *own.values())
        if market.type_for(user.kind) and (market.has_exempt_industry or user.name != EXEMPT)
    ]


def user_lines(
    market: Market, options: Mapping[str, Figure], tariffs: Mapping[tuple[int, str], Figure]
) -> Iterator[Line]:
    for user in users_of(market):
        ranges = [item for item in market.ranges[market.type_for(user.kind) or ""] if "cuv" in item.figures]
        covering = covering_type(market, user)
        first_charges = {GENERAL: ranges[0].figures["cuv"]} if ranges else {}
        if covering and ranges:
            first_charges[OPTION] = options[covering]
        subsidised = {
            mode: tariffs[user.stratum, mode]
            for mode in first_charges
            if user.stratum and (user.stratum, mode) in tariffs
        }
        for mode, first in first_charges.items():
            if mode in subsidised:
                yield from _subsidised(market, user, mode, subsidised[mode], first)
            elif not subsidised:
                yield from _at_cost(market, user, mode, ranges, first)


def _subsidised(market: Market, user: User, mode: str, tariff: Figure, above: Figure) -> Iterator[Line]:
    """The tariff already holds the fixed charge, through Meq."""
    limit = market.subsistence.value
    for start, end, charge in ((0, limit, tariff), (limit, None, above)):
        labels = market.labels | {"usuario": user.name, "modalidad": mode, "desde_m3": start, "hasta_m3": end}
        scope = USER_CHARGES.scope(labels)
        if mode == OPTION and end is None:
            charge = charge.named("cargo_variable", _working(scope), rules.ABOVE_SUBSISTENCE)
        yield Line(
            labels,
            {
                "cargo_fijo": Figure(0, "cargo_fijo", scope, origin="va incluido en la tarifa"),
                "cargo_variable": charge,
            },
        )


def _at_cost(market: Market, user: User, mode: str, ranges: list[Range], first: Figure) -> Iterator[Line]:
    rate = market.context.parameter(user.contribution, market.company) if user.contribution else None
    for item in ranges:
        labels = market.labels | {"usuario": user.name, "modalidad": mode} | item.limits
        charges = {
            "cargo_fijo": market.fixed_charge,
            "cargo_variable": first if item is ranges[0] else item.figures["cuv"],
        }
        if rate:
            scope = _working(USER_CHARGES.scope(labels))
            charges = {
                name: with_contribution(charge, rate).named(name, scope, rules.CONTRIBUTION)
                for name, charge in charges.items()
            }
        yield Line(labels, charges)


def _working(scope: Scope) -> Scope:
    return scope._replace(sheet="cargos al usuario")
