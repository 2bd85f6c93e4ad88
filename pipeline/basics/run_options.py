"""The choices of a run that reach its bytes. They are recorded, and `verify` replays them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

FORMATS = ("csv", "pdf", "html", "xlsx")


class Correction(NamedTuple):
    reason: str
    supersedes: str
    """The fingerprint of the version that it replaces."""
    companies: tuple[str, ...]
    """Those whose notices say so. The reason may tell of one company's figures."""

    @property
    def statement(self) -> str:
        reason = self.reason.removesuffix(".")
        return f"Esta publicación corrige y reemplaza una anterior del mismo mes. Motivo: {reason}."


@dataclass(frozen=True)
class Options:
    formats: tuple[str, ...] = FORMATS
    correction: Correction | None = None

    def as_json(self) -> dict[str, Any]:
        return {
            "formats": list(self.formats),
            "correction": self.correction and self.correction._asdict(),
        }

    @classmethod
    def from_json(cls, recorded: dict[str, Any]) -> "Options":
        formats = tuple(name for name in FORMATS if name in recorded["formats"])
        if (given := recorded["correction"]) is None:
            return cls(formats)
        companies = tuple(map(str, given["companies"]))
        return cls(formats, Correction(str(given["reason"]), str(given["supersedes"]), companies))
