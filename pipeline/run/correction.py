"""The options of a run that replaces a closed month: whom it concerns, and what their notices say of it."""

from collections import defaultdict
from collections.abc import Iterator

import pyarrow as pa

from pipeline.archive.checksums import sha256
from pipeline.archive.record import Record
from pipeline.archive.state_files import StateFiles
from pipeline.basics import spanish
from pipeline.basics.run_options import FORMATS, Correction, Options
from pipeline.basics.text import fold
from pipeline.engine.state import sort_key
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
_PLACES_NAMED = 5


def is_a_repeat(old: Record, new: Tariffs, opening: StateFiles, formats: tuple[str, ...]) -> bool:
    """Says whether the month would come out as it stands: the same inputs, start and figures."""
    manifest, read = old.manifest, new.context.inputs.folder.read
    return (
        manifest.inputs == {name: sha256(content) for name, content in read.items()}
        and manifest.opening.basis == opening.basis
        and set(formats) <= set(manifest.options.formats)
        and not old.altered_files()
        and all(old.table(name) == table for name, table in new.tables.items())
        and not (new.annexes and annex_changes(replay(old), new))
    )


def correcting(old: Record, new: Tariffs, formats: tuple[str, ...], reason: str) -> Options:
    """Returns a correction's options. A month never loses a format, nor a correction that it announced."""
    earlier, correction = old.manifest.options.correction, Correction(reason, old.fingerprint, ())
    tables, inputs = {name: old.table(name) for name in OUTPUTS}, old.inputs()
    changed, statements = [], {}
    for company in new.companies:
        if figures := _what_changed(company, tables, inputs, new):
            changed.append(company)
            statements[company] = f"{correction.statement} {figures}"
        elif earlier and (statement := earlier.statement_for(company)):
            statements[company] = statement
    kept = tuple(name for name in FORMATS if name in formats or name in old.manifest.options.formats)
    annexes = dict((earlier and earlier.annexes) or {}) | _annex_statements(old, inputs, new, correction)
    return Options(
        kept, correction._replace(companies=tuple(changed), statements=statements, annexes=annexes or None)
    )


def _annex_statements(old: Record, inputs: Inputs, new: Tariffs, correction: Correction) -> dict[str, str]:
    """Returns what each company's annex says of the figures that the correction changes in it."""
    changes = defaultdict(list)
    for change in annex_changes(replay(old, inputs=inputs), new) if new.annexes else ():
        changes[change.labels["empresa"]].append(str(change))
    return {
        company: f"{correction.statement} Cifras que cambian en este anexo: {'; '.join(texts)}."
        for company, texts in changes.items()
    }


def _what_changed(company: str, tables: dict[str, pa.Table], inputs: Inputs, new: Tariffs) -> str:
    before, now = public_tables(tables, company), public_tables(new.tables, company)
    changes = [change for name in OUTPUTS for change in _changes(name, before.get(name), now.get(name))]
    sentences = []
    if changes:
        results = [figure for figure, _, is_result in changes if is_result] or [
            figure for figure, *_ in changes
        ]
        places = sorted({place for _, place, _ in changes if place}, key=fold)
        where = f", en {spanish.listing(places, at_most=_PLACES_NAMED)}" if places else ""
        sentences.append(spanish.listing(dict.fromkeys(results)) + where)
    for name, title in _PRINTED.items():
        old, fresh = (
            {sort_key(row.values.values()) for row in source[name].rows() if row.values["empresa"] == company}
            for source in (inputs, new.context.inputs)
        )
        sentences += [title] if old != fresh else []
    return f"Cifras que cambian: {'; '.join(sentences)}." if sentences else ""


def _changes(name: str, before: pa.Table | None, now: pa.Table | None) -> Iterator[tuple[str, str, bool]]:
    """Yields each public figure that differs: what it is, its place, and whether it is one of the results."""
    layout = OUTPUTS[name]
    figures = [
        field.name for field in layout.fields if field.places is not None and field.name not in layout.key
    ]
    for old, new in paired(before.to_pylist() if before else [], now.to_pylist() if now else [], layout.key):
        row, blank = new or old or {}, dict.fromkeys(figures)
        place = next(filter(None, map(row.get, _PLACES)), "")
        for column in differing(old or blank, new or blank, figures):
            yield layout.title(column, row), place, column in layout.results
