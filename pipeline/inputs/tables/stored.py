"""Typed tables as the files of a month's record, and back.

Each table is a CSV with the catalogue's columns and units. One JSON text keeps what the CSVs cannot: each
value's cell and conversion, what the reader warned of, and what it left out.
"""

import csv
import io
import json
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Report, Subject, Where
from pipeline.basics.text import looks_like_a_formula
from pipeline.inputs.catalogue import Catalogue, Kind, Table
from pipeline.inputs.common import DOWNLOADS, NAMES, PARAMETERS
from pipeline.inputs.files.folder import RawFolder
from pipeline.inputs.files.sheet import shown
from pipeline.inputs.tables.data import QUOTIENTS, Converted, InputTable, SetAside, frame_of, mapped
from pipeline.inputs.tables.load import Inputs
from pipeline.inputs.tables.renames import Renames

_FIGURE = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def csv_files(inputs: Inputs) -> dict[str, bytes]:
    """Returns the CSV of each table that has rows, by its file's name. They are written only once."""
    if not inputs.written:
        inputs.written = {f"{name}.csv": _csv(data) for name, data in inputs.tables.items() if len(data)}
    return inputs.written


def _csv(data: InputTable) -> bytes:
    cells = dict(zip(data.frame.columns.tolist(), data.frame.to_numpy(object).T, strict=True))
    columns = {
        column.name: mapped(cells[column.name], _any_cell if column.kind is Kind.ANY else _field, object)
        for column in data.table.columns
    }
    for (number, name), row in _converted_cells(data).items():
        if (exact := data.row(number).exact(name)) != Fraction(data.frame.at[number, name]):  # type: ignore[arg-type]
            columns[name][row] = str(exact)
    lines = map(",".join, zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *lines, ""]).encode()


def _converted_cells(data: InputTable) -> dict[tuple[int, str], int]:
    """Returns the converted cells of the rows that the table kept, each with its row's position."""
    if not data.conversions:
        return {}
    positions = {number: position for position, number in enumerate(data.frame.index.tolist())}
    return {cell: positions[cell[0]] for cell in sorted(data.conversions) if cell[0] in positions}


def _field(value: Any) -> str:
    """Writes a value as a field of a CSV. An apostrophe goes before a text that a spreadsheet would run."""
    if isinstance(value, Decimal):
        return format(value, "f") if "E" in (text := str(value)) else text
    match value:
        case None:
            return ""
        case bool():
            return "sí" if value else "no"
        case tuple():
            return " ".join(map(str, value))
        case str():
            text = f"'{value}" if looks_like_a_formula(value) or value.startswith("'") else value
            return '"' + text.replace('"', '""') + '"' if re.search('[,"\r\n]', text) else text
    return shown(value)


def _any_cell(value: Any) -> str:
    """Writes a cell of no fixed kind, with an apostrophe before a text that would pass for a figure."""
    return f"'{value}" if isinstance(value, str) and _FIGURE.fullmatch(value) else _field(value)


def _figure(text: str) -> Decimal:
    numerator, _, denominator = text.partition("/")
    return QUOTIENTS.divide(Decimal(numerator), Decimal(denominator)) if denominator else Decimal(text)


_READERS: dict[Kind, Callable[[str], Any]] = {
    **dict.fromkeys((Kind.NUMBER, Kind.PERCENT, Kind.SIZE), _figure),
    Kind.INTEGER: int,
    Kind.FLAG: {"sí": True, "no": False}.__getitem__,
    Kind.STRATA: lambda text: tuple(map(int, text.split())),
    Kind.ANY: lambda text: float(text) if _FIGURE.fullmatch(text) else text.removeprefix("'"),
}


def _value(text: str, kind: Kind) -> Any:
    if not text:
        return None
    return _READERS[kind](text) if kind in _READERS else text.removeprefix("'")


