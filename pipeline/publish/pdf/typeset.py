"""Fits a table to a width, from the font's own measures, so that no figure is ever clipped or shrunk.

A table that is too wide is split by columns, and a long, narrow one is set in copies side by side.
"""

import textwrap
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest
from math import ceil, fsum

from pipeline.notice.compact import glued, said_once, sharing_rows, turned
from pipeline.notice.model import Column, Entry, Table, cell_text, entry_texts
from pipeline.publish.pdf.metrics import ems, widest_word
from pipeline.publish.pdf.piece import EMPTY, Piece, printed_entries

_LABEL_EM, _NARROW_LABEL_EM, _UNBROKEN_WORD_EM = 17, 6, 7.8
_TEXT_CELL_CHARACTERS = 36
_INDENT_EM, _AIR_EM = 0.3, 0.6
_ENTRIES_PER_COPY = 6
_SHORT_TABLE_LINES, _LONG_TABLE_LINES = 22, 300


class DoesNotFit(Exception):
    """Not even one column of figures fits beside the table's names."""


def _lines_of(entry: Entry, columns: list[Column], text_columns: list[int]) -> list[list[str]]:
    """Returns the entry's lines with long texts wrapped. Typst's wrapping would put the cells out of step."""
    lines = []
    for texts in entry_texts(entry.lines, columns, EMPTY):
        if all(len(texts[key]) <= _TEXT_CELL_CHARACTERS for key in text_columns):
            lines.append(texts)
            continue
        wrapped = [
            textwrap.wrap(text, _TEXT_CELL_CHARACTERS) if column.is_text else [text]
            for text, column in zip(texts, columns, strict=True)
        ]
        lines += [list(line) for line in zip_longest(*wrapped, fillvalue=EMPTY)]
    return lines


@dataclass(frozen=True)
class TableStyle:
    type_pt: float
    padding_em: float
    """A cell has this much on each side."""
    gutter_em: float = 1.5
    slack_em: float = 9
    """A table is not stretched to the full width if that would add more than this to each column."""


