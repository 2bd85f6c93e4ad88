"""Recomputes a published month from its own `auditoria/` folder, and compares every file."""

import json
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from pipeline.archive.checksums import SUMS, compare, digests_of, parse_sums, sha256
from pipeline.archive.folder import Archive
from pipeline.archive.manifest import MANIFEST, versions
from pipeline.archive.record import Record
from pipeline.audit.printed import figures_in
from pipeline.basics.findings import InputsRefused
from pipeline.run.replay import replay, under_todays_rules

_DOCUMENTS = ("publico/", "interno/")
_OPEN_DATA = (".csv", ".json")
_FACTS = ("month", "companies", "options", "inputs", "opening_state", "closing_state")


class _Match(Enum):
    """How far a document of other bytes, made by other versions, agrees with the recomputed one."""

    FIGURES = (
        "Difieren en sus bytes, con las mismas cifras: {}. Una diferencia solo en los bytes de un PDF, una "
        "página o un libro no es una diferencia de tarifas. Para comprobar también sus textos, use las "
        "versiones de manifest.json."
    )
    LAID_OUT_ANEW = (
        "Comprobados solo en parte, porque esta versión los compone de otra forma: {}. Sus cifras salen de "
        "los insumos, pero no se comprobó que cada una esté en su lugar. Para eso, use las versiones de "
        "manifest.json, o la huella del cierre."
    )


@dataclass
class Verdict:
    changed: set[str] = field(default_factory=set)
    missing: set[str] = field(default_factory=set)
    unexpected: set[str] = field(default_factory=set)
    not_reproduced: set[str] = field(default_factory=set)
    """Files that match their checksum, and not what the inputs give: the checksums were rewritten."""
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: int = 0
    checked_in_part: int = 0

    @property
    def ok(self) -> bool:
        return not (self.changed or self.missing or self.unexpected or self.not_reproduced or self.problems)


def verify(record: Record, month: str, archive: Archive | None, workers: int | None = None) -> Verdict:
    verdict, actual = Verdict(), digests_of(record.folder)
    verdict.files = len(actual)
    _check_sums(record, actual, verdict)
    try:
        if record.manifest.month != month:
            verdict.problems.append(f"La carpeta es del mes {record.manifest.month}, no de {month}.")
        _recompute(record, actual, verdict, workers)
        if archive:
            _check_chain(record, archive, verdict)
            _check_versions(record, archive, verdict)
        if verdict.ok and (correction := under_todays_rules(record, archive)):
            verdict.notes.append(correction)
    except InputsRefused as refusal:
        errors = [item for item in refusal.findings if item.severity == "error"]
        verdict.problems += [f"No se pudo recalcular. {item.where}: {item.message}" for item in errors[:5]]
    return verdict


def _check_sums(record: Record, actual: dict[str, str], verdict: Verdict) -> None:
    try:
        listed = parse_sums((record.folder / SUMS).read_bytes())
    except (OSError, ValueError):
        (verdict.changed if SUMS in actual else verdict.missing).add(SUMS)
        return
    differences = compare(listed, {path: digest for path, digest in actual.items() if path != SUMS})
    verdict.changed, verdict.missing, verdict.unexpected = map(set, differences)


def _recompute(record: Record, actual: dict[str, str], verdict: Verdict, workers: int | None) -> None:
    manifest = record.manifest
    opening, month = record.opening()[0], replay(record)
    same_tools = manifest.versions == versions()
    same_build = manifest.versions.get("build") == versions()["build"]
    produced, alike = set(), {_Match.FIGURES: list[str](), _Match.LAID_OUT_ANEW: list[str]()}
    for path, content in month.files(manifest.options, opening, workers):
        produced.add(path)
        if path not in actual:
            verdict.missing.add(path)
        elif path != SUMS and path not in verdict.changed and sha256(content) != actual[path]:
            stored = (record.folder / path).read_bytes()
            if same_tools or not (match := _match(path, stored, content, same_build)):
                verdict.not_reproduced.add(path)
            elif path.startswith(_DOCUMENTS):
                alike[match].append(path)
    verdict.checked_in_part = len(alike[_Match.LAID_OUT_ANEW])
    verdict.unexpected |= actual.keys() - produced
    if not same_tools:
        verdict.notes.append(
            f"El mes se publicó con otras versiones ({_version_changes(manifest.versions)})."
        )
    verdict.notes += [match.value.format(", ".join(sorted(paths))) for match, paths in alike.items() if paths]


