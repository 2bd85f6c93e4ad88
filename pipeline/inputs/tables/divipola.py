"""DANE's lists of municipalities and of populated centres (DIVIPOLA), however they were saved."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

from pipeline.basics.edition import Edition, OldReading
from pipeline.basics.text import plain_name, words
from pipeline.inputs.files.sheet import Sheet, shown

_HEADER_ROWS = 15
_EVERYDAY = tomllib.loads(Path(__file__).with_name("everyday_names.toml").read_text(encoding="utf-8"))


def _without_article(name: str) -> str:
    return plain_name(re.sub("^(?:el|la|los|las) ", "", " ".join(words(name))))


class Divipola:
    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        """The municipalities, by their codes of 5 digits."""
        self.centres: dict[str, str] = {}
        """The seats and the villages, by their codes of 8 digits."""
        self._official, self._everyday, self._centres = (defaultdict[str, set[str]](set) for _ in range(3))

    def add(self, names: Mapping[str, str], edition: Edition) -> None:
        is_old = OldReading.OFFICIAL_TOWN_NAMES_ONLY in edition.readings
        for code, name in names.items():
            if len(code) == 5 and code not in self.names:
                self.names[code] = name
                self._official[plain_name(name)].add(code)
                for other in () if is_old else (name, *_EVERYDAY.get(code, ())):
                    self._everyday[_without_article(other)].add(code)
            elif len(code) == 8 and not is_old:
                self.centres[code] = name
                for other in (name, *re.split(r"[()]| - ", name)):  # «BERLÍN (PUEBLO NUEVO)» has two names.
                    self._centres[plain_name(other)].add(code)

    def named(self, name: str, department: str | None = None) -> list[str]:
        """Returns the codes of the municipalities with exactly this official name."""
        return _within(self._official[plain_name(name)], department)

    def called(self, name: str, region: str | None = None) -> list[str]:
        """Returns the codes of the towns with this official name, or else everyday name; or else of
        centres.
        """
        return (
            self.named(name, region)
            or _within(self._everyday[_without_article(name)], region)
            or self.centres_named(name, region)
        )

    def centres_named(self, name: str, region: str | None) -> list[str]:
        return _within(self._centres[plain_name(name)], region)


def _within(codes: set[str], region: str | None) -> list[str]:
    """Returns the codes of a department or a municipality, given by its own code."""
    return sorted(code for code in codes if region in (None, code[:2], code[:5]))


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
    for row in sheet.filled_rows:
        # By content, not by column: an unquoted «Bogotá, D.C.» shifts the rest of its row.
        cells = [text for text in map(shown, sheet.rows[row]) if text] or [""]
        within = cells[0].zfill(2)  # The department, and then the municipality.
        for code, name in pairwise(cells):
            code = code.zfill(len(code) + (len(code) in (4, 7)))
            if (
                code.isdecimal()
                and len(code) in (5, 8)
                and code[:-3] == within
                and any(map(str.isalpha, name))
            ):
                names[code], within = name, code
    return names
