"""Hands a published month to billing, the regulator and the outlets. It changes nothing in the month."""

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pipeline.archive.checksums import SUMS
from pipeline.archive.folder import Archive
from pipeline.archive.record import Record
from pipeline.audit.selection import Chosen, select
from pipeline.audit.sides import Published
from pipeline.basics.codes import Error
from pipeline.basics.disk import move, write_file, writing
from pipeline.basics.findings import Where, refused
from pipeline.notice.exports import BILLING, POSTERS, SUI
from pipeline.notice.model import Company
from pipeline.publish.company import read_companies
from pipeline.publish.exports.posters import POSTER_FILES, poster_jobs
from pipeline.publish.exports.tables import billing_sheet, caveats_of, table_files
from pipeline.publish.jobs import Job, default_workers, run_here, run_in_workers
from pipeline.run.replay import under_todays_rules
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import REGIMES

KINDS = {
    BILLING: "Los cargos para el sistema de facturación",
    SUI: "Las hojas de trabajo para el SUI (gas por red)",
    POSTERS: "Los carteles de precios (GLP en cilindros y tanques)",
}
REPLACED = "anteriores"
"""The subfolder that takes the files of an earlier export, which the analyst may have filled in."""
_FILES_WORTH_WORKERS = 6
_MOST_WORKERS = 2  # Each takes some 250 MB.


class Export(NamedTuple):
    """What is to be written, and what the analyst must be told of it."""

    jobs: list[Job]
    """Their paths start with the company's folder."""
    notes: list[str]


def kinds_of(record: Record) -> list[str]:
    """Returns the kinds of export that apply to a month."""
    regimes = [regime for regime in REGIMES if any(map(record.has_table, regime.outputs))]
    return [kind for kind in KINDS if any(kind in regime.exports for regime in regimes)]


def plan_export(archive: Archive, month: str, kind: str, query: Mapping[str, str]) -> Export:
    """Returns the files of one kind for the rows that `query` chooses. Refuses a month that was altered."""
    record = archive.record(month)
    _refuse_if_altered(archive, record, month)
    tariffs = Published(record).tariffs
    companies = read_companies(tariffs.context, tariffs.companies)
    tariffs.context.report.refuse_if_failed()
    chosen, export = select(tariffs, query, one_place=False), Export([], _standing(archive, record))
    of_the_month = list(export.notes)
    for company in companies:
        if own := list(filter(None, (_of_company(item, company) for item in chosen))):
            jobs, notes = _company_files(kind, tariffs, company, own, record, of_the_month)
            export.jobs.extend(job._replace(path=f"{company.folder}/{job.path}") for job in jobs)
            export.notes.extend(notes)
    return export


def _refuse_if_altered(archive: Archive, record: Record, month: str) -> None:
    altered = list(record.altered_files()) or ([] if archive.matches_its_mark(month) else [SUMS])
    if altered:
        message = f"Cambió después de publicarse, y no se exportó nada. Ejecute «tarifas verify {month}»."
        raise refused(Error.DAMAGED_RECORD, Where(f"{month}/{altered[0]}"), message)


def _standing(archive: Archive, record: Record) -> list[str]:
    """Returns what makes a month's figures less than final."""
    month = record.manifest.month
    notes = [under_todays_rules(record, archive)]
    if not archive.is_closed(month):
        notes.append(
            f"{month} no está cerrado, y sus cifras aún pueden cambiar. Exporte de nuevo tras cerrarlo."
        )
    if month in archive.stale(month):
        notes.append(f"{month} está desactualizado, porque cambió un mes anterior. Publíquelo de nuevo.")
    return list(filter(None, notes))


def _of_company(item: Chosen, company: Company) -> Chosen | None:
    positions = sorted(
        set(item.positions).intersection(item.outcome.positions(item.layout.name, company.name))
    )
    return (
        item._replace(positions=positions) if positions and company.name in item.outcome.companies else None
    )


def _company_files(
    kind: str,
    tariffs: Tariffs,
    company: Company,
    chosen: list[Chosen],
    record: Record,
    of_the_month: list[str],
) -> Export:
    month, correction = record.manifest.month, record.manifest.options.correction
    is_corrected = bool(correction and correction.statement_for(company.name))
    notes = [f"El aviso de {company.name} lleva la marca «{company.watermark}»."] if company.watermark else []
    if kind == POSTERS:
        posters = [poster for item in chosen for poster in item.outcome.posters(company, item.positions)]
        corrected = [
            "El aviso de este mes se corrigió. Este cartel reemplaza cualquier otro de las mismas fechas."
        ]
        jobs = poster_jobs(company, posters, corrected if is_corrected else [])
        return Export(jobs, notes if jobs else [])
    outcomes = [outcome for _, outcome in tariffs.outcomes_of(company.name)]
    if kind == BILLING:
        charges = [row for outcome in outcomes for row in outcome.charges(company)]
        others = tariffs.context.inputs["otros_cargos"].grouped("empresa").get((company.name,), [])
        sheets = [billing_sheet(company, charges, [[row["concepto"], row["valor"]] for row in others])]
    else:
        sheets = [sheet for outcome in outcomes for sheet in outcome.worksheets(company)]
    if not any(sheet.rows for sheet in sheets):
        return Export([], [])
    provenance = (
        "Sale del mes publicado con la huella"
        f" {record.fingerprint}{', que es una corrección' * is_corrected}."
    )
    notes += caveats_of(company, sheets)
    files = table_files(kind, company.legal_name, month, sheets, [*of_the_month, *notes, provenance])
    return Export([Job(name, bytes, (content,), stays=True) for name, content in files.items()], notes)


def write_export(jobs: list[Job], destination: Path, advance: Callable[[], object]) -> list[Path]:
    """Makes every file before it puts any in its place.

    Returns the earlier files that it had to set aside.
    """
    is_long = sum(not job.stays for job in jobs) > _FILES_WORTH_WORKERS
    results = run_in_workers(jobs, min(default_workers(), _MOST_WORKERS)) if is_long else run_here(jobs)
    # On the destination's own disk, so that putting a file in place is a rename.
    existing = next(folder for folder in (destination, *destination.parents) if folder.exists())
    with writing(destination), TemporaryDirectory(prefix=".tarifas-", dir=existing) as staging:
        for path, content in results:
            write_file(Path(staging, path), content)
            advance()
        paths = [job.path for job in jobs]
        set_aside = [_set_aside(old) for old in _outdated(paths, Path(staging), destination)]
        for path in paths:
            if not (destination / path).exists():
                move(Path(staging, path), destination / path)
    return set_aside


def _outdated(paths: list[str], staging: Path, destination: Path) -> Iterable[Path]:
    """Returns the files that the new ones replace, and any other poster, whose prices may be old."""
    earlier = {destination / path for path in paths if (destination / path).exists()}
    for folder in {(destination / path).parent for path in paths if Path(path).match(POSTER_FILES)}:
        earlier.update(folder.glob(POSTER_FILES))
    fresh = {old: staging / old.relative_to(destination) for old in sorted(earlier)}
    return [old for old, new in fresh.items() if not new.exists() or new.read_bytes() != old.read_bytes()]


def _set_aside(file: Path) -> Path:
    folder = file.parent / REPLACED
    numbered = (folder / f"{file.stem}-{number}{file.suffix}" for number in count(1))
    target = next(path for path in numbered if not path.exists())
    move(file, target)
    return target
