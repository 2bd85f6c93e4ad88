"""Fills in the SUI's tariff reports GRT1 and GRT3, as far as a month knows their fields.

The fields and their order are those of two operators' reporting software. The resolution was not read.
"""

import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.money import rounded, trimmed
from pipeline.basics.text import fold
from pipeline.engine.layout import Line
from pipeline.engine.state import RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.notice.exports import Worksheet
from pipeline.tariffs.network.indexation import index_month
from pipeline.tariffs.network.inputs import GENERAL
from pipeline.tariffs.network.market import Market, Range
from pipeline.tariffs.network.outputs import UNIT_COSTS
from pipeline.tariffs.network.ranges import RESIDENTIAL
from pipeline.tariffs.network.tariff_option import monthly_interest
from pipeline.tariffs.network.users import SUBSIDISED_STRATA, covered_users, users_of

_FIELDS = tomllib.loads(Path(__file__).with_name("sui.toml").read_text(encoding="utf-8"))
_STANDARD_TYPES = {RESIDENTIAL: 1, "comercial": 2, "industrial": 3}
_OTHER_TYPES, _ANY_OTHER = {"vehic": 4, "gnv": 4, "gncv": 4, "cogenera": 5, "autogenera": 6}, 7
_CAVEATS = [
    "Estas hojas nunca se probaron contra el SUI. No se conocen su separador, sus decimales ni sus unidades:"
    " compárelas con el último cargue que el SUI le aceptó a su empresa.",
    "Supuestos: un mercado de gas natural con transporte terrestre o compresión va como gas"
    " comprimido (2); los"
    " rangos de «todos» y «no residencial» se repiten en cada tipo de usuario que los usa; los dólares son la"
    " parte del mercado en las facturas, neta de excedentes, a la TRM del mes; los transportes van en $/m³; y"
    " donde un estrato tiene dos modalidades de subsidio, va la general.",
]

SourcedLine = tuple[InputRow, Line]
"""A subsidy or an option, with the input row that it came from."""


def sui_worksheets(markets: Mapping[Market, list[SourcedLine]]) -> list[Worksheet]:
    """Returns GRT1, with a row for each market, user type and range, and GRT3, with one for each option."""
    tariffs = {market: list(_tariff_rows(market, lines)) for market, lines in markets.items()}
    options = {
        market: [_option_row(market, row, line) for row, line in lines if "cuva" in line.figures]
        for market, lines in markets.items()
    }
    return [_worksheet("GRT1", tariffs), _worksheet("GRT3", options)]


def _worksheet(name: str, by_market: Mapping[Market, list[RowValues]]) -> Worksheet:
    rows: list[list[Any]] = []
    fields, uncoded = list(_FIELDS[name]), []
    for market, own in by_market.items():
        if own and not market.row["codigo_sui"]:
            lines = (
                f"filas {len(rows) + 2} a {len(rows) + len(own) + 1}" if own[1:] else f"fila {len(rows) + 2}"
            )
            uncoded.append(f"{market.name} ({lines})")
        rows += ([market.row["codigo_sui"], *map(row.get, fields[1:])] for row in own)
    blank = [field for at, field in enumerate(fields) if at and all(row[at] is None for row in rows)]
    # In GRT1, the rows of one market leave blank what does not apply to their user or their range.
    groups = by_market.values() if name == "GRT1" else ([row] for own in by_market.values() for row in own)
    lacking = {field for own in groups for field in fields[1:] if all(row.get(field) is None for row in own)}
    caveats = list(_CAVEATS)
    if rows and blank:
        caveats.append(
            f"Falta llenar en {name}, donde aplique: {spanish.listing(blank)}. La hoja «Campos» dice qué son."
        )
    if in_part := [field for field in fields if field in lacking and field not in blank]:
        caveats.append(
            f"Solo en algunas filas de {name} falta también, donde aplique: {spanish.listing(in_part)}."
        )
    if uncoded:
        caveats.append(
            f"Falta id_mercado en {name} para {spanish.listing(uncoded)}. Con «codigo_sui» en «mercados», los"
            " próximos meses lo traen."
        )
    return Worksheet(name, fields, rows, caveats, _FIELDS[name])


def _tariff_rows(market: Market, lines: list[SourcedLine]) -> Iterator[RowValues]:
    typed = [(code, kind) for name, code in _STANDARD_TYPES.items() if (kind := market.type_for(name))]
    for kind in (kind for kind in market.ranges if kind not in {taken for _, taken in typed}):
        typed.append((next((code for word, code in _OTHER_TYPES.items() if word in kind), _ANY_OTHER), kind))
    supply, subsidies = _supply(market), _subsidies(lines)
    for code, kind in sorted(typed):
        for item in market.ranges[kind]:
            yield supply | {"tipo_usuario": code} | _charges(item) | (subsidies if code == 1 else {})


