"""Lays out a company's figures as sheets of live formulas: a row for each thing, a column for each figure."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.findings import Where
from pipeline.engine.expression import ExcelWriter, in_words
from pipeline.engine.figure import Figure, Scope, Term, closure
from pipeline.engine.regime import Kinds
from pipeline.engine.state import sort_key
from pipeline.inputs.files.sheet import column_letters
from pipeline.notice.model import Company
from pipeline.publish.excel.body import OWN_ROW
from pipeline.publish.excel.calculation_workbook import Calculation, FormulaColumn, GuideRow
from pipeline.publish.subtracted import SUBTRACTED, Subtracted
from pipeline.publish.titles import Titles
from pipeline.tariffs.compute import Tariffs

_ADDENDS_SHEET = "sumandos"
_MOST_FORMULAS = 5
_GIVEN = "Un dato: vea «Origen y notas» en su fila"
# Excel allows 255 arguments in a function, and 8,192 characters in a formula, which may hold several sums.
_MOST_ARGUMENTS, _LONGEST_SUM = 255, 2000


class _Cell(NamedTuple):
    """A cell's place. Columns count from 0, and rows as Excel numbers them."""

    sheet: str
    column: int
    row: int


class _Addend(NamedTuple):
    """A term of a long sum, which is a row of the sheet `sumandos`."""

    in_words: str
    value: float
    formula: str


class _LongTable(NamedTuple):
    """A table of which only one row of each kind is derived. The other rows copy that row's formulas."""

    kinds: Kinds
    table: pa.Table

    def values(self, name: str) -> list[Any]:
        """Returns a column as texts or floats."""
        column = self.table[name]
        if not pa.types.is_string(column.type):
            # A decimal goes through text, since Arrow does not give the float that is nearest to it.
            column = column.cast(pa.string()).cast(pa.float64())
        return list(column.to_pylist())


def calculation(tariffs: Tariffs, company: Company) -> Calculation:
    """Returns the contents of `calculo.xlsx`: the published figures, and every figure that they rest on."""
    published: dict[str, list[Figure]] = {}  # By regime.
    titles: dict[str, Titles] = {}  # Likewise.
    decimals: dict[str, dict[str, int]] = {}  # By published sheet, and then by column.
    long_tables: dict[str, _LongTable] = {}
    for regime, outcome in tariffs.outcomes_of(company.name):
        published[regime.name], titles[regime.name] = [], Titles(regime)
        for layout in regime.outputs:
            positions = outcome.positions(layout.name, company.name)
            if kinds := outcome.kinds(layout.name, positions):
                rows = outcome.rows(layout.name, company.name)
                long_tables[layout.scope({}).sheet] = _LongTable(kinds, rows)
            for line in outcome.lines(layout.name, kinds.models if kinds else positions):
                scope = layout.scope(line.labels)
                decimals.setdefault(scope.sheet, {field.name: field.places or 0 for field in layout.fields})
                for name, figure in line.figures.items():
                    if (figure.name, figure.scope) != (name, scope):
                        figure = figure.rounded(layout.places(name, line.labels)).named(name, scope)
                    published[regime.name].append(figure)
        for layout in regime.annexes:
            for line in (
                line for line in outcome.annexes[layout.name] if line.labels["empresa"] == company.name
            ):
                decimals.setdefault(
                    layout.scope({}).sheet, {field.name: field.places or 0 for field in layout.fields}
                )
                published[regime.name] += line.figures.values()

    by_sheet: defaultdict[str, defaultdict[Scope, dict[str, Figure]]] = defaultdict(lambda: defaultdict(dict))
    titles_of: dict[str, Titles] = {}  # By sheet.
    for name, figures in published.items():
        for figure in closure(figures):  # A cell that two formulas read is two figures of one name.
            by_sheet[figure.scope.sheet][figure.scope].setdefault(figure.name, figure)
            titles_of.setdefault(figure.scope.sheet, titles[name])
    names = list(decimals) + [name for name in by_sheet if name not in decimals]
    sheets = {name: _Sheet(name, by_sheet[name], decimals.get(name, {}), titles_of[name]) for name in names}
    guide = [line for sheet in sheets.values() for line in sheet.guide()]
    addends: list[_Addend] = []
    subtracted = Subtracted(tariffs.context.inputs)
    columns = {
        name: sheet.columns(
            _FormulaWriter(sheets, name, addends, name in long_tables), long_tables.get(name), subtracted
        )
        for name, sheet in sheets.items()
    }
    if addends:
        words, values, formulas = map(list, zip(*addends, strict=True))
        columns[_ADDENDS_SHEET] = [
            FormulaColumn("Sumando", words, [None] * len(words)),
            FormulaColumn("Valor", values, formulas, is_figure=True),
        ]
    return Calculation(company.legal_name, tariffs.context.month, guide, columns)


