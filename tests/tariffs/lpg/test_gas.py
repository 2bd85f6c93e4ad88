"""From rows to the gas that each plant used: notes, caps and transfers; and a plant that sells from stock."""

import json
import shutil

import pytest
from openpyxl import load_workbook

from tests.samples import MONTH
from tests.support import ROOT
from tests.tariffs.lpg.plants import (
    BEFORE,
    COMPANY,
    NEXT,
    PIPED,
    PIPELINE,
    bought,
    costs,
    row,
    selling,
    warned,
)

FUNZA, BOTH = selling("Funza"), selling("Funza", "Acacías")
CAPPED, FREE = bought(1000, 2300, precio_maximo_kg=2100), bought(1000, 2000, contrato="S-2")
STOCK = [row("Acacías", sin_compras="sí")]
DATED = "fuente,precio_maximo_kg,desde\nBarranca,2100,\nBarranca,2200,2026-03-15"


def sent(kilos, to="Acacías", plant="Funza", **more):
    return row(plant, destino=to, cantidad_kg=kilos, **more)


@pytest.mark.parametrize(
    ("note", "g", "is_astray"),
    [
        (bought(0, -100_000), "2050.00", False),  # S-1 is still above its cap.
        (bought(0, -100_000, contrato="s-2"), "2000.00", False),
        (bought(0, 100_000, contrato="S-2"), "2100.00", False),
        (bought(0, -100_000, contrato="NC-1"), "2025.00", False),  # 50 $/kg less on both.
        (bought(-500, 2000, contrato=None), "2066.67", False),  # S-2, by its price.
        (row(fuente="Barranca", cantidad_kg=-500, precio_kg=2300), "2033.33", False),
        (bought(-1000, 2300), "2000.00", False),
        (bought(0, -100_000, "Apiay"), "2025.00", True),
        (bought(-1200, 2150), "1937.50", True),  # 400 kg of each are left, at 2,525 (so 2,100) and 1,775.
    ],
)
def test_a_note_adjusts_its_own_purchases_before_their_cap(project, note, g, is_astray):
    project.write(MONTH, FUNZA, compras=[CAPPED, FREE, note])
    assert costs(project, columns="g") == {"Funza": g}
    assert {code for code, *_ in warned(project)} - {"PRICE_CAPPED"} == (
        {"NOTE_UNMATCHED"} if is_astray else set()
    )


def test_notes_that_only_together_exceed_their_purchase_are_shared_by_all(project):
    returns = [bought(-600, 2000), bought(-700, 2000)]
    project.write(MONTH, FUNZA, compras=[bought(1000, 2000), bought(3000, 2200, "Apiay"), *returns])
    assert costs(project, columns="g") == {"Funza": "2222.22"}  # 6,000,000 / 2,700
    assert [cell for *_, cell in warned(project)] == ["D4", "D5"]


@pytest.mark.parametrize(
    ("date", "g"), [("2026-03-14", "2100.00"), ("2026-03-15", "2200.00"), ("2026-02", "2100.00")]
)
def test_a_purchase_takes_the_cap_of_its_date(project, date, g):
    project.write(MONTH, FUNZA, compras=[bought(1000, 2300, fecha=date)], precios_maximos=DATED)
    assert costs(project, columns="g") == {"Funza": g}
    assert [code for code, *_ in warned(project)] == ["PRICE_CAPPED"]


@pytest.mark.parametrize(("date", "g"), [("2026-03-14", "2200.00"), ("2026-03-15", "2000.00")])
def test_a_later_cap_for_all_replaces_a_companys_own(project, date, g):
    caps = f"empresa,fuente,precio_maximo_kg,desde\n{COMPANY},Barranca,2200,\n,Barranca,2000,2026-03-15"
    project.write(MONTH, FUNZA, compras=[bought(1000, 2250, fecha=date)], precios_maximos=caps)
    assert costs(project, columns="g") == {"Funza": g}


def test_a_purchases_own_cap_wins_and_then_its_companys(project):
    caps = f"empresa,fuente,precio_maximo_kg\n,Barranca,2000\n{COMPANY},Barranca,2200"
    project.write(MONTH, FUNZA, compras=[CAPPED, bought(1000, 2250)], precios_maximos=caps)
    assert costs(project, columns="g") == {"Funza": "2150.00"}


@pytest.mark.parametrize(
    "last_month",
    [
        {"compras": [bought(900, 2050, precio_maximo_kg=2100)]},
        {"compras": [bought(900, 2050)], "precios_maximos": "fuente,precio_maximo_kg\nBarranca,2100"},
    ],
)
def test_a_purchase_above_last_months_cap_is_one_warning_with_both_values_of_g(project, last_month):
    project.write(BEFORE, FUNZA, **last_month).write(MONTH, FUNZA, compras=[bought(1000, 2300)])
    (warning,) = project.findings()
    assert "quedó en 2.300,00 $/kg, y con el máximo sería 2.100,00" in warning["message"]


