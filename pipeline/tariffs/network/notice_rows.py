"""A company's published rows, as the tables of its network notice look them up."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.text import fold
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues
from pipeline.notice.model import Cell, Company
from pipeline.tariffs.network.inputs import GENERAL
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import USER_CHARGES
from pipeline.tariffs.network.ranges import EVERYONE
from pipeline.tariffs.network.users import HIGH_STRATA, NON_RESIDENTIAL, users_of

ALL_USERS = "Todos los usuarios"


def user_name(user_type: str) -> str:
    return ALL_USERS if fold(user_type) == EVERYONE else user_type[0].upper() + user_type[1:]


def grouped(rows: Iterable[RowValues], name: str) -> dict[Any, list[RowValues]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[name]].append(row)
    return groups


class Published:
    def __init__(
        self,
        company: Company,
        markets: list[Market],
        rows: Mapping[str, list[RowValues]],
        rates: Mapping[str, str],
    ) -> None:
        self.company, self.markets, self._rates = company, markets, rates
        self._rows = {table: grouped(records, "mercado") for table, records in rows.items()}
        self._payers = {m.name: {u.name: u for u in users_of(m) if u.contribution} for m in markets}

    def of(self, market: Market, layout: Layout) -> list[RowValues]:
        return self._rows[layout.name][market.name]

    def shown(self, row: RowValues, *names: str) -> list[Cell]:
        return [self.company.shown(row[name]) for name in names]

    def with_contribution(self, market: Market, name: str, of_range: RowValues | None = None) -> list[Cell]:
        """A charge at each rate of contribution. Users who share a range and a rate pay the same."""
        charges = {
            user.contribution: row[name]
            for row in self.of(market, USER_CHARGES)
            if row["modalidad"] == GENERAL and (user := self._payers[market.name].get(row["usuario"]))
            if of_range is None
            or (market.type_for(user.kind), row["desde_m3"])
            == (fold(of_range["tipo_usuario"]), of_range["desde_m3"])
        }
        return [self.company.shown(charges.get(rate)) for rate in (HIGH_STRATA, NON_RESIDENTIAL)]

    def payers(self) -> list[str]:
        """The headings of `with_contribution`."""
        names = {
            "otros" if user.is_own else user.name
            for market in self.markets
            for row in self.of(market, USER_CHARGES)
            if (user := self._payers[market.name].get(row["usuario"])) and not user.stratum
        }
        others = user_name(spanish.listing(sorted(names)) or "otros")
        return [
            f"Estratos 5 y 6 +{self._rates[HIGH_STRATA]} %",
            f"{others} +{self._rates[NON_RESIDENTIAL]} %",
        ]
