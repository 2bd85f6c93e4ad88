"""The LPG part of a notice."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.money import rounded, trimmed
from pipeline.basics.months import day_of, shift
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.series import chart
from pipeline.engine.state import State
from pipeline.inputs.values.cell import KG_OF_POUNDS
from pipeline.notice.markup import symbols
from pipeline.notice.model import Block, Cell, Column, Company, Entry, Formula, Part, Table, printable
from pipeline.tariffs.lpg.annex import annex_part
from pipeline.tariffs.lpg.costs import Costs
from pipeline.tariffs.lpg.inputs import CHANNELS, HOME, KG, SHOP
from pipeline.tariffs.lpg.notice_prices import PriceTables, prices_of
from pipeline.tariffs.lpg.rules import RESOLUTION
from pipeline.tariffs.lpg.unit_cost import PlantCosts
from pipeline.tariffs.lpg.villages import municipalities

Charges = Mapping[tuple[str, Decimal], Decimal]
"""D, by plant and size."""

_COSTS = [Column(title, KG) for title in ("Compra G", "Transporte T", "Margen N", "Margen Z")]
_POUNDS = {Decimal(kg): pounds for pounds, kg in KG_OF_POUNDS.items()}
_FORMULAS = {
    "domicilio": Formula("A domicilio", "CU = G + T + N + Z + D + C_d"),
    "expendio": Formula("En expendios", "CU = G + T + N + Z + D + C_X"),
    "punto_venta": Formula("En puntos de venta", "CU = G + T + N + Z + D_pv"),
    "tanque": Formula("En tanques", "CU = G + T + N + Z + D_t"),
}
_TERMS = [
    ("CU", "Costo unitario de prestación del servicio, en $/kg."),
    ("G", "Costo de compra del gas para la planta de envasado."),
    ("T", "Costo de transporte por ducto."),
    ("N", "Margen de comercialización mayorista."),
    ("Z", "Margen de seguridad."),
    ("D", "Cargo de distribución en cilindros."),
    ("C_d", "Cargo de comercialización minorista a domicilio."),
    ("C_X", "Cargo de comercialización minorista en expendios."),
    ("D_pv", "Cargo de distribución en puntos de venta."),
    ("D_t", "Cargo de distribución en tanques estacionarios."),
]
_RECITALS = [
    (
        f"La {RESOLUTION} fija la fórmula con la que distribuidores y comercializadores minoristas calculan"
        " el costo del gas licuado de petróleo (GLP) para los usuarios regulados."
    ),
    (
        "Según sus artículos 10 y 11, los costos unitarios deben publicarse y se aplican desde el día 15 de"
        " cada mes."
    ),
]


def lpg_part(
    context: Context, company: Company, table: pa.Table, month: Costs, annex: pa.Table, closing: State
) -> Part:
    """`table` and `annex` have the company's rows of `cu_glp` and of its annex for retailers."""
    plants = {plant: costs for (owner, plant), costs in month.plants.items() if owner == company.name}
    distributors = {
        plant: name
        for (owner, plant), row in month.stated.items()
        if owner == company.name and (name := row["distribuidor"])
    }
    prices, data = prices_of(table, company), context.inputs["distribucion"]
    charges = {
        (row["planta"], rounded(row["cilindro_kg"])): rounded(row["d"])
        for row in data.rows(data.frame["empresa"] == company.name)
    }
    sold = {price.cilindro_kg for price in prices if price.cilindro_kg}
    sizes = {size: size_name(context, company, size) for size in sorted(sold | {size for _, size in charges})}
    period = spanish.span(day_of(context.month, 15), day_of(shift(context.month, 1), 14))
    serving = {plant: plants[plant] for plant in sorted({price.planta for price in prices}, key=fold)}
    channels = {price.canal for price in prices}
    formulas = [formula for channel, formula in _FORMULAS.items() if channel in channels]
    used = symbols(formula.markup for formula in formulas)

    # Under `actualizacion = umbral`, a price may keep the components of an earlier month.
    holds_costs = any(
        (g, t) != tuple(company.shown(rounded(cost.value)) for cost in plants[plant][:2])
        for plant, g, t in {(price.planta, price.g, price.t) for price in prices}
    )
    retail = {(p.planta, p.cilindro_kg, p.d) for p in prices if p.canal in (CHANNELS[HOME], CHANNELS[SHOP])}
    charged = {(plant, size): charges[plant, size] for plant, size, _ in retail if size}
    holds_charges = any(size and d != company.shown(charged[plant, size]) for plant, size, d in retail)

    costs = _costs_table(company, serving, charged, sizes, holds_costs or holds_charges, distributors)
    parents = municipalities(context.inputs, ((price.codigo_dane, price.municipio) for price in prices))
    tables = PriceTables(prices, {size: sizes[size] for size in sorted(sold)}, holds_costs, parents)
    # Retailers compute from the annex, so its figures keep their centavos.
    own = {plant: plants[plant] for plant in annex["planta"].to_pylist()}
    for_retailers = _by_plant(replace(company, decimals=2), own, charges, sizes, {})
    cylinders, tanks = tables.cylinders(_price_rule(context, company)), tables.tanks()
    notes = []
    if context.setting("actualizacion", company.name) == "umbral":
        notes.append(
            "Un costo unitario se actualiza cuando alguno de sus índices acumula la variación del anexo 1 de"
            " la resolución."
        )
    containers = ["cilindros"] * len(cylinders) + ["tanques"] * len(tanks)
    return Part(
        title=f"Gas licuado de petróleo en {spanish.listing(containers)}",
        legal_basis=RESOLUTION,
        period=period,
        recitals=list(_RECITALS),
        formulas=formulas,
        terms=[term for term in _TERMS if term[0] in used],
        tables=costs + cylinders + tanks,
        notes=notes,
        chart=chart(closing, "G", company, serving, "Costo de compra del gas (G) por planta", KG),
        summary=costs,
        annex=annex_part(context.month, period, annex, for_retailers) if own else None,
    )