def read_table(table: Table, content: bytes | None, catalogue: Catalogue) -> InputTable:
    """Returns a CSV's values, without their cells. A column that it lacks holds its default."""
    if not content:
        return InputTable.absent(table)
    header, *lines = csv.reader(io.StringIO(content.decode(), newline=""))
    texts = dict(zip(header, zip(*lines, strict=True), strict=True))
    columns = {column.name: [column.default] * len(lines) for column in table.columns}
    for name, own in texts.items():
        values = {text: _value(text, table.by_name[name].kind) for text in set(own)}
        columns[name] = list(map(values.__getitem__, own))
    if table.name == PARAMETERS.name:
        kinds = (catalogue.parameters[name].column.kind for name in columns["parametro"])
        columns["valor"] = list(map(_value, texts["valor"], kinds))
    arrays = {name: np.fromiter(values, object, len(lines)) for name, values in columns.items()}
    return InputTable(table, frame_of(arrays, range(len(lines))))


def reading_file(inputs: Inputs) -> bytes:
    """Returns the JSON text that says where each value of the CSVs came from."""
    content = {
        "tables": {name: _cells(data) for name, data in inputs.tables.items() if len(data) or data.sheets},
        "warnings": [[d.code.name, d.where, d.subject, d.text] for d in inputs.warnings],
        "remarks": inputs.remarks,
        "set_aside": inputs.set_aside,
        "unread": inputs.unread,
    }
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _cells(data: InputTable) -> dict[str, Any]:
    rows = data.frame.index.tolist()
    kept, origins = set(rows), dict[Where, dict[str, dict[int, str | None]]]()
    for (number, name), where in data.origins.items():
        if number in kept:
            origins.setdefault(Where(*where[:2]), {}).setdefault(name, {})[number] = where.cell
    return {
        "sheets": [sheet[:2] for sheet in data.sheets],
        "letters": data.letters,
        "headers": data.headers,
        "rows": rows,
        "origins": [[*sheet[:2], cells] for sheet, cells in origins.items()],
        "conversions": [
            [*cell, item.name, _field(item.typed), item.multiplies, item.by]
            for cell in _converted_cells(data)
            for item in [data.conversions[cell]]
        ],
        "blanks": {
            column.name: [n for n, value in data.frame[column.name].items() if value is column.default]
            for column in data.table.columns
            if isinstance(column.default, Decimal) and column.name in data.letters
        },
    }


def stored_inputs(
    files: Mapping[str, bytes], reading: bytes, folder: RawFolder, catalogue: Catalogue
) -> Inputs:
    """Returns the inputs that `csv_files` and `reading_file` wrote."""
    content, tables = json.loads(reading), {}
    for table in (*catalogue.tables.values(), *DOWNLOADS):
        tables[table.name] = read_table(table, files.get(f"{table.name}.csv"), catalogue)
        if cells := content["tables"].get(table.name):
            _restore_cells(tables[table.name], cells)
    warnings = [
        Doubt(Warn[code], Where(*where), Subject(*subject), text)
        for code, where, subject, text in content["warnings"]
    ]
    renames = Renames(tables[NAMES.name].rows(), catalogue, Report())
    set_aside = [SetAside(Where(*where), *texts) for where, *texts in content["set_aside"]]
    unread = [Where(*sheet) for sheet in content["unread"]]
    return Inputs(tables, folder, renames, warnings, content["remarks"], set_aside, unread, complete=True)


def _restore_cells(data: InputTable, cells: dict[str, Any]) -> None:
    data.frame.index = pd.Index(cells["rows"], dtype=np.int64)
    data.sheets, data.letters = [Where(*sheet) for sheet in cells["sheets"]], cells["letters"]
    data.headers = cells["headers"]
    data.origins = {
        (int(number), name): Where(file, sheet, cell)
        for file, sheet, columns in cells["origins"]
        for name, own in columns.items()
        for number, cell in own.items()
    }
    for number, column, name, typed, multiplies, by in cells["conversions"]:
        data.conversions[number, column] = Converted(name, Decimal(typed), multiplies, by)
    for number, name in data.conversions:
        row = data.row(number)
        if _figure(str(row.exact(name))) != row[name]:
            raise ValueError(f"«{name}» de {row.at(name)} no es lo que da su conversión")
    for name, numbers in cells["blanks"].items():
        default = data.table.by_name[name].default
        for number in numbers:
            if data.frame.at[number, name] == default:  # A blank is told by being this very object.
                data.frame.at[number, name] = default
