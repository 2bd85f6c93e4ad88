"""How far a stored file can be vouched for, where its bytes are not those that the inputs give today.

Whoever edits `manifest.json` can claim any versions. So the claim never makes a file whole: at most it lets a
document pass as checked in part. Tables, state and open data owe nothing to a library, and never pass so.
"""

import io
import json
import re
from collections import Counter
from decimal import Decimal
from enum import Enum, auto
from pathlib import PurePosixPath
from typing import Any
from zipfile import ZipFile

from pipeline.archive.manifest import DATA, MANIFEST, READING, versions
from pipeline.archive.record import CLOSING, Manifest
from pipeline.archive.state_files import STATE_INDEX
from pipeline.audit.month_figures import MonthFigures
from pipeline.basics import spanish
from pipeline.basics.edition import FIRST_FILES, RETIRED_STATE
from pipeline.basics.money import unscaled
from pipeline.notice.model import Company
from pipeline.publish.printed import figures_in, in_markup
from pipeline.publish.stated import in_words, lacking, stated_tariffs
from pipeline.publish.templates import drawing
from pipeline.publish.web.review import REVIEW
from pipeline.run.build import Month
from pipeline.tariffs.registry import STATE

_FACTS = ("format", "month", "companies", "options", "inputs", "opening_state")
_DOCUMENTS = (".pdf", ".html", ".xlsx")
_SUMMARIES = ("carta.pdf", "anexo_minoristas.pdf", "anexo_minoristas.xlsx")
_ZIP_END, _ZIP_END_BYTES = b"PK\x05\x06", 22


class MatchLevel(Enum):
    WHOLE = auto()
    PART = auto()
    NONE = auto()


class DocumentCheck:
    def __init__(self, manifest: Manifest, month: Month) -> None:
        self.same_tools = manifest.versions == versions()
        self.same_build = manifest.versions.get("build") == versions()["build"]
        self.has_own_templates_at_hand = True
        """Whether today's documents were drawn with the month's own templates."""
        self.notes: list[str] = []
        self._tariffs, self._figures = month.tariffs, MonthFigures(month.tariffs, manifest.options)
        self._files = set(manifest.files)
        self._companies = {company.folder: company for company in month.companies}

    def is_due(self, path: str) -> bool:
        """Says whether the month must have a file that today's code writes.

        A later release may add others.
        """
        return self.same_build or path in self._files or PurePosixPath(path).name in FIRST_FILES

    def only_fed_warnings(self, path: str) -> bool:
        """Says whether a file is closing state that no tariff rests on, and that only its checksum
        vouches for.
        """
        folder, _, name = path.removesuffix(".csv").rpartition("/")
        is_advisory = name in (*RETIRED_STATE, STATE_INDEX) or (name in STATE and STATE[name].is_advisory)
        return not self.same_build and folder == CLOSING and is_advisory

    def match_level(self, path: str, stored: bytes, fresh: bytes) -> MatchLevel:
        is_derived = path.startswith(("publico/", "interno/"))
        if is_derived and path.endswith(".xlsx") and _same_members(stored, fresh):
            return MatchLevel.WHOLE
        if self.same_tools:
            return MatchLevel.NONE
        if path.startswith((DATA, READING)) and not self.same_build:
            return MatchLevel.WHOLE  # They are what today's files came from, written with today's columns.
        if self.only_fed_warnings(path):
            return MatchLevel.PART
        if path == MANIFEST:
            return self._manifest(json.loads(stored), json.loads(fresh))
        if is_derived and path.endswith(_DOCUMENTS):
            holds = self._document(path, stored, fresh)
        else:
            holds = is_derived and path.endswith("/datapackage.json") and _schema(stored) == _schema(fresh)
        return MatchLevel.PART if holds else MatchLevel.NONE

    def _manifest(self, then: dict[str, Any], now: dict[str, Any]) -> MatchLevel:
        """Compares two manifests by their facts, since each release words its warnings and citations anew."""
        if then | {"versions": None} == now | {"versions": None}:
            return MatchLevel.WHOLE
        return MatchLevel.PART if not self.same_build and _same_facts(then, now) else MatchLevel.NONE

    def _document(self, path: str, stored: bytes, fresh: bytes) -> bool:
        shown, today = figures_in(path, stored), figures_in(path, fresh) or []
        if shown is None:
            return False
        if self.same_build:  # Only a library changed, so the layout is today's.
            return (shown, _simulated(path, stored)) == (today, _simulated(path, fresh))
        if path == REVIEW:
            return self._are_the_months(path, _reviewed(stored), today, None)
        company = self._companies[PurePosixPath(path).parent.name]
        return self._are_the_months(
            path, shown + _simulated(path, stored), today + _simulated(path, fresh), company
        ) and self._hides_no_tariff(path, shown, today, company)

    def _are_the_months(
        self, path: str, shown: list[Decimal], today: list[Decimal], company: Company | None
    ) -> bool:
        foreign = self._figures.foreign(set(shown) - set(today), company, path.startswith("interno/"))
        if foreign:
            examples = spanish.listing(map(spanish.number, sorted(foreign)), at_most=3)
            self.notes.append(f"{path} trae cifras que no son del mes: {examples}.")
        return not foreign

    def _hides_no_tariff(
        self, path: str, shown: list[Decimal], today: list[Decimal], company: Company
    ) -> bool:
        """Notes a tariff that is merely absent, and returns False if another figure took its place."""
        due = set() if path.endswith(_SUMMARIES) else stated_tariffs(self._tariffs, company)
        if lacks := lacking(due, shown, company) - lacking(due, today, company):
            self.notes.append(f"{path} está sin {in_words(lacks)}.")
        if drawing(path, company) and not self.has_own_templates_at_hand:
            return True
        return bool(shown or not today) and not (lacks and Counter(shown) - Counter(today))


