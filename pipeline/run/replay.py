"""A published month computed again: under the rules that it had, and under today's where they differ."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

from pipeline.archive.folder import Archive
from pipeline.archive.manifest import DATA, versions
from pipeline.archive.record import Record
from pipeline.basics import spanish
from pipeline.basics.edition import Edition
from pipeline.basics.findings import InputsRefused, Report
from pipeline.engine.context import Context
from pipeline.engine.layout import labels_text
from pipeline.engine.state import LastMonth
from pipeline.inputs.tables.load import Inputs
from pipeline.notice.model import Company
from pipeline.publish.company import read_companies
from pipeline.review.matching import differing, paired
from pipeline.review.month import Review
from pipeline.run.annex_changes import annex_changes
from pipeline.run.build import Month, reviewed
from pipeline.tariffs.compute import Tariffs, compute_tariffs
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS, REGIMES


def replay(
    record: Record,
    edition: Edition | None = None,
    inputs: Inputs | None = None,
    last: LastMonth | None = None,
) -> Tariffs:
    """Computes a month's tariffs from its record, or with another edition or other inputs in place
    of its own.
    """
    manifest, report = record.manifest, Report()
    opening = replace(record.opening()[1], last=last or LastMonth())
    with record.reading(DATA):  # Stored tables are not validated again, so altered ones can break anything.
        tariffs = compute_tariffs(
            manifest.month, inputs or record.inputs(), opening, edition or manifest.edition, report
        )
    report.refuse_if_failed()
    return tariffs


def rebuild(record: Record, inputs: Inputs | None = None) -> Month:
    """Returns a month ready to be written again. The warnings of formats 1 and 2 are not computed again."""
    tariffs = replay(record, inputs=inputs, last=record.last_month())
    companies = read_companies(tariffs.context, tariffs.companies)
    tariffs.context.report.refuse_if_failed()
    with record.reading(DATA):
        return Month(
            tariffs, companies, reviewed(tariffs) if record.manifest.edition.archives_tables else Review()
        )


def companies_in(record: Record) -> list[Company]:
    """Returns a month's companies, with the name, colour, logo and templates that they had then."""
    manifest = record.manifest
    context = Context(
        manifest.month, record.inputs(), CATALOGUE, record.opening()[1], manifest.edition, Report()
    )
    companies = read_companies(context, manifest.companies)
    if len(companies) < len(manifest.companies):
        context.report.refuse_if_failed()
    return companies


def corrected_rules(record: Record) -> dict[str, Edition]:
    """Returns each rule of the month that today is another: in words, and as an edition with today's."""
    manifest, corrected = record.manifest, {}
    edition = manifest.edition
    for regime in (regime for regime in REGIMES if any(map(record.has_table, regime.outputs))):
        for parameter in regime.parameters:
            name, law = parameter.column.name, parameter.in_force(manifest.month)
            if law and (used := edition.rules.get(name, law.value)) != law.value:
                words = f"{name} = «{used}», y le corresponde «{law.value}» ({law.source})"
                corrected[words] = replace(edition, rules={**edition.rules, name: law.value})
        for revision in regime.revisions:
            if not edition.has(revision):
                corrected[revision.before] = replace(
                    edition, revisions=(*(edition.revisions or ()), revision.name)
                )
    return corrected


def under_todays_rules(record: Record, archive: Archive | None) -> str:
    """Says what today's rules and reading give instead, and how to correct the month; or nothing."""
    faults = list(filter(None, (_by_its_rules(record), _by_its_reading(record))))
    if faults:
        return f"{' '.join(faults)} {_remedy(record.manifest.month, archive)}"
    return inherited_fault(archive, record.manifest.month) if archive and _has_an_old_rule(record) else ""


def _has_an_old_rule(record: Record) -> bool:
    """Says whether the month followed another rule than the law's, whose effect each later month
    carries on.
    """
    return any(edition.rules != record.manifest.edition.rules for edition in corrected_rules(record).values())


def _remedy(month: str, archive: Archive | None) -> str:
    command = archive.command_to_rerun(month) if archive else f'tarifas run {month} --correct "motivo"'
    return f"Para corregirlo, ejecute «{command}»."


def _by_its_rules(record: Record) -> str:
    """Says which figure a corrected rule changes. It is cached, since every later month asks."""
    return _rules_fault(record, record.stamp())


@lru_cache(maxsize=256)
def _rules_fault(record: Record, stamp: object) -> str:
    inputs = cache(record.inputs)
    for words, edition in corrected_rules(record).items():
        with suppress(InputsRefused):  # Then the record does not replay at all, which is for `verify` to say.
            today = replay(record, edition, inputs())
            if change := _first_change(record, today) or _first_annex_change(record, today):
                return (
                    f"{record.manifest.month} se publicó con {words}. Con la regla de hoy da otra cifra:"
                    f" {change}."
                )
    return ""


def _by_its_reading(record: Record) -> str:
    """Says which figure changes, or what is refused, when today's reader reads the month's raw files."""
    manifest, report = record.manifest, Report()
    if manifest.versions.get("build") == versions()["build"]:
        return ""
    subject = f"La versión que publicó {manifest.month} leyó sus insumos de un modo que ya se corrigió"
    try:
        inputs = record.read_again(Edition(), report)
        report.refuse_if_failed()
        change = _first_change(record, replay(record, inputs=inputs))
    except InputsRefused as refusal:
        error = next(item for item in refusal.findings if item.severity == "error")
        return f"{subject}, y hoy se rechazarían. {error.where}: {error.message}"
    return change and f"{subject}. Con la lectura de hoy, {change}."


def _first_change(record: Record, tariffs: Tariffs) -> str:
    for name, table in tariffs.tables.items():
        layout, published = OUTPUTS[name], record.table(name)
        if published == table:
            continue
        for old, new in paired(published.to_pylist(), table.to_pylist(), layout.key):
            whose = labels_text((key, (new or old or {})[key]) for key in layout.key)
            if not (old and new):
                return f"{'sobraría' if old else 'habría que agregar'} la fila de {whose}"
            for column in differing(old, new, (*layout.results, *old)):
                return (
                    f"«{column}» de {whose} sería {spanish.value(new[column])} y no"
                    f" {spanish.value(old[column])}"
                )
    return ""


def _first_annex_change(record: Record, tariffs: Tariffs) -> str:
    changes = annex_changes(replay(record, inputs=tariffs.context.inputs), tariffs) if tariffs.annexes else []
    return f"en el anexo para minoristas cambiaría {changes[0]}" if changes else ""


def inherited_fault(archive: Archive, month: str) -> str:
    """Tells of the oldest wrong figure in the month before `month`, or in those whose old rule it
    carries on.
    """
    chain, earlier = list[Record](), archive.before(month)
    while earlier and (_has_an_old_rule(record := archive.record(earlier)) or not chain):
        chain.append(record)
        earlier = archive.before(earlier)
    for record in reversed(chain):
        if fault := _by_its_rules(record):
            return f"{month} arrastra una diferencia. {fault} {_remedy(record.manifest.month, archive)}"
    return ""
