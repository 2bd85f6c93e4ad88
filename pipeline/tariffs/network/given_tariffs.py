"""A subsidised tariff that the inputs give, against the one that the law carries on from last month's."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Where
from pipeline.basics.months import shift
from pipeline.engine.context import Context
from pipeline.engine.figure import Term
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger, RowValues
from pipeline.tariffs.network import formulas
from pipeline.tariffs.network.market import index_month
from pipeline.tariffs.network.watch import subject_of

_ROUNDING = 1  # Peso. A company may publish whole ones.
_UNKNOWN_STEP = Fraction(3, 100)  # More than the IPC moves in a month.


class _Departure(NamedTuple):
    share: Fraction
    where: Where
    text: str


def watch_given_tariffs(context: Context, lines: Sequence[Line], ledger: Ledger) -> None:
    """An opening percentage that is left in makes the tariff follow the cost, and not the IPC."""
    found: list[_Departure] = []
    for line in lines:
        tariff, last = line.figures["tarifa"], ledger.last(line.labels)
        cells = (f.origin for f in (tariff, *tariff.figures()) if f.name in ("tarifa", "subsidio_pct"))
        where = next((origin for origin in cells if isinstance(origin, Where)), None)
        if where and last and last["mes"] == shift(context.month, -1) and last["meq"] and last["tarifa"]:
            found += filter(None, [_departure(context, line, last, where)])
    if found:
        first, *others = sorted(found, key=lambda departure: -departure.share)
        more = f" Hay {spanish.count(len(others), 'caso más', 'casos más')}." if others else ""
        message = (
            f"{first.text}.{more} Se usó lo dado: borre «tarifa» y «subsidio_pct» para que el programa siga"
            " la regla."
        )
        context.watch.pointed_at.update(departure.where for departure in found)
        context.report.add(Warn.GIVEN_DIFFERS, first.where, message, [item.text for item in found])


def _departure(context: Context, line: Line, last: RowValues, where: Where) -> _Departure | None:
    company, tariff, meq = line.labels["empresa"], line.figures["tarifa"], line.figures["meq"]
    month, before = index_month(context, company), Fraction(last["tarifa"])
    indices = [context.known_index("ipc", shift(month, -ago)) for ago in (0, 1)]
    ipc, last_ipc = (Term(Fraction(index or 1) if all(indices) else Fraction(1)) for index in indices)
    rule = context.setting("regla_subsidio", company)
    step = formulas.step(rule, ipc, last_ipc, meq, Term(Fraction(last["meq"])))
    cap = context.parameter(f"subsidio_maximo_estrato_{line.labels['estrato']}_pct", company)
    due = formulas.within_bounds(Term(before) * step, meq, cap).value
    gap, subject = abs(tariff.value - due), f"La tarifa de {subject_of(line.labels)}"
    now, then = spanish.number(tariff.value, 2), f"{spanish.number(before, 2)} de {last['mes']}"
    if all(indices):
        text = f"{subject} es {now}, y desde los {then} la regla «{rule}» da {spanish.number(due, 2)}"
        return _Departure(gap / before, where, text) if gap > _ROUNDING else None
    if tariff.value == before and not tariff.operands:
        return _Departure(Fraction(0), where, f"{subject} sigue en los {then}, y debe seguir al IPC")
    text = f"{subject} pasó de los {then} a {now}, y debe seguir al IPC"
    return _Departure(gap / before, where, text) if gap > _UNKNOWN_STEP * before else None
