"""A market's G and the parts of its T. Each is typed, or comes from its invoices or its purchases."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Term, given, scope_of, total
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import formulas, rules
from pipeline.tariffs.network.exchange import purchase_in_pesos
from pipeline.tariffs.network.inputs import LPG
from pipeline.tariffs.network.invoice_tables import COMPONENTS, LAND_COSTS
from pipeline.tariffs.network.invoices import Invoices, amount_cell

_PURCHASED = {"g": "costo_gas", "t": "costo_transporte"}
"""The column of `compras_redes` that gives each component."""


class Supply:
    """What a market's gas cost it. Its components are computed, and their faults reported, on creation."""

    def __init__(self, context: Context, row: InputRow, invoices: Invoices) -> None:
        key = row["empresa"], row["mercado"]
        self._context, self._row, self._invoices = context, row, invoices
        self.purchases = invoices.purchases.get(key, [])
        self.pools = invoices.pools.get(key, {})
        """The lines that cover the market, by component."""
        self.volume = invoices.volumes.get(key)
        """V, in m³ or in kilos of LPG, where lines or purchases give a component."""
        self.fv: Figure | None = None
        """Set where a cost by the kilo was converted."""
        self.costs: dict[str, Figure] = {}
        """Each component that the market has, in $/m³."""
        self.shares: dict[str, Fraction] = {}
        """The pesos that fall to the market, of each component that is not typed."""
        self._sources = {name: found for name in COMPONENTS if (found := self._sources_of(name))}
        for name, sources in self._sources.items():
            if sources == ["compras_redes"] and row.values["perdidas_pct"] is None:
                continue  # Only a CUv that is given can do without losses, and it needs no costs either.
            with suppress(AlreadyReported):
                self.costs[name] = self._cost(name)

    @property
    def trm(self) -> Figure | None:
        """Returns the company's rate of the month, if it has one. A line may have a rate of its own."""
        return self._invoices.rates.known(self._row["empresa"])

    def has(self, *components: str) -> bool:
        return all(name in self._sources for name in components)

    def in_pesos(self, purchase: InputRow, column: str) -> Figure:
        return purchase_in_pesos(purchase, column, self._invoices.rates)

    def gas_and_transport(self) -> dict[str, Figure]:
        """Returns G, and T with all of its parts. A `g` or a `t` that comes from nowhere is an error."""
        if lacking := [name for name in "gt" if not self.has(name)]:
            if not self._invoices.is_whole:
                raise AlreadyReported
            self._invoices.refuse_if_none_counts()
            why = "para calcular CUv cuando ninguna línea del mes lo da en «facturas_redes»"
            self._context.require(self._row, why, *lacking)
        if len(self.costs) < len(self._sources):
            raise AlreadyReported
        t, by_land = self.costs["t"], [self.costs[name] for name in LAND_COSTS if name in self.costs]
        if by_land:
            t = total([t, *by_land]).named("t_total", scope_of(self._row), rules.UNIT_COST)
        return {"g": self.costs["g"], "t": t}

    def _sources_of(self, name: str) -> list[str]:
        """Returns the columns of `mercados` and the tables that give a component, the columns first."""
        row = self._row
        typed = [
            column
            for column in (name, f"{name}_kg")
            if row.values.get(column) is not None or (row.number, column) in row.data.faulty
        ]
        tables = {
            "compras_redes": self.purchases and name in _PURCHASED,
            "facturas_redes": name in self.pools,
        }
        return typed + [table for table, gives_it in tables.items() if gives_it]

    def _cost(self, name: str) -> Figure:
        row, (source, *others) = self._row, self._sources[name]
        if others:
            raise self._conflict(name)
        if source == "facturas_redes":
            return self._invoiced(name)
        if source == "compras_redes":
            return self._purchased(name)
        if source == name:
            return given(row, name)
        if row["combustible"] != LPG:
            message = (
                f"«{name}» viene en $/kg, que es solo para el GLP, y «{row['mercado']}» es de gas natural."
                " Escríbalo en $/m³, o corrija «combustible»."
            )
            raise self._context.report.fault(Error.WRONG_UNIT, row.at(source), message)
        return self._by_the_m3(given(row, source)).named(name, scope_of(row), rules.BY_THE_KILO)

    def _conflict(self, name: str) -> AlreadyReported:
        row, sources = self._row, self._sources[name]
        if name == "t" and self._sources["t"] == ["t", "compras_redes"] and row.values["g"] is not None:
            return AlreadyReported()  # A purchase gives both, and the error at «g» says so.
        line = self.pools[name][0].lines[0] if name in self.pools else None
        places = {
            "compras_redes": "sus filas de «compras_redes», que dan «g» y «t»",
            "facturas_redes": f"la línea de la fila {line and line.line} de «facturas_redes»",
        }
        listed = spanish.listing(places.get(source, f"la columna «{source}»") for source in sources)
        where = line.at("componente") if line and sources[0] in places else row.at(sources[0])
        message = f"«{name}» de «{row['mercado']}» viene de más de un lugar: {listed}. Deje solo uno."
        return self._context.report.fault(Error.CONFLICTING_INPUTS, where, message)

    def _by_the_m3(self, by_the_kilo: Term) -> Term:
        self._context.require(self._row, "para llevar a m³ lo que se compra por kilos", "fv")
        self.fv = given(self._row, "fv")
        return formulas.by_the_cubic_metre(by_the_kilo, self.fv)

    def _purchased(self, name: str) -> Figure:
        scope = scope_of(self._row)
        costs = gather(*(partial(self.in_pesos, row, _PURCHASED[name]) for row in self.purchases))
        volumes = [given(row, "volumen_m3") for row in self.purchases]
        if total(volumes).value <= 0 or total(costs).value < 0:
            note = next(row for row in self.purchases if row["volumen_m3"] < 0)
            message = (
                f"Las notas crédito de «{note['mercado']}» igualan o superan sus compras del mes. Revíselas."
            )
            raise self._context.report.fault(Error.OUT_OF_RANGE, note.at("volumen_m3"), message)
        self.volume = self.volume or total(volumes).named("volumen_m3", scope)
        self.shares[name] = total(costs).value
        return formulas.mean_cost(costs, volumes).named(f"{name}_compras", scope, rules.PURCHASES)

    def _invoiced(self, name: str) -> Figure:
        row, pools = self._row, self.pools[name]
        if not (self.volume and all(pool.unit_cost for pool in pools)):
            raise AlreadyReported
        cost = total(pool.unit_cost for pool in pools)
        if cost.value < 0:
            if not self._invoices.is_whole:
                raise AlreadyReported
            lines = (pair for pool in pools for pair in zip(pool.amounts, pool.lines, strict=True))
            _, line = min(lines, key=lambda pair: pair[0].value)
            message = (
                f"Con esta línea, «{name}» queda negativo: lo que se resta supera lo facturado. Revise los"
                " signos y las monedas, y si falta una factura."
            )
            raise self._context.report.fault(Error.OUT_OF_RANGE, amount_cell(line), message)
        self.shares[name] = cost.value * self.volume.value
        if row["combustible"] == LPG:
            return self._by_the_m3(cost).named(f"{name}_facturas", scope_of(row), rules.BY_THE_KILO)
        return cost.named(f"{name}_facturas", scope_of(row))
