"""Doubts about the subsidies of strata 1 and 2."""

from collections.abc import Iterator
from fractions import Fraction

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt
from pipeline.basics.months import shift
from pipeline.engine.context import Context
from pipeline.engine.figure import Term
from pipeline.engine.layout import Line
from pipeline.engine.state import RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.tables.data import subject_of as row_subject
from pipeline.tariffs.network import formulas
from pipeline.tariffs.network.indexation import index_month
from pipeline.tariffs.network.inputs import GENERAL, OPTION, SUBSIDIES
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import subject_of
from pipeline.tariffs.network.users import SUBSIDISED_STRATA, covering_type, users_of

_LIKELY_SHARE = (0.25, 1.2)
_ROUNDING = 1  # Peso. A company may publish whole ones.
_UNKNOWN_STEP = Fraction(3, 100)  # More than the IPC moves in a month.


def of_a_subsidy(market: Market, row: InputRow, line: Line, last: RowValues | None) -> Iterator[Doubt]:
    billed, subsistence = row["consumo_promedio_m3"], market.subsistence.value
    if billed > subsistence or 0 < billed < 1:
        text = (
            f"El consumo promedio es {spanish.number(billed)} m³. Debe ser el de un usuario en el mes"
            f" anterior, contando solo hasta el de subsistencia: {spanish.number(subsistence)} m³."
        )
        where = row.at("consumo_promedio_m3")
        yield Doubt(Warn.UNUSUAL_VALUE, where, row.subject("consumo_promedio_m3"), text, links=(where,))
    meq = line.figures["meq"].value
    if (
        row["tarifa_anterior"]
        and not _LIKELY_SHARE[0] < row.exact("tarifa_anterior") / meq < _LIKELY_SHARE[1]
    ):
        text = (
            f"«tarifa_anterior» es {spanish.number(row['tarifa_anterior'])}, y el costo equivalente de este"
            f" mes {spanish.number(meq, 2)}. Revísela."
        )
        yield Doubt(Warn.UNUSUAL_VALUE, row.at("tarifa_anterior"), row.subject("tarifa_anterior"), text)
    given = next((name for name in ("tarifa", "subsidio_pct") if row[name] is not None), None)
    if given and last and last["mes"] == shift(market.context.month, -1) and last["meq"] and last["tarifa"]:
        gap, text = _departure(market.context, line, last)
        if text:
            yield Doubt(
                Warn.GIVEN_DIFFERS,
                row.at(given),
                row.subject(given)._replace(value=text),
                text,
                "Se usó lo dado: borre «tarifa» y «subsidio_pct» para que el programa siga la regla.",
                links=(given, (market.company, market.name)),
                size=float(gap / Fraction(last["tarifa"])),
                accounts_for=((Warn.LARGE_JUMP, row.at(given)),),
            )


def _departure(context: Context, line: Line, last: RowValues) -> tuple[Fraction, str]:
    """Compares a given tariff with the one that the law carries on from last month's.

    Returns the gap, and what to say of it if it is too wide. An opening percentage that is left in makes the
    tariff follow the cost, and not the IPC.
    """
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
        text = f"{subject} es {now}, y desde los {then} la regla «{rule}» da {spanish.number(due, 2)}."
        return gap, text if gap > _ROUNDING else ""
    if tariff.value == before and not tariff.operands:
        return Fraction(0), f"{subject} sigue en los {then}, y debe seguir al IPC."
    text = f"{subject} pasó de los {then} a {now}, y debe seguir al IPC."
    return gap, text if gap > _UNKNOWN_STEP * before else ""


def missing_subsidies(market: Market, subsidised: set[tuple[int, str]]) -> Iterator[Doubt]:
    """Yields the strata 1 and 2 that have a tariff and no subsidy. `subsidised` has each stratum and mode."""
    for user in users_of(market):
        ranges = market.ranges[market.type_for(user.kind) or ""]
        if user.stratum not in SUBSIDISED_STRATA or not any("cuv" in item.figures for item in ranges):
            continue
        rows = (market.labels | {"estrato": user.stratum, "modalidad": mode} for mode in (GENERAL, OPTION))
        subjects = [row_subject(SUBSIDIES.name, SUBSIDIES.key, row) for row in rows]
        gone = tuple((Warn.VANISHED, subject) for subject in subjects)
        if not subsidised & {(user.stratum, GENERAL), (user.stratum, OPTION)}:
            yield Doubt(
                Warn.NO_SUBSIDY,
                market.row.at("mercado"),
                subjects[0],
                f"el {user.name}",
                "Esos usuarios pagarán como el estrato 3, sin subsidio.",
                f"«{market.name}» no tiene fila en «subsidios» para",
                links=((market.company, market.name),),
                accounts_for=gone,
            )
        elif (covering := covering_type(market, user)) and (user.stratum, OPTION) not in subsidised:
            text = (
                f"La opción cubre al {user.name}, que no tiene fila con modalidad «opcion» en"
                " «subsidios». Solo"
                " se publicó su tarifa general."
            )
            where = market.options[covering].at("mercado")
            yield Doubt(Warn.NO_SUBSIDY, where, subjects[1], text, accounts_for=gone[1:])
