"""LibreOffice recalculates `calculo.xlsx` to the published figures."""

from decimal import Decimal
from random import Random

import pytest
from openpyxl import load_workbook

from tests.samples import BOTH, MONTH, with_rows
from tests.support import ROOT, Project, needs_libreoffice
from tests.tariffs.lpg.test_gas_properties import eventful_month
from tests.workbooks import convert

CU, FIXED = "Costo unitario CU ($/kg)", "Cargo fijo ($/factura)"
FIGURES = {
    "cu_glp": {
        "g": "Costo de compra G ($/kg)",
        "t": "Transporte por ducto T ($/kg)",
        "d": "Distribución D ($/kg)",
        "c": "Comercialización minorista C ($/kg)",
        "cu": CU,
        "precio_cilindro": "Precio del cilindro ($)",
    },
    "cu_redes": {
        "g": "Costo del gas G ($/m³)",
        "t": "Transporte T ($/m³)",
        "d": "Distribución D ($/m³)",
        "cuv": "Cargo variable CUv ($/m³)",
        "cargo_fijo": FIXED,
    },
    "subsidios": {
        "meq": "Costo equivalente Meq ($/m³)",
        "tarifa": "Tarifa subsidiada ($/m³)",
        "subsidio_m3": "Subsidio por m³ ($/m³)",
        "subsidio_pct": "Porcentaje de subsidio (%)",
    },
    "opcion_tarifaria": {"cuva": "Cargo variable aplicado CUvA ($/m³)", "saldo": "Saldo acumulado ($)"},
    "tarifas_usuario": {"cargo_fijo": FIXED, "cargo_variable": "Cargo variable ($/m³)"},
    "glp_1998": {"valor": "Valor"},
}


def recalculated(path, folder, change=None):
    """Saving with openpyxl drops every cached value, so LibreOffice has to calculate."""
    book = load_workbook(path)
    if change:
        change(book)
    book.save(folder / "calculo.xlsx")
    return load_workbook(convert(folder / "calculo.xlsx", "xlsx", folder / "recalculado"), data_only=True)


def column(sheet, name):
    cells = next(cells for header, *cells in sheet.iter_cols(values_only=True) if header == name)
    return [None if cell is None else Decimal(f"{cell:.15g}") for cell in cells]


def assert_matches_the_tables(book, project, month, company):
    compared = 0
    for table, names in FIGURES.items():
        rows = [row for row in project.table(month, table) if row["empresa"] in (company, "")]
        for name in names if rows else ():
            assert column(book[f"tabla {table}"], names[name]) == [
                Decimal(row[name]) if row[name] else None for row in rows
            ]
            compared += len(rows)
    assert compared


@pytest.mark.parametrize("company", ["Gas Cordillera", "Cilindros La Cumbre", "Redes del Piedemonte"])
@pytest.mark.parametrize("is_cached", [True, pytest.param(False, marks=needs_libreoffice)])
def test_the_formulas_and_their_cached_values_give_the_tables(examples, tmp_path, company, is_cached):
    path = examples.out / "2026-12" / "interno" / company.lower().replace(" ", "-") / "calculo.xlsx"
    book = load_workbook(path, data_only=True) if is_cached else recalculated(path, tmp_path)
    assert_matches_the_tables(book, examples, "2026-12", company)


@pytest.mark.parametrize("company", ["gas-cordillera", "redes-del-piedemonte"])
def test_every_figure_has_a_heading_in_words_with_its_unit_and_nothing_comes_twice(examples, company):
    guide, *sheets = load_workbook(examples.out / "2026-12" / "interno" / company / "calculo.xlsx")
    for sheet in sheets:
        headers = next(sheet.values)
        assert len(set(headers)) == len(headers) and not any("_" in header for header in headers)
        for header, *cells in sheet.iter_cols():
            if any(cell.data_type == "f" for cell in cells):
                assert header.value.endswith(")") or header.value == "Factor de poder calorífico"
    explained = [row[:2] for row in guide.values if row[1]]
    assert len(explained) == len(set(explained)) > 10


