"""Circular CREG 002 de 1998: its worked examples, and later years against the second calculation."""

from random import Random

import pytest

from tests.reference import lpg1998
from tests.reference.figures import draw, number, shifted
from tests.support import ROOT, Project, read_csv

EXAMPLE = ROOT / "examples" / "circular-1998"
COMPANY = "Gas de ejemplo"


def figures(project, month):
    rows = project.table(month, "glp_1998")
    found = {(row["empresa"], row["localidad"], row["concepto"]): row["valor"] for row in rows}
    assert len(found) == len(rows)
    return found


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    project = Project(EXAMPLE, tmp_path_factory.mktemp("circular"))
    project.run()
    return figures(project, "1998-03")


def test_example_1_nothing_is_indexed_in_the_first_year(example):
    assert example["", "", "a"] == "1.000000"


def test_example_2_a_wholesaler_short_of_storage_earns_a_smaller_margin(example):
    assert (example[COMPANY, "", "ca"], example[COMPANY, "", "n"]) == ("0.968", "45.43")


def test_example_3_the_producer_adds_the_missing_storage_to_the_invoice(example):
    found = [example[COMPANY, "", name] for name in ("recargo_galon", "recargo", "factura", "factura_total")]
    assert found == ["1.50", "1425000.00", "518310500.00", "519735500.00"]


def test_example_4_the_price_at_the_wholesalers_plant_takes_the_whole_margin(example):
    assert (example["", "", "pn"], example["", "", "pvn"]) == ("545.59", "592.52")


def test_example_5_a_cylinder_of_20_pounds_costs_its_gallons_and_the_distributors_margin(example):
    assert example["", "", "pd20"] == "4053.36"


def test_the_second_calculation_reproduces_the_worked_examples_too(example):
    tables = {path.stem: read_csv(path) for path in (EXAMPLE / "1998-03").glob("*.csv")}
    assert lpg1998.compute("1998-03", tables) == example


def international_prices(rng, year):
    """The 36 months and some on either side. The first two of the 36 have no export freight."""
    rows, kinds = [], ["shipped", "shipped", "none", "consumed"]
    kinds += rng.sample(["shipped", "none", "consumed", "fob"] * 10, 40)
    for position, kind in enumerate(kinds):
        row = {"mes": shifted(f"{year}-01", position - 38), "producido": draw(rng, 500_000, 700_000, 0)}
        row |= {"propano": draw(rng, 11, 26), "butano": draw(rng, 13, 30, 4)}
        if rng.random() < 0.5:
            row |= {"importado": draw(rng, 1000, 150_000, 0), "flete_importacion": draw(rng, 2, 7)}
        if kind != "none":
            row |= {"exportado": draw(rng, 1000, 200_000, 0), "fob": "sí" if kind == "fob" else "no"}
        if kind == "shipped":
            row["flete_exportacion"] = draw(rng, 1, 9)
        rows.append(row)
    return rng.sample(rows, len(rows))


def wholesalers(rng):
    """Capacity and stock, in percent of the monthly volume, on both sides of the 25 that is required."""
    for capacity, stock in ((12, 10), (24, 24), (25, 19), (40, 7), (40, 23), (60, 45)):
        volume, sales = 100 * rng.randint(2000, 20_000), rng.randint(200_000, 2_000_000)
        yield {
            "empresa": f"Mayorista {capacity} con {stock}",
            "volumen_mensual": volume,
            "capacidad": volume * capacity // 100 + (0 if capacity == 25 else rng.randrange(1999)),
            "inventario_inicial": volume * stock // 100,
            "compras_mensuales": sales + rng.randint(-1999, 1999),
            "ventas_mensuales": sales,
            "galones_facturados": None if capacity == 60 else draw(rng, 1000, 900_000, 1),
        }
    # Ca is exactly 0.9685.
    yield {"empresa": "Empate", "volumen_mensual": 800_000, "capacidad": 193_700}


def random_month(month, **settings):
    rng = Random(month)
    settings = {
        "trm": draw(rng, 1300, 2900),
        "iva_pct": rng.choice(("15", "16")),
        "fondo_seguridad": draw(rng, 6 * 10**9, 12 * 10**9, 0),
        "volumen_galones": draw(rng, 280 * 10**6, 340 * 10**6, 0),
    } | settings
    indices, ipc = [], 69327
    for position in range(145):
        indices.append({"mes": shifted("1998-01", position), "ipc": f"{ipc // 100}.{ipc % 100:02}"})
        ipc += rng.randint(100, 900)
    # At 50 pesos a gallon, the transport of each cylinder ends in half a centavo.
    transport = {
        "Facatativá": None,
        "Tunja": "50",
        "Leticia": draw(rng, 200, 600),
        "Pasto": draw(rng, 20, 200),
    }
    transport |= dict.fromkeys(lpg1998.FREE_TOWNS)
    return {
        "parametros": [{"parametro": name, "valor": value} for name, value in settings.items() if value],
        "indices": indices,
        "precios_internacionales": international_prices(rng, lpg1998.tariff_year(month)),
        "mayoristas": list(wholesalers(rng)),
        "localidades": [
            {"empresa": "Distribuidora", "localidad": name, "transporte_galon": cost}
            for name, cost in transport.items()
        ],
    }


def published(project, month, tables):
    project.write(month, tables).run()
    return figures(project, month)


@pytest.mark.parametrize(
    "month",
    ["1998-03", "1998-06", "1998-10", "1999-02", "1999-03", "2000-01", "2002-07", "2005-02", "2009-12"],
)
def test_each_tariff_year_runs_from_march_on_the_36_months_that_end_in_its_january(project, month):
    tables = random_month(month)
    assert published(project, month, tables) == lpg1998.compute(month, tables)


@pytest.mark.parametrize(
    ("month", "settings"),
    [
        ("1998-07", {"g_aplicado_pct": "81"}),
        ("1998-09", {"g_aplicado_pct": "100"}),
        ("2001-04", {"alfa": "0.45"}),
        ("1998-04", {"g_galon": "431.54", "trm": None}),
    ],
)
def test_the_producers_price_follows_what_the_wholesalers_or_the_commission_settled(project, month, settings):
    tables = random_month(month, **settings)
    assert published(project, month, tables) == lpg1998.compute(month, tables)


@pytest.mark.parametrize("month", ["1998-07", "1998-09"])
def test_from_july_to_september_1998_the_share_of_g_is_never_guessed(project, month):
    (error,) = project.write(month, random_month(month)).findings(severity="error")
    assert "g_aplicado_pct" in error["message"]


def test_enough_tanks_stop_being_enough_in_the_second_year_if_they_stand_empty(project):
    months = ("1999-02", "1999-03")
    before, after = (published(project, month, random_month(month)) for month in months)
    key = ("Mayorista 40 con 7", "", "ca")
    assert number(before, key) == 1 > 3 * number(after, key)


def test_the_eleven_free_towns_have_no_maximum_price(project):
    towns = {town for _, town, _ in published(project, "2000-05", random_month("2000-05"))}
    assert towns == {"", "Facatativá", "Tunja", "Leticia", "Pasto"}


@pytest.mark.parametrize("missing", ["1998-02", "1999-08", "2001-01"])
def test_a_gap_in_the_36_months_is_an_error_that_names_the_month(project, missing):
    tables = random_month("2001-06")
    tables["precios_internacionales"] = [
        row for row in tables["precios_internacionales"] if row["mes"] != missing
    ]
    (error,) = project.write("2001-06", tables).findings(severity="error")
    assert missing in error["message"]
    project.run(status=1)
    assert project.table("2001-06", "glp_1998") == []
