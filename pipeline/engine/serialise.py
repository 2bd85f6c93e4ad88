"""Tables as CSV and JSON text, written on whole columns. Figures keep their exact decimals."""

import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from pipeline.basics.text import looks_like_a_formula
from pipeline.engine.layout import Layout

_ROWS_AT_A_TIME = 20_000


def _joined(pieces: Iterable[pa.ChunkedArray | str], separator: str) -> pa.ChunkedArray:
    return pc.binary_join_element_wise(*pieces, separator, null_handling="replace")


def _buffers(lines: pa.ChunkedArray) -> Iterator[pa.Buffer]:
    """The texts end to end, as Arrow already holds them."""
    for chunk in filter(len, lines.chunks):
        _, offsets, texts = chunk.buffers()
        ends = np.frombuffer(offsets, np.int32)[chunk.offset :]
        yield texts[int(ends[0]) : int(ends[len(chunk)])]


def _mapped(column: pa.ChunkedArray, change: Callable[[str], str]) -> pa.ChunkedArray:
    """Applies `change` once to each distinct text."""
    distinct = column.unique().drop_null()
    before = distinct.to_pylist()
    after = list(map(change, before))
    return column if after == before else pa.array(after, pa.string()).take(pc.index_in(column, distinct))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def defused(text: str) -> str:
    """With an apostrophe before what a spreadsheet would run as a formula."""
    return "'" + text if looks_like_a_formula(text) else text


def csv_bytes(layout: Layout, table: pa.Table, for_spreadsheets: bool = False) -> bytes:
    """UTF-8 without a BOM, commas, a decimal point, and quotes only where they are needed."""
    quote = (lambda text: _quoted(defused(text))) if for_spreadsheets else _quoted

    def lines(start: int) -> pa.ChunkedArray:
        texts = layout.as_text(table.slice(start, _ROWS_AT_A_TIME))
        *columns, last = (
            _mapped(column, quote) if layout.by_name[name].places is None else column
            for name, column in texts.items()
        )
        return _joined([*columns, _joined([last, "\n"], "")], ",")

    header = ",".join(table.column_names).encode() + b"\n"
    with ThreadPoolExecutor(pa.cpu_count()) as threads:  # Arrow works without the interpreter's lock.
        starts = range(0, len(table), _ROWS_AT_A_TIME)
        slices = threads.map(lines, starts) if len(starts) > 1 else map(lines, starts)
        return b"".join([header, *chain.from_iterable(map(_buffers, slices))])


def read_csv(layout: Layout, content: bytes) -> pa.Table:
    """Only a blank is missing: a town may be called «NA»."""
    options = pa.csv.ConvertOptions(column_types=layout.schema, null_values=[""], strings_can_be_null=True)
    # Arrow's threads let go of their input after the call returns. Were it a Python object, and the
    # interpreter shutting down by then, the process would abort: so they read a copy that Arrow owns.
    copy = pa.BufferOutputStream()
    copy.write(content)
    return pa.csv.read_csv(copy.getvalue(), convert_options=options).combine_chunks()


def json_rows(layout: Layout, table: pa.Table) -> bytes:
    """An array of objects, one to a line."""
    pieces: list[pa.ChunkedArray | str] = []
    for name, column in layout.as_text(table).items():
        is_text = layout.by_name[name].places is None
        values = _mapped(column, lambda text: json.dumps(text, ensure_ascii=False)) if is_text else column
        pieces += [f'{"," if pieces else "{"}"{name}":', values.fill_null("null")]
    return b"[\n" + b"".join(_buffers(_joined([*pieces, "},\n"], ""))).removesuffix(b",\n") + b"\n]"


def json_bytes(value: object) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=2) + "\n").encode()
