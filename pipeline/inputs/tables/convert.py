"""Figures in another unit, or given as a total, to their column's own unit; or else a refusal."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import AlreadyReported, Report, Where
from pipeline.basics.money import half_last_place
from pipeline.inputs.catalogue import Column, Kind
from pipeline.inputs.sheets.stated import Stated
from pipeline.inputs.sheets.units import MEASURES, foreign
from pipeline.inputs.tables.data import QUOTIENTS, Converted, InputTable

# By the unit that is stated: its name, and the kilos in one of it, as a number or as a column of the row.
_KILOS_IN: dict[str, tuple[str, str | int]] = {
    "ton": ("t", 1000),
    "gal": ("galón", "kg_por_galon"),
    "cilindro": ("cilindro", "cilindro_kg"),
}


def convert(data: InputTable, units: Mapping[str, NDArray[np.object_]], report: Report) -> None:
    """Converts the table in place, given each cell's stated unit.

    Quantities go first: a price may need one.
    """
    numbers = data.frame.index.tolist()
    columns = sorted(data.table.columns, key=lambda column: not column.is_quantity)
    for column in (column for column in columns if column.kind is not Kind.ANY):
        stated = units.get(column.name, ())
        is_per_kilo = column.unit == "$/kg" and bool(data.conversions) and not column.conversion.replaces
        if (
            is_per_kilo
            or column.conversion.currency_in
            or any(foreign(unit.tokens, column) for unit in set(stated))
        ):
            for number, unit, value in zip(numbers, stated, data.frame[column.name].tolist(), strict=False):
                try:
                    if value is not None and column.kind is not Kind.SIZE:
                        _to_its_unit(data, number, column, unit, report)
                    elif value is not None and foreign(unit.tokens, column) - {"lb"}:
                        raise _refusal(column, unit, report)
                except AlreadyReported:
                    data.refuse(number, column.name)
        if (other := column.conversion.measured_like) in units and not column.is_quantity:
            _check_measures(data, column, stated, units[other], report)
        if column.conversion.replaces and (column.name in data.letters or data.is_faulty(column.name).any()):
            data.letters.setdefault(column.conversion.replaces, data.letters.get(column.name, "A"))
            for number in numbers:
                try:
                    _stand_in(data, number, column, report)
                except AlreadyReported:
                    data.refuse(number, column.conversion.replaces)


def _check_measures(
    data: InputTable, price: Column, own: Iterable[Stated], quantities: Iterable[Stated], report: Report
) -> None:
    """Refuses a price that is stated by one measure, where its quantity is stated in another."""
    for row, per, quantity in zip(data.rows(), own, quantities, strict=False):
        measures = per.tokens & MEASURES, quantity.tokens & MEASURES
        is_multiplied = None not in (row.values[price.name], row.values[price.conversion.measured_like])
        if is_multiplied and all(measures) and measures[0] != measures[1]:
            message = (
                f"«{per.text}» y «{quantity.text}» no están en la misma unidad. Convierta una de las dos."
            )
            report.add(Error.WRONG_UNIT, per.where, message)
            data.refuse(row.number, price.name)


def _refusal(column: Column, unit: Stated, report: Report) -> AlreadyReported:
    whose = "sus columnas" if unit.is_title else f"la columna {column.name}"
    message = (
        f"«{unit.text}» trae otra unidad que la de {whose}. Convierta las cifras a"
        f" {column.unit or 'un número sin unidad'}{' mensual' if 'periodo' in unit.tokens else ''} y"
        f" corríjala.{f' {column.help}' if 'periodo' in unit.tokens and column.conversion.period else ''}"
    )
    return report.fault(Error.WRONG_UNIT, unit.where, message)


def _to_its_unit(data: InputTable, number: int, column: Column, unit: Stated, report: Report) -> None:
    row, other = data.row(number).values, foreign(unit.tokens, column)
    if column.conversion.currency_in and (shown := unit.tokens & {"cop", "usd"}):
        currency = next(filter(None, (row[name] for name in column.conversion.currency_in)), None)
        if currency and shown != {currency.lower()}:
            message = (
                f"«{column.name}» dice «{unit.text}», y la moneda de su fila es {currency}. Escriba la"
                " correcta en"
                f" «{column.conversion.currency_in[0]}», o corrija lo que dice."
            )
            raise report.fault(Error.WRONG_UNIT, unit.where, message)
    if column.is_quantity and not row[column.name]:
        return  # Zero is zero in any unit.
    if not other:
        quantities = (data.conversions.get((number, c.name)) for c in data.table.columns if c.is_quantity)
        if column.unit == "$/kg" and not unit.tokens & MEASURES and any(quantities):
            message = (
                f"La cantidad no viene en kilos, y «{column.name}» no dice su unidad. Escriba en su"
                " encabezado"
                " $/kg, $/t o $/galón, o dígalo en «equivalencias»."
            )
            raise report.fault(Error.WRONG_UNIT, unit.where, message)
        return
    target = column.conversion.by_the_kilo
    if target and unit.tokens & MEASURES == other == {"kg"} and row[target] is None:
        data.letters.setdefault(target, data.letters[column.name])
        data.frame.at[number, target], data.frame.at[number, column.name] = row[column.name], None
        data.origins[number, target] = data.at(number, column.name)
        return
    name, kilos = _KILOS_IN.get(min(other), ("", "")) if len(other) == 1 else ("", "")
    has_kilos = isinstance(kilos, int) or kilos in data.letters
    if not has_kilos and kilos in data.table.by_name:
        message = (
            f"«{unit.text}» necesita la columna «{kilos}». Agréguela, o dé su «valor» en una fila de"
            f" «equivalencias». {data.table.by_name[str(kilos)].help}"
        )
        raise report.fault(Error.WRONG_UNIT, unit.where, message)
    if not has_kilos or "kg" in unit.tokens or column.unit not in ("kg", "$/kg"):
        raise _refusal(column, unit, report)
    label = f"{column.name} ({'' if column.is_quantity else '$/'}{name})"
    _apply(data, number, column.name, Converted(label, row[column.name], column.is_quantity, kilos), report)


def _apply(data: InputTable, number: int, name: str, conversion: Converted, report: Report) -> None:
    by = conversion.by
    if isinstance(by, str) and not (factor := data.frame.at[number, by]):
        if (number, by) in data.faulty or data.table.by_name[by].required:
            raise AlreadyReported  # Its own check says what is wrong with it.
        message = (
            f"Falta «{by}», que se necesita para convertir {conversion.name}. {data.table.by_name[by].help}"
        )
        raise report.fault(Error.MISSING_VALUE, data.at(number, by if by in data.letters else name), message)
    operation = QUOTIENTS.multiply if conversion.multiplies else QUOTIENTS.divide
    value: Any = operation(conversion.typed, Decimal(str(factor if isinstance(by, str) else by)))
    data.frame.at[number, name] = value
    data.conversions[number, name] = conversion


def _stand_in(data: InputTable, number: int, column: Column, report: Report) -> None:
    row, target = data.row(number).values, column.conversion.replaces
    value, where = row[column.name], data.at(number, column.name)
    if value is None:
        if (number, column.name) in data.faulty and row[target] is None:
            raise AlreadyReported
    elif row[target] is not None:
        _compare(data, number, column, where, report)
    elif not column.conversion.divided_by:
        data.frame.at[number, target], data.origins[number, target] = value, where
        if conversion := data.conversions.get((number, column.name)):
            data.conversions[number, target] = conversion
    elif row[column.conversion.divided_by] == 0 and value:
        return  # A note that changes only the price has none of its own.
    elif row[column.conversion.divided_by] and value * row[column.conversion.divided_by] <= 0:
        message = (
            f"«{column.name}» y la cantidad deben ser positivos; o negativos los dos, en una nota crédito."
        )
        data.refuse(number, column.conversion.divided_by)
        raise report.fault(Error.OUT_OF_RANGE, where, message)
    else:
        data.origins[number, target] = where
        _apply(
            data, number, target, Converted(column.name, value, False, column.conversion.divided_by), report
        )


def _compare(data: InputTable, number: int, column: Column, where: Where, report: Report) -> None:
    """Reports a row that has both a column and its replacement, unless the two agree."""
    row = data.row(number).values
    if not (
        times := Fraction(row[column.conversion.divided_by] or 0)
        if column.conversion.divided_by
        else Fraction(1)
    ):
        return
    given, implied = row[column.conversion.replaces], Fraction(row[column.name]) / times
    if abs(implied - Fraction(given)) > half_last_place(given) + (
        1 / abs(times) if column.conversion.divided_by else 0
    ):
        message = (
            f"«{column.name}» da {spanish.number(implied, 2)} y «{column.conversion.replaces}» dice"
            f" {spanish.number(given)}."
            f"{' Se usó este último.' if column.conversion.divided_by else ''} Borre el que no aplique."
        )
        code = Warn.GIVEN_DIFFERS if column.conversion.divided_by else Error.CONFLICTING_INPUTS
        report.add(code, where, message, data.row(number).subject(column.name, column.conversion.replaces))


def prices_of_notes(data: InputTable) -> set[tuple[int, str]]:
    """Returns the prices that are not needed, because their row has a total and a quantity of 0."""
    return {
        (number, column.conversion.replaces)
        for column in data.table.columns
        if column.conversion.divided_by and column.name in data.letters
        for number, total, quantity in data.frame[[column.name, column.conversion.divided_by]].itertuples()
        if total and quantity == 0
    }
