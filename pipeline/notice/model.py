"""The one description of a notice. Every format is drawn from it, and none computes a figure.

It is plain data, with no pandas or Arrow in it, so that a worker process can render it without loading them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.money import rounded

Cell = Decimal | str | None
"""A figure already rounded as it is to be shown, a short text, or a blank."""

BLANK = "–"
SUPERVISED = "Vigilado Superservicios"


def cell_text(cell: Cell) -> str:
    return spanish.number(cell) if isinstance(cell, Decimal) else cell or ""


class Column(NamedTuple):
    title: str
    unit: str = ""
    group: str = ""
    """A heading over adjacent columns, which stay together when a wide table is split."""
    strong: bool = False
    is_text: bool = False
    """It says what a line is, and is repeated when a wide table is split."""
    per_entry: bool = False
    """Every line of an entry has the same figure, which is shown on the first."""
    symbol: str = ""
    """Its name in a sentence. A column that has one is said once if its figures are all the same."""


def entry_texts(lines: list[list[Cell]], columns: list[Column], empty: str) -> list[list[str]]:
    """As a reader sees them: a dash for no figure, and `empty` where there is nothing to say again."""
    texts = [[BLANK if cell is None else cell_text(cell) or empty for cell in line] for line in lines]
    for index in (index for index, column in enumerate(columns) if column.per_entry):
        for line in texts[1:]:
            line[index] = empty
    return texts


class Entry(NamedTuple):
    """A town or a market, whose lines stay together."""

    label: str
    lines: list[list[Cell]]
    detail: str = ""


class Block(NamedTuple):
    """Entries under a subheading, such as a department. The title may be empty."""

    title: str
    entries: list[Entry]
    detail: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    label: str
    """The heading of the entries' labels."""
    columns: list[Column]
    blocks: list[Block]
    lead: str = ""
    note: str = ""
    block_label: str = ""
    short_title: str = ""
    """For a sheet's tab and the web page's menu."""
    searchable: bool = False
    """Its entries are places that a household can look up, so the notice and the page begin with it."""
    across: str = ""
    """What an entry's lines are, such as «Rango», if print may set them side by side."""
    breakdown: "Table | None" = None
    """The same entries, with the components of each figure. It is for the web page and the workbook."""

    def lines(self) -> list[list[Cell]]:
        return [line for block in self.blocks for entry in block.entries for line in entry.lines]

    def entries(self) -> list[Entry]:
        return [entry for block in self.blocks for entry in block.entries]

    def with_lines(self, change: Callable[[list[list[Cell]]], list[list[Cell]]]) -> "Table":
        """With each entry's lines changed."""
        blocks = [
            block._replace(entries=[entry._replace(lines=change(entry.lines)) for entry in block.entries])
            for block in self.blocks
        ]
        return replace(self, blocks=blocks)

    def with_columns(self, kept: list[int]) -> "Table":
        """Only these columns, and only the lines that still have a figure."""
        figures = [index for index in kept if not self.columns[index].is_text] or kept
        one_line = all(self.columns[index].per_entry for index in figures)
        kept = figures if one_line else kept

        def cut(entry: Entry) -> Entry:
            lines = [line for line in entry.lines if any(line[index] is not None for index in figures)]
            return entry._replace(
                lines=[[line[i] for i in kept] for line in lines[: 1 if one_line else None]]
            )

        blocks = (
            block._replace(entries=[e for e in map(cut, block.entries) if e.lines]) for block in self.blocks
        )
        return replace(self, columns=[self.columns[i] for i in kept], blocks=[b for b in blocks if b.entries])


def printable(*tables: Table) -> list[Table]:
    """The tables that have rows, without their empty columns."""
    result = []
    for table in tables:
        used = [
            index
            for index, cells in enumerate(zip(*table.lines(), strict=True))
            if any(c is not None for c in cells)
        ]
        if used:
            result.append(table if len(used) == len(table.columns) else table.with_columns(used))
    return result


def in_whole_pesos(table: Table) -> Table:
    """Without the «,00» of a column of money that has no centavos in any line."""
    whole = [
        column.unit.startswith("$") and not any(isinstance(cell, Decimal) and cell % 1 for cell in cells)
        for column, cells in zip(table.columns, zip(*table.lines(), strict=True), strict=True)
    ]

    def shown(cell: Cell, is_whole: bool) -> Cell:
        return rounded(cell, 0) if is_whole and isinstance(cell, Decimal) else cell

    return table.with_lines(lambda lines: [list(map(shown, line, whole)) for line in lines])


class Formula(NamedTuple):
    label: str
    markup: str
    """`C_v` is a subscript and `{a | b}` a fraction: see `markup.py`."""


class Passage(NamedTuple):
    """Paragraphs that each open with a name, such as a market and its towns."""

    title: str
    items: list[tuple[str, str]]


class Chart(NamedTuple):
    title: str
    unit: str
    months: list[str]
    series: dict[str, list[Decimal | None]]


class Plan(NamedTuple):
    """What one stratum pays in one market, for the bill simulator."""

    stratum: int
    is_option: bool
    fixed: Decimal
    tiers: list[tuple[Decimal | None, Decimal]]
    """Up to how many m³, and at what price."""
    subsidy_m3: Decimal | None = None
    """On the first tier."""
    without_contribution: tuple[Decimal, Decimal] | None = None
    """The fixed and the variable charge before the contribution."""


class Market(NamedTuple):
    name: str
    towns: list[str]
    up_to_m3: Decimal | None
    plans: list[Plan]


@dataclass(frozen=True)
class Part:
    """One regime's share of a notice."""

    title: str
    legal_basis: str
    period: str
    tables: list[Table]
    recitals: list[str] = field(default_factory=list)
    formulas: list[Formula] = field(default_factory=list)
    terms: list[tuple[str, str]] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    markets: list[Market] = field(default_factory=list)
    chart: Chart | None = None
    summary: list[Table] = field(default_factory=list)
    """For the letter to the regulators."""
    copies_to: str = ""
    """Who else must be told of the tariffs."""
    annex: "Part | None" = None
    """For the company's retailers. It is not public."""
    household: list[Table] = field(default_factory=list)
    """What a household pays, where no searchable table says it. The newspaper and the workbook omit it."""


class Logo(NamedTuple):
    format: str
    content: bytes


class Press(NamedTuple):
    width_cm: Decimal
    height_cm: Decimal
    type_pt: Decimal


@dataclass(frozen=True)
class Company:
    name: str
    legal_name: str
    folder: str
    colour: str
    decimals: int
    press: Press
    nit: str = ""
    website: str = ""
    watermark: str = ""
    signer: str = ""
    signer_post: str = ""
    logo: Logo | None = None
    templates: dict[str, tuple[str, bytes]] = field(default_factory=dict)
    """Its own templates: for each name, the raw file and its content."""
    replaces: frozenset[str] = frozenset()
    """The sections of `textos` in which its own words take the place of the stock ones."""

    def shown(self, value: Decimal | None) -> Decimal | None:
        """A table's figure, at the company's decimals."""
        return value if value is None or self.decimals == 2 else rounded(value, self.decimals)

    def shown_percent(self, value: Decimal) -> Decimal:
        return rounded(value, max(self.decimals, 1))


@dataclass(frozen=True)
class Notice:
    company: Company
    month: str
    parts: list[Part]
    correction: str = ""
    files: tuple[str, ...] = ()
    """The other public files of this run, for the web page to link to."""

    @property
    def title(self) -> str:
        return f"Tarifas de {spanish.month(self.month)}"
