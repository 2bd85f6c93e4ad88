"""Lays out a company's figures as sheets of live formulas: a row for each thing, a column for each figure."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.basics.findings import Where
from pipeline.engine.expression import ExcelWriter, in_words
from pipeline.engine.figure import Figure, Scope, closure
from pipeline.engine.regime import Kinds
from pipeline.engine.state import sort_key
from pipeline.inputs.files.sheet import column_letters
from pipeline.notice.model import Company
from pipeline.publish.excel.calculation_workbook import Calculation, Grid
from pipeline.publish.excel.rows import OWN_ROW
from pipeline.tariffs.compute import Tariffs


class _Repeated(NamedTuple):
    """A long table. Only one row of each kind is derived, and the others copy its formulas."""

    kinds: Kinds
    table: pa.Table

    def values(self, name: str) -> list[Any]:
        column = self.table[name]
        # Through text, since Arrow does not give the float that is nearest to a decimal.
        is_text = pa.types.is_string(column.type)
        return list((column if is_text else column.cast(pa.string()).cast(pa.float64())).to_pylist())


def calculation(tariffs: Tariffs, company: Company) -> Calculation:
    published: list[Figure] = []
    formats: dict[str, dict[str, int]] = {}
    repeated: dict[str, _Repeated] = {}
    for regime, outcome in tariffs.outcomes_of(company.name):
        for layout in regime.outputs:
            positions = outcome.positions(layout.name, company.name)
            if kinds := outcome.kinds(layout.name, positions):
                repeated[layout.scope({}).sheet] = _Repeated(kinds, outcome.rows(layout.name, company.name))
            for line in outcome.lines(layout.name, kinds.models if kinds else positions):
                scope = layout.scope(line.labels)
                formats.setdefault(scope.sheet, {field.name: field.places or 0 for field in layout.fields})
                for name, figure in line.figures.items():
                    is_final = figure.name == name and figure.scope == scope
                    published.append(
                        figure
                        if is_final
                        else figure.rounded(layout.places(name, line.labels)).named(name, scope)
                    )

    by_sheet: defaultdict[str, defaultdict[Scope, dict[str, Figure]]] = defaultdict(lambda: defaultdict(dict))
    for figure in closure(published):  # A cell that two formulas read is two figures of one name.
        by_sheet[figure.scope.sheet][figure.scope].setdefault(figure.name, figure)
    names = [name for name in by_sheet if name not in formats] + list(formats)
    sheets = {name: _Sheet(name, by_sheet[name], formats.get(name)) for name in names}
    guide = [line for sheet in sheets.values() for line in sheet.guide()]
    return Calculation(
        company.legal_name,
        tariffs.context.month,
        guide,
        [sheet.grid(sheets, repeated.get(name)) for name, sheet in sheets.items()],
    )


class _Sheet:
    def __init__(
        self, name: str, named: dict[Scope, dict[str, Figure]], places: dict[str, int] | None
    ) -> None:
        scopes = {scope: list(figures.values()) for scope, figures in named.items()}
        self.name, self._places = name, places or {}
        first = next(iter(scopes))
        self._is_list, self._headers = not first.headers, first.headers or ("nombre",)
        if self._is_list:
            self._rows = [((figure.name,), [figure]) for figure in scopes[first]]
            self._names = ["valor"]
        else:
            order = list(scopes) if places else sorted(scopes, key=lambda scope: sort_key(scope.labels))
            self._rows = [(scope.labels, scopes[scope]) for scope in order]
            is_computed = {
                figure.name: bool(figure.operands) for figures in scopes.values() for figure in figures
            }
            names = [name for name in is_computed if name not in self._headers]
            self._names = sorted(names, key=list(places).index if places else is_computed.__getitem__)
        self._columns = {name: index for index, name in enumerate((*self._headers, *self._names))}
        self._letters = [column_letters(index) for index in self._columns.values()]
        self._row_of = {labels: number for number, (labels, _) in enumerate(self._rows, 2)}

    def place(self, figure: Figure) -> tuple[int, int]:
        """Its column from 0, and its row as Excel numbers it."""
        if self._is_list:
            return 1, self._row_of[figure.name,]
        return self._columns[figure.name], self._row_of[figure.scope.labels]

    def address(self, column: int, row: int | str) -> str:
        return f"{self._letters[column]}{row}"

    def grid(self, sheets: dict[str, "_Sheet"], repeated: _Repeated | None) -> Grid:
        def address(sheet: "_Sheet", column: int, row: int) -> str:
            return sheet.address(column, OWN_ROW if repeated and sheet is self else row)

        def prefix(sheet: "_Sheet") -> str:
            return "" if sheet is self else f"'{sheet.name}'!"

        def reference(figure: Figure) -> str:
            sheet = sheets[figure.scope.sheet]
            return prefix(sheet) + address(sheet, *sheet.place(figure))

        def ranges(figures: list[Figure]) -> list[str]:
            """Adjacent cells as one range, which keeps a sum of many purchases within Excel's limits."""
            runs: list[tuple[str, tuple[int, int], tuple[int, int]]] = []
            for name, (column, row) in sorted(
                (f.scope.sheet, sheets[f.scope.sheet].place(f)) for f in figures
            ):
                if runs and runs[-1][0] == name:
                    _, first, last = runs[-1]
                    if (last == (column, row - 1) and first[0] == column) or (
                        last == (column - 1, row) and first[1] == row
                    ):
                        runs[-1] = name, first, (column, row)
                        continue
                runs.append((name, (column, row), (column, row)))
            return [
                prefix(sheets[name])
                + ":".join(address(sheets[name], *end) for end in dict.fromkeys((first, last)))
                for name, first, last in runs
            ]

        write = ExcelWriter(reference, ranges)
        values: list[list[Any]] = [[None] * len(self._rows) for _ in self._columns]
        formulas: list[list[str | None]] = [[None] * len(self._rows) for _ in self._columns]
        for row, (labels, figures) in enumerate(self._rows):
            for column, label in enumerate(labels):
                values[column][row] = float(label) if isinstance(label, Decimal | Fraction) else label
            for figure in figures:
                column = self.place(figure)[0]
                values[column][row] = float(figure.value)
                formulas[column][row] = write(figure.operands[0]) if figure.operands else None
        remarked = [[f for f in figures if f.origin or f.note] for _, figures in self._rows]
        if repeated:
            _, kinds, cells = repeated.kinds
            values = list(map(repeated.values, self._columns))
            formulas = [[column[kind] for kind in kinds] for column in formulas]
            remarks = [_remarks(remarked[kind], cell) for kind, cell in zip(kinds, cells, strict=True)]
        else:
            remarks = list(map(_remarks, remarked))
        places = [None] * len(self._headers) + [self._places.get(name) for name in self._names]
        return Grid(
            self.name,
            [*self._columns, "origen y notas"],
            len(self._headers),
            places,
            [*values, remarks],
            [*formulas, [None] * len(remarks)],
        )

    def guide(self) -> Iterator[tuple[str, str, str, str]]:
        """For each column that is computed: its formula in words, and the rules behind it."""
        variants = {
            (f.name, f.rules, f.operands[0].operator): f
            for _, figures in self._rows
            for f in figures
            if f.operands
        }
        for figure in variants.values():
            if figure.rules or not self._places or figure.name == self._names[-1]:
                rules = "; ".join(f"{rule.source} ({rule.standing.value})" for rule in figure.rules)
                yield self.name, figure.name, in_words(figure.operands[0]), rules


def _remarks(figures: list[Figure], own_cell: Where | None = None) -> str | None:
    cells: dict[str, list[str]] = {}
    remarks = []
    for figure in figures:
        if isinstance(origin := figure.origin, Where):
            origin = own_cell or origin
            cells.setdefault(
                f"{origin.file}, {origin.sheet}" if origin.sheet else origin.file or "", []
            ).append(origin.cell or "")
        elif origin and figure.value:
            remarks.append(origin)
        if figure.note:
            remarks.append(f"{figure.name}: {figure.note}")
    return (
        "; ".join(
            [*(f"{source}: {', '.join(names)}" for source, names in cells.items()), *dict.fromkeys(remarks)]
        )
        or None
    )
