"""`equivalencias`: which of the analyst's own sheets feed which tables, and how."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import PurePath

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import Report
from pipeline.basics.text import closest, fold
from pipeline.inputs.catalogue import Catalogue, Kind, Table
from pipeline.inputs.common import EQUIVALENCES, FILTERS, IGNORE, MATRIX, NAMES
from pipeline.inputs.files.sheet import Sheet
from pipeline.inputs.sheets.feed import SIZE, Declared, Feed
from pipeline.inputs.sheets.names import by_stem, lookup, stem
from pipeline.inputs.sheets.units import is_unit
from pipeline.inputs.tables.data import InputRow, InputTable

RESULTS = "resultados"
"""Before a table's name, it says that the sheet holds the analyst's own results, which `compare` reads."""


def split_off_ignored(rows: Iterable[InputRow]) -> tuple[list[InputRow], list[str]]:
    """Returns the rows that describe a sheet, and the names of the sheets that the others leave unread."""
    rows = list(rows)
    ignored = [row["hoja"] for row in rows if fold(row["tabla"]) == IGNORE]
    return [row for row in rows if fold(row["tabla"]) != IGNORE], ignored


def split_by_purpose(
    rows: list[InputRow], sheets_named: Callable[[str], list[Sheet]], catalogue: Catalogue
) -> tuple[list[InputRow], list[InputRow]]:
    """Returns the rows that describe the month's inputs, and those that describe the analyst's results.

    An input sheet that is missing must never pass for one of results. So a name that both kinds of table
    have means the input, unless its sheet is elsewhere and has a figure that the input cannot.
    """

    def subject(row: InputRow) -> tuple[str, str]:
        return fold(row["hoja"]), stem(row["tabla"])

    def tells_of_results(row: InputRow) -> bool:
        name = next((name for name in catalogue.results if stem(name) == stem(row["tabla"])), None)
        if name not in catalogue.tables:
            return name is not None or stem(row["tabla"]).startswith(RESULTS)
        computed = set(catalogue.results[name]) - {"mes", *catalogue.tables[name].by_name}
        return fold(row["columna"] or "") in map(fold, computed) and not sheets_named(row["hoja"])

    results = {subject(row) for row in rows if tells_of_results(row)}
    return [r for r in rows if subject(r) not in results], [r for r in rows if subject(r) in results]


def confirmed_rows(data: InputTable, report: Report) -> list[InputRow]:
    """Returns the rows that can be used, and refuses those that the program guessed and nobody confirmed."""
    if guesses := [row for row in data.rows() if row.values.get("confirmado") is False]:
        lines = spanish.listing((str(row.line) for row in guesses), at_most=12)
        message = (
            f"Falta confirmar lo que propuso el programa en «{data.table.name}»,"
            f" {'filas' if guesses[1:] else 'fila'} {lines}. Revíselo, corríjalo si hace falta y escriba «sí»"
            " en «confirmado»."
        )
        report.add(Error.UNCONFIRMED_GUESS, guesses[0].at("confirmado"), message)
    faulty = {number for number, _ in data.faulty}
    return [
        row for row in data.rows() if row.number not in faulty and row.values.get("confirmado") is not False
    ]


def matches(pattern: str, name: str) -> bool:
    return fold(name).startswith(fold(pattern[:-1])) if pattern.endswith("*") else fold(name) == fold(pattern)


def names_of(sheet: Sheet, is_alone: bool) -> list[str]:
    return [sheet.title, *((PurePath(sheet.file).stem, sheet.file) if is_alone else ())]


def declared_feeds(
    rows: Iterable[InputRow],
    tables: Mapping[str, Table],
    sheets_named: Callable[[str], list[Sheet]],
    size_names: frozenset[str],
    report: Report,
    results: Collection[str] = (),
) -> list[Feed]:
    """Returns a feed for each sheet and table that the rows describe. `results` names the result tables."""
    known = by_stem(
        table for table in tables.values() if table.name not in (EQUIVALENCES.name, NAMES.name, FILTERS.name)
    )
    feeds: dict[tuple[int, str], Feed] = {}
    unmatched: dict[str, InputRow] = {}
    for row in rows:
        if not (table := lookup(row["tabla"], known)):
            _unfit(row, "tabla", f"La tabla «{row['tabla']}» no existe.", tables, report)
        elif not row["columna"]:
            message = f"Llene «columna», que está en blanco. Ayuda: {EQUIVALENCES.by_name['columna'].help}"
            report.add(Error.MISSING_VALUE, row.at("columna"), message)
        elif not (sheets := sheets_named(row["hoja"])):
            unmatched.setdefault(fold(row["hoja"]), row)
        else:
            for sheet in sheets:
                new = Feed(sheet, table, row.at("hoja"), row["hoja"], size_names=size_names)
                _declare(feeds.setdefault((id(sheet), table.name), new), row, report)
    for row in unmatched.values():
        message = (
            f"En la carpeta del mes no hay una hoja ni un archivo «{row['hoja']}» que se lea. Cópielo allí,"
            " o corrija el nombre en «equivalencias»."
        )
        if row["tabla"] in results:
            message += f" Si es una hoja de resultados, escriba «{RESULTS} {row['tabla']}» en «tabla»."
        report.add(Error.MAPPING_UNFIT, row.at("hoja"), message)
    of_sheet = defaultdict(list)
    for feed in feeds.values():
        of_sheet[id(feed.sheet)].append(feed)
    for feed in feeds.values():
        feed.siblings = [other for other in of_sheet[id(feed.sheet)] if other is not feed]
        feed.ignored.update(*(other.ignored for other in feed.siblings))
    return list(feeds.values())


def _unfit(row: InputRow, column: str, problem: str, options: Iterable[str], report: Report) -> None:
    meant = closest(row[column], options, 0.6)
    report.add(
        Error.MAPPING_UNFIT,
        row.at(column),
        f"{problem} {f'¿Quiso decir «{meant}»?' if meant else 'Corrija esta fila.'}",
    )


def _declare(feed: Feed, row: InputRow, report: Report) -> None:
    table, header, value, unit = feed.table, row["encabezado"], row["valor"], row["unidad"]
    if fold(row["columna"]) == IGNORE:
        feed.ignored.add(fold(header or ""))
        return
    if not (column := lookup(row["columna"], by_stem(table.columns))):
        _unfit(
            row, "columna", f"«{table.name}» no tiene la columna «{row['columna']}».", table.by_name, report
        )
        return
    is_matrix = fold(header or "") == fold(MATRIX) and column.name != SIZE
    if column.name in (*feed.headers, *feed.constants, feed.matrix and feed.matrix.value) or (
        is_matrix and feed.matrix
    ):
        _unfit(row, "columna", f"Otra fila ya dice de dónde sale «{column.name}» en esta hoja.", (), report)
    elif header and value is not None:
        _unfit(row, "encabezado", "Lleva «encabezado» o «valor», no ambos.", (), report)
    elif is_matrix and (SIZE not in table.by_name or column.kind is not Kind.NUMBER):
        _unfit(
            row, "encabezado", f"«{column.name}» de «{table.name}» no es una cifra por tamaño.", (), report
        )
    elif is_matrix:
        feed.matrix = Declared(column.name, row.at("encabezado"))
    elif header:
        feed.headers[column.name] = Declared(header, row.at("encabezado"))
    elif value is not None:
        feed.constants[column.name] = Declared(value, row.at("valor"))
    if unit and not is_unit(unit):
        report.add(
            Error.WRONG_UNIT,
            row.at("unidad"),
            f"«{unit}» no es una unidad conocida. Escríbala como {column.unit}.",
        )
    elif unit:
        feed.units[column.name] = Declared(unit, row.at("unidad"))
