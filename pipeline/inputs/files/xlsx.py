"""Scans an .xlsx or .xlsm for error cells, formulas, styles, hidden rows and columns, and merges.

It searches each sheet's XML for the few cells of interest. Parsing it all, as openpyxl does, takes eight
times as long as reading the values.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple
from xml.etree import ElementTree

from pipeline.inputs.files.package import Package
from pipeline.inputs.files.sheet import (
    MAX_ROWS,
    UNCALCULATED,
    Broken,
    CellRange,
    DisplayMismatch,
    Look,
    Marks,
    Position,
    cell_name,
    check_counts,
    check_extent,
    column_number,
)
from pipeline.inputs.files.xlsx_styles import (
    FONT_MARKS,
    cell_styles,
    conceals,
    rich_strings,
    rich_text,
)

_REFERENCE = re.compile(rb' r="([A-Z]+)(\d+)"')
_STYLE = re.compile(rb' s="(\d+)"')
_CONDITIONS = re.compile(
    rb'<conditionalFormatting\b[^>]* sqref="([^"]*)"(.*?)</conditionalFormatting>', re.DOTALL
)
# A rule that names another sheet is kept apart, with its own style.
_LATER_CONDITIONS = re.compile(rb"<(\w+):conditionalFormatting[ >].*?</\1:conditionalFormatting>", re.DOTALL)
_VALUE = re.compile(rb"<v\b[^>]*>([^<]+)</v>")


class _Book(NamedTuple):
    styles: Mapping[int, Look]
    concealing_styles: list[int]
    rich_strings: Mapping[int, DisplayMismatch]
    zeros_are_fake: bool
    """Programs that write formulas without computing them store 0, and ask Excel to calculate on opening."""
    may_be_stale: bool


def scan(package: Package) -> dict[str, Marks]:
    root = ElementTree.fromstring(package.read(package.workbook).lstrip())
    settings = next((element.attrib for element in root.iterfind("{*}calcPr")), {})
    styles = ElementTree.fromstring(package.shared("styles").lstrip() or b"<styleSheet/>")
    book = _Book(
        cell_styles(styles),
        [number for number, style in enumerate(styles.iterfind("{*}dxfs/{*}dxf")) if conceals(style)],
        rich_strings(package.shared("sharedStrings")),
        zeros_are_fake=settings.get("fullCalcOnLoad") in ("1", "true"),
        may_be_stale=settings.get("calcMode") == "manual" or settings.get("calcCompleted") in ("0", "false"),
    )
    marks = {}
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
        name, xml = sheet.attrib["name"], package.read(package.parts[link]) if link else b""
        marks[name] = _scan_sheet(name, _normalised(name, xml), book)
    return marks


def _normalised(sheet: str, xml: bytes) -> bytes:
    """Returns the XML as Excel writes it: no prefixes, double quotes, and each cell's reference first."""
    if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    check_counts(sheet, xml.count(b"</row>"), xml.count(b"</v>") + xml.count(b"</is>"))
    if not re.search(rb'<c(?! r=")[\s>/]', xml):
        return xml
    root = ElementTree.fromstring(re.sub(rb"""\sxmlns=("[^"]*"|'[^']*')""", b"", xml))
    number = 0
    for row in root.iter("row"):
        number = int(row.attrib.setdefault("r", str(number + 1)))
        columns = count()
        for cell in row.iter("c"):
            name = cell.get("r") or cell_name(number - 1, next(columns))
            columns = count(column_number(name.rstrip("0123456789")) + 1)
            cell.attrib = {"r": name, **cell.attrib}
    regular: bytes = ElementTree.tostring(root)
    return regular


def _cells(xml: bytes, pattern: bytes) -> Iterator[tuple[Position, bytes]]:
    """Yields the position and the XML of each cell that is not empty and in which `pattern` occurs."""
    for match in re.finditer(pattern, xml):
        start = xml.rfind(b"<c ", 0, match.start() + len(b"<c "))
        opening_end = xml.find(b">", start)
        if start < 0 or xml[opening_end - 1] == ord("/"):
            continue
        end = xml.find(b"</c>", start)
        if match.start() < end and (reference := _REFERENCE.search(xml, start, opening_end)):
            yield (int(reference[2]) - 1, column_number(reference[1].decode())), xml[start:end]


def _any_of(numbers: Iterable[int]) -> bytes:
    return b"(?:%s)" % b"|".join(b"%d" % number for number in numbers)


