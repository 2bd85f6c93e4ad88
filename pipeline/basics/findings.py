"""Errors and warnings, each with a code, a place in the user's files and a sentence in Spanish."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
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
_KEY_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"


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


_COVERED_BY = {Warn.UNUSUAL_VALUE: Warn.LARGE_JUMP, Warn.IGNORED_NOTE: Warn.UNIT_IN_DOUBT}
"""A warning is left out where its cell has another that says more."""


class Report:
    """The findings of one pass. The same finding is kept once."""

    def __init__(self, is_answerable: bool = True) -> None:
        """Only a month's own warnings can be answered, in its `confirmaciones`, and so have a key."""
        self._is_answerable = is_answerable
        self._findings: dict[Finding, str] = {}
        """Each with what it is about."""
        self.errors = 0
        self.reasons: Mapping[str, str] = {}
        """The analyst's answers to warnings, by their keys."""

    @property
    def failed(self) -> bool:
        return self.errors > 0

    def add(self, code: Error | Warn, where: Where, message: str, about: object = None) -> None:
        """An answer to a warning holds for as long as what it is `about`, by default its message."""
        self._findings[finding(code, where, message)] = str(about or message)
        self.errors += isinstance(code, Error)

    def has(self, *codes: Error | Warn) -> set[Where]:
        """Where there are findings of these codes."""
        names = {code.name for code in codes}
        return {item.where for item in self._findings if item.code in names}

    def fault(self, code: Error, where: Where, message: str) -> AlreadyReported:
        """Adds an error, and gives the exception that abandons the value."""
        self.add(code, where, message)
        return AlreadyReported()

    def _keyed(self) -> Iterator[tuple[Finding, str]]:
        covered = {(vague.name, where) for vague, exact in _COVERED_BY.items() for where in self.has(exact)}
        for item in sorted(self._findings, key=_reading_order):
            if (item.code, item.where) in covered:
                continue
            if item.severity == "error" or not self._is_answerable:
                yield item, ""
            else:
                # Letters alone, which Excel cannot take for a number.
                digest = hashlib.sha256(f"{item.code} {self._findings[item]}".encode()).digest()
                key = "".join(_KEY_LETTERS[byte % len(_KEY_LETTERS)] for byte in digest[:6])
                yield replace(item, message=f"{item.message} [clave {key}]"), key

    @property
    def findings(self) -> list[Finding]:
        """Without the warnings that were answered."""
        return [item for item, key in self._keyed() if key not in self.reasons]

    @property
    def confirmed(self) -> list[tuple[Finding, str]]:
        return [(item, self.reasons[key]) for item, key in self._keyed() if key in self.reasons]

    def refuse_if_failed(self) -> None:
        if self.failed:
            raise InputsRefused(self.findings)


def _reading_order(item: Finding) -> tuple[str, str, str, int, str, str, str]:
    row = item.where.row
    return item.severity, item.file or "", item.sheet or "", row, item.cell or "", item.code, item.message
