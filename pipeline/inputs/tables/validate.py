"""What is wrong with typed tables, at its cell: required values, bounds, keys and references."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from itertools import product
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import closest, fold
from pipeline.inputs.catalogue import MAX_UNIT_PRICE, Column, Reference
from pipeline.inputs.tables.convert import credit_notes
from pipeline.inputs.tables.data import InputRow, InputTable, tuples


@contextmanager
def loading_pandera() -> Iterator[None]:
    """Meanwhile: it takes as long as a large workbook, which calamine reads without Python's lock."""
    with ThreadPoolExecutor(1) as background:
        background.submit(import_module, f"{__package__}.schemas")
        yield


def check_values(data: InputTable, report: Report, columns: Mapping[str, Column] | None = None) -> None:
    """Required values and bounds. `columns` replaces the table's own: some of them, or a parameter."""
    from pipeline.inputs.tables.schemas import invalid_cells

    columns = data.table.by_name if columns is None else columns
    for row, name in sorted(invalid_cells(data.frame, columns) - data.faulty - credit_notes(data)):
        value: Any = data.frame.at[row, name]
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
                f"Corrija «{column.name}»: es {spanish.number(value)} y debe ser {column.bounds.in_words}"
            )
            code = Error.OUT_OF_RANGE
        report.add(code, data.at(row, name), f"{problem}. Ayuda: {column.help}")
        data.refuse(row, name)


def check_key(data: InputTable, report: Report) -> None:
    """Leaves one row for each key."""
    key = list(data.table.key)
    if not key:
        return
    sound = data.frame[~data.is_faulty(*key)]
    involved = sound.duplicated(key, keep=False).reindex(data.frame.index, fill_value=False)
    first_of: dict[tuple[Any, ...], Any] = {}
    equal, dropped = [], []
    for row in data.rows(involved):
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


def _place_of(row: InputRow, seen_from: InputRow) -> str:
    is_near = row.at("")[:2] == seen_from.at("")[:2] and row.line != seen_from.line
    return f"la fila {row.line}" if is_near else f"lo de {row.at(row.data.table.key[-1])}"


def check_references(data: InputTable, tables: Mapping[str, InputTable], report: Report) -> None:
    for reference in data.table.references:
        known, blamed = _known(reference, tables), reference.columns[-1]
        # One finding for each name that is missing, at its first row: a plant may have thousands.
        rows_of: defaultdict[tuple[Any, ...], list[int]] = defaultdict(list)
        frame = data.frame
        if reference.when_any:
            frame = frame[frame[list(reference.when_any)].notna().any(axis=1)]
        for row, key in zip(frame.index.tolist(), tuples(frame, reference.columns), strict=True):
            rows_of[key].append(row)
        for key, rows in rows_of.items():
            if None in key or _resolves(key, known):
                continue
            where, message = _left_out(reference, key, tables) or (
                data.at(rows[0], blamed),
                _message(reference, key, known, len(rows)),
            )
            report.add(Error.UNKNOWN_REFERENCE, where, message)
            for row in rows:
                data.refuse(row, blamed)


def _left_out(
    reference: Reference, key: tuple[Any, ...], tables: Mapping[str, InputTable]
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


def _known(reference: Reference, tables: Mapping[str, InputTable]) -> set[tuple[Any, ...]]:
    """The keys that the targets hold. None stands for a cell that was refused, and matches anything."""
    known: set[tuple[Any, ...]] = set()
    for target in reference.targets:
        data, columns = tables[target.table], target.columns or reference.columns
        known.update(key for key in set(tuples(data.frame, columns)) if None not in key)
        if data.faulty:
            known.update(tuples(data.frame[data.is_faulty(*columns)], columns))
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