def _same_members(stored: bytes, fresh: bytes) -> bool:
    """Says whether two workbooks differ only in how they were compressed, as between zlib and zlib-ng."""
    try:
        with ZipFile(io.BytesIO(stored)) as one, ZipFile(io.BytesIO(fresh)) as other:
            listed, expected = (
                [(item.filename, item.file_size) for item in z.infolist()] for z in (one, other)
            )
            is_bare = one.infolist()[0].header_offset == 0 and stored[-_ZIP_END_BYTES:].startswith(_ZIP_END)
            return is_bare and listed == expected and all(one.read(n) == other.read(n) for n, _ in expected)
    except Exception:  # A forged file can be broken in any way.
        return False


def _schema(package: bytes) -> Any:
    """Returns a data package without its descriptions."""
    try:
        return json.loads(package, object_hook=lambda member: member | {"description": None})
    except ValueError:
        return None


def _same_facts(then: dict[str, Any], now: dict[str, Any]) -> bool:
    in_force = {(constant["name"], constant["value"]) for constant in now["constants"]}
    try:
        recorded = {(constant["name"], constant["value"]) for constant in then["constants"]}
    except (KeyError, TypeError):
        return False
    # Format 1 did not count a company's choice of rule as an override.
    overrides = [item for item in now["overrides"] if then["format"] > 1 or item["name"] not in now["rules"]]
    same_facts = all(then.get(name) == now[name] for name in _FACTS)
    same_facts &= all(
        then["closing_state"][name] == now["closing_state"][name] for name in ("month", "basis")
    )
    return same_facts and then.get("overrides") == overrides and recorded <= in_force


def _simulated(path: str, content: bytes) -> list[Decimal]:
    """Returns the figures that a page hands its bill simulator, which are texts of hundredths."""
    if not path.endswith(".html"):
        return []
    data = re.findall(rb'<script type="application/json"[^>]*>(.*?)</script>', content, re.DOTALL)
    return [unscaled(int(units)) for units in re.findall(rb'"(-?[0-9]{1,30})"', b"".join(data))]


def _reviewed(page: bytes) -> list[Decimal]:
    """Returns the review's tabulated figures. Its warnings and differences are each release's own."""
    cells = re.findall(r"<td>(?![+-])(.*?)</td>", page.decode(), re.DOTALL)
    return [figure for cell in cells for figure in in_markup(cell)]
