"""A table's cells as HTML, and their places on a phone. A template's loop over 45,000 cells is far slower."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from markupsafe import Markup, escape

from pipeline.basics import spanish
from pipeline.notice.model import BLANK, Cell, Column

_TRACKS = 6  # Of a line's grid in estilo.css.
_SHORT_TITLE = 6


def rows(lines: list[list[Cell]], columns: list[Column]) -> Markup:
    """An entry's cells, with a row break between lines."""

    def element(cell: Cell, column: Column, is_first: bool) -> str:
        if column.per_entry and not is_first:
            return "<td></td>"
        if cell is None:
            return f'<td class="{"text " if column.is_text else ""}none">{BLANK}</td>'
        text = spanish.number(cell) if isinstance(cell, Decimal) else escape(cell)
        if column.is_text:
            return f'<td class="text">{text}</td>'
        return f"<td><b>{text}</b></td>" if column.strong else f"<td>{text}</td>"

    return Markup(
        "</tr><tr>".join(
            "".join([element(cell, column, not number) for cell, column in zip(line, columns, strict=True)])
            for number, line in enumerate(lines)
        )
    )


def column_groups(columns: list[Column]) -> list[tuple[str, list[Column]]]:
    return [(title, list(members)) for title, members in groupby(columns, lambda column: column.group)]


def stacked(columns: list[Column], table_class: str) -> Markup:
    """CSS that gives each cell its name and place on a phone, where a group of columns is a short list."""
    cells = f".{_escaped(table_class)} td"
    return Markup("".join(f"{cells}{rule}" for rule in _rules(columns)))


def _rules(columns: list[Column]) -> Iterator[str]:
    top = 2  # The first row is the label's.
    for (is_text, _), section in groupby(enumerate(columns, 1), lambda c: (c[1].is_text, c[1].per_entry)):
        stacks = [list(stack) for _, stack in groupby(section, lambda item: item[1].group)]
        is_terse = all(len(column.title) <= _SHORT_TITLE for stack in stacks for _, column in stack)
        abreast = 1 if is_text else min(len(stacks), 3 if is_terse else 2)
        span = _TRACKS // abreast
        for start in range(0, len(stacks), abreast):
            for place, stack in enumerate(stacks[start : start + abreast]):
                for depth, (number, column) in enumerate(stack):
                    unit = "" if abreast == 3 and column.group else column.unit
                    name = f"{column.title} ({unit})" if unit else column.title
                    area = f"{top + depth}/{place * span + 1}/auto/span {span}"
                    yield f':nth-of-type({number}){{--at:{area};--name:"{_escaped(name)}"}}'
                    if (
                        column.group
                    ):  # Blanks are hidden, so the heading goes on the first cell with a figure.
                        first = f":nth-of-type({stack[0][0]})" + ".none+td" * depth
                        yield f'{first}{{--group:"{_escaped(column.group)}"}}'
            top += max(map(len, stacks[start : start + abreast]))


def _escaped(text: str) -> str:
    return re.sub(r"[^\w -]", lambda sign: f"\\{ord(sign[0]):x} ", text)
