"""What changed between two published months or versions: in the inputs, and in the tariffs by component."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from pipeline.archive.record import Record
from pipeline.audit.sides import Published, Side
from pipeline.basics import spanish
from pipeline.basics.findings import InputsRefused
from pipeline.basics.money import rounded, trimmed
from pipeline.engine.layout import Layout
from pipeline.engine.regime import Outcome
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.catalogue import Column, Kind
from pipeline.inputs.common import DOWNLOADED_TRM, NAMES, OTHER_CHARGES
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.load import Inputs
from pipeline.review.matching import NUMBER, Naming, differing, paired, paired_tariffs
from pipeline.run.annex_changes import annex_changes
from pipeline.run.replay import replay
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS, REGIMES


class Difference(NamedTuple):
    """A value that changed; or a whole row that came or went, where `column` is empty."""

    source: str
    """`insumo`, `tarifa`, or `anexo` for a figure that only a distributor's retailers get."""
    table: str
    labels: RowValues
    column: str
    before: Any
    now: Any
    unit: str = ""
    cell: str = ""
    driver: str = ""
    """Its cause. For a table's main result: the rule that set it, or else the component that moved most."""
    is_billed: bool = False
    typed: str = ""
    """What the cell holds, where the value was converted from it."""

    @property
    def change(self) -> Decimal | None:
        both = isinstance(self.before, Decimal | int) and isinstance(self.now, Decimal | int)
        return Decimal(self.now - self.before) if both and not isinstance(self.now, bool) else None

    @property
    def overcharge(self) -> Decimal | None:
        """For a correction: what users paid too much on each unit. Negative if they paid too little."""
        return -self.change if self.is_billed and self.change else None


def differences(old: Record, new: Record) -> list[Difference]:
    before, now = old.inputs(), new.inputs()
    is_backwards = old.manifest.month > new.manifest.month
    naming = Naming((before if is_backwards else now).renames)
    found = [
        item
        for name in (*CATALOGUE.tables, DOWNLOADED_TRM.name)
        if name != "indices" and not now[name].table.supplies
        for item in _of_input(before[name], now[name], naming)
    ]
    found += _of_indices(before, now)
    cause = causes_in(Published(new))
    for name, layout in OUTPUTS.items():
        if layout.results:
            olds, news = (naming.of_output(record.table(name).to_pylist()) for record in (old, new))
            columns = dict.fromkeys((*layout.results, *layout.components))
            found += of_output(layout, paired_tariffs(layout, olds, news), columns, cause)
    found += _of_annexes([(old, before), (new, now)], naming, found)
    renamed = [
        Difference("insumo", NAMES.name, {"empresa": company}, subject, was, became)
        for company, subject, *names in naming.changed
        for was, became in [reversed(names) if is_backwards else names]
    ]
    return renamed + found


def _of_annexes(
    sides: list[tuple[Record, Inputs]], naming: Naming, found: list[Difference]
) -> list[Difference]:
    """Returns the changes in the annexes for retailers that no change in a plant's public tariffs shows."""
    layouts = [layout for regime in REGIMES if regime.annexes for layout in regime.outputs]
    if not any(record.has_table(layout) for record, _ in sides for layout in layouts):
        return []
    try:
        old, new = (replay(record, inputs=inputs) for record, inputs in sides)
    except InputsRefused:
        return []  # It is for `verify` to say why.

    def figure(labels: RowValues, column: str, *values: Any) -> Any:
        return sort_key((labels.get("empresa"), labels.get("planta"), column, *values))

    told = {
        figure(item.labels, item.column, item.before, item.now) for item in found if item.source == "tarifa"
    }
    return [
        Difference("anexo", layout.name, labels, column, before, now, layout.unit(column, labels))
        for layout, labels, column, before, now in annex_changes(old, new, naming)
        if figure(labels, column, before, now) not in told
    ]


