"""Holds the options of a run that change its output. The record keeps them, and `verify` replays them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.months import is_month

FORMATS = ("csv", "pdf", "html", "xlsx")
PLACES_TITLE = "Lugares afectados"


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
    places: Mapping[str, list[str]] | None = None
    """Each company's affected markets and towns, where they are too many for its sentence to name."""
    follows: str | None = None
    """The earlier month whose correction is all that changed this one."""

    @property
    def cause(self) -> str:
        if self.follows:
            return (
                f"Cambia solo por la corrección de {spanish.month(self.follows)}, un mes anterior del que"
                " parten sus cifras."
            )
        return f"Motivo: {self.reason.removesuffix('.')}."

    @property
    def statement(self) -> str:
        return f"Esta publicación corrige y reemplaza una anterior del mismo mes. {self.cause}"

    @property
    def for_an_auditor(self) -> str:
        """Says that the month is a correction, with the reason as it was typed, which a notice may omit."""
        cause = f"{self.cause} " if self.follows else ""
        return (
            f"Este mes es una corrección. Corrige la versión de huella {self.supersedes}. {cause}Motivo:"
            f" {self.reason}"
        )

    def places_of(self, company: str) -> list[str]:
        return (self.places or {}).get(company, [])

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
        places = None
        if "places" in given:
            places = {str(company): list(map(str, own)) for company, own in dict(given["places"]).items()}
        if (follows := given.get("follows")) is not None and not is_month(follows):
            raise ValueError("el mes que causó la corrección no es válido")
        reason, supersedes = str(given["reason"]), str(given["supersedes"])
        return cls(formats, Correction(reason, supersedes, companies, statements, annexes, places, follows))
