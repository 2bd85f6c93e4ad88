"""Reads the analyst's rows of results: which row of ours each speaks of, and to what precision."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from pipeline.audit.compare.comparison import figures_of
from pipeline.audit.compare.result_tables import PRINTED, TABLES, labels_of
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import Report, Where
from pipeline.basics.money import Exact, scaled
from pipeline.engine.figure import given
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues as Labels
from pipeline.inputs.sheets.names import by_stem, lookup
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.tariffs.registry import OUTPUTS


@dataclass(frozen=True)
class Claim:
    """Holds one figure of the analyst's, in our column's unit."""

    value: Fraction
    places: int
    """The most decimals of any figure in its column, since a workbook holds 5.194,00 as 5194."""
    scale: Fraction
    """The figure as it was typed, divided by the figure in our unit."""
    tolerance: Decimal
    where: Where

    def last_place(self, our_places: int) -> Fraction:
        """Returns the value of their last decimal place or of ours, whichever is coarser."""
        return max(1 / (10**self.places * self.scale), Fraction(1, 10**our_places))

    def agrees(self, ours: Exact, our_places: int) -> bool:
        """Returns whether our figure is within the tolerance, or the same at the coarser precision."""
        if ours == self.value:
            return True
        step, ours = self.last_place(our_places), Fraction(ours)
        is_tolerated = abs(ours - self.value) <= self.tolerance
        return is_tolerated or scaled(ours / step, 0) == scaled(self.value / step, 0)


class TheirRow(NamedTuple):
    layout: Layout
    month: str | None
    labels: Labels
    """The key columns that the sheet has, with None for a blank."""
    claims: dict[str, Claim]
    blanks: dict[str, Where]
    where: Where


def their_rows(data: InputTable, report: Report) -> list[TheirRow]:
    cells = [(row, *subject) for row in data.rows() if (subject := _subject(row, report))]
    places: defaultdict[tuple[str, str], int] = defaultdict(int)
    for row, layout, sources in cells:
        for name, source in sources.items():
            if row[source] is not None:
                places[layout.name, name] = max(places[layout.name, name], _places(row, source))
    rows = []
    for row, layout, sources in cells:
        claims, blanks = {}, {}
        for name, source in sources.items():
            if row[source] is None:
                blanks[name] = row.at(source)
            else:
                claims[name] = _claim(row, source, places[layout.name, name])
        where = row.at(next(iter(sources)) if data.feeds[0].matrix and sources else "")
        rows.append(TheirRow(layout, row["mes"], dict(_labels(row, layout)), claims, blanks, where))
    return rows


def _subject(row: InputRow, report: Report) -> tuple[Layout, dict[str, str]] | None:
    """Returns the row's output table, and the column of the row that holds each of its figures."""
    if row.data.table is not PRINTED:
        layout = OUTPUTS[row.data.table.name]
        return layout, {name: name for name in figures_of(layout) if name in row.data.letters}
    layout = OUTPUTS[row["tabla"]]
    figures = figures_of(layout)
    if column := lookup(row["columna"], by_stem(TABLES[layout.name].by_name[name] for name in figures)):
        return layout, {column.name: "impreso"}
    message = (
        f"«{layout.name}» no tiene la cifra «{row['columna']}». Escriba {spanish.listing(figures, 'o')}."
    )
    report.add(Error.INVALID_VALUE, row.at("columna"), message)
    return None


def _labels(row: InputRow, layout: Layout) -> Iterator[tuple[str, object]]:
    for name in (name for name in labels_of(layout) if name in row.data.letters):
        is_a_stratum = name == "usuario" and (row[name] or "").isdigit()
        yield name, f"estrato {row[name]}" if is_a_stratum else row[name]


def _typed(row: InputRow, column: str) -> Decimal:
    conversion = row.data.conversions.get((row.number, column))
    return conversion.typed if conversion else row[column]


def _places(row: InputRow, column: str) -> int:
    return max(0, -int(_typed(row, column).as_tuple().exponent))


def _claim(row: InputRow, column: str, places: int) -> Claim:
    value, scale = Fraction(row[column]), Fraction(1)
    if value and (row.number, column) in row.data.conversions:
        value = given(row, column).value
        scale = Fraction(_typed(row, column)) / value
    return Claim(value, places, scale, row.values.get("tolerancia") or Decimal(0), row.at(column))
