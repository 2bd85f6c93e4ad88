"""Scans a binary workbook ([MS-XLSB]) for error cells, styles, hidden rows and columns, and merges."""

from collections.abc import Iterator, Mapping
from struct import iter_unpack, unpack_from

from pipeline.inputs.files.looks import (
    BUILT_IN_FORMATS,
    cut_into_runs,
    mismatch_of_font,
    mismatch_of_runs,
    relevant_looks,
)
from pipeline.inputs.files.package import Package
from pipeline.inputs.files.sheet import (
    BINARY_ERRORS,
    Broken,
    CellRange,
    DisplayMismatch,
    Look,
    Marks,
    check_counts,
)

_ROW, _SHARED_STRING, _STRING, _FONT, _FORMAT, _STYLE, _COLUMNS = 0, 7, 19, 43, 44, 47, 60
_SHEET, _CALCULATION, _MERGE, _BEGIN_CELL_STYLES, _END_CELL_STYLES = 156, 157, 176, 617, 618
_VALUES, _FORMULAS, _ERRORS = range(2, 12), range(8, 12), (3, 11)
_HIDDEN_ROW, _STRUCK = 0x10, 0x08
_DIMENSIONS, _BYTES_IN_A_VALUE = 148, 14


def scan(package: Package) -> dict[str, Marks]:
    def records(kind: str) -> Iterator[tuple[int, bytes]]:
        return _records(package.shared(kind))

    book = list(_records(package.read(package.workbook)))
    fonts = {
        index: mismatch_of_font(body[2] & _STRUCK, body[6] == 1)
        for index, body in enumerate(body for kind, body in records("styles") if kind == _FONT)
    }
    styles = _cell_styles(records("styles"), fonts)
    strings = [_rich_text(body, fonts) for kind, body in records("sharedStrings") if kind == _STRING]
    is_manual = any(kind == _CALCULATION and not unpack_from("<I", body, 4)[0] for kind, body in book)
    marks = {}
    for kind, body in book:
        if kind == _SHEET:
            link, end = _text(body, 8)
            marks[_text(body, end)[0]] = _scan_sheet(
                package.read(package.parts[link]), styles, strings, is_manual
            )
    return marks


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """Yields the type and the body of each record in a stream."""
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
    """Returns the string that starts at offset `at`, and the offset after it."""
    end = at + 4 + 2 * unpack_from("<I", body, at)[0]
    return body[at + 4 : end].decode("utf-16-le"), end


def _cell_styles(
    records: Iterator[tuple[int, bytes]], fonts: Mapping[int, DisplayMismatch | None]
) -> Mapping[int, Look]:
    formats, styles, inside = dict(BUILT_IN_FORMATS), [], False
    for kind, body in records:
        if kind == _FORMAT:
            formats[unpack_from("<H", body)[0]] = _text(body, 2)[0]
        elif kind in (_BEGIN_CELL_STYLES, _END_CELL_STYLES):
            inside = kind == _BEGIN_CELL_STYLES
        elif kind == _STYLE and inside:
            styles.append(unpack_from("<2H", body, 2))
    return relevant_looks(
        enumerate(Look(formats.get(number, ""), fonts.get(font)) for number, font in styles)
    )


def _rich_text(body: bytes, fonts: Mapping[int, DisplayMismatch | None]) -> DisplayMismatch | None:
    if not body[0] & 1:
        return None
    text, end = _text(body, 1)
    runs = iter_unpack("<2H", body[end + 4 : end + 4 + 4 * unpack_from("<I", body, end)[0]])
    return mismatch_of_runs(cut_into_runs(text, {start: fonts.get(font) for start, font in runs}))


def _scan_sheet(
    stream: bytes, styles: Mapping[int, Look], strings: list[DisplayMismatch | None], is_manual: bool
) -> Marks:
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
            elif kind in _FORMULAS and is_manual:
                marks.disguised[row, column] = DisplayMismatch.STALE
            elif kind == _SHARED_STRING and (mismatch := strings[unpack_from("<I", body, 8)[0]]):
                marks.disguised[row, column] = mismatch
            if look := styles.get(style & 0xFFFFFF):
                marks.looks[row, column] = look
        elif kind == _COLUMNS and body[16] & 1:
            first, last = unpack_from("<2I", body)
            marks.hidden_columns.update(range(first, min(last, 2**14) + 1))
        elif kind == _DIMENSIONS:  # They take in cells that only have a format, so the length must agree.
            _, bottom, _, right = unpack_from("<4I", body)
            check_counts(None, bottom + 1, min((bottom + 1) * (right + 1), len(stream) // _BYTES_IN_A_VALUE))
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", body)
            marks.merges.append(CellRange((top, left), (bottom, right)))
    return marks
