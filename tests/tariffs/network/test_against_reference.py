"""Seeded months of gas by network, against the second calculation, with no tolerance."""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from tests.reference import network
from tests.reference.figures import differences, draw, is_tie, number, rounded, select, shifted, written
from tests.support import Project, tree

MONTH = "2023-02"
# By seed: a month under each subsidy step, and one after the law's end.
MONTHS = (MONTH, "2009-08", "2016-03", "2021-05", "2028-01")
# Each company's own parameters. Each override of a subsistence consumption must leave the other fuel's alone.
COMPANIES = {
    "Norte": {"consumo_subsistencia_glp_m3": "8.5"},
    "Sur": {"consumo_subsistencia_m3": "17.5", "rezago_indices": "2"},
}
# By seed: the step that Sur chooses, which is never the month's.
OWN_RULES = ("ipc", "solo_ipc", "menor", "solo_ipc", "ipc")
CURRENCIES = (None, "COP", "USD")
# The user types that a market has ranges for. Each layout sends some user to a different fallback.
LAYOUTS = (
    ("todos",),
    ("residencial", "no residencial"),
    ("residencial", "comercial", "industrial", "oficial"),
    ("todos", "industrial", "acueductos"),
    ("todos", "no residencial", "comercial", "cogeneración"),
    ("residencial", "hospitales"),
)
# The company's own user types, among which the three answers on `contribucion` are dealt.
OWN_TYPES = ("acueductos", "cogeneración", "hospitales")


def indexation(rng, month, key, prefix):
    if rng.random() < 0.4:
        return {}
    lag = int(COMPANIES[key["empresa"]].get("rezago_indices", 1))
    return {
        f"{prefix}_mes_base": shifted(month, -rng.randint(lag, 30)),
        f"{prefix}_productividad_pct": rng.choice((None, "0.125", "0.106")),
    }


def ranges(rng, month, key, kind, contribution, given=False):
    rows, start, top, step = [], 0, 0, rng.choice((0, 1))
    for _ in range(rng.randint(1, 4)):
        top += rng.randint(40, 900)
        row = {**key, "tipo_usuario": kind, "desde_m3": str(start), "hasta_m3": f"{top}.0"}
        row["contribucion"] = contribution
        if given:
            row["cuv"] = draw(rng, 1800, 3000, 3)
        else:
            row |= {"d": draw(rng, 200, 700), "d_pleno": rng.choice((None, draw(rng, 800, 1400)))}
            row |= indexation(rng, month, key, "d")
        rows.append(row)
        start = top + step
    rows[-1]["hasta_m3"] = None
    return rows


def add_market(rng, month, tables, key, group, fuel, bought):
    market = {**key, "grupo": group, "combustible": fuel, "cargo_fijo": draw(rng, 2000, 5500)}
    market |= indexation(rng, month, key, "cargo_fijo")
    market |= {"perdidas_pct": draw(rng, -3, 4), "fpc": rng.choice((None, "1.0375", "0.9812", "1.13"))}
    for name in ("t_terrestre", "compresion", "almacenamiento", "cv", "cc"):
        market[name] = rng.choice((None, draw(rng, 5, 150)))
    if bought:
        for gas, transport in product(CURRENCIES, repeat=2):
            volume = rng.randint(10_000, 900_000)
            gas_rate, transport_rate = (4500 if name == "USD" else 1 for name in (gas, transport or gas))
            tables["compras_redes"].append(
                {**key, "fuente": "Cusiana", "volumen_m3": str(volume), "contrato": "C-1"}
                | {"moneda": gas, "moneda_transporte": transport}
                | {"costo_gas": written(volume * Fraction(draw(rng, 900, 1400)) / gas_rate)}
                | {"costo_transporte": written(volume * Fraction(draw(rng, 150, 700)) / transport_rate)}
            )
    else:
        market |= {"g": draw(rng, 900, 1400, 4), "t": draw(rng, 150, 700)}
    tables["mercados"].append(market)


def option(rng, key, kind):
    row = {**key, "tipo_usuario": kind}
    if kind == "residencial":
        row["estratos"] = rng.choice((None, "1, 2", "1, 2, 3, 4", "1, 2, 3, 4, 5, 6"))
    if rng.random() < 0.2:
        return row | {"cuva": draw(rng, 1300, 1500)}
    row |= {"ventas_anterior_m3": draw(rng, 50_000, 900_000, 0), "saldo_anterior": draw(rng, 0, 9_000_000)}
    row["interes_pct"] = draw(rng, 0, 1, 4)
    if rng.random() < 0.2:
        return row | {"cuva": draw(rng, 1300, 1500)}
    return row | {"pv_pct": draw(rng, 0, 2), "cuva_anterior": draw(rng, 1500, 3500)}


