"""The example distributor's own files, whose `esperado.csv` was calculated apart, in fractions."""

import shutil
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from tests.documents import text_of
from tests.samples import LPG, MONTH, edited, with_column, with_parameters, with_rows
from tests.support import ROOT, read_csv

EXAMPLE = ROOT / "examples" / "own-workbook"
EXPORT, MARGINS, NEXT = "Compras ERP marzo.xlsx", "Márgenes 2026.xlsx", "2026-04"
EXPECTED = read_csv(EXAMPLE / "esperado.csv")


@pytest.fixture
def own(project):
    shutil.copytree(EXAMPLE / MONTH, project.raw / MONTH)
    return project


def edit(project, file, sheet, month=MONTH, **cells):
    book = load_workbook(project.raw / month / file)
    for name, value in cells.items():
        book[sheet][name] = value
    book.save(project.raw / month / file)


def assert_publishes_what_is_expected(project):
    published = [{name: row[name] for name in EXPECTED[0]} for row in project.table(MONTH, "cu_glp")]
    assert sorted(map(str, published)) == sorted(map(str, EXPECTED))


def test_it_publishes_untouched_and_every_figure_leads_back_to_its_cell(own):
    result = own.run(formats="xlsx")
    assert result.stderr == "" and f"se dejaron por fuera en {EXPORT}, hoja «Hoja1»: 12" in result.stdout
    assert_publishes_what_is_expected(own)
    tree = own.cli("explain", "--municipio", "Madrid", "--canal", "expendio", "--cilindro", "33 lb").stdout
    assert f"expendio ($/cilindro) = 19.100  ← {MARGINS}, hoja «Expendio Funza», celda E5" in tree
    assert "= cantidad (galón) × kg_por_galon" in tree and "= valor_total / cantidad_kg" in tree
    sheet = load_workbook(own.out / MONTH / "interno" / "gas-sabana" / "calculo.xlsx")["cargos_municipales"]
    assert any(19100 in row and f"{MARGINS}, Expendio Funza: E5" in row[-1] for row in sheet.values)
    assert "15 kg (33 lb)" in text_of(own.out / MONTH / "publico" / "gas-sabana" / "tarifas.xlsx")
    own.cli("verify", MONTH)


@pytest.mark.parametrize(
    ("file", "sheet", "cells", "where", "words"),
    [
        (EXPORT, "Hoja1", {"F1": "Valor neto"}, ("equivalencias", "D7"), "¿Ahora es «Valor neto»?"),
        (EXPORT, "Hoja1", {"B9": "CO03"}, ("Hoja1", "B9"), "planta | CO03"),
        (EXPORT, "Hoja1", {"H10": None}, ("Hoja1", "H10"), "kg_por_galon"),
        (EXPORT, "Hoja1", {"D9": None}, ("Hoja1", "D9"), "Falta la unidad"),
        (EXPORT, "Hoja1", {"A9": "pronto"}, ("Hoja1", "A9"), "no es una fecha"),
        (EXPORT, "Hoja1", {"F20": 4268000}, ("Hoja1", "F20"), "nota crédito"),
        (EXPORT, "Hoja1", {"E20": -200000, "F20": -1}, ("Hoja1", "E20"), "superan sus compras"),
        (
            MARGINS,
            "Expendio Tunja",
            {"H3": "25 lb", "H4": 9000},
            ("Expendio Tunja", "H3"),
            "cilindro_kg | 25 lb",
        ),
        (MARGINS, "Expendio Tunja", {"D5": "n.d."}, ("Expendio Tunja", "D5"), "no es un número"),
        ("insumos.xlsx", "equivalencias", {"A11": "Mayoristas"}, ("equivalencias", "A11"), "no hay una hoja"),
        ("insumos.xlsx", "equivalencias", {"C11": "cargo"}, ("equivalencias", "C11"), "no tiene la columna"),
    ],
)
def test_what_no_longer_fits_is_one_error_that_says_what_to_change(own, file, sheet, cells, where, words):
    edit(own, file, sheet, **cells)
    (error,) = own.findings(severity="error")
    assert (error["sheet"], error["cell"]) == where and words in error["message"]