def test_moving_the_caps_to_their_own_table_is_no_warning_and_misspelling_a_source_is(project):
    project.write(BEFORE, FUNZA, compras=[bought(900, 2050, precio_maximo_kg=2100)])
    project.write(
        MONTH, FUNZA, compras=[bought(1000, 2080)], precios_maximos="fuente,precio_maximo_kg\nBarranca,2110"
    )
    assert warned(project) == []
    project.write(MONTH, precios_maximos="fuente,precio_maximo_kg\nBarrancabermeja,2110")
    assert ("IGNORED_VALUE", "precios_maximos.csv", "A2") in warned(project)


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        ({"compras": [FREE, bought(0, 0)]}, "OUT_OF_RANGE compras D3"),
        ({"compras": [FREE, bought(-1000, 2000)]}, "OUT_OF_RANGE compras D3"),
        ({"compras": [FREE, bought(0, -2_000_001)]}, "OUT_OF_RANGE compras E3"),
        ({"precios_maximos": DATED}, "MISSING_VALUE compras A2"),
        ({"precios_maximos": DATED, "compras": [FREE | {"fecha": "2026-03"}]}, "MISSING_VALUE compras G2"),
        (
            {"precios_maximos": "fuente,precio_maximo_kg,desde\nBarranca,2000,\nBarranca,2100,10/03/2026"},
            "NOT_A_MONTH precios_maximos C3",
        ),
        (
            {"precios_maximos": "fuente,precio_maximo_kg\nBarranca,2100\nBarranca,2200"},
            "DUPLICATE_KEY precios_maximos B3",
        ),
        (
            {"precios_maximos": "empresa,fuente,precio_maximo_kg\nGas Savana,Barranca,2100"},
            "UNKNOWN_REFERENCE precios_maximos A2",
        ),
        (BOTH | {"traslados": [sent(500, "Acasías")]}, "UNKNOWN_REFERENCE traslados C2"),
        (BOTH | {"traslados": [sent(500, plant="Funsa")]}, "UNKNOWN_REFERENCE traslados B2"),
        (BOTH | {"traslados": [sent(500, fuente="Apiay")]}, "UNKNOWN_REFERENCE traslados E2"),
        ({"traslados": [sent(500, "Funza")]}, "CONFLICTING_INPUTS traslados C2"),
        (BOTH | {"traslados": [sent(1001)]}, "OUT_OF_RANGE traslados D2"),
        (BOTH | {"traslados": [sent(1000)]}, "OUT_OF_RANGE traslados D2"),
        (BOTH | {"traslados": [sent(600), sent(500)]}, "OUT_OF_RANGE traslados D3"),
        (
            BOTH | {"traslados": [sent(700)], "compras": [FREE, bought(-400, 2000)]},
            "OUT_OF_RANGE traslados D2",
        ),
        (BOTH | {"traslados": [sent(500)], "costos_planta": STOCK}, "CONFLICTING_INPUTS costos_planta C2"),
        (BOTH | {"costos_planta": [STOCK[0] | {"g": None, "t": 0}]}, "MISSING_VALUE costos_planta D2"),
        (BOTH | {"costos_planta": [row("Acacías", g=1900, t=None)]}, "MISSING_VALUE costos_planta D2"),
    ],
)
def test_bad_input_is_one_error_at_its_cell(project, tables, error):
    code, table, cell = error.split()
    assert project.write(MONTH, FUNZA | {"compras": [FREE]} | tables).errors() == [
        (code, f"{table}.csv", cell)
    ]


def test_a_depot_passes_on_all_its_gas_with_its_cap_and_route(project):
    purchase = bought(1000, 2300, plant="Depósito", precio_maximo_kg=2100, **PIPED)
    transfers = [sent(400, plant="Depósito"), sent(600, "Funza", "Depósito")]
    project.write(MONTH, BOTH | PIPELINE, compras=[purchase], traslados=transfers)
    assert costs(project) == {"Acacías": "2100.00 440.00", "Funza": "2100.00 440.00"}
    assert [code for code, *_ in warned(project)] == ["PRICE_CAPPED"]


def test_explain_and_the_calculation_show_the_three_steps_and_the_record_their_assumed_rules(project):
    rows = [CAPPED, bought(-200, 2300), bought(1000, 1800, "Apiay", "Acacías")]
    project.write(MONTH, BOTH, compras=rows, traslados=[sent(500)]).run(formats="xlsx,html")
    shown = project.cli("explain", "--planta", "Acacías").stdout
    for step in (
        "kg_netos = 800",
        "= mín(valor_neto; kg_netos × precio_maximo_kg)",
        "traslados.csv, celda D2",
    ):
        assert step in shown
    book = load_workbook(project.out / MONTH / "interno" / "gas-sabana" / "calculo.xlsx")
    assert {"compras", "traslados", "gas usado", "tabla anexo_minoristas"} <= set(book.sheetnames)
    review = (project.out / MONTH / "interno" / "revision.html").read_text("utf-8")
    assert all(
        words in review
        for words in ("Una nota crédito o débito", "El gas de un traslado", "se publican cada mes")
    )
    assert "vende de su inventario" not in review


