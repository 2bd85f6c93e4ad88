"""Scans an .ods for errors, uncalculated formulas, percentages, hidden rows and merges."""

from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from python_calamine import PasswordError

from pipeline.inputs.files.sheet import UNCALCULATED, Broken, Marks, Merge, check_extent

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def scan(archive: ZipFile) -> dict[str, Marks]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise PasswordError
    sheets: dict[str, Marks] = {}
    name, row = "", 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                name, row = element.attrib[f"{_TABLE}name"], 0
                sheets[name] = Marks()
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                _scan_row(element, rows, name, sheets[name])
                row = rows.stop
                element.clear()
    return sheets


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _scan_row(element: Element, rows: range, name: str, marks: Marks) -> None:
    columns = range(0)
    for cell in element:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        is_formula = f"{_TABLE}formula" in cell.attrib
        if _TYPE not in cell.attrib and not is_formula:
            continue
        marks.reach(rows[-1], columns[-1])
        check_extent(name, marks.extent)
        positions = list(product(rows, columns))
        if height * width > 1:
            marks.merges += [Merge((r, c), (r + height - 1, c + width - 1)) for r, c in positions]
        if element.get(f"{_TABLE}visibility", "visible") != "visible":
            marks.hidden_rows.update(rows)
        if cell.get(_LIBREOFFICE_TYPE) == "error":
            marks.broken |= dict.fromkeys(positions, Broken("".join(cell.itertext())))
        elif _TYPE not in cell.attrib and len(cell) == 0:
            marks.broken |= dict.fromkeys(positions, UNCALCULATED)
        elif cell.get(_TYPE) == "percentage":
            marks.percents += positions
