"""Which modes a stratum's subsidy has. They follow the option, so that entering or leaving it is one edit."""

from dataclasses import replace

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Where
from pipeline.basics.months import shift
from pipeline.engine.state import Ledger
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.users import STRATA, covering_type


def subsidy_rows(market: Market, rows: list[InputRow], ledger: Ledger) -> list[InputRow]:
    context, result = market.context, list[InputRow]()
    if (
        context.inputs["subsidios"].faulty
        or context.inputs["opcion_tarifaria"].faulty
        or context.edition.format == 1
    ):
        return rows
    told: dict[str, Where] = {}
    for stratum in sorted({row["estrato"] for row in rows}):
        modes = {row["modalidad"]: row for row in rows if row["estrato"] == stratum}
        last = ledger.last(market.labels | {"estrato": stratum, "modalidad": OPTION})
        was_in_it = bool(last and last["mes"] == shift(context.month, -1))
        if covering_type(market, STRATA[stratum - 1]):
            enters = market.changed_mode and context.opening.month is not None
            if (enters or was_in_it) and OPTION not in modes and modes[GENERAL]["tarifa"] is None:
                modes[OPTION] = _in_mode(modes[GENERAL], OPTION)
        elif last and OPTION in modes:
            market.changed_mode, left = True, modes.pop(OPTION)
            context.accounted_for.update(map(left.at, left.values))
            if not was_in_it:
                remedy = "Bórrela" if GENERAL in modes else f"Se tomó como «{GENERAL}»: cámbiela"
                message = (
                    f"«{market.name}» ya no está en la opción tarifaria, y tiene una fila de esa modalidad."
                    f" {remedy}."
                )
                context.report.add(
                    Warn.IGNORED_VALUE, told.setdefault(message, left.at("modalidad")), message
                )
            modes.setdefault(GENERAL, _in_mode(left, GENERAL))
        result += modes.values()
    return result


def _in_mode(row: InputRow, mode: str) -> InputRow:
    return replace(row, values=row.values | {"modalidad": mode})
