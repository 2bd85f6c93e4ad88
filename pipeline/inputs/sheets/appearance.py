"""Where a person would read a sheet differently: rows outside its table, and cells not as they seem."""

import re
from collections import defaultdict
from datetime import date
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report
from pipeline.inputs.catalogue import NUMERIC, Kind
from pipeline.inputs.files.sheet import (
    Broken,
    DisplayMismatch,
    Position,
    cell_name,
    column_letters,
    is_blank,
    shown,
)
from pipeline.inputs.sheets.body import Body

_NUMBER = re.compile(r"[-($ ]*[0-9][0-9.,' ]*[%) -]*")
_YEAR = re.compile("(19|20)[0-9]{2}")
_HEADING = re.compile(
    r"(nit|fecha|mes|año|periodo|período|p[áa]g|tel|versi[óo]n|hora|vigencia)\b|.*:$", re.IGNORECASE
)
_MEANT_AS_GONE = (DisplayMismatch.HIDDEN, DisplayMismatch.STRUCK, DisplayMismatch.MAYBE_STRUCK)
_REMEDIES = {
    DisplayMismatch.HIDDEN: "Bórrelas si no aplican: un cero oculto cuenta como cero",
    DisplayMismatch.STRUCK: "Bórrelas si no aplican: tachar no las quita",
    DisplayMismatch.MAYBE_STRUCK: "Borre las que no apliquen, y quite ese formato",
    DisplayMismatch.MISSHOWN: "Deles un formato de número y revise lo que contienen",
    DisplayMismatch.STALE: "En Excel, elija Fórmulas > Opciones para el cálculo > Automático, y guarde",
    DisplayMismatch.RAISED: "Quite la llamada",
}


def check_appearance(body: Body, report: Report) -> None:
    if doubt := body.sheet.doubt:
        report.add(Warn.MISLEADING_CELL, body.sheet.at(doubt[0], 0), doubt[1], body.feed.subject(doubt[1]))
    _check_above(body, report)
    if len(body.rows):
        _check_hidden(body, report)
        _check_disguises(body, report)


def _is_number(cell: Any) -> bool:
    return not isinstance(cell, date) and _NUMBER.fullmatch(shown(cell)) is not None


def _check_above(body: Body, report: Report) -> None:
    """Reports data above the header, where a sort can leave it. A title has no figures, or labels them."""
    header, doubtful = body.header, []
    required = [name for name, column in header.columns.items() if column.required]
    figures = [name for name, column in header.columns.items() if column.kind in (*NUMERIC, Kind.ANY)]
    for row, cells in enumerate(body.sheet.rows[: header.top]):
        if not (filled := [position for position, cell in enumerate(cells) if not is_blank(cell)]):
            continue
        own = {name: cells[at] for name, at in header.positions.items() if at in filled}
        where, text = body.sheet.at(row, filled[0]), " ".join(shown(cells[at]) for at in filled)
        is_heading = _HEADING.match(shown(cells[filled[0]]))
        is_whole = len(own) > 1 and own.keys() >= set(required) and not is_heading
        numbers = [own[name] for name in figures if name in own]
        repeats_a_name = any(cell in set(body.cells[name]) for name, cell in own.items() if name in required)
        if is_whole and (all(map(_is_number, numbers)) if numbers else repeats_a_name):
            message = (
                f"«{text[:80]}» es una fila de la tabla y quedó encima del encabezado. Pásela debajo, o"
                " bórrela."
            )
            report.add(Error.DATA_OUTSIDE, where, message)
        elif not is_heading and (
            _sets_a_column(body, text)
            or (is_whole and len(required) == len(header.columns))
            or any(_is_number(cells[at]) and not _is_a_year(cells, at, len(filled)) for at in filled)
        ):
            doubtful.append((where, text))
    if doubtful:
        where, text, more = doubtful[0][0], doubtful[0][1][:80], len(doubtful) - 1
        subject = f"«{text}» y {spanish.count(more, 'fila')} más están" if more else f"«{text}» está"
        message = f"{subject} encima del encabezado, donde no se lee nada. Si son datos, páselos debajo."
        report.add(Warn.IGNORED_NOTE, where, message, body.feed.subject(*(text for _, text in doubtful)))


def _sets_a_column(body: Body, text: str) -> bool:
    """Says whether a title gives a column one value for every row, as «fpc: 1,15» does."""
    label, *value = re.split("[:=]", text, maxsplit=1)
    return any(map(_is_number, value)) and any(c.kind in NUMERIC for c in body.feed.columns_of(label))


def _is_a_year(cells: list[Any], position: int, filled: int) -> bool:
    return filled <= 2 and _YEAR.fullmatch(shown(cells[position])) is not None


def _check_hidden(body: Body, report: Report) -> None:
    sheet = body.sheet
    if sheet.hidden:
        message = "La hoja está oculta y sí se leyó. Bórrela si no aplica."
        report.add(Warn.HIDDEN_DATA, sheet.where, message, body.feed.subject("hoja"))
    if rows := sorted(sheet.hidden_rows.intersection(body.rows.tolist())):
        numbers = spanish.listing((str(row + 1) for row in rows), at_most=10)
        message = (
            f"Hay filas ocultas o filtradas con datos, que sí se leyeron: {numbers}. Bórrelas si no aplican."
        )
        report.add(Warn.HIDDEN_DATA, sheet.at(rows[0], 0), message, body.feed.subject(*body.contents(rows)))
    columns = {
        position: name
        for name, position in body.header.positions.items()
        if position in sheet.hidden_columns and not all(map(is_blank, body.cells[name]))
    }
    if columns:
        letters = spanish.listing(map(column_letters, columns))
        message = f"Hay columnas ocultas con datos, que sí se leyeron: {letters}. Muéstrelas y revíselas."
        subject = body.feed.subject(*columns.values())
        report.add(Warn.HIDDEN_DATA, sheet.at(body.header.row, min(columns)), message, subject)


def _check_disguises(body: Body, report: Report) -> None:
    sheet, rows = body.sheet, set(body.rows.tolist()) if body.sheet.disguised else set()
    columns = {position: body.header.columns[name] for name, position in body.header.positions.items()}
    found: defaultdict[DisplayMismatch, list[Position]] = defaultdict(list)
    for (row, position), disguise in sorted(sheet.disguised.items()):
        if row not in rows or position not in columns or is_blank(cell := sheet.rows[row][position]):
            continue
        if isinstance(cell, Broken):
            continue  # It has an error of its own.
        if (
            disguise is DisplayMismatch.RAISED
            and columns[position].kind is not Kind.TEXT
            and _is_number(cell)
        ):
            message = f"La cifra lleva una llamada en superíndice, y se leería como «{shown(cell)}». Quítela."
            report.add(Error.NOT_A_NUMBER, sheet.at(row, position), message)
        else:
            found[disguise].append((row, position))
    for disguise, positions in found.items():
        code = Warn.HIDDEN_DATA if disguise in _MEANT_AS_GONE else Warn.MISLEADING_CELL
        cells = spanish.listing((cell_name(*position) for position in positions), at_most=6)
        message = f"Hay celdas {disguise.value}, y sí se leyeron: {cells}. {_REMEDIES[disguise]}."
        names = body.contents((row for row, _ in positions), figures=False)
        values = (f"{columns[column].name}={shown(sheet.rows[row][column])}" for row, column in positions)
        subject = body.feed.subject(disguise.name, *map("|".join, zip(names, values, strict=True)))
        report.add(code, sheet.at(*positions[0]), message, subject)
