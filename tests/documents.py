"""Reads published documents back, with other libraries than those that wrote them."""

import re
import shutil
import subprocess
from decimal import Decimal
from html.parser import HTMLParser

from openpyxl import load_workbook
from pypdf import PdfReader

PDFTOTEXT = shutil.which("pdftotext")


def colombian(figure):
    return f"{Decimal(figure):,}".translate(str.maketrans(",.", ".,"))


class _Page(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.texts, self.tags = [], []
        self.feed(markup)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        if self.cdata_elem is None:
            self.texts.append(text)


def page_of(path):
    return _Page(path.read_text(encoding="utf-8"))


def pages_of_a_long_pdf(path):
    """Each page's text. Where poppler is installed it reads them, many times faster."""
    if not PDFTOTEXT:
        return [page.extract_text() for page in PdfReader(path).pages]
    text = subprocess.check_output([PDFTOTEXT, "-raw", "-enc", "UTF-8", path, "-"], encoding="utf-8")
    return text.split("\f")[:-1]


def text_of(path):
    """What a reader sees, on one line. A workbook's numbers are written as its formats show them."""
    if path.suffix == ".pdf":
        texts = [page.extract_text() for page in PdfReader(path).pages]
    elif path.suffix == ".html":
        texts = page_of(path).texts
    elif path.suffix == ".xlsx":
        cells = (cell for sheet in load_workbook(path, data_only=True) for row in sheet.rows for cell in row)
        texts = [_shown(cell) for cell in cells if cell.value is not None]
    else:
        texts = [path.read_text(encoding="utf-8")]
    return re.sub(r"\s+", " ", " ".join(texts).replace("\u200b", ""))


def _shown(cell):
    if isinstance(cell.value, str):
        return cell.value
    return colombian(f"{cell.value:.{cell.number_format.partition('.')[2].count('0')}f}")
