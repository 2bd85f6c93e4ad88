"""Gives a copied cell the look that the reader found in its original, whatever that file's format was."""

import re
from copy import copy
from typing import Any, NamedTuple

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from pipeline.inputs.files.sheet import DisplayMismatch, Percent, Position, Sheet


class Origin(NamedTuple):
    """Points to the cell that a copied value came from."""

    sheet: Sheet
    position: Position


def has_marks(sheet: Sheet) -> bool:
    return bool(sheet.hidden or sheet.hidden_rows or sheet.hidden_columns or sheet.disguised)


def copy_unit(cell: Any, origin: Origin) -> None:
    """Gives a cell the percent sign or the unit that its original showed, even if it is left blank."""
    sheet, (row, column) = origin
    is_percent, label = isinstance(sheet.rows[row][column], Percent), sheet.labels.get(origin.position)
    if is_percent or label:
        words = label and '" {}"'.format(label.replace('"', ""))
        cell.number_format = ("0.00%" if is_percent else "#,##0.00####") + (words or "")


def copy_marks(cell: Any, origin: Origin) -> None:
    """Hides, strikes or marks a cell as its original was, so that the new month warns of it too."""
    sheet, (row, column) = origin
    if sheet.hidden:
        cell.parent.sheet_state = "hidden"
    if row in sheet.hidden_rows:
        cell.parent.row_dimensions[cell.row].hidden = True
    if column in sheet.hidden_columns:
        cell.parent.column_dimensions[cell.column_letter].hidden = True
    mismatch = None if cell.value is None else sheet.disguised.get(origin.position)
    if mismatch in (DisplayMismatch.STRUCK, DisplayMismatch.HIDDEN):
        font = copy(cell.font)
        if mismatch is DisplayMismatch.STRUCK:
            font.strike = True
        else:
            font.color = cell.fill.fgColor.rgb if cell.fill.patternType else "FFFFFF"
        cell.font = font
    elif mismatch is DisplayMismatch.MISSHOWN:
        # Only a format with digits can state a unit, so that one is misshown in thousands.
        scaled, has_unit = re.subn(r'[0#](?=[%"])', r"\g<0>,", cell.number_format, count=1)
        cell.number_format = scaled if has_unit else '"(revise)"'
    elif mismatch is DisplayMismatch.RAISED and isinstance(text := cell.value, str) and len(text) > 1:
        cell.value = CellRichText(text[:-1], TextBlock(InlineFont(vertAlign="superscript"), text[-1]))
