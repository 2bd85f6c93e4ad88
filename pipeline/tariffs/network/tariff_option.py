"""The tariff option (Resolución CREG 048 de 2020): the applied charge CUvA and the accumulated balance."""

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.engine.context import gather
from pipeline.engine.figure import Figure, given, optional, scope_of
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger
from pipeline.inputs.tables.data import Row
from pipeline.tariffs.network import rules
from pipeline.tariffs.network.formulas import applied_charge, balance
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.opening import Opening
from pipeline.tariffs.network.users import covered_users


def option_line(market: Market, row: Row, ledger: Ledger) -> Line:
    context, scope = market.context, scope_of(row)
    labels = market.labels | {"tipo_usuario": row["tipo_usuario"]}
    last = ledger.last(labels)
    opening = Opening(context, row, last)

    def first_charge() -> Figure:
        return market.first_charge(fold(row["tipo_usuario"]), row, "tipo_usuario")

    if row["cuva"] is None:
        cuv, (last_cuva, owed), _ = gather(
            first_charge,
            lambda: opening.require(
                ("cuva", "saldo"), "Una opción que empieza parte del CUv anterior y de un saldo de 0."
            ),
            lambda: context.require(
                row, "para calcular CUvA y su saldo", "pv_pct", "ventas_anterior_m3", "interes_pct"
            ),
        )
        charge = applied_charge(cuv, last_cuva, owed, given(row, "pv_pct"), given(row, "ventas_anterior_m3"))
        note = (
            "rige la variación mensual permitida"
            if charge.value == charge.operands[0].value
            else "el saldo queda pagado"
        )
        cuva = charge.named("cuva", scope, rules.OPTION_CHARGE, note=note)
    else:
        cuv, owed = first_charge(), opening.get("saldo")
        cuva = Figure(row["cuva"], "cuva", scope, origin=row.at("cuva"), note="dado, no calculado")

    if row["estratos"] and not any(user.stratum for user in covered_users(market, fold(row["tipo_usuario"]))):
        message = "Esta opción no cubre a ningún hogar, así que «estratos» no cuenta. Bórrelo."
        context.report.add(Warn.IGNORED_VALUE, row.at("estratos"), message)
    figures = {"cuv": cuv, "cuva": cuva}
    if owed and (sales := optional(row, "ventas_anterior_m3")):
        context.require(row, "para calcular el saldo", "interes_pct")
        figures["saldo"] = balance(cuv, cuva, owed, sales, given(row, "interes_pct")).named(
            "saldo", scope, rules.BALANCE
        )
        if rounded(figures["saldo"].value) < 0:
            message = (
                f"Con este CUvA el saldo queda en $ {spanish.number(figures['saldo'].value, 2)}: se cobra más"
                " de lo diferido. Revíselo."
            )
            context.report.add(Warn.UNUSUAL_VALUE, row.at("cuva"), message)
    elif pending := owed.value if owed else last and last["saldo"]:
        message = (
            f"El saldo de $ {spanish.number(pending, 2)} no pasa a este mes. "
            "Para llevarlo, escriba «ventas_anterior_m3» y, si falta el mes anterior, «saldo_anterior»."
        )
        context.report.add(Warn.BALANCE_DROPPED, row.at("ventas_anterior_m3"), message)
    return Line(labels, figures)
