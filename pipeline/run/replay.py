"""A published month computed again: under the rules that it had, and under today's where they differ."""

from collections.abc import Iterator
from typing import Any

from pipeline.archive.folder import Archive
from pipeline.archive.record import INPUTS, Record
from pipeline.basics import spanish
from pipeline.basics.edition import Edition
from pipeline.basics.findings import InputsRefused
from pipeline.engine.layout import Layout, labels_text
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
    """What they give instead, and how to correct the month. Empty if no figure changes."""
    if not (corrected := corrected_rules(record)):
        return ""
    month = record.manifest.month
    try:
        tables = replay(record, Edition(record.manifest.edition.format)).tariffs.tables
    except InputsRefused:
        return ""  # The record does not replay at all, which is for `verify` to say.
    changes = (
        change
        for name, table in tables.items()
        for change in _changes(OUTPUTS[name], record.table(name).to_pylist(), table.to_pylist())
    )
    if not (first := next(changes, None)):
        return ""
    command = archive.command_to_rerun(month) if archive else f'tarifas run {month} --correct "motivo"'
    return (
        f"{month} se publicó con {spanish.listing(corrected.values())}. Con la regla de hoy da otra cifra:"
        f" {first}. Para corregirlo, ejecute «{command}»"
        " y publique de nuevo los meses siguientes, en orden."
    )


def _changes(layout: Layout, published: list[dict[str, Any]], fresh: list[dict[str, Any]]) -> Iterator[str]:
    for old, new in zip(published, fresh, strict=False):
        for name in (name for name in layout.results if old[name] != new[name]):
            whose = labels_text((key, new[key]) for key in layout.key)
            yield f"«{name}» de {whose} sería {spanish.value(new[name])} y no {spanish.value(old[name])}"


def inherited_fault(archive: Archive, month: str) -> str:
    """The oldest wrong figure among the months just before `month` that had rules now corrected."""
    chain = []
    while (earlier := archive.before(month)) and corrected_rules(record := archive.record(earlier)):
        chain.append(record)
        month = earlier
    return next(filter(None, (under_todays_rules(record, archive) for record in reversed(chain))), "")
