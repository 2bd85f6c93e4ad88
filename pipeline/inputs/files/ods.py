"""Scans an .ods for errors, formulas, styles, hidden rows and columns, and merges.

Beside each value the file keeps the text that was shown, so no number format needs interpreting.
"""

import re
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from python_calamine import PasswordError

from pipeline.inputs.files.looks import format_showing, mismatch_of_font, mismatch_of_runs
from pipeline.inputs.files.sheet import (
    ERROR_TEXT,
    UNCALCULATED,
    Broken,
    CellRange,
    DisplayMismatch,
    Look,
    Marks,
    check_counts,
    check_extent,
)

_TABLE, _OFFICE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "style", "text")
)
_TYPE = f"{_OFFICE}value-type"
_LIBREOFFICE_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MANUAL_CALCULATION = re.compile(rb'name="AutoCalculate"[^>]*>false<')
_MOST_COLUMNS = 2**14


@dataclass
class _Book:
    is_manual: bool
    styles: dict[str | None, DisplayMismatch | None] = field(default_factory=dict)
    column_styles: list[str | None] = field(default_factory=list)
    """The default cell style of each column of the sheet that is being read."""

    def add_style(self, style: Element) -> None:
        traits = {name.rpartition("}")[2]: value for part in style for name, value in part.attrib.items()}
        background = traits.get("background-color", "transparent").replace("transparent", "#ffffff")
        self.styles[style.get(f"{_STYLE}name")] = mismatch_of_font(
            traits.get("text-line-through-style", "none") != "none",
            re.match("super|[1-9]", traits.get("text-position", "")),
            traits.get("color") == background and style.get(f"{_STYLE}family") == "table-cell",
        ) or self.styles.get(style.get(f"{_STYLE}parent-style-name", ""))


def scan(archive: ZipFile) -> dict[str, Marks]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise PasswordError
    members = archive.namelist()
    book = _Book("settings.xml" in members and bool(_MANUAL_CALCULATION.search(archive.read("settings.xml"))))
    if "styles.xml" in members:
        for style in fromstring(archive.read("styles.xml")).iter(f"{_STYLE}style"):
            book.add_style(style)
    for table in archive.read("content.xml").split(b"</table:table>"):
        check_counts(None, table.count(b"</table:table-row>"), table.count(b" office:value-type="))
    sheets: dict[str, Marks] = {}
    name, row = "", 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == f"{_TABLE}table":
                    name, row, book.column_styles = element.attrib[f"{_TABLE}name"], 0, []
                    sheets[name] = Marks()
            elif element.tag == f"{_STYLE}style":
                book.add_style(element)
            elif element.tag == f"{_TABLE}table-column":
                first = len(book.column_styles)
                columns = range(first, min(first + _count(element, "columns-repeated"), _MOST_COLUMNS))
                book.column_styles += [element.get(f"{_TABLE}default-cell-style-name")] * len(columns)
                if _is_hidden(element):
                    sheets[name].hidden_columns.update(columns)
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                _scan_row(element, rows, name, book, sheets[name])
                row = rows.stop
                element.clear()
    return sheets


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _scan_row(element: Element, rows: range, name: str, book: _Book, marks: Marks) -> None:
    columns = range(0)
    for cell in element:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if _TYPE not in cell.attrib and f"{_TABLE}formula" not in cell.attrib:
            continue
        marks.reach(rows[-1], columns[-1])
        check_extent(name, marks.extent)
        positions = list(product(rows, columns))
        if height * width > 1:
            marks.merges += [CellRange((r, c), (r + height - 1, c + width - 1)) for r, c in positions]
        if _is_hidden(element):
            marks.hidden_rows.update(rows)
        text = "".join(piece for line in cell.iterfind(f"{_TEXT}p") for piece in line.itertext())
        if cell.get(_LIBREOFFICE_TYPE) == "error":
            marks.broken |= dict.fromkeys(positions, Broken(text))
        elif _TYPE not in cell.attrib and len(cell) == 0:
            marks.broken |= dict.fromkeys(positions, UNCALCULATED)
        elif ERROR_TEXT.fullmatch(text) and not text.startswith("##"):  # Excel stores an error as a 0.
            marks.shown_as_errors |= dict.fromkeys(positions, Broken(text))
        by_default = book.column_styles[columns[0]] if columns[0] < len(book.column_styles) else None
        look = Look(_format_of(cell, text), book.styles.get(cell.get(f"{_TABLE}style-name", by_default)))
        if any(look):
            marks.looks |= dict.fromkeys(positions, look)
        if mismatch := _mismatch(cell, book):
            marks.disguised |= dict.fromkeys(positions, mismatch)


def _format_of(cell: Element, text: str) -> str:
    """Returns a number format that would show the text that the cell showed."""
    if cell.get(_TYPE) == "percentage":
        return "0%"
    was_shown = len(cell) > 0 or _LIBREOFFICE_TYPE in cell.attrib
    if cell.get(_TYPE) not in ("float", "currency") or not was_shown:
        return ""
    return format_showing(float(cell.get(f"{_OFFICE}value", 0)), text)


def _mismatch(cell: Element, book: _Book) -> DisplayMismatch | None:
    if book.is_manual and f"{_TABLE}formula" in cell.attrib:
        return DisplayMismatch.STALE
    runs: list[tuple[str, DisplayMismatch | None]] = []
    for line in cell.iterfind(f"{_TEXT}p"):
        runs.append((line.text or "", None))
        for span in line:
            runs.append(("".join(span.itertext()), book.styles.get(span.get(f"{_TEXT}style-name", ""))))
            if span.tail:
                runs.append((span.tail, None))
    return mismatch_of_runs(runs)
