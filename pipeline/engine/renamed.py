"""The opening state under this month's names, so that a renamed market or plant keeps its history."""

import re

import pyarrow as pa

from pipeline.engine.layout import Layout
from pipeline.engine.state import sort_key
from pipeline.inputs.tables.renames import Renames

_SUBJECTS = ("planta", "mercado", "municipio", "tipo_usuario", "fuente", "localidad", "tramo")
_PARTS = re.compile("(, | para | · )")


def renamed(table: pa.Table, layout: Layout, renames: Renames) -> pa.Table:
    """Returns a state table under the new names. Where both were remembered, the later record stays."""

    def name_of(column: str, text: str | None, company: str | None) -> str | None:
        if text is None or column != "sujeto":
            return text and renames.name_of(column, text, company)
        # A line of the chart is called by its names, strung together.
        for subject in _SUBJECTS:
            text = renames.name_of(subject, text, company)
            text = "".join(renames.name_of(subject, part, company) for part in _PARTS.split(text))
        return text

    original = table
    for column in (name for name in ("empresa", *_SUBJECTS, "sujeto") if name in table.column_names):
        if column == "sujeto" or renames.written(column):
            pairs = list(zip(table[column].to_pylist(), table["empresa"].to_pylist(), strict=True))
            names = {pair: name_of(column, *pair) for pair in set(pairs)}
            position = table.column_names.index(column)
            table = table.set_column(position, column, pa.array([names[pair] for pair in pairs], pa.string()))
    if table.equals(original):
        return original
    rows = sorted(
        enumerate(table.select(list({*layout.key, "mes"})).to_pylist()), key=lambda row: row[1]["mes"]
    )
    latest = {sort_key(map(row.get, layout.key)): position for position, row in rows}
    return table.take(sorted(latest.values()))
