"""Scans a binary workbook's records ([MS-XLSB]) for error cells, percentages, hidden rows and merges."""

from collections.abc import Iterator
from struct import unpack_from
from zipfile import ZipFile

from pipeline.inputs.files.sheet import BINARY_ERRORS, Broken, Marks, Merge, shows_percent
from pipeline.inputs.files.xlsx import BUILT_IN_PERCENT_FORMATS, relationships

_ROW, _FORMAT, _STYLE, _SHEET, _MERGE, _BEGIN_CELL_STYLES, _END_CELL_STYLES = 0, 44, 47, 156, 176, 617, 618
_VALUES, _ERRORS = range(2, 12), (3, 11)
_HIDDEN_ROW = 0x10


def scan(archive: ZipFile) -> dict[str, Marks]:
    members = relationships(archive, "workbook.bin")
    styles = (
        _percent_styles(archive.read("xl/styles.bin")) if "xl/styles.bin" in archive.namelist() else set()
    )
    marks = {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, end = _text(body, 8)
            marks[_text(body, end)[0]] = _scan_sheet(archive.read(members[link]), styles)
    return marks


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(stream):
        kind, at = _varint(stream, at)
        size, at = _varint(stream, at)
        yield kind, stream[at : at + size]
        at += size


def _varint(stream: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in (0, 7, 14, 21):
        value |= (stream[at] & 0x7F) << shift
        at += 1
        if stream[at - 1] < 0x80:
            break
    return value, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le"), end


def _percent_styles(stream: bytes) -> set[int]:
    formats, cell_formats, inside = set(BUILT_IN_PERCENT_FORMATS), [], False
    for kind, body in _records(stream):
        if kind == _FORMAT and shows_percent(_text(body, 2)[0]):
            formats.add(unpack_from("<H", body)[0])
        elif kind in (_BEGIN_CELL_STYLES, _END_CELL_STYLES):
            inside = kind == _BEGIN_CELL_STYLES
        elif kind == _STYLE and inside:
            cell_formats.append(unpack_from("<H", body, 2)[0])
    return {style for style, number_format in enumerate(cell_formats) if number_format in formats}


def _scan_sheet(stream: bytes, percent_styles: set[int]) -> Marks:
    marks, row = Marks(), 0
    for kind, body in _records(stream):
        if kind == _ROW:
            row = unpack_from("<I", body)[0]
            if body[11] & _HIDDEN_ROW:
                marks.hidden_rows.add(row)
        elif kind in _VALUES:
            column, style = unpack_from("<II", body)
            marks.reach(row, column)
            if kind in _ERRORS:
                marks.broken[row, column] = Broken(BINARY_ERRORS.get(body[8], "#N/A"))
            elif style & 0xFFFFFF in percent_styles:
                marks.percents.append((row, column))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", body)
            marks.merges.append(Merge((top, left), (bottom, right)))
    return marks
