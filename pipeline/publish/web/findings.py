"""`check --page`: each finding, with the cells around its own."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.disk import replace_file, writing
from pipeline.basics.findings import Finding, Report, blocked
from pipeline.inputs.files.folder import RawFolder, table_files
from pipeline.inputs.files.sheet import Sheet
from pipeline.inputs.tables.identify import open_sheets
from pipeline.publish.web.excerpt import Excerpt, excerpt
from pipeline.publish.web.page import render_page

_SIGNATURE = b'<!doctype html>\n<html lang="es-CO" data-pagina="tarifas check">'
"""How the template starts."""
_OF_AN_EARLIER_MONTH = re.compile(r"En (\d{4}-\d\d): ")
UNFOLDED, MOST_EXCERPTS = 10, 200
"""For each sheet."""


class Place(NamedTuple):
    month: str | None
    file: str | None
    sheet: str | None


class Entry(NamedTuple):
    code: str
    cell: str | None
    message: str
    excerpt: Excerpt | None


def write_findings_page(
    path: Path, raw: Path, month: str | None, findings: Sequence[Finding], own_templates: Sequence[str]
) -> None:
    """Over an earlier page of findings, and over nothing else."""
    with writing(path):
        if path.is_symlink() or (path.exists() and not _is_a_findings_page(path)):
            message = (
                f"{path} ya existe y no es una página de hallazgos, así que no se tocó. Elija otro nombre."
            )
            raise blocked(Error.ALREADY_EXISTS, message)
        replace_file(path, _page(raw, month, findings, own_templates))


def _is_a_findings_page(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def _page(raw: Path, month: str | None, findings: Sequence[Finding], own_templates: Sequence[str]) -> bytes:
    @cache
    def sheets(month: str, file: str) -> dict[str | None, Sheet]:
        """Read again, since a refused month keeps none. A file that cannot be read has none."""
        found = (
            open_sheets(RawFolder(raw / month, Report()), file) if file in table_files(raw / month) else None
        )
        return {sheet.name: sheet for sheet in found or ()}

    def by_place(findings: Iterable[Finding]) -> dict[Place, list[Entry]]:
        places = defaultdict[Place, list[Entry]](list)
        for item in findings:
            earlier = _OF_AN_EARLIER_MONTH.match(item.message)
            place = Place(earlier[1] if earlier else month, item.file, item.sheet)
            cells = None
            if place.month and item.file and item.cell and len(places[place]) < MOST_EXCERPTS:
                sheet = sheets(place.month, item.file).get(item.sheet)
                cells = excerpt(sheet, item.cell) if sheet else None
            message = item.message[earlier.end() :] if earlier else item.message
            places[place].append(Entry(item.code, item.cell, message, cells))
        return places

    return render_page(
        "hallazgos.html",
        None,
        month=month,
        errors=by_place(item for item in findings if item.severity == "error"),
        warnings=by_place(item for item in findings if item.severity == "warning"),
        own_templates=spanish.listing(own_templates),
        unfolded=UNFOLDED,
        count=spanish.count,
    )
