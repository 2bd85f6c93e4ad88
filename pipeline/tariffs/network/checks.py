"""The errors in network inputs that no table's schema can state: of ranges together, and of user types."""

import re
from itertools import pairwise

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.text import closest, fold, words
from pipeline.engine.context import Context
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.ranges import EXEMPT, KNOWN_TYPES

_HOUSEHOLDS = re.compile(r"(?<!\bno )\b(resid|domestic|estrato|hogar)")


def check_inputs(context: Context) -> None:
    data = context.inputs["rangos"]
    owners_are_known = not data.is_faulty("empresa", "mercado", "tipo_usuario").any()
    for rows in data.grouped("empresa", "mercado", "tipo_usuario").values():
        rows.sort(key=lambda row: row.values["desde_m3"] or 0)
        if owners_are_known and all(row.values["desde_m3"] is not None for row in rows):
            _check_contiguous(context, rows)
        check_user_type(context, rows[0])
        _check_contribution(context, rows)


def check_user_type(context: Context, row: InputRow) -> None:
    """Refuses a label that would pass for a non-residential user of its own, and is hardly meant as one."""
    label, where = row["tipo_usuario"], row.at("tipo_usuario")
    if fold(label) in (*KNOWN_TYPES, fold(EXEMPT)):
        return
    meant = closest(label, (*KNOWN_TYPES[:-1], "no residencial", EXEMPT), 0.85)
    if meant and len(words(label)) <= len(words(meant)):
        message = (
            f"«{label}» se tomaría como un tipo de usuario aparte. Escriba «{meant}» si quiso decir eso."
        )
        context.report.add(Error.INVALID_VALUE, where, message)
    elif _HOUSEHOLDS.search(" ".join(words(label))):
        message = (
            f"«{label}» se tomaría como no residencial, con contribución. Para los hogares escriba "
            "«residencial»: los cargos de cada estrato salen de sus rangos."
        )
        context.report.add(Error.INVALID_VALUE, where, message)


def _check_contiguous(context: Context, rows: list[InputRow]) -> None:
    def fault(row: InputRow, column: str, message: str) -> None:
        if (row.number, column) not in row.data.faulty:
            context.report.add(Error.BROKEN_RANGES, row.at(column), message)

    if rows[0]["desde_m3"] != 0:
        fault(
            rows[0],
            "desde_m3",
            f"El primer rango de «{rows[0]['tipo_usuario']}» debe empezar en 0. Corríjalo o agregue el que"
            " falta.",
        )
    for row, following in pairwise(rows):
        end, start = row.values["hasta_m3"], following["desde_m3"]
        if end is None:
            fault(
                row,
                "hasta_m3",
                f"Solo el último rango queda abierto, y sigue otro en la fila {following.line}. Escriba"
                " «hasta_m3».",
            )
        elif not end <= start <= end + 1:
            problem = "se cruza con" if start < end else "deja un hueco tras"
            fault(
                following,
                "desde_m3",
                f"El rango {problem} el anterior, que llega a {spanish.number(end)} m³. Empiécelo en"
                f" {spanish.number(end + 1)}.",
            )


def _check_contribution(context: Context, rows: list[InputRow]) -> None:
    stated = {row.values["contribucion"]: row for row in rows}
    if {True, False} <= stated.keys():
        message = (
            f"«{rows[0]['tipo_usuario']}» dice «sí» en la fila {stated[True].line} y «no» en esta. Deje"
            " uno solo."
        )
        context.report.add(Error.CONFLICTING_INPUTS, stated[False].at("contribucion"), message)
