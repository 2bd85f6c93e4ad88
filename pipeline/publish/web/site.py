"""Builds a company's website: the month in force, an archive by year, and its whole history as one CSV."""

import csv
import io
import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any
from zoneinfo import ZoneInfo

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.months import BOGOTA, day_of, shift
from pipeline.basics.run_options import PLACES_TITLE
from pipeline.engine.layout import Field
from pipeline.engine.serialise import csv_bytes
from pipeline.notice.model import Block, Column, Company, Entry, Table
from pipeline.publish.web.page import branding, render_page
from pipeline.tariffs.registry import OUTPUTS, REGIMES

PAGE, ARCHIVE, HISTORY = "index.html", "archivo.html", "historia.csv"
_PLACES = ("municipio", "mercado", "localidad")
_DOWNLOADS = (".pdf", ".xlsx", ".csv", ".json")
# A company's own page may leave out any of the optional tags.
_OPENINGS = (rb"<body\b[^>]*>", rb"</head>", rb"<!doctype[^>]*>", rb"^")


@dataclass(frozen=True)
class Publication:
    """A publication is one official version of a month, with only what the company's users may see."""

    month: str
    files: dict[str, bytes]
    tables: dict[str, pa.Table]
    correction: str = ""
    """This is what it says of the version that it replaced."""
    places: list[str] = field(default_factory=list)
    """These are the places that the correction affects, if it does not name them."""
    number: int = 0
    """Only a version that was replaced has a number. The one that stands has 0."""
    replaced_because: str = ""
    replaced: list["Publication"] = field(default_factory=list)

    @property
    def folder(self) -> str:
        return f"{self.month[:4]}/{self.month}/" + (f"v{self.number}/" if self.number else "")

    @property
    def downloads(self) -> list[str]:
        names = {*self.files, *(f"{name}.csv" for name in self.tables)} - {PAGE}
        return [name for suffix in _DOWNLOADS for name in sorted(names) if name.endswith(suffix)]


def site_files(company: Company, months: list[Publication], today: date) -> dict[str, bytes]:
    """Returns the site's files by path. Links are relative and name a file, so any folder can serve it."""
    *_, latest = months
    files = _month_files(company, latest, "", True, today)
    for month in months:
        for version in (month, *month.replaced):
            files |= _month_files(company, version, version.folder, version is latest, today)
    years = [(year, list(own)) for year, own in groupby(reversed(months), lambda item: item.month[:4])]
    files[ARCHIVE] = render_page("archivo.html", company, **branding(company), years=years, latest=latest)
    files[HISTORY] = _history(months)
    return files


def _month_files(
    company: Company, version: Publication, folder: str, is_latest: bool, today: date
) -> dict[str, bytes]:
    """Returns a version's files, with the site's bar on its page. If it had no page, it gets a plain one."""
    files = dict(version.files)
    if PAGE not in files:
        files |= {f"{name}.csv": _csv(name, table) for name, table in version.tables.items()}
        tables = [_plain_table(name, table) for name, table in version.tables.items()]
        files[PAGE] = render_page(
            "mes.html",
            company,
            **branding(company),
            version=version,
            tables=tables,
            places_title=PLACES_TITLE,
        )
    root = "../" * folder.count("/")
    endings = _endings(version) if is_latest else []
    bar = render_page(
        "barra.html", company, version=version, is_latest=is_latest, root=root, endings=endings, today=today
    )
    opening = next(filter(None, (re.search(tag, files[PAGE], re.IGNORECASE) for tag in _OPENINGS)))
    files[PAGE] = files[PAGE][: opening.end()] + bar + files[PAGE][opening.end() :]
    return {folder + name: content for name, content in files.items()}


def _endings(version: Publication) -> list[tuple[date, int, str]]:
    """Returns when each regime's tariffs end, as a day and in Unix time, and what to say from then on."""
    regimes = [r for r in REGIMES if any(layout.name in version.tables for layout in r.outputs)]
    endings = []
    for regime in regimes:
        end = day_of(shift(version.month, 1), regime.first_day)
        sentence = (
            "El periodo de estas tarifas ya terminó: rigieron hasta el"
            f" {spanish.day(end - timedelta(days=1))}."
            " Consulte las vigentes con la empresa."
        )
        midnight = int(datetime.combine(end, time.min, ZoneInfo(BOGOTA)).timestamp())
        endings.append((end, midnight, f"{regime.title}. {sentence}" if len(regimes) > 1 else sentence))
    return endings


def _csv(name: str, table: pa.Table) -> bytes:
    return csv_bytes(OUTPUTS[name], table, for_spreadsheets=True)


def _plain_table(name: str, table: pa.Table) -> dict[str, Any]:
    """Returns a table for the plain page: each row under its place, with its other texts as the detail."""
    layout = OUTPUTS[name]
    texts = layout.as_text(table.drop_columns(["mes", "empresa"]))
    fields = [layout.by_name[column] for column in texts if texts[column].null_count < len(table)]
    figures = [(_heading(item), item) for item in fields if item.places is not None]
    place = next(column for column in _PLACES if column in texts)
    details = [column for column in texts if layout.by_name[column].places is None and column != place]
    entries = [
        Entry(
            row[place] or "General",
            [[row[item.name] and Decimal(row[item.name]) for _, item in figures]],
            " · ".join(row[column] for column in details if row[column]),
        )
        for row in pa.table(texts).to_pylist()
    ]
    columns = [Column(heading, item.unit) for heading, item in figures]
    title = layout.help.removesuffix(".")
    return {"table": Table(title, place.capitalize(), columns, [Block("", entries)]), "figures": figures}


def _heading(figure: Field) -> str:
    """Returns a column's heading, such as «Subsidio» for `subsidio_m3` and «CU» for `cu`."""
    name = re.sub("_(m3|kg|pct)$", "", figure.name).replace("perdidas", "pérdidas").replace("_", " ")
    return name.upper() if len(name) <= 2 else name.capitalize()


def _history(months: list[Publication]) -> bytes:
    """Returns one CSV with the rows of every month's tables. Replaced versions are left out."""
    tables = [(name, table) for month in months for name, table in month.tables.items()]
    columns = dict.fromkeys(["mes", "tabla", *(name for _, table in tables for name in table.column_names)])
    output = io.StringIO()
    writer = csv.DictWriter(output, columns, lineterminator="\n")
    writer.writeheader()
    for name, table in tables:
        rows = csv.DictReader(io.StringIO(_csv(name, table).decode()))
        writer.writerows(row | {"tabla": name} for row in rows)
    return output.getvalue().encode()
