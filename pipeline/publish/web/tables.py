"""Writes a table's cells as HTML, and their places on a phone as CSS. A template's loop is far slower."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from markupsafe import Markup, escape

from pipeline.basics import spanish
from pipeline.notice.model import BLANK, Cell, Column

_TRACKS = 6  # Of a line's grid in estilo.css.
_WORD, _TWO_WORDS = 6, 10  # Lengths of a title.

NumberedColumn = tuple[int, Column]


def rows(lines: list[list[Cell]], columns: list[Column]) -> Markup:
    """Returns an entry's cells as HTML, with a row break between its lines."""

    def element(cell: Cell, column: Column, is_first: bool) -> str:
        if column.per_entry and not is_first:
            return "<td></td>"
        if cell is None:
            return f'<td class="{"text " if column.is_text else ""}none">{BLANK}</td>'
        text = spanish.number(cell) if isinstance(cell, Decimal) else escape(cell)
        if column.is_text:
            return f'<td class="text">{text}</td>'
        return f"<td><b>{text}</b></td>" if column.strong else f"<td>{text}</td>"

    html_lines = (
        "".join([element(cell, column, number == 0) for cell, column in zip(line, columns, strict=True)])
        for number, line in enumerate(lines)
    )
    return Markup("</tr><tr>".join(html_lines))


def column_groups(columns: list[Column]) -> list[tuple[str, list[Column]]]:
    return [(title, list(members)) for title, members in groupby(columns, lambda column: column.group)]


def stacked(columns: list[Column], table_class: str) -> Markup:
    """Returns CSS that names and places each cell on a phone, where a group of columns is a short list."""
    cells = f".{_escaped(table_class)} td"
    return Markup("".join(f"{cells}{rule}" for rule in _rules(columns)))


def _rules(columns: list[Column]) -> Iterator[str]:
    top = 2  # The first row is the label's.
    for section in _sections(columns):
        stacks, abreast = _stacks(section)
        span = _TRACKS // abreast
        for start in range(0, len(stacks), abreast):
            for place, stack in enumerate(stacks[start : start + abreast]):
                for depth, (number, column) in enumerate(stack):
                    unit = "" if abreast == 3 else column.unit
                    name = f"{column.title} ({unit})" if unit else column.title
                    area = f"{top + depth}/{place * span + 1}/auto/span {span}"
                    yield f':nth-of-type({number}){{--at:{area};--name:"{_escaped(name)}"}}'
                    if column.group:  # Blanks are hidden, so the heading goes on the first figure.
                        first = f":nth-of-type({stack[0][0]})" + ".none+td" * depth
                        yield f'{first}{{--group:"{_escaped(column.group)}"}}'
                    elif number > 1 and columns[number - 2].group:
                        # Or it would seem to fall under the heading before it.
                        yield f":nth-of-type({number - 1}):not(.none)+td{{--gap:.7rem}}"
            top += max(map(len, stacks[start : start + abreast]))


def _sections(columns: list[Column]) -> Iterator[list[NumberedColumn]]:
    """Splits the columns, numbered from 1, into runs of one kind. Each text column is a run by itself."""

    def kind(item: NumberedColumn) -> object:
        number, column = item
        return number if column.is_text else (column.per_entry, not column.group)

    return (list(section) for _, section in groupby(enumerate(columns, 1), kind))


def _stacks(section: list[NumberedColumn]) -> tuple[list[list[NumberedColumn]], int]:
    """Returns the section's groups of columns, and how many of them fit side by side."""
    longest = max(len(column.title) for _, column in section)
    stacks = [list(stack) for _, stack in groupby(section, lambda item: item[1].group)]
    return stacks, min(len(stacks), 3 if longest <= _WORD else 2 if longest <= _TWO_WORDS else 1)


def _escaped(text: str) -> str:
    """Returns the text escaped for a CSS string or class name."""
    return re.sub(r"[^\w -]", lambda sign: f"\\{ord(sign[0]):x} ", text)
