"""The units that are written around a table: in its file's or sheet's name, a title, a heading or a footnote.

«Cargos en $/cilindro» states a unit. «Antes se cobraba en $/cilindro» only mentions one, and a figure must
never be converted on that. A clause states a unit when it has no word that could turn it into something else.
"""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.edition import OldReading
from pipeline.basics.findings import Where
from pipeline.basics.text import words
from pipeline.inputs.catalogue import NUMERIC, Column, Kind
from pipeline.inputs.files.sheet import is_blank, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.units import MEASURES, Tokens, is_unit, spelt_out, stated_in, unknown_words

_IN = r"(?:\b[ei]n\s+|\(\s*|\b(?:unidad(?:es)?|moneda)\s*:?\s*)"
_NOT_PER = r"(?<!por )(?<!/)(?<!/ )\b"
_CURRENCY, _SCALE = r"(?:\$|\b(?:pesos|cop|usd|dolares)\b)", r"(?:miles|millones|thousands|millions)\b"
_RATE = re.compile(rf"{_CURRENCY}\s*(?:/|\bpor\b|\bx\b)\s*(?!dolar|us)\w+")
_BY = re.compile(r"\b(?:por|x) (?:cil|cilindro|pipeta|unidad|tonelada|galon|libra|litro|barril)(?:e?s)?\b")
"""With no currency before it, «por cilindro» may only say how the rows are broken down."""
_MONEY = re.compile(
    rf"{_NOT_PER}(?:usd\b|us\$|dolares|dls\b|eur(?:os)?\b)|{_IN}(?:{_SCALE}|centavos)"
    rf"|{_SCALE} (?:de )?{_CURRENCY}|{_CURRENCY} ?{_SCALE}"
)
_POUNDS = re.compile(rf"{_IN}libras\b")
_QUANTITY = re.compile(
    rf"{_IN}(?:{_SCALE}(?! (?:de )?{_CURRENCY})|(?:gal|gls?|ton|bbl|lts?)\b)|\b[ei]n tm?$|\(t$"
    rf"|{_NOT_PER}(?:kilos|kilogramos|galones|toneladas|libras|litros|barriles|[gm]m?btud?|[km]pcd?)\b"
)
_LONGER = r"(?:anual|diari[oa]|semanal|(?:bi|tri|se)mestral)\w*|(?:por |/)(?:ano|dia|(?:bi|tri|se)mestre)\b"
_PERIOD = re.compile(
    r"\b(?:tasas?|cifras|valores|porcentajes?|efectiv\w+|interes\w*|pct)\s*(?:anual|ea\b)\w*"
)
_BILLING_PERIOD = re.compile(
    rf"\b(?:cargos?|consumos?|volumen(?:es)?|m3|periodicidad|facturacion)\b[\w :]{{0,20}}?(?:{_LONGER})"
)
_CLAUSE_END = re.compile(r"[;,|\n–—)]|(?=\()|\s-\s|\.\s")
_NEUTRAL = re.compile(
    r"(?:cifra|valor|cargo|precio|tarifa|costo|monto|dato|compra|cantidad|volumen|tamano|cilindro|moneda|nota"
    r"|unidad|medida|tasa|interes|efectiva|nominal|tabla|reporte|informe|listado|detalle|resumen|flete|planta"
    r"|municipio|transporte|distribucion|comercializacion|margen|unitario|vigente|colombiano|componente"
    r"|(?:expresad|comprad|dad|tod)[oa]|estan?|son|van|lo|la|y|glp|gas|\d+)(?:e?s)?"
)


class Mention(NamedTuple):
    tokens: Tokens
    text: str
    where: Where
    is_statement: bool