class MeasuredTable:
    """Holds a table's texts and its columns' natural widths. Every width here is in ems."""

    def __init__(self, table: Table, style: TableStyle, is_turned: bool = False) -> None:
        self.table, self.style, self.is_turned = table, style, is_turned
        self.text_columns = [index for index, column in enumerate(table.columns) if column.is_text]
        self.lines = [
            [_lines_of(entry, table.columns, self.text_columns) for entry in block.entries]
            for block in table.blocks
        ]
        every_line = [line for block in self.lines for entry in block for line in entry]
        padding = 2 * style.padding_em + 0.05
        self.widths = []
        for column, texts in zip(table.columns, zip(*every_line, strict=True), strict=True):
            # Digits are tabular, so the longest figure is the widest.
            candidates = set(texts) if column.is_text or is_turned else [max(texts, key=len)]
            content = max(ems(text, column.strong) for text in candidates)
            content += _INDENT_EM if column.is_text and table.columns[0].per_entry else 0
            self.widths.append(max(content, widest_word(glued(column.title)), ems(column.unit)) + padding)
        for group in self.groups():
            heading = widest_word(glued(table.columns[group[0]].group)) + padding
            self.widths[group[0]] += max(0, heading - self._width_of(group))
        entries = table.entries()
        labels = {table.label, *(entry.label for entry in entries), *(entry.detail for entry in entries)}
        self.label = min(max(ems(label, strong=True) for label in labels), _LABEL_EM) + padding
        word = min(max(map(widest_word, labels)), _UNBROKEN_WORD_EM)
        self.narrow_label = min(self.label, max(word, _NARROW_LABEL_EM) + padding)
        self.entry_count = len(entries)

    def _width_of(self, indices: Iterable[int]) -> float:
        return fsum(self.widths[index] for index in indices)

    def restyled(self, style: TableStyle) -> "MeasuredTable":
        """Returns a copy in another style, without measuring the texts again."""
        other, extra = copy(self), 2 * (style.padding_em - self.style.padding_em)
        other.style, other.widths = style, [width + extra for width in self.widths]
        other.label, other.narrow_label = self.label + extra, self.narrow_label + extra
        return other

    def groups(self) -> list[list[int]]:
        """Returns the indices of the columns under each heading. A column without one stands alone."""
        runs = groupby(range(len(self.widths)), lambda index: self.table.columns[index].group or index)
        return [list(indices) for _, indices in runs]

    def fits(self, width: float) -> bool:
        return fsum(self.widths) + self.narrow_label <= width

    def slices(self, width: float) -> list[list[int]]:
        """Returns the fewest sets of columns that fit, of about equal width, each with the text columns."""
        if self.fits(width):
            return [list(range(len(self.widths)))]
        room = width - self.narrow_label - self._width_of(self.text_columns)
        units = []  # A group of columns stays together if it can.
        for group in self.groups():
            if group[0] not in self.text_columns:
                units += [group] if self._width_of(group) <= room else [[index] for index in group]
        if not units or max(map(self._width_of, units)) > room:
            raise DoesNotFit(self.table.title)

        def pack(limit: float) -> list[list[int]]:
            packed: list[list[int]] = []
            for unit in units:
                if packed and self._width_of(packed[-1] + unit) <= limit:
                    packed[-1] = packed[-1] + unit
                else:
                    packed.append(unit)
            return packed

        fewest = len(pack(room))
        evenest = next(packed for step in range(10, 21) if len(packed := pack(room * step / 20)) == fewest)
        return [sorted(self.text_columns + indices) for indices in evenest]

    def copies(self, indices: list[int], width: float) -> int:
        """Returns how many copies of these columns to set side by side."""
        natural = self.label + self._width_of(indices) + self.style.gutter_em
        that_fit = int((width + self.style.gutter_em) / natural)
        per_block = ceil(self.entry_count / len(self.lines))
        return max(1, min(that_fit, self.entry_count // _ENTRIES_PER_COPY, per_block))

    def height(self, width: float) -> float:
        """Estimates the table's height, in lines."""
        lines = fsum(len(entry) + 0.4 for block in self.lines for entry in block)
        headings = 5 + len(self.lines)
        return fsum(headings + lines / self.copies(indices, width) for indices in self.slices(width))

    def pieces(self, width: float) -> list[Piece]:
        """Returns the table as one piece, or as one for each slice if it is too wide."""
        table, slices = self.table, self.slices(width)
        if len(slices) == 1:
            return [self._piece(width)]
        return [
            MeasuredTable(_slice(table, indices, number, len(slices)), self.style)._piece(width)
            for number, indices in enumerate(slices, 1)
        ]

    def _piece(self, width: float) -> Piece:
        """Shares the spare width among the columns, and deals the entries out to the copies."""
        table, copies = self.table, self.copies(list(range(len(self.widths))), width)
        spare = (width - (copies - 1) * self.style.gutter_em) / copies - fsum(self.widths)
        # Beside several lines a name can wrap for free, and leave its room to the figures.
        air = _AIR_EM * len(self.widths) if len(table.lines()) >= 2 * self.entry_count else 0
        label = min(self.label, spare, max(self.narrow_label, spare - air))
        share = (spare - label) / (len(self.widths) + 1)
        # A figure must lie nearer to its own name than to the next copy's, and within the eye's reach of it.
        unused = 0.0
        if copies > 1 or share > self.style.slack_em:
            kept = share / 3 if copies > 1 else self.style.slack_em / 2
            unused, share = (share - kept) * (len(self.widths) + 1), kept
        gutter = self.style.gutter_em + unused * copies / max(1, copies - 1)
        label_room = label + share - 2 * self.style.padding_em

        blocks = []
        for block, texts in zip(table.blocks, self.lines, strict=True):
            entries = zip(block.entries, texts, strict=True)
            items = [item for entry, lines in entries for item in printed_entries(entry, lines, label_room)]
            blocks.append((block, [items[at : at + copies] for at in range(0, len(items), copies)]))

        digits = [
            key for key in self.text_columns if all(len(cell_text(line[key])) <= 1 for line in table.lines())
        ]
        fields = {
            "title": table.title,
            "lead": table.lead,
            "note": table.note,
            "label": table.label,
            "copies": copies,
            "is_short": self.height(width) <= _SHORT_TABLE_LINES,
            "is_long": len(table.lines()) > _LONG_TABLE_LINES and not self.is_turned,
            "is_list": len(table.columns) == len(table.blocks) == 1 and not table.searchable,
            "is_searchable": table.searchable,
            "is_turned": self.is_turned,
            "type": self.style.type_pt,
            "gutter": round(gutter * self.style.type_pt, 2),
            "padding": self.style.padding_em * self.style.type_pt,
            "widths": [round((natural + share) * self.style.type_pt, 2) for natural in (label, *self.widths)],
            "columns": [
                column._asdict() | {"title": glued(column.title), "is_digit": index in digits}
                for index, column in enumerate(table.columns)
            ],
            "groups": [
                {"title": glued(table.columns[group[0]].group), "span": len(group)} for group in self.groups()
            ],
        }
        return Piece(fields, blocks)


def _slice(table: Table, indices: list[int], number: int, count: int) -> Table:
    """Returns slice `number` of `count`. Only the first has the details, unless they tell places apart."""
    cut = table.with_columns(indices)
    if number > 1 and not table.searchable:
        blocks = [b._replace(entries=[e._replace(detail="") for e in b.entries]) for b in cut.blocks]
        cut = replace(cut, blocks=blocks)
    lead, note = table.lead if number == 1 else "", table.note if number == count else ""
    return replace(cut, title=f"{table.title} ({number} de {count})", lead=lead, note=note)


class Orientations:
    """Holds a table as it is and, if it allows that, turned so that its lines run across the page."""

    def __init__(self, table: Table, style: TableStyle) -> None:
        table = sharing_rows(said_once(table))
        self._down = MeasuredTable(table, style)
        self._across = MeasuredTable(turned(table), style, is_turned=True) if table.across else None

    def shortest(self, width: float) -> MeasuredTable:
        """Returns the upright table, unless the turned one fits and the upright is longer or too wide."""
        down, across = self._down, self._across
        if not across or not across.fits(width):
            return down
        return down if down.fits(width) and down.height(width) <= across.height(width) else across
