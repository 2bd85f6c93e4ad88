"""How a table is declared. The schemas, the blank workbook and the reference page all come from this."""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from pipeline.basics import spanish

# Keeps the LPG table's centavos, times a size or an index, inside 64 bits.
MAX_UNIT_PRICE = 10**9
MAX_AMOUNT = 10**15


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    INTEGER = "whole number"
    PERCENT = "percentage"
    SIZE = "cylinder size"
    MONTH = "month"
    FLAG = "yes or no"
    CHOICE = "choice"
    DANE = "DANE code"
    STRATA = "list of strata"
    COLOUR = "colour"
    DATE = "date"
    ANY = "depends on the parameter"


NUMERIC = frozenset({Kind.NUMBER, Kind.INTEGER, Kind.PERCENT, Kind.SIZE})


class UpdateFrequency(Enum):
    """What `tarifas new` does with last month's value."""

    STANDING = "carried over"
    YEARLY = "yearly"
    MONTHLY = "monthly"
    OPENING = "opening value"


class Bound(NamedTuple):
    sign: str
    words: str
    holds: Callable[[Any, Any], Any]
    """Of one value, or of a whole column."""


_BOUNDS = (
    Bound(">", "mayor que", operator.gt),
    Bound("≥", "no menor que", operator.ge),
    Bound("<", "menor que", operator.lt),
    Bound("≤", "no mayor que", operator.le),
)


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    above: Decimal | int | None = None
    at_least: Decimal | int | None = None
    below: Decimal | int | None = None
    at_most: Decimal | int | None = None
    usual: tuple[float, float] | None = None
    """A size outside this range is allowed, with a warning: it is likely a wrong unit or separator."""
    usual_for: tuple[tuple[str, float, float], ...] = ()
    """A closer range, for a row whose name has one of these words and no other of them."""
    choices: tuple[str, ...] = ()
    """All that a CHOICE takes; for TEXT, what the blank workbook suggests."""
    default: Any = None
    aliases: tuple[str, ...] = ()
    domain: str = ""
    """Columns of one domain name the same things, and are given one spelling."""
    frequency: UpdateFrequency = UpdateFrequency.STANDING
    additive: bool = False
    """A total row must hold its sum, and a merged cell cannot stand for several rows."""
    serves: tuple[str, ...] = ()
    """It has an effect only where one of these columns of its row has."""
    stands_for: str = ""
    """A required column that this one may replace."""
    over: str = ""
    """To replace it, this one is divided by that column."""
    currency: tuple[str, ...] = ()
    """The first of these columns that its row fills says its currency."""
    indexed_by: tuple[str, str] | None = None
    """The index that updates it, and the column of its base month. Without a base, the analyst updates it."""
    drifts: bool = False
    """It stands still in some companies, and moves a little each month in others."""
    is_near: tuple[str, float] | None = None
    """A column of its row from which it is never more than this many times apart."""
    paid_for: str = ""
    """The quantity whose total cost it is. Its size is judged by the unit."""
    is_list: bool = False
    """Its rows are unrelated things, which say nothing of each other's size."""
    title: str = ""
    """Its header in words, where its name does not give them."""
    shared_within: tuple[str, ...] = ()
    """Rows that agree in these columns often have one value, which is then typed once."""
    since: int = 1
    """The first format in which it was read."""

    @property
    def heading(self) -> str:
        """«Precio máximo ($/kg)»."""
        title = (
            self.title
            or spanish.accented(re.sub("_(kg|m3|pct)$", "", self.name).replace("_", " ")).capitalize()
        )
        return f"{title} ({self.unit})" if self.unit and not (self.stands_for and self.is_quantity) else title

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*self.aliases, *([self.heading] if self.title else []), self.name)

    @property
    def subject(self) -> str:
        """What `nombres` calls it."""
        return self.domain or self.name

    @property
    def is_quantity(self) -> bool:
        return self.additive and "$" not in self.unit

    @property
    def bounds(self) -> dict[Bound, Any]:
        limits = self.above, self.at_least, self.below, self.at_most
        return {bound: limit for bound, limit in zip(_BOUNDS, limits, strict=True) if limit is not None}

    @property
    def stated_bounds(self) -> dict[Bound, Any]:
        """Without the ceiling that only guards against overflow."""
        return {bound: limit for bound, limit in self.bounds.items() if limit < MAX_UNIT_PRICE}

    @property
    def bounds_in_words(self) -> str:
        return " y ".join(f"{bound.words} {spanish.number(n)}" for bound, n in self.stated_bounds.items())

    def admits(self, value: Decimal) -> bool:
        return all(bound.holds(value, limit) for bound, limit in self.bounds.items())

    def but(self, **changes: Any) -> "Column":
        return replace(self, **changes)


