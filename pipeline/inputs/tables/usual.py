"""Figures that are allowed and unlikely, whatever stands around them."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report
from pipeline.basics.text import words
from pipeline.inputs.catalogue import Column, Kind
from pipeline.inputs.tables.data import InputTable, mapped


def check_sizes(data: InputTable, report: Report, columns: Mapping[str, Column] | None = None) -> None:
    """One warning for each column, at its first unlikely cell. `columns` replaces the table's own."""
    for name, column in (columns or data.table.by_name).items():
        if column.plausibility.usual is None:
            continue
        values, (low, high) = data.frame[name], _limits(data, column, column.plausibility.usual)
        sizes = np.abs(mapped(values, lambda value: np.nan if value is None else value, float))
        odd = values[((sizes < low) | (sizes > high)) & ((sizes != 0) | (column.kind is not Kind.PERCENT))]
        if odd.empty:
            continue
        first = odd.iloc[0]
        message = f"«{column.name}» se leyó como {spanish.number(first)} {column.unit}, que es poco usual. "
        if column.kind is Kind.PERCENT and abs(first) < min(column.plausibility.usual[0], 1):
            message += f"Si quiso decir {spanish.number((100 * first).normalize())} %, escríbalo así."
        elif not first and not column.required:
            message += "Si no aplica, deje la celda en blanco: el cero se publica como una cifra."
        else:
            message += "Revise la unidad y el separador decimal."
        if len(odd) > 1:
            message += f" Hay {spanish.count(len(odd) - 1, 'caso más', 'casos más')} en la columna."
        report.add(Warn.UNUSUAL_VALUE, data.at(odd.index[0], name), message, (column.name, odd.tolist()))


def _limits(data: InputTable, column: Column, usual: tuple[float, float]) -> NDArray[np.float64]:
    """The lowest and the highest: one pair for the column, or else one for each row."""

    def of_row(name: str | None) -> tuple[float, float]:
        own = [(low, high) for word, low, high in column.plausibility.usual_for if word in words(name or "")]
        return own[0] if len(own) == 1 else usual

    names = data.frame[data.table.key[-1]] if column.plausibility.usual_for else [None]
    return np.array(list(map(of_row, names)), float).reshape(-1, 2).T
