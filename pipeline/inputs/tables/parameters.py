"""The rows of `parametros`, each read and validated as the column that its parameter declares."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pipeline.basics.codes import Error
from pipeline.basics.findings import Report
from pipeline.basics.text import closest
from pipeline.inputs.catalogue import NUMERIC, Catalogue, Column
from pipeline.inputs.files.sheet import Sheet, shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.sheets.names import by_stem, lookup, stem
from pipeline.inputs.sheets.stated import Stated
from pipeline.inputs.sheets.units import foreign, stated_in_header
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.validate import check_values
from pipeline.inputs.values.cell import BadCell, read_cell
from pipeline.inputs.values.numbers import COMMA, POINT


def declared_separator(body: Body, catalogue: Catalogue) -> str | None:
    """Returns `separador_decimal`, which is needed before any number is read.

    Its faults are reported later.
    """
    column = catalogue.parameters["separador_decimal"].column
    if not {"parametro", "valor"} <= body.cells.keys():
        return None
    for name, cell in zip(body.cells["parametro"], body.cells["valor"], strict=True):
        if stem(shown(name)) == stem(column.name):
            try:
                return {"coma": COMMA, "punto": POINT}.get(read_cell(cell, column, None))
            except BadCell:
                return None
    return None


def type_parameters(
    data: InputTable, catalogue: Catalogue, separator: str | None, units: Mapping[int, Stated], report: Report
) -> None:
    """Gives each row its parameter's own name, and a typed value."""
    known = by_stem(parameter.column for parameter in catalogue.parameters.values())
    for row in list(data.rows()):
        name, cell = row.values["parametro"], row.values["valor"]
        if name is None:
            continue
        column = lookup(name, known)
        if column is None:
            report.add(Error.UNKNOWN_PARAMETER, row.at("parametro"), _unknown(name, catalogue))
            data.refuse(row.number, "parametro")
            continue
        data.frame.at[row.number, "parametro"] = column.name
        try:
            if cell is not None:
                data.frame.at[row.number, "valor"] = _value(
                    name, cell, column, separator, units.get(row.number), data.feeds[0].sheet
                )
                alone = replace(data, frame=data.frame.loc[[row.number]])
                check_values(alone, report, {"valor": column})
        except BadCell as fault:
            report.add(fault.code, row.at("valor"), str(fault))
            data.faulty.add((row.number, "valor"))
        if (row.number, "valor") in data.faulty:
            data.refuse(row.number, "valor")


def _value(
    name: str, cell: object, column: Column, separator: str | None, unit: Stated | None, sheet: Sheet
) -> Any:
    for text, tokens in (
        (name, stated_in_header(name, column.name, sheet)),
        *([(unit.text, unit.tokens)] if unit else []),
    ):
        if column.kind in NUMERIC and foreign(tokens, column):
            message = (
                f"«{text}» trae otra unidad. Escriba «{column.name}» en {column.unit or 'un número solo'}."
            )
            raise BadCell(Error.WRONG_UNIT, message)
    return read_cell(cell, column.but(required=True), separator)


def _unknown(name: str, catalogue: Catalogue) -> str:
    meant = closest(name, catalogue.parameters, cutoff=0)
    return f"El parámetro «{name}» no existe. El más parecido es «{meant}». Corríjalo o borre la fila."
