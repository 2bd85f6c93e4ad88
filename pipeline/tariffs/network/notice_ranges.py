"""The table of variable charges: each range, with its components and its contributions."""

from pipeline.basics import spanish
from pipeline.basics.money import rounded, trimmed
from pipeline.engine.state import RowValues
from pipeline.notice.model import Block, Cell, Column, Entry, Table
from pipeline.tariffs.network.inputs import M3
from pipeline.tariffs.network.invoice_tables import LAND_COSTS
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.notice_rows import ALL_USERS, Published, grouped, user_name
from pipeline.tariffs.network.outputs import UNIT_COSTS

_MOST_NAMES_IN_A_HEADING = 3
_LAND_TITLES = {"t_terrestre": "Terrestre", "compresion": "Compresión", "almacenamiento": "Almacenamiento"}
_LAND_SYMBOLS = {
    "t_terrestre": "transporte terrestre",
    "compresion": "compresión",
    "almacenamiento": "almacenamiento",
}


def _component(symbol: str, unit: str = "") -> Column:
    return Column(symbol, unit, per_entry=True, symbol=symbol)


_COMPONENTS = [
    _component("G", M3),
    _component("T", M3),
    *(
        _component(_LAND_SYMBOLS[n], M3)._replace(title=title, group="Parte de T")
        for n, title in _LAND_TITLES.items()
    ),
    _component("ρ", "%"),
    _component("fpc"),
    _component("Cv", M3),
    _component("Cc", M3),
]


def range_table(published: Published) -> Table:
    """A block for each market, with an entry for each user. Markets whose charges are equal share one."""
    shared: dict[str, tuple[list[Entry], list[Market]]] = {}
    for market in published.markets:
        entries = _entries(published, market)
        shared.setdefault(repr(entries), (entries, []))[1].append(market)
    blocks = [_block(entries, markets, published.markets) for entries, markets in shared.values()]
    label = "Usuario"
    if all([entry.label for entry in block.entries] == [ALL_USERS] and not block.detail for block in blocks):
        label = "Mercado"
        blocks = [Block("", [Entry(block.title, block.entries[0].lines) for block in blocks])]

    rows = [row for market in published.markets for row in published.of(market, UNIT_COSTS)]
    notes = []
    if any(row["d_pleno"] is not None for row in rows):
        notes.append(
            "Donde hay D pleno, la red se pagó con recursos públicos: se cobra D, que es su parte"
            " subsidiable, y el pleno es informativo."
        )
    if any(row["cuv"] is None for row in rows):
        notes.append("Los usuarios sin cargo variable pagan solo la distribución D.")
    columns = [
        *_COMPONENTS,
        Column("Consumo", "m³", is_text=True),
        Column("D pleno", M3),
        Column("D", M3),
        Column("Cargo variable", M3, strong=True),
        *(Column(payers, M3, "Con contribución") for payers in published.payers()),
    ]
    return Table(
        "Cargo variable por rango de consumo",
        label,
        columns,
        blocks,
        note=" ".join(notes),
        block_label="Mercado",
        short_title="Cargo variable",
        across="Rango",
    )


def _entries(published: Published, market: Market) -> list[Entry]:
    entries = {
        user_name(kind): [
            [
                *_components(published, market, next((r for r in rows if r["g"] is not None), None)),
                _range_name(row),
                *published.shown(row, "d_pleno", "d", "cuv"),
                *published.with_contribution(market, "cargo_variable", row),
            ]
            for row in rows
        ]
        for kind, rows in grouped(published.of(market, UNIT_COSTS), "tipo_usuario").items()
    }
    if "Comercial" in entries and entries["Comercial"] == entries.get("Industrial"):
        del entries["Industrial"]
        entries = {"Comercial e industrial" if n == "Comercial" else n: own for n, own in entries.items()}
    return [Entry(*item) for item in entries.items()]


def _components(published: Published, market: Market, row: RowValues | None) -> list[Cell]:
    if row is None:
        return [None] * len(_COMPONENTS)
    land = (market.supply.costs.get(name) for name in LAND_COSTS)
    return [
        *published.shown(row, "g", "t"),
        *(published.company.shown(rounded(cost.value)) if cost and cost.value else None for cost in land),
        row["perdidas_pct"],
        row["fpc"],
        *published.shown(row, "cv", "cc"),
    ]


def _range_name(row: RowValues) -> str:
    start, end = (
        None if row[name] is None else spanish.number(trimmed(row[name])) for name in ("desde_m3", "hasta_m3")
    )
    return f"{start} a {end}" if end else f"{start} o más" if row["desde_m3"] else "Cualquiera"


def _block(entries: list[Entry], markets: list[Market], every: list[Market]) -> Block:
    names, group = spanish.listing(market.name for market in markets), markets[0].row["grupo"]
    if len(markets) > 1 and group and markets == [m for m in every if m.row["grupo"] == group]:
        return Block(group, entries, names)
    if len(markets) <= _MOST_NAMES_IN_A_HEADING:
        return Block(names, entries)
    return Block(spanish.count(len(markets), "mercado"), entries, names)
