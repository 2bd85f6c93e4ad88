"""One input table beside last month's: the rows that came and went, and what each value did."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from math import inf, log10
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.findings import Subject, Where
from pipeline.basics.money import rounded, trimmed
from pipeline.engine.context import Context
from pipeline.engine.layout import labels_text
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.catalogue import Catalogue, Column, Kind, Table, UpdateFrequency
from pipeline.inputs.common import PARAMETERS
from pipeline.inputs.tables.data import InputRow, InputTable, spelled, subject_of
from pipeline.inputs.tables.stored import csv_files, read_table
from pipeline.review.matching import NUMBER, Naming, differing, numbered_rows, paired

_PLACES = 6  # A figure that a formula fills may differ beyond them from one month to the next.


class Move(NamedTuple):
    """One value, last month and now. For purchases, that of all the rows of one source."""

    data: InputTable
    name: str
    """The table's column. For a parameter or a cost by the unit, `column` describes the value instead."""
    column: Column
    row: RowValues
    before: Any
    now: Any
    where: Where
    is_by_hand: bool = False
    """A charge that follows an index, and has no base month from which to follow it."""
    is_lowest: bool = False
    """The lowest of a source's several prices. Another move has the highest."""

    @property
    def ratio(self) -> float | None:
        are_figures = isinstance(self.before, Decimal) and isinstance(self.now, Decimal)
        return float(self.now / self.before) if are_figures and self.before else None

    @property
    def undone_by(self) -> tuple[tuple[Where, Fraction], ...]:
        """Returns each of its cells with the factor that takes the value back to last month's."""
        if type(self.now) is not Decimal or not self.now:
            return ()
        factor = Fraction(self.before or 0) / Fraction(self.now)
        return tuple((row.at(self.name), factor) for row in self.rows)

    @property
    def rows(self) -> list[InputRow]:
        """Returns the rows behind the value: of a source's several prices, those that are near it."""
        lots = _lots(self.row)
        if lots[1:] and not self.data.table.by_name[self.name].additive and self.ratio:
            lots = [lot for lot in lots if self.now / 2 <= (lot[self.name] or 0) <= 2 * self.now]
        return [InputRow(self.data, lot[NUMBER], lot) for lot in lots]

    @property
    def table(self) -> Table:
        return self.data.table

    @property
    def size(self) -> float:
        """Returns a measure to rank moves by. A change that is no ratio ranks first."""
        return abs(log10(self.ratio)) if self.ratio and self.ratio > 0 else inf

    @property
    def subject(self) -> Subject:
        row = subject_of(self.table.name, self.table.naming_columns, self.row)
        return row._replace(column=self.column.name, value=spelled((self.before, self.now)))

    @property
    def whose(self) -> str:
        return called(self.row, [name for name in self.table.naming_columns if name != "parametro"])

    def __str__(self) -> str:
        name = f"«{self.column.name}»" + (f" de {self.whose}" if self.whose else "")
        before, now = self.shown(self.before), self.shown(self.now)
        if self.before == self.now:
            return f"{name} sigue en {now}."
        if self.before is None:
            return f"{name} estaba en blanco y ahora es {now}."
        if self.now is None:
            return f"{name} era {before} y ahora está en blanco."
        change = f" ({spanish.signed(Decimal(100 * (self.ratio - 1)), 1)} %)" if self.ratio else ""
        return f"{name} pasó de {before} a {now}{change}."

    def shown(self, value: Any) -> str:
        """Writes a value of the column, and pesos with their centavos."""
        if isinstance(value, tuple):
            return spanish.listing(map(str, value))
        is_money = isinstance(value, Decimal) and "$" in self.column.unit and value == rounded(value)
        return spanish.value(rounded(value) if is_money else value)


def called(row: RowValues, columns: list[str]) -> str:
    """Names a row by some of its columns, as in «Planta Norte · Tunja · 18 kg (Gas Uno)»."""
    silent = ("empresa", "codigo_dane", "departamento")
    name = labels_text((column, row[column]) for column in columns if column not in silent)
    company = row["empresa"] if "empresa" in columns else None
    return f"{name} ({company})" if name and company else name or company or ""


@dataclass
class Comparison:
    """What changed in one table since last month. In a first month, every row is new."""

    data: InputTable
    new: list[int] = field(default_factory=list)
    gone: list[RowValues] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    """Standing values that changed, and every value that is expected to."""
    before: list[RowValues] = field(default_factory=list)
    """Last month's rows, under this month's names. A standing table has only those that changed."""


def watched_columns(table: Table) -> list[Column]:
    """Returns every figure and choice that a month could share with the last. Free text is neither."""
    return [
        column
        for column in table.columns
        if column.name not in (*table.naming_columns, "empresa")
        if column.domain or column.kind not in (Kind.TEXT, Kind.COLOUR, Kind.DATE)
        if column.frequency is not UpdateFrequency.OPENING and not column.conversion.replaces
    ]