def label(name: str, help: str, **traits: Any) -> Column:
    """A required name that other rows and tables may repeat."""
    return Column(name, Kind.TEXT, help, **{"required": True, "domain": name, **traits})


def price(name: str, help: str, unit: str, **traits: Any) -> Column:
    floor: dict[str, Any] = {} if "above" in traits else {"at_least": 0}
    return Column(name, Kind.NUMBER, help, unit, at_most=MAX_UNIT_PRICE, **floor, **traits)


def amount(name: str, help: str, unit: str, **traits: Any) -> Column:
    floor: dict[str, Any] = {} if "above" in traits else {"at_least": 0}
    return Column(name, Kind.NUMBER, help, unit, at_most=MAX_AMOUNT, additive=True, **floor, **traits)


def percent(name: str, help: str, **traits: Any) -> Column:
    return Column(name, Kind.PERCENT, help, "%", **traits)


class Target(NamedTuple):
    table: str
    columns: tuple[str, ...] = ()
    """Where they are not named as in the table that refers to them."""


@dataclass(frozen=True)
class Reference:
    """`columns` must be found in one of `targets`. The last of them is the cell that a finding names."""

    columns: tuple[str, ...]
    targets: tuple[Target, ...]
    message: str
    """Formatted with the row's values."""
    when_any: tuple[str, ...] = ()
    """Applies only to rows that fill one of these."""


@dataclass(frozen=True)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    references: tuple[Reference, ...] = ()
    aliases: tuple[str, ...] = ()
    runs_along: str = ""
    """The key column along which neighbouring rows have figures of like size: a range's start, or a size."""
    month_chosen_by: str = ""
    """The parameter that keeps only one month's rows, by their date."""
    since: int = 1

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*self.aliases, self.name)

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}


class Enactment(NamedTuple):
    since: str
    value: Any
    """A figure, or the name of a rule."""
    source: str
    assumption: str = ""
    """What the analyst should confirm, where the source was not the norm itself."""


class Horizon(NamedTuple):
    """The last month in which a constant is known to hold, and what to confirm in a later one."""

    through: str
    confirm: str


@dataclass(frozen=True)
class Parameter:
    """A row that `parametros` takes. With a `history` it is a legal constant, which the row overrides."""

    column: Column
    history: tuple[Enactment, ...] = ()
    horizon: Horizon | None = None

    @property
    def is_a_rule(self) -> bool:
        """The law chooses among formulas, and does not fix a figure."""
        return bool(self.history and self.column.choices)

    def in_force(self, month: str) -> Enactment | None:
        return max((law for law in self.history if law.since <= month), default=None)


@dataclass(frozen=True)
class Catalogue:
    tables: dict[str, Table] = field(default_factory=dict)
    parameters: dict[str, Parameter] = field(default_factory=dict)

    def column_of(self, table: Table, name: str, row: Mapping[str, Any]) -> Column:
        """A parameter's value is of the column that the parameter declares."""
        column = table.by_name[name]
        return (
            self.parameters[row["parametro"]].column
            if column.kind is Kind.ANY and row.get("parametro")
            else column
        )
