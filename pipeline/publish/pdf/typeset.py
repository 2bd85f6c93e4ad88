"""Fits a table to a width, from the font's own measures, so that no figure is ever clipped or shrunk.

A table that is too wide is split by columns, and a long, narrow one is set in copies side by side. Each
entry is one row whose cells hold several lines: that keeps a town on one page, and a third as many cells
makes Typst three times as fast.
"""

import re
import textwrap
from copy import copy
from dataclasses import dataclass
from functools import cache
from itertools import groupby, zip_longest
from math import ceil, fsum
from typing import Any

from fontTools.ttLib import TTFont

from pipeline.basics.bundled import TEMPLATES
from pipeline.notice.model import Column, Entry, Table, cell_text

BLANK = "–"
_LABEL_EM, _NARROW_LABEL_EM = 17, 7.5
_TEXT_CELL_CHARACTERS = 36
_ENTRY_LINES = 8
_ENTRIES_PER_COPY = 6
_SHORT_TABLE_LINES = 22


class DoesNotFit(Exception):
    pass


@cache
def _advances(weight: str) -> dict[str, float]:
    with TTFont(TEMPLATES / "fonts" / f"SourceSansPro-{weight}.ttf") as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(point): metrics[glyph][0] / em for point, glyph in font.getBestCmap().items()}


def ems(text: str, strong: bool = False) -> float:
    advances = _advances("Semibold" if strong else "Regular")
    return fsum(advances.get(character, 1.0) for character in text)


def breakable(text: str, width_em: float = 18) -> str:
    """Lets a word that is wider than its place break anywhere."""
    text = text.replace(" %", "\u00a0%")
    return re.sub(
        r"[^ ]{6,}", lambda word: "\u200b".join(word[0]) if ems(word[0], True) > width_em else word[0], text
    )


def _glued(heading: str) -> str:
    """Keeps a symbol or a unit with the word before it: «Transporte T», «+20 %»."""
    return re.sub(r" (?=[^ (]{1,4}$|%|lb|kg)", "\u00a0", heading)


def _widest_word(heading: str) -> float:
    return max(ems(word, strong=True) for word in _glued(heading).split(" "))


def _lines_of(entry: Entry, columns: list[Column]) -> list[list[str]]:
    """A cell must not wrap by itself, or its lines would fall out of step with its neighbours'."""
    lines = []
    for cells in entry.lines:
        texts = [cell_text(cell) or BLANK for cell in cells]
        if max(map(len, texts)) <= _TEXT_CELL_CHARACTERS:
            lines.append(texts)
            continue
        wrapped = [
            textwrap.wrap(t, _TEXT_CELL_CHARACTERS) if c.is_text else [t]
            for t, c in zip(texts, columns, strict=True)
        ]
        lines += [list(line) for line in zip_longest(*wrapped, fillvalue="\u00a0")]
    return lines


@dataclass(frozen=True)
class Style:
    type_pt: float
    padding_em: float
    """On each side of a cell."""
    gutter_em: float = 1.5
    slack_em: float = 9
    """A table is not stretched to the full width if that would add more than this to each column."""


