"""Seeded months of LPG, against the second calculation, with no tolerance."""

from fractions import Fraction
from random import Random

import pytest

from tests.reference import lpg
from tests.reference.figures import differences, draw, is_tie, number, written
from tests.support import Project, tree

MONTH = "2024-05"
SIZES = ("4.5", "5", "6.80", "9", "15", "18.0", "13.61", "45")
ROUTES = {
    ("Barranca", "Mansilla"): ("Galán", "Salgar", "Sabana"),
    ("Barranca", "Yumbo"): ("Galán", "Salgar", "Cartago", "Valle"),
    ("Cusiana", "Mansilla"): ("Sabana",),
}
TOWNS = (
    {"municipio": "Tunja", "departamento": "Boyacá", "codigo_dane": "15001"},
    {"municipio": "Medellín", "departamento": "Antioquia", "codigo_dane": "05001"},
    {"municipio": "Palmitas", "departamento": "Antioquia", "codigo_dane": "05001001"},
    {"municipio": "La Unión", "departamento": "Nariño"},
    {"municipio": "La Unión", "departamento": "Sucre"},
)
CHANNELS = ("domicilio", "expendio", "punto_venta")


def purchase(rng, plant, piped):
    source, terminal = rng.choice(list(ROUTES))
    row = {**plant, "fuente": source, "contrato": f"C-{rng.randrange(10**6)}"}
    row["cantidad_kg"] = draw(rng, 500, 900_000, rng.choice((0, 1, 3)))
    row["precio_kg"] = draw(rng, 1800, 2600, rng.choice((0, 2, 4)))
    row["precio_maximo_kg"] = rng.choice((None, draw(rng, 1800, 2600)))
    if piped:
        row |= {"terminal": terminal, "contrato_transporte": "T-1"}
        row["transporte_pagado_kg"] = rng.choice((None, draw(rng, 60, 400, 3)))
    return row


def add_places(rng, tables, plant):
    sizes = rng.sample(SIZES, 3)
    tables["distribucion"] += [{**plant, "cilindro_kg": size, "d": draw(rng, 600, 1500, 3)} for size in sizes]
    for town in rng.sample(TOWNS, 3):
        for size in sizes:
            charges = {name: draw(rng, 300, 1800, 3) for name in rng.sample(CHANNELS, rng.randint(1, 3))}
            tables["cargos_municipales"].append({**plant, **town, "cilindro_kg": size, **charges})
    tables["tanques"] += [
        {**plant, **town, "cargo": draw(rng, 500, 1500, 3)} for town in rng.sample(TOWNS, 2)
    ]


def random_month(seed):
    """A company for each base of transport, each with a piped, a trucked, a mixed and a retailer's plant."""
    rng = Random(seed)
    tables = {
        name: [] for name in ("compras", "costos_planta", "distribucion", "cargos_municipales", "tanques")
    }
    tables["parametros"] = [
        {"parametro": "eco", "valor": draw(rng, 1, 9, 3)},
        {"parametro": "eco", "valor": draw(rng, 1, 9, 3), "empresa": "Ductos"},
        {"parametro": "base_transporte", "valor": "ductos", "empresa": "Ductos"},
        {"parametro": "separador_decimal", "valor": "punto"},
        {"parametro": "base_transporte", "valor": "total", "empresa": "Todos los kilos"},
    ]
    tables["rutas"] = [
        {"fuente": source, "terminal": terminal, "tramo": name}
        for (source, terminal), names in ROUTES.items()
        for name in names
    ]
    tables["tramos"] = [
        {"tramo": name, "ti": draw(rng, 30, 80, 4), "taom": draw(rng, 5, 40, 4)}
        for name in sorted({row["tramo"] for row in tables["rutas"]})
    ]
    plants = {"Ducto": [True] * 4, "Camión": [False] * 3, "Mixta": [True, False, True, False], "Ajena": []}
    for company in ("Ductos", "Todos los kilos", "Tácita"):
        for name, purchases in plants.items():
            plant = {"empresa": company, "planta": name}
            tables["compras"] += [purchase(rng, plant, piped) for piped in purchases]
            if not purchases:
                costs = {"g": draw(rng, 1800, 2600, 3), "t": draw(rng, 0, 400, 3)}
                tables["costos_planta"].append(plant | costs)
            add_places(rng, tables, plant)
    return tables


def published_differences(project, month, tables):
    project.write(month, tables).run()
    return differences(project, month, lpg.compute(month, tables))


def published_tables(folder, tables):
    project = Project.at(folder).write(MONTH, tables)
    project.run()
    return tree(project.out / MONTH / "tablas")