def subsidy(rng, key, stratum, mode, fuel, rule):
    mean = draw(rng, 4, 7) if fuel == "glp" else draw(rng, 7, 16)
    row = {**key, "estrato": stratum, "modalidad": mode}
    row["consumo_promedio_m3"] = "0" if rng.random() < 0.3 else mean
    stepped = {"tarifa_anterior": draw(rng, 900, 1800)}
    if rule != "solo_ipc" or rng.random() < 0.5:
        stepped["meq_anterior"] = draw(rng, 1900, 3400)
    starts = (
        {"tarifa": "to be set from Meq"},
        {"subsidio_pct": draw(rng, 0, 50)},
        {"subsidio_pct": written(100 * network.SUBSIDY_CAP[stratum])},
        *[stepped] * 3,
    )
    return row | rng.choice(starts)


def random_month(seed):
    rng, month, tables = Random(seed), MONTHS[seed], defaultdict(list)
    tables["parametros"] = [
        {"parametro": "separador_decimal", "valor": "punto"},
        {"parametro": "trm", "valor": draw(rng, 4000, 5000)},
        {"parametro": "regla_subsidio", "valor": OWN_RULES[seed], "empresa": "Sur"},
        *(
            {"parametro": name, "valor": value, "empresa": company}
            for company, own in COMPANIES.items()
            for name, value in own.items()
        ),
    ]
    ipc, ipp = Fraction(105), Fraction(120)
    for back in range(30, 0, -1):
        ipc, ipp = ipc + Fraction(draw(rng, 0, 1)), ipp + Fraction(draw(rng, -1, 3))
        tables["indices"].append({"mes": shifted(month, -back), "ipc": written(ipc), "ipp": written(ipp)})

    for company in COMPANIES:
        rule = network.subsidy_rule(month, tables, company)
        answers = dict(zip(OWN_TYPES, rng.sample((None, "sí", "no"), 3), strict=True))
        for position, kinds in enumerate(LAYOUTS):
            group = f"Grupo {position}"
            for kind in kinds:
                tables["rangos"] += ranges(
                    rng, month, {"empresa": company, "mercado": group}, kind, answers.get(kind)
                )
            for name in ("Común", "Propio"):
                key = {"empresa": company, "mercado": f"{name} {position}"}
                fuel = rng.choice((None, "gas natural", "glp", "glp"))
                add_market(rng, month, tables, key, group, fuel, bought=rng.random() < 0.4)
                if name == "Propio":
                    kind = rng.choice(kinds)
                    answer = rng.choice((None, "sí", "no")) if kind in OWN_TYPES else None
                    tables["rangos"] += ranges(rng, month, key, kind, answer, given=position % 2)
                    vehicles = {"tipo_usuario": "gnv", "desde_m3": "0", "solo_distribucion": "sí"}
                    tables["rangos"].append(
                        {**key, **vehicles, "d": draw(rng, 80, 200), **indexation(rng, month, key, "d")}
                    )
                modes = [rng.choice((None, "general"))] if rng.random() < 0.85 else []
                if rng.random() < 0.6:
                    tables["opcion_tarifaria"].append(option(rng, key, "residencial"))
                    modes = modes and rng.choice(([*modes, "opcion"], [*modes, "opcion"], ["opcion"]))
                for kind in ("comercial", "industrial", *OWN_TYPES):
                    if kind in kinds and rng.random() < 0.5:
                        tables["opcion_tarifaria"].append(option(rng, key, kind))
                tables["subsidios"] += [
                    subsidy(rng, key, stratum, mode, fuel, rule) for stratum in "12" for mode in modes
                ]

    # A given tariff must lie within its legal bounds, which depend on Meq.
    given = [row for row in tables["subsidios"] if "tarifa" in row]
    trial = network.compute(month, tables | {"subsidios": [row | {"tarifa": "1"} for row in given]})
    for row, computed in zip(given, trial["subsidios"], strict=True):
        row["tarifa"] = written(number(computed, "meq") * rng.randint(51, 99) / 100)
    return tables


def published_differences(project, month, tables):
    project.write(month, tables).run()
    expected = network.compute(month, tables)
    assert all(expected.values())
    return differences(project, month, expected)


@pytest.mark.parametrize("seed", range(len(MONTHS)))
def test_costs_options_subsidies_and_what_each_user_pays_follow_the_formulas(project, seed):
    month = MONTHS[seed]
    assert published_differences(project, month, random_month(seed)) == []

    costs, users = project.table(month, "cu_redes"), project.table(month, "tarifas_usuario")
    assert any(row["perdidas_pct"].startswith("-") for row in costs)
    assert {(bool(row["g"]), bool(row["cuv"])) for row in costs} == {
        (True, True),
        (False, True),
        (False, False),
    }
    assert {row["usuario"] for row in users} == {*network.USERS, *OWN_TYPES}
    assert {row["modalidad"] for row in users} == {"general", "opcion"}
    assert {row["saldo"] == "0.00" for row in project.table(month, "opcion_tarifaria")} == {True, False}