def causes_in(month: Side) -> Callable[[Layout, RowValues, RowValues], str]:
    """Returns a function that says why a result changed. It replays the month if a rule may be why."""

    @cache
    def outcomes() -> list[Outcome]:
        try:
            return [outcome for _, outcome in month.tariffs.outcomes]
        except InputsRefused:
            return []  # It is for `verify` to say why.

    @cache
    def rulings(name: str) -> dict[Any, str]:
        layout = OUTPUTS[name]
        return {
            sort_key(map(line.labels.get, layout.key)): layout.ruling(figure)
            for outcome in outcomes()
            if name in outcome.tables
            for line in outcome.lines(name, range(len(outcome.tables[name])))
            if layout.ruling and (figure := line.figures.get(layout.results[0]))
        }

    def cause(layout: Layout, old: RowValues, new: RowValues) -> str:
        ruling = rulings(layout.name).get(sort_key(map(new.get, layout.key))) if layout.ruling else ""
        if ruling != "":
            return ruling or ""
        return driver[0] if (driver := layout.driver(old, new)) else ""

    return cause


def _of_input(before: InputTable, now: InputTable, naming: Naming) -> Iterator[Difference]:
    table = now.table
    key = (
        table.key
        or table.named_by
        or [
            column.name
            for column in table.columns
            if column.required and column.kind in (Kind.TEXT, Kind.CHOICE)
        ]
    )
    olds, news = naming.of_input(before), naming.of_input(now)
    if not table.key:  # Equal rows pair first, so that reordering purchases is no change.
        same = [pair for pair in paired(olds, news, table.by_name) if all(pair)]
        taken = {id(row) for pair in same for row in pair}
        olds, news = ([row for row in rows if id(row) not in taken] for rows in (olds, news))
    for old, new in paired(olds, news, key):
        labels = {name: (new or old or {})[name] for name in key}
        if not (old and new):
            cell = str(now.at(new[NUMBER], "")) if new else ""
            yield Difference("insumo", table.name, labels, "", bool(old), bool(new), cell=cell)
            continue
        for column in _edited([c for c in table.columns if c.name not in key], before, old, now, new):
            conversion = now.conversions.get((new[NUMBER], column.name))
            yield Difference(
                "insumo",
                table.name,
                labels,
                column.name,
                _shown(before, old, column),
                _shown(now, new, column),
                column.unit,
                str(now.at(new[NUMBER], column.name)),
                is_billed=table is OTHER_CHARGES,
                typed=f"dice {conversion.name} = {spanish.number(conversion.typed)}" if conversion else "",
            )


def _edited(
    columns: list[Column], before: InputTable, old: RowValues, now: InputTable, new: RowValues
) -> list[Column]:
    """Returns one column for each cell that changed, though a cell may give two or convert others."""

    def typed(data: InputTable, row: RowValues, column: Column) -> object:
        return data.conversions.get((row[NUMBER], column.name)) or sort_key([row[column.name]])

    changed = differing(old, new, (column.name for column in columns))
    edited = {c.name: c for c in columns if c.name in changed and typed(before, old, c) != typed(now, new, c)}
    return [
        column
        for name, column in edited.items()
        if column.conversion.replaces not in edited
        or now.at(new[NUMBER], name) != now.at(new[NUMBER], column.conversion.replaces)
    ]


def _shown(data: InputTable, row: RowValues, column: Column) -> Any:
    """Returns a value, shortened if a conversion left a quotient that does not end."""
    value = row[column.name]
    return trimmed(value) if value and (row[NUMBER], column.name) in data.conversions else value


def _of_indices(before: Inputs, now: Inputs) -> Iterator[Difference]:
    """Yields the indices that are new or changed. One that is no longer listed is still remembered."""
    for (series, month), reading in sorted(now.indices.items()):
        old = before.indices.get((series, month))
        if old is None or old.value != reading.value:
            yield Difference(
                "insumo",
                "indices",
                {"mes": month},
                series,
                old and old.value,
                reading.value,
                "",
                str(reading.where),
            )


def of_output(
    layout: Layout,
    pairs: Iterable[tuple[RowValues | None, RowValues | None]],
    columns: Iterable[str],
    cause: Callable[[Layout, RowValues, RowValues], str],
) -> Iterator[Difference]:
    for old, new in pairs:
        labels = {name: (new or old or {})[name] for name in layout.key}
        if not (old and new):
            yield Difference("tarifa", layout.name, labels, "", bool(old), bool(new))
            continue
        for name in differing(old, new, columns):
            places = layout.places(name, new)
            was, became = (None if row[name] is None else rounded(row[name], places) for row in (old, new))
            yield Difference(
                "tarifa",
                layout.name,
                labels,
                name,
                was,
                became,
                unit=layout.unit(name, new),
                driver=cause(layout, old, new) if name == layout.results[0] else "",
                is_billed=layout.is_billed(name, new),
            )
