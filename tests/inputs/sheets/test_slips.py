"""Slips that leave a valid table. Each must be read rightly, or be pointed at."""

import pytest

from tests.samples import BOTH, MONTH, assert_publishes_the_samples, edited, with_rows
from tests.workbooks import save, workbook

HEADER = "empresa,planta,fuente,cantidad_kg,precio_kg,precio_maximo_kg,contrato,terminal,contrato_transporte"
BOUGHT = "empresa,mercado,fuente,volumen_m3,costo_gas,costo_transporte\nRedes Uno,Centro,Campo,100000,1300,0"


def findings(project):
    return [(item["code"], item["sheet"] or item["file"], item["cell"]) for item in project.findings()]


def below_the_header(table, row):
    header, _, rest = BOTH[table].strip().partition("\n")
    return BOTH | {table: f"{header}\n{row}\n{rest}"}


@pytest.mark.parametrize(
    ("tables", "code", "file", "cell"),
    [
        (edited(BOTH, "compras", "2300.25", "2.3"), "UNUSUAL_VALUE", "compras", "E3"),
        (edited(BOTH, "compras", "10000", "10"), "UNUSUAL_VALUE", "compras", "D3"),
        (edited(BOTH, "cargos_municipales", ",2500", ",0"), "UNUSUAL_VALUE", "cargos_municipales", "I2"),
        (edited(BOTH, "cargos_municipales", "1100", "49500"), "UNUSUAL_VALUE", "cargos_municipales", "G3"),
        (edited(BOTH, "mercados", "3.5", "0.035"), "UNUSUAL_VALUE", "mercados", "F2"),
        (edited(BOTH, "subsidios", "56", "0.56"), "UNUSUAL_VALUE", "subsidios", "E2"),
        (edited(BOTH, "subsidios", ",12,", ",12000,"), "UNUSUAL_VALUE", "subsidios", "D2"),
        (
            edited(BOTH, "mercados", "1200,247.5", ",") | {"compras_redes": BOUGHT},
            "UNUSUAL_VALUE",
            "compras_redes",
            "E2",
        ),
        *(
            (
                edited(BOTH, "rutas", "Refinería,Terminal A,Bajo", f"{route},Bajo"),
                "IGNORED_VALUE",
                "rutas",
                "B3",
            )
            for route in (
                "Refinería,Termnal A",
                "Refinería,A",
                "Refinería,Term. A",
                "Refinería.,Terminal A",
                "La Refinería,Terminal A",
                "Terminal A,Refinería",
            )
        ),
        *(
            (
                edited(BOTH, "compras", "Planta Norte,Campo", f"{plant},Campo"),
                "UNKNOWN_REFERENCE",
                "compras",
                "B3",
            )
            for plant in ("Planta Notre", "Norte", "Planta del Norte", "Planta Nor.", "Planta-Norte")
        ),
        (
            with_rows(BOTH, "tanques", "Gas Uno,Planta Norte,Tuquerrez,,,1800"),
            "PLACE_UNCONFIRMED",
            "tanques",
            "C3",
        ),
        (
            edited(BOTH, "cargos_municipales", "Nariño", "Narinio"),
            "PLACE_UNCONFIRMED",
            "cargos_municipales",
            "D4",
        ),
        (
            with_rows(
                BOTH, "compras", "Total,,,40000,,,,,", "", "Gas Uno,Planta Norte,Prueba,500,1000,,S-1,,"
            ),
            "APART_FROM_TABLE",
            "compras",
            "A6",
        ),
        (
            edited(
                edited(BOTH, "mercados", "fijo", "fijo,,,Almacenamiento"), "mercados", "3000", "3000,,,80"
            ),
            "APART_FROM_TABLE",
            "mercados",
            "J1",
        ),
        (edited(BOTH, "compras", "Campo", "Total Gas"), "APART_FROM_TABLE", "compras", "A3"),
        (below_the_header("distribucion", ",,kg,$/galón"), "WRONG_UNIT", "distribucion", "D1"),
        (with_rows(BOTH, "compras", "Gas Uno,,,,,,,,"), "MISSING_VALUE", "compras", "B4"),
    ],
)
def test_a_slip_is_pointed_at(project, tables, code, file, cell):
    found = findings(project.write(MONTH, tables))
    assert found[0] == (code, f"{file}.csv", cell) and {item[0] for item in found} == {code}


@pytest.mark.parametrize(
    ("tables", "notes"),
    [
        (below_the_header("compras", ",,,kg,$/kg,($/kg),,,"), 0),
        (below_the_header("compras", "ZONA NORTE,,,,,,,,"), 1),
        (edited(BOTH, "compras", "TR-9", f"TR-9\n{HEADER}"), 0),
        (with_rows(BOTH, "compras", "Elaboró: Tarifas,,,,,,,,", "Fecha:,2026-03-04,,,,,,,"), 2),
        (with_rows(BOTH, "tanques", "Gas Uno,Planta Norte,Promedio,,,1800.25"), 1),
        (with_rows(BOTH, "compras", "Suma,,Campo,10000,,,,,"), 0),
        (with_rows(BOTH, "compras", "Gas Uno,Planta Norte,Total Planta Norte,40000,2150,,,,"), 0),
        (with_rows(BOTH, "compras", "Total,-,-,40000,2150,,,,"), 0),
        (edited(BOTH, "cargos_municipales", "domicilio,expendio,punto_venta", "Cd,CX,Dpv"), 0),
    ],
    ids=[
        "units",
        "subheading",
        "header again",
        "footer",
        "mean",
        "subtotal",
        "named subtotal",
        "dashes",
        "symbols",
    ],
)
def test_what_people_add_to_a_table_changes_no_figure(project, tables, notes):
    assert_publishes_the_samples(project.write(MONTH, tables))
    assert [item[0] for item in findings(project)] == ["IGNORED_NOTE"] * notes


@pytest.mark.parametrize("table", ["cargos_municipales", "mercados"])
def test_a_header_of_two_rows(project, table):
    book = workbook(BOTH)
    sheet = book[table]
    sheet.insert_rows(2)
    upper = 6 if table == "cargos_municipales" else 2
    for cell in sheet[1][upper:]:
        sheet.cell(2, cell.column, cell.value)
        cell.value = "Cargos" if cell.column == upper + 1 else None
    for column in range(1, upper + 1):
        sheet.merge_cells(start_row=1, end_row=2, start_column=column, end_column=column)
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert assert_publishes_the_samples(project).stderr == ""


def test_a_table_of_towns_with_no_column_of_charges_is_refused(project):
    project.write(MONTH, edited(BOTH, "cargos_municipales", "domicilio,expendio,punto_venta", "x,y,w"))
    assert project.errors() == [("MISSING_COLUMN", "cargos_municipales.csv", None)]


def test_a_point_inferred_from_other_text_in_a_workbook_is_a_warning(project):
    book = workbook(BOTH)
    book["compras"]["D3"], book["mercados"]["F2"] = "250.000", "3.5"
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert findings(project) == [("SEPARATOR_INFERRED", "compras", "D3")]


def test_a_copy_of_the_workbook_is_one_error_and_a_subfolder_a_warning(project):
    for name in ("insumos.xlsx", "viejo/insumos.xlsx"):
        save(workbook(BOTH), project.raw / MONTH / name)
    assert findings(project) == [("IGNORED_SHEET", "viejo/insumos.xlsx", None)]
    project.run()
    project.cli("verify", MONTH)
    save(workbook(BOTH), project.raw / MONTH / "insumos_v2.xlsx")
    assert project.errors() == [("DUPLICATE_TABLE", "insumos_v2.xlsx", None)]
