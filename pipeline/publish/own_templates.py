"""What a company's own templates are held to: a time limit, and the month's tariffs."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Finding, Where, finding
from pipeline.notice.model import Company, Notice
from pipeline.publish.jobs import Job, Limit
from pipeline.publish.printed import figures_in
from pipeline.publish.stated import in_words, lacking, stated_tariffs
from pipeline.publish.templates import TemplateStopped, drawing
from pipeline.tariffs.compute import Tariffs

# The product's own templates take under a tenth of this.
SECONDS, _ROWS_PER_EXTRA_SECOND = 30, 400


def time_limit(files: list[str], document: str, rows: int) -> Limit:
    seconds = SECONDS + rows // _ROWS_PER_EXTRA_SECOND
    subject = "La plantilla" + (f", o {spanish.listing(files[1:], 'o')}," if files[1:] else "")
    message = (
        f"{subject} no terminó de componer {document} en {seconds} segundos, y se detuvo. Busque en ella un"
        " ciclo sin fin, o bórrela para usar la original."
    )
    return Limit(seconds, TemplateStopped([finding(Error.BAD_TEMPLATE, Where(files[0]), message)]))


class _Duty(NamedTuple):
    company: Company
    figures: set[Decimal]


class Supervisor:
    def __init__(self, tariffs: Tariffs) -> None:
        self._tariffs = tariffs
        self._rows = sum(map(len, tariffs.tables.values()))
        self._duties: dict[str, _Duty] = {}
        self._lacks: defaultdict[str, dict[str, set[Decimal]]] = defaultdict(dict)
        """By template, and then by document."""

    def supervised(self, job: Job, company: Company) -> Job:
        """The same job, with a limit if an own template has a hand in it."""
        if not (files := drawing(job.path, company)):
            return job
        if job.path.startswith("publico/"):
            due = stated_tariffs(self._tariffs, company)
        else:
            due = _tabulated(next(item for item in job.arguments if isinstance(item, Notice)))
        self._duties[job.path] = _Duty(company, due)
        return job._replace(limit=time_limit(files, job.path, self._rows))

    def read(self, path: str, content: bytes) -> None:
        if duty := self._duties.pop(path, None):
            company, due = duty
            if lacks := lacking(due, figures_in(path, content) or (), company):
                self._lacks[drawing(path, company)[0]][path] = lacks

    def warnings(self) -> list[Finding]:
        """One for each template, however many documents it spoils."""
        warnings = []
        for template, documents in self._lacks.items():
            message = (
                f"Esta plantilla propia deja a {spanish.listing(documents, at_most=3)} sin"
                f" {in_words(set().union(*documents.values()))}. Haga que tome las cifras de los datos del"
                " mes, o bórrela para usar la original."
            )
            warnings.append(finding(Warn.OWN_TEMPLATE, Where(template), message))
        return warnings


def _tabulated(notice: Notice) -> set[Decimal]:
    """The letter and the annex carry only the few figures that are handed to them."""
    lines = (line for part in notice.parts for table in part.tables for line in table.lines())
    return {cell for line in lines for cell in line if isinstance(cell, Decimal)}
