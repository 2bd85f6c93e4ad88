"""Compares each row of the analyst's own results with the row of ours that it speaks of."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from pipeline.audit.compare.causes import UNKNOWN, Causes, Check
from pipeline.audit.compare.claims import TheirRow, their_rows
from pipeline.audit.compare.comparison import MonthCompared, Unmatched, allowance
from pipeline.audit.compare.months import OurMonths
from pipeline.audit.compare.results_file import ResultsFile
from pipeline.audit.diff import Difference
from pipeline.audit.sides import Published
from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import NOWHERE, Report, Where
from pipeline.basics.money import rounded, trimmed
from pipeline.basics.text import closest
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.sheets.names import stem
from pipeline.inputs.tables.renames import Renames
from pipeline.review.matching import identities, place_of
from pipeline.tariffs.registry import OUTPUTS

_MOST_SUGGESTIONS = 30  # Each searches all of the month's names.
_LEAST_PLACES_OF_A_FACTOR = 2  # An fpc of 1 is not 1,04 rounded.


def parallel_run(
    paths: list[Path], months: list[str], ours: OurMonths, tolerance: Decimal, report: Report
) -> list[MonthCompared]:
    last = ours[months[-1]].tariffs
    rows: list[TheirRow] = []
    for file in (ResultsFile(path, last, report) for path in paths):
        tables = file.read()
        report.refuse_if_failed()
        rows += (_named(r, file.renames, last.companies) for data in tables for r in their_rows(data, report))
    by_month = _by_month(rows, months, report)
    if not any(by_month.values()) and not report.failed:
        message = (
            f"No tiene cifras de {spanish.listing(months, 'o', at_most=3)} que comparar. Cada hoja necesita"
            " una cifra, como «cu» o «tarifa», y las columnas que digan de quién es."
        )
        report.add(Error.NOTHING_TO_COMPARE, Where(paths[0].name), message)
    report.refuse_if_failed()
    return [_MonthComparison(month, ours, tolerance, report).compare(by_month[month]) for month in months]


def _named(row: TheirRow, renames: Renames, companies: list[str]) -> TheirRow:
    """Applies the `nombres` of a month's only company to a row that names no company."""
    if row.labels.get("empresa") or len(companies) != 1:
        return row
    texts = ((name, text) for name, text in row.labels.items() if isinstance(text, str))
    return row._replace(labels=row.labels | {n: renames.name_of(n, text, companies[0]) for n, text in texts})


def _by_month(rows: list[TheirRow], months: list[str], report: Report) -> dict[str, list[TheirRow]]:
    found: defaultdict[str | None, list[TheirRow]] = defaultdict(list)
    for row in rows:
        found[row.month or (months[0] if len(months) == 1 else None)].append(row)
    if undated := found.pop(None, None):
        message = "Para comparar varios meses, cada fila debe decir el suyo en la columna «mes»."
        report.add(Error.MISSING_VALUE, undated[0].where, message)
    if others := [row for month, own in found.items() if month not in months for row in own]:
        listed = spanish.listing(sorted({str(row.month) for row in others}), at_most=4)
        message = f"Quedaron sin comparar las filas de otros meses ({listed}): {spanish.number(len(others))}."
        report.add(Warn.NOT_COMPARED, others[0].where, message)
    return {month: found[month] for month in months}


class _RowFinder:
    """Finds our rows of one table by whichever of their labels the analyst gives."""

    def __init__(self, rows: list[RowValues]) -> None:
        self.rows = rows
        self._meant: dict[tuple[str, str], str | None] = {}
        self._indexes: dict[tuple[int, tuple[str, ...]], defaultdict[Any, list[int]]] = {}

    def positions(self, labels: RowValues) -> list[int]:
        """Returns the rows that have these labels.

        A blank says nothing, unless it tells one row from others.
        """
        given = _plain({name: value for name, value in labels.items() if value is not None})
        for way, identity in enumerate(identities(given) if given else []):
            found = self._index(tuple(given), way).get(identity(given) or (), [])
            if found := [at for at in found if not way or place_of(given).may_be(place_of(self.rows[at]))]:
                blank = labels.keys() - given.keys()
                return [at for at in found if all(self.rows[at][name] is None for name in blank)] or found
        return []

    def _index(self, names: tuple[str, ...], way: int = 0) -> dict[Any, list[int]]:
        if (way, names) not in self._indexes:
            identity, index = (
                identities(names)[way],
                self._indexes.setdefault((way, names), defaultdict(list)),
            )
            for position, row in enumerate(self.rows):
                index[identity(_plain(row))].append(position)
        return self._indexes[way, names]

    def _suggestion(self, name: str, value: Any) -> str:
        if not isinstance(value, str) or name == "codigo_dane":
            return ""
        if (name, value) not in self._meant and len(self._meant) < _MOST_SUGGESTIONS:
            known = (self.rows[at][name] for at, *_ in self._index((name,)).values())
            self._meant[name, value] = closest(value, filter(None, known))
        return f"; ¿es «{meant}»?" if (meant := self._meant.get((name, value))) else ""

    def why_not(self, labels: RowValues) -> str:
        """Returns the reason why no row fits the labels."""
        if not self.rows:
            return "el mes no tiene esta tabla"
        for name, value in labels.items():
            if value is not None and sort_key([_plain(labels)[name]]) not in self._index((name,)):
                return f"el mes no tiene {name} {spanish.value(value)}{self._suggestion(name, value)}"
        return "el mes no tiene esa fila" if any(labels.values()) else "no dice de quién es"


