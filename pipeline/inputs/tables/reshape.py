"""An analyst's sheet in its table's shape: a matrix as rows, and values that hold for the whole sheet."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import OldReading
from pipeline.basics.findings import Report
from pipeline.inputs.common import IGNORE
from pipeline.inputs.files.sheet import is_blank, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.feed import SIZE
from pipeline.inputs.tables.renames import Renames
from pipeline.inputs.values.cell import BadCell, read_cell

Units = dict[str, NDArray[np.object_]]


def fill_constants(body: Body, company: str | None) -> None:
    """Adds the columns that have one value for the whole sheet.

    `company` is the month's, if it has just one.
    """
    for name, declared in body.feed.constants.items():
        body.cells[name], body.origins[name] = (
            _repeated(declared.value, body),
            [declared.where] * len(body.rows),
        )
    if (
        company
        and "empresa" not in body.cells
        and (column := body.feed.table.by_name.get("empresa"))
        and column.required
    ):
        body.cells["empresa"] = _repeated(company, body)


def _repeated(value: Any, body: Body) -> NDArray[np.object_]:
    return np.full(len(body.rows), value, dtype=object)


def unpivot(body: Body, units: Units, renames: Renames, report: Report) -> tuple[Body, Units]:
    """Turns a sheet with a column for each cylinder size into a row for each filled cell."""
    if not (matrix := body.feed.matrix):
        return body, units
    header = body.header
    sizes = [name for name in header.sizes if _is_a_size(body, name, renames, report)]
    filled = [(i, name) for i in range(len(body.rows)) for name in sizes if not is_blank(body.cells[name][i])]
    picked = np.array([index for index, _ in filled], dtype=np.int64)
    if sizes == header.sizes and (empty := sorted(set(range(len(body.rows))) - set(picked.tolist()))):
        rows = spanish.listing((str(body.rows[index] + 1) for index in empty), at_most=10)
        message = f"Hay filas sin ningún valor, que no dan tarifa: {rows}."
        subject = body.feed.subject(*body.contents(body.rows[empty]))
        report.add(Warn.IGNORED_VALUE, body.at(empty[0], ""), message, subject)

    def stacked(columns: dict[str, NDArray[np.object_]]) -> dict[str, NDArray[np.object_]]:
        own = np.fromiter((columns[name][index] for index, name in filled), object, len(filled))
        return {name: cells[picked] for name, cells in columns.items() if name not in header.sizes} | {
            matrix.value: own
        }

    names = [name for name in header.columns if name not in header.sizes]
    rows_of_sizes = Body(
        body.feed,
        replace(
            header,
            positions={n: header.positions[n] for n in names},
            columns={n: header.columns[n] for n in names},
        ),
        body.rows[picked],
        stacked(body.cells) | {SIZE: np.array([header.cells[name][0] for _, name in filled], dtype=object)},
        totals=[],
        notes=body.notes,
        origins={name: [cells[index] for index in picked] for name, cells in body.origins.items()}
        | {
            matrix.value: [body.at(*cell) for cell in filled],
            SIZE: [header.cells[name][1] for _, name in filled],
        },
    )
    return rows_of_sizes, stacked(units) if units else {}


def _is_a_size(body: Body, name: str, renames: Renames, report: Report) -> bool:
    cell, where = body.header.cells[name]
    try:
        if not renames.knows(SIZE, shown(cell)) and OldReading.SOME_UNITS_MISREAD not in body.sheet.readings:
            read_cell(cell, body.feed.table.by_name[SIZE], None)
    except BadCell:
        message = (
            f"No se sabe cuántos kilos tiene «{shown(cell)}». Agregue en «nombres» la fila {SIZE} |"
            f" {shown(cell)} |"
            f" sus kilos; o, si no es un tamaño, una en «equivalencias» con «{IGNORE}»."
        )
        report.add(Error.MAPPING_UNFIT, where, message)
        return False
    return True
