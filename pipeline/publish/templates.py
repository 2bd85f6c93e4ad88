"""The product's templates, with a company's own in their place."""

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
"""Each document's template. The other templates of its medium are shared."""
_INTERNAL = ("revision.html", "hallazgos.html")
"""They report on a company's inputs, so it cannot replace them."""


class TemplateStopped(InputsRefused):
    """An own template was not let run, or not let finish: it may be hostile, and not merely broken."""


@cache
def _stock() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(TEMPLATES.iterdir()) if path.is_file()}


def template_names() -> list[str]:
    return [name for name in _stock() if name not in _INTERNAL]


def templates_of(company: Company | None) -> dict[str, bytes]:
    return _stock() | {name: content for name, (_, content) in (company.templates if company else {}).items()}


def own_files(companies: Iterable[Company]) -> list[str]:
    return sorted({file for company in companies for file, _ in company.templates.values()})


def drawing(path: str, company: Company) -> list[str]:
    """The company's own templates that may have a hand in a document, its main one first."""
    if not (main := _MAIN.get(PurePosixPath(path).name)):
        return []
    shared = [
        name
        for name in company.templates
        if name not in _MAIN.values() and name.endswith(".typ") == main.endswith(".typ")
    ]
    return [company.templates[name][0] for name in (main, *shared) if name in company.templates]


def blame(
    company: Company | None, suffixes: tuple[str, ...], error: object, trail: Iterable[tuple[str, int | None]]
) -> InputsRefused | None:
    """The refusal for a failure that a company's own template may have caused.

    `trail` has the templates and lines that led to the failure, the innermost first.
    """
    own = {
        name: file
        for name, (file, _) in (company.templates if company else {}).items()
        if name.endswith(suffixes)
    }
    if not own:
        return None
    if culprit := next(((own[name], line) for name, line in trail if name in own), None):
        file, line = culprit
        subject = "La plantilla tiene un error" + (f" en la línea {line}" if line else "")
    else:
        file, *others = own.values()
        subject = (
            "La plantilla" + (f", o {spanish.listing(others, 'o')}," if others else "") + " causa un error"
        )
    return refused(
        Error.BAD_TEMPLATE, Where(file), f"{subject}: {error}. Corríjala, o bórrela para usar la original."
    )