def _plain(row: RowValues) -> RowValues:
    """Returns the row with its channel in one spelling, so that «puntos de venta» is `punto_venta`."""
    return row | {"canal": stem(row["canal"])} if row.get("canal") else row


class _MonthComparison:
    def __init__(self, month: str, ours: OurMonths, tolerance: Decimal, report: Report) -> None:
        self._ours, self._tolerance, self._report = ours, tolerance, report
        self._result = MonthCompared(month, isinstance(ours[month], Published))
        self._tables = {
            name: _RowFinder(OUTPUTS[name].padded(table).to_pylist())
            for name, table in ours[month].tariffs.tables.items()
        }
        self._checks: list[Check] = []
        self._blanks: list[Where] = []
        self._covered: set[tuple[str, int]] = set()

    def compare(self, rows: list[TheirRow]) -> MonthCompared:
        result = self._result
        for row in rows:
            if reason := self._match(row):
                labels = {name: value for name, value in row.labels.items() if value is not None}
                result.unmatched.append(Unmatched(row.layout.name, labels, reason, str(row.where)))
        causes = Causes(self._checks, self._ours[result.month], self._ours.before(result.month))
        for check in self._checks:
            result.compared[check.layout.name, check.column] += 1
            if check.claim.places < check.places and check.claim.scale == 1:
                result.fewer_places[check.layout.name, check.column] = check.claim.places
            if check.agrees:
                result.agreements.append(_difference(check, ""))
            else:
                result.differences.append(_difference(check, causes.of(check)))
        if any(item.driver == UNKNOWN for item in result.differences):
            for message in causes.untried:
                self._report.add(Warn.NOT_COMPARED, NOWHERE, message)
        for name in dict.fromkeys(row.layout.name for row in rows if row.layout.name in self._tables):
            positions = range(len(self._tables[name].rows))
            result.not_covered.update(name for at in positions if (name, at) not in self._covered)
        if self._blanks:
            message = (
                f"Celdas en blanco donde {result.month} tiene una cifra: {spanish.number(len(self._blanks))}."
                " No se compararon, ni valen por cero. Esta es la primera."
            )
            self._report.add(Warn.NOT_COMPARED, self._blanks[0], message)
        return result

    def _match(self, theirs: TheirRow) -> str:
        """Queues a check of each figure of the row. Returns why it cannot be compared, or else «»."""
        layout, table = theirs.layout, self._tables.get(theirs.layout.name) or _RowFinder([])
        if not (positions := table.positions(theirs.labels)):
            return table.why_not(theirs.labels)
        if not theirs.claims:
            return "no trae ninguna cifra"
        rows = [table.rows[position] for position in positions]
        varying = [name for name in layout.by_name if any(row[name] != rows[0][name] for row in rows[1:])]
        # Several rows will do for a figure that they share, such as a plant's G.
        if theirs.claims.keys() & set(varying):
            missing = spanish.listing(f"«{name}»" for name in layout.key if name in varying)
            return f"puede ser cualquiera de {spanish.number(len(rows))} filas: falta decir {missing}"
        labels = {name: None if name in varying else rows[0][name] for name in layout.key}
        for name, claim in theirs.claims.items():
            unit = layout.unit(name, rows[0])
            tolerance = max(claim.tolerance, allowance(self._tolerance, unit))
            places = max(claim.places, 0 if "$" in unit or unit == "%" else _LEAST_PLACES_OF_A_FACTOR)
            judged = replace(claim, tolerance=tolerance, places=places)
            self._checks.append(Check(layout, positions[0], rows[0], labels, name, judged))
        self._blanks += (where for name, where in theirs.blanks.items() if rows[0][name] is not None)
        self._covered.update((layout.name, position) for position in positions)
        return ""


def _difference(check: Check, cause: str) -> Difference:
    claim, layout = check.claim, check.layout
    is_as_typed = claim.scale == 1 and claim.places <= check.places
    return Difference(
        "tarifa",
        layout.name,
        check.labels,
        check.column,
        None if check.ours is None else rounded(check.ours, check.places),
        rounded(claim.value, claim.places) if is_as_typed else trimmed(claim.value),
        layout.unit(check.column, check.row),
        str(claim.where),
        cause,
    )
