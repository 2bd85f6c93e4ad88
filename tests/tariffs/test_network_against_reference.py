"""Seeded months of gas by network, against the second calculation, with no tolerance."""

from collections import defaultdict
from fractions import Fraction
from random import Random

import pytest

from tests.reference import network
from tests.reference.figures import differences, draw, is_tie, number, rounded, select, shifted, written
from tests.support import Project, tree

MONTH = "2023-02"
# The user types that a market has ranges for. Each layout sends some user to a different fallback.
LAYOUTS = (
    ("todos",),
    ("residencial", "no residencial"),
    ("residencial", "comercial", "industrial", "oficial"),
    ("todos", "industrial", "acueductos"),
    ("todos", "no residencial", "comercial"),
    ("residencial",),
)


def indexation(rng, prefix):
    if rng.random() < 0.4:
        return {}
    return {
        f"{prefix}_mes_base": shifted(MONTH, -rng.randint(1, 30)),
        f"{prefix}_productividad_pct": rng.choice((None, "0.125", "0.106")),
    }


def ranges(rng, key, kind, given=False):
    rows, start, top, step = [], 0, 0, rng.choice((0, 1))
    for _ in range(rng.randint(1, 4)):
        top += rng.randint(40, 900)
        row = {**key, "tipo_usuario": kind, "desde_m3": str(start), "hasta_m3": f"{top}.0"}
        if given:
            row["cuv"] = draw(rng, 1800, 3000, 3)
        else:
            row |= {"d": draw(rng, 200, 700), "d_pleno": rng.choice((None, draw(rng, 800, 1400)))}
            row |= indexation(rng, "d")
        rows.append(row)
        start = top + step
    rows[-1]["hasta_m3"] = None
    return rows


def add_market(rng, tables, key, group, bought):
    market = {**key, "grupo": group, "cargo_fijo": draw(rng, 2000, 5500), **indexation(rng, "cargo_fijo")}
    market |= {"perdidas_pct": draw(rng, -3, 4), "fpc": rng.choice((None, "1.0375", "0.9812", "1.13"))}
    for name in ("t_terrestre", "compresion", "almacenamiento", "cv", "cc"):
        market[name] = rng.choice((None, draw(rng, 5, 150)))
    if bought:
        for currency in (None, "COP", "USD"):
            volume, rate = rng.randint(10_000, 900_000), 4500 if currency == "USD" else 1
            tables["compras_redes"].append(
                {**key, "fuente": "Cusiana", "volumen_m3": str(volume), "moneda": currency, "contrato": "C-1"}
                | {"costo_gas": written(volume * Fraction(draw(rng, 900, 1400)) / rate)}
                | {"costo_transporte": written(volume * Fraction(draw(rng, 150, 700)) / rate)}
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


def subsidy(rng, key, stratum, mode):
    row = {**key, "estrato": stratum, "modalidad": mode, "consumo_promedio_m3": draw(rng, 7, 16)}
    starts = (
        {"tarifa": "to be set from Meq"},
        {"subsidio_pct": draw(rng, 0, 50)},
        {"subsidio_pct": written(100 * network.SUBSIDY_CAP[stratum])},
        *[{"tarifa_anterior": draw(rng, 900, 1800), "meq_anterior": draw(rng, 1900, 3400)}] * 3,
    )
    return row | rng.choice(starts)


def random_month(seed):
    rng, tables = Random(seed), defaultdict(list)
    tables["parametros"] = [
        {"parametro": "separador_decimal", "valor": "punto"},
        {"parametro": "trm", "valor": draw(rng, 4000, 5000)},
        {"parametro": "regla_subsidio", "valor": "ipc", "empresa": "Sur"},
        {"parametro": "consumo_subsistencia_m3", "valor": "17.5", "empresa": "Sur"},
    ]
    ipc, ipp = Fraction(105), Fraction(120)
    for back in range(30, 0, -1):
        ipc, ipp = ipc + Fraction(draw(rng, 0, 1)), ipp + Fraction(draw(rng, -1, 3))
        tables["indices"].append({"mes": shifted(MONTH, -back), "ipc": written(ipc), "ipp": written(ipp)})

    for company in ("Norte", "Sur"):
        for position, kinds in enumerate(LAYOUTS):
            group = f"Grupo {position}"
            for kind in kinds:
                tables["rangos"] += ranges(rng, {"empresa": company, "mercado": group}, kind)
            for name in ("Común", "Propio"):
                key = {"empresa": company, "mercado": f"{name} {position}"}
                add_market(rng, tables, key, group, bought=rng.random() < 0.4)
                if name == "Propio":
                    tables["rangos"] += ranges(rng, key, rng.choice(kinds), given=position % 2)
                    vehicles = {"tipo_usuario": "gnv", "desde_m3": "0", "solo_distribucion": "sí"}
                    tables["rangos"].append(
                        {**key, **vehicles, "d": draw(rng, 80, 200), **indexation(rng, "d")}
                    )
                modes = [rng.choice((None, "general"))] if rng.random() < 0.85 else []
                if rng.random() < 0.6:
                    tables["opcion_tarifaria"].append(option(rng, key, "residencial"))
                    modes = modes and rng.choice(([*modes, "opcion"], [*modes, "opcion"], ["opcion"]))
                for kind in ("comercial", "industrial", "acueductos"):
                    if kind in kinds and rng.random() < 0.5:
                        tables["opcion_tarifaria"].append(option(rng, key, kind))
                tables["subsidios"] += [
                    subsidy(rng, key, stratum, mode) for stratum in "12" for mode in modes
                ]

    # A given tariff must lie within its legal bounds, which depend on Meq.
    given = [row for row in tables["subsidios"] if "tarifa" in row]
    trial = network.compute(MONTH, tables | {"subsidios": [row | {"tarifa": "1"} for row in given]})
    for row, computed in zip(given, trial["subsidios"], strict=True):
        row["tarifa"] = written(number(computed, "meq") * rng.randint(51, 99) / 100)
    return tables


def published_differences(project, tables):
    project.write(MONTH, tables).run()
    expected = network.compute(MONTH, tables)
    assert all(expected.values())
    return differences(project, MONTH, expected)


@pytest.mark.parametrize("seed", range(5))
def test_costs_options_subsidies_and_what_each_user_pays_follow_the_formulas(project, seed):
    assert published_differences(project, random_month(seed)) == []

    costs, users = project.table(MONTH, "cu_redes"), project.table(MONTH, "tarifas_usuario")
    assert any(row["perdidas_pct"].startswith("-") for row in costs)
    assert {(bool(row["g"]), bool(row["cuv"])) for row in costs} == {
        (True, True),
        (False, True),
        (False, False),
    }
    assert {row["usuario"] for row in users} == {*network.USERS, "acueductos"}
    assert {row["modalidad"] for row in users} == {"general", "opcion"}
    assert {row["saldo"] == "0.00" for row in project.table(MONTH, "opcion_tarifaria")} == {True, False}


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

    assert published_differences(project, tables) == []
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
