"""The choices of a run that reach its bytes. They are recorded, and `verify` replays them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

FORMATS = ("csv", "pdf", "html", "xlsx")


class Correction(NamedTuple):
    reason: str
    supersedes: str
    """The fingerprint of the version that it replaces."""
    companies: tuple[str, ...]
    """Those whose public figures it changes. The reason may tell of one company's figures."""
    statements: Mapping[str, str] | None = None
    """What each company's notice says: of this correction, or still of an earlier one. Format 1 has none."""

    @property
    def statement(self) -> str:
        reason = self.reason.removesuffix(".")
        return f"Esta publicación corrige y reemplaza una anterior del mismo mes. Motivo: {reason}."

    def statement_for(self, company: str) -> str:
        if self.statements is None:
            return self.statement if company in self.companies else ""
        return self.statements.get(company, "")


@dataclass(frozen=True)
class Options:
    formats: tuple[str, ...] = FORMATS
    correction: Correction | None = None

    def as_json(self) -> dict[str, Any]:
        return {
            "formats": list(self.formats),
            "correction": self.correction
            and {name: value for name, value in self.correction._asdict().items() if value is not None},
        }

    @classmethod
    def from_json(cls, recorded: dict[str, Any]) -> "Options":
        formats = tuple(name for name in FORMATS if name in recorded["formats"])
        if (given := recorded["correction"]) is None:
            return cls(formats)
        companies = tuple(map(str, given["companies"]))
        statements = (
            {str(k): str(v) for k, v in dict(given["statements"]).items()} if "statements" in given else None
        )
        return cls(formats, Correction(str(given["reason"]), str(given["supersedes"]), companies, statements))