class _FormulaWriter(ExcelWriter):
    """Writes the formulas of the sheet named `home`. If `is_copied`, they serve for any of its rows."""

    def __init__(
        self, sheets: dict[str, "_Sheet"], home: str, addends: list[_Addend], is_copied: bool = False
    ) -> None:
        super().__init__(lambda figure: self._range(self._cell(figure)), self._ranges_of)
        self._sheets, self._home, self._addends, self._is_copied = sheets, home, addends, is_copied

    def __call__(self, term: Term) -> str:
        """Returns the term's formula. A sum too long for Excel has its terms listed in `sumandos` instead."""
        formula = super().__call__(term)
        if term.operator != "sum" or (len(formula) <= _LONGEST_SUM and formula.count(",") < _MOST_ARGUMENTS):
            return formula
        write = _FormulaWriter(self._sheets, _ADDENDS_SHEET, self._addends)
        rows = [
            _Addend(self._sheets[self._home].in_words(operand), float(operand.value), write(operand))
            for operand in term.operands
        ]
        self._addends += rows
        last = len(self._addends) + 1
        return f"SUM('{_ADDENDS_SHEET}'!B{last - len(rows) + 1}:B{last})"

    def _cell(self, figure: Figure) -> _Cell:
        return self._sheets[figure.scope.sheet].cell_of(figure)

    def _ranges_of(self, figures: list[Figure]) -> list[str]:
        """Returns references to the figures' cells, with adjacent cells merged into ranges."""
        runs: list[list[_Cell]] = []
        for cell in sorted(map(self._cell, figures)):
            if runs and _continues(runs[-1], cell):
                runs[-1][1:] = [cell]  # A run keeps only its two ends.
            else:
                runs.append([cell])
        return [self._range(*run) for run in runs]

    def _range(self, *ends: _Cell) -> str:
        """Returns the reference to one cell, or to the range between two."""
        is_home = ends[0].sheet == self._home
        row = OWN_ROW if is_home and self._is_copied else None
        addresses = ":".join(f"{column_letters(end.column)}{row or end.row}" for end in ends)
        return addresses if is_home else f"'{ends[0].sheet}'!{addresses}"


def _continues(run: list[_Cell], cell: _Cell) -> bool:
    """Returns whether the cell is the next one down the run's column, or the next one along its row."""
    first, last = run[0], run[-1]
    is_below = cell == last._replace(row=last.row + 1) and cell.column == first.column
    is_beside = cell == last._replace(column=last.column + 1) and cell.row == first.row
    return is_below or is_beside


