"""pandera schemas built from the catalogue, and the cells that fail them.

Cells are parsed before they get here, and nothing is coerced: pandera's coercion rounds without a word, and
a column that fails it hides its other faults.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from pipeline.inputs.catalogue import Column, Kind

_TYPES = {Kind.NUMBER: "decimal", Kind.PERCENT: "decimal", Kind.SIZE: "decimal", Kind.INTEGER: "integer"}
_TYPES |= {Kind.FLAG: "boolean", Kind.TEXT: "string", Kind.CHOICE: "string", Kind.MONTH: "string"}

pa.DataFrameSchema.register_default_backends(pd.DataFrame)  # The rest of its loading, done now as well.


def invalid_cells(frame: pd.DataFrame, columns: Mapping[str, Column]) -> set[tuple[int, str]]:
    """Required and blank, or out of bounds."""
    try:
        schema = pa.DataFrameSchema({name: _schema(column) for name, column in columns.items()})
        schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        if cases["index"].isna().any():
            raise  # A whole column of the wrong type is the parser's fault, not the analyst's.
        return set(zip(map(int, cases["index"]), cases["column"], strict=True))
    return set()


def _schema(column: Column) -> pa.Column:
    """pandas is slow to find the blanks among decimals, so the checks see to them on their own."""

    def is_within(values: "pd.Series[Any]") -> "pd.Series[bool]":
        cells = values.to_numpy()
        filled = np.fromiter((cell is not None for cell in cells), bool, len(cells))
        holds = np.ones(len(cells), bool)
        for limit in column.bounds.limits:
            holds[filled] &= limit.holds(cells[filled], limit.value)
        return pd.Series(holds, values.index, dtype=bool)

    checks = [pa.Check(is_within, ignore_na=False)] if column.bounds.limits else []
    if expected := _TYPES.get(column.kind):
        kinds = (expected, "empty")
        checks.append(pa.Check(lambda values: pd.api.types.infer_dtype(values) in kinds, ignore_na=False))
    return pa.Column(object, checks, nullable=not column.required)
