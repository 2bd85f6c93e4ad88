"""Which documents a month has in each format, and where they go."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial

from pipeline.basics import spanish
from pipeline.basics.run_options import PLACES_TITLE, Options
from pipeline.notice.model import Chart, Company, Notice, Part, Passage
from pipeline.publish.describe import describe
from pipeline.publish.excel.annex_workbook import annex_workbook
from pipeline.publish.excel.calculation import calculation
from pipeline.publish.excel.calculation_workbook import calculation_workbook
from pipeline.publish.excel.notice_workbook import notice_workbook
from pipeline.publish.jobs import Job, default_workers, run_here, run_in_workers
from pipeline.publish.open_data import open_data
from pipeline.publish.own_templates import Supervisor
from pipeline.publish.pdf.letter import letter_pdf
from pipeline.publish.pdf.press import Area, press_pdf
from pipeline.publish.templates import own_files
from pipeline.publish.web.page import web_page
from pipeline.publish.web.review import MOST_CHARTS, REVIEW, review_page
from pipeline.review.month import Review
from pipeline.tariffs.compute import Tariffs

# Below this, starting the workers takes longer than the work that they would share.
_ROWS_WORTH_WORKERS, _ROWS_PER_COMPANY = 4000, 1000
_DOWNLOADS = {"pdf": "aviso.pdf", "xlsx": "tarifas.xlsx"}


@dataclass
class Documents:
    tariffs: Tariffs
    companies: list[Company]
    options: Options
    review: Review
    """Rendering adds to its warnings those about own templates."""
    areas: dict[str, Area] = field(default_factory=dict)
    """The newspaper notice's size, by its path, once it is rendered."""
    _charts: list[tuple[str, Chart]] = field(default_factory=list)

    def render(self, workers: int | None) -> Iterator[tuple[str, bytes]]:
        rows = sum(map(len, self.tariffs.tables.values())) + _ROWS_PER_COMPANY * len(self.companies)
        workers = workers or (default_workers() if rows > _ROWS_WORTH_WORKERS else 1)
        own, supervisor = own_files(self.companies), Supervisor(self.tariffs)
        jobs = (
            supervisor.supervised(job, company) for company in self.companies for job in self._jobs(company)
        )
        for path, result in run_in_workers(jobs, workers) if own or workers > 1 else run_here(jobs):
            if isinstance(result, tuple):
                result, self.areas[path] = result
            supervisor.read(path, result)
            yield path, result
        self.review.warnings += supervisor.warnings()
        if "html" in self.options.formats:
            statement = self.options.correction.statement if self.options.correction else ""
            yield REVIEW, review_page(self.tariffs, self.review, self._charts, statement, own)

    def _jobs(self, company: Company) -> Iterator[Job]:
        """Yields a job for each of a company's documents, the slowest first."""
        public, internal = f"publico/{company.folder}", f"interno/{company.folder}"
        formats, correction = self.options.formats, self.options.correction
        statement = correction.statement_for(company.name) if correction else ""
        places = correction.places_of(company.name) if correction else []
        brief = describe(self.tariffs, company, statement)
        notice = _listing(brief, places)
        if len(self._charts) < MOST_CHARTS:
            self._charts += [(company.name, part.chart) for part in notice.parts if part.chart]
        annexes = [part.annex for part in notice.parts if part.annex]
        annex = replace(
            notice,
            parts=annexes,
            correction=correction.annex_statement_for(company.name) if correction else "",
        )
        if "pdf" in formats:
            yield Job(f"{public}/aviso.pdf", letter_pdf, ("aviso.typ", _without_breakdowns(notice)))
            yield Job(f"{public}/prensa.pdf", press_pdf, (_for_the_press(brief),))
            yield Job(f"{internal}/carta.pdf", letter_pdf, ("carta.typ", _summarised(notice)))
            if annexes:
                yield Job(f"{internal}/anexo_minoristas.pdf", letter_pdf, ("anexo.typ", annex))
        # With no more companies to prepare, this process would only wait for the PDFs.
        job = partial(Job, stays=company is self.companies[-1])
        if "xlsx" in formats:
            yield job(f"{internal}/calculo.xlsx", calculation_workbook, (calculation(self.tariffs, company),))
            yield job(f"{public}/tarifas.xlsx", notice_workbook, (notice,))
            if annexes:
                yield job(f"{internal}/anexo_minoristas.xlsx", annex_workbook, (annex,))
        if "html" in formats:
            data = open_data(self.tariffs, company, statement, places)
            beside = [name for kind, name in _DOWNLOADS.items() if kind in formats]
            yield job(f"{public}/index.html", web_page, (replace(notice, files=(*beside, *data)),))
            yield from (Job(f"{public}/{name}", bytes, (data[name],), stays=True) for name in data)


def _listing(notice: Notice, places: list[str]) -> Notice:
    """Adds the list of the places that a correction affects, to which its banner refers."""
    if not places:
        return notice
    *others, last = notice.parts
    item = spanish.count(len(places), "lugar", "lugares"), spanish.listing(places).removesuffix(".") + "."
    last = replace(last, passages=[*last.passages, Passage(PLACES_TITLE, [item])])
    return replace(notice, parts=[*others, last])


def _for_the_press(notice: Notice) -> Notice:
    """Drops the households' tables too, since they repeat figures and a newspaper charges for space."""
    return _without_breakdowns(replace(notice, parts=[replace(part, household=[]) for part in notice.parts]))


def _without_breakdowns(notice: Notice) -> Notice:
    """Drops the breakdowns, which no PDF has and which a worker would be slow to receive."""
    parts = [
        replace(part, tables=[replace(table, breakdown=None) for table in part.tables])
        for part in notice.parts
    ]
    return replace(notice, parts=parts)


def _summarised(notice: Notice) -> Notice:
    parts = [
        Part(part.title, part.legal_basis, part.period, part.summary, copies_to=part.copies_to)
        for part in notice.parts
    ]
    return replace(notice, parts=parts)
