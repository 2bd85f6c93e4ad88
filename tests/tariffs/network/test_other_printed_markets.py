"""The markets that two notices print and `examples/` leaves out, model-transcribed from the scans.

No notice prints its losses or mean consumption. Each is solved for from one printed figure, and must then
give the others. A figure that the scan garbles is None.
"""

import shutil
from decimal import Decimal
from typing import NamedTuple

import pytest

from tests.support import ROOT, read_csv

LLANO_G = Decimal("1074.31")


class Market(NamedTuple):
    t: str
    fixed_charge: str
    ranges: dict[int, tuple[str, str | None]]
    """D and CUv, by the range's start."""
    cuva: str
    meq: dict[int, tuple[str, str | None]]
    """Without the option and with it, by stratum."""


LLANO = {
    "San Carlos de Guaroa": Market(
        "1195.11", "5366.33",
        {0: ("557.89", "2795.10"), 61: ("467.42", "2704.62"), 2001: ("465.23", "2702.43")},
        "2511.18", {1: ("3397.38", "3113.47"), 2: ("3413.34", "3129.43")},
    ),
    "El Castillo": Market(
        "1047.19", "4900.76",
        {0: ("588.72", "2726.25"), 61: ("542.41", "2679.94"), 201: ("376.84", "2514.36")},
        "2336.41", {1: ("3221.35", None), 2: ("3241.03", "2851.19")},
    ),
    "El Dorado": Market(
        "879.89", "5293.53",
        {0: ("543.63", "2514.18"), 61: ("493.08", "2463.63"), 2001: ("492.00", "2462.55")},
        "2141.90", {1: ("3113.00", "2740.71"), 2: ("3081.55", "2709.26")},
    ),
    "Puerto Concordia": Market(
        "1661.97", "4900.76",
        {0: ("509.74", "3235.66"), 61: ("498.70", "3224.61"), 2001: ("483.43", "3209.35")},
        "2591.53", {1: ("3766.04", "3121.91"), 2: ("3812.22", "3168.09")},
    ),
    "Puerto Rico": Market(
        "1333.73", "3542.77",
        {0: ("367.93", None), 61: ("336.80", "2746.04"), 2001: ("334.98", "2744.22")},
        "2306.60", {1: ("3161.00", "2690.43"), 2: ("3141.28", "2670.71")},
    ),
    "San Juan de Arama": Market(
        "811.90", "4894.63",
        {0: ("393.97", "2284.33"), 61: ("338.63", "2228.99"), 2001: ("338.24", "2228.60")},
        "1897.85", {1: ("2867.03", "2480.54"), 2: ("2841.81", "2455.33")},
    ),
}  # fmt: skip

# Whether it has public funds (inferred), its fixed charge, and Meq, tariff and percentage by stratum.
COSTA = {
    "Virtuales Bolívar": (False, 6262, {1: (2730, 1495, "45.2"), 2: (2741, 1773, "35.3")}),
    "El Guamo": (True, 4287, {1: (2003, 950, "52.6"), 2: (2011, 1143, "43.2")}),
    "El Roble": (False, 6510, {1: (2750, 1470, "46.5"), 2: (2762, 1937, "29.9")}),
    "Tierrabomba": (True, 4409, {1: (2013, 968, "51.9"), 2: (2021, 1162, "42.5")}),
    "El Varal": (True, 3441, {1: (1935, 841, "56.5"), 2: (1942, 1054, "45.7")}),
}


def assert_near(published, printed, tolerance):
    assert printed is None or abs(Decimal(published) - Decimal(printed)) <= Decimal(tolerance)


@pytest.mark.parametrize("name", LLANO)
def test_a_market_of_gases_del_llano(project, name):
    market, month, key = LLANO[name], "2022-02", {"empresa": "Llano", "mercado": name}
    delivered = next(Decimal(cuv) - Decimal(d) for d, cuv in market.ranges.values() if cuv)
    losses = round(100 - 100 * (LLANO_G + Decimal(market.t)) / delivered, 4)
    first_cuv, fixed_charge = delivered + Decimal(market.ranges[0][0]), Decimal(market.fixed_charge)
    ends = [*(start - 1 for start in market.ranges if start), None]
    project.write(
        month,
        mercados=[key | {"g": LLANO_G, "t": market.t, "perdidas_pct": losses, "cargo_fijo": fixed_charge}],
        rangos=[
            key | {"tipo_usuario": "Todos", "desde_m3": start, "hasta_m3": end, "d": d}
            for (start, (d, _)), end in zip(market.ranges.items(), ends, strict=True)
        ],
        opcion_tarifaria=[key | {"tipo_usuario": "Residencial", "cuva": market.cuva}],
        subsidios=[
            key
            | {"estrato": stratum, "modalidad": mode, "subsidio_pct": 45}
            | {"consumo_promedio_m3": round(fixed_charge / (Decimal(meq) - first_cuv), 4)}
            for stratum, (meq, _) in market.meq.items()
            for mode in ("general", "opcion")
        ],
    ).run()
    for start, (_, cuv) in market.ranges.items():
        assert_near(project.row(month, "cu_redes", desde_m3=str(start))["cuv"], cuv, "0.02")
    for stratum, printed in market.meq.items():
        for mode, meq in zip(("general", "opcion"), printed, strict=True):
            row = project.row(month, "subsidios", estrato=str(stratum), modalidad=mode)
            assert_near(row["meq"], meq, "0.05")


def test_the_other_markets_of_the_coast_follow_from_the_losses_and_consumption_of_the_examples(project):
    month = "2023-01"
    folder = shutil.copytree(ROOT / "examples" / "costa" / month, project.raw / month)
    markets, subsidies = read_csv(folder / "mercados.csv"), read_csv(folder / "subsidios.csv")
    for name, (is_funded, fixed_charge, strata) in COSTA.items():
        group = f"Municipios {'con' if is_funded else 'sin'} recursos públicos"
        markets.append(markets[0] | {"mercado": name, "grupo": group, "cargo_fijo": fixed_charge})
        subsidies += [subsidies[n - 1] | {"mercado": name, "tarifa": strata[n][1]} for n in strata]
    project.write(month, mercados=markets, subsidios=subsidies).run()
    for name, (*_, strata) in COSTA.items():
        for stratum, (meq, _, percent) in strata.items():
            row = project.row(month, "subsidios", mercado=name, estrato=str(stratum))
            assert_near(row["meq"], meq, "1")
            assert_near(row["subsidio_pct"], percent, "0.1")
