"""Validates typed tables with pandera schemas built from the catalogue: types, bounds, keys and references.

Cells are parsed before they get here, and nothing is coerced: pandera's coercion rounds without a word, and
a column that fails it hides its other faults.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import closest, fold
from pipeline.inputs.catalogue import MAX_UNIT_PRICE, Column, Kind, Reference
from pipeline.inputs.tables.convert import credit_notes
from pipeline.inputs.tables.data import Data, Row

_TYPES = {Kind.NUMBER: "decimal", Kind.PERCENT: "decimal", Kind.SIZE: "decimal", Kind.INTEGER: "integer"}
_TYPES |= {Kind.FLAG: "boolean", Kind.TEXT: "string", Kind.CHOICE: "string", Kind.MONTH: "string"}


def _schema(column: Column) -> pa.Column:
    """pandas is slow to find the blanks among decimals, so the checks see to them on their own."""

    def is_within(values: "pd.Series[Any]") -> "pd.Series[bool]":
        cells = values.to_numpy()
        filled = np.fromiter((cell is not None for cell in cells), bool, len(cells))
        holds = np.ones(len(cells), bool)
        for bound, limit in column.bounds.items():
            holds[filled] &= bound.holds(cells[filled], limit)
        return pd.Series(holds, values.index, dtype=bool)

    checks = [pa.Check(is_within, ignore_na=False)] if column.bounds else []
    if expected := _TYPES.get(column.kind):
        kinds = (expected, "empty")
        checks.append(pa.Check(lambda values: pd.api.types.infer_dtype(values) in kinds, ignore_na=False))
    return pa.Column(object, checks, nullable=not column.required)


def _failures(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> Iterator[tuple[int, str]]:
    try:
        schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        if cases["index"].isna().any():
            raise  # A whole column of the wrong type is the parser's fault, not the analyst's.
        yield from zip(map(int, cases["index"]), cases["column"], strict=True)


def check_values(data: Data, report: Report, columns: Mapping[str, Column] | None = None) -> None:
    """Required values and bounds. `columns` replaces the table's own: some of them, or a parameter."""
    columns = data.table.by_name if columns is None else columns
    frame = data.frame[list(columns)]
    schema = pa.DataFrameSchema({name: _schema(column) for name, column in columns.items()})
    for row, name in sorted(set(_failures(schema, frame)) - data.faulty - credit_notes(data)):
        value: Any = frame.at[row, name]
        column = columns[name]
        if value is None:
            code, problem = Error.MISSING_VALUE, f"Llene «{column.name}», que está en blanco"
        elif value >= MAX_UNIT_PRICE:
            code, problem = (
                Error.OUT_OF_RANGE,
                f"Corrija «{column.name}»: {spanish.number(value)} es demasiado",
            )
        else:
            problem = (
                f"Corrija «{column.name}»: es {spanish.number(value)} y debe ser {column.bounds_in_words}"
            )
            code = Error.OUT_OF_RANGE
        report.add(code, data.at(row, name), f"{problem}. Ayuda: {column.help}")
        data.refuse(row, name)


def check_key(data: Data, report: Report) -> None:
    """Leaves one row for each key."""
    key = list(data.table.key)
    if not key:
        return
    frame = data.frame[~data.is_faulty(*key)]
    codes = pd.DataFrame({name: pd.factorize(frame[name])[0] for name in key}, index=frame.index)
    schema = pa.DataFrameSchema(unique=key, report_duplicates="all")
    involved = sorted({row for row, _ in _failures(schema, codes)})
    first_of: dict[tuple[Any, ...], Any] = {}
    equal, dropped = [], []
    for row in (
        data.rows(pd.Series(data.frame.index.isin(involved), index=data.frame.index)) if involved else ()
    ):
        first = first_of.setdefault(tuple(row.values[name] for name in key), row)
        if first is row:
            continue
        dropped.append(row.number)
        if differing := [name for name in row.values if row.values[name] != first.values[name]]:
            message = (
                f"Repite {_place_of(first, row)} ({spanish.listing(key)}) con otro valor en «{differing[0]}»."
                " Deje solo la correcta."
            )
            report.add(Error.DUPLICATE_KEY, row.at(differing[0]), message)
        else:
            equal.append((row, first))
    if equal:
        pairs = spanish.listing((f"la {row.line} repite la {first.line}" for row, first in equal), at_most=5)
        report.add(
            Warn.REPEATED_ROW, equal[0][0].at(key[0]), f"Hay filas iguales, que se contaron una vez: {pairs}."
        )
    if dropped:
        data.frame = data.frame.drop(index=dropped)


