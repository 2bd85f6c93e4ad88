"""Every figure that a month's documents may show, in any layout: its results, state, inputs and constants."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from typing import Any

from pipeline.basics.money import rounded
from pipeline.basics.run_options import Options
from pipeline.engine.state import RowValues
from pipeline.inputs.files.sheet import typed
from pipeline.notice.model import Company
from pipeline.publish.printed import in_text
from pipeline.publish.stated import roundings
from pipeline.tariffs.compute import Tariffs

_PLACES = 6  # The most that a document prints. Beyond them, a workbook's floats are not exact.


class MonthFigures:
    def __init__(self, tariffs: Tariffs, options: Options) -> None:
        self._tariffs, self._options = tariffs, options

    def foreign(self, figures: set[Decimal], company: Company | None, is_internal: bool) -> set[Decimal]:
        """Those that are not the company's; with None, nobody's. An internal document may show workings."""
        if not figures:
            return figures
        owners = (None, company.name) if company else self._by_company
        values = {value for owner in owners for value in self._by_company[owner]}
        if company:
            values |= {content.decode(errors="replace") for _, content in company.templates.values()}
        if is_internal:
            values |= self._workings
        known = {rounded(form, _PLACES) for figure in _figures(values) for form in roundings(figure)}
        return {figure for figure in figures if rounded(figure, _PLACES) not in known}

    @cached_property
    def _by_company(self) -> dict[str | None, set[Any]]:
        """Figures and texts. Under None, those that are no one company's."""
        values = defaultdict[str | None, set[Any]](set)
        for row in self._rows():
            values[row.get("empresa")].update(row.values())
        for _, law in self._tariffs.constants():
            values[None] |= {law.value, law.source}
        if correction := self._options.correction:
            values[None] |= {correction.reason, *(correction.statements or {}).values()}
            values[None] |= set((correction.annexes or {}).values())
            values[None] |= {place for own in (correction.places or {}).values() for place in own}
        return values

    def _rows(self) -> Iterator[RowValues]:
        tariffs, context = self._tariffs, self._tariffs.context
        for tables in (tariffs.tables, context.opening.tables, tariffs.closing.tables):
            for table in tables.values():
                yield from table.to_pylist()
        for layout, lines in tariffs.annexes:
            yield from layout.from_rows(line.values for line in lines).to_pylist()
        for data in context.inputs.tables.values():
            yield from (row.values for row in data.rows())
        for (company, _), rows in context.inputs["subsidios_otorgados"].grouped("empresa", "anio").items():
            yield {"empresa": company, "total": sum(rounded(row["valor"]) for row in rows)}

    @cached_property
    def _workings(self) -> set[Decimal]:
        """A workbook's steps and the input rows that label them, and what a review compares with."""
        outcomes = [outcome for _, outcome in self._tariffs.outcomes]
        steps = {typed(float(figure.value)) for outcome in outcomes for figure in outcome.relied_on}
        tables = self._tariffs.context.inputs.tables.values()
        rows = {Decimal(number) for data in tables for number in data.frame.index.tolist()}
        return steps | rows | {change.before for outcome in outcomes for change in outcome.changes()}


def _figures(values: Iterable[Any]) -> Iterator[Decimal]:
    """Printed text is read without its signs, and a name or a note may hold a figure."""
    for value in values:
        if isinstance(value, str):
            yield from in_text(value)
        elif isinstance(value, Decimal | int):
            yield from (Decimal(value), abs(Decimal(value)))
