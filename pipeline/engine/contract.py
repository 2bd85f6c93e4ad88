"""The pandera schema of a result table, which no month is published without passing."""

from functools import partial

import pandas as pd
import pandera.pandas as pa
import pyarrow
from pandera.errors import SchemaErrors

from pipeline.basics.codes import Error
from pipeline.basics.findings import Report, Where
from pipeline.engine.layout import Layout, ResultCheck, Setting, labels_text


def result_schema(layout: Layout, setting: Setting) -> pa.DataFrameSchema:
    """Returns a table's columns, which of them may be blank, its unique key and its checks across columns."""

    def holds(check: ResultCheck, frame: pd.DataFrame) -> "pd.Series[bool]":
        return check(frame, setting)

    columns = {
        field.name: pa.Column(
            "category" if field.places is None else float, nullable=field.name in layout.optional
        )
        for field in layout.fields
    }
    checks = [
        pa.Check(partial(holds, check), error=words, ignore_na=False)
        for words, check in layout.checks.items()
    ]
    return pa.DataFrameSchema(columns, checks, unique=list(layout.key), strict=True, ordered=True)


def check_result(layout: Layout, table: pyarrow.Table, setting: Setting, report: Report) -> None:
    """Adds an error for each rule of its schema that the table breaks, naming the first row that does."""
    try:
        result_schema(layout, setting).validate(_frame(layout, table), lazy=True, inplace=True)
    except SchemaErrors as errors:
        for rule, cases in errors.failure_cases.groupby("check"):
            rows = table.take(cases["index"].dropna().head(1).astype(int).to_numpy()).to_pylist()
            whose = "".join(f", en {labels_text((name, row[name]) for name in layout.key)}" for row in rows)
            message = (
                f"El resultado no cumple la regla «{rule}»{whose}. No se publicó nada: envíe los insumos del"
                " mes a quien mantiene el programa."
            )
            report.add(Error.INCONSISTENT_RESULT, Where(f"tablas/{layout.name}.csv"), message)


def _frame(layout: Layout, table: pyarrow.Table) -> pd.DataFrame:
    """Returns texts as categories, and figures as counts of their last place, which floats hold exactly."""
    columns = {}
    for name in table.column_names:
        column, places = table[name], layout.by_name[name].places
        if places:
            column = column.combine_chunks().view(pyarrow.decimal128(38, 0))
        columns[name] = column if places is None else column.cast(pyarrow.float64(), safe=False)
    frame: pd.DataFrame = pyarrow.table(columns).to_pandas(strings_to_categorical=True, split_blocks=True)
    return frame
