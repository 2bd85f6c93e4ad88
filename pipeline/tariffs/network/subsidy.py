"""Subsidies of strata 1 and 2: the equivalent cost Meq, the tariff, and the caps of Ley 1117 de 2006."""

from collections.abc import Callable
from functools import partial

from pipeline import spanish
from pipeline.codes import Error
from pipeline.inputs.data import Row
from pipeline.money import half_last_place
from pipeline.months import shift
from pipeline.tariffs.context import Context, gather
from pipeline.tariffs.figure import Figure, Term, given, greatest, if_below, least, scope_of
from pipeline.tariffs.layout import Line
from pipeline.tariffs.network import rules
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.opening import Opening
from pipeline.tariffs.state import Ledger

_NEW_MARKET_PCT = {1: 50, 2: 40}


def equivalent_cost(cuv: Term, fixed_charge: Term, consumption: Term) -> Term:
    return cuv + fixed_charge / consumption


def tariff_step(rule: str, inflation: Term, meq: Term, last_meq: Term) -> Term:
    if rule == "menor":
        return least(inflation, meq / last_meq)
    # Last month's Meq is known to the centavo, so a cost that stood still must not seem to have fallen.
    return if_below(meq.rounded(), last_meq.rounded(), meq / last_meq, inflation)


def subsidy_line(market: Market, row: Row, variable_charge: Callable[[], Figure], ledger: Ledger) -> Line:
    context, scope = market.context, scope_of(row)
    labels = market.labels | {"estrato": row["estrato"], "modalidad": row["modalidad"]}
    cuv, start, cap = gather(
        variable_charge,
        lambda: _starting_point(context, row, Opening(context, row, ledger.last(labels))),
        lambda: context.parameter(f"subsidio_maximo_estrato_{row['estrato']}_pct", market.company),
    )
    meq = equivalent_cost(cuv, market.fixed_charge, given(row, "consumo_promedio_m3")).named(
        "meq", scope, rules.EQUIVALENT_COST
    )
    if not meq.value:
        message = "El costo equivalente es 0 y no hay qué subsidiar. Revise los costos del mercado."
        raise context.report.fault(Error.OUT_OF_RANGE, row.at("mercado"), message)
    if start:
        tariff = _carried(context, row, meq, cap, *start)
    else:
        tariff = (
            _given_tariff(context, row, meq, cap) if row["tarifa"] else _given_percent(context, row, meq, cap)
        )
    subsidy = (meq - tariff).named("subsidio_m3", scope)
    percent = (100 * subsidy / meq).named("subsidio_resultante_pct", scope)
    return Line(
        labels, {"cuv": cuv, "meq": meq, "tarifa": tariff, "subsidio_m3": subsidy, "subsidio_pct": percent}
    )


def _starting_point(context: Context, row: Row, opening: Opening) -> list[Figure]:
    """Last month's tariff and Meq, and the last two IPC; or nothing where the row gives its tariff."""
    ways = [
        name
        for name in ("tarifa", "subsidio_pct", "tarifa_anterior", "meq_anterior")
        if row[name] is not None
    ]
    if ways and ways[0] in ("tarifa", "subsidio_pct"):
        if len(ways) > 1:
            message = (
                f"La fila trae «{ways[0]}» y «{ways[1]}», y la tarifa sale de uno solo. Borre el que no"
                " aplica."
            )
            raise context.report.fault(Error.CONFLICTING_INPUTS, row.at(ways[1]), message)
        return []
    advice = f"Si el mercado es nuevo, escriba {_NEW_MARKET_PCT[row['estrato']]} en «subsidio_pct»."
    before, *ipc = gather(
        lambda: opening.require(("tarifa", "meq"), advice),
        *(partial(context.index, "ipc", shift(context.month, -ago), row.data.source) for ago in (1, 2)),
    )
    return [*before, *ipc]


def _carried(
    context: Context,
    row: Row,
    meq: Figure,
    cap: Figure,
    tariff: Figure,
    last_meq: Figure,
    ipc: Figure,
    last_ipc: Figure,
) -> Figure:
    rule, scope = context.setting("regla_subsidio", row["empresa"]), scope_of(row)
    if not last_meq.value:
        message = "El costo equivalente del mes anterior es 0. Escriba la tarifa o el porcentaje de este mes."
        raise context.report.fault(Error.MISSING_OPENING, row.at("meq_anterior"), message)
    step = tariff_step(rule, ipc / last_ipc, meq, last_meq)
    stepped = (tariff * step).named("tarifa_indexada", scope, rules.TARIFF_STEP[rule])
    bounded = least(meq, greatest(stepped, meq * (1 - cap / 100)))
    note = "rige la variación del " + (
        "IPC" if step.value == ipc.value / last_ipc.value else "costo equivalente"
    )
    if bounded.value > stepped.value:
        note = f"rige el subsidio máximo de {spanish.number(cap.value)} %"
    elif bounded.value < stepped.value:
        note = "rige el costo: el subsidio no puede ser negativo"
    return bounded.named("tarifa", scope, rules.SUBSIDY_CAP, note=note)


def _given_tariff(context: Context, row: Row, meq: Figure, cap: Figure) -> Figure:
    tariff, slack = given(row, "tarifa"), half_last_place(row["tarifa"])
    floor = meq.value * (1 - cap.value / 100)
    if not floor - slack <= tariff.value <= meq.value + slack:
        message = (
            f"La tarifa da un subsidio de {spanish.number(100 * (1 - tariff.value / meq.value), 2)} %, y el"
            f" del estrato {row['estrato']} va de 0 a {spanish.number(cap.value)} %. Escriba una entre"
            f" {spanish.number(floor, 2)} y {spanish.number(meq.value, 2)} $/m³."
        )
        raise context.report.fault(Error.SUBSIDY_OUT_OF_BOUNDS, row.at("tarifa"), message)
    return tariff


def _given_percent(context: Context, row: Row, meq: Figure, cap: Figure) -> Figure:
    percent, where = given(row, "subsidio_pct"), row.at("subsidio_pct")
    if percent.value > cap.value:
        message = (
            f"El subsidio del estrato {row['estrato']} no puede pasar de {spanish.number(cap.value)} %"
            f" ({rules.SUBSIDY_LAW}). Corríjalo."
        )
        raise context.report.fault(Error.SUBSIDY_OUT_OF_BOUNDS, where, message)
    return (meq * (1 - percent / 100)).named("tarifa", scope_of(row), rules.SUBSIDY_CAP)
