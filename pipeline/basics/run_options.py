"""Holds the options of a run that change its output. The record keeps them, and `verify` replays them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

FORMATS = ("csv", "pdf", "html", "xlsx")


class Correction(NamedTuple):
    reason: str
    supersedes: str
    """The fingerprint of the version that it replaces."""
    companies: tuple[str, ...]
    """The companies whose public figures it changes. The reason may tell of one company's figures."""
    statements: Mapping[str, str] | None = None
    """The sentence in each company's notice about this correction or an earlier one. Format 1 has none."""
    annexes: Mapping[str, str] | None = None
    """The sentence in a company's annex for retailers, where a correction changed the annex's figures."""

    @property
    def statement(self) -> str:
        reason = self.reason.removesuffix(".")
        return f"Esta publicación corrige y reemplaza una anterior del mismo mes. Motivo: {reason}."

    def statement_for(self, company: str) -> str:
        if self.statements is None:
            return self.statement if company in self.companies else ""
        return self.statements.get(company, "")

    def annex_statement_for(self, company: str) -> str:
        return (self.annexes or {}).get(company) or self.statement_for(company)


@dataclass(frozen=True)
class Options:
    formats: tuple[str, ...] = FORMATS
    correction: Correction | None = None

    def as_json(self) -> dict[str, Any]:
        correction = None
        if self.correction:
            correction = {
                name: value for name, value in self.correction._asdict().items() if value is not None
            }
        return {"formats": list(self.formats), "correction": correction}

    @classmethod
    def from_json(cls, recorded: dict[str, Any]) -> "Options":
        formats = tuple(name for name in FORMATS if name in recorded["formats"])
        if (given := recorded["correction"]) is None:
            return cls(formats)
        companies = tuple(map(str, given["companies"]))
        statements, annexes = (
            {str(company): str(text) for company, text in dict(given[name]).items()}
            if name in given
            else None
            for name in ("statements", "annexes")
        )
        return cls(
            formats,
            Correction(str(given["reason"]), str(given["supersedes"]), companies, statements, annexes),
        )
