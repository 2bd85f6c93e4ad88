"""How an input table is declared. Its schema, the blank workbook and the reference page come from this."""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import Any, Literal, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn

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
    """How often a value is expected to change, which decides what `tarifas new` does with last month's."""

    STANDING = "carried over"
    YEARLY = "yearly"
    MONTHLY = "monthly"
    OPENING = "opening value"


class Limit(NamedTuple):
    """One side of a column's bounds."""

    value: int
    sign: str
    words: str
    holds: Callable[[Any, Any], bool]


class Bounds(NamedTuple):
    """The values that a numeric column admits. Any other is an error."""

    above: int | None = None
    at_least: int | None = None
    below: int | None = None
    at_most: int | None = None

    @property
    def limits(self) -> list[Limit]:
        """Returns the limits that are set, the lower one first."""
        sides = (
            (self.above, ">", "mayor que", operator.gt),
            (self.at_least, "≥", "no menor que", operator.ge),
            (self.below, "<", "menor que", operator.lt),
            (self.at_most, "≤", "no mayor que", operator.le),
        )
        return [Limit(value, sign, words, holds) for value, sign, words, holds in sides if value is not None]

    @property
    def stated(self) -> list[Limit]:
        """Returns the limits to tell the analyst: not those that only guard against overflow."""
        return [limit for limit in self.limits if abs(limit.value) < MAX_UNIT_PRICE]

    @property
    def in_words(self) -> str:
        return " y ".join(
            f"{limit.words} {spanish.number(limit.value)}" for limit in self.stated or self.limits
        )

    def admit(self, value: Decimal) -> bool:
        return all(limit.holds(value, limit.value) for limit in self.limits)


POSITIVE, NOT_NEGATIVE = Bounds(above=0), Bounds(at_least=0)


class Conversion(NamedTuple):
    """What the reader needs to know to bring a column's figures to the unit that the formulas use."""

    replaces: str = ""
    """The required column that this one may be given instead of."""
    divided_by: str = ""
    """The column by which this one is divided to give the one that it replaces."""
    currency_in: tuple[str, ...] = ()
    """The columns that say a row's currency. The first that is filled counts."""
    period: Literal["mes", "año", ""] = ""
    """The time that a rate or an amount covers. A header or a title that states another is refused."""
    by_the_kilo: str = ""
    """The column that takes this one's figures where they are stated by the kilo."""
    measured_like: str = ""
    """A quantity's price, or a price's quantity. The two may be in any measure, if it is the same."""


class Plausibility(NamedTuple):
    """What the review needs to know to tell a likely value of a column from a slip."""

    usual: tuple[float, float] | None = None
    """A size outside this range is warned of, as a likely wrong unit or separator."""
    usual_for: tuple[tuple[str, float, float], ...] = ()
    """Closer ranges, each for the rows whose name has its word and none of the other words."""
    is_near: tuple[str, float] | None = None
    """Another column of the row, and how many times larger or smaller than it this one can be."""
    is_list: bool = False
    """The rows are unrelated things, so one says nothing of another's size."""
    paid_for: str = ""
    """The quantity whose total cost this is. The cost is then judged by the unit."""
    indexed_by: tuple[str, str] | None = None
    """The price index that updates the charge, and the column that holds its base month."""
    drifts: bool = False
    """The value is standing, but may move a little from month to month without a warning."""
    serves: tuple[str, ...] = ()
    """The value counts towards a tariff only where one of these columns of its row does."""
    if_removed: Warn | None = None
    """The warning for a cell that had a value last month, and is now blank."""


@dataclass(frozen=True)
class Column:
    """One column of an input table, or one parameter."""

    name: str
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    bounds: Bounds = field(default_factory=Bounds)
    choices: tuple[str, ...] = ()
    """All that a CHOICE takes; for TEXT, what the blank workbook suggests."""
    default: Any = None
    title: str = ""
    """The header in words, where the name does not give them."""
    aliases: tuple[str, ...] = ()
    domain: str = ""
    """Columns of one domain name the same things, so each name gets one spelling across them."""
    instead_of: str = ""
    """The older column that it may take the place of."""
    frequency: UpdateFrequency = UpdateFrequency.STANDING
    additive: bool = False
    """The rows add up: a total row must hold their sum, and a merged cell cannot stand for several."""
    shared_within: tuple[str, ...] = ()
    """Rows that agree in these columns often have one value, which the blank workbook asks for once."""
    conversion: Conversion = field(default_factory=Conversion)
    plausibility: Plausibility = field(default_factory=Plausibility)

    @property
    def heading(self) -> str:
        """Returns the header that the blank workbook shows, such as «Precio máximo ($/kg)»."""
        words = re.sub("_(kg|m3|pct)$", "", self.name).replace("_", " ")
        title = self.title or spanish.accented(words).capitalize()
        takes_any_unit = self.conversion.replaces and self.is_quantity
        return f"{title} ({self.unit})" if self.unit and not takes_any_unit else title

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*self.aliases, *([self.heading] if self.title else []), self.name)

    @property
    def subject(self) -> str:
        """Returns the name by which the rows of `nombres` refer to this column."""
        return self.domain or self.name

    @property
    def is_quantity(self) -> bool:
        return self.additive and "$" not in self.unit

    def but(self, **changes: Any) -> "Column":
        """Returns a copy with some fields changed."""
        return replace(self, **changes)


