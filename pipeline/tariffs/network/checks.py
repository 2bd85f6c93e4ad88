"""What the catalogue cannot say about network inputs: the month, the ranges and the user types."""

import re
from itertools import pairwise

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.text import closest, fold, words
from pipeline.engine.context import Context
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.ranges import EXEMPT, KNOWN_TYPES
from pipeline.tariffs.network.users import USERS

FIRST_MONTH = "2013-10"
_HOUSEHOLDS = re.compile(r"(?<!\bno )\b(resid|domestic|estrato|hogar)")


def check_inputs(context: Context) -> None:
    if context.inputs["mercados"] and context.month < FIRST_MONTH:
        message = (
            "La fórmula de redes es la de la Resolución CREG 137 de 2013, posterior a este mes. Revise el"
            " mes."
        )
        context.report.add(Warn.UNUSUAL_MONTH, context.inputs["mercados"].source, message)
    data = context.inputs["rangos"]
    owners_are_known = not data.is_faulty("empresa", "mercado", "tipo_usuario").any()
    for rows in data.grouped("empresa", "mercado", "tipo_usuario").values():
        rows.sort(key=lambda row: row.values["desde_m3"] or 0)
        if owners_are_known and all(row.values["desde_m3"] is not None for row in rows):
            _check_contiguous(context, rows)
        check_user_type(context, rows[0])
    _check_contributions(context)


def check_user_type(context: Context, row: InputRow) -> None:
    """Any other label is a non-residential user of its own."""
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
    for row in rows:
        if (end := row.values["hasta_m3"]) is not None and end < row["desde_m3"]:
            fault(row, "hasta_m3", "El rango termina antes de empezar. Corrija «hasta_m3».")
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


def _check_contributions(context: Context) -> None:
    """The law says which of the standard users contribute, and `contribucion` which of a company's own."""
    data, unstated = context.inputs["rangos"], dict[str, InputRow]()
    if data.is_faulty("contribucion").any():
        return
    for (_, _, label), rows in data.grouped("empresa", "mercado", "tipo_usuario").items():
        stated = {row["contribucion"]: row for row in rows if row["contribucion"] is not None}
        by_law = {bool(user.contribution) for user in USERS if fold(user.name) == fold(label)}
        if all(row.values["solo_distribucion"] for row in rows):
            by_law = {False}
        if len(stated) > 1:
            message = f"«{label}» dice «sí» en la fila {stated[True].line} y «no» en esta. Deje uno solo."
            context.report.add(Error.CONFLICTING_INPUTS, stated[False].at("contribucion"), message)
        elif not by_law and fold(label) not in KNOWN_TYPES:
            if not stated:
                unstated.setdefault(label, rows[0])
        elif stated and stated.keys() != by_law:
            message = (
                f"«contribucion» no cuenta en «{label}»: solo decide para un tipo de usuario propio que pague"
                f" CUv. Bórrela, o use un tipo propio o «{EXEMPT}»."
            )
            context.report.add(Warn.IGNORED_VALUE, next(iter(stated.values())).at("contribucion"), message)
    if unstated and not context.report.failed:
        names = spanish.listing((f"«{label}»" for label in unstated), at_most=5)
        message = (
            f"Se le cobra contribución de solidaridad a {names}. Escriba «sí» o «no» en la columna"
            " «contribucion»: por ley solo la pagan el comercio, la industria y los estratos 5 y 6."
        )
        context.watch.spoken_for.update(row.at("contribucion") for row in unstated.values())
        context.report.add(
            Warn.CONTRIBUTION_ASSUMED, next(iter(unstated.values())).at("contribucion"), message
        )
