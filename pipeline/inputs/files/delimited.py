"""Reads delimited text as Excel and other programs save it, with any usual delimiter or a `sep=` line."""

import csv
import io
import re
from itertools import islice

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.inputs.files.encoding import SAVE_AGAIN
from pipeline.inputs.files.sheet import Sheet, Unreadable, cell_name, check_extent

_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_DELIMITERS = ";\t,|"
_SAMPLE_ROWS = 60


def read_delimited(name: str, text: str) -> Sheet:
    text = text.removesuffix("\x1a")
    check_extent(None, (max(text.count("\n"), text.count("\r")) - 1, 0))
    if hint := _HINT.match(text):
        # Excel does not show this line, so it takes no row number.
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _most_headings(text, candidate))
    check_extent(None, (0, text.count(delimiter)))
    rows = _split(text, delimiter)
    counts = list(map(len, rows))
    width = max(counts, default=0)
    check_extent(None, (len(rows) - 1, width - 1))
    if min(counts, default=0) < width:
        rows = [row + [""] * (width - len(row)) for row in rows]
    abrupt = not text.endswith(("\n", "\r"))
    return Sheet(name, None, rows, delimiter=delimiter, field_counts=counts, ends_abruptly=abrupt)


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


def _split(text: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " "
    )
    try:
        rows.extend(reader)
    except csv.Error as error:
        cell = cell_name(len(rows), 0)
        if "field limit" in str(error) and text.count('"') % 2 == 0:
            limit = spanish.number(csv.field_size_limit())
            message = f"Esta fila tiene una celda de más de {limit} caracteres. Acórtela."
            raise Unreadable(Error.TOO_LARGE, message, cell=cell) from None
        message = f"Hay comillas sin cerrar o el archivo está incompleto. {SAVE_AGAIN}"
        raise Unreadable(Error.UNREADABLE_FILE, message, cell=cell) from None
    return rows
