"""Finds the product's templates, and the company's own that replace them."""

from collections.abc import Iterable
from functools import cache
from pathlib import PurePosixPath

from pipeline.basics import spanish
from pipeline.basics.bundled import TEMPLATES
from pipeline.basics.codes import Error
from pipeline.basics.findings import InputsRefused, Where, refused
from pipeline.notice.model import Company

_MAIN = {
    "aviso.pdf": "aviso.typ",
    "prensa.pdf": "prensa.typ",
    "carta.pdf": "carta.typ",
    "anexo_minoristas.pdf": "anexo.typ",
    "index.html": "index.html",
}
"""Each document has a main template. The other templates of its medium are shared."""
_INTERNAL = ("cartel.typ", "explicacion.html", "revision.html", "revision_compras.html", "hallazgos.html")
"""A company cannot replace these, which are no part of its notice."""


class TemplateStopped(InputsRefused):
    """A company's own template was refused or stopped. It may be hostile, and not merely broken."""


@cache
def _stock() -> dict[str, bytes]:
    # Those in `fijas` lie apart, so that a company that copies the folder's files gets none that is refused.
    paths = sorted([*TEMPLATES.iterdir(), *(TEMPLATES / "fijas").iterdir()])
    return {path.name: path.read_bytes() for path in paths if path.is_file()}


def template_names() -> list[str]:
    """Returns the names of the templates that a company may replace."""
    return [name for name in _stock() if name not in _INTERNAL]


def templates_of(company: Company | None) -> dict[str, bytes]:
    """Returns every template's content by name, with the company's own in place of the product's."""
    return _stock() | {name: content for name, (_, content) in (company.templates if company else {}).items()}


def _own_templates(company: Company | None) -> dict[str, str]:
    """Returns the file of each of the company's own templates, by the name of the one that it replaces."""
    return {name: file for name, (file, _) in company.templates.items()} if company else {}


def own_files(companies: Iterable[Company]) -> list[str]:
    """Returns the paths of the companies' own templates."""
    return sorted({file for company in companies for file, _ in company.templates.values()})


def drawing(path: str, company: Company) -> list[str]:
    """Returns the company's own templates that may affect the document at `path`, the main one first."""
    if not (main := _MAIN.get(PurePosixPath(path).name)):
        return []
    own = _own_templates(company)
    shared = [name for name in own if name not in _MAIN.values()]
    of_its_medium = [name for name in shared if name.endswith(".typ") == main.endswith(".typ")]
    return [own[name] for name in (main, *of_its_medium) if name in own]


def blame(
    company: Company | None, suffixes: tuple[str, ...], error: object, trail: Iterable[tuple[str, int | None]]
) -> InputsRefused | None:
    """Returns the refusal for a failure, or None if the company has no own template with these suffixes.

    `trail` has the templates and lines that led to the failure, the innermost first.
    """
    own = {name: file for name, file in _own_templates(company).items() if name.endswith(suffixes)}
    if not own:
        return None
    if culprit := next(((own[name], line) for name, line in trail if name in own), None):
        file, line = culprit
        subject = "La plantilla tiene un error" + (f" en la línea {line}" if line else "")
    else:
        file, *others = own.values()
        alternatives = f", o {spanish.listing(others, 'o')}," if others else ""
        subject = f"La plantilla{alternatives} causa un error"
    message = f"{subject}: {error}. Corríjala, o bórrela para usar la original."
    return refused(Error.BAD_TEMPLATE, Where(file), message)
