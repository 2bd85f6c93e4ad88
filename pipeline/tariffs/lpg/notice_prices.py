"""The price tables of an LPG notice: a department's towns in order, with the sizes across."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import pyarrow as pa

from pipeline.basics.text import fold, words
from pipeline.engine.state import sort_key
from pipeline.inputs.values.departments import DEPARTMENTS
from pipeline.notice.model import Block, Cell, Column, Company, Entry, Table, printable
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS, KG

_CHANNEL_NAMES = dict(zip(CHANNELS, ("Domicilio", "Expendio", "Punto de venta", "Tanque"), strict=True))
_FIGURES = {
    **{name: Column(name.upper(), KG) for name in COMPONENTS},
    "cu": Column("CU", KG),
    "precio_cilindro": Column("Precio", "$", strong=True),
}


class Price(NamedTuple):
    """A row of `cu_glp`, with its figures as they are shown."""

    planta: str
    codigo_dane: str | None
    municipio: str
    departamento: str | None
    canal: str
    cilindro_kg: Decimal | None
    g: Decimal
    t: Decimal
    n: Decimal
    z: Decimal
    d: Decimal
    c: Decimal
    cu: Decimal
    precio_cilindro: Decimal | None


def prices_of(table: pa.Table, company: Company) -> list[Price]:
    def cells(name: str) -> Iterator[object]:
        """Each distinct value is converted once."""
        coded = table[name].combine_chunks().cast(pa.string()).dictionary_encode(null_encoding="encode")
        values = coded.dictionary.to_pylist()
        if table[name].type != pa.string():
            values = [text and Decimal(text) for text in values]
        if name in (*COMPONENTS, "cu"):
            values = list(map(company.shown, values))
        return map(values.__getitem__, coded.indices.to_numpy().tolist())

    return list(map(Price._make, zip(*map(cells, Price._fields), strict=True)))


def plant_name(plant: str) -> str:
    """A plant is often named after a town, and beside one it would be read as a place."""
    return plant if "planta" in words(plant) else f"Planta {plant}"


class PriceTables:
    def __init__(
        self,
        prices: list[Price],
        sizes: Mapping[Decimal, str],
        holds: bool,
        municipalities: Mapping[str, str],
    ) -> None:
        """Where prices hold from earlier months, each line shows the G and T that it was computed with.

        `municipalities` has that of each village, by the village's code.
        """
        self._municipalities = municipalities
        self._prices, self._sizes, self._held = prices, sizes, ["g", "t"] if holds else []
        self._costs = ["g", "t", *(name for name in "nz" if any(getattr(price, name) for price in prices))]
        self._names_plant = len({price.planta for price in prices}) > 1

    def cylinders(self, note: str) -> list[Table]:
        places = self._places([price for price in self._prices if price.cilindro_kg])
        at = {size: index for index, size in enumerate(self._sizes)}

        def pivot(title: str, of_line: list[str], of_size: list[str], keys: bool) -> Table:
            first, each, width = _getter(of_line), _getter(of_size), len(of_size)

            def lines(prices: list[Price]) -> list[list[Cell]]:
                found: defaultdict[tuple[Cell, ...], list[Cell]] = defaultdict(
                    lambda: [None] * (width * len(at))
                )
                for price in prices:
                    start = width * at[price.cilindro_kg or Decimal(0)]
                    found[_CHANNEL_NAMES[price.canal], *first(price)][start : start + width] = each(price)
                return [[*labels, *cells] for labels, cells in found.items()]

            columns = [
                Column("Canal", is_text=True),
                *(_FIGURES[name]._replace(is_text=keys) for name in of_line),
                *(_FIGURES[name]._replace(group=size) for size in self._sizes.values() for name in of_size),
            ]
            return _table(title, columns, places, lines)

        prices = pivot(
            "Precios por municipio y tamaño de cilindro", self._held, ["cu", "precio_cilindro"], True
        )
        components = pivot("Componentes del precio de cada cilindro", self._costs, ["d", "c", "cu"], False)
        has_gaps = any(None in line for line in prices.lines())
        return printable(
            replace(
                prices,
                lead="Costo unitario por kilo (CU) y precio del cilindro."
                + (" Donde no hay cifra, el tamaño no se ofrece." if has_gaps else ""),
                note=note,
                short_title="Cilindros",
                searchable=True,
                breakdown=replace(
                    components,
                    lead="D es el cargo de distribución del canal, y C, el de comercialización minorista.",
                    short_title="Componentes cilindros",
                ),
            )
        )

    def tanks(self) -> list[Table]:
        places = self._places([price for price in self._prices if not price.cilindro_kg])

        def table(title: str, names: list[str], keys: bool) -> Table:
            cells = _getter([*names, "cu"])
            columns = [*(_FIGURES[n]._replace(is_text=keys) for n in names), Column("CU", KG, strong=True)]
            return _table(title, columns, places, lambda prices: [cells(price) for price in prices])

        components = table("Componentes del precio en tanques", [*self._costs, "d"], False)
        return printable(
            replace(
                table("GLP a granel en tanques estacionarios", self._held, True),
                short_title="Tanques",
                searchable=True,
                breakdown=replace(components, short_title="Componentes tanques"),
            )
        )

    def _places(self, prices: list[Price]) -> list["_Department"]:
        departments: defaultdict[str, defaultdict[tuple[str, str, str], list[Price]]] = defaultdict(
            lambda: defaultdict(list)
        )
        for price in prices:
            code = price.codigo_dane or ""
            department = price.departamento or DEPARTMENTS.get(code[:2], "")
            departments[department][price.municipio, code, price.planta].append(price)
        result = []
        for department, places in sorted(departments.items(), key=lambda item: (not item[0], fold(item[0]))):
            namesakes = Counter(
                (town, self._municipalities.get(code)) for town, code in {place[:2] for place in places}
            )
            plants = {plant: plant_name(plant) for plant in {place[2] for place in places}}
            towns = []
            for town, code, plant in sorted(places, key=sort_key):
                within = self._municipalities.get(code)
                details = [f"Municipio de {within}"] if within else []
                details += [f"DANE {code}"] if code and namesakes[town, within] > 1 else []
                details += [plants[plant]] if len(plants) > 1 else []
                towns.append((town, places[town, code, plant], ", ".join(details)))
            only_plant = plants.popitem()[1] if self._names_plant and len(plants) == 1 else ""
            title = department or ("Otros lugares" if len(departments) > 1 or only_plant else "")
            result.append(_Department(title, towns, only_plant))
        return result


class _Department(NamedTuple):
    title: str
    towns: list[tuple[str, list[Price], str]]
    """Each one's name, prices and detail."""
    plant: str


def _getter(names: list[str]) -> Callable[[Price], list[Cell]]:
    positions = list(map(Price._fields.index, names))
    return lambda price: [price[position] for position in positions]


def _table(
    title: str,
    columns: list[Column],
    departments: list[_Department],
    lines: Callable[[list[Price]], list[list[Cell]]],
) -> Table:
    blocks = [
        Block(name, [Entry(town, lines(prices), detail) for town, prices, detail in towns], plant)
        for name, towns, plant in departments
    ]
    return Table(title, "Municipio", columns, blocks, block_label="Departamento")
