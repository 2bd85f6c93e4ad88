"""Finds the analyst's own workbooks that hold the product's sheets, filled by formulas from the others.

A copy would keep the values and lose the formulas, so the analyst brings such a workbook each month.
"""

import io
from collections.abc import Collection

from openpyxl import load_workbook

from pipeline.inputs.tables.identify import GUIDE_SHEET
from pipeline.inputs.tables.load import Inputs
from pipeline.scaffold.blank import WORKBOOK


def linked_workbooks(inputs: Inputs) -> dict[str, set[str]]:
    """Returns the tables in each workbook that has both the product's sheets and ignored ones."""
    found = {}
    for file in {sheet.file for sheet in inputs.unread if sheet.file}:
        feeds = (feed for data in inputs.tables.values() for feed in data.feeds if feed.sheet.file == file)
        tables = {feed.sheet.title: feed.table.name for feed in feeds if not feed.declared_at}
        if tables and not _is_typed_by_hand(file, inputs.folder.read[file], tables):
            found[file] = set(tables.values())
    return found


def _is_typed_by_hand(file: str, content: bytes, titles: Collection[str]) -> bool:
    """Says whether a workbook is one that `new` wrote, and has no formula in the sheets of these titles."""
    try:
        book = load_workbook(io.BytesIO(content), read_only=True)
        cells = (cell for title in titles for row in book[title].iter_rows() for cell in row)
        is_ours = file == WORKBOOK or GUIDE_SHEET in book.sheetnames
        return is_ours and not any(cell.data_type == "f" for cell in cells)
    except Exception:  # Then it is in another format, which `new` does not write.
        return False
