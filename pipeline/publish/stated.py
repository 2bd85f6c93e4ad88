"""The tariffs that a notice must state, however it is laid out, and which of them a document lacks."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.notice.model import Company
from pipeline.publish.open_data import public_results
from pipeline.publish.printed import LEAST_WHOLE_FIGURE
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import OUTPUTS


def stated_tariffs(tariffs: Tariffs, company: Company) -> set[Decimal]:
    return {
        Decimal(row[name])
        for table, rows in public_results(tariffs, company).items()
        for row in rows.to_pylist()
        for name in OUTPUTS[table].stated_results(row)
        if row.get(name) is not None
    }


def roundings(figure: Decimal, fewest_places: int = 0) -> Iterator[Decimal]:
    """Yields each way in which a notice may show a figure."""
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
