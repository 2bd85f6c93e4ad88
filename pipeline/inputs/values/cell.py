"""Reads one cell as the type of its column, or says why it cannot."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.money import trimmed
from pipeline.basics.months import is_month
from pipeline.basics.text import fold, words
from pipeline.inputs.catalogue import Column, Kind
from pipeline.inputs.files.sheet import ERROR_TEXT, Broken, Percent, is_blank, shown, typed
from pipeline.inputs.values.dates import read_month
from pipeline.inputs.values.numbers import AmbiguousNumber, LostDigits, is_a_dash, read_number

# Circular CREG 002 de 1998, 8.3: what these cylinders hold is fixed, and is not their pounds times 0.4536.
KG_OF_POUNDS = {20: 9, 40: 18, 100: 45}
_POUNDS_OR_KILOS = "l(?:bs?|ibras?)|k(?:gs?|ilos?|ilogramos?)"
ASIDE = re.compile(r"(?<=\S)\s*[(\[].*[)\]]\s*$")
_WEIGHT = re.compile(
    rf"(?:(?P<figure>[0-9]+(?:[.,][0-9]+)?) ?|\b)(?P<unit>{_POUNDS_OR_KILOS}|(?<![0-9] )(?:gal|litro)\w*)\b",
    re.IGNORECASE,
)
_RATE = re.compile(r"[$/]|\bpor\b", re.IGNORECASE)

_YES, _NO = {"si", "s", "x", "1", "true", "verdadero", "yes"}, {"no", "n", "0", "false", "falso"}
# For a choice, folded, the other words that are taken for it.
_ALSO_WRITTEN = {
    "cop": ("pesos", "$"),
    "usd": ("dolares", "dolar", "us$"),
    "coma": (",",),
    "punto": (".",),
    "opcion": ("opciontarifaria",),
    "considerando": ("considerandos",),
    "nota": ("notas",),
    "gasnatural": ("gn", "natural"),
    "glp": ("gaslicuado", "propano"),
    "propios": ("propias",),
    "ambos": ("ambas",),
}
_SYNONYMS = {word: choice for choice, others in _ALSO_WRITTEN.items() for word in others}


class BadCell(Exception):
    def __init__(self, code: Error, message: str) -> None:
        super().__init__(message)
        self.code = code


def read_cell(cell: Any, column: Column, separator: str | None) -> Any:
    """Returns the cell's typed value, or raises `BadCell`. A blank gives the column's default, or None."""
    if isinstance(cell, str):
        if is_blank(cell):
            return column.default
        if ERROR_TEXT.fullmatch(cell.strip()):
            cell = Broken(cell.strip())
    if isinstance(cell, Broken):
        if cell.error:
            raise BadCell(Error.ERROR_CELL, f"La celda tiene el error {cell.error}. Corrija su fórmula.")
        message = "La fórmula se guardó sin calcular. Abra el libro en Excel, pulse F9 y guárdelo de nuevo."
        raise BadCell(Error.UNCALCULATED_FORMULA, message)
    return _READERS[column.kind](cell, column, separator)


def is_ambiguous(cell: str, column: Column) -> bool:
    """Returns whether a cell cannot be read without knowing the decimal separator."""
    try:
        read_cell(cell, column, None)
    except BadCell as fault:
        return fault.code is Error.AMBIGUOUS_NUMBER
    return False


def is_plain_number(cell: Any) -> bool:
    """Returns whether a cell holds a number that is read just as it was typed."""
    return type(cell) in (float, int) and abs(cell) < 1e30


def _number(cell: Any, column: Column, separator: str | None) -> Decimal:
    if is_plain_number(cell):
        return typed(cell)
    if isinstance(cell, Percent) and not column.unit:
        return typed(cell.fraction)  # A factor shown as 54,1%.
    try:
        if isinstance(cell, str):
            if is_a_dash(cell):
                return _zero(cell, column)
            return read_number(_without_unit(cell, column.unit), separator)
    except AmbiguousNumber as doubt:
        if len(possible := list(filter(column.bounds.admit, doubt.readings.values()))) == 1:
            return possible[0]  # An fpc of 1.052 cannot be a thousand.
        small, large = sorted(doubt.readings.values(), key=abs)
        message = (
            f"«{shown(cell)}» puede ser {large:f}, con separador de miles, o "
            f"{spanish.number(trimmed(small))}, con decimales. Escríbalo sin separador de miles, o agregue "
            "en «parametros» separador_decimal con el valor «coma» o «punto»."
        )
        raise BadCell(Error.AMBIGUOUS_NUMBER, message) from None
    except LostDigits:
        message = f"«{shown(cell)}» está en notación científica y pudo perder dígitos. Escríbalo completo."
        raise BadCell(Error.NOT_A_NUMBER, message) from None
    except ValueError:
        pass
    unit = f", en {column.unit}" if column.unit else ""
    blank = "" if column.required else ", o deje la celda en blanco si no aplica"
    message = f"«{shown(cell)}» no es un número. Escriba solo la cifra de «{column.name}»{unit}{blank}."
    raise BadCell(Error.NOT_A_NUMBER, message)


def _zero(dash: str, column: Column) -> Decimal:
    """Reads a dash as zero, unless it is bare and in a column where it may mean «does not apply».

    An accounting format pads its dash or gives it a currency sign, so that one is always zero.
    """
    if len(dash.lstrip()) == 1 and not column.required and column.default != 0:
        message = f"Un guion en «{column.name}» puede ser cero o «no aplica». Escriba 0, o déjela en blanco."
        raise BadCell(Error.NOT_A_NUMBER, message)
    return Decimal(0)


def _without_unit(text: str, unit: str) -> str:
    text = text.strip()
    if unit and text.endswith(f"{unit})"):
        return text.removesuffix(f"{unit})") + ")"
    if text[-1:].isdigit() and not text.endswith("m3"):
        return text
    spellings = (unit, unit.removeprefix("$"), unit.replace("³", "3")) if unit else ()
    return next((text[: -len(s)].strip() for s in spellings if s and text.lower().endswith(s.lower())), text)


def _percent(cell: Any, column: Column, separator: str | None) -> Decimal:
    return typed(cell.fraction * 100) if isinstance(cell, Percent) else _number(cell, column, separator)


def _integer(cell: Any, column: Column, separator: str | None) -> int:
    if isinstance(cell, str) and (stratum := re.fullmatch("e(?:strato)?([1-6])", fold(cell))):
        return int(stratum[1])
    value = _number(cell, column, separator)
    if value != value.to_integral_value():
        raise BadCell(Error.INVALID_VALUE, f"«{shown(cell)}» debe ser un número entero. Corríjalo.")
    return int(value)


def _size(cell: Any, column: Column, separator: str | None) -> Decimal:
    """Reads a cylinder's size in kilos, from a number or a text such as «Cilindro de 40 lb»."""
    if not isinstance(cell, str) or not (aside := ASIDE.search(cell)):
        return _weight(cell, column, separator)
    # Brackets may give the unit, as in «40 (lb)», or the same size again, as in «18 (40 lb)».
    text, said = cell[: aside.start()], _WEIGHT.search(aside[0]) if not _RATE.search(aside[0]) else None
    if said and not said["figure"] and text[-1].isdigit():
        text = f"{text} {said['unit']}"
    size = _weight(text, column, separator)
    if said and said["figure"]:
        again = float(said["figure"].replace(",", ".")) * (0.4536 if said["unit"][0] in "lL" else 1)
        if not math.isclose(size, again, rel_tol=0.25):
            message = f"«{shown(cell)}» da dos tamaños distintos. Escriba solo uno, con su unidad: kg o lb."
            raise BadCell(Error.INVALID_VALUE, message)
    return size


