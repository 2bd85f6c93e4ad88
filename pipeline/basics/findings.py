"""Errors and warnings, each with a code, a place in the user's files and a sentence in Spanish."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pipeline.basics.codes import Error, Warn


class Where(NamedTuple):
    """A place in the analyst's files: a file, one of its sheets, or a cell."""

    file: str | None = None
    sheet: str | None = None
    cell: str | None = None

    @property
    def row(self) -> int:
        """Returns the number of the cell's row, or 0 if the place is no cell."""
        return int(re.sub("[A-Z]", "", self.cell or "0"))

    def __str__(self) -> str:
        parts = self.file, self.sheet and f"hoja «{self.sheet}»", self.cell and f"celda {self.cell}"
        return ", ".join(part for part in parts if part)


NOWHERE = Where()


@dataclass(frozen=True)
class Finding:
    """One error or warning. `file`, `sheet` and `cell` are None where they do not apply."""

    severity: Literal["error", "warning"]
    code: str
    file: str | None
    sheet: str | None
    cell: str | None
    message: str

    @property
    def where(self) -> Where:
        return Where(self.file, self.sheet, self.cell)

    def as_dict(self) -> dict[str, str | None]:
        return asdict(self)


def finding(code: Error | Warn, where: Where, message: str) -> Finding:
    return Finding("error" if isinstance(code, Error) else "warning", code.name, *where, message)


class TarifasError(Exception):
    """The month was not computed or published. `findings` says why."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)  # Lets it cross from a worker process.

    def __str__(self) -> str:
        errors = (item for item in self.findings if item.severity == "error")
        return "\n".join(f"{item.code} {item.where}".strip() + f": {item.message}" for item in errors)


class InputsRefused(TarifasError):
    """The inputs have errors."""


class CannotProceed(TarifasError):
    """Nothing is wrong with the inputs, but the work cannot go ahead now."""


def blocked(code: Error, message: str) -> CannotProceed:
    """Returns the exception for work that cannot go ahead now, which ends a command with status 3."""
    return CannotProceed([finding(code, NOWHERE, message)])


def refused(code: Error, where: Where, message: str) -> InputsRefused:
    """Returns the exception for one error in the inputs, which ends a command with status 1."""
    return InputsRefused([finding(code, where, message)])


class AlreadyReported(Exception):
    """A value cannot be had, and the report says why.

    A calculation suppresses it around each plant or market and goes on to the next, so one pass finds every
    fault and none of their echoes.
    """


class Subject(NamedTuple):
    """What a doubt is about, in terms that do not change when a row is moved or a file is renamed.

    The analyst's answer to a warning covers its subjects and no others.
    """

    table: str = ""
    row: str = ""
    column: str = ""
    value: str = ""


Mark = tuple[Warn, Where | Subject]
"""Picks out doubts by their code, and their cell or their subject."""


class Doubt(NamedTuple):
    """One thing that a check found odd. `review/merge.py` makes one warning of the doubts of one cause."""

    code: Warn
    where: Where
    subject: Subject
    text: str
    """Whole sentences; or, after a `lead`, one item of a list."""
    advice: str = ""
    """Said once, at the end of the warning."""
    lead: str = ""
    links: tuple[Hashable, ...] = ()
    """Doubts of one code that share a link have one cause."""
    size: float = 0
    """The largest doubt of a warning is told first, and gives it its cell."""
    accounts_for: tuple[Mark, ...] = ()
    """Other doubts that only say again what this one says, by their code and their cell or subject.

    A subject with no value stands for that row and column with any.
    """
    echoes: tuple[tuple[Warn, Where], ...] = ()
    """Other doubts that this one only says again, if any of them was found."""
    undone_by: tuple[tuple[Where, Fraction], ...] = ()
    """Its cells, each with the factor that would take it back to what was expected of it."""
    stands_with: Callable[[Callable[[Any], Fraction]], bool] | None = None
    """For a doubt that may follow from others: whether it remains, given any figure with the others
    undone.
    """
    is_told_once: bool = False
    """It is not told in a month if the month before had it too."""


class Report:
    """Collects the errors of one pass, and the reader's warnings. A repeated one is kept once."""

    def __init__(self) -> None:
        self.errors: dict[Finding, None] = {}
        self.warnings: dict[Doubt, None] = {}

    @property
    def failed(self) -> bool:
        return bool(self.errors)

    def add(
        self, code: Error | Warn, where: Where, message: str, subject: Subject | None = None, advice: str = ""
    ) -> None:
        """Adds a finding. A warning whose message says all that it is about needs no `subject`."""
        if isinstance(code, Error):
            self.errors[finding(code, where, message)] = None
        else:
            self.warnings[Doubt(code, where, subject or Subject(value=message), message, advice)] = None

    def fault(self, code: Error, where: Where, message: str) -> AlreadyReported:
        """Adds an error, and returns the exception that abandons the value."""
        self.add(code, where, message)
        return AlreadyReported()

    def take(self, other: "Report", applies: Callable[[Where], bool]) -> None:
        """Adds those findings of another report whose place passes a test."""
        self.errors |= dict.fromkeys(item for item in other.errors if applies(item.where))
        self.warnings |= dict.fromkeys(doubt for doubt in other.warnings if applies(doubt.where))

    @property
    def findings(self) -> list[Finding]:
        """Returns everything as it was added, for a command whose warnings cannot be answered."""
        warnings = (finding(doubt.code, doubt.where, doubt.text) for doubt in self.warnings)
        return in_reading_order({*self.errors, *warnings})

    def refuse_if_failed(self) -> None:
        if self.failed:
            raise InputsRefused(self.findings)


def in_reading_order(findings: Iterable[Finding]) -> list[Finding]:
    """Sorts errors before warnings, and each by file, sheet and row."""

    def position(item: Finding) -> tuple[str, str, str, int, str, str, str]:
        row = item.where.row
        return item.severity, item.file or "", item.sheet or "", row, item.cell or "", item.code, item.message

    return sorted(findings, key=position)