def _scan_formulas(xml: bytes, book: _Book, marks: Marks) -> None:
    for position, cell in _cells(xml, rb"<f[ >/]"):
        value = _VALUE.search(cell)
        gave_empty_text = b't="str"' in cell and b"<v" in cell
        is_a_fake_zero = value and value[1] == b"0" and book.zeros_are_fake
        if is_a_fake_zero or not (value or gave_empty_text):
            marks.broken[position] = UNCALCULATED
        elif book.may_be_stale:
            marks.disguised[position] = DisplayMismatch.STALE
    for position, cell in _cells(xml, rb' t="e"'):
        value = _VALUE.search(cell)
        marks.broken[position] = Broken(value[1].decode() if value else "#N/A")


def _scan_looks(xml: bytes, head: bytes, book: _Book, marks: Marks) -> None:
    if book.styles:
        for position, cell in _cells(xml, b' s="%s"[^>/]*>' % _any_of(book.styles)):
            marks.looks[position] = book.styles[int(_STYLE.findall(cell)[0])]
    if book.rich_strings:
        for position, cell in _cells(xml, b' t="s"[^>]*><v>%s</v>' % _any_of(book.rich_strings)):
            marks.disguised[position] = book.rich_strings[int(_VALUE.findall(cell)[0])]
    if b"<rPr" in xml:
        for position, cell in _cells(xml, FONT_MARKS):
            if mismatch := rich_text(ElementTree.fromstring(cell + b"</c>")):
                marks.disguised[position] = mismatch
    if re.search(rb' showZeros="(?:0|false)"', head):
        zeros = (position for position, cell in _cells(xml, b"<v>0</v>") if b't="s"' not in cell)
        marks.disguised |= dict.fromkeys(zeros, DisplayMismatch.HIDDEN)
    if book.concealing_styles:
        for areas, rules in _CONDITIONS.findall(xml):
            if re.search(b' dxfId="%s"' % _any_of(book.concealing_styles), rules):
                marks.maybe_struck += map(_cell_range, areas.split())
    for found in _LATER_CONDITIONS.finditer(xml, max(0, xml.rfind(b"</sheetData>"))):
        rules = ElementTree.fromstring(re.sub(rb"(</?)\w+:", rb"\1", found[0]))
        if any(map(conceals, rules.iterfind(".//{*}dxf"))):
            marks.maybe_struck += map(_cell_range, rules.findtext("{*}sqref", "").encode().split())


def _cell_range(reference: bytes) -> CellRange:
    """Parses a reference such as B2:D9, B2 or B:D."""
    corners = re.findall(r"([A-Z]+)\$?(\d*)", reference.decode())
    (left, top), (right, bottom) = corners[0], corners[-1]
    first_row, last_row = int(top or 1) - 1, int(bottom or MAX_ROWS) - 1
    return CellRange((first_row, column_number(left)), (last_row, column_number(right)))


def _scan_sheet(name: str, xml: bytes, book: _Book) -> Marks:
    marks, head = Marks(), xml[: max(0, xml.find(b"<sheetData"))]
    _measure(xml, marks)
    check_extent(name, marks.extent)
    _scan_formulas(xml, book, marks)
    _scan_looks(xml, head, book, marks)
    for hidden in re.finditer(rb' h(?:idden="(?:1|true)"|t="0(?:\.\d+)?")[^>/]*>', xml):
        if row := re.match(rb'<row\b[^>]* r="(\d+)"', xml[xml.rfind(b"<", 0, hidden.start()) : hidden.end()]):
            marks.hidden_rows.add(int(row[1]) - 1)
    for column in re.findall(rb'<col [^>]*(?:hidden="(?:1|true)"|width="0(?:\.\d+)?")[^>]*>', head):
        limits = dict(re.findall(rb' (min|max)="(\d{1,5})"', column))
        marks.hidden_columns.update(range(int(limits[b"min"]) - 1, int(limits[b"max"])))
    marks.merges = list(map(_cell_range, re.findall(rb'<mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)))
    for position in marks.broken:
        marks.reach(*position)
    return marks


def _measure(xml: bytes, marks: Marks) -> None:
    """Finds how far the values go. Cells with a format and nothing else do not count."""
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"))
    if last_value > 0 and (last := _REFERENCE.search(xml, xml.rfind(b"<c ", 0, last_value))):
        marks.reach(int(last[2]) - 1, column_number(last[1].decode()))
    # Columns up to K are too few to matter to the limit, and skipping them spares most cells a match.
    for letters in set(re.findall(rb'<c r="([L-Z]|[A-Z]{2,})\d+"[^>/]*>', xml)):
        marks.reach(0, column_number(letters.decode()))