def test_a_fault_in_another_months_row_is_no_concern(own):
    edit(own, EXPORT, "Hoja1", B2="CO09", H4=None, F5="anulada")
    assert own.run().stderr == ""


def test_without_mes_compras_dates_in_several_months_are_a_warning(own):
    edit(own, "insumos.xlsx", "parametros", A2=None, B2=None)
    (warning,) = own.warnings("SEVERAL_MONTHS")
    assert "6 de enero de 2026, 7 de febrero de 2026 y 6 de marzo de 2026" in warning["message"]


def test_an_export_left_beside_its_successor_is_not_counted_twice(own):
    shutil.copy(own.raw / MONTH / EXPORT, own.raw / MONTH / "Compras ERP febrero.xlsx")
    assert [code for code, *_ in own.errors()] == ["DUPLICATE_TABLE"]


def test_the_next_month_needs_only_the_new_export(own):
    own.run()
    assert f"en lugar de «{EXPORT}»" in own.cli("new", NEXT).stdout
    assert own.errors(NEXT) == [("MAPPING_UNFIT", "insumos.xlsx", "A2")]
    shutil.copy(EXAMPLE / MONTH / EXPORT, own.raw / NEXT / "Compras ERP abril.xlsx")
    own.run(NEXT)
    g = Decimal(180_018_000 + 76_602_000 + 130_687_200) / (73_000 + 34_000 + Decimal("2.1") * 24_000)
    assert own.table(NEXT, "cu_glp")[0]["g"] == f"{g:.2f}"


def test_a_draft_is_not_used_until_confirmed_and_then_gives_the_same_tariffs(project):
    project.cli("new", MONTH, "--from", EXAMPLE / MONTH / EXPORT, EXAMPLE / MONTH / MARGINS)
    edit(project, "insumos.xlsx", "nombres", C2="Planta Funza", C3="Planta Tunja")
    edit(project, "insumos.xlsx", "empresas", A2="Gas Sabana")
    edit(project, "insumos.xlsx", "parametros", A2="mes_compras", B2="anterior")
    assert [code for code, *_ in project.errors()] == ["UNCONFIRMED_GUESS"] * 2
    edit(project, "insumos.xlsx", "equivalencias", **{f"G{row}": "sí" for row in range(2, 29)})
    edit(project, "insumos.xlsx", "nombres", **{f"E{row}": "sí" for row in range(2, 6)})
    assert project.run().stderr == ""
    assert_publishes_what_is_expected(project)


def test_a_day_over_12_settles_the_order_of_a_columns_dates(project):
    tables = with_rows(LPG, "compras", "Gas Uno,Planta Norte,Campo,5000,9000,,S-72,,")
    tables = with_column(
        with_parameters(tables, mes_compras="anterior"),
        "compras",
        "fecha",
        "03/02/2026",
        "25/02/2026",
        "02/03/2026",
    )
    project.write(MONTH, tables).run()
    assert project.table(MONTH, "cu_glp")[0]["g"] == "2075.44"


def test_a_total_that_contradicts_its_price_is_a_warning(project):
    project.write(
        MONTH, with_column(LPG, "compras", "valor_total", 60015000, 27372975)
    )  # The second has VAT.
    assert [item["cell"] for item in project.warnings("GIVEN_DIFFERS")] == ["J3"]


def test_a_cylinders_price_is_rounded_down_from_its_exact_cost(project):
    # Túquerres: 18 kg at 4,999.98 is 89,999.64, which the peso would take to 90,000.
    tables = with_parameters(edited(LPG, "cargos_municipales", "1300", "1293.29"), redondeo_cilindro=100)
    project.write(MONTH, tables).run(formats="html")
    assert "hacia abajo a un múltiplo de $ 100" in text_of(
        project.out / MONTH / "publico" / "gas-uno" / "index.html"
    )
    assert [row["precio_cilindro"] for row in project.table(MONTH, "cu_glp")] == [
        "88900", "211700", "82900", "84700", "", "89900", "84700",
    ]  # fmt: skip
    assert "precio_cilindro = 89.900" in project.cli("explain", "--municipio", "Túquerres").stdout
