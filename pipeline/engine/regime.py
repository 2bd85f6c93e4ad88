"""What a regime brings. Each is one folder under `tariffs/`, listed in its `registry.py`."""

import tomllib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.basics.edition import Revision
from pipeline.basics.findings import Doubt, Finding, Mark, Where
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure, Rule, closure
from pipeline.engine.filters import Filter
from pipeline.engine.layout import Layout, Line
from pipeline.engine.purchases import Purchases
from pipeline.engine.state import RowValues, State
from pipeline.inputs.catalogue import (
    Bounds,
    Column,
    Enactment,
    Horizon,
    Kind,
    Parameter,
    Table,
    UpdateFrequency,
)
from pipeline.inputs.guide import SheetGuide
from pipeline.inputs.tables.load import Inputs
from pipeline.notice.exports import BILLING, Poster, Worksheet
from pipeline.notice.model import Company, Part

CellFrequencies = Mapping[tuple[str, int, str], UpdateFrequency]
"""How often some cells change, by their table, row number and column."""


class Change(NamedTuple):
    """A tariff that moved since it was last published, and the component that moved most."""

    company: str
    subject: str
    figure: str
    before: Decimal
    now: Decimal
    driver: str
    driver_change: Decimal | None = None
    rows: int = 1
    """How many rows this one, the largest, stands for."""


class ReviewTable(NamedTuple):
    """A table of a regime's own for the review page. The first cell of a row names it."""

    title: str
    note: str
    headers: tuple[str, ...]
    rows: list[tuple[str, ...]]


class Kinds(NamedTuple):
    """Rows of one kind share a derivation. They differ only in their values, and in one input cell."""

    models: list[int]
    """The position of the first row of each kind."""
    kind: list[int]
    """For each row, an index into `models`."""
    cell: list[Where]


class Outcome(ABC):
    """A regime's month. The defaults serve a regime that keeps a `Line` for every row."""

    companies: Sequence[str] = ()
    tables: Mapping[str, pa.Table] = {}
    state: Mapping[str, pa.Table] = {}
    derived: Mapping[str, Sequence[Line]] = {}

    @property
    def annexes(self) -> Mapping[str, Sequence[Line]]:
        """Returns the rows of each of the regime's `annexes`."""
        return {}

    def lines(self, table: str, positions: Sequence[int]) -> list[Line]:
        """Returns these rows of a table with their derivations, or none if it has no formulas to show."""
        return [self.derived[table][position] for position in positions]

    def kinds(self, table: str, positions: Sequence[int]) -> Kinds | None:
        """Groups rows that share a derivation, in a table too long to derive row by row."""
        return None

    def positions(self, table: str, company: str) -> list[int]:
        """Returns the positions of the rows of an output table that concern a company."""
        found: list[int] = pc.indices_nonzero(pc.equal(self.tables[table]["empresa"], company)).to_pylist()
        return found

    def rows(self, table: str, company: str) -> pa.Table:
        return self.tables[table].take(pa.array(self.positions(table, company), pa.int64()))

    def roots(self) -> Iterable[Figure]:
        """Returns the figures that the month publishes or confirms."""
        return (f for lines in self.derived.values() for line in lines for f in line.figures.values())

    @cached_property
    def relied_on(self) -> list[Figure]:
        return closure(self.roots())

    def assumed(self) -> set[Rule]:
        """Returns the rules that were used and that the analyst should confirm."""
        return {rule for figure in self.relied_on for rule in figure.rules if rule.assumption}

    @abstractmethod
    def part(self, company: Company, closing: State) -> Part:
        """Returns the regime's part of a company's notice."""

    def also_known_as(self, row: Mapping[str, Any]) -> dict[str, list[str]]:
        """Returns other names by which `explain` finds a row, by its option."""
        return {}

    def changes(self) -> list[Change]:
        """Returns the largest changes since last month, for the review page."""
        return []

    @abstractmethod
    def charges(self, company: Company) -> list[RowValues]:
        """Returns a row for each charge that the company's users pay, with the days on which it applies."""

    def worksheets(self, company: Company) -> list[Worksheet]:
        """Returns the company's reports to the SUI, as far as the month can fill them."""
        return []

    def posters(self, company: Company, positions: Sequence[int]) -> list[Poster]:
        """Returns the prices to post, for these rows of the regime's first table."""
        return []

    def review_tables(self) -> list[ReviewTable]:
        """Returns what else the analyst should see before signing."""
        return []

    def doubts(self) -> Iterable[Doubt]:
        """Returns what the regime's own checks find odd in a month that has no errors."""
        return ()


