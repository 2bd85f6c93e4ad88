"""The pandera schema of an input table, built from its declaration, and the cells that fail it.

A schema states the table's types, required columns, bounds, unique key and checks across columns. Cells are
parsed before they get here, and nothing is coerced: pandera's coercion rounds without a word.
"""

from functools import cache
from itertools import starmap
from math import inf
from typing import NamedTuple

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from pipeline.inputs.catalogue import Column, Kind, RowCheck
from pipeline.inputs.tables.data import tuples

_TYPES = {
    **dict.fromkeys((Kind.NUMBER, Kind.PERCENT, Kind.SIZE), "decimal"),
    **dict.fromkeys((Kind.TEXT, Kind.CHOICE, Kind.MONTH, Kind.DATE, Kind.DANE, Kind.COLOUR), "string"),
    Kind.INTEGER: "integer",
    Kind.FLAG: "boolean",
}


class Failures(NamedTuple):
    """A schema's failure cases, by the numbers of their rows."""

    cells: set[tuple[int, str]]
    """Cells that are required and blank, or out of bounds."""
    repeated: set[int]
    """Rows that share their key with another."""
    rows: set[tuple[int, int]]
    """Rows that fail a check across columns, each with that check's position."""


@cache
def schema(
    columns: tuple[tuple[str, Column], ...] = (), key: tuple[str, ...] = (), checks: tuple[RowCheck, ...] = ()
) -> pa.DataFrameSchema:
    """Returns the schema of a table, or of a part of it: a sheet may lack columns that another supplies."""
    return pa.DataFrameSchema(
        {name: _column_schema(column) for name, column in columns},
        checks=[_row_check(check) for check in checks],
        unique=list(key) or None,
    )


def _column_schema(column: Column) -> pa.Column:
    checks = []
    if expected := _TYPES.get(column.kind):
        kinds = (expected, "empty")
        checks.append(pa.Check(lambda values: pd.api.types.infer_dtype(values) in kinds, ignore_na=False))
    if (bounds := column.bounds).limits:
        lowest = next(limit for limit in (bounds.above, bounds.at_least, -inf) if limit is not None)
        highest = next(limit for limit in (bounds.below, bounds.at_most, inf) if limit is not None)
        checks.append(pa.Check.in_range(lowest, highest, bounds.above is None, bounds.below is None))
    return pa.Column(object, checks, nullable=not column.required)


def _row_check(check: RowCheck) -> pa.Check:
    def holds(frame: pd.DataFrame) -> "pd.Series[bool]":
        return ~pd.Series(list(starmap(check.fails, tuples(frame, check.columns))), frame.index, bool)

    return pa.Check(holds, ignore_na=False)


def failures(frame: pd.DataFrame, contract: pa.DataFrameSchema) -> Failures:
    """Validates the frame, and sorts pandera's failure cases by their kind."""
    found = Failures(set(), set(), set())
    try:
        contract.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        if cases["index"].isna().any():
            raise  # A whole column of the wrong type is the parser's fault, not the analyst's.
        for level, column, check, row in tuples(cases, ("schema_context", "column", "check_number", "index")):
            if level == "Column":
                found.cells.add((int(row), column))
            elif pd.isna(check):
                found.repeated.add(int(row))
            else:
                found.rows.add((int(row), int(check)))
    return found
