"""Tells from the path which of the three jobs is asked for, and does it."""

from decimal import Decimal
from pathlib import Path

from pipeline.audit.compare import folders
from pipeline.audit.compare.comparison import Job, MonthCompared
from pipeline.audit.compare.months import OurMonths
from pipeline.audit.compare.parallel import parallel_run
from pipeline.basics.findings import Report
from pipeline.inputs.files.folder import table_files
from pipeline.run.workspace import Workspace
from pipeline.tariffs.registry import CATALOGUE


def job_of(path: Path) -> Job:
    """A folder of tables such as `tablas/` is results, in several files."""
    holds_results = any(
        Path(name).stem in CATALOGUE.results.keys() - CATALOGUE.tables.keys() for name in table_files(path)
    )
    return folders.job_of(path) if path.is_dir() and not holds_results else Job.PARALLEL_RUN


def compare_months(
    workspace: Workspace, months: list[str], path: Path, tolerance: Decimal, report: Report
) -> list[MonthCompared]:
    ours, job = OurMonths(workspace, report), job_of(path)
    # From the last, which computes the unpublished months before it on its way.
    our_sides = [ours[month] for month in reversed(months)][::-1]
    if job is Job.PARALLEL_RUN:
        files = [path / name for name in table_files(path)] or [path]
        return parallel_run(files, months, ours, tolerance, report)
    their_sides = (
        folders.computed_months(path, months, ours)
        if job is Job.WHAT_IF
        else folders.published_months(path, months)
    )
    sides = zip(months, our_sides, their_sides, strict=True)
    return [folders.compare_sides(*side, tolerance) for side in sides]