def test_a_month_that_the_last_release_published_past_its_caps_verifies_and_is_continued(project):
    """It has G = 2,150 over a cap of 2,100, and T = 550 over a Tk of 440."""
    shutil.copytree(ROOT / "tests" / "cases" / "published" / "note-past-its-caps", project.out)
    said = " ".join(project.cli("verify", MONTH).stdout.split())
    assert "se verifica" in said and "sería 4.540,00 y no 4.700,00" in said
    project.write(NEXT, selling("Planta Funza"), costos_planta=[row("Planta Funza", sin_compras="sí")])
    assert costs(project, NEXT) == {"Planta Funza": "2150.00 550.00"}
    assert project.warnings("RULE_CORRECTED")


def from_stock(project, price=1840, **settings):
    """February buys by pipeline for Acacías, which then sells from stock for two months."""
    parameters = "\n".join([PIPELINE["parametros"], *(f"{name},{value}" for name, value in settings.items())])
    standing = BOTH | PIPELINE | {"parametros": parameters}
    project.write(
        BEFORE, standing, compras=[bought(900, 1990, "Apiay"), bought(500, price, plant="Acacías", **PIPED)]
    )
    for month, price in ((MONTH, 2000), (NEXT, 2010)):
        project.write(month, standing, compras=[bought(price, price, "Apiay")], costos_planta=STOCK)
    return project


def test_a_plant_that_sells_from_stock_keeps_its_costs_in_silence_and_follows_a_correction(project):
    assert costs(from_stock(project), NEXT)["Acacías"] == "1840.00 440.00"
    assert warned(project, MONTH) == warned(project, NEXT) == []
    manifest = json.loads((project.out / NEXT / "auditoria" / "manifest.json").read_bytes())
    assert any("vende de su inventario" in rule["assumption"] for rule in manifest["assumed_rules"])
    assert "LATER_MONTHS_STALE" in from_stock(project, 1850).run(BEFORE).output
    project.run(f"{MONTH}..{NEXT}")
    assert costs(project, NEXT)["Acacías"] == "1850.00 440.00"


def test_it_keeps_what_was_computed_and_not_what_the_threshold_held(project):
    tables = FUNZA | {"parametros": "parametro,valor\nactualizacion,umbral"}
    project.write(BEFORE, tables, compras=[FREE]).write(MONTH, tables, compras=[bought(900, 2020)])
    project.write(NEXT, FUNZA, costos_planta=[row(sin_compras="sí")])
    assert (costs(project, MONTH, "g"), costs(project, NEXT, "g")) == (
        {"Funza": "2000.00"},
        {"Funza": "2020.00"},
    )


@pytest.mark.parametrize(
    ("typed", "warning"),
    [
        (row(sin_compras="sí", g=3000, t=0), ("LARGE_JUMP", "D2")),
        (row(sin_compras="sí", g=2050, t=0), ("OPENING_OVERRIDDEN", "D2")),
        (row(g=2050, t=0), ("VANISHED", "B2")),
    ],
)
def test_a_typed_cost_is_compared_with_the_one_that_purchases_gave(project, typed, warning):
    project.write(BEFORE, FUNZA, compras=[FREE]).write(MONTH, FUNZA, costos_planta=[typed])
    assert warned(project) == [(warning[0], "costos_planta.csv", warning[1])]


def test_notes_transfers_and_stock_come_and_go_with_no_warning(project):
    events = {"compras": [FREE, bought(-50, 2000, contrato=None)], "traslados": [sent(300)]}
    project.write("2026-01", BOTH, compras=[bought(1100, 1990), bought(400, 1980, plant="Acacías")])
    project.write(BEFORE, BOTH | events).write(MONTH, BOTH, compras=[bought(900, 2010)], costos_planta=STOCK)
    project.write(NEXT, BOTH, compras=[bought(950, 2020), bought(500, 2015, plant="Acacías")])
    assert project.findings(NEXT) == []


def test_new_asks_again_for_caps_transfers_and_stock_and_carries_no_note(project):
    project.write(
        MONTH,
        selling("Funza", "Acacías", "Tunja"),
        compras=[FREE | {"fecha": "2026-03-02"}, bought(0, -5000)],
        precios_maximos=DATED,
        traslados=[sent(300)],
        costos_planta=[row("Tunja", sin_compras="sí", g=2000, t=0)],
    ).cli("new", NEXT)
    book = load_workbook(project.raw / NEXT / "insumos.xlsx")
    assert book["compras"].max_row == 2 and "anexo_minoristas" not in book
    assert list(book["traslados"].values)[1][:5] == (COMPANY, "Funza", "Acacías", None, 300)
    assert list(book["precios_maximos"].values)[2] == (None, "Barranca", None, 2200, None, "2026-03-15")
    assert list(book["costos_planta"].values)[1][6:8] == (None, "sí")


def test_a_sheet_of_the_analysts_that_only_has_a_new_tables_name_stays_ignored(project):
    project.write(MONTH, FUNZA, compras=[FREE], traslados="placa,conductor,viajes\nABC123,Uno,3")
    assert warned(project) == [("IGNORED_SHEET", "traslados.csv", None)]