def size_name(context: Context, company: Company, size: Decimal) -> str:
    """With its trade name: the company's own, or else the pounds that the circular fixes."""
    names = context.inputs.renames.sizes
    trade = (
        names.get((fold(company.name), size))
        or names.get(("", size))
        or (size in _POUNDS and f"{_POUNDS[size]} lb")
    )
    return f"{spanish.number(trimmed(size))} kg" + (f" ({trade})" if trade else "")


def _price_rule(context: Context, company: Company) -> str:
    """It goes under the table, where a company's own notes do not replace it."""
    cost = "el costo unitario" if company.decimals == 2 else "el costo unitario, con sus centavos,"
    step = context.setting("redondeo_cilindro", company.name)
    rounding = f"hacia abajo a un múltiplo de $ {spanish.number(step)}" if step else "al peso"
    return f"El precio del cilindro es {cost} por los kilos que contiene, redondeado {rounding}."


def _has_margins(plants: Mapping[str, PlantCosts]) -> bool:
    return any(costs.n.value or costs.z.value for costs in plants.values())


def _by_plant(
    company: Company,
    plants: Mapping[str, PlantCosts],
    charges: Charges,
    sizes: Mapping[Decimal, str],
    distributors: Mapping[str, str],
) -> Table:
    """Returns each plant's G and T, N and Z unless all are 0, and D for each size."""
    costs = 4 if _has_margins(plants) else 2

    def entry(plant: str) -> Entry:
        own = [rounded(cost.value) for cost in plants[plant][:costs]]
        line: list[Cell] = list(map(company.shown, [*own, *(charges.get((plant, s)) for s in sizes)]))
        whose = distributors.get(plant)
        return Entry(
            plant, [line], f"Distribuidor: {whose}" if whose and fold(f"({whose})") not in fold(plant) else ""
        )

    columns = [*_COSTS[:costs], *(Column(name, KG, "Cargo de distribución D") for name in sizes.values())]
    blocks = [Block("", list(map(entry, plants)))]
    return Table("Costos por planta de envasado", "Planta", columns, blocks, short_title="Plantas")


def _costs_table(
    company: Company,
    plants: Mapping[str, PlantCosts],
    charges: Charges,
    sizes: Mapping[Decimal, str],
    holds: bool,
    distributors: Mapping[str, str],
) -> list[Table]:
    notes = [] if _has_margins(plants) else ["Los márgenes N y Z son cero."]
    if holds:
        notes.append("Estos son los costos del mes; cada precio lleva los de su última actualización.")
    table = _by_plant(company, plants, charges, sizes, distributors)
    return printable(replace(table, note=" ".join(notes)))
