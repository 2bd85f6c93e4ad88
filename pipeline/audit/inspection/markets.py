"""The rows as markets, month by month, without the figures that are too dirty to judge."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from statistics import median_low
from typing import NamedTuple

from pipeline.audit.inspection.sui import ABOVE, CHARGES, FIRST, FIXED
from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Finding, finding
from pipeline.basics.text import fold
from pipeline.inputs.tables.data import InputRow

SUBSIDISED, AT_COST = ("1", "2"), ("4", "3")
"""Stratum 4 first: the law lets stratum 3 have a subsidy."""

_CEILING = {FIXED: 100_000, FIRST: 50_000, ABOVE: 50_000}
# Against the market's middle figure. The rules keep a charge within 0.33 and 3 times it, and a point that
# moved one place puts it beyond these.
_SMALLEST, _LARGEST = Decimal("0.14"), Decimal("3.5")


@dataclass(eq=False)
class Tariff:
    """What one kind of user pays in a market and month."""

    month: str
    user: str
    row: InputRow
    charges: dict[str, Decimal]
    """Those that can be judged."""

    @property
    def whose(self) -> str:
        user = f"estrato {self.user}" if self.user.isdigit() else self.row["estrato"]
        return f"{self.row['empresa']}, mercado {self.row['id_mercado']}, {self.month}, {user}"

    @property
    def reported(self) -> tuple[Decimal | None, ...]:
        return tuple(self.row.values[name] for name in CHARGES)

    def flag(self, code: Error | Warn, column: str, message: str) -> "Flag":
        return Flag(finding(code, self.row.at(column), f"{self.whose}: {message}"), self, column)


class Flag(NamedTuple):
    finding: Finding
    tariff: Tariff | None = None
    column: str = ""


@dataclass
class Market:
    month: str
    name: tuple[str, str]
    """The company and the market, folded."""
    towns: str
    users: dict[str, Tariff] = field(default_factory=dict)

    def at_cost(self, column: str) -> list[Decimal]:
        """The figure of the strata that neither contribute nor are subsidised."""
        tariffs = (self.users[user] for user in AT_COST if user in self.users)
        return [tariff.charges[column] for tariff in tariffs if column in tariff.charges]


def markets_of(rows: list[tuple[str, InputRow]], flags: list[Flag]) -> list[Market]:
    """Adds to `flags` what it sets aside."""
    grouped: defaultdict[tuple[str, tuple[str, str]], list[Tariff]] = defaultdict(list)
    for month, row in rows:
        user = re.sub("^(estrato|e)?0?(?=[1-6]$)", "", fold(row["estrato"]))
        charges = {name: value for name in CHARGES if (value := row.values[name]) is not None}
        grouped[month, (fold(row["empresa"]), fold(row["id_mercado"]))].append(
            Tariff(month, user, row, charges)
        )
    markets = []
    for (month, name), tariffs in grouped.items():
        for towns, own in _by_towns(tariffs).items():
            markets.append(market := Market(month, name, towns))
            flags += _take_one_each(market, own)
            flags += _drop_missing(market)
            flags += _drop_outsized(market)
    return markets


def _by_towns(tariffs: list[Tariff]) -> dict[str, list[Tariff]]:
    """A market that has a stratum twice may be reported town by town."""
    is_repeated = len({tariff.user for tariff in tariffs}) < len(tariffs)
    groups = defaultdict(list)
    for tariff in tariffs:
        groups[fold(tariff.row.values["municipios"] or "") if is_repeated else ""].append(tariff)
    return groups


def _take_one_each(market: Market, tariffs: list[Tariff]) -> Iterator[Flag]:
    versions: defaultdict[str, dict[object, Tariff]] = defaultdict(dict)
    for tariff in tariffs:
        if (first := versions[tariff.user].setdefault(tariff.reported, tariff)) is not tariff:
            yield tariff.flag(
                Warn.REPEATED_ROW, "estrato", f"repite {_place(first, tariff)}, y se contó una vez."
            )
    for user, (first, *others) in ((user, own.values()) for user, own in versions.items()):
        if not others:
            market.users[user] = first
        for other in others:
            message = f"trae otras cifras que {_place(first, other)}, así que no se revisó ninguna."
            yield other.flag(Warn.CONFLICTING_ROWS, "estrato", message)


def _place(tariff: Tariff, seen_from: Tariff) -> str:
    source = tariff.row.data.source
    return f"la fila {tariff.row.line}" + ("" if source == seen_from.row.data.source else f" de {source}")


def _drop_missing(market: Market) -> Iterator[Flag]:
    """A 0 is a figure that was not reported, except for a fixed charge that the stratum may well lack."""
    has_fixed = any(t.charges.get(FIXED, 0) > 0 for t in market.users.values() if t.user not in SUBSIDISED)
    for tariff in market.users.values():
        may_lack_it = tariff.user in SUBSIDISED or not has_fixed
        is_reported = may_lack_it and any(value > 0 for value in tariff.charges.values())
        tariff.charges = {
            name: value
            for name, value in tariff.charges.items()
            if value > 0 or (name == FIXED and not value and is_reported)
        }
        unread = {name for name in CHARGES if (tariff.row.number, name) in tariff.row.data.faulty}
        if absent := [name for name in CHARGES if name not in tariff.charges and name not in unread]:
            listed = spanish.listing(f"{name.upper()} ({spanish.value(tariff.row[name])})" for name in absent)
            yield tariff.flag(Warn.NO_FIGURE, absent[0], f"no hay un cargo que revisar en {listed}.")


def _drop_outsized(market: Market) -> Iterator[Flag]:
    usual = _middle(market, (FIXED,)) | _middle(market, (FIRST, ABOVE))
    for tariff in market.users.values():
        if odd := [
            name for name, value in tariff.charges.items() if _is_outsized(tariff, name, value, usual)
        ]:
            listed = spanish.listing(
                f"{name.upper()} ({spanish.number(tariff.charges.pop(name))})" for name in odd
            )
            message = f"parece haberse perdido o corrido el punto decimal en {listed}, que no se revisó."
            yield tariff.flag(Warn.LOST_DECIMAL_POINT, odd[0], message)


def _is_outsized(tariff: Tariff, name: str, value: Decimal, usual: dict[str, Decimal]) -> bool:
    if value > _CEILING[name]:
        return True
    # Strata 1 and 2 should have no fixed charge of any size.
    has_a_size = value and name in usual and not (name == FIXED and tariff.user in SUBSIDISED)
    return bool(has_a_size) and not _SMALLEST <= value / usual[name] <= _LARGEST


def _middle(market: Market, names: tuple[str, ...]) -> dict[str, Decimal]:
    values = [
        value
        for tariff in market.users.values()
        for name in names
        if 0 < (value := tariff.charges.get(name, Decimal(0))) <= _CEILING[name]
    ]
    return dict.fromkeys(names, median_low(values)) if len(values) > 2 else {}