class Measured:
    """A table's texts and natural widths, in ems."""

    def __init__(self, table: Table, style: Style) -> None:
        self.table, self.style = table, style
        self.lines = [[_lines_of(entry, table.columns) for entry in block.entries] for block in table.blocks]
        every_line = [line for block in self.lines for entry in block for line in entry]
        padding = 2 * style.padding_em + 0.05
        self.widths = []
        for column, texts in zip(table.columns, zip(*every_line, strict=True), strict=True):
            # Digits are tabular, so the longest figure is the widest.
            candidates = set(texts) if column.is_text else [max(texts, key=len)]
            content = max(ems(text, column.strong) for text in candidates)
            self.widths.append(max(content, _widest_word(column.title), ems(column.unit)) + padding)
        for group in self.groups():
            short = (
                _widest_word(table.columns[group[0]].group)
                + padding
                - fsum(self.widths[index] for index in group)
            )
            self.widths[group[0]] += max(0, short)
        entries = [entry for block in table.blocks for entry in block.entries]
        labels = {table.label, *(entry.label for entry in entries), *(entry.detail for entry in entries)}
        self.label = min(max(ems(label, strong=True) for label in labels), _LABEL_EM) + padding
        self.narrow_label = min(self.label, _NARROW_LABEL_EM + padding)
        self.entries = len(entries)

    def restyled(self, style: Style) -> "Measured":
        other, extra = copy(self), 2 * (style.padding_em - self.style.padding_em)
        other.style, other.widths = style, [width + extra for width in self.widths]
        other.label, other.narrow_label = self.label + extra, self.narrow_label + extra
        return other

    def groups(self) -> list[list[int]]:
        """Runs of columns under one heading. A column without one is a run of its own."""
        runs = groupby(range(len(self.widths)), lambda index: self.table.columns[index].group or index)
        return [list(indices) for _, indices in runs]

    def slices(self, width: float) -> list[list[int]]:
        """As few sets of columns as fit `width`, each with the text columns, and of about equal width."""
        keys = [index for index, column in enumerate(self.table.columns) if column.is_text]
        room = width - self.narrow_label - fsum(self.widths[index] for index in keys)
        if fsum(self.widths) + self.narrow_label <= width:
            return [list(range(len(self.widths)))]

        def size(indices: list[int]) -> float:
            return fsum(self.widths[index] for index in indices)

        groups = [group for group in self.groups() if group[0] not in keys]
        units = [
            unit
            for group in groups
            for unit in ([group] if size(group) <= room else [[index] for index in group])
        ]
        if not units or max(map(size, units)) > room:
            raise DoesNotFit(self.table.title)

        def pack(limit: float) -> list[list[int]]:
            packed: list[list[int]] = []
            for unit in units:
                if packed and size(packed[-1] + unit) <= limit:
                    packed[-1] = packed[-1] + unit
                else:
                    packed.append(unit)
            return packed

        fewest = len(pack(room))
        evenest = next(packed for step in range(10, 21) if len(packed := pack(room * step / 20)) == fewest)
        return [sorted(keys + indices) for indices in evenest]

    def copies(self, indices: list[int], width: float) -> int:
        natural = self.label + fsum(self.widths[index] for index in indices) + self.style.gutter_em
        per_block = ceil(self.entries / len(self.lines))
        return max(
            1,
            min(int((width + self.style.gutter_em) / natural), self.entries // _ENTRIES_PER_COPY, per_block),
        )

    def height(self, width: float) -> float:
        """Roughly, in lines."""
        lines = fsum(len(entry) + 0.4 for block in self.lines for entry in block)
        return fsum(
            5 + len(self.lines) + lines / self.copies(indices, width) for indices in self.slices(width)
        )

    def pieces(self, width: float) -> list[dict[str, Any]]:
        """What the Typst templates draw."""
        slices = self.slices(width)
        if len(slices) == 1:
            return [self._piece(width, self.table.title, self.table.lead, self.table.note)]
        return [
            Measured(self.table.with_columns(indices), self.style)._piece(
                width,
                f"{self.table.title} ({number} de {len(slices)})",
                self.table.lead if number == 1 else "",
                self.table.note if number == len(slices) else "",
            )
            for number, indices in enumerate(slices, 1)
        ]

    def _piece(self, width: float, title: str, lead: str, note: str) -> dict[str, Any]:
        table, copies = self.table, self.copies(list(range(len(self.widths))), width)
        spare = (width - (copies - 1) * self.style.gutter_em) / copies - fsum(self.widths)
        label = min(self.label, spare)
        share = (spare - label) / (len(self.widths) + 1)
        # A figure must lie nearer to its own name than to the next copy's, and within the eye's reach of it.
        unused = 0.0
        if copies > 1 or share > self.style.slack_em:
            kept = share / 3 if copies > 1 else self.style.slack_em / 2
            unused, share = (share - kept) * (len(self.widths) + 1), kept
        gutter = self.style.gutter_em + unused * copies / max(1, copies - 1)
        label_room = label + share - 2 * self.style.padding_em

        def rows(entry: Entry, lines: list[list[str]]) -> list[list[str]]:
            names = [breakable(entry.label, label_room), breakable(entry.detail, label_room)]
            chunks = (lines[start : start + _ENTRY_LINES] for start in range(0, len(lines), _ENTRY_LINES))
            return [[*names, *map("\n".join, zip(*chunk, strict=True))] for chunk in chunks]

        return {
            "title": title,
            "lead": lead,
            "note": note,
            "label": table.label,
            "copies": copies,
            "is_short": self.height(width) <= _SHORT_TABLE_LINES,
            "gutter": round(gutter * self.style.type_pt, 2),
            "padding": self.style.padding_em * self.style.type_pt,
            "widths": [round((natural + share) * self.style.type_pt, 2) for natural in (label, *self.widths)],
            "columns": [column._asdict() | {"title": _glued(column.title)} for column in table.columns],
            "groups": [
                {"title": _glued(table.columns[group[0]].group), "span": len(group)}
                for group in self.groups()
            ],
            "blocks": [
                {
                    "title": breakable(block.title),
                    "detail": breakable(block.detail),
                    "rows": [
                        row
                        for entry, lines in zip(block.entries, entries, strict=True)
                        for row in rows(entry, lines)
                    ],
                }
                for block, entries in zip(table.blocks, self.lines, strict=True)
            ],
        }
