"""A table, or a slice of one, with every line already broken: what the Typst templates draw.

Typst's time goes by the cell and not by the figure. So an entry is one row whose cells hold several lines,
and in a long table a *run* of entries is, with the rules between them drawn over it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from pipeline.notice.model import Block, Entry
from pipeline.publish.pdf.metrics import breakable, wrapped

EMPTY = "\u00a0"
_ENTRY_LINES = 8


class Item(NamedTuple):
    """An entry, or as much of a long one as must stay together."""

    names: list[str]
    """Its label and its detail."""
    label: list[str]
    detail: list[str]
    lines: list[list[str]]

    @property
    def height(self) -> int:
        return max(len(self.label) + len(self.detail), len(self.lines))


Row = list[Item]
"""An item for each copy of the table."""


def items_of(entry: Entry, lines: list[list[str]], room: float) -> Iterator[Item]:
    names = [breakable(entry.label, room), breakable(entry.detail, room)]
    label, detail = wrapped(entry.label, room, strong=True), wrapped(entry.detail, room)
    yield Item(names, label, detail, lines[:_ENTRY_LINES])
    for start in range(_ENTRY_LINES, len(lines), _ENTRY_LINES):
        yield Item(names, label, [], lines[start : start + _ENTRY_LINES])


def height_of(row: Row) -> int:
    return max(item.height for item in row)


@dataclass(frozen=True)
class Piece:
    fields: dict[str, Any]
    blocks: list[tuple[Block, list[Row]]]

    def outline(self) -> dict[str, Any]:
        """Enough to measure all but the rows, whose heights are known. A list is measured as prose."""
        blocks = self.blocks if self.fields["is_list"] else [(block, []) for block, _ in self.blocks]
        return Piece(self.fields, blocks).data()

    def data(self, place: Callable[[int, int], int] = lambda block, row: row) -> dict[str, Any]:
        """In a long table, the rows of a block that have the same `place` make a run."""

        def runs(block: int, rows: list[Row]) -> Iterator[list[Row]]:
            places = groupby(
                range(len(rows)), lambda row: place(block, row) if self.fields["is_long"] else row
            )
            return ([rows[row] for row in run] for _, run in places)

        blocks = [
            {
                "title": breakable(block.title),
                "detail": breakable(block.detail),
                "rows": [[*item.names, *_cells(item.lines)] for row in rows for item in row],
                "runs": list(map(_run, runs(number, rows))),
            }
            for number, (block, rows) in enumerate(self.blocks)
        ]
        return self.fields | {"blocks": blocks}


def _cells(lines: list[list[str]]) -> list[str]:
    return list(map("\n".join, zip(*lines, strict=True)))


def _run(rows: list[Row]) -> dict[str, Any]:
    heights = list(map(height_of, rows))

    def copy(items: list[Item]) -> dict[str, Any]:
        names: list[tuple[bool, str]] = []
        lines: list[list[str]] = []
        for item, top in zip(items, accumulate(heights, initial=0), strict=False):
            names += [(False, EMPTY)] * (top - len(names))
            names += [(False, line) for line in item.label] + [(True, line) for line in item.detail]
            lines += [[EMPTY] * len(item.lines[0])] * (top - len(lines)) + item.lines
        spans = groupby(names, lambda name: name[0])
        return {
            "names": [(is_detail, "\n".join(line for _, line in span)) for is_detail, span in spans],
            "cells": _cells(lines),
        }

    return {
        "copies": [copy([row[at] for row in rows if at < len(row)]) for at in range(len(rows[0]))],
        "rules": list(accumulate(heights[:-1])),
    }
