"""The month's purchases as a ledger sees them: whose each is, its kilos and its pesos."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import copy
from fractions import Fraction
from typing import NamedTuple

from pipeline.basics.findings import AlreadyReported, Report
from pipeline.engine.context import Context
from pipeline.inputs.catalogue import Table
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.tables.reading import check_own_columns


class Amounts(NamedTuple):
    kilos: Fraction
    pesos: Fraction


class Purchases(NamedTuple):
    """A regime's table of purchases, and how to value each of its rows."""

    table: Table
    place: str
    """The column that says whose a row is, which `control` has too: `planta` or `mercado`."""
    billed: Callable[[Context, InputRow], Amounts]
    has_kilos: bool = False


class Purchase(NamedTuple):
    """One row of such a table."""

    source: Purchases
    row: InputRow
    amounts: Amounts

    @property
    def company(self) -> str:
        return str(self.row.values["empresa"])

    @property
    def place(self) -> str:
        """Returns its plant or market, or nothing if it is of all the company's markets."""
        return self.row.values[self.source.place] or ""

    @property
    def names(self) -> str:
        return " · ".join(filter(None, map(self.row.values.get, self.source.table.telling_columns)))


def counted_purchases(context: Context, sources: Iterable[Purchases]) -> list[Purchase]:
    """Returns the rows that count. Raises AlreadyReported if one of them cannot be valued."""
    context = _unheard(context) if context.report.failed else context  # The regime has told of a missing TRM.
    return [
        Purchase(source, row, source.billed(context, row))
        for source in sources
        for row in context.inputs[source.table.name].rows()
    ]


def purchases_to_show(context: Context, sources: Iterable[Purchases]) -> list[Purchase]:
    """Returns the rows that count; or none, if one cannot be valued, as when no tariff needed its TRM."""
    try:
        return counted_purchases(_unheard(context), sources)
    except AlreadyReported:
        return []


def _unheard(context: Context) -> Context:
    """Returns a copy of the context whose errors are discarded."""
    context = copy(context)
    context.report = Report()
    return context


def purchases_left_out(context: Context, sources: Iterable[Purchases]) -> list[Purchase]:
    """Returns the rows that do not count, less those too incomplete to be valued."""
    found, context = [], _unheard(context)
    for source in sources:
        for data in context.inputs[source.table.name].left_out:
            check_own_columns(data, context.report)
            for row in data.rows():
                with suppress(AlreadyReported):
                    found.append(Purchase(source, row, source.billed(context, row)))
    return found


def added_up(purchases: Iterable[Purchase]) -> Amounts:
    amounts = [purchase.amounts for purchase in purchases]
    return Amounts(*(sum((own[side] for own in amounts), Fraction(0)) for side in (0, 1)))
