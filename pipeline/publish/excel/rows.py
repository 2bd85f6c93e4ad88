"""A worksheet whose long body is written as ready-made XML, several times faster than cell by cell."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from pipeline.notice.model import Cell

OWN_ROW = "\0"
"""In a formula, the number of the row that it is written on."""

Style = Callable[[int | None], Any]
"""A column's format for a figure with so many decimals, or for anything else."""


class RowsSheet(Worksheet):  # type: ignore[misc]
    _body = ""

    def write_body(self, first_row: int, columns: Sequence[list[str]]) -> None:
        """Below everything else on the sheet. Each column has its cells' XML, after their addresses."""
        rows = range(first_row + 1, first_row + len(columns[0]) + 1)
        cells = (
            [f'<c r="{letter}{row}" {element}' for row, element in zip(rows, column, strict=True)]
            for letter, column in zip(map(xl_col_to_name, count()), columns, strict=False)
        )
        self._body = "".join(
            f'<row r="{row}">{"".join(own)}</row>' for row, *own in zip(rows, *cells, strict=True)
        )
        self._check_dimensions(rows[-1] - 1, len(columns) - 1)

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write(self._body)


def printed(cells: Iterable[Cell], style: Style) -> list[str]:
    """A column of texts and decimals."""
    indices: dict[int | None, int] = {}

    def element(cell: Cell) -> str:
        number = format(cell, "f") if isinstance(cell, Decimal) else ""
        places = len(number.partition(".")[2]) if number else None
        if places not in indices:
            indices[places] = style(places)._get_xf_index()
        if isinstance(cell, str):
            return _text(cell, indices[places])
        return f's="{indices[places]}"><v>{number}</v></c>' if number else f's="{indices[places]}"/>'

    return list(map(element, cells))


def calculated(values: Sequence[Any], formulas: Sequence[str | None], typed: Any, computed: Any) -> list[str]:
    """A column of texts and floats, some of them a formula's result, from a sheet's second row."""
    plain, result = typed._get_xf_index(), computed._get_xf_index()
    numbers = {value: f"<v>{value:.16G}</v></c>" for value in set(values) if isinstance(value, int | float)}
    cells: dict[Any, str] = {None: "/>"}
    cells |= {value: _text(value, plain) for value in set(values) if isinstance(value, str)}
    cells |= {value: f's="{plain}">{element}' for value, element in numbers.items()}
    openings = {formula: f's="{result}"><f>{escape(formula)}</f>' for formula in set(formulas) if formula}
    return [
        openings[formula].replace(OWN_ROW, str(row)) + numbers[value] if formula else cells[value]
        for row, (value, formula) in enumerate(zip(values, formulas, strict=True), 2)
    ]


@lru_cache(maxsize=256)
def _text(text: str, style: int) -> str:
    """An inline string, which is never a formula. Excel would read `_x0041_` as the letter A."""
    safe = escape(re.sub("_(?=x[0-9a-fA-F]{4}_)", "_x005F_", text))
    return f's="{style}" t="inlineStr"><is><t>{safe}</t></is></c>'
