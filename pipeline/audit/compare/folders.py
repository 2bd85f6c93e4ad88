"""Compares our months with a folder of other inputs (a what-if) or of outputs (a recalculation)."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from pipeline.archive.folder import Archive
from pipeline.archive.manifest import MANIFEST
from pipeline.archive.record import Record
from pipeline.audit.compare.comparison import Job, MonthCompared, Unmatched, allowance, figures_of
from pipeline.audit.compare.months import OurMonths
from pipeline.audit.diff import causes_in, of_output
from pipeline.audit.sides import Computed, Published, Side
from pipeline.basics.codes import Error
from pipeline.basics.findings import InputsRefused, blocked
from pipeline.basics.months import month_folders
from pipeline.inputs.files.folder import table_files
from pipeline.review.matching import Naming, paired_tariffs
from pipeline.run.build import compute_month
from pipeline.run.workspace import of_month
from pipeline.tariffs.registry import OUTPUTS


def job_of(folder: Path) -> Job:
    months = [folder, *(folder / month for month in month_folders(folder))]
    return Job.RECALCULATION if any((path / MANIFEST).exists() for path in months) else Job.WHAT_IF


def published_months(folder: Path, months: list[str]) -> Iterator[Side]:
    """Yields each month as it is published in `folder`, which is an output folder or one month of it."""
    for month in months:
        record = Record(folder) if (folder / MANIFEST).exists() else Archive(folder).find(month)
        if not record or record.manifest.month != month:
            raise blocked(Error.NOT_PUBLISHED, f"El mes {month} no está publicado en {folder}.")
        yield Published(record)


def computed_months(folder: Path, months: list[str], ours: OurMonths) -> Iterator[Side]:
    """Yields each month computed from other inputs, starting from the state that our first month did.

    `folder` has one month's inputs, or a subfolder for each month.
    """
    opening = ours[months[0]].tariffs.context.opening
    for month in months:
        inputs = folder if len(months) == 1 and not (folder / month).is_dir() else folder / month
        if not table_files(inputs):
            raise blocked(Error.NO_INPUTS, f"No hay insumos ni meses publicados en {inputs}.")
        edition = ours[month].tariffs.context.edition
        try:
            result = compute_month(month, inputs, opening, replace(edition, inputs=None))
        except InputsRefused as refusal:
            raise InputsRefused(of_month(list(refusal.findings), str(inputs), month)) from None
        opening = result.closing
        yield Computed(result.tariffs)


def compare_sides(month: str, ours: Side, theirs: Side, tolerance: Decimal) -> MonthCompared:
    """Pairs the rows of two versions of a month, and returns the differences beyond the tolerance."""
    result = MonthCompared(month, isinstance(ours, Published))
    our_naming, their_naming = Naming(ours.renames), Naming(theirs.renames)
    cause = causes_in(theirs)
    for name, layout in OUTPUTS.items():
        if not layout.results:
            continue
        rows = (side.table(name).to_pylist() for side in (ours, theirs))
        our_rows, their_rows = (their_naming.of_output(our_naming.of_output(own)) for own in rows)
        pairs, columns = paired_tariffs(layout, our_rows, their_rows), figures_of(layout)
        for one, other in pairs:
            if one and other:
                result.pairs.append((layout, one, other))
                result.compared.update(
                    (name, c)
                    for c in columns
                    if c in one and c in other and (one[c], other[c]) != (None, None)
                )
        for item in of_output(layout, pairs, columns, cause):
            if not item.column:
                reason = f"solo está en {'el mes' if item.before else 'la otra carpeta'}"
                result.unmatched.append(Unmatched(name, item.labels, reason, is_ours=item.before))
            elif item.change is None or abs(item.change) > allowance(tolerance, item.unit):
                result.differences.append(item)
    return result