@pytest.mark.parametrize("seed", range(len(MONTHS)))
def test_each_optional_input_changes_the_figures_of_each_seeded_month(seed):
    month, tables = MONTHS[seed], random_month(seed)
    # Without its own rule, a company may need the earlier Meq that `solo_ipc` did without.
    tables["subsidios"] = [
        {"meq_anterior": "3400"} | row if "tarifa_anterior" in row else row for row in tables["subsidios"]
    ]
    expected = network.compute(month, tables)
    for name in ("regla_subsidio", *COMPANIES["Norte"], *COMPANIES["Sur"]):
        rows = [row for row in tables["parametros"] if row["parametro"] != name]
        assert network.compute(month, tables | {"parametros": rows}) != expected, name
    columns = {"mercados": "combustible", "rangos": "contribucion", "compras_redes": "moneda_transporte"}
    for table, name in columns.items():
        rows = [row | {name: None} for row in tables[table]]
        assert network.compute(month, tables | {table: rows}) != expected, name


def test_the_seeded_months_draw_no_consumption_for_each_fuel_and_a_step_without_an_earlier_meq():
    subsistences, bare = set(), set()
    for seed in range(len(MONTHS)):
        tables = random_month(seed)
        for row in tables["subsidios"]:
            (market,) = select(tables["mercados"], empresa=row["empresa"], mercado=row["mercado"])
            if row["consumo_promedio_m3"] == "0":
                subsistences.add(written(network.subsistence_of(tables, market)))
            if "tarifa_anterior" in row and "meq_anterior" not in row:
                bare.add(row["empresa"])
    assert subsistences == {"20.00", "17.50", "7.26", "8.50"}
    assert bare == set(COMPANIES)


@pytest.mark.parametrize("seed", range(2))
def test_half_a_centavo_rounds_away_from_zero_and_only_where_a_figure_is_written(project, seed):
    rng, tables, costs = Random(seed), defaultdict(list), {}
    for position in range(30):
        key = {"empresa": "Norte", "mercado": f"Mercado {position}"}
        # Over 0.96, a cost of 0.96 · k is k again, which binary arithmetic does not promise.
        grossed_up, d = Fraction(draw(rng, 1500, 1900) + "5"), draw(rng, 200, 700)
        cuv = costs[key["mercado"]] = grossed_up + Fraction(d)
        # An odd multiple of 5 ends in half a centavo once 8.9% is added.
        fixed = 10 * rng.randint(200, 500) + 5
        gas = {"g": written(grossed_up * Fraction("0.96") - 300, 5), "t": "300", "perdidas_pct": "4"}
        tables["mercados"].append({**key, **gas, "cargo_fijo": str(fixed)})
        tables["rangos"].append({**key, "tipo_usuario": "todos", "desde_m3": "0", "d": d})
        tables["subsidios"].append({**key, "estrato": "2", "consumo_promedio_m3": "10", "subsidio_pct": "50"})
        tables["opcion_tarifaria"].append(
            {**key, "tipo_usuario": "residencial", "estratos": "3, 4, 5, 6", "saldo_anterior": "0"}
            | {"cuva_anterior": str(2 * rng.randint(700, 800) + 1), "pv_pct": "0.5", "interes_pct": "0"}
            | {"ventas_anterior_m3": draw(rng, 1000, 9000, 0)}
        )
        stepped = number(tables["opcion_tarifaria"][-1], "cuva_anterior") * Fraction("1.005")
        assert all(map(is_tie, (cuv, stepped, fixed * network.BUSINESS)))
    tables["parametros"] = [{"parametro": "separador_decimal", "valor": "punto"}]

    assert published_differences(project, MONTH, tables) == []
    rows = select(project.table(MONTH, "tarifas_usuario"), usuario="estrato 6", modalidad="general")
    from_rounded = [written(rounded(costs[row["mercado"]]) * Fraction("1.2")) for row in rows]
    assert [row["cargo_variable"] for row in rows] != from_rounded


def test_the_order_of_the_rows_changes_no_table(tmp_path):
    rng, tables, found = Random(0), random_month(0), []
    for name in ("given", "shuffled"):
        project = Project.at(tmp_path / name).write(MONTH, tables)
        project.run()
        found.append(tree(project.out / MONTH / "tablas"))
        tables = {name: rng.sample(rows, len(rows)) for name, rows in tables.items()}
    assert found[0].keys() == {f"{name}.csv" for name in network.TABLES}
    assert found[0] == found[1]
