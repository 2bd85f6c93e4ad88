"""The tariff option (Resolución CREG 048 de 2020): the applied charge CUvA and the accumulated balance."""

from pipeline.basics.codes import Error
from pipeline.basics.months import between, shift
from pipeline.basics.text import fold
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, given, optional, scope_of
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger, RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import rules
from pipeline.tariffs.network.formulas import applied_charge, balance, monthly_rate
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.opening import Opening

LONGEST_MONTHS = 60


def months_gone(row: InputRow, month: str) -> int | None:
    """Returns how many months an option has run, counting `month`, if its row says when it began."""
    return between(row["mes_inicio"], month) + 1 if row["mes_inicio"] else None


def monthly_interest(row: InputRow) -> Figure:
    """Returns the monthly percentage: as it is typed, or from the effective annual one."""
    if annual := optional(row, "interes_ea_pct"):
        return monthly_rate(annual).named("interes_pct", scope_of(row), rules.MONTHLY_RATE)
    return given(row, "interes_pct")


def _require_a_rate(context: Context, row: InputRow) -> None:
    if row["interes_ea_pct"] is None:
        column = next(filter(row.data.letters.get, ("interes_pct", "interes_ea_pct")), "interes_pct")
        context.require(row, "para calcular el saldo, con la tasa mensual o con la efectiva anual", column)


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
    if (row["mes_inicio"] or "") > context.month:
        message = f"La opción no puede empezar después de {context.month}. Corrija el mes, o quite la fila."
        raise context.report.fault(Error.OUT_OF_RANGE, row.at("mes_inicio"), message)
    last = ledger.last(labels)
    is_new = not last or (last["mes"] != shift(context.month, -1) and not last["saldo"])
    opening = Opening(
        market, row, last, _start(market, row, costs) if is_new and row["cuva"] is None else None
    )
    market.changed_mode |= is_new

    def first_charge() -> Figure:
        return market.first_charge(fold(row["tipo_usuario"]), row, "tipo_usuario")

    if row["cuva"] is None:
        cuv, (last_cuva, owed), *_ = gather(
            first_charge,
            lambda: opening.require(
                ("cuva", "saldo"), "Una opción que empieza parte del CUv anterior y de un saldo de 0."
            ),
            lambda: context.require(row, "para calcular CUvA y su saldo", "pv_pct", "ventas_anterior_m3"),
            lambda: _require_a_rate(context, row),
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
        _require_a_rate(context, row)
        figures["saldo"] = balance(cuv, cuva, owed, sales, monthly_interest(row)).named(
            "saldo", scope, rules.BALANCE
        )

    return Line(labels, figures)
