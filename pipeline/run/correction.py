"""The options of a run that replaces a closed month."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from pipeline.archive.record import Record
from pipeline.basics.run_options import FORMATS, Correction, Options
from pipeline.inputs.tables.load import Inputs
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import OUTPUTS


def correcting(old: Record, new: Tariffs, formats: tuple[str, ...], reason: str) -> Options:
    """An official month never loses a format. Where no company's own rows changed, it concerns them all."""
    before = _rows_by_company(old.inputs(), map(old.table, OUTPUTS))
    now = _rows_by_company(new.context.inputs, new.tables.values())
    changed = [name for name in new.companies if (before[name], before[None]) != (now[name], now[None])]
    kept = tuple(name for name in FORMATS if name in formats or name in old.manifest.options.formats)
    return Options(kept, Correction(reason, old.fingerprint, tuple(changed or new.companies)))


def _rows_by_company(inputs: Inputs, tables: Iterable[pa.Table]) -> dict[str | None, Counter[Any]]:
    """An input that names no company counts only through the tariffs that it moves."""
    rows = [row for table in tables for row in table.to_pylist()]
    rows += [
        row.values for data in inputs.tables.values() for row in data.rows() if row.values.get("empresa")
    ]
    grouped: defaultdict[str | None, Counter[Any]] = defaultdict(Counter)
    for row in rows:
        grouped[row["empresa"]][tuple(row.values())] += 1
    return grouped