def label(name: str, help: str, **traits: Any) -> Column:
    """Declares a required name that other rows and tables may repeat."""
    return Column(name, Kind.TEXT, help, **{"required": True, "domain": name, **traits})


def price(name: str, help: str, unit: str, bounds: Bounds = NOT_NEGATIVE, **traits: Any) -> Column:
    """Declares a figure by the unit, such as pesos per kilo."""
    return Column(name, Kind.NUMBER, help, unit, bounds=bounds._replace(at_most=MAX_UNIT_PRICE), **traits)


def amount(name: str, help: str, unit: str, bounds: Bounds = NOT_NEGATIVE, **traits: Any) -> Column:
    """Declares a figure whose rows add up, such as kilos or pesos."""
    bounds = bounds._replace(at_most=MAX_AMOUNT)
    return Column(name, Kind.NUMBER, help, unit, bounds=bounds, additive=True, **traits)


def percent(name: str, help: str, **traits: Any) -> Column:
    return Column(name, Kind.PERCENT, help, "%", **traits)


class RowCheck(NamedTuple):
    """A check across the columns of one row. It is part of its table's pandera schema."""

    code: Error | Warn
    columns: tuple[str, ...]
    """The finding names the cell of the first."""
    fails: Callable[..., object]
    """Takes the row's values in `columns`, with None for a blank."""
    message: str
    """Formatted with the same values, by their columns' names."""
    is_one_cause: bool = False
    """All the rows that fail are one warning."""


class Target(NamedTuple):
    """A table that a `Reference` looks in."""

    table: str
    columns: tuple[str, ...] = ()
    """Its columns, where they are not named as in the table that refers to it."""


@dataclass(frozen=True)
class Reference:
    """A row's values in `columns` must be found in one of `targets`. A finding names the last column."""

    columns: tuple[str, ...]
    targets: tuple[Target, ...]
    message: str
    """Formatted with the row's values."""
    when_any: tuple[str, ...] = ()
    """If given, only the rows that fill one of these columns are checked."""


@dataclass(frozen=True)
class Table:
    """An input table: a sheet or a CSV of this name."""

    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """No two rows may agree in all of these columns. Purchases have no key."""
    references: tuple[Reference, ...] = ()
    checks: tuple[RowCheck, ...] = ()
    aliases: tuple[str, ...] = ()
    runs_along: str = ""
    """The key column along which neighbouring rows have figures of like size: a range's start, or a size."""
    month_chosen_by: str = ""
    """The parameter that keeps only one month's rows, by their date."""
    signed: tuple[str, ...] = ()
    """In a table of purchases, the columns that are negative in a row that subtracts."""
    holds_totals: bool = False
    """Its rows are totals of another table's, so one may be the sum of others, or only a name."""
    supplies: Callable[..., None] | None = None
    """Marks a file that another company sends, of which a month may have several.

    It takes all the tables by name, the month and the report, and adds the file's figures where they belong.
    """
    holds_results: bool = False
    """It is read to be compared with a month, and not to compute one."""
    named_by: tuple[str, ...] = ()
    """In a table of lines with no key, the columns that say what each is. The last is free text."""
    is_superseded: bool = False
    """It is still read, but a new workbook has it only if the month before did."""

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*self.aliases, self.name)

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def naming_columns(self) -> tuple[str, ...]:
        """Returns the columns that say what a row is about: by default, the key or else the
        required texts.
        """
        required = (column.name for column in self.columns if column.required and column.kind is Kind.TEXT)
        return self.key or self.named_by or tuple(required)

    @cached_property
    def telling_columns(self) -> tuple[str, ...]:
        """Returns the columns by which a person finds a row: its names, less the company, and its invoice."""
        names = ("planta", "mercado", *self.naming_columns, "contrato")
        return tuple(name for name in dict.fromkeys(names) if name in self.by_name and name != "empresa")


class Enactment(NamedTuple):
    """The value that the law gives a constant from some month on."""

    since: str
    value: Any
    """A figure, or the name of a rule."""
    source: str
    assumption: str = ""
    """What the analyst should confirm, where the source was not the norm itself."""
    is_practice: bool = False
    """The source is what operators do."""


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
    other_reading: str = ""
    """Where it chooses among readings of the rules: what `compare` calls a sheet that chose another."""

    def in_force(self, month: str) -> Enactment | None:
        return max((law for law in self.history if law.since <= month), default=None)


@dataclass(frozen=True)
class Catalogue:
    """Every input table and parameter, by name."""

    tables: dict[str, Table] = field(default_factory=dict)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    results: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The columns of each result table. `equivalencias` may describe the analyst's own sheets of those."""

    def column_of(self, table: Table, name: str, row: Mapping[str, Any]) -> Column:
        """Returns a table's column; for a parameter's value, the column that the parameter declares."""
        column = table.by_name[name]
        return (
            self.parameters[row["parametro"]].column
            if column.kind is Kind.ANY and row.get("parametro")
            else column
        )
