"""Last month's value of a subsidy or an option: from the inputs if they give it, else from the state."""

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.months import shift
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure, optional, scope_of
from pipeline.engine.state import RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.review.matching import rename_hint
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import UNIT_COSTS, subject_of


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
        if typed:
            return typed
        if published is not None:
            return Figure(published, column, scope_of(self._row), origin=f"publicado en {self.month}")
        if not self._instead:
            return None
        origin = f"{self._instead.get('origen', 'publicado')} en {self.month}"
        return Figure(self._instead[name], column, scope_of(self._row), origin=origin)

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
        if hint := _renamed_market(self._context, market.company, market.name):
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


def _renamed_market(context: Context, company: str, market: str) -> str:
    """Returns the advice for a company that lost a market and gained this one."""
    remembered = [
        row for row in context.opening.table(UNIT_COSTS).to_pylist() if fold(row["empresa"]) == fold(company)
    ]
    known = {fold(row["mercado"]) for row in remembered}
    present = {
        fold(name): name for owner, name in context.inputs["mercados"].keyed() if fold(owner) == fold(company)
    }
    gone = {
        row["mercado"]
        for row in remembered
        if row["mes"] == context.opening.month and fold(row["mercado"]) not in present
    }
    return rename_hint(
        "mercado",
        sorted(gone),
        (name for key, name in present.items() if key not in known and name == market),
    )