def _charges(item: Range) -> RowValues:
    """Returns a range's figures as `cu_redes` has them, and the indices that update them."""
    market, context = item.market, item.market.context
    row = {name: UNIT_COSTS.by_name[name].stored(figure.value) for name, figure in item.figures.items()}
    row |= {"cuf": row.get("cargo_fijo"), "cf": row.get("cargo_fijo"), "rango": item.number}
    row["perdidas"] = _as_a_fraction(row.get("perdidas_pct"))
    row["piso_m3"], row["techo_m3"] = (limit and trimmed(limit) for limit in item.limits.values())
    of_aom = item.row["d_mes_base"] if item.row["d_aom"] is not None else None
    for series, base in (
        ("ipc", market.row["cargo_fijo_mes_base"] or of_aom),
        ("ipp", item.row["d_mes_base"]),
    ):
        row[f"{series}_base"] = base and context.known_index(series, base)
        row[f"{series}_m_1"] = context.known_index(series, index_month(context, market.company))
    return row


def _supply(market: Market) -> RowValues:
    """Returns the kind of gas, and what the market's invoices say of its cost."""
    supply, trm = market.supply, market.supply.trm
    costs = {name: rounded(figure.value) for name, figure in supply.costs.items()}
    volume = rounded(supply.volume.value) if supply.volume and "g" in supply.shares else None
    in_dollars = {name: rounded(pesos / trm.value) for name, pesos in supply.shares.items() if trm}
    row = {"ctt_usd": in_dollars.get("t"), "trm": trimmed(trm.value) if trm and in_dollars else None}
    if not market.is_lpg:
        is_compressed = costs.get("t_terrestre") or costs.get("compresion")
        bought = {"tipo_gas": 2 if is_compressed else 1, "ccg_usd": in_dollars.get("g"), "v_m3": volume}
        return row | bought | {"tvm_gnc": costs.get("t_terrestre"), "pm": costs.get("compresion")}
    return row | {
        "tipo_gas": 3,
        "pms_cop": rounded(supply.shares["g"]) if "g" in supply.shares else None,
        "cglp_kg" if "g" in supply.pools else "v_m3": volume,
        "t_ducto_glp": costs.get("t"),
        "tvm_glp": costs.get("t_terrestre"),
        "fv": market.row["fv"],
    }


def _subsidies(lines: list[SourcedLine]) -> RowValues:
    fields = {}
    subsidies = [(row, line) for row, line in lines if "meq" in line.figures]
    for row, line in sorted(subsidies, key=lambda pair: pair[0]["modalidad"] == GENERAL):
        meq, tariff, percent = (
            rounded(line.figures[name].value) for name in ("meq", "tarifa", "subsidio_pct")
        )
        figures = {"consumo": row["consumo_promedio_m3"], "meq": meq, "tarifa": tariff}
        for name, value in (figures | {"subsidio": _as_a_fraction(percent)}).items():
            fields[f"{name}_estrato_{row['estrato']}"] = value
    return fields


def _as_a_fraction(percent: Decimal | None) -> Decimal | None:
    return None if percent is None else percent.scaleb(-2)


def _option_row(market: Market, row: InputRow, line: Line) -> RowValues:
    figures = {name: rounded(figure.value) for name, figure in line.figures.items()}
    earlier = (part.value for part in line.figures["cuva"].figures() if part.name == "cuva_anterior")
    fields = {"k": _users_covered(market, row), "pv_pct": row["pv_pct"], "vr_m3": row["ventas_anterior_m3"]}
    fields |= {"sa": figures.get("saldo"), "cuvr": figures["cuv"], "cuva": figures["cuva"]}
    fields["cuva_anterior"] = next(map(rounded, earlier), None)
    if (row["interes_pct"], row["interes_ea_pct"]) != (None, None):
        monthly = monthly_interest(row).value
        annual = row["interes_ea_pct"] or trimmed(100 * ((1 + monthly / Fraction(100)) ** 12 - 1), 4)
        fields |= {"r_pct": trimmed(monthly), "r_ea_pct": annual}
    return fields


def _users_covered(market: Market, option: InputRow) -> int | None:
    """Returns K: 1 for strata 1 and 2, 2 for other users, 3 for all. Any other mix has no code."""
    covered = covered_users(market, fold(option["tipo_usuario"]))
    subsidised = [user.stratum in SUBSIDISED_STRATA for user in covered]
    if all(subsidised) or not any(subsidised):
        return 1 if any(subsidised) else 2
    return 3 if all(user in covered for user in users_of(market) if not user.is_own) else None
