"""Runs Typst. Its data arrives as JSON, so users' text is never read as markup."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from pipeline.basics.bundled import TEMPLATES
from pipeline.basics.codes import Error
from pipeline.basics.findings import Where, finding
from pipeline.notice.model import Company, Logo
from pipeline.publish.pdf.confinement import first_escape
from pipeline.publish.pdf.metrics import ems
from pipeline.publish.templates import TemplateStopped, blame, templates_of

_LONG_BYTES = 50_000  # Some 150 towns.


@cache
def _fonts() -> typst.Fonts:
    """Only the fonts that ship with the product and with Typst: a machine's own would change the bytes."""
    return typst.Fonts(include_system_fonts=False, font_paths=[str(TEMPLATES / "fonts")])


_kept: list[object] = []
"""What the last long notice was laid out from."""


def _forget_layouts_but(wanted: object) -> None:
    """Typst keeps each layout for ten more compilations, and a long notice's takes 300 MB."""
    for _ in range(11 if _kept not in ([], [wanted]) else 0):
        typst.Compiler(b"", font_paths=_fonts()).compile(format="svg")
    _kept[:] = [wanted]


def warm_up() -> None:
    """What a process's first document would otherwise wait for."""
    typst.Compiler(b"", font_paths=_fonts()).compile(format="svg")
    for strong in (False, True):
        ems("", strong)


class Document:
    def __init__(self, folder: Path, template: str, is_long: bool = False) -> None:
        self._folder, self._template, self._is_long = folder, template, is_long

    def _compiler(self, settings: dict[str, str]) -> typst.Compiler:
        if self._is_long:
            _forget_layouts_but((self._folder, settings))
        return typst.Compiler(
            str(self._folder / self._template),
            root=str(self._folder),
            font_paths=_fonts(),
            sys_inputs=settings,
            package_path=str(self._folder),  # In place of the machine's own. It holds none.
            package_cache_path=str(self._folder),
        )

    def pdf(self, tagged: bool = True, **settings: str) -> bytes:
        content = self._compiler(settings).compile(timestamp=0, pdf_tags=tagged)
        assert isinstance(content, bytes)
        return content

    def marks(self, label: str, **settings: str) -> Any:
        """The values of the document's `metadata` with this label, once it is laid out."""
        return json.loads(self._compiler(settings).query(f"<{label}>", field="value"))


def _refuse_escapes(company: Company) -> None:
    for name, (file, content) in company.templates.items():
        if name.endswith(".typ") and (escape := first_escape(content)):
            line, word = escape
            message = (
                f"La plantilla usa «{word}» en la línea {line}, con lo que podría cargar un paquete de"
                " Typst que no queda en el registro. Solo puede importar otras plantillas, así: #import"
                ' "comun.typ": *. Corríjala, o bórrela para usar la original.'
            )
            raise TemplateStopped([finding(Error.BAD_TEMPLATE, Where(file), message)])


@contextmanager
def document(template: str, data: dict[str, Any], company: Company) -> Iterator[Document]:
    _refuse_escapes(company)
    files = {name: content for name, content in templates_of(company).items() if name.endswith(".typ")}
    files["datos.json"] = json.dumps(data, ensure_ascii=False).encode()
    if company.logo:
        files[f"logo.{company.logo.format}"] = company.logo.content
    with TemporaryDirectory(prefix="tarifas-", ignore_cleanup_errors=True) as folder:
        for name, content in files.items():
            (Path(folder) / name).write_bytes(content)
        try:
            yield Document(Path(folder), template, is_long=len(files["datos.json"]) > _LONG_BYTES)
        except (RuntimeError, ValueError, OSError) as error:
            message, details = getattr(error, "message", str(error)), getattr(error, "diagnostic", str(error))
            trail = [(name, int(line)) for name, line in re.findall(r"(\w+\.typ):(\d+):\d+", details)]
            raise blame(company, (".typ",), message, trail) or error from None


def can_draw(logo: Logo) -> bool:
    with TemporaryDirectory(prefix="tarifas-", ignore_cleanup_errors=True) as folder:
        (Path(folder) / f"logo.{logo.format}").write_bytes(logo.content)
        (Path(folder) / "logo.typ").write_text(f'#image("logo.{logo.format}", height: 1cm)', encoding="utf-8")
        try:
            Document(Path(folder), "logo.typ").pdf()
        except typst.TypstError:
            return False
    return True