class _Sheet:
    """A sheet has a row for each scope and a column for each figure, or else is a list of names and values.

    Only the sheet of a published table has `places`, which gives its columns' order and their decimals.
    """

    def __init__(
        self, name: str, named: dict[Scope, dict[str, Figure]], places: dict[str, int], titles: Titles
    ) -> None:
        scopes = {scope: list(figures.values()) for scope, figures in named.items()}
        self._name, self._places, self._titles = name, places, titles
        first = next(iter(scopes))
        self._is_list, headers = not first.headers, first.headers or ("nombre",)
        if self._is_list:
            self._rows = [((figure.name,), [figure]) for figure in scopes[first]]
            self._names = ["valor"]
        else:
            order = list(scopes) if places else sorted(scopes, key=lambda scope: sort_key(scope.labels))
            self._rows = [(scope.labels, scopes[scope]) for scope in order]
            is_computed = {f.name: bool(f.operands) for figures in scopes.values() for f in figures}
            names = [name for name in is_computed if name not in headers]
            self._names = sorted(names, key=list(places).index if places else is_computed.__getitem__)
        self._columns = {name: index for index, name in enumerate((*headers, *self._names))}
        self._row_of = {labels: number for number, (labels, _) in enumerate(self._rows, 2)}

    def cell_of(self, figure: Figure) -> _Cell:
        if self._is_list:
            return _Cell(self._name, 1, self._row_of[figure.name,])
        return _Cell(self._name, self._columns[figure.name], self._row_of[figure.scope.labels])

    def _word(self, figure: Figure) -> str:
        return self._titles.of(figure.name, figure.scope.sheet).words

    def in_words(self, term: Term) -> str:
        return in_words(term, self._word)

    def columns(
        self, write: ExcelWriter, long_table: _LongTable | None, subtracted: Subtracted
    ) -> list[FormulaColumn]:
        """Returns the labels, the figures with their formulas, and any origins and notes."""
        values: list[list[Any]] = [[None] * len(self._rows) for _ in self._columns]
        formulas: list[list[str | None]] = [[None] * len(self._rows) for _ in self._columns]
        for row, (labels, figures) in enumerate(self._rows):
            for column, (header, label) in enumerate(zip(self._columns, labels, strict=False)):
                if header == "nombre" or (header == "concepto" and self._places):
                    label = str(self._titles.of(label))
                values[column][row] = float(label) if isinstance(label, Decimal | Fraction) else label
            for figure in figures:
                column = self.cell_of(figure).column
                values[column][row] = float(figure.value)
                formulas[column][row] = write(figure.operands[0]) if figure.operands else None
        remarked = [
            [("" if self._is_list else self._word(f), f) for f in figures if f.origin or f.note]
            for _, figures in self._rows
        ]
        if long_table:
            _, kinds, cells = long_table.kinds
            values = list(map(long_table.values, self._columns))
            formulas = [[column[kind] for kind in kinds] for column in formulas]
            remarks = [
                _remarks(remarked[kind], subtracted, cell) for kind, cell in zip(kinds, cells, strict=True)
            ]
        else:
            remarks = [_remarks(own, subtracted) for own in remarked]
        columns = [
            FormulaColumn(
                name.capitalize() if self._is_list else str(self._titles.of(name, self._name)),
                values[at],
                formulas[at],
                name in self._names,
                self._places.get(name),
            )
            for name, at in self._columns.items()
        ]
        if any(remarks):
            columns.append(FormulaColumn("Origen y notas", remarks, [None] * len(remarks)))
        return columns

    def guide(self) -> Iterator[GuideRow]:
        """Yields each computed figure once, and each published one, with the sheets that it is taken from."""
        by_name: defaultdict[str, list[Figure]] = defaultdict(list)
        for _, figures in self._rows:
            for figure in figures:
                if figure.operands or (self._places and figure.name in self._names):
                    by_name[figure.name].append(figure)
        for name in sorted(by_name, key=lambda name: self._columns.get(name, 0)):
            figures = by_name[name]
            kinds = {tuple((part.scope.sheet, part.name) for part in f.figures()): f for f in figures}
            formulas = (self.in_words(f.operands[0]) if f.operands else _GIVEN for f in kinds.values())
            sheets = (sheet for kind in kinds for sheet, _ in kind if sheet != self._name)
            rules = (f"{rule.source} ({rule.standing.value})" for f in figures for rule in f.rules)
            yield GuideRow(
                self._name,
                str(self._titles.of(name, self._name)),
                _alternatives(list(dict.fromkeys(formulas))),
                spanish.listing(dict.fromkeys(sheets)),
                "\n".join(dict.fromkeys(rules)),
                name,
            )


def _alternatives(formulas: list[str]) -> str:
    """Joins the formulas that a column's rows use, unless they are too many to help."""
    return (
        "\no bien: ".join(formulas)
        if len(formulas) <= _MOST_FORMULAS
        else "Depende de la fila: vea su fórmula"
    )


def _remarks(
    figures: list[tuple[str, Figure]], subtracted: Subtracted, own_cell: Where | None = None
) -> str | None:
    """Returns the input cells and the notes of a row's titled figures. `own_cell` replaces a model's cell."""
    cells: dict[str, list[str]] = {}
    remarks: dict[str, list[str]] = {}
    for title, figure in figures:
        if isinstance(origin := figure.origin, Where):
            origin = own_cell or origin
            source = f"{origin.file}, {origin.sheet}" if origin.sheet else origin.file or ""
            cells.setdefault(source, []).append(f"{origin.cell or ''}{title and f' ({title})'}")
        elif origin:
            remarks.setdefault(origin, []).append(title)
        if note := SUBTRACTED if subtracted.reason(figure) else figure.note:
            remarks.setdefault(note, []).append(title)
    sources = [f"{source}: {', '.join(names)}" for source, names in cells.items()]
    notes = [f"{spanish.listing(titles)}: {text}".removeprefix(": ") for text, titles in remarks.items()]
    return "; ".join(sources + notes) or None
