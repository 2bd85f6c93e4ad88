"""The choices of a run that reach its bytes. They are recorded, and `verify` replays them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

FORMATS = ("csv", "pdf", "html", "xlsx")


class Correction(NamedTuple):
    reason: str
    supersedes: str
    """The fingerprint of the version that it replaces."""


@dataclass(frozen=True)
class Options:
    formats: tuple[str, ...] = FORMATS
    correction: Correction | None = None

    def as_json(self) -> dict[str, Any]:
        return {
            "formats": list(self.formats),
            "correction": self.correction._asdict() if self.correction else None,
        }

    @classmethod
    def from_json(cls, recorded: dict[str, Any]) -> "Options":
        correction = recorded["correction"]
        return cls(
            tuple(name for name in FORMATS if name in recorded["formats"]),
            correction and Correction(str(correction["reason"]), str(correction["supersedes"])),
        )

    @property
    def correction_notice(self) -> str:
        if not self.correction:
            return ""
        reason = self.correction.reason.removesuffix(".")
        return f"Este aviso corrige y reemplaza uno publicado antes para el mismo mes. Motivo: {reason}."
