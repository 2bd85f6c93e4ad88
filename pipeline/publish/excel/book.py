"""What the output workbooks share: bytes that do not depend on the clock, and text that stays text."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

import xlsxwriter

from pipeline.basics.months import day_of
from pipeline.publish.excel.rows import RowsSheet

_SHEET_NAME_LENGTH = 31


class Book:
    def __init__(self, output: io.BytesIO) -> None:
        self.workbook = xlsxwriter.Workbook(output, {"in_memory": True})
        self._formats: dict[str, Any] = {}

    def sheet(self, title: str) -> Any:
        name = re.sub(r"[\[\]:*?/\\']", " ", title)[:_SHEET_NAME_LENGTH]
        taken = {sheet.name.lower() for sheet in self.workbook.worksheets()}
        names = (name, *(f"{name[:-3] if len(name) > 27 else name} {number}" for number in range(2, 100)))
        sheet = self.workbook.add_worksheet(
            next(name for name in names if name.lower() not in taken), RowsSheet
        )
        sheet.set_paper(1)
        sheet.fit_to_pages(1, 0)
        return sheet

    def style(self, **properties: Any) -> Any:
        key = repr(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(properties)
        return self._formats[key]


def number_format(places: int) -> str:
    return "#,##0" + ("." + "0" * places if places > 0 else "")


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """`write` would make a formula of `=1+1`, and even `write_string` takes `<r>…</r>` for XML."""
    sheet.write_string(
        row, column, text + " " if text.startswith("<r>") and text.endswith("</r>") else text, style
    )


@contextmanager
def workbook(output: io.BytesIO, title: str, author: str, month: str) -> Iterator[Book]:
    book = Book(output)
    created = datetime.combine(day_of(month), datetime.min.time(), UTC)
    book.workbook.set_properties({"title": title, "author": author, "created": created})
    yield book
    book.workbook.close()
