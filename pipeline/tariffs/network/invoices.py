"""The month's invoices: which markets each line covers, and what it costs them by the m³ or the kilo."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported, Where
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, given, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import formulas, rules
from pipeline.tariffs.network.exchange import ExchangeRates, line_in_pesos
from pipeline.tariffs.network.inputs import LPG, NATURAL_GAS
from pipeline.tariffs.network.invoice_tables import INVOICES, PURCHASES

MarketKey = tuple[str, str]
"""A company and one of its markets."""

_KINDS_OF_NAME = {"mercado": "un mercado", "grupo": "un grupo", "zona": "una zona"}
_VOLUMES = {NATURAL_GAS: ("volumen_m3", "volumen_mbtu"), LPG: ("volumen_kg",)}
_WHOLE_COMPANY = "(toda la empresa)"


@dataclass
class Pool:
    """The lines of one component that name the same markets."""

    lines: list[InputRow]
    amounts: list[Figure]
    """Each line's value in pesos."""
    unit_cost: Figure | None
    """Their pesos over the volume of all those markets. None once a fault has been reported."""


def amount_cell(line: InputRow) -> Where:
    return line.at("cantidad" if line.values["valor"] is None else "valor")


class Invoices:
    """Shares out every line of the month, and reports the faults that prevent it."""

    def __init__(self, context: Context) -> None:
        self._context, self._markets = context, context.inputs["mercados"].keyed()
        self.rates = ExchangeRates(context)
        self.purchases = context.inputs[PURCHASES.name].grouped("empresa", "mercado")
        self.pools: defaultdict[MarketKey, dict[str, list[Pool]]] = defaultdict(dict)
        """The pools that cover each market, by component."""
        self.volumes: dict[MarketKey, Figure] = {}
        """The V of each market that a line covers: in m³, or in kilos for LPG."""
        data, whose = context.inputs[INVOICES.name], ("empresa", "mercado", "componente")
        self.is_whole = not (
            data.is_faulty(*whose).any()
            or context.inputs[PURCHASES.name].is_faulty("empresa", "mercado").any()
            or (len(data) and context.inputs["mercados"].is_faulty("grupo", "zona").any())
        )
        """False if a row that could not be read may be what a market lacks."""

        named: defaultdict[tuple[str, str | None], dict[str, list[MarketKey]]] = defaultdict(dict)
        for key, market in self._markets.items():
            named[key[0], None].setdefault("", []).append(key)
            for column in filter(market.values.get, _KINDS_OF_NAME):
                named[key[0], market[column]].setdefault(column, []).append(key)
        for (company, name, component), lines in data.grouped(*whose).items():
            meanings, pool = named[company, name], Pool(lines, [], None)
            covered = sorted({key for keys in meanings.values() for key in keys})
            for key in covered:
                self.pools[key].setdefault(component, []).append(pool)
            with suppress(AlreadyReported):
                pool.amounts, volumes = gather(
                    partial(self._amounts, lines), partial(self._volumes, lines[0], meanings, covered)
                )
                pool.unit_cost = _unit_cost(name, component, pool.amounts, volumes)

    def refuse_if_none_counts(self) -> None:
        """Raises if the month has lines and all were left out, as happens with last month's file."""
        data = self._context.inputs[INVOICES.name]
        if not len(data) and (line := next((row for part in data.left_out for row in part.rows()), None)):
            message = (
                "Ninguna línea cuenta: son de otro mes que el que pide «mes_compras», o «filtros» las"
                " deja por"
                " fuera. Revise si son las facturas de este mes."
            )
            raise self._context.report.fault(Error.MISSING_VALUE, line.at("fecha"), message)

    def _amounts(self, lines: list[InputRow]) -> list[Figure]:
        return gather(*(partial(line_in_pesos, line, self.rates) for line in lines))

    def _volumes(
        self, line: InputRow, meanings: dict[str, list[MarketKey]], covered: list[MarketKey]
    ) -> list[Figure]:
        """Returns the volumes of the markets that a line covers, if they are one set and of one fuel."""
        report, where = self._context.report, line.at("mercado")
        if not covered:
            raise AlreadyReported  # The table's references say that the name is unknown.
        if any(len(keys) != len(covered) for keys in meanings.values()):
            message = (
                f"«{line['mercado']}» es {spanish.listing(map(_KINDS_OF_NAME.__getitem__, meanings))}, con"
                " mercados distintos, y no se sabe cuáles pagan esta línea. Cambie uno de los nombres en"
                " «mercados»."
            )
            raise report.fault(Error.CONFLICTING_INPUTS, where, message)
        by_fuel = {self._markets[key]["combustible"]: key[1] for key in covered}
        if len(by_fuel) > 1:
            message = (
                f"La línea cubre mercados de gas natural, como «{by_fuel[NATURAL_GAS]}», y de GLP, como"
                f" «{by_fuel[LPG]}». Escriba un mercado, un grupo o una zona de un solo combustible."
            )
            raise report.fault(Error.CONFLICTING_INPUTS, where, message)
        return gather(*(partial(self._volume, key) for key in covered))

    def _volume(self, key: MarketKey) -> Figure:
        if key not in self.volumes:
            self.volumes[key] = self._read_volume(self._markets[key], self.purchases.get(key, []))
        return self.volumes[key]

    def _read_volume(self, market: InputRow, purchases: list[InputRow]) -> Figure:
        report, fuel, scope = self._context.report, market["combustible"], scope_of(market)
        filled = [name for names in _VOLUMES.values() for name in names if market[name]]
        wanted = spanish.listing((f"«{name}»" for name in _VOLUMES[fuel]), "o")
        if len(filled) > 1:
            message = f"«{market['mercado']}» tiene más de un volumen. Deje solo uno, en {wanted}."
            raise report.fault(Error.CONFLICTING_INPUTS, market.at(filled[1]), message)
        if not filled and purchases and fuel == NATURAL_GAS:
            return total(given(row, "volumen_m3") for row in purchases).named("volumen_m3", scope)
        if not filled:
            typed = next((name for name in _VOLUMES[fuel] if name in market.data.letters), "mercado")
            message = (
                f"Falta el volumen de «{market['mercado']}», que se necesita para repartir las líneas de"
                f" «{INVOICES.name}». Escríbalo en {wanted}: debe ser mayor que 0."
            )
            raise report.fault(Error.MISSING_VALUE, market.at(typed), message)
        if filled[0] not in _VOLUMES[fuel]:
            message = (
                f"El combustible de «{market['mercado']}» es «{fuel}», y su volumen va en {wanted}."
                " Corrija el"
                " volumen o «combustible»."
            )
            raise report.fault(Error.WRONG_UNIT, market.at(filled[0]), message)
        if filled[0] != "volumen_mbtu":
            return given(market, filled[0])
        self._context.require(market, "para llevar «volumen_mbtu» a m³", "btu_por_pie3")
        volume = formulas.volume_from_energy(given(market, "volumen_mbtu"), given(market, "btu_por_pie3"))
        return volume.named("volumen_m3", scope, rules.ENERGY)


def _unit_cost(name: str | None, component: str, amounts: list[Figure], volumes: list[Figure]) -> Figure:
    scope = Scope("reparto de facturas", ("mercado", "componente"), (name or _WHOLE_COMPANY, component))
    cost, volume = total(amounts).named("costo", scope), total(volumes).named("volumen", scope, rules.VOLUME)
    return formulas.mean_cost([cost], [volume]).named("costo_unitario", scope, rules.INVOICES)
