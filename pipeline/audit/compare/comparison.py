"""What a comparison found. In each `Difference`, `before` is our figure and `now` is theirs."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum
from typing import NamedTuple

from pipeline.audit.diff import Difference
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues

_NUMBERING = ("rango",)


class Job(Enum):
    PARALLEL_RUN = "results"
    WHAT_IF = "inputs"
    RECALCULATION = "output"


class Unmatched(NamedTuple):
    table: str
    labels: RowValues
    reason: str
    cell: str = ""
    is_ours: bool = False


@dataclass
class MonthCompared:
    month: str
    is_published: bool
    compared: Counter[tuple[str, str]] = field(default_factory=Counter)
    """How many figures, by table and column."""
    differences: list[Difference] = field(default_factory=list)
    unmatched: list[Unmatched] = field(default_factory=list)
    agreements: list[Difference] = field(default_factory=list)
    """Of a parallel run: the figures that agree, as the proof of what was checked."""
    fewer_places: dict[tuple[str, str], int] = field(default_factory=dict)
    """Of a parallel run: the columns that were compared to fewer decimals than ours have."""
    not_covered: Counter[str] = field(default_factory=Counter)
    """Of a parallel run: by table, our rows that the analyst's file says nothing of."""
    pairs: list[tuple[Layout, RowValues, RowValues]] = field(default_factory=list)
    """Of a folder: each row of ours with theirs."""

    @property
    def ok(self) -> bool:
        return bool(self.compared.total()) and not self.differences and not self.unmatched


def figures_of(layout: Layout) -> list[str]:
    names = (field.name for field in layout.fields if field.places is not None)
    return [name for name in names if name not in (*layout.key, *_NUMBERING)]


def allowance(tolerance: Decimal, unit: str) -> Decimal:
    """`--tolerance` is in pesos. A peso's worth of a percentage or a factor would hide anything."""
    return tolerance if "$" in unit else Decimal(0)
