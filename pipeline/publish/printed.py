"""Reads the figures back from a PDF, a page or a workbook, whatever its layout."""

import html
import io
import logging
import re
from decimal import Decimal
from pathlib import PurePosixPath

from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.files.sheet import typed

LEAST_WHOLE_FIGURE = 100
"""In running text, a smaller whole number may be a day, an article or a stratum, and is not read."""

_FIGURE = re.compile(
    r"(?<![0-9.,])(?:[0-9]{1,3}(?:\.[0-9]{3})+(?:,[0-9]+)?|[0-9]+,[0-9]+|[0-9]{3})(?![0-9]|[.,][0-9])"
)
_NOT_FIGURES = re.compile(r"Página\s+[0-9]+(\s+de\s+[0-9]+)?|(?<![0-9.,])[0-9]{3}\s+(de\s+[0-9]{4}|lb)\b")


def figures_in(path: str, content: bytes) -> list[Decimal] | None:
    """Returns the figures that a reader sees, in reading order, or None if the document cannot be read."""
    try:
        match PurePosixPath(path).suffix:
            case ".pdf":
                return _in_prose(_pdf_text(content))
            case ".html":
                return in_markup(content.decode())
            case ".xlsx":
                return _in_workbook(path, content)
    except Exception:  # A forged file can be broken in any way.
        return None
    return None


def in_text(text: str) -> list[Decimal]:
    """Returns every figure that is written the Colombian way, as in `1.234,56`."""
    return [Decimal(figure.replace(".", "").replace(",", ".")) for figure in _FIGURE.findall(text)]


def in_markup(markup: str) -> list[Decimal]:
    """Returns the figures in a page's visible text."""
    text = re.sub(r"<!--.*?-->|<(style|script|svg)\b.*?</\1>|<[^>]*>", " ", markup, flags=re.DOTALL)
    return _in_prose(html.unescape(text))


def _in_prose(text: str) -> list[Decimal]:
    """Returns the text's figures, leaving out page numbers, the numbers of laws, and sizes in pounds."""
    return in_text(_NOT_FIGURES.sub(" ", text.replace("\u200b", "")))


def _pdf_text(content: bytes) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # It would describe a damaged file on the terminal.
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)


def _in_workbook(path: str, content: bytes) -> list[Decimal]:
    figures = []
    for cell in (cell for sheet in read_sheets(path, content) for row in sheet.rows for cell in row):
        if type(cell) in (float, int):
            figures.append(typed(cell))
        elif isinstance(cell, str) and _FIGURE.fullmatch(cell.strip("$ ")):
            figures += in_text(cell)
    return figures
