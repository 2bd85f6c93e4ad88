"""A worksheet whose long body is written as ready-made XML, several times faster than cell by cell."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from pipeline.notice.model import Cell

Style = Callable[[int | None], Any]
"""A column's format for a figure with so many decimals, or for anything else."""


class RowsSheet(Worksheet):  # type: ignore[misc]
    _body = ""

    def write_body(self, first_row: int, columns: Sequence[tuple[Sequence[Cell], Style]]) -> None:
        """Below everything else on the sheet. Texts are inline strings, which are never formulas."""
        rows = range(first_row + 1, first_row + len(columns[0][0]) + 1)
        cells = (
            [f'<c r="{letter}{row}" {element}' for row, element in zip(rows, _elements(*column), strict=True)]
            for letter, column in zip(map(xl_col_to_name, count()), columns, strict=False)
        )
        self._body = "".join(
            f'<row r="{row}">{"".join(own)}</row>' for row, *own in zip(rows, *cells, strict=True)
        )
        self._check_dimensions(rows[-1] - 1, len(columns) - 1)

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write(self._body)


def _elements(cells: Iterable[Cell], style: Style) -> list[str]:
    """Each cell's XML, after its address."""
    indices: dict[int | None, int] = {}

    def element(cell: Cell) -> str:
        number = format(cell, "f") if isinstance(cell, Decimal) else ""
        places = len(number.partition(".")[2]) if number else None
        if places not in indices:
            indices[places] = style(places)._get_xf_index()
        if isinstance(cell, str):
            return f's="{indices[places]}" t="inlineStr"><is><t>{_text(cell)}</t></is></c>'
        return f's="{indices[places]}"><v>{number}</v></c>' if number else f's="{indices[places]}"/>'

    return list(map(element, cells))


def _text(text: str) -> str:
    """Excel would read `_x0041_` as the letter A."""
    return escape(re.sub("_(?=x[0-9a-fA-F]{4}_)", "_x005F_", text))
