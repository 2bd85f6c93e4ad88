"""Defines a sheet of cells, the same for every file format, with the marks that most readers drop."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from enum import Enum
from functools import cached_property
from pathlib import PurePath
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.edition import OldReading
from pipeline.basics.findings import Where
from pipeline.basics.text import tidy

# Ten times the country's LPG data is 4.3 million cells: 16 MB as a workbook, 170 MB unpacked.
MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_CELLS = 20_000_000
MAX_ROWS = 2_000_000

Position = tuple[int, int]
"""A row and a column, both counted from 0."""


class Unreadable(Exception):
    """A whole file cannot be read."""

    def __init__(self, code: Error, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        super().__init__(message)
        self.code, self.sheet, self.cell = code, sheet, cell


@dataclass(frozen=True)
class Percent:
    """A number that the sheet shows as a percentage: 0.035 for 3,5%."""

    fraction: float


@dataclass(frozen=True)
class Broken:
    """An error cell, or a formula saved without its value (`error` is then None)."""

    error: str | None


UNCALCULATED = Broken(None)
BINARY_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

# A text file keeps an error cell as its text, in the language of the Excel that saved it.
ERROR_TEXT = re.compile(
    r"#(¡?(REF|VALOR|VALUE|DIV/0|NUM|NULO|NULL|SPILL|CALC)!|¿?(NOMBRE|NAME)\?|N/[AD]|##+)|Err:\d+"
)


class CellRange(NamedTuple):
    first: Position
    last: Position


class DisplayMismatch(Enum):
    """Says why a cell shows a person something other than what it holds."""

    HIDDEN = "cuyo valor no se ve, por su formato o su color"
    MISSHOWN = "cuyo formato muestra otra cifra o un texto"
    STRUCK = "tachadas"
    MAYBE_STRUCK = "con un formato condicional que puede tacharlas u ocultarlas"
    STALE = "con fórmulas que pueden estar sin actualizar, porque el libro está en cálculo manual"
    RAISED = "con una llamada en superíndice, que cuenta como parte del valor"


class Look(NamedTuple):
    """Holds the parts of a cell style that bear on what a person reads."""

    number_format: str = ""
    mismatch: DisplayMismatch | None = None


@dataclass
class Marks:
    """Holds what a format's scanner finds in a sheet and calamine does not report."""

    broken: dict[Position, Broken] = field(default_factory=dict)
    shown_as_errors: dict[Position, Broken] = field(default_factory=dict)
    """Cells that hold a number and show an error."""
    looks: dict[Position, Look] = field(default_factory=dict)
    disguised: dict[Position, DisplayMismatch] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[CellRange] = field(default_factory=list)
    maybe_struck: list[CellRange] = field(default_factory=list)
    """The ranges under a conditional format that may strike or hide them. It is not evaluated."""
    extent: Position = (0, 0)
    """The last row and the last column that hold a value."""

    def reach(self, row: int, column: int) -> None:
        """Grows `extent` to include this cell."""
        self.extent = max(self.extent[0], row), max(self.extent[1], column)


@dataclass
class Sheet:
    """Holds a sheet's cells as rows of equal length, starting at A1. A blank is the empty string.

    Empty rows may all be one list, so a cell is changed only through `put`.
    """

    file: str
    name: str | None
    rows: list[list[Any]]
    readings: Collection[OldReading] = ()
    """The mended ways of reading that apply, if the sheet is of a month that an old release published."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[CellRange] = field(default_factory=list)
    disguised: dict[Position, DisplayMismatch] = field(default_factory=dict)
    labels: dict[Position, str] = field(default_factory=dict)
    """The words that a number's format shows beside it, such as USD."""
    doubt: tuple[int, str] | None = None
    """A row, and a warning about how the whole sheet was read."""
    delimiter: str | None = None
    field_counts: list[int] = field(default_factory=list)
    """For a CSV, how many fields each row had before it was padded."""
    ends_abruptly: bool = False

    @property
    def where(self) -> Where:
        return Where(self.file, self.name)

    @property
    def title(self) -> str:
        return self.name or PurePath(self.file).stem.removesuffix(".csv")

    def at(self, row: int, column: int) -> Where:
        return Where(self.file, self.name, cell_name(row, column))

    def put(self, row: int, column: int, value: Any) -> None:
        self.rows[row] = [*self.rows[row][:column], value, *self.rows[row][column + 1 :]]
        self.__dict__.pop("filled_rows", None)

    @cached_property
    def filled_rows(self) -> list[int]:
        """Returns the rows that are not empty. A stray cell can leave a million empty ones above it."""
        empty = [""] * len(self.rows[0]) if self.rows else []
        return [row for row, cells in enumerate(self.rows) if cells != empty]


def rectangle(rows: Iterable[list[Any]], width: int) -> list[list[Any]]:
    """Returns the rows padded to one width. The empty ones share a list, so they take no memory."""
    empty = [""] * width
    padded = (cells if len(cells) == width else cells + empty[len(cells) :] for cells in rows)
    return [empty if cells == empty else cells for cells in padded]


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell.strip(" \t\r\n\xa0\u200b\ufeff")


def typed(number: float) -> Decimal:
    """Returns the decimal that was typed. Excel keeps 15 digits, so the rest is the float's noise."""
    return Decimal(f"{number:.15g}")


def shown(cell: Any) -> str:
    """Returns a cell as text, much as the analyst sees it."""
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, Percent):
        return f"{spanish.number(typed(cell.fraction * 100))} %"
    if isinstance(cell, Broken):
        return cell.error or "fórmula sin calcular"
    if isinstance(cell, date | time | timedelta):
        return str(cell).removesuffix(" 00:00:00")
    return format(typed(cell), "f")


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def _limits(most_cells: int) -> str:
    return f"más de {spanish.number(most_cells)} celdas o de {spanish.number(MAX_ROWS)} filas"


def check_extent(sheet: str | None, extent: Position, most_cells: int = MAX_CELLS) -> None:
    """Raises `Unreadable` if a sheet whose last cell is at `extent` is too large to load."""
    rows, columns = extent[0] + 1, extent[1] + 1
    if rows * columns > most_cells or rows > MAX_ROWS:
        message = (
            f"Sus datos llegan hasta {cell_name(*extent)}: {_limits(most_cells)}. Borre lo que haya"
            " quedado lejos de"
            " la tabla."
        )
        raise Unreadable(Error.TOO_LARGE, message, sheet)


def check_counts(sheet: str | None, rows: int, cells: int) -> None:
    """Raises `Unreadable` if a sheet has too many rows or cells. Counting is far quicker than parsing."""
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise Unreadable(Error.TOO_LARGE, f"Tiene {_limits(MAX_CELLS)}. Deje solo los datos del mes.", sheet)
