"""Scans an Excel 97-2003 workbook for error cells, percentages, hidden rows and merges."""

import io
from typing import Any

from python_calamine import PasswordError

from pipeline.inputs.files.sheet import BINARY_ERRORS, Broken, Marks, Merge, shows_percent


def scan(content: bytes) -> dict[str, Marks]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise PasswordError from error
        raise
    formats = {key for key, found in book.format_map.items() if shows_percent(found.format_str or "")}
    styles = {style.xf_index for style in book.xf_list if style.format_key in formats}

    def marks_of(sheet: Any) -> Marks:
        marks = Marks(
            hidden_rows={row for row, info in sheet.rowinfo_map.items() if info.hidden},
            merges=[
                Merge((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells
            ],
        )
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    marks.broken[row, column] = Broken(
                        BINARY_ERRORS.get(sheet.cell_value(row, column), "#N/A")
                    )
                elif kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles:
                    marks.percents.append((row, column))
        return marks

    return {sheet.name: marks_of(sheet) for sheet in book.sheets()}