class Inspection(NamedTuple):
    """What `tarifas inspect` found in tariffs that somebody has already published."""

    findings: list[Finding]
    summary: list[str]
    last_month: str
    headers: tuple[str, ...]
    rows: list[tuple[list[Any], str]]
    """For each finding, its cells under `headers`, and the header of the cell to highlight."""


class UserSummary(NamedTuple):
    """How `tarifas compare` groups and shortens a regime's rows to say what each kind of user would pay."""

    columns: tuple[str, ...] = ()
    """The key columns that tell one kind of user from another."""
    default_labels: tuple[str, ...] = ()
    """The values of those columns that go without saying."""
    range_start: str = ""
    """The column where a range of consumption starts. Only the range that starts at 0 is shown."""
    total: str = ""
    """The billed result that is shown in place of the others, in the rows that have it."""


@dataclass(frozen=True)
class Regime:
    name: str
    """As `tarifas new --regime` takes it."""
    title: str
    to_begin: str
    """What a first month must fill in."""
    tables: tuple[Table, ...]
    parameters: tuple[Parameter, ...]
    outputs: tuple[Layout, ...]
    state: tuple[Layout, ...]
    compute: Callable[[Context], Outcome | None]
    """Reports every error that it finds, and no warning. Returns None where the month has errors."""
    filters: tuple[Filter, ...]
    indices_needed: Callable[[Inputs, str], Iterable[tuple[str, str]]] = lambda inputs, month: ()
    """The series and months that a month will ask for, judging by an earlier month's inputs."""
    revisions: tuple[Revision, ...] = ()
    """The rules that releases have changed. A month that was published before one keeps the old rule."""
    purchases: tuple[Purchases, ...] = ()
    """The tables whose rows must add up to the totals in `control`."""
    annexes: tuple[Layout, ...] = ()
    """The figures that a company hands to other companies.

    Only documents hold them, and `tablas/` does not.
    """
    expected: Callable[[Context], Iterable[Mark]] = lambda context: ()
    """The doubts of the general checks that the month's own rows answer. The month may have errors."""
    frequencies: Callable[[Inputs], CellFrequencies] = lambda inputs: {}
    """The cells that `tarifas new` must not treat as it does the rest of their column."""
    guides: Mapping[str, SheetGuide] = field(default_factory=dict)
    """What its blank sheets say, in the order of the work."""
    is_current: bool = True
    """A first workbook has its sheets unless `--regime` says otherwise."""
    wide_tables: tuple[Table, ...] = ()
    """Inputs that are computed on whole columns, so that no `Figure` tells which of their cells counted."""
    first_day: int = 1
    """The day of the month on which its tariffs take effect. They last until that day of the next."""
    titles: Mapping[str, str] = field(default_factory=dict, compare=False)
    """What a manager would call each figure, with its unit in brackets, where no column's heading says it."""
    product: str = ""
    """What a company of this regime sells, as the launcher offers it for a first month."""
    deadlines: Mapping[int, str] = field(default_factory=dict, compare=False)
    """What falls due each month, by the day of the month."""
    exports: tuple[str, ...] = (BILLING,)
    """The kinds of `tarifas export` that its months can give."""
    user_summary: UserSummary = field(default_factory=UserSummary)
    inspect: Callable[[list[Path]], Inspection] | None = None
    """Checks files of published tariffs against the law, without the inputs behind them."""

    @property
    def how_to_begin(self) -> str:
        return f"{self.title}: llene al menos {self.to_begin}."


def legal_constants(beside: str) -> tuple[Parameter, ...]:
    """Reads the dated, cited constants and rules in the `constants.toml` next to a regime's module."""
    text = Path(beside).with_name("constants.toml").read_text(encoding="utf-8")
    entries = tomllib.loads(text, parse_float=Decimal)
    horizons = {name: Horizon(**horizon) for name, horizon in entries.pop("horizons", {}).items()}

    def enacted(since: str, value: Any, **citation: Any) -> Enactment:
        return Enactment(since, value if isinstance(value, str) else Decimal(value), **citation)

    return tuple(
        Parameter(
            _column(name, entry),
            tuple(enacted(**law) for law in entry["values"]),
            horizons[entry["horizon"]] if "horizon" in entry else None,
            entry.get("other_reading", ""),
        )
        for name, entry in entries.items()
    )


def _column(name: str, entry: dict[str, Any]) -> Column:
    if "choices" in entry:
        return Column(name, Kind.CHOICE, entry["help"], choices=tuple(entry["choices"]))
    return Column(
        name,
        Kind.PERCENT if entry["unit"] == "%" else Kind.NUMBER,
        entry["help"],
        entry["unit"],
        bounds=Bounds(
            above=entry.get("above"),
            at_least=None if "above" in entry else 0,
            at_most=entry.get("at_most", 100 if entry["unit"] == "%" else 10**6),
        ),
    )
