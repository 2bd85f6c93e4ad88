"""Scans an .xlsx or .xlsm for error cells, uncalculated formulas, percentages, hidden rows and merges.

It searches each sheet's XML for the few cells of interest. Parsing it all, as openpyxl does, takes eight
times as long as reading the values.
"""

import posixpath
import re
from collections.abc import Iterator
from itertools import count
from xml.etree import ElementTree
from zipfile import ZipFile

from pipeline.inputs.files.sheet import (
    UNCALCULATED,
    Broken,
    Marks,
    Merge,
    Position,
    cell_name,
    column_number,
    shows_percent,
)

BUILT_IN_PERCENT_FORMATS = frozenset({9, 10})
_REFERENCE = re.compile(rb' r="([A-Z]+)(\d+)"')
_VALUE = re.compile(rb"<v\b[^>]*>([^<]+)</v>")


def relationships(archive: ZipFile, workbook: str) -> dict[str, str]:
    """The member that each of the workbook's relationship ids points to."""
    links = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    return {
        link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
        for link in links
    }


def scan(archive: ZipFile) -> dict[str, Marks]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    members = relationships(archive, "workbook.xml")
    styles = _percent_styles(archive)
    # Programs that write formulas without computing them store 0, and ask Excel to calculate on opening.
    zeros_are_fake = any(
        settings.get("fullCalcOnLoad") in ("1", "true") for settings in book.iterfind("{*}calcPr")
    )
    marks = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
        xml = _regular(archive.read(members[link])) if link else b""
        marks[sheet.attrib["name"]] = _scan_sheet(xml, styles, zeros_are_fake)
    return marks


def _percent_styles(archive: ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = BUILT_IN_PERCENT_FORMATS | {
        int(custom.attrib["numFmtId"])
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if shows_percent(custom.attrib["formatCode"])
    }
    cell_styles = styles.iterfind("{*}cellXfs/{*}xf")
    return [index for index, style in enumerate(cell_styles) if int(style.get("numFmtId", 0)) in formats]


def _regular(xml: bytes) -> bytes:
    """The XML as Excel writes it: no prefixes, double quotes, and each cell's reference first."""
    if prefix := re.search(rb"<(\w+:)worksheet\b", xml[:2000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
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
    """The position and the XML of each cell that is not empty and in which `pattern` occurs."""
    for match in re.finditer(pattern, xml):
        start = xml.rfind(b"<c ", 0, match.start() + len(b"<c "))
        opening_end = xml.find(b">", start)
        if start < 0 or xml[opening_end - 1] == ord("/"):
            continue
        end = xml.find(b"</c>", start)
        if match.start() < end and (reference := _REFERENCE.search(xml, start, opening_end)):
            yield (int(reference[2]) - 1, column_number(reference[1].decode())), xml[start:end]


def _scan_sheet(xml: bytes, percent_styles: list[int], zeros_are_fake: bool) -> Marks:
    marks = Marks()
    for position, cell in _cells(xml, rb"<f[ >/]"):
        value = _VALUE.search(cell)
        gave_empty_text = b't="str"' in cell and b"<v" in cell
        if (value[1] == b"0" and zeros_are_fake) if value else not gave_empty_text:
            marks.broken[position] = UNCALCULATED
    for position, cell in _cells(xml, rb' t="e"'):
        value = _VALUE.search(cell)
        marks.broken[position] = Broken(value[1].decode() if value else "#N/A")
    if percent_styles:
        styled = b' s="(?:%s)"[^>/]*>' % b"|".join(b"%d" % style for style in percent_styles)
        marks.percents = [position for position, _ in _cells(xml, styled)]
    for hidden in re.finditer(rb' hidden="(?:1|true)"[^>/]*>', xml):
        if row := re.match(rb'<row\b[^>]* r="(\d+)"', xml[xml.rfind(b"<", 0, hidden.start()) : hidden.end()]):
            marks.hidden_rows.add(int(row[1]) - 1)
    for left, top, right, bottom in re.findall(rb'<mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"', xml):
        first, last = column_number(left.decode()), column_number(right.decode())
        marks.merges.append(Merge((int(top) - 1, first), (int(bottom) - 1, last)))
    _measure(xml, marks)
    return marks


def _measure(xml: bytes, marks: Marks) -> None:
    """Finds how far the values go. Cells with a format and nothing else do not count."""
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"))
    if last_value > 0 and (last := _REFERENCE.search(xml, xml.rfind(b"<c ", 0, last_value))):
        marks.reach(int(last[2]) - 1, column_number(last[1].decode()))
    # Columns up to K are too few to matter to the limit, and skipping them spares most cells a match.
    for letters in set(re.findall(rb'<c r="([L-Z]|[A-Z]{2,})\d+"[^>/]*>', xml)):
        marks.reach(0, column_number(letters.decode()))
    for position in marks.broken:
        marks.reach(*position)