def mentions(body: Body, position: int, column: Column) -> Iterator[Mention]:
    """Yields the units written around the table that bear on this column."""
    is_rate = "/" in column.unit and "$" in column.unit
    patterns = [
        *([_RATE] if is_rate else []),
        *([_MONEY] if "$" in column.unit else []),
        *([_QUANTITY] if column.is_quantity else []),
        *([_POUNDS] if column.kind is Kind.SIZE else []),
        *([_PERIOD] if column.conversion.period or column.additive else []),
        *([_BILLING_PERIOD] if column.unit in ("$/factura", "m³") else []),
    ]
    headings = _headings(body)
    for text, where in _texts_around(body, headings):
        if where in headings and position not in headings[where]:
            continue
        if where in headings and is_unit(text):
            yield Mention(
                stated_in(text) & {"lb"} if column.kind is Kind.SIZE else stated_in(text), text, where, True
            )
            continue
        for clause in _CLAUSE_END.split(spelt_out(text)):
            found = [stated_in(match[0]) for pattern in patterns for match in pattern.finditer(clause)]
            is_statement = (
                _is_plain(clause, body) and len({tokens & MEASURES for tokens in found} - {Tokens()}) < 2
            )
            yield from (Mention(tokens, text, where, is_statement) for tokens in found)
            if is_rate and not any(tokens & MEASURES for tokens in found):
                yield from (Mention(stated_in(by), text, where, False) for by in _BY.findall(clause))


def _is_plain(clause: str, body: Body) -> bool:
    names = (body.feed.table.name, *body.header.columns, *spanish.MONTHS)
    known = set(words(" ".join(names).replace("_", " ")))
    return all(word in known or _NEUTRAL.fullmatch(word) for word in unknown_words(clause))


def _texts_around(body: Body, headings: dict[Where, range]) -> Iterator[tuple[str, Where]]:
    """Yields the file's and the sheet's names, the titles and the notes. «Moneda» beside «USD» is
    one text.
    """
    sheet = body.sheet
    yield PurePath(sheet.file).stem.replace("_", " "), Where(sheet.file)
    yield sheet.name or "", sheet.where
    for row in (*range(body.header.row + 1), *body.notes):
        texts: list[tuple[str, Where]] = []
        for position, cell in enumerate(sheet.rows[row]):
            if isinstance(cell, str) and not is_blank(cell):
                where = sheet.at(row, position)
                if body.header.top <= row <= body.header.row and where not in headings:
                    continue
                if texts and (texts[-1][0].endswith(":") or (is_unit(cell) and where not in headings)):
                    texts[-1] = (f"{texts[-1][0]} {shown(cell)}", texts[-1][1])
                else:
                    texts.append((shown(cell), where))
        yield from texts


def _headings(body: Body) -> dict[Where, range]:
    """Returns the cells over or under the names of numeric columns, with the positions that each
    one covers.
    """
    sheet, header, spans = body.sheet, body.header, {}
    numeric = {header.positions[name] for name, column in header.columns.items() if column.kind in NUMERIC}
    merged = {merge.first: merge.last[1] for merge in sheet.merges}
    last_row = header.row - bool(header.unit_row)
    if OldReading.SOME_UNITS_MISREAD in sheet.readings:
        last_row = header.top - 1
    names = {where for _, where in header.cells.values()}
    for row in range(max(0, header.top - 1), last_row + 1):
        filled = [position for position, cell in enumerate(sheet.rows[row]) if not is_blank(cell)]
        for position, following in zip(filled, [*filled[1:], len(sheet.rows[row])], strict=False):
            # In a header of two rows, «Cilindros» over the sizes is what they are, and no unit.
            is_a_name = sheet.at(row, position) in names or (
                row >= header.top and words(shown(sheet.rows[row][position])) in (["cilindro"], ["cilindros"])
            )
            if position in numeric and position > min(header.positions.values()) and not is_a_name:
                # A bare unit among others is its column's alone. A heading runs on to the next one.
                is_alone = is_unit(shown(sheet.rows[row][position])) and not _RATE.search(
                    shown(sheet.rows[row][position]).lower()
                )
                last = merged.get((row, position), position if is_alone else following - 1)
                spans[sheet.at(row, position)] = range(position, last + 1)
    return spans
