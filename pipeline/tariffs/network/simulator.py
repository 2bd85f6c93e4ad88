"""What the web page's bill simulator needs, taken from the published rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product

from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.engine.state import RowValues
from pipeline.notice import model
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, USER_CHARGES
from pipeline.tariffs.network.ranges import RESIDENTIAL
from pipeline.tariffs.network.users import STRATA

# «Bogotá, D.C.» and «Providencia y Santa Catalina» are one town each.
_BETWEEN_TOWNS = re.compile(
    r"[;,](?! ?D\.? ?C\b)|(?<!Providencia) y |(?<=Providencia) y (?!Santa Catalina)| e (?=h?[ií])",
    re.IGNORECASE,
)


def towns_of(market: Market) -> list[str]:
    """Returns the towns of a list such as «Soacha, Funza y Mosquera»."""
    return [name.strip() for name in _BETWEEN_TOWNS.split(market.row["municipios"] or "") if name.strip()]


def simulated(markets: list[Market], rows: Mapping[str, list[RowValues]]) -> list[model.Market]:
    charges: defaultdict[tuple[str, str, str], list[RowValues]] = defaultdict(list)
    for row in rows[USER_CHARGES.name]:
        charges[row["mercado"], row["usuario"], row["modalidad"]].append(row)
    subsidies = {
        (row["mercado"], row["estrato"], row["modalidad"]): row["subsidio_m3"]
        for row in rows[SUBSIDISED.name]
    }
    applied = {(row["mercado"], fold(row["tipo_usuario"])): row["cuva"] for row in rows[OPTION_CHARGES.name]}

    def plans(market: Market, kind: str) -> Iterator[model.Plan]:
        cuva = applied.get((market.name, RESIDENTIAL), applied.get((market.name, kind)))
        for (stratum, user), mode in product(enumerate(STRATA, 1), (GENERAL, OPTION)):
            if own := charges.get((market.name, user.name, mode)):
                subsidy = subsidies.get((market.name, stratum, mode))
                tiers = [
                    (row["hasta_m3"], row["cargo_variable"]) for row in (own[:1] if subsidy is None else own)
                ]
                variable = cuva if mode == OPTION else rounded(market.ranges[kind][0].figures["cuv"].value)
                at_cost = (
                    (rounded(market.fixed_charge.value), variable) if user.contribution and variable else None
                )
                yield model.Plan(stratum, mode == OPTION, own[0]["cargo_fijo"], tiers, subsidy, at_cost)

    return [
        # Whether a bill that crosses a range is charged by blocks is not known, so the simulator stops there.
        model.Market(
            market.name, towns_of(market), market.ranges[kind][0].row["hasta_m3"], list(plans(market, kind))
        )
        for market in markets
        if (kind := market.type_for(RESIDENTIAL)) and "cuv" in market.ranges[kind][0].figures
    ]
