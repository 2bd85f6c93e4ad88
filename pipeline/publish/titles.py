"""Names figures and columns in words that a manager can read, each with its unit."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.engine.regime import Regime
from pipeline.tariffs.registry import CATALOGUE, REGIMES

_COMMON = {"parametros": "Parámetros", "indices": "Índices"}
_UNIT_OF_SUFFIX = {"pct": "%", "cop": "$", "m3": "m³", "kg": "kg"}


class Title(NamedTuple):
    words: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.words} ({self.unit})" if self.unit else self.words


@dataclass(frozen=True)
class Titles:
    """The titles of one regime's figures. Regimes use the same names, such as `g`, for different things."""

    regime: Regime | None

    @staticmethod
    def for_table(name: str) -> "Titles":
        """Returns the titles of the regime that an input or output table belongs to."""
        owners = (
            r
            for r in REGIMES
            if any(table.name == name for table in r.tables)
            or any(layout.name == name for layout in r.outputs)
        )
        return Titles(next(owners, None))

    def of(self, name: str, table: str = "") -> Title:
        """Returns the regime's own title, or else the heading that `table` or any other gives the name."""
        column = CATALOGUE.tables[table].by_name.get(name) if table in CATALOGUE.tables else None
        own = self.regime.titles.get(name) if self.regime else None
        heading = own or (column and column.heading) or self._headings.get(name) or _spelled_out(name)
        parts = re.fullmatch(r"(.+) \(([^()]+)\)", heading)
        return Title(*parts.groups()) if parts else Title(heading, column.unit if column else "")

    @cached_property
    def _headings(self) -> dict[str, str]:
        headings = _COMMON | {name: item.column.heading for name, item in CATALOGUE.parameters.items()}
        for regime in (self.regime,) if self.regime else REGIMES:
            headings |= {column.name: column.heading for table in regime.tables for column in table.columns}
            fields = (field for layout in regime.outputs for field in layout.fields if field.title)
            headings |= {field.name: str(Title(_capitalised(field.title), field.unit)) for field in fields}
        return headings


def _spelled_out(name: str) -> str:
    stem, _, suffix = name.rpartition("_")
    unit = _UNIT_OF_SUFFIX.get(suffix, "") if stem else ""
    return str(Title(_capitalised(spanish.accented((stem if unit else name).replace("_", " "))), unit))


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
