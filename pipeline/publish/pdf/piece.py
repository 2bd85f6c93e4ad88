"""A piece is what the Typst templates draw: a table, or a slice of one, with every line already broken.

Typst's time depends on the number of cells, not of figures. So an entry is one row whose cells hold several
lines. In a long table a *run* of entries shares one row, and the rules between them are drawn over it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any, NamedTuple

from pipeline.notice.model import Block, Entry
from pipeline.publish.pdf.metrics import breakable, wrapped

EMPTY = "\u00a0"
_ENTRY_LINES = 8


class PrintedEntry(NamedTuple):
    """An entry is printed whole, or in parts of a few lines that each stay on one page."""

    names: list[str]
    """These are the label and the detail, before they are broken into lines."""
    label: list[str]
    detail: list[str]
    lines: list[list[str]]

    @property
    def height(self) -> int:
        return max(len(self.label) + len(self.detail), len(self.lines))


PrintedRow = list[PrintedEntry]
"""A row has an entry for each of the copies of the table that stand side by side."""


def printed_entries(entry: Entry, lines: list[list[str]], room: float) -> Iterator[PrintedEntry]:
    """Yields the entry in parts of at most eight lines, with its names wrapped to `room` ems."""
    names = [breakable(entry.label, room), breakable(entry.detail, room)]
    label, detail = wrapped(entry.label, room, strong=True), wrapped(entry.detail, room)
    yield PrintedEntry(names, label, detail, lines[:_ENTRY_LINES])
    for start in range(_ENTRY_LINES, len(lines), _ENTRY_LINES):
        yield PrintedEntry(names, label, [], lines[start : start + _ENTRY_LINES])


def height_of(row: PrintedRow) -> int:
    return max(item.height for item in row)


@dataclass(frozen=True)
class Piece:
    fields: dict[str, Any]
    blocks: list[tuple[Block, list[PrintedRow]]]

    def outline(self) -> dict[str, Any]:
        """Returns the templates' data without the rows, whose heights are known. A list keeps its rows."""
        blocks = self.blocks if self.fields["is_list"] else [(block, []) for block, _ in self.blocks]
        return Piece(self.fields, blocks).data()

    def data(self, place: Callable[[int, int], int] = lambda block, row: row) -> dict[str, Any]:
        """Returns the templates' data. In a long table, a block's rows with the same `place` make a run."""

        def runs(block: int, rows: list[PrintedRow]) -> list[list[PrintedRow]]:
            if not self.fields["is_long"]:
                return [[row] for row in rows]
            places = groupby(range(len(rows)), lambda row: place(block, row))
            return [[rows[row] for row in run] for _, run in places]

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
    """Returns each column's lines joined into one text."""
    return list(map("\n".join, zip(*lines, strict=True)))


def _run(rows: list[PrintedRow]) -> dict[str, Any]:
    """Returns the rows merged into one for each copy, and the lines after which a rule is drawn."""
    heights = list(map(height_of, rows))

    def copy(items: list[PrintedEntry]) -> dict[str, Any]:
        names: list[tuple[bool, str]] = []
        lines: list[list[str]] = []
        for item, top in zip(items, accumulate(heights, initial=0), strict=False):
            names += [(False, EMPTY)] * (top - len(names))
            names += [(False, line) for line in item.label] + [(True, line) for line in item.detail]
            lines += [[EMPTY] * len(item.lines[0])] * (top - len(lines)) + item.lines
        spans = groupby(names, lambda name: name[0])
        joined = [(is_detail, "\n".join(line for _, line in span)) for is_detail, span in spans]
        return {"names": joined, "cells": _cells(lines)}

    copies = [copy([row[at] for row in rows if at < len(row)]) for at in range(len(rows[0]))]
    return {"copies": copies, "rules": list(accumulate(heights[:-1]))}
