"""What changed between two published months or versions: in the inputs, and in the tariffs by component."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from pipeline.archive.record import Record
from pipeline.basics.money import rounded
from pipeline.engine.layout import Layout
from pipeline.engine.state import sort_key
from pipeline.inputs.catalogue import Kind
from pipeline.inputs.common import OTHER_CHARGES
from pipeline.inputs.tables.data import Data
from pipeline.inputs.tables.load import Inputs
from pipeline.inputs.tables.places import PLACE, Place
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS

Row = dict[str, Any]


class Difference(NamedTuple):
    """A value that changed; or a whole row that came or went, where `column` is empty."""

    source: str
    """`insumo` or `tarifa`."""
    table: str
    labels: Row
    column: str
    before: Any
    now: Any
    unit: str = ""
    cell: str = ""
    driver: str = ""
    """The component that moved most, for a table's main result."""
    is_billed: bool = False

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
    found = [
        item for name in CATALOGUE.tables if name != "indices" for item in _of_input(before[name], now[name])
    ]
    found += _of_indices(before, now)
    for name, layout in OUTPUTS.items():
        if layout.results:
            found += _of_output(layout, old.table(name).to_pylist(), new.table(name).to_pylist())
    return found


def _paired(before: list[Row], now: list[Row], key: Iterable[str]) -> Iterator[tuple[Row | None, Row | None]]:
    """By key; then, for places, by code alone and by name alone: either may be new or respelled."""
    key = list(key)
    attempts = [key]
    if "codigo_dane" in key:
        left_out = (("municipio", "departamento"), ("codigo_dane",), ("codigo_dane", "departamento"))
        attempts += [[name for name in key if name not in names] for names in left_out]
    for names in attempts:
        groups: defaultdict[Any, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
        for side, rows in enumerate((before, now)):
            for row in rows:
                groups[sort_key(row[name] for name in names)][side].append(row)
        before, now = [], []
        for olds, news in groups.values():
            is_sure = names is key or (len(olds) == len(news) == 1 and _same_place(olds[0], news[0]))
            paired = min(len(olds), len(news)) if is_sure else 0
            yield from zip(olds[:paired], news[:paired], strict=True)
            before += olds[paired:]
            now += news[paired:]
    yield from ((row, None) for row in before)
    yield from ((None, row) for row in now)


def _same_place(old: Row, new: Row) -> bool:
    one, other = (Place(*(row[name] for name in PLACE)) for row in (old, new))
    return one.may_be(other)


def _of_input(before: Data, now: Data) -> Iterator[Difference]:
    table = now.table
    key = table.key or [
        column.name for column in table.columns if column.required and column.kind in (Kind.TEXT, Kind.CHOICE)
    ]
    columns = [column for column in table.columns if column.name not in key]
    olds, news = ([row.values | {"fila": row.number} for row in data.rows()] for data in (before, now))
    if not table.key:  # Equal rows pair first, so that reordering purchases is no change.
        same = [pair for pair in _paired(olds, news, table.by_name) if all(pair)]
        taken = {id(row) for pair in same for row in pair}
        olds, news = ([row for row in rows if id(row) not in taken] for rows in (olds, news))
    for old, new in _paired(olds, news, key):
        labels = {name: (new or old or {})[name] for name in key}
        if not (old and new):
            yield Difference("insumo", table.name, labels, "", bool(old), bool(new))
            continue
        for column in columns:
            if sort_key([old[column.name]]) != sort_key([new[column.name]]):
                cell = str(now.at(new["fila"], column.name))
                yield Difference(
                    "insumo",
                    table.name,
                    labels,
                    column.name,
                    old[column.name],
                    new[column.name],
                    column.unit,
                    cell,
                    is_billed=table is OTHER_CHARGES,
                )


def _of_indices(before: Inputs, now: Inputs) -> Iterator[Difference]:
    """From the sheet and from official downloads alike. One that is no longer listed is still remembered."""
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


def _of_output(layout: Layout, before: list[Row], now: list[Row]) -> Iterator[Difference]:
    for old, new in _paired(before, now, layout.key):
        labels = {name: (new or old or {})[name] for name in layout.key}
        if not (old and new):
            yield Difference("tarifa", layout.name, labels, "", bool(old), bool(new))
            continue
        for name in dict.fromkeys((*layout.results, *layout.components)):
            if old[name] != new[name]:
                places = layout.places(name, new)
                was, became = (
                    None if row[name] is None else rounded(row[name], places) for row in (old, new)
                )
                driver = layout.driver(old, new) if name == layout.results[0] else None
                yield Difference(
                    "tarifa",
                    layout.name,
                    labels,
                    name,
                    was,
                    became,
                    unit=new.get("unidad") or layout.by_name[name].unit,
                    driver=driver[0] if driver else "",
                    is_billed=layout.is_billed(name, new),
                )
