"""Sets the prices to post, a letter-size page for each poster."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.text import folder_names
from pipeline.notice.exports import Poster
from pipeline.notice.model import SUPERVISED, Company
from pipeline.publish.colour import palette
from pipeline.publish.jobs import Job
from pipeline.publish.pdf.compiler import document
from pipeline.publish.pdf.metrics import breakable, ems

POSTER_FILES = "carteles-*.pdf"
_PAGES_IN_A_FILE = 400  # Typst holds a document's pages in memory.
_PRICES_ON_A_PAGE = 8  # With more, they would be under 40 pt.
_WIDTH_PT, _PRICES_HEIGHT_PT = 612 - 2 * 40, 430
_LARGEST_PT = {"place": 54, "price": 110}


def poster_jobs(company: Company, posters: list[Poster], notes: list[str]) -> list[Job]:
    """Returns a job for each PDF. `notes` go on every page."""
    batches = defaultdict[str, list[dict[str, Any]]](list)
    for poster in posters:
        batches[poster.batch] += map(_page, _sheets(poster))
    jobs, plain = [], replace(company, templates={})
    for batch, name in folder_names(batches).items():
        for number, start in enumerate(range(0, len(batches[batch]), _PAGES_IN_A_FILE), 1):
            file = POSTER_FILES.replace("*", f"{name}-{number}" if number > 1 else name)
            jobs.append(Job(file, _pdf, (plain, batches[batch][start:][:_PAGES_IN_A_FILE], notes)))
    return jobs


def _sheets(poster: Poster) -> Iterator[Poster]:
    """Shares a poster's prices evenly among the pages that they need. Several pages are numbered."""
    count = math.ceil(len(poster.prices) / _PRICES_ON_A_PAGE)
    each = math.ceil(len(poster.prices) / count)
    for index in range(count):
        channel = f"{poster.channel} (hoja {index + 1} de {count})" if count > 1 else poster.channel
        yield poster._replace(channel=channel, prices=poster.prices[index * each :][:each])


def _page(poster: Poster) -> dict[str, Any]:
    """Returns a poster as the template reads it, with the largest type in which its name and prices fit."""
    prices = [f"$ {spanish.number(price.pesos)}" for price in poster.prices]
    beside = 0.6 * max(ems(price.what, True) for price in poster.prices) if len(prices) > 1 else 0
    widest = max(ems(text, True) for text in prices) + beside
    size = min(_LARGEST_PT["price"], 0.85 * _WIDTH_PT / widest, 0.8 * _PRICES_HEIGHT_PT / len(prices))
    return poster._asdict() | {
        "place": breakable(poster.place),
        "place_size": max(24, min(_LARGEST_PT["place"], 0.98 * _WIDTH_PT / ems(poster.place, True))),
        "prices": [
            [price.what, breakable(price.detail), text]
            for price, text in zip(poster.prices, prices, strict=True)
        ],
        "price_size": round(size),
    }


def _pdf(company: Company, pages: list[dict[str, Any]], notes: list[str]) -> bytes:
    data = {
        "company": breakable(company.legal_name),
        "identity": [
            breakable(text) for text in (company.nit and f"NIT {company.nit}", company.website) if text
        ],
        "logo": company.logo and f"logo.{company.logo.format}",
        "colours": palette(company.colour),
        "watermark": breakable(company.watermark),
        "supervised": SUPERVISED,
        "notes": notes,
        "pages": pages,
    }
    with document("cartel.typ", data, company) as typeset:
        return typeset.pdf(tagged=False)