def test_a_published_figure_is_followed_back_to_its_cell(project):
    project.write(MONTH, BOTH).run(formats="xlsx")
    book = load_workbook(project.out / MONTH / "interno" / "gas-uno" / "calculo.xlsx")
    assert book.sheetnames[:2] == ["Léame", "tabla cu_glp"]
    taken_from = {row[:2]: row[3] for row in book["Léame"].values}
    assert taken_from["tabla cu_glp", "Costo de compra G ($/kg)"] == "plantas"
    assert taken_from["plantas", "Costo de compra G ($/kg)"] == "compras"
    assert "compras.csv: D3 (Cantidad), E3 (Precio)" in [row[-1] for row in book["compras"].values]


@needs_libreoffice
def test_half_peso_ties_round_up_in_the_spreadsheet_too(project, tmp_path):
    # G + T + D is 3,606.19 for 45 kg, so each CU ends in .10, .30, … and 45 times it in half a peso.
    random = Random(1)
    charges = [f"{random.randrange(900, 3000)}.{random.choice([11, 31, 51, 71, 91])}" for _ in range(300)]
    rows = (f"Gas Uno,Planta Norte,Pueblo {n},,,45,{charge},," for n, charge in enumerate(charges))
    project.write(MONTH, with_rows(BOTH, "cargos_municipales", *rows)).run(formats="xlsx")
    assert sum(Decimal(row["cu"]) * 45 % 1 == Decimal("0.5") for row in project.table(MONTH, "cu_glp")) >= 300
    book = recalculated(project.out / MONTH / "interno" / "gas-uno" / "calculo.xlsx", tmp_path)
    assert_matches_the_tables(book, project, MONTH, "Gas Uno")


@needs_libreoffice
def test_the_formulas_are_live_from_a_purchase_to_cu(project, tmp_path):
    def cheaper(book):
        (cell,) = (cell for row in book["compras"].rows for cell in row if cell.value == 2300.25)
        cell.value -= 400  # On a quarter of the kilos.

    project.write(MONTH, BOTH).run(formats="xlsx")
    book = recalculated(project.out / MONTH / "interno" / "gas-uno" / "calculo.xlsx", tmp_path, cheaper)
    assert column(book["tabla cu_glp"], CU)[0] == Decimal("4841.25")


@needs_libreoffice
def test_notes_dated_caps_and_transfers_recalculate(project, tmp_path):
    project.write(MONTH, eventful_month(1)).run(formats="xlsx")
    book = recalculated(project.out / MONTH / "interno" / "ductos" / "calculo.xlsx", tmp_path)
    assert_matches_the_tables(book, project, MONTH, "Ductos")


@needs_libreoffice
def test_the_1998_regime_recalculates(tmp_path):
    project = Project(ROOT / "examples" / "circular-1998", tmp_path / "out")
    project.run(formats="xlsx")
    book = recalculated(project.out / "1998-03" / "interno" / "gas-de-ejemplo" / "calculo.xlsx", tmp_path)
    assert_matches_the_tables(book, project, "1998-03", "Gas de ejemplo")


@pytest.mark.parametrize("is_cached", [True, pytest.param(False, marks=needs_libreoffice)])
def test_a_sum_of_scattered_purchases_stays_within_excels_limits(project, tmp_path, is_cached):
    # Only every other purchase comes by pipeline, so no two of the cells that T adds up are adjacent.
    routes = (",", "Terminal A,TR-9")
    rows = (
        f"Gas Uno,Planta Norte,Refinería,{1000 + n},{2000 + n % 90},2100,S-{n},{routes[n % 2]}"
        for n in range(1100)
    )
    project.write(MONTH, with_rows(BOTH, "compras", *rows)).run(formats="xlsx")
    path = project.out / MONTH / "interno" / "gas-uno" / "calculo.xlsx"
    cells = (cell for sheet in load_workbook(path) for row in sheet.rows for cell in row)
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert max(map(len, formulas)) <= 8192
    assert max(formula.count(",") for formula in formulas) < 255
    book = load_workbook(path, data_only=True) if is_cached else recalculated(path, tmp_path)
    assert_matches_the_tables(book, project, MONTH, "Gas Uno")


def test_an_index_has_no_currency_and_no_column_is_empty(examples):
    book = load_workbook(examples.out / "2026-12" / "interno" / "redes-del-piedemonte" / "calculo.xlsx")
    assert next(book["indices"].values) == ("Nombre", "Valor", "Origen y notas")
    for sheet in book.worksheets[1:]:
        assert all(any(cell is not None for cell in cells) for _, *cells in sheet.iter_cols(values_only=True))
