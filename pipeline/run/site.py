"""Gathers each company's closed months from the output folder, as they were published."""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from pipeline.archive.checksums import SUMS, parse_sums
from pipeline.archive.folder import Archive
from pipeline.archive.record import Record
from pipeline.archive.transaction import exclusive
from pipeline.basics.codes import Error
from pipeline.basics.findings import Where, blocked, refused
from pipeline.basics.months import today_in_bogota
from pipeline.basics.text import fold, folder_names
from pipeline.notice.model import Company
from pipeline.publish.jobs import Job, run_in_workers
from pipeline.publish.open_data import public_tables
from pipeline.publish.own_templates import time_limit
from pipeline.publish.templates import drawing
from pipeline.publish.web.site import PAGE, Publication, site_files
from pipeline.run.mirror import Mirror
from pipeline.run.replay import companies_in
from pipeline.tariffs.registry import OUTPUTS


class Site(NamedTuple):
    company: str
    folder: Path
    months: list[str]
    former: list[Path]
    """The folders of its earlier names, which hold the same site."""


@dataclass
class _History:
    """One company through its changes of name."""

    names: dict[Record, str] = field(default_factory=dict)
    """What each official version that has the company calls it, oldest first."""
    months: list[list[Record]] = field(default_factory=list)
    """The versions of each month in whose current version it is."""

    @property
    def name(self) -> str:
        return next(reversed(self.names.values()))


def build_sites(archive: Archive, destination: Path) -> list[Site]:
    """Writes a site for each company under `destination`, and returns them."""
    if not any(map(archive.is_closed, archive.months())):
        message = (
            f"No hay meses cerrados en {archive.root}, y el sitio no muestra borradores. Cierre el mes que ya"
            " publicó con «tarifas close MES»."
        )
        raise blocked(Error.NOT_PUBLISHED, message)
    with exclusive(archive):
        histories, companies_of = _histories(archive), cache(companies_in)
        folders = folder_names(history.name for history in histories)
        mirror, sites, taken = Mirror(destination), [], set(folders.values())
        for history in histories:
            latest = history.months[-1][-1]
            company = next(item for item in companies_of(latest) if item.name == history.names[latest])
            months = [_with_corrections(versions, history.names) for versions in history.months]
            earlier = {name for name in history.names.values() if fold(name) != fold(history.name)}
            former = sorted({folder_names([name])[name] for name in earlier} - taken)
            taken.update(former)
            files = _rendered(company, months)
            for folder in (folders[history.name], *former):
                mirror.write(folder, files)
            home, *others = (destination / folder for folder in (folders[history.name], *former))
            sites.append(Site(company.name, home, [item.month for item in months], others))
        mirror.keep_only(taken)
    return sites


def _histories(archive: Archive) -> list[_History]:
    """Returns each company's closed months. A company that `nombres` renames keeps those of its old name."""
    known: dict[str, _History] = {}
    for month in filter(archive.is_closed, archive.months()):
        versions = _official_versions(archive, month)
        for record in versions:
            names = {fold(name): name for name in record.manifest.companies}
            if (absent := known.keys() - names.keys()) and names.keys() - known.keys():
                renames = record.inputs().renames
                for key in sorted(absent):
                    renamed = fold(renames.name_of("empresa", known[key].name, known[key].name))
                    if renamed in names and renamed not in known:
                        known[renamed] = known.pop(key)
            for key, name in names.items():
                known.setdefault(key, _History()).names[record] = name
        for key in names:
            known[key].months.append(versions)
    return [history for _, history in sorted(known.items()) if history.months]


def _rendered(company: Company, months: list[Publication]) -> dict[str, bytes]:
    """Returns the files of a company's site. Own templates run in a worker, which can be stopped."""
    if not (own := drawing(PAGE, company)):
        return site_files(company, months, today_in_bogota())
    rows = sum(len(table) for month in months for table in month.tables.values())
    job = Job("", site_files, (company, months, today_in_bogota()), time_limit(own, "el sitio", rows))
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


def _with_corrections(versions: list[Record], names: dict[Record, str]) -> Publication:
    """Returns a company's current publication of a month, with those that its corrections replaced."""
    current, replaced = _publication(versions[-1], names[versions[-1]]), []
    for old, new in pairwise(versions):
        correction = new.manifest.options.correction
        if correction and old in names and names.get(new) in correction.companies:
            number, reason = int(old.folder.name.removeprefix("v")), correction.statement_for(names[new])
            replaced.append(replace(_publication(old, names[old]), number=number, replaced_because=reason))
    return replace(current, replaced=replaced)


def _publication(record: Record, company: str) -> Publication:
    folder = f"publico/{folder_names(record.manifest.companies)[company]}"
    paths = (path.rpartition("/") for path in parse_sums((record.folder / SUMS).read_bytes()))
    files = {
        file: (record.folder / parent / file).read_bytes() for parent, _, file in paths if parent == folder
    }
    tables = public_tables({table: record.table(table) for table in OUTPUTS}, company)
    publication = Publication(record.manifest.month, files, tables)
    if correction := record.manifest.options.correction:
        return replace(
            publication, correction=correction.statement_for(company), places=correction.places_of(company)
        )
    return publication
