"""Groups the rows by market and month, and sets aside the figures that are too doubtful to check."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from statistics import median_low
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Finding, finding
from pipeline.basics.text import fold
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.inspection.sui import ABOVE, CHARGES, FIRST, FIXED

SUBSIDISED, AT_COST = ("1", "2"), ("4", "3")
"""Stratum 4 comes first, because the law lets stratum 3 have a subsidy."""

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
    """The charges that are fit to be checked, by their column."""

    @property
    def whose(self) -> str:
        user = f"estrato {self.user}" if self.user.isdigit() else self.row["estrato"]
        return f"{self.row['empresa']}, mercado {self.row['id_mercado']}, {self.month}, {user}"

    @property
    def reported(self) -> tuple[Decimal | None, ...]:
        """The charges as the file has them, including those that were set aside."""
        return tuple(self.row.values[name] for name in CHARGES)

    def finding(self, code: Error | Warn, column: str, message: str) -> "RowFinding":
        return RowFinding(finding(code, self.row.at(column), f"{self.whose}: {message}"), self, column)


class RowFinding(NamedTuple):
    """A finding, with the tariff and the column that it is about, if any."""

    finding: Finding
    tariff: Tariff | None = None
    column: str = ""


@dataclass
class Market:
    """The tariffs of one company in one market and month, by kind of user."""

    month: str
    name: tuple[str, str]
    """The company and the market, folded."""
    towns: str
    users: dict[str, Tariff] = field(default_factory=dict)

    def at_cost(self, column: str) -> list[Decimal]:
        """Returns this charge of strata 4 and 3, which neither contribute nor are subsidised."""
        tariffs = (self.users[user] for user in AT_COST if user in self.users)
        return [tariff.charges[column] for tariff in tariffs if column in tariff.charges]


def markets_of(rows: list[tuple[str, InputRow]], findings: list[RowFinding]) -> list[Market]:
    """Groups the rows into markets, and adds to `findings` each row or figure that it sets aside."""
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
            findings += _take_one_each(market, own)
            findings += _drop_missing(market)
            findings += _drop_outsized(market)
    return markets


def _by_towns(tariffs: list[Tariff]) -> dict[str, list[Tariff]]:
    """Splits a market by its towns if it has a stratum twice, since it may be reported town by town."""
    is_repeated = len({tariff.user for tariff in tariffs}) < len(tariffs)
    groups = defaultdict(list)
    for tariff in tariffs:
        groups[fold(tariff.row.values["municipios"] or "") if is_repeated else ""].append(tariff)
    return groups


def _take_one_each(market: Market, tariffs: list[Tariff]) -> Iterator[RowFinding]:
    """Gives the market one tariff for each user, and yields the repeated and conflicting rows."""
    versions: defaultdict[str, dict[object, Tariff]] = defaultdict(dict)
    for tariff in tariffs:
        if (first := versions[tariff.user].setdefault(tariff.reported, tariff)) is not tariff:
            yield tariff.finding(
                Warn.REPEATED_ROW, "estrato", f"repite {_place(first, tariff)}, y se contó una vez."
            )
    for user, (first, *others) in ((user, own.values()) for user, own in versions.items()):
        if not others:
            market.users[user] = first
        for other in others:
            message = f"trae otras cifras que {_place(first, other)}, así que no se revisó ninguna."
            yield other.finding(Warn.CONFLICTING_ROWS, "estrato", message)


def _place(tariff: Tariff, seen_from: Tariff) -> str:
    source = tariff.row.data.source
    return f"la fila {tariff.row.line}" + ("" if source == seen_from.row.data.source else f" de {source}")


def _drop_missing(market: Market) -> Iterator[RowFinding]:
    """Removes and reports the charges that are blank, negative or zero.

    A fixed charge of zero is kept where the stratum may well have none.
    """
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
            yield tariff.finding(Warn.NO_FIGURE, absent[0], f"no hay un cargo que revisar en {listed}.")


def _drop_outsized(market: Market) -> Iterator[RowFinding]:
    """Removes and reports the charges whose size suggests a misplaced decimal point."""
    usual = _middle(market, (FIXED,)) | _middle(market, (FIRST, ABOVE))
    for tariff in market.users.values():
        if odd := [
            name for name, value in tariff.charges.items() if _is_outsized(tariff, name, value, usual)
        ]:
            listed = spanish.listing(
                f"{name.upper()} ({spanish.number(tariff.charges.pop(name))})" for name in odd
            )
            message = f"parece haberse perdido o corrido el punto decimal en {listed}, que no se revisó."
            yield tariff.finding(Warn.LOST_DECIMAL_POINT, odd[0], message)


def _is_outsized(tariff: Tariff, name: str, value: Decimal, usual: dict[str, Decimal]) -> bool:
    if value > _CEILING[name]:
        return True
    # Strata 1 and 2 should have no fixed charge of any size.
    has_a_size = value and name in usual and not (name == FIXED and tariff.user in SUBSIDISED)
    return bool(has_a_size) and not _SMALLEST <= value / usual[name] <= _LARGEST


def _middle(market: Market, names: tuple[str, ...]) -> dict[str, Decimal]:
    """Returns the median of these charges together, under each name, if there are three or more."""
    values = [
        value
        for tariff in market.users.values()
        for name in names
        if 0 < (value := tariff.charges.get(name, Decimal(0))) <= _CEILING[name]
    ]
    return dict.fromkeys(names, median_low(values)) if len(values) > 2 else {}
