"""The figures that a document shows, for comparing two whose bytes differ because a library changed."""

import csv
import html
import io
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Any

from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.files.sheet import typed

# Figures of money. Small whole numbers are left out: page numbers move when a line breaks elsewhere.
_PRINTED = re.compile(
    r"(?<![0-9.,])(?:[0-9]{1,3}(?:\.[0-9]{3})+(?:,[0-9]+)?|[0-9]{1,3},[0-9]+|[0-9]{3})(?![0-9]|[.,][0-9])"
)
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def figures_in(path: str, content: bytes) -> list[Decimal] | None:
    """In reading order. None if the document cannot be read."""
    try:
        match PurePosixPath(path).suffix:
            case ".pdf":
                from pypdf import PdfReader

                return _printed(
                    " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
                )
            case ".html":
                return _in_page(content.decode())
            case ".xlsx":
                cells = (cell for sheet in read_sheets(path, content) for row in sheet.rows for cell in row)
                return [typed(cell) for cell in cells if type(cell) in (float, int)]
            case ".json":
                return list(_numbers(json.loads(content, parse_float=Decimal, parse_int=Decimal)))
        rows = csv.reader(io.StringIO(content.decode()))
        return [Decimal(cell) for row in rows for cell in row if _PLAIN.fullmatch(cell)]
    except Exception:  # A forged file can be broken in any way.
        return None


def _printed(text: str) -> list[Decimal]:
    return [Decimal(figure.replace(".", "").replace(",", ".")) for figure in _PRINTED.findall(text)]


def _in_page(page: str) -> list[Decimal]:
    embedded = re.findall(r'<script type="application/json"[^>]*>(.*?)</script>', page, re.DOTALL)
    text = re.sub(r"<(style|script|svg)\b.*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    return _printed(html.unescape(text)) + [
        number for data in embedded for number in _numbers(json.loads(data))
    ]


def _numbers(value: Any) -> Iterator[Decimal]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _numbers(item)
    elif isinstance(value, Decimal) or (isinstance(value, str) and _PLAIN.fullmatch(value)):
        yield Decimal(value)
