"""The table with which a network notice begins: what each stratum pays in each market."""

from decimal import Decimal
from itertools import groupby

from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.notice.model import Block, Cell, Column, Company, Entry, Market, Table
from pipeline.tariffs.network.inputs import M3


def household_table(company: Company, markets: list[Market]) -> Table:
    """Returns the first range's charges, with subsidies and contributions, with and without the option."""
    plans = [plan for market in markets for plan in market.plans]
    subsidised = {volume for market in markets if (volume := _subsistence(market))}
    if len(subsidised) == 1:
        tiers = [f"Primeros {_volume(*subsidised)}", "Cada m³ adicional"]
    else:
        tiers = ["Consumo de subsistencia", "Cada m³ adicional"] if subsidised else ["Cada m³"]
    has_option = any(plan.is_option for plan in plans)
    groups = ("Sin opción tarifaria", "Con opción tarifaria") if has_option else ("Precio del gas",)

    def entry(market: Market) -> Entry:
        subsistence, top = _subsistence(market), market.up_to_m3
        details = [f"Hasta {_volume(top)} al mes."] if top else []
        if subsistence and len(subsidised) > 1:
            details.append(f"Subsistencia: {_volume(subsistence)}.")
        # A first range that ends within the first tier says nothing of what lies beyond it.
        reaches_beyond = not top or top > (subsistence or min(subsidised, default=0))

        def charges(stratum: int) -> list[Cell]:
            own = {plan.is_option: plan for plan in market.plans if plan.stratum == stratum}
            cells = [next(iter(own.values())).fixed, *[None] * len(groups) * len(tiers)]
            for is_option, plan in own.items():
                prices = [price for _, price in plan.tiers] * (len(tiers) if reaches_beyond else 1)
                for at, price in enumerate(prices[: len(tiers)], 1 + is_option * len(tiers)):
                    cells[at] = price
            return list(map(company.shown, cells))

        alike = groupby(sorted({plan.stratum for plan in market.plans}), charges)
        lines = [[spanish.listing(map(str, strata)), *cells] for cells, strata in alike]
        return Entry(market.name, lines, " ".join(details))

    notes = ["Los precios ya incluyen el subsidio o la contribución de cada estrato."]
    if subsidised:
        notes.append("Donde hay subsidio, el cargo fijo va dentro del precio.")
    if any(market.up_to_m3 for market in markets):
        notes.append("Para un consumo mayor que el indicado, vea el cargo variable por rango.")
    return Table(
        "Lo que paga un hogar, por mercado y estrato",
        "Mercado",
        [
            Column("Estrato", is_text=True),
            Column("Cargo fijo", "$/factura", strong=True),
            *(Column(tier, M3, group, strong=True) for group in groups for tier in tiers),
        ],
        [Block("", [entry(market) for market in markets if market.plans])],
        lead=" ".join(["La factura del mes es el cargo fijo más los m³ consumidos por su precio.", *notes]),
        short_title="Lo que paga un hogar",
    )


def _subsistence(market: Market) -> Decimal | None:
    """Returns how many m³ are subsidised in a market, if any are."""
    return next((plan.tiers[0][0] for plan in market.plans if plan.subsidy_m3 is not None), None)


def _volume(cubic_metres: Decimal) -> str:
    return f"{spanish.number(trimmed(cubic_metres))}\u00a0m³"
