"""CSV as Excel and other programs save it: any usual encoding and delimiter, and a `sep=` line."""

import codecs
import csv
import io
import re
from itertools import islice

from pipeline.basics.codes import Error
from pipeline.inputs.files.sheet import Sheet, Unreadable, cell_name, check_extent

_SAVE_AGAIN = "Ábralo en Excel y guárdelo como «CSV UTF-8»."
_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
# UTF-8, DOS or old Mac accents seen through Windows-1252, or letters that an earlier program already lost.
_GARBLED = re.compile(
    "Ã[\xa1\xa9\xad\xb1\xb3\xba\u2018\u201c\u2030\u0161]|\ufffd|[\xa2-\xa5\u201a\u2021\u017d]"
)
_DELIMITERS = ";\t,|"
_SAMPLE_ROWS = 60


def read_csv(name: str, content: bytes) -> Sheet:
    text = _decode(content).removesuffix("\x1a")
    if hint := _HINT.match(text):
        # Excel does not show this line, so it takes no row number.
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _most_headings(text, candidate))
    check_extent(None, (text.count(delimiter), 0))
    rows = _split(text, delimiter)
    counts = list(map(len, rows))
    width = max(counts, default=0)
    check_extent(None, (len(rows) - 1, width - 1))
    if min(counts, default=0) < width:
        rows = [row + [""] * (width - len(row)) for row in rows]
    abrupt = not text.endswith(("\n", "\r"))
    return Sheet(name, None, rows, delimiter=delimiter, field_counts=counts, ends_abruptly=abrupt)


def _decode(content: bytes) -> str:
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        raise Unreadable(Error.UNREADABLE_FILE, f"El texto está dañado o incompleto. {_SAVE_AGAIN}") from None
    if "\x00" in text:
        raise Unreadable(Error.UNREADABLE_FILE, f"No es un archivo de texto. {_SAVE_AGAIN}")
    if not text.isascii() and (garbled := _GARBLED.search(text)):
        message = f"Las tildes están dañadas o en otra codificación («{garbled[0]}»). {_SAVE_AGAIN}"
        raise Unreadable(
            Error.UNREADABLE_FILE, message, cell=cell_name(text.count("\n", 0, garbled.start()), 0)
        )
    return text.replace("\r\r\n", "\r\n").lstrip("\ufeff")


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\x00" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return "utf-8" if content.startswith(codecs.BOM_UTF8) else "cp1252"
    return "utf-8"


def _most_headings(text: str, delimiter: str) -> int:
    """How well `delimiter` splits the first rows into cells that look like headings.

    Counting delimiters would not do: decimal commas and lists of towns outnumber the semicolons around them.
    """
    others = re.escape(_DELIMITERS.replace(delimiter, ""))
    heading = re.compile(rf"\s*[^\W\d][^{others}]*")
    lines = io.StringIO(text[:50_000], newline="")
    rows = [
        [cell for cell in row if cell.strip()]
        for row in islice(csv.reader(lines, delimiter=delimiter), _SAMPLE_ROWS)
    ]
    return max((len(row) for row in rows if all(heading.fullmatch(cell) for cell in row)), default=0)


def _split(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " "
    )
    try:
        rows.extend(reader)
    except csv.Error:
        message = f"Hay comillas sin cerrar o el archivo está incompleto. {_SAVE_AGAIN}"
        raise Unreadable(Error.UNREADABLE_FILE, message, cell=cell_name(len(rows), 0)) from None
    return rows
