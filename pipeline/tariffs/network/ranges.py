"""Which consumption ranges each market has, and that they cover every consumption once."""

import re
from itertools import pairwise

from pipeline import spanish
from pipeline.codes import Error
from pipeline.inputs.data import Row
from pipeline.tariffs.context import Context
from pipeline.text import closest, fold, words

RESIDENTIAL, NON_RESIDENTIAL, EVERYONE = "residencial", "noresidencial", "todos"
KNOWN_TYPES = (EVERYONE, RESIDENTIAL, "comercial", "industrial", "oficial", NON_RESIDENTIAL)
EXEMPT = "industrial exento"
_HOUSEHOLDS = re.compile(r"(?<!\bno )\b(resid|domestic|estrato|hogar)")


def type_order(user_type: str) -> tuple[int, str]:
    kind = fold(user_type)
    return KNOWN_TYPES.index(kind) if kind in KNOWN_TYPES else len(KNOWN_TYPES), kind


def fallbacks(kind: str) -> tuple[str, ...]:
    """The user types whose ranges serve `kind`, in order of preference."""
    if kind in ("comercial", "industrial", "oficial"):
        return kind, NON_RESIDENTIAL, EVERYONE
    return kind, EVERYONE


class RangeBook:
    def __init__(self, context: Context) -> None:
        data = context.inputs["rangos"]
        self.is_whole = not data.is_faulty(*data.table.key).any()
        self._by_owner: dict[tuple[str, str], dict[str, list[Row]]] = {}
        for (company, owner, user_type), rows in data.grouped("empresa", "mercado", "tipo_usuario").items():
            readable = all(row.values["desde_m3"] is not None for row in rows)
            rows.sort(key=lambda row: row.values["desde_m3"] or 0)
            self._by_owner.setdefault((company, owner), {})[fold(user_type)] = rows
            if readable and not data.is_faulty("empresa", "mercado", "tipo_usuario").any():
                _check_contiguous(context, rows)
            check_user_type(context, rows[0])

    def of(self, market: Row) -> dict[str, list[Row]]:
        """By user type. A market's own ranges for a type replace its group's."""
        own, shared = (
            self._by_owner.get((market["empresa"], market[name]), {}) for name in ("mercado", "grupo")
        )
        return dict(sorted((shared | own).items(), key=lambda item: type_order(item[0])))


def check_user_type(context: Context, row: Row) -> None:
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


def _check_contiguous(context: Context, rows: list[Row]) -> None:
    def fault(row: Row, column: str, message: str) -> None:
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
                f"Solo el último rango queda abierto, y sigue otro en la fila {following.number}. Escriba"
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
