"""Wraps XlsxWriter so that a workbook's bytes do not depend on the clock, and its text stays text."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import xlsxwriter

from pipeline.basics.months import day_of
from pipeline.publish.excel.body import Body, BodyColumn, with_bodies

_SHEET_NAME_LENGTH = 31


class Book:
    """A workbook that is being written. It is dated the first day of `month`."""

    def __init__(self, title: str, author: str, month: str) -> None:
        self._saved = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._saved, {"in_memory": True})
        created = datetime.combine(day_of(month), datetime.min.time(), UTC)
        self._workbook.set_properties({"title": title, "author": author, "created": created})
        self._formats: dict[str, Any] = {}
        self._bodies: dict[int, Body] = {}

    def sheet(self, title: str) -> Any:
        """Adds a sheet, named as near to `title` as Excel allows, that prints one letter page wide."""
        name = re.sub(r"[\[\]:*?/\\']", " ", title)[:_SHEET_NAME_LENGTH]
        taken = {sheet.name.lower() for sheet in self._workbook.worksheets()}
        names = (name, *(f"{name[:-3] if len(name) > 27 else name} {number}" for number in range(2, 100)))
        sheet = self._workbook.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.set_paper(1)
        sheet.fit_to_pages(1, 0)
        return sheet

    def style(self, **properties: Any) -> Any:
        """Returns the XlsxWriter format with these properties, which is made only once."""
        key = repr(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format(properties)
        return self._formats[key]

    def write_body(self, sheet: Any, first_row: int, columns: Sequence[BodyColumn]) -> None:
        """Writes a table's rows. Nothing else may be written on the sheet at or below `first_row`."""
        self._bodies[self._workbook.worksheets().index(sheet) + 1] = Body(sheet, first_row, columns)

    def finish(self) -> bytes:
        """Closes the workbook and returns its file."""
        self._workbook.close()
        return with_bodies(self._saved, self._bodies) if self._bodies else self._saved.getvalue()


def number_format(places: int) -> str:
    return "#,##0" + ("." + "0" * places if places > 0 else "")


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Writes text as text. `write` makes a formula of `=1+1`, and `write_string` takes `<r>…</r>` for XML."""
    is_like_xml = text.startswith("<r>") and text.endswith("</r>")
    sheet.write_string(row, column, text + " " if is_like_xml else text, style)