def last_rows(context: Context, table: Table) -> list[RowValues]:
    """Returns last month's rows of a table, under this month's names."""
    stored = context.opening.last.tables.get(f"{table.name}.csv")
    return (
        Naming(context.inputs.renames).of_input(read_table(table, stored, context.catalogue))
        if stored
        else []
    )


def compare_with_last_month(context: Context, table: Table) -> Comparison:
    data, stored, catalogue = context.inputs[table.name], context.opening.last.tables, context.catalogue
    if not stored:
        return Comparison(data, new=data.frame.index.tolist())
    columns, last, changed = watched_columns(table), stored.get(f"{table.name}.csv"), data
    is_standing = all(
        c.frequency is UpdateFrequency.STANDING and not c.plausibility.indexed_by for c in columns
    )
    if last and len(data) and table.key and is_standing and table is not PARAMETERS and not data.faulty:
        last, changed = _without_equal_rows(last, csv_files(context.inputs)[f"{table.name}.csv"], data)
    before = Naming(context.inputs.renames).of_input(read_table(table, last, catalogue))
    result, refused = Comparison(data, before=before), {number for number, _ in data.faulty}
    rows = [row for row in numbered_rows(changed) if row[NUMBER] not in refused]
    olds, news = _by_name(result.before, table), _by_name(rows, table)
    for old, new in paired(olds, news, table.naming_columns):
        if old and new:
            result.moves += _moves(data, columns, old, new, catalogue)
        elif new:
            result.new += (row[NUMBER] for row in _lots(new))
            if "parametro" in new:  # A parameter that is new had its default until now.
                default = catalogue.column_of(table, "valor", new).default
                result.moves += _moves(data, columns, new | {"valor": default}, new, catalogue)
        elif old:
            result.gone.append(old)
    result.moves.sort(key=lambda move: move.row[NUMBER])
    return result


def _without_equal_rows(last: bytes, now: bytes, data: InputTable) -> tuple[bytes, InputTable]:
    """Drops the lines that two CSVs share, which is far quicker than to compare their values."""
    (header, *olds), (todays_header, *news) = last.splitlines(), now.splitlines()
    if header != todays_header or len(news) != len(data):
        return last, data
    shared = set(olds).intersection(news)
    left = [line for line in olds if line not in shared]
    changed = replace(data, frame=data.frame[[line not in shared for line in news]])
    return b"\n".join([header, *left]) if left else b"", changed


def _by_name(rows: list[RowValues], table: Table) -> list[RowValues]:
    """Returns one row for each name.

    Where a table has no key, it holds all the rows of that name as `lots`.
    """
    if table.key:
        return rows
    firsts: dict[Any, RowValues] = {}
    for row in rows:
        firsts.setdefault(sort_key(map(row.get, table.naming_columns)), row | {"lots": []})["lots"].append(
            row
        )
    return list(firsts.values())


def _lots(row: RowValues) -> list[RowValues]:
    return row.get("lots") or [row]


def _moves(
    data: InputTable, columns: list[Column], old: RowValues, new: RowValues, catalogue: Catalogue
) -> Iterator[Move]:
    for name in (column.name for column in columns):
        column = catalogue.column_of(data.table, name, new)
        indexed_by = column.plausibility.indexed_by
        is_by_hand = indexed_by is not None and not (old[indexed_by[1]] or new[indexed_by[1]])
        should_move = is_by_hand or column.frequency is not UpdateFrequency.STANDING
        if not (should_move or "lots" in new or old[name] != new[name]):
            continue
        (lowest_before, _), (before, _) = _extremes(old, name, column)
        (lowest, lowest_at), (now, number) = _extremes(new, name, column)
        is_same = not differing({name: before}, {name: now}, [name])
        if (per := column.plausibility.paid_for) and not is_same and None not in (before, now):
            quantities = [sum(lot[per] for lot in _lots(row)) for row in (old, new)]
            if not all(quantities):  # Credit notes took back all that the source sold.
                continue
            before, now = (
                rounded(cost / quantity, 4) for cost, quantity in zip((before, now), quantities, strict=True)
            )
            column = column.but(name=f"{name} / {per}", additive=False)
        elif (lowest_before, lowest) != (before, now) and isinstance(lowest, Decimal):
            yield Move(
                data, name, column, new, lowest_before, lowest, data.at(lowest_at, name), is_lowest=True
            )
        if not is_same or (should_move and now is not None):
            yield Move(
                data, name, column, new, before, before if is_same else now, data.at(number, name), is_by_hand
            )


def _extremes(row: RowValues, name: str, column: Column) -> tuple[tuple[Any, int], tuple[Any, int]]:
    """Returns the lowest and the highest value of a name's rows, each with its row. Amounts are added up."""
    cells = sorted((lot[name], lot[NUMBER]) for lot in _lots(row) if lot[name] is not None)
    if column.additive and cells:
        cells = [(sum(value for value, _ in cells), row[NUMBER])]
    low, high = (
        (trimmed(value, _PLACES) if type(value) is Decimal else value, number)
        for value, number in ((cells[0], cells[-1]) if cells else [(None, row[NUMBER])] * 2)
    )
    return low, high
