"""The unit of each figure, from wherever the sheet states one: a header, a title, a format or a column."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import unaccented, words
from pipeline.inputs.catalogue import NUMERIC, Column, Kind
from pipeline.inputs.files.sheet import is_blank, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.names import BRACKETS
from pipeline.inputs.sheets.units import (
    CURRENCIES,
    MEASURES,
    Tokens,
    foreign,
    is_unit,
    stated_in,
    unknown_words,
)

_IN = r"(?:\ben\s+|\(\s*|\b(?:unidad(?:es)?|moneda)\s*:\s*)"
_RATE = re.compile(r"(?:\$|\bpesos|\bcop|\busd|\bdolares)\s*(?:/|\bpor\b|\bx\b)\s*(?!dolar|us)\w+")
_MONEY = re.compile(
    rf"{_IN}(?:usd|us\$|dolares|euros|miles|millones)|(?:miles|millones) de (?:pesos|\$|cop|usd|dolares)"
)
_QUANTITY = re.compile(
    rf"{_IN}(?:miles|millones|gal(?:ones)?|ton(?:eladas)?|t|libras|litros|barriles|mm?btu|kpc)\b"
)
_PERIOD = re.compile(
    r"(?:\b(?:tasas?|cifras|valores|porcentajes?|efectiv\w+|interes\w*)|%)\s*(?:anual\w*|e\.?a\b)"
)
_HARMLESS = {"opcional", "obligatorio", "valor", "numero"}


class Stated(NamedTuple):
    tokens: Tokens = frozenset()
    text: str = ""
    where: Where = Where()

    def joined(self, other: "Stated") -> "Stated":
        if other.tokens <= self.tokens:
            return self
        return other._replace(
            tokens=self.tokens | other.tokens, text="» y «".join(filter(None, (self.text, other.text)))
        )


def stated_units(body: Body, report: Report) -> dict[str, NDArray[np.object_]]:
    """For each numeric column, a `Stated` for each row."""
    units = {}
    for name, column in body.header.columns.items():
        if column.kind in NUMERIC or (column.kind is Kind.ANY and body.feed.table.key):
            shared = _of_the_column(body, name, report)
            units[name] = np.empty(len(body.rows), dtype=object)
            units[name].fill(shared)
            for index, own in _of_its_cells(body, name, shared, report):
                units[name][index] = units[name][index].joined(own)
    return units


def _of_the_column(body: Body, name: str, report: Report) -> Stated:
    header, feed, column = body.header, body.feed, body.header.columns[name]
    (cell, where), position = header.cells[name], header.positions[name]
    is_size = name in header.sizes
    text = " ".join(part for part in BRACKETS.findall(shown(cell)) if "$" in part) if is_size else shown(cell)
    text = f"{text} {header.unit_row[position]}".strip() if header.unit_row else text
    stated = Stated(where=where).joined(Stated(stated_in(text, name), text, where))
    if declared := feed.units.get(feed.matrix.value if feed.matrix and is_size else name):
        return stated.joined(Stated(stated_in(declared.value), declared.value, declared.where))
    if name not in feed.headers and column.kind is not Kind.ANY:
        _check_words(text, column, where, report)
    for title in _titles(body, position, column):
        # A header that says its own measure or currency outranks a title, which speaks of the whole sheet.
        outranked = {token for kind in (MEASURES, CURRENCIES) if stated.tokens & kind for token in kind}
        if foreign(title.tokens & outranked, column) - stated.tokens:
            message = f"Dice «{title.text}», pero se leyó según cada encabezado. Corrija el que esté mal."
            report.add(Warn.UNIT_IN_DOUBT, title.where, message)
        stated = stated.joined(title._replace(tokens=title.tokens - outranked))
    if column.unit == "$/kg" and not stated.tokens & MEASURES:
        for text, at in _texts_around(body):
            if re.search(r"\bpor (cilindro|pipeta|tonelada|galon)", unaccented(text).casefold()):
                message = (
                    f"Dice «{text}», y las cifras se leyeron en $/kg. Escriba su unidad en cada encabezado."
                )
                report.add(Warn.UNIT_IN_DOUBT, at, message)
    return stated


def _check_words(header: str, column: Column, where: Where, report: Report) -> None:
    """Only words in brackets can get this far: any other keeps a header from being recognised."""
    known = {*words(" ".join((column.name, column.help, column.unit, *column.spellings))), *_HARMLESS}
    brackets = " ".join(BRACKETS.findall(header))
    if not (unknown := [word for word in unknown_words(brackets) if word not in known]):
        return
    unit = column.unit or "un número sin unidad"
    if re.search(rf"(?:/|\bpor )\s*(?:{'|'.join(unknown)})\b", unaccented(brackets).casefold()):
        message = (
            f"«{header}» trae una unidad desconocida. Convierta las cifras a {unit} y corrija el encabezado."
        )
        report.add(Error.WRONG_UNIT, where, message)
    else:
        quoted = spanish.listing(f"«{word}»" for word in unknown)
        message = (
            f"De «{header}» no se entendió {quoted}, y se leyó como {unit}. Si es así, quítelo del"
            " encabezado."
        )
        report.add(Warn.UNIT_IN_DOUBT, where, message)


def _texts_around(body: Body) -> Iterator[tuple[str, Where]]:
    sheet = body.sheet
    yield sheet.name or "", sheet.where
    for row in (*range(body.header.top), *body.notes):
        for position, cell in enumerate(sheet.rows[row]):
            if isinstance(cell, str) and not is_blank(cell):
                yield (
                    " ".join(map(shown, sheet.rows[row][position:][: 1 + cell.endswith(":")])),
                    sheet.at(row, position),
                )


def _titles(body: Body, position: int, column: Column) -> Iterator[Stated]:
    """What is written around the table and bears on this column."""
    patterns = [
        *([_RATE] if "/" in column.unit and "$" in column.unit else []),
        *([_MONEY] if "$" in column.unit else []),
        *([_QUANTITY] if column.is_quantity or column.kind is Kind.SIZE else []),
        *([_PERIOD] if "mensual" in column.help or column.additive else []),
    ]
    headings = _headings(body)
    for text, where in _texts_around(body):
        if where in headings and position not in headings[where]:
            continue
        plain = unaccented(text).casefold()
        is_its_unit = where in headings and is_unit(text)
        for phrase in (
            [text] if is_its_unit else (m[0] for pattern in patterns for m in pattern.finditer(plain))
        ):
            tokens = stated_in(phrase)
            yield Stated(tokens & {"lb"} if column.kind is Kind.SIZE else tokens, text, where)


def _headings(body: Body) -> dict[Where, range]:
    """The cells over some of the numeric columns, with the positions that each one covers."""
    sheet, header, spans = body.sheet, body.header, {}
    numeric = {header.positions[name] for name, column in header.columns.items() if column.kind in NUMERIC}
    merged = {merge.first: merge.last[1] for merge in sheet.merges}
    for row in range(max(0, header.top - 1), header.top):
        filled = [position for position, cell in enumerate(sheet.rows[row]) if not is_blank(cell)]
        for position, following in zip(filled, [*filled[1:], len(sheet.rows[row])], strict=False):
            if position in numeric and position > min(header.positions.values()):
                # A bare unit among others is its column's alone. A heading runs on to the next one.
                is_alone = is_unit(shown(sheet.rows[row][position])) and not _RATE.search(
                    shown(sheet.rows[row][position]).lower()
                )
                last = merged.get((row, position), position if is_alone else following - 1)
                spans[sheet.at(row, position)] = range(position, last + 1)
    return spans


def _of_its_cells(body: Body, name: str, shared: Stated, report: Report) -> Iterator[tuple[int, Stated]]:
    sheet, header, column = body.sheet, body.header, body.header.columns[name]
    position = header.positions[name]
    for index, row in enumerate(body.rows.tolist()) if sheet.labels else ():
        if label := sheet.labels.get((row, position)):
            yield index, Stated(stated_in(label), f"{label}, en su formato", sheet.at(row, position))
            _check_words(f"({label})", column, header.cells[name][1], report)
    for index, text, where in _unit_cells(body):
        if is_blank(body.cells[name][index]) or not _is_for(text, name, index, body):
            continue
        is_missing = not text and bool(column.stands_for) and not shared.tokens & MEASURES
        if is_missing or (text and not is_unit(text) and column.kind is not Kind.ANY):
            problem = f"«{text}» no es una unidad conocida" if text else "Falta la unidad"
            message = f"{problem}. Escriba kg, t o galón, o diga en «nombres» a cuál equivale."
            report.add(Error.WRONG_UNIT if text else Error.MISSING_VALUE, where, message)
        yield index, Stated(stated_in(text), text, where)


def _unit_cells(body: Body) -> Iterator[tuple[int, str, Where]]:
    if "unidad" in body.cells and body.feed.table.month_chosen_by:
        yield from (
            (index, shown(cell), body.at(index, "unidad")) for index, cell in enumerate(body.cells["unidad"])
        )
    for position in body.header.unit_columns:
        for index, row in enumerate(body.rows.tolist()):
            yield index, shown(body.sheet.rows[row][position]), body.sheet.at(row, position)


def _is_for(text: str, name: str, index: int, body: Body) -> bool:
    """Whether a row's unit is that of this column: a measure is the quantity's, or else the prices'."""
    columns, tokens = body.header.columns, stated_in(text)
    column = columns[name]
    if column.kind is Kind.ANY:
        return True
    if "$" in text or tokens & CURRENCIES:
        return "$" in column.unit and ("/" in column.unit or not tokens & MEASURES)
    if any(other.is_quantity for other in columns.values()):
        stand_ins = (other for other in columns.values() if other.stands_for == name)
        return column.is_quantity and all(is_blank(body.cells[other.name][index]) for other in stand_ins)
    if "lb" in tokens and any(other.kind is Kind.SIZE for other in columns.values()):
        return column.kind is Kind.SIZE
    return "/" in column.unit