def _place_of(row: Row, seen_from: Row) -> str:
    is_near = row.at("")[:2] == seen_from.at("")[:2] and row.line != seen_from.line
    return f"la fila {row.line}" if is_near else f"lo de {row.at(row.data.table.key[-1])}"


def check_references(data: Data, tables: Mapping[str, Data], report: Report) -> None:
    for reference in data.table.references:
        frame = data.frame
        applies = frame[list(reference.columns)].notna().all(axis=1)
        if reference.when_any:
            applies &= frame[list(reference.when_any)].notna().any(axis=1)
        keys = frame.loc[applies, list(reference.columns)]
        known = _known(reference, tables)
        dangling = {key for key in set(keys.itertuples(index=False, name=None)) if not _resolves(key, known)}
        blamed = reference.columns[-1]
        exists = pd.Series(
            [key not in dangling for key in keys.itertuples(index=False, name=None)] if dangling else True,
            keys.index,
        )
        schema = pa.DataFrameSchema({blamed: pa.Column(object, pa.Check(lambda _, exists=exists: exists))})
        # One finding for each name that is missing, at its first row: a plant may have thousands.
        rows_of: dict[tuple[Any, ...], list[int]] = {}
        for row, _ in _failures(schema, keys) if len(keys) else ():
            rows_of.setdefault(tuple(keys.loc[row]), []).append(row)
        for key, rows in rows_of.items():
            where, message = _left_out(reference, key, tables) or (
                data.at(rows[0], blamed),
                _message(reference, key, known, len(rows)),
            )
            report.add(Error.UNKNOWN_REFERENCE, where, message)
            for row in rows:
                data.refuse(row, blamed)


def _left_out(
    reference: Reference, key: tuple[Any, ...], tables: Mapping[str, Data]
) -> tuple[Where, str] | None:
    """The cause, if the key's rows are there with dates of other months. One for all who need them."""
    for target in reference.targets:
        data, columns = tables[target.table], target.columns or reference.columns
        rows = [row for part in data.left_out for row in part.rows()]
        wanted = [fold(str(part)) for part in key]
        if own := [row for row in rows if [fold(str(row.values[name])) for name in columns] == wanted]:
            rows, whose = (own, f" de «{key[-1]}»") if len(data) else (rows, "")
            months = spanish.listing(map(spanish.month, sorted({row["fecha"][:7] for row in rows})))
            return rows[0].at("fecha"), (
                f"Ninguna fila{whose} en «{target.table}» tiene fecha del mes que pide"
                f" «{data.table.month_chosen_by}»: son de {months}. Traiga las de ese mes, o corrija las"
                " fechas o el parámetro."
            )
    return None


def _known(reference: Reference, tables: Mapping[str, Data]) -> set[tuple[Any, ...]]:
    """The keys that the targets hold. None stands for a cell that was refused, and matches anything."""
    known: set[tuple[Any, ...]] = set()
    for target in reference.targets:
        data, columns = tables[target.table], list(target.columns or reference.columns)
        usable = data.frame[columns].notna().all(axis=1) | data.is_faulty(*columns)
        known.update(data.frame.loc[usable, columns].itertuples(index=False, name=None))
    return known


def _resolves(key: tuple[Any, ...], known: set[tuple[Any, ...]]) -> bool:
    return any(candidate in known for candidate in product(*((part, None) for part in key)))


def _message(reference: Reference, key: tuple[Any, ...], known: set[tuple[Any, ...]], rows: int) -> str:
    parts = (part if isinstance(part, str) else spanish.number(part) for part in key)
    message = reference.message.format(**dict(zip(reference.columns, parts, strict=True)))
    siblings = [other[-1] for other in known if other[:-1] == key[:-1] and isinstance(other[-1], str)]
    if siblings and (meant := closest(key[-1], siblings)):
        message += f" ¿Quiso decir «{meant}»?"
    return message + (f" Ocurre en {spanish.count(rows, 'fila')}." if rows > 1 else "")
