"""The product's templates, with a company's own in their place."""

from functools import cache
from typing import Any

from pipeline.bundled import TEMPLATES
from pipeline.codes import Error
from pipeline.findings import InputsRefused, Where, refused
from pipeline.publish.notice import Company


@cache
def _stock() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in sorted(TEMPLATES.iterdir()) if path.is_file()}


def template_names() -> list[str]:
    return [name for name in _stock() if name != "revision.html"]


def templates_of(company: Company | None) -> dict[str, bytes]:
    return _stock() | {name: content for name, (_, content) in (company.templates if company else {}).items()}


def blame(
    company: Company | None, suffixes: tuple[str, ...], error: Any, details: str
) -> InputsRefused | None:
    """The refusal for a failure that a company's own template may have caused."""
    own = {
        name: file
        for name, (file, _) in (company.templates if company else {}).items()
        if name.endswith(suffixes)
    }
    if not own:
        return None
    file = next((file for name, file in own.items() if name in details), next(iter(own.values())))
    return refused(
        Error.BAD_TEMPLATE,
        Where(file),
        f"La plantilla tiene un error: {error}. Corríjala, o bórrela para usar la original.",
    )
