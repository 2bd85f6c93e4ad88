"""Computes a published month again from its typed tables and compares every file.

Then reads its raw files again.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from pipeline.archive.checksums import SUMS, compare, contents_of, parse_sums, sha256
from pipeline.archive.folder import Archive
from pipeline.archive.manifest import versions
from pipeline.archive.record import Record
from pipeline.audit.document_check import DocumentCheck, MatchLevel
from pipeline.audit.second_reading import second_reading
from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Finding, InputsRefused
from pipeline.publish.templates import TemplateStopped, own_files
from pipeline.run.build import Month
from pipeline.run.replay import rebuild, under_todays_rules

_WIDER_THAN_ANY_TABLE_CM = Decimal(100)


@dataclass
class Verdict:
    changed: set[str] = field(default_factory=set)
    missing: set[str] = field(default_factory=set)
    unexpected: set[str] = field(default_factory=set)
    not_reproduced: set[str] = field(default_factory=set)
    """Files that match their checksum, and not what the inputs give: the checksums were rewritten."""
    in_part: set[str] = field(default_factory=set)
    """Files that other versions wrote in other bytes, and in which nothing false was found."""
    misread: list[str] | None = None
    """How the raw files, read today, differ from the typed tables. None where they were not compared."""
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    own_templates: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)
    files: int = 0

    @property
    def ok(self) -> bool:
        return not (self.changed or self.missing or self.unexpected or self.not_reproduced or self.problems)


def verify(record: Record, month: str, archive: Archive | None, workers: int | None = None) -> Verdict:
    actual, clutter, links = contents_of(record.folder)
    verdict = Verdict(files=len(actual))
    if links:
        verdict.problems.append(
            f"La carpeta trae enlaces, que podrían llevar fuera de ella, y no se leyó:"
            f" {spanish.listing(links)}. Pida una copia con los archivos mismos."
        )
        return verdict
    if clutter:
        verdict.notes.append(
            f"No se tuvo en cuenta lo que dejan Excel o el sistema: {spanish.listing(clutter)}."
        )
    _check_sums(record, actual, verdict)
    try:
        if record.manifest.month != month:
            verdict.problems.append(f"La carpeta es del mes {record.manifest.month}, no de {month}.")
        if correction := record.manifest.options.correction:
            verdict.notes.append(correction.for_an_auditor)
        _recompute(record, actual, verdict, workers)
        if archive:
            _check_chain(record, archive, verdict)
            _check_versions(record, archive, verdict)
        if verdict.ok and (fault := under_todays_rules(record, archive)):
            verdict.notes.append(fault)
    except InputsRefused as refusal:
        verdict.problems += [f"No se pudo recalcular. {reason}" for reason in _reasons(refusal)]
    return verdict


def _reasons(refusal: InputsRefused) -> list[str]:
    errors = [item for item in refusal.findings if item.severity == "error"]
    return [f"{item.where}: {item.message}".removeprefix(": ") for item in errors[:5]]


def _check_sums(record: Record, actual: dict[str, str], verdict: Verdict) -> None:
    try:
        listed = parse_sums((record.folder / SUMS).read_bytes())
    except (OSError, ValueError):
        (verdict.changed if SUMS in actual else verdict.missing).add(SUMS)
        return
    differences = compare(listed, {path: digest for path, digest in actual.items() if path != SUMS})
    verdict.changed, verdict.missing, verdict.unexpected = map(set, differences)


def _recompute(record: Record, actual: dict[str, str], verdict: Verdict, workers: int | None) -> None:
    month = rebuild(record)
    check, produced = DocumentCheck(record.manifest, month), set()
    verdict.own_templates = own_files(month.companies)
    if not check.same_tools:
        verdict.notes.append(
            f"El mes se publicó con otras versiones ({_version_changes(record.manifest.versions)})."
        )
    for path, content in _files(record, month, check, verdict, workers):
        if path in produced:
            continue
        produced.add(path)
        if path not in actual:
            if check.is_due(path):
                verdict.missing.add(path)
        elif path != SUMS and path not in verdict.changed and sha256(content) != actual[path]:
            match check.match_level(path, (record.folder / path).read_bytes(), content):
                case MatchLevel.PART:
                    verdict.in_part.add(path)
                case MatchLevel.NONE:
                    verdict.not_reproduced.add(path)
    retired = set(filter(check.only_fed_warnings, actual.keys() - produced))
    verdict.in_part |= retired
    verdict.unexpected |= actual.keys() - produced - retired
    record.closing()  # Refuses a state that is not the manifest's, where only its checksum vouches for it.
    if record.manifest.edition.archives_tables:
        verdict.misread = second_reading(record, month.tariffs.context.inputs, check.same_build)
        if verdict.misread and check.same_build:
            verdict.problems.append(
                "El programa es el mismo que los leyó, así que uno de los dos fue alterado."
            )
    verdict.warnings = [item for item in month.warnings if item.code == Warn.OWN_TEMPLATE.name]
    verdict.notes += check.notes


def _files(
    record: Record, month: Month, check: DocumentCheck, verdict: Verdict, workers: int | None
) -> Iterator[tuple[str, bytes]]:
    """Yields the month's files; with the stock templates, if another release's own do not suit this one."""
    options, opening = record.manifest.options, record.opening()[0]
    try:
        yield from month.files(options, opening, workers)
    except InputsRefused as refusal:
        if check.same_build or isinstance(refusal, TemplateStopped):
            raise
        verdict.notes.append(
            f"Esta versión no puede componer los avisos como se pidieron entonces. {_reasons(refusal)[0]}"
        )
        check.has_own_templates_at_hand = False
        plain = [
            replace(company, templates={}, press=company.press._replace(width_cm=_WIDER_THAN_ANY_TABLE_CM))
            for company in month.companies
        ]
        yield from replace(month, companies=plain).files(options, opening, workers)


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
    verdict.notes += archive.approvals(record)
