"""Scans an Excel 97-2003 workbook for error cells, styles, hidden rows and columns, and merges."""

import io
import re
from struct import unpack_from
from typing import Any

from python_calamine import PasswordError

from pipeline.inputs.files.looks import cut_into_runs, mismatch_of_font, mismatch_of_runs, relevant_looks
from pipeline.inputs.files.sheet import (
    BINARY_ERRORS,
    Broken,
    CellRange,
    DisplayMismatch,
    Look,
    Marks,
    Position,
)

_MANUAL_CALCULATION = re.compile(rb"\x0d\x00\x02\x00\x00\x00\x0c\x00\x02\x00")  # CalcMode 0, then CalcCount.
_FORMULA, _BEGIN, _WORKSHEET = 0x0006, 0x0809, 0x10
_WHITE = (255, 255, 255)


def scan(content: bytes) -> dict[str, Marks]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,  # PHPExcel chains two streams through the same sectors.
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise PasswordError from error
        raise

    def mismatch(font_index: int, background: object = None) -> DisplayMismatch | None:
        font = book.font_list[font_index]
        invisible = background and book.colour_map.get(font.colour_index) == background
        return mismatch_of_font(font.struck_out, font.escapement == 1, invisible)

    def look(style: Any) -> Look:
        fill, found = style.background, book.format_map.get(style.format_key)
        background = book.colour_map.get(fill.pattern_colour_index) if fill.fill_pattern else _WHITE
        return Look((found and found.format_str) or "", mismatch(style.font_index, background))

    styles = relevant_looks((style.xf_index, look(style)) for style in book.xf_list)

    def marks_of(sheet: Any, stale: list[Position]) -> Marks:
        marks = Marks(
            disguised=dict.fromkeys(stale, DisplayMismatch.STALE),
            hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
            hidden_columns={column for column, info in sheet.colinfo_map.items() if info.hidden},
            merges=[
                CellRange((top, left), (bottom - 1, right - 1))
                for top, bottom, left, right in sheet.merged_cells
            ],
        )
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                value = sheet.cell_value(row, column)
                if value != "":
                    marks.reach(row, column)
                if kind == xlrd.XL_CELL_ERROR:
                    marks.broken[row, column] = Broken(BINARY_ERRORS.get(value, "#N/A"))
                elif value == 0 and not sheet.show_zero_values:
                    marks.disguised[row, column] = DisplayMismatch.HIDDEN
                if value != "" and (style := styles.get(sheet.cell_xf_index(row, column))):
                    marks.looks[row, column] = style
        for position, runs in sheet.rich_text_runlist_map.items():
            fonts = {start: mismatch(font) for start, font in runs}
            if found := mismatch_of_runs(cut_into_runs(sheet.cell_value(*position), fonts)):
                marks.disguised[position] = found
        return marks

    stale = _formulas(content) if _MANUAL_CALCULATION.search(content) else {}
    return {sheet.name: marks_of(sheet, stale.get(index, [])) for index, sheet in enumerate(book.sheets())}


def _formulas(content: bytes) -> dict[int, list[Position]]:
    """Returns the positions of the formulas of each worksheet. xlrd gives only their results."""
    from xlrd.compdoc import CompDoc

    document = CompDoc(content, logfile=io.StringIO(), ignore_workbook_corruption=True)
    memory, start, length = document.locate_named_stream("Workbook")
    stream = (memory or b"")[start : start + length]
    sheets: dict[int, list[Position]] = {}
    at = 0
    while at + 8 <= len(stream):
        kind, size, first, second = unpack_from("<4H", stream, at)
        if kind == _BEGIN and second == _WORKSHEET:
            sheets[len(sheets)] = []
        elif kind == _FORMULA and sheets:
            sheets[len(sheets) - 1].append((first, second))
        at += 4 + size
    return sheets