@pytest.mark.parametrize("seed", range(5))
def test_the_unit_cost_follows_articles_3_to_5_in_every_channel(project, seed):
    tables = random_month(seed)
    assert published_differences(project, MONTH, tables) == []
    assert {row["canal"] for row in project.table(MONTH, "cu_glp")} == {*CHANNELS, "tanque"}

    bought, eco = tables["compras"], number(tables["parametros"][0], "valor")
    capped = [row for row in bought if row["precio_maximo_kg"]]
    assert {number(row, "precio_kg") > number(row, "precio_maximo_kg") for row in capped} == {True, False}
    paid = [row for row in bought if row.get("transporte_pagado_kg")]
    below = {lpg.pipeline_charge(tables, row, eco) == number(row, "transporte_pagado_kg") for row in paid}
    assert below == {True, False}


@pytest.mark.parametrize("month", ["2010-02", "2010-12"])
def test_the_wholesale_and_safety_margins_enter_the_cost_before_2011(project, month):
    tables = random_month(month)
    tables["parametros"] += [
        {"parametro": "n", "valor": "61.275"},
        {"parametro": "z", "valor": "48.3149"},
        {"parametro": "n", "valor": "0", "empresa": "Todos los kilos"},
    ]
    assert published_differences(project, month, tables) == []
    margins = {(row["n"], row["z"]) for row in project.table(month, "cu_glp")}
    assert margins == {("61.28", "48.31"), ("0.00", "48.31")}


@pytest.mark.parametrize("seed", range(3))
def test_half_a_centavo_and_half_a_peso_round_away_from_zero(project, seed):
    rng = Random(seed)
    tables = random_month(seed) | {"compras": [], "costos_planta": [], "distribucion": []}
    tables |= {"cargos_municipales": [], "tanques": []}
    tables["parametros"] = [row for row in tables["parametros"] if "empresa" not in row]
    plants = [f"Planta {position}" for position in range(40)]
    for name in plants:
        # Equal quantities, an odd number of centavos apart, average to half a centavo.
        plant = {"empresa": "Ductos", "planta": name}
        first = purchase(rng, plant, piped=True) | {"precio_maximo_kg": None}
        price, paid = Fraction(draw(rng, 1800, 2600)), Fraction(draw(rng, 10, 30))
        for gap in (0, Fraction(rng.randrange(1, 400, 2), 100)):
            prices = {"precio_kg": written(price + gap), "transporte_pagado_kg": written(paid + gap)}
            tables["compras"].append(first | prices)
        size, d = rng.choice(("5", "15", "45")), draw(rng, 600, 1500) + "5"
        tables["distribucion"].append({**plant, "cilindro_kg": size, "d": d})
        # Three halves round up, so C brings CU to an odd number of tenths: half a peso in these sizes.
        so_far = sum(lpg.plant_costs(tables, "Ductos", name)) + Fraction(d) + Fraction("0.015")
        cu = 5500 + Fraction(rng.randrange(1, 9000, 2), 10)
        charge = written(cu - so_far - Fraction("0.005"), 3)
        tables["cargos_municipales"].append({**plant, **TOWNS[0], "cilindro_kg": size, "domicilio": charge})

    assert published_differences(project, MONTH, tables) == []
    assert all(is_tie(cost) for name in plants for cost in lpg.plant_costs(tables, "Ductos", name))
    rows = project.table(MONTH, "cu_glp")
    assert [is_tie(number(row, "cu") * number(row, "cilindro_kg"), 0) for row in rows] == [True] * len(plants)


@pytest.mark.parametrize("seed", range(2))
def test_the_order_of_the_rows_changes_no_table(tmp_path, seed):
    rng, tables = Random(seed), random_month(seed)
    shuffled = {name: rng.sample(rows, len(rows)) for name, rows in tables.items()}
    expected = published_tables(tmp_path / "given", tables)
    assert "cu_glp.csv" in expected
    assert published_tables(tmp_path / "shuffled", shuffled) == expected


@pytest.mark.parametrize("seed", range(2))
def test_splitting_each_purchase_in_two_changes_no_table(tmp_path, seed):
    rng, tables = Random(seed), random_month(seed)
    parts = []
    for row in tables["compras"]:
        part = Fraction(draw(rng, 1, 499, 3))
        parts += [
            row | {"cantidad_kg": written(kilos, 3)} for kilos in (part, number(row, "cantidad_kg") - part)
        ]
    expected = published_tables(tmp_path / "whole", tables)
    assert "cu_glp.csv" in expected
    assert published_tables(tmp_path / "split", tables | {"compras": parts}) == expected
