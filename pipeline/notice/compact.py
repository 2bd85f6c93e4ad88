"""Shorter ways to show a table. None of them loses a figure."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.notice.model import Block, Cell, Column, Entry, Table, cell_text

_MOST_NAMES_IN_A_ROW = 8


def glued(heading: str) -> str:
    """Keeps a symbol or a unit with the word before it: «Transporte T», «+20 %», «5 y 6»."""
    return re.sub(r" (?=[^ (]{1,3}$|%|lb|kg|y \d|\d \+)|(?<= e) ", "\u00a0", heading)


def said_once(table: Table) -> Table:
    """With the columns that have a symbol and only one figure moved to a sentence in the lead."""
    if not any(column.symbol for column in table.columns):
        return table
    columns = table.columns
    strong = [index for index, column in enumerate(columns) if column.strong]
    charged = [line for line in table.lines() if any(line[index] is not None for index in strong)]
    cells = [[line[index] for line in charged] for index in range(len(columns))]
    blanks = [[cell is None for cell in own] for own in cells]
    figures = [{cell for cell in own if cell is not None} for own in cells]
    sentences: defaultdict[str, list[str]] = defaultdict(list)
    kept: list[int] = []
    for index, column in enumerate(columns):
        twins = [i for i in kept if columns[i].symbol and blanks[i] == blanks[index]]
        if not column.symbol or len(figures[index]) != 1 or (any(blanks[index]) and not twins):
            kept.append(index)
            continue
        where = f"Donde hay {columns[twins[0]].symbol}" if any(blanks[index]) else "En toda la tabla"
        sentences[where].append(_equation(column, *figures[index]))
    said = (
        f"{where}: {'; '.join(equations)}." for where, equations in sorted(sentences.items(), reverse=True)
    )
    return replace(table.with_columns(kept), lead=" ".join(filter(None, (table.lead, *said))))


def _equation(column: Column, cell: Cell) -> str:
    figure = cell_text(trimmed(cell) if isinstance(cell, Decimal) and not column.unit else cell)
    equation = "\u00a0".join(filter(None, (column.symbol, "=", figure, column.unit)))
    return f"{equation} ({column.group[0].lower()}{column.group[1:]})" if column.group else equation


def sharing_rows(table: Table) -> Table:
    """Places with the same figures on one row. Many of them are listed above it, across the table."""
    if not table.searchable:
        return table
    blocks = []
    for block in table.blocks:
        alike: defaultdict[object, list[Entry]] = defaultdict(list)
        for entry in block.entries:
            alike[entry.detail, *map(tuple, entry.lines)].append(entry)
        rows, lists = [], []
        for entries in alike.values():
            names = spanish.listing(entry.label for entry in entries)
            if len(entries) <= _MOST_NAMES_IN_A_ROW:
                rows.append(entries[0]._replace(label=names))
            else:
                row = entries[0]._replace(label=f"Estos {spanish.number(len(entries))} lugares")
                detail = f"{block.detail}: {names}" if block.detail else names
                lists.append(Block(block.title or "Con los mismos precios", [row], detail))
        blocks += [block._replace(entries=rows), *lists] if rows else lists
    return replace(table, blocks=blocks)


def turned(table: Table) -> Table:
    """With each entry's lines side by side, and a line for each of their columns: the strong one second."""
    columns = table.columns
    fixed = [index for index, column in enumerate(columns) if column.per_entry]
    turning = sorted(
        (index for index in range(len(columns)) if index not in fixed),
        key=lambda index: (not columns[index].is_text, not columns[index].strong),
    )
    most = max(len(entry.lines) for entry in table.entries())

    def turn(lines: list[list[Cell]]) -> list[list[Cell]]:
        return [
            [
                *(lines[0][i] for i in fixed),
                f"{columns[index].title} ({columns[index].unit})",
                *(line[index] for line in lines),
                *[""] * (most - len(lines)),
            ]
            for index in turning
            if columns[index].strong or any(line[index] is not None for line in lines)
        ]

    headings = [
        *(columns[index] for index in fixed),
        Column("Concepto", is_text=True),
        *(Column(f"{table.across} {number}") for number in range(1, most + 1)),
    ]
    return replace(table.with_lines(turn), columns=headings)
