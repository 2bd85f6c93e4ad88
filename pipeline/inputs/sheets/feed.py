"""A sheet and the table that it feeds, with whatever `equivalencias` says of the two."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.findings import Subject, Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Column, Table
from pipeline.inputs.files.sheet import Sheet, shown
from pipeline.inputs.sheets.names import by_stem, lookup

NOT_READ = "(no se lee)"
"""Ends the header of a column that is only for the analyst's eyes."""
LAST_MONTH = f"Mes anterior {NOT_READ}"
SIZE = "cilindro_kg"
"""The column that a matrix's headers fill."""
_SIZE = re.compile(
    r"(cil\w*\.? ?(de )?)?[0-9]{1,3}([.,][0-9]{1,2})? ?((kg|kilo|lb|libra)s?\b.*)?", re.IGNORECASE
)


_MONTHS = "|".join(
    (*spanish.MONTHS, *(name[:3] for name in spanish.MONTHS), "sept", "jan", "apr", "aug", "dec")
)
_TIME_STAMP = re.compile(
    r"\b(?:(?:[0-9]{1,2}[-/.][0-9]{1,2}[-/.](?:20)?[0-9]{2}|20[0-9]{2}[-/.][0-9]{1,2}[-/.][0-9]{1,2}"
    rf"|[0-9]{{1,2}}[-/. ](?:de )?(?:{_MONTHS})\.?[-/. ](?:del? )?(?:20)?[0-9]{{2}})(?![0-9.,]*[0-9])"
    r"|(?:lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo)\b)"
    r"|t?[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[ap]\.? ?m\b\.?)?",
    re.IGNORECASE,
)


class Declared(NamedTuple):
    """A cell of `equivalencias`."""

    value: Any
    where: Where


@dataclass
class Feed:
    """One sheet as the source of one table."""

    sheet: Sheet
    table: Table
    declared_at: Where | None = None
    """Its first row in `equivalencias`. None for a sheet that goes by its own name."""
    pattern: str = ""
    """How `equivalencias` names the sheet, which stays the same though its file's name changes each month."""
    headers: dict[str, Declared] = field(default_factory=dict)
    constants: dict[str, Declared] = field(default_factory=dict)
    units: dict[str, Declared] = field(default_factory=dict)
    matrix: Declared | None = None
    """The column that has a header for each size."""
    size_names: frozenset[str] = frozenset()
    ignored: set[str] = field(default_factory=set)
    filtered: frozenset[str] = frozenset()
    """The headers that have rules in `filtros`, folded."""
    siblings: list["Feed"] = field(default_factory=list, repr=False, compare=False)
    """The same sheet, as it feeds other tables."""

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        settled = {*self.headers, *self.constants, self.matrix and self.matrix.value}
        return by_stem(column for column in self.table.columns if column.name not in settled)

    def subject(self, *texts: object) -> Subject:
        """Returns the subject of a warning about these texts of the sheet, whatever their order and dates."""
        undated = (_TIME_STAMP.sub("", str(text)) for text in texts)
        return Subject(self.table.name, fold(self.pattern), value="\n".join(sorted(undated)))

    def columns_of(self, cell: Any) -> list[Column]:
        """Returns the columns that a header stands for."""
        if _is_not_read(cell):
            return []
        if self.declared_at:
            text = fold(shown(cell))
            if declared := [name for name, header in self.headers.items() if fold(header.value) == text]:
                return [self.table.by_name[name] for name in declared]
            if text in self.ignored:
                return []
        return [column] if (column := lookup(cell, self._by_name)) else []

    def is_no_concern(self, cell: Any) -> bool:
        """Says whether a header was marked to be ignored, or feeds another table from the same sheet."""
        others = (feed.columns_of(cell) or feed.is_size(cell) for feed in self.siblings)
        return fold(shown(cell)) in self.ignored or _is_not_read(cell) or any(others)

    def is_size(self, cell: Any) -> bool:
        return bool(self.matrix) and (looks_like_a_size(cell) or fold(shown(cell)) in self.size_names)


def _is_not_read(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip().lower().endswith(NOT_READ)


def looks_like_a_size(cell: Any) -> bool:
    return _SIZE.fullmatch(shown(cell)) is not None
