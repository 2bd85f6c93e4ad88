"""The tariff option (Resolución CREG 048 de 2020): the applied charge CUvA and the accumulated balance."""

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Where
from pipeline.basics.money import rounded
from pipeline.basics.months import shift
from pipeline.basics.text import fold
from pipeline.engine.context import gather
from pipeline.engine.figure import Figure, given, optional, scope_of
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger, RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import rules
from pipeline.tariffs.network.formulas import applied_charge, balance
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.opening import Opening
from pipeline.tariffs.network.users import covered_users
from pipeline.tariffs.network.watch import subject_of

_FAR = 2


def _start(market: Market, row: InputRow, costs: Ledger) -> RowValues | None:
    """An option begins at last month's CUv, with nothing deferred."""
    kind = market.type_for(fold(row["tipo_usuario"]))
    last = kind and costs.last(market.labels | {"tipo_usuario": kind, "desde_m3": 0})
    if not last or last["cuv"] is None:
        return None
    return {"mes": last["mes"], "cuva": last["cuv"], "saldo": 0, "origen": "la opción empieza: lo que regía"}


def option_line(market: Market, row: InputRow, ledger: Ledger, costs: Ledger) -> Line:
    context, scope = market.context, scope_of(row)
    labels = market.labels | {"tipo_usuario": row["tipo_usuario"]}
    last = ledger.last(labels)
    is_new = not last or (last["mes"] != shift(context.month, -1) and not last["saldo"])
    opening = Opening(
        market, row, last, _start(market, row, costs) if is_new and row["cuva"] is None else None
    )
    market.changed_mode |= is_new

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
        if not isinstance(last_cuva.origin, Where) and is_new:
            message = (
                f"{subject_of(labels)} entra a la opción tarifaria, con un saldo de $"
                f" {spanish.number(owed.value)} y desde el CUv de"
                f" {opening.month}: {spanish.number(last_cuva.value, 2)}. Para partir de otros, escriba"
                " «cuva_anterior» y «saldo_anterior»."
            )
            context.report.add(Warn.OPTION_CHANGED, row.at("mercado"), message)
        elif isinstance(last_cuva.origin, Where) and not 1 / _FAR < last_cuva.value / cuv.value < _FAR:
            message = (
                f"«cuva_anterior» es {spanish.number(last_cuva.value)}, y el CUv de este mes"
                f" {spanish.number(cuv.value, 2)}. Revíselo."
            )
            context.report.add(Warn.UNUSUAL_VALUE, last_cuva.origin, message)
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
