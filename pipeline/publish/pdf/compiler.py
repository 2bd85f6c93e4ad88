"""Runs Typst. Its data arrives as JSON, so users' text is never read as markup."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from operator import methodcaller
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from pipeline.basics.bundled import TEMPLATES
from pipeline.basics.codes import Error
from pipeline.basics.findings import Where, finding
from pipeline.notice.model import Company, Logo
from pipeline.publish.jobs import call_in_new_process
from pipeline.publish.pdf.confinement import first_escape
from pipeline.publish.templates import TemplateStopped, blame, templates_of

_LONG_BYTES = 50_000  # Some 150 towns.


@cache
def _fonts() -> typst.Fonts:
    """Returns the fonts that ship with the product and with Typst. The machine's would change the bytes."""
    return typst.Fonts(include_system_fonts=False, font_paths=[str(TEMPLATES / "fonts")])


@dataclass(frozen=True)
class Document:
    """A Typst template, in a folder that holds all that it may read."""

    folder: Path
    template: str
    is_long: bool = False

    def pdf(self, tagged: bool = True, **settings: str) -> bytes:
        """Returns the PDF. The template reads `settings` as `sys.inputs`."""
        content: bytes = self._run(methodcaller("compile", timestamp=0, pdf_tags=tagged), settings)
        return content

    def marks(self, label: str, **settings: str) -> Any:
        """Lays the document out, and returns the values of its `metadata` elements with this label."""
        return json.loads(self._run(methodcaller("query", f"<{label}>", field="value"), settings))

    def _run(self, action: Callable[[typst.Compiler], Any], settings: dict[str, str]) -> Any:
        """Runs Typst, in a process of its own if the document is long.

        Typst keeps each layout for ten more compilations, and a long notice's takes 300 MB. Only the end of
        the process frees it sooner.
        """
        run = partial(self._run_here, action, settings)
        return call_in_new_process(run) if self.is_long else run()

    def _run_here(self, action: Callable[[typst.Compiler], Any], settings: dict[str, str]) -> Any:
        compiler = typst.Compiler(
            str(self.folder / self.template),
            root=str(self.folder),
            font_paths=_fonts(),
            sys_inputs=settings,
            package_path=str(self.folder),  # In place of the machine's own. It holds none.
            package_cache_path=str(self.folder),
        )
        return action(compiler)


def _refuse_escapes(company: Company) -> None:
    """Raises TemplateStopped if one of the company's own templates could load a Typst package."""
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
    """Yields the template in a temporary folder with its data. An own template's error becomes a refusal."""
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
    """Returns whether Typst can read the image."""
    with TemporaryDirectory(prefix="tarifas-", ignore_cleanup_errors=True) as folder:
        (Path(folder) / f"logo.{logo.format}").write_bytes(logo.content)
        (Path(folder) / "logo.typ").write_text(f'#image("logo.{logo.format}", height: 1cm)', encoding="utf-8")
        try:
            Document(Path(folder), "logo.typ").pdf()
        except typst.TypstError:
            return False
    return True
