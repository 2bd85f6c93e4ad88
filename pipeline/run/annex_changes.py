"""How the annexes for retailers differ between two computations of a month, or between two months."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.engine.layout import Layout, labels_text
from pipeline.engine.state import RowValues
from pipeline.review.matching import Naming, differing, paired
from pipeline.tariffs.compute import Tariffs


class AnnexChange(NamedTuple):
    """A figure that changed. `before` is None for one that is new, and `now` for one that is gone."""

    layout: Layout
    labels: RowValues
    column: str
    before: Any
    now: Any

    def __str__(self) -> str:
        whose = labels_text(pair for pair in self.labels.items() if pair[0] != "empresa")
        name, unit = f"{self.layout.title(self.column, {})} de {whose}", self.layout.unit(self.column, {})
        if self.now is None:
            return f"{name}, que se retira"
        if self.before is None:
            return f"{name}, que se agrega con {spanish.number(self.now)} {unit}"
        return f"{name}, de {spanish.number(self.before)} a {spanish.number(self.now)} {unit}"


def annex_changes(old: Tariffs, new: Tariffs, naming: Naming | None = None) -> list[AnnexChange]:
    """Returns each change once. A component that all of a plant's sizes share is told with no size."""
    naming = naming or Naming(new.context.inputs.renames)
    before, now = (
        {
            layout: layout.from_rows(line.values for line in lines).to_pylist()
            for layout, lines in side.annexes
        }
        for side in (old, new)
    )
    changes: list[AnnexChange] = []
    for layout in before | now:
        olds, news = (naming.of_output(side.get(layout, [])) for side in (before, now))
        shared = [name for name in layout.results if name not in layout.optional]
        wide_key = [name for name in layout.key if name not in layout.optional]
        once = ([*{tuple(map(row.get, wide_key)): row for row in rows}.values()] for rows in (olds, news))
        changes += _changes(layout, wide_key, shared, *once)
        changes += _changes(
            layout, list(layout.key), [n for n in layout.results if n not in shared], olds, news
        )
    return changes


def _changes(
    layout: Layout, key: list[str], columns: list[str], olds: list[RowValues], news: list[RowValues]
) -> Iterator[AnnexChange]:
    blank = dict.fromkeys(columns)
    for old, new in paired(olds, news, key):
        labels, old, new = {name: (new or old or {})[name] for name in key}, old or blank, new or blank
        for name in differing(old, new, columns):
            if old[name] or new[name]:
                yield AnnexChange(layout, labels, name, old[name], new[name])
