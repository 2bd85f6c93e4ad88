"""What each network user pays, as a billing system loads it."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from pipeline.basics.money import trimmed
from pipeline.basics.months import day_of, last_day_of
from pipeline.engine.state import RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.inputs import GENERAL


def network_charges(
    month: str, markets: Mapping[str, InputRow], users: list[RowValues], costs: list[RowValues]
) -> list[RowValues]:
    """Returns the rows of `tarifas_usuario`, and those of `cu_redes` whose users pay only for
    distribution.
    """
    only_distribution = [
        row | {"usuario": row["tipo_usuario"], "modalidad": GENERAL, "cargo_variable": row["d"]}
        for row in _end_to_end(costs, ("mercado", "tipo_usuario"))
        if row["cuv"] is None
    ]
    order = {name: position for position, name in enumerate(markets)}
    rows = [*_end_to_end(users, ("mercado", "usuario", "modalidad")), *only_distribution]
    return [
        {"vigente_desde": day_of(month), "vigente_hasta": last_day_of(month), "mercado": row["mercado"]}
        | {name: markets[row["mercado"]][name] for name in ("codigo_facturacion", "codigo_sui")}
        | {name: row[name] for name in ("usuario", "modalidad")}
        | {name: None if row[name] is None else trimmed(row[name]) for name in ("desde_m3", "hasta_m3")}
        | {name: row[name] for name in ("cargo_fijo", "cargo_variable")}
        for row in sorted(rows, key=lambda row: order[row["mercado"]])
    ]


def _end_to_end(rows: list[RowValues], whose: tuple[str, ...]) -> list[RowValues]:
    """Starts each range where the one before ends, so that 60.5 m³ is not lost between «0 a 60» and
    «61 a 200».
    """
    joined = rows[:1]
    for before, row in pairwise(rows):
        end: Decimal | None = before["hasta_m3"]
        follows = (
            end is not None
            and all(before[name] == row[name] for name in whose)
            and row["desde_m3"] - end <= 1
        )
        joined.append(row | {"desde_m3": end} if follows else row)
    return joined