def _version_changes(recorded: dict[str, Any]) -> str:
    def flat(tools: dict[str, Any]) -> dict[str, Any]:
        libraries = tools.get("libraries")
        return {name: value for name, value in tools.items() if name != "libraries"} | (
            libraries if isinstance(libraries, dict) else {}
        )

    then, now = flat(recorded), flat(versions())
    return "; ".join(
        f"{name} {str(then.get(name))[:12]}, ahora {str(now[name])[:12]}"
        for name in now
        if then.get(name) != now[name]
    )


def _match(path: str, stored: bytes, fresh: bytes, same_build: bool) -> _Match | None:
    if path == MANIFEST:
        return _Match.FIGURES if _same_facts(json.loads(stored), json.loads(fresh), same_build) else None
    if not path.startswith(_DOCUMENTS):
        return None  # Tables and state are written without any library's help, and must be the same bytes.
    shown, expected = figures_in(path, stored), figures_in(path, fresh)
    if shown is None or expected is None:
        return None
    if shown == expected:
        return _Match.FIGURES
    # Another release may lay a document out differently, or show more, but never another figure. Whole
    # numbers under 1,000 stand in headers, which repeat as often as there are pages.
    extra = Counter(shown) - Counter(expected)
    is_within = shown and all(figure in expected and figure < 1000 and figure % 1 == 0 for figure in extra)
    return _Match.LAID_OUT_ANEW if is_within and not same_build and not path.endswith(_OPEN_DATA) else None


def _same_facts(then: dict[str, Any], now: dict[str, Any], same_build: bool) -> bool:
    if same_build:
        return then | {"versions": None} == now | {"versions": None}
    in_force = {(constant["name"], constant["value"]) for constant in now["constants"]}
    try:
        recorded = {(constant["name"], constant["value"]) for constant in then["constants"]}
    except (KeyError, TypeError):
        return False
    # Format 1 did not count a company's choice of rule as an override.
    overrides = [item for item in now["overrides"] if then["format"] > 1 or item["name"] not in now["rules"]]
    same_facts = all(then.get(name) == now[name] for name in _FACTS)
    return same_facts and then.get("overrides") == overrides and recorded <= in_force


def _check_chain(record: Record, archive: Archive, verdict: Verdict) -> None:
    month, source = record.manifest.month, record.manifest.opening.month
    is_current = record == archive.find(month)
    if source and not archive.find(source):
        verdict.notes.append(f"Parte del cierre de {source}, que no está a mano: la cadena no se comprobó.")
        return
    first_stale = archive.stale(through=month).get(month) if is_current else None
    if source and archive.record(source).closing()[0].fingerprint != record.manifest.opening.sha256:
        kept = archive.versions(source).items()
        number = next((n for n, version in kept if version.manifest.closing == record.manifest.opening), None)
        origin = (
            f"de la versión {number} de {source}, que fue corregida"
            if number
            else f"de un estado que no es el cierre actual de {source}"
        )
        if first_stale:
            verdict.problems.append(
                f"El mes está desactualizado: parte {origin}. «tarifas status» dice cómo ponerlo al día."
            )
        else:
            verdict.notes.append(f"Esta versión parte {origin}.")
    elif first_stale:
        verdict.problems.append(f"La cadena está rota: {first_stale} no parte del mes que ahora lo precede.")
    elif source:
        verdict.notes.append(f"Parte del cierre de {source}, tal como está publicado.")


def _check_versions(record: Record, archive: Archive, verdict: Verdict) -> None:
    month, correction = record.manifest.month, record.manifest.options.correction
    marked, kept = archive.closed_fingerprints(month), archive.versions(month).values()
    is_settling = (archive.set_aside / month).exists()
    if archive.is_closed(month) and not is_settling:
        if record.fingerprint not in (marked[-1:] if record == archive.find(month) else marked):
            verdict.problems.append(
                f"Su huella no es la que se guardó al cerrar el mes, en {archive.mark(month)}."
            )
        if correction and all(version.fingerprint != correction.supersedes for version in kept):
            verdict.problems.append("La versión que este mes corrige falta o fue alterada.")
    if correction:
        verdict.notes.append(
            f"Corrige la versión de huella {correction.supersedes}. Motivo: {correction.reason}"
        )
