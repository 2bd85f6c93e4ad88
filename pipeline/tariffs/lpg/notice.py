"""The LPG part of a notice, and the annex that a distributor owes its retailers."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.money import rounded, trimmed
from pipeline.basics.months import day_of, shift
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.series import chart
from pipeline.engine.state import Record, State, sort_key
from pipeline.inputs.values.cell import KG_OF_POUNDS
from pipeline.inputs.values.departments import DEPARTMENTS
from pipeline.notice.model import Block, Cell, Column, Company, Entry, Formula, Part, Table, printable
from pipeline.tariffs.lpg.inputs import CHANNELS, KG
from pipeline.tariffs.lpg.rules import RESOLUTION
from pipeline.tariffs.lpg.unit_cost import PlantCosts

_CHANNEL_NAMES = dict(zip(CHANNELS, ("Domicilio", "Expendio", "Punto de venta", "Tanque"), strict=True))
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
    context: Context, company: Company, table: pa.Table, plants: Mapping[str, PlantCosts], closing: State
) -> Part:
    rows = table.to_pylist()
    period = spanish.span(day_of(context.month, 15), day_of(shift(context.month, 1), 14))
    serving = sorted({row["planta"] for row in rows}, key=fold)
    current = {plant: (rounded(costs.g.value), rounded(costs.t.value)) for plant, costs in plants.items()}
    holds = any((row["g"], row["t"]) != current[row["planta"]] for row in rows)
    formulas = [
        formula for channel, formula in _FORMULAS.items() if any(row["canal"] == channel for row in rows)
    ]
    symbols = {symbol for formula in formulas for symbol in formula.markup.split()}
    costs = _plant_table(company, {plant: plants[plant] for plant in serving}, holds)
    notes = []
    if any(row["cilindro_kg"] for row in rows):
        cost = "el costo unitario" if company.decimals == 2 else "el costo unitario, con sus centavos,"
        notes.append(f"El precio del cilindro es {cost} por los kilos que contiene, redondeado al peso.")
    if context.setting("actualizacion", company.name) == "umbral":
        notes.append(
            "Un costo unitario se actualiza cuando alguno de sus índices acumula la variación del anexo 1 de"
            " la resolución."
        )
    pivot = _Pivot(company, names_plant=len(serving) > 1, shows_costs=holds)
    return Part(
        title="Gas licuado de petróleo en cilindros y tanques",
        legal_basis=RESOLUTION,
        period=period,
        recitals=list(_RECITALS),
        formulas=formulas,
        terms=[term for term in _TERMS if term[0] in symbols],
        tables=printable(
            costs,
            pivot.cylinders([row for row in rows if row["cilindro_kg"]]),
            pivot.tanks([row for row in rows if not row["cilindro_kg"]]),
        ),
        notes=notes,
        chart=chart(closing, "G", company, serving, "Costo de compra del gas (G) por planta", KG),
        summary=printable(costs),
        annex=_annex(context, company, plants, period),
    )


def _plant_table(company: Company, plants: Mapping[str, PlantCosts], holds: bool) -> Table:
    with_margins = any(costs.n.value or costs.z.value for costs in plants.values())
    entries = [
        Entry(plant, [[company.shown(rounded(cost.value)) for cost in costs[: 4 if with_margins else 2]]])
        for plant, costs in plants.items()
    ]
    columns = [
        Column("Compra G", KG),
        Column("Transporte T", KG),
        Column("Margen N", KG),
        Column("Margen Z", KG),
    ]
    notes = [] if with_margins else ["Los márgenes N y Z son cero."]
    if holds:
        notes.append(
            "Estos son los costos del mes; cada precio lleva el G y el T de su última actualización."
        )
    return Table(
        "Costos por planta de envasado",
        "Planta",
        columns[: 4 if with_margins else 2],
        [Block("", entries)],
        note=" ".join(notes),
        short_title="Plantas",
    )


def size_name(size: Decimal) -> str:
    return f"{spanish.number(trimmed(size))} kg" + (f" ({_POUNDS[size]} lb)" if size in _POUNDS else "")


class _Pivot:
    """A department's towns in order, each with a line for each channel and the sizes across."""

    def __init__(self, company: Company, names_plant: bool, shows_costs: bool) -> None:
        self._shown, self._names_plant, self._shows_costs = company.shown, names_plant, shows_costs
        self._cost_columns = [Column(name, KG, is_text=True) for name in "GT"] if shows_costs else []

    def _costs(self, row: Record) -> list[Cell]:
        return [self._shown(row["g"]), self._shown(row["t"])] if self._shows_costs else []

    def cylinders(self, rows: list[Record]) -> Table:
        sizes = {size: 2 * index for index, size in enumerate(sorted({row["cilindro_kg"] for row in rows}))}

        def lines(own: list[Record]) -> list[list[Cell]]:
            by_channel: dict[tuple[Cell, ...], list[Cell]] = {}
            for row in own:
                cells = by_channel.setdefault(
                    (_CHANNEL_NAMES[row["canal"]], *self._costs(row)), [None] * (2 * len(sizes))
                )
                at = sizes[row["cilindro_kg"]]
                cells[at : at + 2] = self._shown(row["cu"]), Decimal(row["precio_cilindro"])
            return [[*labels, *cells] for labels, cells in by_channel.items()]

        columns = [Column("Canal", is_text=True), *self._cost_columns]
        for name in map(size_name, sizes):
            columns += [Column("CU", KG, name), Column("Precio", "$", name, strong=True)]
        return Table(
            "Precios por municipio y tamaño de cilindro",
            "Municipio",
            columns,
            self._blocks(rows, lines),
            lead="Costo unitario por kilo (CU) y precio del cilindro. "
            "Donde no hay cifra, el tamaño no se ofrece.",
            block_label="Departamento",
            short_title="Cilindros",
            searchable=True,
        )

    def tanks(self, rows: list[Record]) -> Table:
        blocks = self._blocks(rows, lambda own: [[*self._costs(row), self._shown(row["cu"])] for row in own])
        return Table(
            "GLP a granel en tanques estacionarios",
            "Municipio",
            [*self._cost_columns, Column("CU", KG, strong=True)],
            blocks,
            block_label="Departamento",
            short_title="Tanques",
            searchable=True,
        )

    def _blocks(
        self, rows: Iterable[Record], lines: Callable[[list[Record]], list[list[Cell]]]
    ) -> list[Block]:
        departments: defaultdict[str, defaultdict[tuple[str, str, str], list[Record]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for row in rows:
            code = row["codigo_dane"] or ""
            department = row["departamento"] or DEPARTMENTS.get(code[:2], "")
            departments[department][row["municipio"], code, row["planta"]].append(row)
        blocks = []
        for department, places in sorted(departments.items(), key=lambda item: (not item[0], fold(item[0]))):
            namesakes = Counter(town for town, _ in {place[:2] for place in places})
            plants = {plant for _, _, plant in places}
            entries = []
            for town, code, plant in sorted(places, key=sort_key):
                details = [f"DANE {code}"] if code and namesakes[town] > 1 else []
                details += [plant] if len(plants) > 1 else []
                entries.append(Entry(town, lines(places[town, code, plant]), ", ".join(details)))
            plant = plants.pop() if self._names_plant and len(plants) == 1 else ""
            title = department or ("Otros lugares" if len(departments) > 1 or plant else "")
            blocks.append(Block(title, entries, plant))
        return blocks


def _annex(context: Context, company: Company, plants: Mapping[str, PlantCosts], period: str) -> Part | None:
    """Art. 11: a distributor gives its retailers G, T and D by day 8. A retailer owes no annex."""
    buys = context.inputs["compras"].frame
    own = sorted(set(buys.loc[buys["empresa"] == company.name, "planta"]), key=fold)
    data = context.inputs["distribucion"]
    charges = {
        (row["planta"], row["cilindro_kg"]): rounded(row["d"])
        for row in data.rows(data.frame["empresa"] == company.name)
    }
    if not own:
        return None
    sizes = sorted({size for plant, size in charges if plant in own})
    entries = [
        Entry(
            plant,
            [
                [
                    *(rounded(cost.value) for cost in plants[plant][:2]),
                    *(charges.get((plant, size)) for size in sizes),
                ]
            ],
        )
        for plant in own
    ]
    columns = [
        Column("Compra G", KG),
        Column("Transporte T", KG),
        *(Column(size_name(size), KG, "Cargo de distribución D") for size in sizes),
    ]
    return Part(
        title="Información para comercializadores minoristas",
        legal_basis=f"{RESOLUTION}, artículo 11",
        period=period,
        tables=[Table("Costos y cargos de distribución por planta", "Planta", columns, [Block("", entries)])],
        notes=[
            (
                "Esta información se debe entregar a los minoristas a más tardar el"
                f" {spanish.day(day_of(context.month, 8))}."
            ),
            (
                "El minorista no puede trasladar a los usuarios un cargo de distribución mayor que el de este"
                " anexo (artículo 6)."
            ),
        ],
    )
