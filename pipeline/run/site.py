"""Gathers each company's closed months from the output folder, as they were published."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pipeline.archive.checksums import SUMS, parse_sums
from pipeline.archive.folder import Archive
from pipeline.archive.record import Record
from pipeline.archive.transaction import exclusive
from pipeline.basics.codes import Error
from pipeline.basics.findings import Report, Where, blocked, refused
from pipeline.basics.text import fold, folder_names
from pipeline.engine.context import Context
from pipeline.notice.model import Company
from pipeline.publish.company import read_companies
from pipeline.publish.jobs import Job, run_in_workers
from pipeline.publish.open_data import public_tables
from pipeline.publish.own_templates import time_limit
from pipeline.publish.templates import drawing
from pipeline.publish.web.site import PAGE, Publication, site_files
from pipeline.run.mirror import Mirror
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS


class Site(NamedTuple):
    company: str
    folder: Path
    months: list[str]


def build_sites(archive: Archive, destination: Path) -> list[Site]:
    """Writes a site for each company under `destination`, and returns them."""
    if not any(map(archive.is_closed, archive.months())):
        message = (
            f"No hay meses cerrados en {archive.root}, y el sitio no muestra borradores. Cierre el mes que ya"
            " publicó con «tarifas close MES»."
        )
        raise blocked(Error.NOT_PUBLISHED, message)
    with exclusive(archive):
        histories: defaultdict[str, list[list[Record]]] = defaultdict(list)
        companies: dict[str, Company] = {}
        for month in filter(archive.is_closed, reversed(archive.months())):
            versions = _official_versions(archive, month)
            names = versions[-1].manifest.companies
            if any(fold(name) not in companies for name in names):
                companies = {fold(company.name): company for company in _companies(versions[-1])} | companies
            for name in names:
                histories[fold(name)].insert(0, versions)

        mirror, sites = Mirror(destination), []
        folders = folder_names(company.name for company in companies.values())
        for key, company in sorted(companies.items()):
            months = [_with_corrections(versions, key) for versions in histories[key]]
            mirror.write(folders[company.name], _rendered(company, months))
            sites.append(Site(company.name, destination / folders[company.name], [m.month for m in months]))
        mirror.keep_only(folders.values())
    return sites


def _rendered(company: Company, months: list[Publication]) -> dict[str, bytes]:
    """Returns the files of a company's site. Own templates run in a worker, which can be stopped."""
    if not (own := drawing(PAGE, company)):
        return site_files(company, months)
    rows = sum(len(table) for month in months for table in month.tables.values())
    job = Job("", site_files, (company, months), time_limit(own, "el sitio", rows))
    files: dict[str, bytes] = dict(run_in_workers([job], 1))[job.path]
    return files


def _official_versions(archive: Archive, month: str) -> list[Record]:
    """Returns a month's versions, oldest first, and raises if any differs from what was closed."""
    records = [*archive.versions(month).values(), archive.record(month)]
    marked = archive.closed_fingerprints(month)
    for record in records:
        altered = [path for path in record.altered_files() if not path.startswith("interno/")]
        if altered or record.fingerprint not in (marked[-1:] if record is records[-1] else marked):
            where = (record.folder / (altered[0] if altered else SUMS)).relative_to(archive.root)
            message = f"Cambió después del cierre, y el sitio no se hizo. Ejecute «tarifas verify {month}»."
            raise refused(Error.DAMAGED_RECORD, Where(where.as_posix()), message)
    return records


def _companies(record: Record) -> list[Company]:
    """Returns a month's companies, with the name, colour, logo and templates that they had then."""
    manifest = record.manifest
    context = Context(
        manifest.month, record.inputs(), CATALOGUE, record.opening()[1], manifest.edition, Report()
    )
    companies = read_companies(context, manifest.companies)
    if len(companies) < len(manifest.companies):
        context.report.refuse_if_failed()
    return companies


def _with_corrections(versions: list[Record], company: str) -> Publication:
    """Returns a company's current publication of a month, with those that its corrections replaced."""
    current, replaced = _publication(versions[-1], company), []
    for old, new in pairwise(versions):
        changed = correction.companies if (correction := new.manifest.options.correction) else ()
        if company in map(fold, changed) and company in map(fold, old.manifest.companies):
            number, reason = int(old.folder.name.removeprefix("v")), _correction(new, company)
            replaced.append(replace(_publication(old, company), number=number, replaced_because=reason))
    return replace(current, replaced=replaced)


def _correction(record: Record, company: str) -> str:
    correction = record.manifest.options.correction
    name = next(name for name in record.manifest.companies if fold(name) == company)
    return correction.statement_for(name) if correction else ""


def _publication(record: Record, company: str) -> Publication:
    folders = folder_names(record.manifest.companies)
    name = next(name for name in folders if fold(name) == company)
    paths = (path.rpartition("/") for path in parse_sums((record.folder / SUMS).read_bytes()))
    files = {
        file: (record.folder / parent / file).read_bytes()
        for parent, _, file in paths
        if parent == f"publico/{folders[name]}"
    }
    tables = public_tables({table: record.table(table) for table in OUTPUTS}, name)
    return Publication(record.manifest.month, files, tables, _correction(record, company))
