"""Holds a company's own templates to a time limit, and checks that they print the month's tariffs."""

from collections import defaultdict
from decimal import Decimal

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
    """Returns the limit for drawing `document` with the own templates `files`, in a month of `rows` rows."""
    seconds = SECONDS + rows // _ROWS_PER_EXTRA_SECOND
    subject = "La plantilla" + (f", o {spanish.listing(files[1:], 'o')}," if files[1:] else "")
    message = (
        f"{subject} no terminó de componer {document} en {seconds} segundos, y se detuvo. Busque en ella un"
        " ciclo sin fin, o bórrela para usar la original."
    )
    return Limit(seconds, TemplateStopped([finding(Error.BAD_TEMPLATE, Where(files[0]), message)]))


class Supervisor:
    """Watches the documents that companies' own templates draw."""

    def __init__(self, tariffs: Tariffs) -> None:
        self._tariffs = tariffs
        self._rows = sum(map(len, tariffs.tables.values()))
        self._expected: dict[str, tuple[Company, set[Decimal]]] = {}
        """Each document's path gives its company, and the figures that it must show."""
        self._missing: defaultdict[str, dict[str, set[Decimal]]] = defaultdict(dict)
        """The figures that were not found are kept by template, and then by document."""

    def supervised(self, job: Job, company: Company) -> Job:
        """Returns the job, with a time limit if an own template affects it, and notes what it must show."""
        if not (files := drawing(job.path, company)):
            return job
        if job.path.startswith("publico/"):
            due = stated_tariffs(self._tariffs, company)
        else:
            due = _tabulated(next(item for item in job.arguments if isinstance(item, Notice)))
        self._expected[job.path] = company, due
        return job._replace(limit=time_limit(files, job.path, self._rows))

    def read(self, path: str, content: bytes) -> None:
        """Reads a finished document, and notes the expected figures that it lacks."""
        if path in self._expected:
            company, due = self._expected.pop(path)
            if missing := lacking(due, figures_in(path, content) or (), company):
                self._missing[drawing(path, company)[0]][path] = missing

    def warnings(self) -> list[Finding]:
        """Returns one warning for each template that left figures out, however many documents it spoils."""
        warnings = []
        for template, documents in self._missing.items():
            message = (
                f"Esta plantilla propia deja a {spanish.listing(documents, at_most=3)} sin"
                f" {in_words(set().union(*documents.values()))}. Haga que tome las cifras de los datos del"
                " mes, o bórrela para usar la original."
            )
            warnings.append(finding(Warn.OWN_TEMPLATE, Where(template), message))
        return warnings


def _tabulated(notice: Notice) -> set[Decimal]:
    """Returns the figures in the notice's tables, which are all that the letter and the annex must show."""
    lines = (line for part in notice.parts for table in part.tables for line in table.lines())
    return {cell for line in lines for cell in line if isinstance(cell, Decimal)}
