"""Last month's value of a subsidy or an option: from the inputs if they give it, else from the state."""

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.money import rounded
from pipeline.basics.months import shift
from pipeline.basics.text import fold
from pipeline.engine.figure import Figure, optional, scope_of
from pipeline.engine.state import RowValues
from pipeline.engine.watch.results import rename_hint
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import UNIT_COSTS
from pipeline.tariffs.network.watch import renamed_market, subject_of


class Opening:
    def __init__(
        self, market: Market, row: InputRow, last: RowValues | None, instead: RowValues | None = None
    ) -> None:
        """`instead` serves a row that enters or leaves the option, and so has no last month of its own."""
        self._context, self._market, self._row, self._last = market.context, market, row, last
        self.month = shift(market.context.month, -1)
        self._instead = instead if instead and instead["mes"] == self.month else None

    def get(self, name: str) -> Figure | None:
        """The figure `name` of month m−1 exactly. An older one would skip a month's change or interest."""
        column = f"{name}_anterior"
        typed = optional(self._row, column)
        published = self._last[name] if self._last and self._last["mes"] == self.month else None
        if published is None:
            if typed or not self._instead:
                return typed
            origin = f"{self._instead.get('origen', 'publicado')} en {self.month}"
            return Figure(self._instead[name], column, scope_of(self._row), origin=origin)
        if typed is None:
            return Figure(published, column, scope_of(self._row), origin=f"publicado en {self.month}")
        if rounded(typed.value) != published:
            message = (
                f"«{column}» es {spanish.number(typed.value, 2)}, pero en {self.month} se publicó"
                f" {spanish.number(published)}. Se usó el de esta celda. Bórrelo para partir del publicado."
            )
            self._context.report.add(Warn.OPENING_OVERRIDDEN, self._row.at(column), message)
        return typed

    def _refuse_a_renamed_company(self) -> None:
        """A company that is new beside one that vanished. It is told once, however many markets it has."""
        context, company = self._context, self._market.company
        remembered = context.opening.table(UNIT_COSTS).select(["empresa", "mes"]).to_pylist()
        if any(fold(record["empresa"]) == fold(company) for record in remembered):
            return
        rows = list(context.inputs["mercados"].rows())
        present = {fold(row["empresa"]) for row in rows}
        last = {record["empresa"] for record in remembered if record["mes"] == context.opening.month}
        if hint := rename_hint("empresa", sorted(n for n in last if fold(n) not in present), [company]):
            first = next(row for row in rows if fold(row["empresa"]) == fold(company))
            message = (
                f"«{company}» no tiene de dónde partir. {hint} Si es una empresa nueva, escriba sus valores"
                " iniciales."
            )
            raise context.report.fault(Error.MISSING_OPENING, first.at("empresa"), message)

    def require(self, names: tuple[str, ...], otherwise: str) -> list[Figure]:
        figures = {name: self.get(name) for name in names}
        if not (columns := [f"{name}_anterior" for name, figure in figures.items() if figure is None]):
            return list(filter(None, figures.values()))
        self._refuse_a_renamed_company()
        market = self._market
        if hint := renamed_market(self._context, market.company, market.name):
            message = (
                f"«{market.name}» no tiene de dónde partir. {hint} Si es un mercado nuevo, escriba sus"
                " valores iniciales."
            )
            raise self._context.report.fault(Error.MISSING_OPENING, market.row.at("mercado"), message)
        known = (
            f" Lo último publicado es de {self._last['mes']}."
            if self._last and self._last["mes"] != self.month
            else ""
        )
        advice = "Escriba" if self._context.opening.month == self.month else "Publique ese mes, o escriba"
        message = (
            f"Falta el punto de partida de «{subject_of(self._row.values)}» en {self.month}.{known} {advice}"
            f" en «{self._row.data.table.name}»"
            f" {spanish.listing(f'«{column}»' for column in columns)}. {otherwise}"
        )
        raise self._context.report.fault(Error.MISSING_OPENING, self._row.at(columns[0]), message)
