"""The unit of each figure, from wherever the sheet states one: a header, a title, a format or a column."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import OldReading
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import unaccented, words
from pipeline.inputs.catalogue import NUMERIC, Column, Kind
from pipeline.inputs.files.sheet import is_blank, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.sheets.names import BRACKETS
from pipeline.inputs.sheets.titles import mentions
from pipeline.inputs.sheets.units import (
    CURRENCIES,
    MEASURES,
    Tokens,
    foreign,
    is_unit,
    stated_in,
    stated_in_header,
    unknown_words,
)

# Words that only describe a column. In a header's brackets they say nothing of its unit.
_HARMLESS = frozenset(
    words(
        "opcional obligatorio valor número cargo costo precio compra comprado comprados cobrado facturado"
        " gas distribución comercialización minorista minoristas mayorista regulado reconocidas subsidiable"
        " subsidiada calculado calculada dado factor índice variable ducto gasoducto inversión administración"
        " operación mantenimiento contenido estacionarios nacional nominal que se con para y no los"
    )
)


class Stated(NamedTuple):
    """A unit that the sheet states: its tokens, the words that state it and their place."""

    tokens: Tokens = frozenset()
    text: str = ""
    where: Where = Where()
    is_title: bool = False

    def joined(self, other: "Stated") -> "Stated":
        if other.tokens <= self.tokens:
            return self
        return other._replace(
            tokens=self.tokens | other.tokens, text="» y «".join(filter(None, (self.text, other.text)))
        )


def stated_units(body: Body, report: Report) -> dict[str, NDArray[np.object_]]:
    """Returns, for each numeric column, the unit that is stated for each of its rows."""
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
    is_size, text = name in header.sizes, shown(cell)
    if column.conversion.currency_in:  # The blank workbook's «$ o USD» leaves the currency to each row.
        text = text.replace(f"({column.unit})", "").strip()
    if is_size:
        parts = BRACKETS.findall(text)
        text = " ".join(part for part in parts if "$" in part or not stated_in(part) & {"kg", "lb"})
    below = shown(header.unit_row[position]) if header.unit_row else ""
    text = f"{text} {below}".strip()
    tokens = stated_in_header(text, name, body.sheet)
    if OldReading.SOME_UNITS_MISREAD not in body.sheet.readings and not is_size:
        tokens |= stated_in(f"en {below}", name)  # Only so is a lone «t» a unit.
    stated = Stated(where=where).joined(Stated(tokens, text, where))
    if declared := feed.units.get(feed.matrix.value if feed.matrix and is_size else name):
        stated = stated.joined(Stated(stated_in(declared.value), declared.value, declared.where))
    elif column.kind is not Kind.ANY:
        _check_words(text, column, feed, where, report)
    # A column's own measure or currency outranks a title, which speaks of the whole sheet.
    outranked = {token for kind in (MEASURES, CURRENCIES) if stated.tokens & kind for token in kind}
    for mention in mentions(body, position, column):
        if _is_of_another(mention.tokens, column, body):
            continue
        if not mention.is_statement:
            settled = set() if text == name else outranked  # Nobody chose the «kg» of `precio_kg`.
            doubts = mention.tokens - settled - stated.tokens
            if foreign(doubts, column) or ("usd" in doubts and not _has_dollars(body, column)):
                message = (
                    f"Dice «{mention.text}», y eso no cambió la lectura de las cifras. Si vienen en esa"
                    " unidad, escríbala en sus encabezados."
                )
                report.add(Warn.UNIT_IN_DOUBT, mention.where, message, feed.subject(message))
            continue
        if (mention.tokens & outranked) - stated.tokens:
            message = (
                f"Dice «{mention.text}», pero se leyó con la unidad de cada columna. Corrija la que esté mal."
            )
            report.add(Warn.UNIT_IN_DOUBT, mention.where, message, feed.subject(message))
        stated = stated.joined(Stated(mention.tokens - outranked, mention.text, mention.where, is_title=True))
    return stated


def _has_dollars(body: Body, column: Column) -> bool:
    """Says whether the column is in dollars, or some row says that it is."""
    cells = (cell for name in column.conversion.currency_in for cell in body.cells.get(name, ()))
    return "USD/" in column.unit or any("usd" in stated_in(shown(cell)) for cell in cells)


def _is_of_another(tokens: Tokens, column: Column, body: Body) -> bool:
    """Says whether a unit is meant for another column, as «$/m3» in a title is not for the fixed charge."""
    others = (other for other in body.header.columns.values() if other.unit.startswith("$/"))
    return (
        column.unit.startswith("$/")
        and bool(foreign(tokens & MEASURES, column))
        and any(not foreign(tokens, other) for other in others)
    )


def _check_words(header: str, column: Column, feed: Feed, where: Where, report: Report) -> None:
    """Reports the words in a header's brackets that are neither a known unit nor a description."""
    known = {*words(" ".join((column.name, column.unit, *column.spellings))), *_HARMLESS}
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
        report.add(Warn.UNIT_IN_DOUBT, where, message, feed.subject(message))


def _of_its_cells(body: Body, name: str, shared: Stated, report: Report) -> Iterator[tuple[int, Stated]]:
    sheet, header, column = body.sheet, body.header, body.header.columns[name]
    position = header.positions[name]
    if sheet.labels:
        for index, row in enumerate(body.rows.tolist()):
            if label := sheet.labels.get((row, position)):
                yield index, Stated(stated_in(label), f"{label}, en su formato", sheet.at(row, position))
                _check_words(f"({label})", column, body.feed, header.cells[name][1], report)
    unknown: dict[str, Where] = {}
    for index, text, where in _unit_cells(body):
        cell = body.cells[name][index]
        is_nothing = is_blank(cell) or (column.is_quantity and set(shown(cell)) <= set("0.,"))
        if is_nothing or not _is_for(text, name, index, body):
            continue
        is_missing = not text and bool(column.conversion.replaces) and not shared.tokens & MEASURES
        is_unknown = bool(text) and not is_unit(text) and column.kind is not Kind.ANY
        is_unknown &= not column.conversion.measured_like
        if is_unknown and not column.is_quantity:
            message = f"«{text}» no es una unidad conocida, y se leyó como {column.unit}. Si es así, quítela."
            report.add(
                Warn.UNIT_IN_DOUBT, unknown.setdefault(text, where), message, body.feed.subject(message)
            )
        elif is_missing or is_unknown:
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
    """Says whether a row's unit is that of this column: a measure is the quantity's, or else the prices'."""
    columns, tokens = body.header.columns, stated_in(text)
    column = columns[name]
    if column.kind is Kind.ANY:
        return True
    if _is_of_another(tokens, column, body):
        return False
    if "$" in text or tokens & CURRENCIES:
        is_a_price = "/" in column.unit or bool(column.conversion.measured_like)
        return "$" in column.unit and (is_a_price or not tokens & MEASURES)
    if any(other.is_quantity for other in columns.values()):
        stand_ins = (other for other in columns.values() if other.conversion.replaces == name)
        return column.is_quantity and all(is_blank(body.cells[other.name][index]) for other in stand_ins)
    if "lb" in tokens and any(other.kind is Kind.SIZE for other in columns.values()):
        return column.kind is Kind.SIZE
    return "/" in column.unit
