"""Finds the published rows that the options of `explain` name."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from functools import partial
from typing import Any, NamedTuple

from pipeline.basics.text import fold
from pipeline.engine.filters import Filter
from pipeline.engine.layout import Layout, Line
from pipeline.engine.regime import Outcome
from pipeline.engine.state import RowValues
from pipeline.inputs.values.cell import BadCell, read_cell
from pipeline.inputs.values.numbers import COMMA
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import FILTERS, OUTPUTS

_PLACES = [item for item in FILTERS.values() if item.is_place]
_MOST_CANDIDATES = 15


class NotFound(Exception):
    """The options fit no row, or several places. The message lists candidates."""

    def __init__(self, message: str, candidates: list[str]) -> None:
        lines = [message, *candidates[:_MOST_CANDIDATES]]
        if len(candidates) > _MOST_CANDIDATES:
            lines.append(f"… y {len(candidates) - _MOST_CANDIDATES} más")
        super().__init__("\n  ".join(lines))


class Chosen(NamedTuple):
    layout: Layout
    outcome: Outcome
    positions: list[int]

    @property
    def is_an_annex(self) -> bool:
        return self.layout.name not in OUTPUTS

    def lines(self, at_most: int | None) -> list[Line]:
        name, positions = self.layout.name, self.positions[:at_most]
        if self.is_an_annex:
            return [self.outcome.annexes[name][position] for position in positions]
        return self.outcome.lines(name, positions)


def select(
    tariffs: Tariffs, query: Mapping[str, str], one_place: bool = True, annexes: bool = False
) -> list[Chosen]:
    """Returns the rows of each table that fit `query`, which maps each option to its text.

    With `annexes`, the rows of an annex for retailers are returned where no tariff fits.
    """
    tables = [
        (layout, outcome)
        for regime, outcome in tariffs.outcomes
        for layout in (*regime.outputs, *(regime.annexes if annexes else ()))
        if layout.results
    ]
    rows: list[RowValues] = [
        row | {"table": index, "position": position, "also": outcome.also_known_as(row)}
        for index, (layout, outcome) in enumerate(tables)
        for position, row in enumerate(_labels(layout, outcome))
    ]
    renames = tariffs.context.inputs.renames
    for option, item in FILTERS.items():
        if option in query:
            meant = renames.name_of(item.columns[0], query[option], query.get("empresa"))
            rows = _narrowed(rows, option, query[option], meant)
    rows = [row for row in rows if tables[row["table"]][0].name in OUTPUTS] or rows
    subjects = list(dict.fromkeys(filter(None, map(_subject, rows))))
    if one_place and len(subjects) > 1:
        general = [row for row in rows if not _subject(row)]
        if not general or any(place.name in query for place in _PLACES):
            raise NotFound("Hay más de una posibilidad. Elija una:", subjects)
        rows = general
    chosen = [
        Chosen(*table, [row["position"] for row in rows if row["table"] == index])
        for index, table in enumerate(tables)
    ]
    return [item for item in chosen if item.positions]


def _labels(layout: Layout, outcome: Outcome) -> list[RowValues]:
    if layout.name in outcome.tables:
        return list(outcome.tables[layout.name].select(layout.key).to_pylist())
    return [line.labels for line in outcome.annexes[layout.name]]


def _subject(row: RowValues) -> str:
    """Returns the options that would select only this row's place or market, or «» if it has none."""
    names = {place.name: next(filter(None, map(row.get, place.columns)), None) for place in _PLACES}
    if not any(names.values()):
        return ""
    names = {"empresa": row["empresa"], **names, "departamento": row.get("departamento")}
    options = " ".join(f'--{option} "{name}"' for option, name in names.items() if name)
    return options + (f" (o --municipio {row['codigo_dane']})" if row.get("codigo_dane") else "")


def _names(row: RowValues, option: str) -> list[Any]:
    """Returns the values by which an option finds a row."""
    own = (row.get(column) for column in FILTERS[option].columns)
    return [*(value for value in own if value is not None), *row["also"].get(option, ())]


def _narrowed(rows: list[RowValues], option: str, text: str, meant: str) -> list[RowValues]:
    """Returns the rows that one option fits, or raises `NotFound`.

    It tries the text itself, then `meant`, which is what `nombres` makes of it, and then part of a name.
    """
    names = list(dict.fromkeys(name for row in rows for name in _names(row, option)))
    tests: list[Callable[[Any], bool]] = [partial(_is_same, FILTERS[option], way) for way in (text, meant)]
    if FILTERS[option].is_subject:
        tests.append(lambda name: fold(text) in fold(name) and not name.isdigit())
    for test in tests:
        if matches := set(filter(test, names)):
            # A figure that names no company holds for all of them.
            return [
                row
                for row in rows
                if matches.intersection(_names(row, option)) or (option == "empresa" and not row["empresa"])
            ]
    shown = [name if isinstance(name, str) else format(Decimal(name).normalize(), "f") for name in names]
    by_fold = {fold(name): name for name in shown}
    close = [by_fold[name] for name in get_close_matches(fold(text), by_fold, 5)]
    offered = close or sorted(shown, key=lambda name: (name.isdigit(), fold(name)))
    message = f"No hay cifras con --{option} «{text}».{' Pruebe con:' if offered else ''}"
    raise NotFound(message, [f'--{option} "{name}"' for name in offered])


def _is_same(option: Filter, text: str, name: Any) -> bool:
    if isinstance(name, str) or not option.figure:
        return fold(str(name)) in map(fold, option.spellings(text))
    try:
        return bool(read_cell(text, option.figure, COMMA) == name)
    except BadCell:
        return False
