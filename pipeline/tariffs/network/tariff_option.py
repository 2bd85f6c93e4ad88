"""The tariff option (Resolución CREG 048 de 2020): the applied charge CUvA and the accumulated balance."""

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

    figures = {"cuv": cuv, "cuva": cuva}
    if owed and (sales := optional(row, "ventas_anterior_m3")):
        context.require(row, "para calcular el saldo", "interes_pct")
        figures["saldo"] = balance(cuv, cuva, owed, sales, given(row, "interes_pct")).named(
            "saldo", scope, rules.BALANCE
        )

    return Line(labels, figures)