def _weight(cell: Any, column: Column, separator: str | None) -> Decimal:
    in_pounds = False
    if isinstance(cell, str):
        cell = re.sub(r"^\s*cil(indros?|\.)?( de)?\s*", "", cell, flags=re.IGNORECASE) or cell
        if unit := re.fullmatch(rf"(.*?)\s*({_POUNDS_OR_KILOS})\.?", cell.strip(), re.IGNORECASE):
            cell, in_pounds = unit[1], unit[2][0] in "lL"
    size = _number(cell, column, separator)
    if in_pounds:
        if size not in KG_OF_POUNDS:
            message = (
                "Solo los cilindros de 20, 40 y 100 lb tienen un contenido fijo. Diga cuántos kg tiene el"
                f" de {size} lb: en «nombres», agregue la fila {column.name} | {size} lb | sus kilos."
            )
            raise BadCell(Error.INVALID_VALUE, message)
        return Decimal(KG_OF_POUNDS[int(size)])
    if (size * 100) % 1:
        message = f"Escriba el tamaño «{shown(cell)}» en kg, con dos decimales como máximo."
        raise BadCell(Error.INVALID_VALUE, message)
    return size


def _month(cell: Any, *_: object) -> str:
    try:
        return read_month(cell)
    except ValueError:
        message = f"«{shown(cell)}» no es un mes, o puede ser más de uno. Escríbalo como 2026-03."
        raise BadCell(Error.NOT_A_MONTH, message) from None


