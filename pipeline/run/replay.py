"""A published month computed again: under the rules that it had, and under today's where they differ."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import zip_longest

from pipeline.archive.folder import Archive
from pipeline.archive.record import INPUTS, Record
from pipeline.basics import spanish
from pipeline.basics.edition import Edition
from pipeline.basics.findings import InputsRefused
from pipeline.engine.layout import labels_text
from pipeline.run.build import Month, compute_month
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS, REGIMES


def replay(record: Record, edition: Edition | None = None) -> Month:
    manifest = record.manifest
    return compute_month(
        manifest.month, record.folder / INPUTS, record.opening()[1], edition or manifest.edition
    )


def corrected_rules(record: Record) -> dict[str, str]:
    """For each rule of the month's regimes that is not the one that the law gives it: both, in words."""
    manifest, corrected = record.manifest, {}
    for regime in (regime for regime in REGIMES if any(map(record.has_table, regime.outputs))):
        for name in manifest.edition.rules.keys() & {item.column.name for item in regime.parameters}:
            law, used = CATALOGUE.parameters[name].in_force(manifest.month), manifest.edition.rules[name]
            if law and law.value != used:
                corrected[name] = f"{name} = «{used}», y le corresponde «{law.value}» ({law.source})"
    return corrected


def under_todays_rules(record: Record, archive: Archive | None) -> str:
    """What today's rules and reading give instead, and how to correct the month. Empty if nothing changes."""
    faults = list(filter(None, (_by_its_rules(record), _by_its_reading(record))))
    if faults:
        return f"{' '.join(faults)} {_remedy(record.manifest.month, archive)}"
    return inherited_fault(archive, record.manifest.month) if archive and corrected_rules(record) else ""


def _remedy(month: str, archive: Archive | None) -> str:
    command = archive.command_to_rerun(month) if archive else f'tarifas run {month} --correct "motivo"'
    return f"Para corregirlo, ejecute «{command}»."


def _by_its_rules(record: Record) -> str:
    """Remembered, since every later month asks for it."""
    return _rules_fault(record, record.stamp())


@lru_cache(maxsize=256)
def _rules_fault(record: Record, stamp: object) -> str:
    with suppress(InputsRefused):  # Then the record does not replay at all, which is for `verify` to say.
        corrected = corrected_rules(record)
        if corrected and (change := _first_change(record, replace(record.manifest.edition, rules={}))):
            return (
                f"{record.manifest.month} se publicó con {spanish.listing(corrected.values())}. Con la"
                " regla de hoy"
                f" da otra cifra: {change}."
            )
    return ""


def _by_its_reading(record: Record) -> str:
    if not record.manifest.edition.readings:
        return ""
    subject = f"La versión que publicó {record.manifest.month} leyó sus insumos de un modo que ya se corrigió"
    try:
        change = _first_change(record, Edition(rules=record.manifest.edition.rules))
    except InputsRefused as refusal:
        error = next(item for item in refusal.findings if item.severity == "error")
        return f"{subject}, y hoy se rechazarían. {error.where}: {error.message}"
    return change and f"{subject}. Con la lectura de hoy, {change}."


def _first_change(record: Record, edition: Edition) -> str:
    for name, table in replay(record, edition).tariffs.tables.items():
        layout, published = OUTPUTS[name], record.table(name)
        for old, new in zip_longest(published.to_pylist(), table.to_pylist()) if published != table else ():
            whose = labels_text((key, (new or old)[key]) for key in layout.key)
            if not (old and new):
                return f"{'sobraría' if old else 'habría que agregar'} la fila de {whose}"
            for column in (column for column in (*layout.results, *old) if old[column] != new[column]):
                return (
                    f"«{column}» de {whose} sería {spanish.value(new[column])} y no"
                    f" {spanish.value(old[column])}"
                )
    return ""


def inherited_fault(archive: Archive, month: str) -> str:
    """The oldest wrong figure among the months just before `month` that had rules now corrected."""
    chain, earlier = [], archive.before(month)
    while earlier and corrected_rules(record := archive.record(earlier)):
        chain.append(record)
        earlier = archive.before(earlier)
    faults = ((_by_its_rules(record), record.manifest.month) for record in reversed(chain))
    told = (
        f"{month} arrastra una diferencia. {fault} {_remedy(its, archive)}" for fault, its in faults if fault
    )
    return next(told, "")
