"""Twenty-four consecutive months, in which each starts from the one before."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from tests.reference import lpg, network
from tests.reference.figures import differences, draw, number, price_index, rounded, select, shifted, written
from tests.support import Project, tree

MONTHS = [shifted("2021-07", position) for position in range(24)]
HALF_CENTAVO = Fraction(1, 200)
# Costs in thousandths of the first month's: they stand, creep, jump, fall and creep again.
COSTS = (
    *(1000, 1000, 1008, 1017, 1029, 1036, 1290, 1300, 1310, 1295, 1120, 1010),
    *(1000, 1004, 1011, 1019, 1027, 1040, 1034, 1090, 1092, 1101, 950, 957),
)
# A retailer's G: exactly 3% up in the third month, after a centavo short of it in the second.
RETAILERS_G = ("2000", "2059.99", "2060", "2060", "1998.20", "1998.19")
# Each town, and the months in which it is not served.
TOWNS = {"Tunja": (), "Paipa": (4, 5, 6, 15), "Duitama": (0, 1, 2, 12)}
SALES = Random("sales").choices(range(180_000, 260_000), k=len(MONTHS))
INTEREST = Random("interest").choices(("0.31", "0.4275", "0.58"), k=len(MONTHS))


def add_lpg(rng, tables, position, mode):
    company = f"GLP {mode}"
    tables["parametros"].append({"parametro": "actualizacion", "valor": mode, "empresa": company})
    for name in ("Ducto", "Camión", "Ajena"):
        plant = {"empresa": company, "planta": name}
        if name == "Ajena":
            # T starts above zero, drops to it and leaves it again.
            costs = {"g": RETAILERS_G[min(position, 5)], "t": "0" if position in (9, 10) else "12.5"}
            tables["costos_planta"].append(plant | costs)
        else:
            # The trucked plant's T has a base of zero, and leaves it in month 14.
            terminal = "Mansilla" if name == "Ducto" or position >= 14 else None
            for price in (2140, 2215):
                tables["compras"].append(
                    {**plant, "fuente": "Barranca", "terminal": terminal, "contrato": "C-1"}
                    | {"cantidad_kg": draw(rng, 90_000, 110_000, 0)}
                    | {"precio_kg": written(Fraction(price * COSTS[position], 1000))}
                )
        d = 900 + 3 * position - (10 if position >= 16 else 0)
        tables["distribucion"].append({**plant, "cilindro_kg": "15", "d": str(d)})
        for town, absent in TOWNS.items():
            if position not in absent:
                place = {**plant, "municipio": town, "departamento": "Boyacá"}
                place["codigo_dane"] = "15001" if town == "Tunja" and position >= 8 else None
                charges = {"domicilio": str(700 + 4 * position), "expendio": "0" if position < 3 else "450.5"}
                charges["punto_venta"] = str(1400 - position)
                tables["cargos_municipales"].append({**place, "cilindro_kg": "15", **charges})
                tables["tanques"].append({**place, "cargo": "810.25"})


def add_network(rng, tables, position, rule):
    company, first = f"Redes {rule}", position == 0
    tables["parametros"].append({"parametro": "regla_subsidio", "valor": rule, "empresa": company})
    for name, starts in (("Nuevo", ("50", "40")), ("Al tope", ("60", "50")), ("Sin margen", ("0", "0"))):
        key = {"empresa": company, "mercado": name}
        tables["mercados"].append(
            {**key, "grupo": "Llanos", "g": written(Fraction(1150 * COSTS[position], 1000))}
            | {"t": draw(rng, 400, 410), "perdidas_pct": draw(rng, -1, 2), "cargo_fijo": "3573.94"}
            | {"cargo_fijo_mes_base": "2021-03", "cargo_fijo_productividad_pct": "0.125"}
        )
        if name == "Nuevo":
            tables["opcion_tarifaria"].append(
                {**key, "tipo_usuario": "residencial", "estratos": "1, 2, 3", "pv_pct": "1.5"}
                | {"ventas_anterior_m3": str(SALES[position]), "interes_pct": INTEREST[position]}
                | ({"cuva_anterior": "1950", "saldo_anterior": "0"} if first else {})
            )
        for mode in ("general", "opcion") if name == "Nuevo" else ("general",):
            for stratum, start in zip("12", starts, strict=True):
                tables["subsidios"].append(
                    {**key, "estrato": stratum, "modalidad": mode, "subsidio_pct": start if first else None}
                    | {"consumo_promedio_m3": draw(rng, 10, 11)}
                )
    for low, high, d in (("0", "200", "473.21"), ("201", None, "430.97")):
        tables["rangos"].append(
            {
                "empresa": company,
                "mercado": "Llanos",
                "tipo_usuario": "todos",
                "desde_m3": low,
                "hasta_m3": high,
            }
            | {"d": d, "d_pleno": "910.40", "d_mes_base": "2021-01", "d_productividad_pct": "0.106"}
        )


@pytest.fixture(scope="module")
def inputs():
    rng, indices, ipc, ipp = Random(24), [], Fraction(106), Fraction(125)
    for position in range(-6, len(MONTHS)):
        ipc += Fraction("-0.12") if position in (2, 15) else Fraction(draw(rng, 0, 1))
        ipp += Fraction(draw(rng, -1, 2))
        indices.append({"mes": shifted(MONTHS[0], position), "ipc": written(ipc), "ipp": written(ipp)})
    months = {}
    for position, month in enumerate(MONTHS):
        tables = months[month] = defaultdict(list)
        tables["indices"] = [row for row in indices if row["mes"] < month]
        tables["parametros"] = [
            {"parametro": "eco", "valor": "4.17"},
            {"parametro": "separador_decimal", "valor": "punto"},
        ]
        tables["tramos"] = [{"tramo": "Sabana", "ti": "151.30" if position < 20 else "165", "taom": "48.65"}]
        tables["rutas"] = [{"fuente": "Barranca", "terminal": "Mansilla", "tramo": "Sabana"}]
        for mode in ("mensual", "umbral"):
            add_lpg(rng, tables, position, mode)
        for rule in ("menor", "ipc"):
            add_network(rng, tables, position, rule)
    return months


@pytest.fixture(scope="module")
def published(inputs, tmp_path_factory):
    """Each month is written and run before the next one exists."""
    project = Project.at(tmp_path_factory.mktemp("monthly"))
    for month, tables in inputs.items():
        project.write(month, tables).run(month)
    return project


def series(project, table, **key):
    return [row for month in MONTHS for row in select(project.table(month, table), **key)]


def test_every_table_agrees_to_the_centavo_for_two_years(inputs, published):
    history, before = {}, None
    for month, tables in inputs.items():
        before = network.compute(month, tables, before)
        expected = lpg.compute(month, tables, history) | before
        assert all(expected.values())
        assert differences(published, month, expected) == []


def test_publishing_all_months_at_once_gives_the_same_bytes_as_one_at_a_time(published, tmp_path):
    at_once = Project(published.raw, tmp_path)
    at_once.run(MONTHS[-1])
    for month in MONTHS:
        files = tree(at_once.out / month)
        assert "tablas/cu_glp.csv" in files
        assert files == tree(published.out / month), month


def test_under_the_threshold_rule_a_row_is_held_until_it_moves_3_percent_or_would_overcharge(published):
    def outcomes(company):
        rows = series(published, "indices_glp", empresa=company)
        later = [row for row in rows if row["mes"] != row["mes_base"]]
        return {(row["supera_umbral"], row["mes_actualizacion"] == row["mes"]) for row in later}

    assert outcomes("GLP umbral") == {("sí", True), ("no", False), ("no", True)}
    assert outcomes("GLP mensual") == {("sí", True), ("no", True)}


def test_exactly_3_percent_up_or_down_passes_the_threshold_and_a_centavo_less_does_not(published):
    key = {"empresa": "GLP umbral", "planta": "Ajena", "municipio": "Tunja", "canal": "tanque"}
    passed = [row["supera_umbral"] for row in series(published, "indices_glp", **key)]
    charged = [row["g"] for row in series(published, "cu_glp", **key)]
    assert passed[:6] == ["no", "no", "sí", "no", "sí", "no"]
    assert charged[:6] == ["2000.00", "2000.00", "2060.00", "2060.00", "1998.20", "1998.19"]


def test_a_component_that_leaves_zero_passes_the_threshold_but_has_no_index(published):
    key = {"empresa": "GLP umbral", "municipio": "Tunja", "canal": "tanque"}
    trucked = published.row(MONTHS[14], "indices_glp", planta="Camión", **key)
    piped = published.row(MONTHS[14], "indices_glp", planta="Ducto", **key)
    assert (trucked["i_t"], trucked["supera_umbral"]) == ("", "sí")
    assert (piped["i_t"], piped["supera_umbral"]) == ("100.00", "no")


def test_a_town_keeps_its_index_base_when_it_skips_months_or_gains_a_code(published):
    bases = {(row["municipio"], row["mes_base"]) for row in series(published, "indices_glp")}
    assert bases == {("Tunja", MONTHS[0]), ("Paipa", MONTHS[0]), ("Duitama", MONTHS[3])}


def unrounded_costs(inputs, row):
    """The first range's CUv and the fixed charge, for a published row's market and month."""
    month, tables = row["mes"], inputs[row["mes"]]
    (market,) = select(tables["mercados"], empresa=row["empresa"], mercado=row["mercado"])
    fixed = network.indexed(month, tables, number(market, "cargo_fijo"), market, "cargo_fijo", "ipc")
    return network.ranges_by_type(month, tables, market)["todos"][0]["cuv"], fixed


def test_the_option_recovers_what_it_deferred_with_interest_and_no_more(inputs, published):
    rows = series(published, "opcion_tarifaria", empresa="Redes menor")
    previous = {"cuva": "1950", "saldo": "0"}
    deferred = recovered = interest = 0
    for row, sales, rate in zip(rows, SALES, INTEREST, strict=True):
        cuv, _ = unrounded_costs(inputs, row)
        balance = number(previous, "saldo")
        billed = min(number(previous, "cuva") * Fraction("1.015"), cuv + balance / sales)
        assert written(billed) == row["cuva"]
        deferred += max(cuv - billed, 0) * sales
        recovered += max(billed - cuv, 0) * sales
        interest += (balance + (cuv - billed) * sales) * Fraction(rate) / 100
        previous = row

    assert min(deferred, interest) > 1_000_000
    assert abs(deferred + interest - recovered) <= HALF_CENTAVO * len(MONTHS)
    assert (rows[-1]["saldo"], rows[-1]["cuva"]) == ("0.00", rows[-1]["cuv"])


def test_no_subsidy_passes_its_cap_or_turns_negative(inputs, published):
    rows = series(published, "subsidios", modalidad="general")
    for row in rows:
        key = {name: row[name] for name in ("empresa", "mercado", "estrato", "modalidad")}
        (given,) = select(inputs[row["mes"]]["subsidios"], **key)
        cuv, fixed = unrounded_costs(inputs, row)
        meq = cuv + fixed / number(given, "consumo_promedio_m3")
        # Rounding keeps order, so bounds that hold before it hold between the rounded figures.
        lowest = meq * (1 - network.SUBSIDY_CAP[row["estrato"]])
        assert rounded(lowest) <= number(row, "tarifa") <= rounded(meq)
    for row in series(published, "subsidios"):
        assert 0 <= number(row, "subsidio_pct") <= 100 * network.SUBSIDY_CAP[row["estrato"]]
    later = {(row["estrato"], row["subsidio_pct"]) for row in rows if row["mes"] != MONTHS[0]}
    assert later >= {("1", "60.00"), ("2", "50.00"), ("1", "0.00"), ("2", "0.00")}


@pytest.mark.parametrize("company", ["Redes menor", "Redes ipc"])
@pytest.mark.parametrize("stratum", "12")
def test_only_the_cap_lifts_a_subsidised_tariff_faster_than_consumer_prices(
    inputs, published, company, stratum
):
    faster = []
    for before, row in pairwise(
        series(published, "subsidios", empresa=company, mercado="Al tope", estrato=stratum)
    ):
        ipc = [price_index(inputs[row["mes"]], "ipc", shifted(row["mes"], -back)) for back in (1, 2)]
        if number(row, "tarifa") > number(before, "tarifa") * ipc[0] / ipc[1] + HALF_CENTAVO:
            faster.append(number(row, "subsidio_pct"))
    assert set(faster) == {100 * network.SUBSIDY_CAP[stratum]}