def _date(cell: Any, *_: object) -> str:
    """A date is read with its whole column, and rewritten. One that was left as typed could not be read."""
    if re.fullmatch("[0-9-]{7}(-[0-9]+)?", shown(cell)) and is_month(shown(cell)[:7]):
        return shown(cell)
    message = f"«{shown(cell)}» no es una fecha, o puede ser de dos meses. Escríbala como 2026-03-04."
    raise BadCell(Error.NOT_A_MONTH, message)


def _flag(cell: Any, *_: object) -> bool:
    if fold(shown(cell)) not in _YES | _NO:
        raise BadCell(Error.INVALID_VALUE, f"«{shown(cell)}» no se entiende. Escriba «sí» o «no».")
    return fold(shown(cell)) in _YES


def _choice(cell: Any, column: Column, _: object) -> str:
    given = fold(shown(cell))
    for choice in column.choices:
        if fold(choice) == _SYNONYMS.get(given, given):
            return choice
    options = spanish.listing((f"«{choice}»" for choice in column.choices), "o")
    raise BadCell(Error.INVALID_VALUE, f"«{shown(cell)}» no vale en «{column.name}». Escriba {options}.")


def _dane(cell: Any, *_: object) -> str:
    code = re.sub(r"[.,]0{1,2}$", "", shown(cell))
    code = re.sub(r"[., -](?=[0-9]{3})", "", code)
    if not re.fullmatch("[0-9]{4,5}|[0-9]{7,8}", code):
        message = f"«{shown(cell)}» no es un código DANE. Escriba 5 dígitos, u 8 si es un centro poblado."
        raise BadCell(Error.INVALID_VALUE, message)
    return code.zfill(5 if len(code) <= 5 else 8)


def _strata(cell: Any, *_: object) -> tuple[int, ...]:
    """Reads `1, 2`, `1 y 2`, `1-4` or `1 a 4`, and the decimal number that Excel makes of `1,2`."""
    spans = re.sub(
        r"([1-6]) ?(?:-|–|al?) ?([1-6])",
        lambda span: " ".join(map(str, range(int(span[1]), int(span[2]) + 1))) or "?0",
        shown(cell),
    )
    parts = [part for part in words(spans) if part not in ("y", "estrato", "estratos")]
    if parts == ["todos"]:
        return tuple(range(1, 7))
    if not parts or not all(re.fullmatch("[1-6]", part) for part in parts):
        message = f"«{shown(cell)}» no es una lista de estratos. Escríbala como «1 y 2»."
        raise BadCell(Error.INVALID_VALUE, message)
    return tuple(sorted({int(part) for part in parts}))


def _colour(cell: Any, *_: object) -> str:
    match = re.fullmatch("#?([0-9a-f]{6})|#([0-9a-f]{3})", shown(cell).lower())
    if not match:
        raise BadCell(Error.INVALID_VALUE, f"«{shown(cell)}» no es un color. Escríbalo como #0B5C8A.")
    return "#" + (match[1] or "".join(digit * 2 for digit in match[2]))


_READERS: dict[Kind, Callable[[Any, Column, str | None], Any]] = {
    Kind.TEXT: lambda cell, *_: shown(cell) or None,
    Kind.NUMBER: _number,
    Kind.INTEGER: _integer,
    Kind.PERCENT: _percent,
    Kind.SIZE: _size,
    Kind.MONTH: _month,
    Kind.FLAG: _flag,
    Kind.CHOICE: _choice,
    Kind.DANE: _dane,
    Kind.STRATA: _strata,
    Kind.COLOUR: _colour,
    Kind.DATE: _date,
    Kind.ANY: lambda cell, *_: cell,
}
