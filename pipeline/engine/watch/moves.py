"""What each input value did since last month."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from math import inf, log10
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from pipeline.basics import spanish
from pipeline.basics.findings import Where
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.engine.watch.snapshot import snapshot_of, values_in, watched_columns
from pipeline.inputs.catalogue import NUMERIC, Catalogue, Column, Kind, UpdateFrequency
from pipeline.inputs.tables.data import InputTable, tuples

_NEAR_A_POWER_OF_TEN = 0.13  # In log10: from 0.74 to 1.35 times it.


class Move(NamedTuple):
    table: str
    column: Column
    subject: str
    before: Any
    now: Any
    where: Where
    is_by_hand: bool = False
    """A charge that follows an index, and has no base month from which to follow it."""
    stood_still: bool = False
    """It had not changed the month before either."""

    @property
    def ratio(self) -> float | None:
        are_figures = isinstance(self.before, Decimal) and isinstance(self.now, Decimal)
        return float(self.now / self.before) if are_figures and self.before else None

    @property
    def size(self) -> float:
        """To rank it by. A change that is no ratio may be of any size."""
        return abs(log10(self.ratio)) if self.ratio and self.ratio > 0 else inf

    @property
    def name(self) -> str:
        return f"«{self.column.name}»" + (f" de {self.subject}" if self.subject else "")

    def __str__(self) -> str:
        change = f" ({spanish.signed(Decimal(100 * (self.ratio - 1)), 1)} %)" if self.ratio else ""
        before, now = self.shown(self.before), self.shown(self.now)
        if self.before is None:
            return f"{self.name} estaba en blanco y ahora es {now}"
        if self.now is None:
            return f"{self.name} era {before} y ahora está en blanco"
        return f"{self.name} pasó de {before} a {now}{change}"

    def shown(self, value: Any) -> str:
        """Pesos with their centavos."""
        is_money = isinstance(value, Decimal) and "$" in self.column.unit and value == rounded(value)
        return spanish.value(rounded(value) if is_money else value)


def power_of_ten(before: Any, now: Any) -> int:
    """The one that a jump is close to, or 0."""
    if not (before and now and now / before > 0):
        return 0
    power = log10(now / before)
    return round(power) if abs(power - round(power)) < _NEAR_A_POWER_OF_TEN else 0


def advice_on(power: int) -> str:
    if not power:
        return "Confirme que es correcto."
    times = f"{spanish.number(10 ** abs(power))} veces {'más' if power > 0 else 'menos'}"
    return f"Es cerca de {times}: revise el separador decimal y la unidad."


@dataclass
class Comparison:
    """One table against last month's."""

    rows: pd.DataFrame
    """This month's snapshot."""
    moves: list[Move] = field(default_factory=list)
    """Standing values that changed, and every value that should."""
    new: list[int] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)


def compare(data: InputTable, last: pa.Table, catalogue: Catalogue) -> Comparison:
    has_last_month = len(last) > 0
    last = last.filter(pc.equal(last["tabla"], data.table.name))
    owners, subjects, lines, still = (
        last[name].to_pylist() for name in ("empresa", "sujeto", "valores", "quietas")
    )
    earlier = {
        (owner, subject or ""): index
        for index, (owner, subject) in enumerate(zip(owners, subjects, strict=True))
    }
    result = Comparison(rows := snapshot_of(data))
    keys = tuples(rows, ("empresa", "sujeto"))
    found = [earlier.pop(key, None) for key in keys]
    respelled = {_folded(key): index for key, index in earlier.items()}
    columns = watched_columns(data.table)
    is_of_parameters = any(c.kind is Kind.ANY for c in columns)
    should_move = is_of_parameters or any(
        c.frequency is not UpdateFrequency.STANDING or c.plausibility.indexed_by for c in columns
    )
    for number, key, index, line in zip(
        rows.index.tolist(), keys, found, rows["valores"].tolist(), strict=True
    ):
        if index is None and (not respelled or (index := respelled.pop(_folded(key), None)) is None):
            result.new.append(number)
            if has_last_month and is_of_parameters:  # One that is new had its default until now.
                result.moves += _moves(data, number, key, {}, values_in(line), [], catalogue)
        elif should_move or line != (lines[index] or ""):
            before, now = values_in(lines[index]), values_in(line)
            result.moves += _moves(data, number, key, before, now, (still[index] or "").split(), catalogue)
    if not data.faulty:  # A refused row is not a vanished one.
        result.gone = [_called(owners[index], subjects[index]) for index in respelled.values()]
    return result


def _folded(key: tuple[str | None, str]) -> tuple[str, str]:
    return fold(key[0] or ""), fold(key[1])


def _called(owner: str | None, subject: str | None) -> str:
    return f"{subject} ({owner})" if subject and owner else subject or owner or ""


def _moves(
    data: InputTable,
    number: int,
    key: tuple[str | None, str],
    before: dict[str, str],
    now: dict[str, str],
    still: list[str],
    catalogue: Catalogue,
) -> Iterator[Move]:
    for name in dict.fromkeys((*now, *before)):
        if name not in data.table.by_name:
            continue
        is_parameter = data.table.by_name[name].kind is Kind.ANY
        column = catalogue.column_of(data.table, name, {"parametro": key[1]})
        old, new = (_typed(values.get(name), column) for values in (before, now))
        is_by_hand = bool(
            column.plausibility.indexed_by and column.plausibility.indexed_by[1] not in (*now, *before)
        )
        is_same = fold(old) == fold(new) if isinstance(old, str) and isinstance(new, str) else old == new
        if column.plausibility.paid_for and not is_same and None not in (old, new):
            old, new = (
                rounded(cost / Decimal(row[column.plausibility.paid_for]), 4)
                for cost, row in ((old, before), (new, now))
            )
            column = column.but(name=f"{name} / {column.plausibility.paid_for}", additive=False)
        if not is_same or is_by_hand or column.frequency is not UpdateFrequency.STANDING:
            subject = key[0] or "" if is_parameter else _called(*key)
            yield Move(
                data.table.name,
                column,
                subject,
                old,
                old if is_same else new,
                data.at(number, name),
                is_by_hand,
                name in still,
            )


def _typed(text: str | None, column: Column) -> Any:
    if text is None:
        return column.default
    return Decimal(text) if column.kind in NUMERIC else text
