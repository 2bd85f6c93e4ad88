"""Finds a press notice's least height. Typst fills each column to the foot, so a lower page levels them."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import ceil
from typing import Any, NamedTuple

from pipeline.publish.pdf.compiler import Document
from pipeline.publish.pdf.piece import Piece, height_of

POINTS_PER_CM = 72 / 2.54
_POINTS_PER_MM = POINTS_PER_CM / 10
_SLACK_PT = 0.1
_SHARE_PER_CUT, _MM_TO_SPARE_A_CUT = 0.1, 4

Measures = Mapping[str, Any]
"""`prensa.typ` reports these lengths, in points."""


class _Strip(NamedTuple):
    """A strip is what no column break can cut: a line or two of prose, or a row with its headings."""

    height: float
    """This includes the space above it."""
    at_the_top: float
    """This is its height where it opens a column: without that space, and with the repeated headings."""
    row: tuple[int, int, int] | None = None
    """A table's row is known by its piece's `id`, its block and its number."""


@dataclass(frozen=True)
class Plan:
    """A plan gives the page's height in mm, the number of pages, and the column in which each row falls."""

    height: int
    pages: int
    columns: dict[tuple[int, int, int], int]

    @property
    def cost(self) -> float:
        """Returns the total length, plus a penalty for each time that a table goes on in another column."""
        places = {(piece, column) for (piece, _, _), column in self.columns.items()}
        cuts = len(places) - len({piece for piece, _ in places})
        return self.height * self.pages * (1 + cuts * _SHARE_PER_CUT)

    def data(self, piece: Piece) -> dict[str, Any]:
        return piece.data(lambda block, row: self.columns.get((id(piece), block, row), row))


def shortest_plan(measures: Measures, pieces: list[Piece], per_page: int, tallest: int) -> Plan | None:
    """Calculates the best plan without laying the rows out. Returns None if a strip is too tall to fit."""
    strips = list(_strips(measures, (piece for piece in pieces if not piece.fields["is_list"])))

    def columns_at(height: int) -> list[int] | None:
        """Returns each strip's column on pages of this height, or None if some strip fits in none."""
        columns, column, left = [], -1, 0.0
        for strip in strips:
            left -= strip.height
            if left < 0:
                column += 1
                taken = measures["margins"] + (measures["masthead"] if column < per_page else 0)
                left = height * _POINTS_PER_MM - taken - _SLACK_PT - strip.at_the_top
                if left < 0:
                    return None
            columns.append(column)
        return columns

    if (loosest := columns_at(tallest)) is None:
        return None
    pages = loosest[-1] // per_page + 1

    def fits(height: int) -> bool:
        return (columns := columns_at(height)) is not None and columns[-1] < pages * per_page

    def plan(height: int) -> Plan:
        places = zip(strips, columns_at(height) or loosest, strict=True)
        return Plan(height, pages, {strip.row: column for strip, column in places if strip.row})

    least = bisect_left(range(tallest), True, key=fits)
    most = min(tallest, least + _MM_TO_SPARE_A_CUT if pages == 1 else least)
    return min(map(plan, range(least, most + 1)), key=lambda plan: plan.cost)


def _strips(measures: Measures, tables: Iterator[Piece]) -> Iterator[_Strip]:
    """Yields the notice's strips in reading order."""
    held = None  # A heading, which stays with what follows it.
    for item in measures["flow"]:
        if "subheadings" in item:
            first, *rest = _table_strips(item, next(tables), measures["line"])
        elif item["sticky"]:
            first, rest = _Strip(item["above"] + item["height"], item["height"]), []
        else:
            first, *rest = _prose_strips(item, measures["line"])
        if held:
            first = _Strip(held.height + first.height, held.at_the_top + first.height, first.row)
        held = first if item["sticky"] else None
        if not held:
            yield from (first, *rest)


def _prose_strips(item: Measures, line: float) -> Iterator[_Strip]:
    """Yields a paragraph's strips, so that no line is left alone at the foot or the top of a column."""
    pitch = line + item["leading"]
    lines = round((item["height"] + item["leading"]) / pitch)
    later = [1] * (lines - 4) + [2] if lines >= 4 else []
    first = item["height"] - sum(later) * pitch
    yield _Strip(item["above"] + first, first)
    yield from (_Strip(count * pitch, count * pitch - item["leading"]) for count in later)


def _table_strips(item: Measures, piece: Piece, line: float) -> Iterator[_Strip]:
    """Yields a strip for each row. The first of a block includes the headings above it."""
    header, space, leading = item["height"], item["space"], item["leading"]
    opening = item["above"] + header
    for block, ((_, rows), texts) in enumerate(zip(piece.blocks, item["subheadings"], strict=True)):
        repeated = texts[0] + 2 * space if texts else 0
        before = repeated + sum(detail + space for detail in texts[1:])
        for number, row in enumerate(rows):
            height = height_of(row) * (line + leading) - leading + 2 * space
            at_the_top = header + (before or repeated) + height
            yield _Strip(opening + before + height, at_the_top, (id(piece), block, number))
            opening = before = 0


def by_trial(typeset: Document, press: Measures, tallest: int) -> int:
    """Returns the height in mm, by laying the notice out at one after another. Any template will do."""

    def end(height: int) -> Measures:
        if marks := typeset.marks("final", height=str(height)):
            return dict(marks[-1])
        raise ValueError("falta la marca <final> al terminar el texto, como en la plantilla original")

    last, per_page = end(tallest), press["columns"]
    # The text's whole length gives a lower bound. Steps that double find a fit, and bisection narrows it.
    full = (last["page"] - 1) * per_page + int((last["x"] + press["gutter"]) / press["width"] * per_page)
    length = full * tallest + (last["y"] + last["foot"]) / _POINTS_PER_MM
    too_short, fits = ceil(length / (last["page"] * per_page)) - 1, tallest
    step = max(1, too_short // 80)
    while (height := too_short + step) < fits and end(height)["page"] > last["page"]:
        too_short, step = height, 2 * step
    fits = min(fits, height)
    while fits - too_short > max(1, fits // 100):
        height = (fits + too_short) // 2
        too_short, fits = (height, fits) if end(height)["page"] > last["page"] else (too_short, height)
    return int(fits)
