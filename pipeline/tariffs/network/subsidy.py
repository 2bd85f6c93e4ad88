"""Subsidies of strata 1 and 2: the equivalent cost Meq, the tariff, and the caps of Ley 1117 de 2006."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.money import half_last_place
from pipeline.basics.months import shift
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, given, scope_of
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import formulas, rules
from pipeline.tariffs.network.indexation import index_month
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.opening import Opening

_NEW_MARKET_PCT = {1: 50, 2: 40}


def subsidy_line(
    market: Market, row: InputRow, variable_charge: Callable[[], Figure], ledger: Ledger
) -> Line:
    context, scope = market.context, scope_of(row)
    labels = market.labels | {"estrato": row["estrato"], "modalidad": row["modalidad"]}
    other_mode = labels | {"modalidad": OPTION if row["modalidad"] == GENERAL else GENERAL}
    cuv, start, cap = gather(
        variable_charge,
        lambda: _starting_point(
            context,
            row,
            Opening(
                market, row, ledger.last(labels), ledger.last(other_mode) if market.changed_mode else None
            ),
        ),
        lambda: context.parameter(f"subsidio_maximo_estrato_{row['estrato']}_pct", market.company),
    )
    meq = formulas.equivalent_cost(cuv, market.fixed_charge, _consumption(market, row)).named(
        "meq", scope, rules.EQUIVALENT_COST
    )
    if not meq.value:
        message = "El costo equivalente es 0 y no hay qué subsidiar. Revise los costos del mercado."
        raise context.report.fault(Error.OUT_OF_RANGE, row.at("mercado"), message)
    if start:
        tariff = _carried(context, row, meq, cap, start)
    else:
        tariff = (
            _given_tariff(context, row, meq, cap) if row["tarifa"] else _given_percent(context, row, meq, cap)
        )
    subsidy = formulas.subsidy(meq, tariff).named("subsidio_m3", scope, rules.SUBSIDY)
    percent = formulas.subsidy_pct(subsidy, meq).named("subsidio_resultante_pct", scope)
    return Line(
        labels, {"cuv": cuv, "meq": meq, "tarifa": tariff, "subsidio_m3": subsidy, "subsidio_pct": percent}
    )


def _consumption(market: Market, row: InputRow) -> Figure:
    billed, subsistence = given(row, "consumo_promedio_m3"), market.subsistence
    if (used := formulas.mean_consumption(billed, subsistence)) is billed:
        return billed
    return used.named("consumo_aplicado_m3", scope_of(row), rules.NO_CONSUMPTION)


class _Start(NamedTuple):
    rule: str
    ipc: Figure
    last_ipc: Figure
    tariff: Figure
    meq: Figure | None = None
    """Where the rule looks at the cost."""


def _starting_point(context: Context, row: InputRow, opening: Opening) -> _Start | None:
    """What last month's tariff is stepped with. None where the row gives its tariff."""
    if row["tarifa"] is not None or row["subsidio_pct"] is not None:
        return None
    advice = f"Si el mercado es nuevo, escriba {_NEW_MARKET_PCT[row['estrato']]} en «subsidio_pct»."
    rule, last = context.setting("regla_subsidio", row["empresa"]), index_month(context, row["empresa"])
    before, ipc, last_ipc = gather(
        lambda: opening.require(
            ("tarifa", "meq") if rule in formulas.STEPS_WITH_THE_COST else ("tarifa",), advice
        ),
        *(partial(context.index, "ipc", month, row.data.source) for month in (last, shift(last, -1))),
    )
    return _Start(rule, ipc, last_ipc, *before)


def _carried(context: Context, row: InputRow, meq: Figure, cap: Figure, start: _Start) -> Figure:
    scope = scope_of(row)
    step = inflation = formulas.step_with_prices(start.ipc, start.last_ipc)
    if start.meq:
        if not start.meq.value:
            message = (
                "El costo equivalente del mes anterior es 0. Escriba la tarifa o el porcentaje de este mes."
            )
            raise context.report.fault(Error.MISSING_OPENING, row.at("meq_anterior"), message)
        step = formulas.step(start.rule, start.ipc, start.last_ipc, meq, start.meq)
    rule = rules.tariff_step(start.rule, context.law("regla_subsidio"))
    stepped = (start.tariff * step).named("tarifa_indexada", scope, rule)
    bounded = formulas.within_bounds(stepped, meq, cap)
    note = f"rige la variación del {'IPC' if step.value == inflation.value else 'costo equivalente'}"
    if bounded.value > stepped.value:
        note = f"rige el subsidio máximo de {spanish.number(cap.value)} %"
    elif bounded.value < stepped.value:
        note = "rige el costo: el subsidio no puede ser negativo"
    return bounded.named("tarifa", scope, rules.SUBSIDY_CAP, note=note)


def _given_tariff(context: Context, row: InputRow, meq: Figure, cap: Figure) -> Figure:
    tariff, slack = given(row, "tarifa"), half_last_place(row["tarifa"])
    floor = formulas.subsidised(meq, cap).value
    if not floor - slack <= tariff.value <= meq.value + slack:
        message = (
            f"La tarifa da un subsidio de {spanish.number(100 * (1 - tariff.value / meq.value), 2)} %, y el"
            f" del estrato {row['estrato']} va de 0 a {spanish.number(cap.value)} %. Escriba una entre"
            f" {spanish.number(floor, 2)} y {spanish.number(meq.value, 2)} $/m³."
        )
        raise context.report.fault(Error.SUBSIDY_OUT_OF_BOUNDS, row.at("tarifa"), message)
    return tariff


def _given_percent(context: Context, row: InputRow, meq: Figure, cap: Figure) -> Figure:
    percent, where = given(row, "subsidio_pct"), row.at("subsidio_pct")
    if percent.value > cap.value:
        message = (
            f"El subsidio del estrato {row['estrato']} no puede pasar de {spanish.number(cap.value)} %"
            f" ({rules.SUBSIDY_LAW}). Corríjalo."
        )
        raise context.report.fault(Error.SUBSIDY_OUT_OF_BOUNDS, where, message)
    return formulas.subsidised(meq, percent).named("tarifa", scope_of(row), rules.SUBSIDY_CAP)
