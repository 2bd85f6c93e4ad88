"""A month's inputs as the state remembers them: a line of text for each row, which is quick to compare."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pipeline.basics.money import trimmed
from pipeline.engine.layout import COMPANY, MONTH, Field, Layout, labels_text
from pipeline.inputs.catalogue import Column, Kind, Table, UpdateFrequency
from pipeline.inputs.tables.data import InputTable, mapped

SNAPSHOT = Layout(
    "insumos",
    "Cada fila de los insumos del mes, y cuáles de sus cifras mensuales no cambiaron.",
    (COMPANY, Field("tabla"), Field("sujeto"), MONTH, Field("valores"), Field("quietas")),
    ("empresa", "tabla", "sujeto"),
    is_advisory=True,
)
_APART, _PLACES = " | ", 6


def naming_columns(table: Table) -> list[str]:
    """What tells one row from another from month to month. A code or a department may be added later."""
    columns = (table.by_name[name] for name in table.key) if table.key else table.columns
    return [
        column.name
        for column in columns
        if column.name != "empresa" and (column.required or column.default)
        if table.key or column.kind is Kind.TEXT
    ]


def watched_columns(table: Table) -> list[Column]:
    """Every figure and choice that a month could share with the last. Free text is none."""
    return [
        column
        for column in table.columns
        if column.name not in (*table.key, *naming_columns(table), "empresa")
        if column.domain or column.kind not in (Kind.TEXT, Kind.COLOUR, Kind.DATE)
        if column.frequency is not UpdateFrequency.OPENING and not column.conversion.replaces
    ]


def _texts(cells: "pd.Series[Any]", write: Callable[[Any], str]) -> NDArray[np.object_]:
    return mapped(cells, lambda value: "" if value is None else write(value), object)


def _written(value: Any) -> str:
    if type(value) is Decimal and value and "E" not in (text := str(value)):
        whole, _, decimals = text.partition(".")
        if len(decimals := decimals.rstrip("0")) <= _PLACES:  # As `trimmed` would, many times faster.
            return f"{whole}.{decimals}" if decimals else whole
    if isinstance(value, bool):
        return "sí" if value else "no"
    if isinstance(value, tuple):
        return " y ".join(map(str, value))
    if isinstance(value, Decimal | int):
        return format(trimmed(value, _PLACES), "f")
    return str(value).replace(_APART, " ")


def _joined(parts: Iterable[NDArray[np.object_]], length: int) -> NDArray[np.object_]:
    return sum(parts, np.full(length, "", dtype=object))


def _subjects(frame: pd.DataFrame, names: list[str]) -> NDArray[np.object_]:
    def labels(name: str) -> NDArray[np.object_]:
        return _texts(frame[name], lambda value: " · " * (name != names[0]) + labels_text([(name, value)]))

    return _joined(map(labels, names), len(frame))


def snapshot_of(data: InputTable) -> pd.DataFrame:
    """`empresa`, `sujeto` and `valores`, indexed as the table. Purchases from one source count as one."""
    table, frame = data.table, data.frame[~data.is_faulty(*data.table.by_name)]
    names, columns = naming_columns(table), [c for c in watched_columns(table) if c.name in data.letters]
    owner = frame["empresa"].to_numpy() if "empresa" in frame else np.full(len(frame), None, dtype=object)
    rows = pd.DataFrame({"empresa": owner, "sujeto": _subjects(frame, names)}, frame.index, dtype=object)
    if (twins := rows.duplicated(keep=False)).any():
        if table.key:
            rows.loc[twins, "sujeto"] = _subjects(
                frame[twins], [*names, *(n for n in table.key if n not in (*names, "empresa"))]
            )
        else:
            frame, rows = frame.copy(), rows.drop_duplicates()
            for lots in data.grouped("empresa", *names).values():
                for column in (column for column in columns if lots[0].number in rows.index):
                    values = [row.values[column.name] for row in lots if row.values[column.name] is not None]
                    frame.at[lots[0].number, column.name] = (
                        sum(values) if column.additive else max(values, default=None)
                    )
            frame = frame.loc[rows.index]

    def pairs(column: Column) -> NDArray[np.object_]:
        name, default = column.name, None if column.default is None else _written(column.default)
        return _texts(
            frame[name], lambda v: "" if (text := _written(v)) == default else f"{name}={text}{_APART}"
        )

    return rows.assign(valores=pd.Series(_joined(map(pairs, columns), len(frame)), rows.index, dtype=object))


def values_in(line: str | None) -> dict[str, str]:
    return dict(pair.split("=", 1) for pair in (line or "").split(_APART) if "=" in pair)
