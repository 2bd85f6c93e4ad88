"""The options of a run that replaces a closed month: whom it concerns, and what their notices say of it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import pyarrow as pa

from pipeline.archive.checksums import sha256
from pipeline.archive.record import Record
from pipeline.archive.state_files import StateFiles
from pipeline.basics import spanish
from pipeline.basics.findings import InputsRefused
from pipeline.basics.run_options import FORMATS, PLACES_TITLE, Correction, Options
from pipeline.basics.text import fold
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.tables.load import Inputs
from pipeline.publish.open_data import public_tables
from pipeline.review.matching import differing, paired
from pipeline.run.annex_changes import annex_changes
from pipeline.run.replay import replay
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import FILTERS, OUTPUTS

# Inputs that a notice prints as they are, and how it calls them.
_PRINTED = {"otros_cargos": "otros cargos", "subsidios_otorgados": "subsidios otorgados"}
_PLACES = [column for item in FILTERS.values() if item.is_place for column in item.columns]
_PLACES_NAMED = 8


def is_a_repeat(old: Record, new: Tariffs, opening: StateFiles, formats: tuple[str, ...]) -> bool:
    """Says whether the month would come out as it stands: the same inputs, start and figures."""
    manifest = old.manifest
    return (
        _has_the_same_files(old, new)
        and manifest.opening.basis == opening.basis
        and set(formats) <= set(manifest.options.formats)
        and not old.altered_files()
        and all(old.table(name) == table for name, table in new.tables.items())
        and not (new.annexes and annex_changes(replay(old), new))
    )


def _has_the_same_files(old: Record, new: Tariffs) -> bool:
    read = new.context.inputs.folder.read
    return old.manifest.inputs == {name: sha256(content) for name, content in read.items()}


def correcting(
    old: Record, new: Tariffs, formats: tuple[str, ...], reason: str, previous: Record | None
) -> Options:
    """Returns a correction's options. A month never loses a format, nor a correction that it announced.

    `previous` is the month before, as it stands now.
    """
    earlier, correction = old.manifest.options.correction, Correction(reason, old.fingerprint, ())
    tables, inputs = {name: old.table(name) for name in OUTPUTS}, old.inputs()
    origin, alone = _corrected_start(old, new, previous)
    changed, statements, listed = [], {}, {}
    for company in new.companies:
        figures, places = _what_changed(company, tables, inputs, new)
        if figures:
            is_inherited = alone and not _what_changed(company, tables, inputs, alone)[0]
            own = correction._replace(follows=origin) if is_inherited else correction
            changed.append(company)
            statements[company], listed[company] = f"{own.statement} {figures}", places
        elif earlier and (statement := earlier.statement_for(company)):
            statements[company], listed[company] = statement, earlier.places_of(company)
    if alone and _has_the_same_files(old, new) and all(tables[n] == own for n, own in alone.tables.items()):
        correction = correction._replace(follows=origin)
    kept = tuple(name for name in FORMATS if name in formats or name in old.manifest.options.formats)
    annexes = dict((earlier and earlier.annexes) or {}) | _annex_statements(old, inputs, new, correction)
    lists = {company: places for company, places in listed.items() if places} or None
    correction = correction._replace(companies=tuple(changed), statements=statements, places=lists)
    return Options(kept, correction._replace(annexes=annexes or None))


def _annex_statements(old: Record, inputs: Inputs, new: Tariffs, correction: Correction) -> dict[str, str]:
    """Returns what each company's annex says of the figures that the correction changes in it."""
    changes = defaultdict(list)
    for change in annex_changes(replay(old, inputs=inputs), new) if new.annexes else ():
        changes[change.labels["empresa"]].append(str(change))
    return {
        company: f"{correction.statement} Cifras que cambian en este anexo: {'; '.join(texts)}."
        for company, texts in changes.items()
    }


def _corrected_start(old: Record, new: Tariffs, previous: Record | None) -> tuple[str | None, Tariffs | None]:
    """Returns the month whose correction moved this one's start, and this month as it would be without that.

    Both are None if no correction moved it, or if today's inputs cannot do without the new start.
    """
    if not previous or previous.manifest.closing.basis == old.manifest.opening.basis:
        return None, None
    if not (correction := previous.manifest.options.correction):
        return None, None
    try:
        alone = replay(old, new.context.edition, new.context.inputs)
    except InputsRefused:
        return None, None
    return correction.follows or previous.manifest.month, alone


def _what_changed(
    company: str, tables: dict[str, pa.Table], inputs: Inputs, new: Tariffs
) -> tuple[str, list[str]]:
    """Returns a sentence on the company's figures that differ, and the places that it is too short
    to name.
    """
    before, now = public_tables(tables, company), public_tables(new.tables, company)
    changes = [change for name in OUTPUTS for change in _changes(name, before.get(name), now.get(name))]
    sentences, places = [], _place_names([row for _, row, _ in changes], before | now)
    if changes:
        results = [figure for figure, _, is_result in changes if is_result] or [
            figure for figure, *_ in changes
        ]
        where = f", en {spanish.listing(places)}" if places else ""
        if len(places) > _PLACES_NAMED:
            count = spanish.number(len(places))
            where = f", en los {count} lugares que lista el aviso completo, bajo «{PLACES_TITLE}»"
        sentences.append(spanish.listing(dict.fromkeys(results)) + where)
    for name, title in _PRINTED.items():
        old, fresh = (
            {sort_key(row.values.values()) for row in source[name].rows() if row.values["empresa"] == company}
            for source in (inputs, new.context.inputs)
        )
        sentences += [title] if old != fresh else []
    sentence = f"Cifras que cambian: {'; '.join(sentences)}." if sentences else ""
    return sentence, places if len(places) > _PLACES_NAMED else []


def _place_names(rows: list[RowValues], tables: Mapping[str, pa.Table]) -> list[str]:
    """Returns the rows' markets and towns.

    A town that has a namesake in `tables` comes with its department.
    """

    def place(row: RowValues) -> tuple[str, str | None]:
        return next(filter(None, map(row.get, _PLACES)), ""), row.get("departamento")

    served = {
        place(row)
        for name, table in tables.items()
        if "departamento" in table.column_names
        for row in table.select(OUTPUTS[name].key).to_pylist()
    }
    uses = Counter(name for name, _ in served)
    names = {f"{name} ({region})" if region and uses[name] > 1 else name for name, region in map(place, rows)}
    return sorted(filter(None, names), key=lambda name: (fold(name), name))


def _changes(
    name: str, before: pa.Table | None, now: pa.Table | None
) -> Iterator[tuple[str, RowValues, bool]]:
    """Yields each public figure that differs: what it is, its row, and whether it is one of the results."""
    layout = OUTPUTS[name]
    figures = [
        field.name for field in layout.fields if field.places is not None and field.name not in layout.key
    ]
    for old, new in paired(before.to_pylist() if before else [], now.to_pylist() if now else [], layout.key):
        row, blank = new or old or {}, dict.fromkeys(figures)
        for column in differing(old or blank, new or blank, figures):
            yield layout.title(column, row), row, column in layout.results
