"""Reads delimited text as Excel and other programs save it, with any usual delimiter or a `sep=` line."""

import csv
import io
import re
from itertools import islice

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.inputs.files.encoding import SAVE_AGAIN
from pipeline.inputs.files.sheet import Sheet, Unreadable, cell_name, check_counts, check_extent, rectangle

_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_DELIMITERS = ";\t,|"
_SAMPLE_ROWS = 60


def read_delimited(name: str, text: str) -> Sheet:
    text = text.removesuffix("\x1a")
    if hint := _HINT.match(text):
        # Excel does not show this line, so it takes no row number.
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _most_headings(text, candidate))
    lines = max(text.count("\n"), text.count("\r"))
    text = _without_padding(text, delimiter)
    check_counts(None, lines, text.count(delimiter))
    rows, counts = _split(text, delimiter)
    width = max(counts, default=0)
    check_extent(None, (len(rows) - 1, width - 1))
    abrupt = not text.endswith(("\n", "\r"))
    return Sheet(
        name, None, rectangle(rows, width), delimiter=delimiter, field_counts=counts, ends_abruptly=abrupt
    )


def _without_padding(text: str, delimiter: str) -> str:
    """Removes the lines of bare delimiters at the end, which Excel saves for rows that have a format."""
    last_value = len(text.rstrip(f'{delimiter}" \r\n'))
    end = text.find("\n", last_value) + 1
    is_in_quotes = text.count('"', 0, end) % 2
    return text[:end] if end and not is_in_quotes else text


def _most_headings(text: str, delimiter: str) -> int:
    """Returns the most cells that `delimiter` gives in an early row whose cells all look like headings.

    Counting delimiters would not do: decimal commas and lists of towns outnumber the semicolons around them.
    """
    others = re.escape(_DELIMITERS.replace(delimiter, ""))
    heading = re.compile(rf"\s*(?:[^\W\d]|[0-9.]+ ?(?i:kg|lb|libra|kilo))[^{others}]*")
    lines = io.StringIO(text[:50_000], newline="")
    rows = [
        [cell for cell in row if cell.strip()]
        for row in islice(csv.reader(lines, delimiter=delimiter), _SAMPLE_ROWS)
    ]
    return max((len(row) for row in rows if all(heading.fullmatch(cell) for cell in row)), default=0)


def _split(text: str, delimiter: str) -> tuple[list[list[str]], list[int]]:
    """Returns the rows, and how many fields each one has."""
    rows: list[list[str]] = []
    counts, empty = [], list[str]()
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " "
    )
    try:
        for row in reader:
            rows.append(row if any(row) else empty)
            counts.append(len(row))
    except csv.Error as error:
        cell = cell_name(len(rows), 0)
        if "field limit" in str(error) and text.count('"') % 2 == 0:
            limit = spanish.number(csv.field_size_limit())
            message = f"Esta fila tiene una celda de más de {limit} caracteres. Acórtela."
            raise Unreadable(Error.TOO_LARGE, message, cell=cell) from None
        message = f"Hay comillas sin cerrar o el archivo está incompleto. {SAVE_AGAIN}"
        raise Unreadable(Error.UNREADABLE_FILE, message, cell=cell) from None
    return rows, counts
