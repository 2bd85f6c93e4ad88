"""Errors and warnings, each with a code, a place in the user's files and a sentence in Spanish."""

import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal, NamedTuple

from pipeline.basics.codes import Error, Warn


class Where(NamedTuple):
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None

    @property
    def row(self) -> int:
        """0 where it is no cell."""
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
    return CannotProceed([finding(code, NOWHERE, message)])


def refused(code: Error, where: Where, message: str) -> InputsRefused:
    return InputsRefused([finding(code, where, message)])


class AlreadyReported(Exception):
    """A value cannot be had, and the report says why.

    A calculation suppresses it around each plant or market and goes on to the next, so one pass finds every
    fault and none of their echoes.
    """


class Report:
    """The findings of one pass. The same finding is kept once."""

    def __init__(self) -> None:
        self._findings: set[Finding] = set()
        self.errors = 0

    @property
    def failed(self) -> bool:
        return self.errors > 0

    def add(self, code: Error | Warn, where: Where, message: str) -> None:
        self._findings.add(finding(code, where, message))
        self.errors += isinstance(code, Error)

    def fault(self, code: Error, where: Where, message: str) -> AlreadyReported:
        """Adds an error, and gives the exception that abandons the value."""
        self.add(code, where, message)
        return AlreadyReported()

    @property
    def findings(self) -> list[Finding]:
        """A cell that jumped is not reported again for being unusual."""
        jumped = {item.where for item in self._findings if item.code == Warn.LARGE_JUMP.name}
        echoes = {f for f in self._findings if f.code == Warn.UNUSUAL_VALUE.name and f.where in jumped}
        return sorted(self._findings - echoes, key=_reading_order)

    def refuse_if_failed(self) -> None:
        if self.failed:
            raise InputsRefused(self.findings)


def _reading_order(item: Finding) -> tuple[str, str, str, int, str, str, str]:
    row = item.where.row
    return item.severity, item.file or "", item.sheet or "", row, item.cell or "", item.code, item.message
