"""What differs between releases: their rules, their columns and files, and how they read a spreadsheet.

A published month is computed again under its own edition. This module, with `old_formats.toml`, is all that
is known of formats 1 and 2. Later records describe themselves.
"""

import tomllib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

FORMAT = 3

Columns = Mapping[str, Collection[str]]
"""The names of some columns, by their table."""


class OldReading(Enum):
    """A way of reading that has been mended, and that figures of format 1 or 2 may rest on.

    Those formats kept no input tables, so their raw files must be read again as they were then.
    """

    STATED_UNITS_IGNORED = auto()
    SHOWN_ERRORS_READ_AS_NUMBERS = auto()
    TEXT_IS_ALWAYS_WINDOWS_1252 = auto()
    SYMBOLS_KEPT_AS_TYPED = auto()
    LAST_SERIES_OF_A_DOWNLOAD = auto()
    # Format 2 has those from here on.
    CODE_PAGE_BY_LETTER_CASE = auto()
    HTML_FIGURES_AS_SHOWN = auto()
    SOME_UNITS_MISREAD = auto()
    TIME_ZONES_IGNORED = auto()
    OFFICIAL_TOWN_NAMES_ONLY = auto()


class Revision(NamedTuple):
    """A rule that a release changed. A record names the revisions that its month was computed with."""

    name: str
    before: str
    """What was done without it, in words that follow «se publicó con»."""


@dataclass(frozen=True)
class Edition:
    """In each field, None stands for all that this release has."""

    format: int = FORMAT
    rules: Mapping[str, str] = field(default_factory=dict)
    """By parameter, the rule that was used, whichever the law gives the month today."""
    revisions: Collection[str] | None = None
    readings: Collection[OldReading] = ()
    inputs: Columns | None = None
    results: Columns | None = None
    state: Columns | None = None

    @property
    def archives_tables(self) -> bool:
        return self.format >= 3

    def has(self, revision: Revision) -> bool:
        return self.revisions is None or revision.name in self.revisions

    def reads(self, table: str, column: str = "") -> bool:
        """Says whether an input table, or one of its columns, existed."""
        return self.inputs is None or (table in self.inputs and column in ("", *self.inputs[table]))


def united(*listings: Mapping[str, Iterable[str]]) -> Columns:
    """Returns every column that is in any of the listings."""
    tables = {table for listing in listings for table in listing}
    return {table: {name for listing in listings for name in listing.get(table, ())} for table in tables}


_OLD = tomllib.loads(Path(__file__).with_name("old_formats.toml").read_text(encoding="utf-8"))


def _listed(*sections: str) -> Columns:
    return united(*({table: names.split() for table, names in _OLD[name].items()} for name in sections))


TODAY = Edition()
FORMAT_2 = Edition(
    format=2,
    revisions=("modalidades_siguen_la_opcion",),
    readings=(
        OldReading.CODE_PAGE_BY_LETTER_CASE,
        OldReading.HTML_FIGURES_AS_SHOWN,
        OldReading.SOME_UNITS_MISREAD,
        OldReading.TIME_ZONES_IGNORED,
        OldReading.OFFICIAL_TOWN_NAMES_ONLY,
    ),
    inputs=_listed("inputs_of_format_1", "inputs_added_in_format_2"),
    results=_listed("results"),
    state=_listed("state"),
)
FORMAT_1 = replace(
    FORMAT_2,
    format=1,
    rules={"regla_subsidio": "menor"},
    revisions=(),
    readings=tuple(OldReading),
    inputs=_listed("inputs_of_format_1"),
)
RETIRED_STATE = _OLD["retired_state"].split()
FIRST_FILES = {*_OLD["documents"].split(), *(f"{table}.csv" for table in _OLD["results"])}
"""The names of the results and documents that every format has."""
