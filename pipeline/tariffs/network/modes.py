"""Which modes a stratum's subsidy has. They follow the option, so that entering or leaving it is one edit."""

from dataclasses import replace

from pipeline.basics.edition import Revision
from pipeline.basics.months import shift
from pipeline.engine.state import Ledger
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.users import STRATA, covering_type

MODES_FOLLOW_THE_OPTION = Revision(
    "modalidades_siguen_la_opcion", "solo las modalidades de subsidio que tenían fila en «subsidios»"
)


def subsidy_rows(market: Market, rows: list[InputRow], ledger: Ledger) -> list[InputRow]:
    """Returns a market's rows of `subsidios`, with one added or dropped where the option begins or ends."""
    context, result = market.context, list[InputRow]()
    is_unsure = context.inputs["subsidios"].faulty or context.inputs["opcion_tarifaria"].faulty
    if is_unsure or not context.edition.has(MODES_FOLLOW_THE_OPTION):
        return rows
    for stratum in sorted({row["estrato"] for row in rows}):
        modes = {row["modalidad"]: row for row in rows if row["estrato"] == stratum}
        last = ledger.last(market.labels | {"estrato": stratum, "modalidad": OPTION})
        if covering_type(market, STRATA[stratum - 1]):
            enters = market.changed_mode and context.opening.month is not None
            was_in_it = last and last["mes"] == shift(context.month, -1)
            if (enters or was_in_it) and OPTION not in modes and modes[GENERAL]["tarifa"] is None:
                modes[OPTION] = _in_mode(modes[GENERAL], OPTION)
        elif last and OPTION in modes:
            market.changed_mode = True
            modes.setdefault(GENERAL, _in_mode(modes.pop(OPTION), GENERAL))
        result += modes.values()
    return result


def _in_mode(row: InputRow, mode: str) -> InputRow:
    return replace(row, values=row.values | {"modalidad": mode})
