"""Turns the failures of a table's schema, and its references to other tables, into findings at
their cells.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from decimal import Decimal
from importlib import import_module
from itertools import product
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import Report, Subject, Where
from pipeline.basics.text import closest, fold
from pipeline.inputs.catalogue import MAX_UNIT_PRICE, Column, Reference, RowCheck
from pipeline.inputs.tables.convert import prices_of_notes
from pipeline.inputs.tables.data import InputRow, InputTable, tuples


@contextmanager
def importing_pandera() -> Iterator[None]:
    """Imports pandera in a thread, because that is as slow as reading a large workbook."""
    with ThreadPoolExecutor(1) as background:
        background.submit(import_module, f"{__package__}.schemas")
        yield


def check_values(data: InputTable, report: Report, columns: Mapping[str, Column]) -> None:
    """Refuses the cells of these columns that are required and blank, or out of bounds."""
    from pipeline.inputs.tables.schemas import failures, schema

    for row, name in sorted(
        failures(data.frame, schema(tuple(columns.items()))).cells - data.faulty - prices_of_notes(data)
    ):
        value: Any = data.frame.at[row, name]
        if row in data.ruled and value and columns[name].bounds.admit(abs(value)):
            continue  # It is negative because `filtros` subtracts its row.
        code, column = Error.OUT_OF_RANGE, columns[name]
        if value is None:
            code, problem = Error.MISSING_VALUE, f"Llene «{column.name}», que está en blanco"
        elif value >= MAX_UNIT_PRICE:
            problem = f"Corrija «{column.name}»: {spanish.number(value)} es demasiado"
        else:
            problem = (
                f"Corrija «{column.name}»: es {spanish.number(value)} y debe ser {column.bounds.in_words}"
            )
        report.add(code, data.at(row, name), f"{problem}. Ayuda: {column.help}")
        data.refuse(row, name)


def failed_rows(data: InputTable, checks: Sequence[RowCheck]) -> list[tuple[InputRow, RowCheck, str]]:
    """Returns each row that fails a check across columns, with the check and its message."""
    from pipeline.inputs.tables.schemas import failures, schema

    if not (checks and len(data)):
        return []
    failed = []

    for number, position in sorted(failures(data.frame, schema(checks=tuple(checks))).rows):
        row, check = data.row(number), checks[position]
        if not any((number, name) in data.faulty for name in check.columns):
            failed.append((row, check, _formatted(check.message, row.values)))
    return failed


def _formatted(message: str, values: Mapping[str, Any]) -> str:
    return message.format_map(
        {k: spanish.number(v) if isinstance(v, Decimal) else v for k, v in values.items()}
    )


def check_rows(data: InputTable, report: Report) -> None:
    """Checks the whole table once its sheets are joined, and leaves one row for each key."""
    from pipeline.inputs.tables.schemas import failures, schema

    if len(data.sheets) > 1:
        check_values(data, report, data.table.by_name)
    if key := data.table.key:
        repeated = failures(data.frame[~data.is_faulty(*key)], schema(key=key)).repeated
        _drop_repeated([data.row(number) for number in sorted(repeated)], report)
    errors = [check for check in data.table.checks if isinstance(check.code, Error)]
    for row, check, message in failed_rows(data, errors):
        report.add(check.code, row.at(check.columns[0]), message)
        data.refuse(row.number, check.columns[0])


def _drop_repeated(rows: list[InputRow], report: Report) -> None:
    """Keeps the first row of each key. A later one is a warning if it is equal, and else an error."""
    first_of: dict[tuple[Any, ...], InputRow] = {}
    equal = []
    for row in rows:
        data, key = row.data, row.data.table.key
        if (first := first_of.setdefault(tuple(row.values[name] for name in key), row)) is row:
            continue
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
        subject = Subject(data.table.name, "\n".join(sorted(row.subject().row for row, _ in equal)))
        message = f"Hay filas iguales, que se contaron una vez: {pairs}."
        report.add(Warn.REPEATED_ROW, equal[0][0].at(key[0]), message, subject)
    if rows:
        kept = {row.number for row in first_of.values()}
        data.frame = data.frame.drop(index=[row.number for row in rows if row.number not in kept])


def _place_of(row: InputRow, seen_from: InputRow) -> str:
    is_near = row.at("")[:2] == seen_from.at("")[:2] and row.line != seen_from.line
    return f"la fila {row.line}" if is_near else f"lo de {row.at(row.data.table.key[-1])}"


def check_references(data: InputTable, tables: Mapping[str, InputTable], report: Report) -> None:
    """Refuses the rows that name something which the other tables lack."""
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
    """Returns one place and message for all who need a key whose rows were all left out."""
    for target in reference.targets:
        data, columns = tables[target.table], target.columns or reference.columns
        rows = [row for part in data.left_out for row in part.rows()]
        wanted = [fold(str(part)) for part in key]
        if own := [row for row in rows if [fold(str(row.values[name])) for name in columns] == wanted]:
            rows, whose = (own, f" de «{key[-1]}»") if len(data) else (rows, "")
            if ruled := [row for row in rows if row.number in row.data.ruled]:
                return ruled[0].at(""), (
                    f"Ninguna fila{whose} en «{target.table}» cuenta este mes. Esta queda por fuera porque"
                    f" {ruled[0].data.ruled[ruled[0].number]}. Traiga las que cuentan, o corrija «filtros»."
                )
            months = spanish.listing(map(spanish.month, sorted({row["fecha"][:7] for row in rows})))
            return rows[0].at("fecha"), (
                f"Ninguna fila{whose} en «{target.table}» tiene fecha del mes que pide"
                f" «{data.table.month_chosen_by}»: son de {months}. Traiga las de ese mes, o corrija las"
                " fechas o el parámetro."
            )
    return None


def _known(reference: Reference, tables: Mapping[str, InputTable]) -> set[tuple[Any, ...]]:
    """Returns the keys that the targets hold. None stands for a refused cell, and matches anything."""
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
    message = _formatted(reference.message, dict(zip(reference.columns, key, strict=True)))
    siblings = [other[-1] for other in known if other[:-1] == key[:-1] and isinstance(other[-1], str)]
    if siblings and (meant := closest(key[-1], siblings)):
        message += f" ¿Quiso decir «{meant}»?"
    return message + (f" Ocurre en {spanish.count(rows, 'fila')}." if rows > 1 else "")
