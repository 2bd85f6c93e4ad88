"""The tariffs that a notice must state, however it is laid out, and which of them a document lacks."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues
from pipeline.notice.model import Company
from pipeline.publish.open_data import public_results
from pipeline.publish.printed import LEAST_WHOLE_FIGURE
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.lpg import outputs as lpg
from pipeline.tariffs.network import outputs as network
from pipeline.tariffs.registry import OUTPUTS


def stated_tariffs(tariffs: Tariffs, company: Company) -> set[Decimal]:
    return {
        Decimal(row[name])
        for table, rows in public_results(tariffs, company).items()
        for row in rows.to_pylist()
        for name in _stated(OUTPUTS[table], row)
        if row[name] is not None
    }


def _stated(layout: Layout, row: RowValues) -> Iterable[str]:
    """What is billed, except where a notice gives the rule in place of each of its results."""
    return {
        lpg.UNIT_COSTS.name: ("precio_cilindro",) if row.get("cilindro_kg") else ("cu",),
        network.UNIT_COSTS.name: ("cuv", "cargo_fijo") if row.get("cuv") else ("d",),
        network.SUBSIDISED.name: ("tarifa",),
        network.OPTION_CHARGES.name: ("cuva",),
        network.USER_CHARGES.name: (),
    }.get(layout.name, (name for name in layout.results if layout.is_billed(name, row)))


def roundings(figure: Decimal, fewest_places: int = 0) -> Iterator[Decimal]:
    """The ways in which a notice may show it."""
    yield figure
    yield from (rounded(rounded(figure), places) for places in range(fewest_places, 3))


def lacking(due: Iterable[Decimal], shown: Iterable[Decimal], company: Company) -> set[Decimal]:
    present = set(shown)
    return {
        figure
        for figure in due
        if figure >= LEAST_WHOLE_FIGURE and present.isdisjoint(roundings(figure, company.decimals))
    }


def in_words(lacks: set[Decimal]) -> str:
    examples = spanish.listing((spanish.number(rounded(figure)) for figure in sorted(lacks)), at_most=3)
    return f"{spanish.count(len(lacks), 'tarifa')} del mes ({examples})"
