"""DANE's list of municipalities (DIVIPOLA), in the layouts in which it is downloaded or saved again."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from pipeline.basics.text import plain_name, words
from pipeline.inputs.files.sheet import Sheet, shown

_HEADER_ROWS = 15


@dataclass
class Divipola:
    names: dict[str, str] = field(default_factory=dict)
    _codes: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, code: str, name: str) -> None:
        if code not in self.names:
            self.names[code] = name
            self._codes[plain_name(name)].append(code)

    def named(self, name: str, department: str | None = None) -> list[str]:
        """Returns the codes of the municipalities with exactly this name."""
        return [code for code in self._codes.get(plain_name(name), ()) if department in (None, code[:2])]


def read_divipola(sheet: Sheet) -> dict[str, str]:
    """Returns the names by their codes, or nothing if the sheet is not the list."""
    top = {
        word
        for row in sheet.rows[:_HEADER_ROWS]
        for cell in row
        if isinstance(cell, str)
        for word in words(cell)
    }
    is_titled = "divipola" in top or "divipola" in words(sheet.file) or {"codigo", "nombre", "latitud"} <= top
    if not is_titled or "empresa" in top:
        return {}
    names = {}
    for row in sheet.rows:
        # By content, not by column: an unquoted «Bogotá, D.C.» shifts the rest of its row.
        cells = [text for text in map(shown, row) if text]
        for code, name in pairwise(cells):
            if (
                re.fullmatch("[0-9]{4,5}", code)
                and code.zfill(5)[:2] == cells[0].zfill(2)
                and name[0].isalpha()
            ):
                names[code.zfill(5)] = name
                break
    return names
