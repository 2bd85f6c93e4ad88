"""Adds the rows of long tables to a workbook that XlsxWriter has finished.

XlsxWriter is too slow at writing them cell by cell. So it writes everything else, and the rows are put into
the saved file as SpreadsheetML (ECMA-376). Nothing here depends on the library's internals.
"""

import io
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cache, partial
from itertools import repeat
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

OWN_ROW = "\0"
"""In a formula or an address, this stands for the number of the row that it is written on."""

CellValue = str | float | Decimal | None


class BodyColumn(NamedTuple):
    """A column's cells, from top to bottom. The value of a cell that has a formula is its result."""

    values: Sequence[CellValue]
    styles: Sequence[Any]
    """Each cell has an XlsxWriter format, or None."""
    formulas: Sequence[str | None] = ()


class Body:
    """The rows of a sheet from `first_row`, counted from 0, to its end."""

    def __init__(self, sheet: Any, first_row: int, columns: Sequence[BodyColumn]) -> None:
        self._columns = columns
        self._rows = range(first_row + 1, first_row + len(columns[0].values) + 1)
        # XlsxWriter gets a last cell, so that it records the sheet's size, and a blank cell in each
        # format, so that the saved file tells the number that it gave to that format.
        samples = {
            style: (first_row + column.styles.index(style), index)
            for index, column in enumerate(columns)
            for style in dict.fromkeys(filter(None, column.styles))
        }
        sheet.write_number(self._rows[-1] - 1, len(columns) - 1, 0)
        for style, cell in samples.items():
            sheet.write_blank(*cell, None, style)
        self._samples = {style: xl_rowcol_to_cell(*cell) for style, cell in samples.items()}

    def inserted_in(self, sheet_xml: str) -> str:
        """Returns the sheet's XML with these rows in place of the sample cells."""
        saved = {c.get("r"): c.get("s") for c in ElementTree.fromstring(sheet_xml).iterfind(".//{*}c")}
        numbers = {None: "0"} | {style: saved[address] for style, address in self._samples.items()}
        cells = [
            map(
                cache(partial(_cell_xml, xl_col_to_name(index))),
                column.values,
                map(numbers.get, column.styles),
                column.formulas or repeat(None),
            )
            for index, column in enumerate(self._columns)
        ]
        rows = (
            f'<row r="{row}">{"".join(own).replace(OWN_ROW, str(row))}</row>'
            for row, own in zip(self._rows, zip(*cells, strict=True), strict=True)
        )
        saved_rows = re.finditer(r'<row\b[^>]*\br="(\d+)"', sheet_xml)
        start = next(row.start() for row in saved_rows if int(row[1]) in self._rows)
        return "".join([sheet_xml[:start], *rows, sheet_xml[sheet_xml.index("</sheetData>") :]])


def _cell_xml(letters: str, value: CellValue, style: str | None, formula: str | None) -> str:
    opening = f'<c r="{letters}{OWN_ROW}" s="{style}"'
    if value is None:
        return f"{opening}/>"
    if isinstance(value, str):
        # An inline string is never a formula, but Excel would read `_x0041_` in it as the letter A.
        text = escape(re.sub("_(?=x[0-9a-fA-F]{4}_)", "_x005F_", value))
        return f'{opening} t="inlineStr"><is><t>{text}</t></is></c>'
    calculated_by = f"<f>{escape(formula)}</f>" if formula else ""
    return f"{opening}>{calculated_by}<v>{value:.16G}</v></c>"


def with_bodies(workbook: io.BytesIO, bodies: Mapping[int, Body]) -> bytes:
    """Returns the saved workbook with each body in its sheet. The keys number the sheets from 1."""
    parts, output = {f"xl/worksheets/sheet{n}.xml": body for n, body in bodies.items()}, io.BytesIO()
    with ZipFile(workbook) as source, ZipFile(output, "w") as target:
        filled = {name: body.inserted_in(source.read(name).decode()) for name, body in parts.items()}
        for member in source.infolist():
            target.writestr(member, filled.get(member.filename) or source.read(member), ZIP_DEFLATED, 3)
    return output.getvalue()
