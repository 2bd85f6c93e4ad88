"""A network's invoices where they meet the readers, `new` and the exports, and older workbooks."""

import io

import pytest
from openpyxl import load_workbook

from pipeline.inputs.files.sheet import Sheet
from pipeline.publish.excel.listing import Listing, listings_workbook
from pipeline.scaffold.draft import Draft

MONTH = "2025-10"
TYPED = {
    "empresas": "empresa\nGas Sur",
    "mercados": "mercado,g,t,perdidas_pct,cargo_fijo\nAlto,1000,500,0,3000",
    "rangos": "mercado,tipo_usuario,desde_m3,d\nAlto,todos,0,400",
    "opcion_tarifaria": "mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,cuva_anterior,"
    "saldo_anterior\nAlto,residencial,1,1000,0.5,1800,0",
}
LINES = """mercado,componente,concepto,cantidad,precio,valor,fecha
    Norte,g,Suministro,,,4000000,2025-09-30
    Alto,t,Transporte,,,500000,2025-09-30
    Bajo,t,Transporte,,,1200000,2025-09-30"""
INVOICED = {
    "empresas": "empresa\nGas Sur",
    "mercados": """mercado,grupo,zona,volumen_m3,perdidas_pct,cargo_fijo
        Alto,Sur,Norte,1000,0,3000
        Bajo,Sur,Norte,3000,0,3000""",
    "rangos": "mercado,tipo_usuario,desde_m3,d\nSur,todos,0,400",
    "facturas_redes": LINES,
}


def with_columns(table, headers, cells):
    header, row = TYPED[table].splitlines()
    return TYPED | {table: f"{header},{headers}\n{row},{cells}"}


@pytest.mark.parametrize(
    ("table", "headers", "cells"),
    [
        ("mercados", "Zona,Volumen,Fv", "#N/A,alto,2026-03-01"),
        ("mercados", "Volumen (KPC)", "35"),
        ("mercados", "Volumen,Volumen", "35,36"),
        ("rangos", "D inversión,D AOM", "250,150"),
        ("opcion_tarifaria", "Tasa efectiva anual,Mes de inicio", "6.17,pendiente"),
    ],
)
def test_an_own_column_with_a_later_columns_name_is_still_ignored(project, table, headers, cells):
    project.write(MONTH, with_columns(table, headers, cells))
    warnings = project.warnings("IGNORED_COLUMN", MONTH)
    assert warnings and all("daría un error" in item["message"] for item in warnings)
    project.run(MONTH)
    assert project.row(MONTH, "cu_redes")["cuv"] == "1900.00"
    assert "las mismas tablas" in project.cli("verify", MONTH).output


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (with_columns("mercados", "fv", "x"), ("mercados.csv", "F2")),
        (with_columns("mercados", "G por kilo", "x"), ("mercados.csv", "F2")),
        (
            TYPED | {"rangos": "mercado,tipo_usuario,desde_m3,D inversión,D AOM\nAlto,todos,0,x,150"},
            ("rangos.csv", "D2"),
        ),
        (
            INVOICED
            | {"mercados": INVOICED["mercados"].replace("volumen_m3", "Volumen").replace("1000", "x")},
            ("mercados.csv", "D2"),
        ),
    ],
)
def test_a_later_column_that_is_meant_keeps_its_error(project, tables, error):
    assert ("NOT_A_NUMBER", *error) in project.write(MONTH, tables).errors(MONTH)


def test_a_misspelt_zone_does_not_move_a_line_to_other_markets_in_silence(project):
    lines = LINES.replace("Norte,g", ",g") + "\nNorte,t,Capacidad,,,90000,2025-09-30"
    assert not project.write(MONTH, INVOICED, facturas_redes=lines).warnings("IGNORED_VALUE", MONTH)
    project.write(MONTH, mercados=INVOICED["mercados"].replace("Bajo,Sur,Norte", "Bajo,Sur,Nrte"))
    assert [item["cell"] for item in project.warnings("IGNORED_VALUE", MONTH)] == ["C3"]


@pytest.mark.parametrize(("price", "cells"), [("1.2", ["E5"]), ("0.03", []), ("45", [])])
def test_transport_priced_in_dollars_and_left_in_pesos_is_noticed(project, price, cells):
    project.write(MONTH, INVOICED, facturas_redes=f"{LINES}\nAlto,t,Capacidad,40,{price},,2025-09-30")
    assert [item["cell"] for item in project.warnings("UNUSUAL_VALUE", MONTH)] == cells


def test_last_months_invoices_are_one_error_at_their_date(project):
    project.write(MONTH, INVOICED, parametros="parametro,valor\nmes_compras,actual")
    assert project.errors(MONTH) == [("MISSING_VALUE", "facturas_redes.csv", "G2")]


def test_an_unreadable_line_does_not_make_a_credit_note_an_error_too(project):
    lines = LINES.replace("Norte,g", "Norte,gas") + "\nNorte,g,Nota crédito,,,-5000,2025-09-30"
    project.write(MONTH, INVOICED, facturas_redes=lines)
    assert project.errors(MONTH) == [("INVALID_VALUE", "facturas_redes.csv", "B2")]


def test_a_header_in_another_unit_is_not_compared_with_itself(project):
    project.write(MONTH, INVOICED, facturas_redes=LINES.replace("valor", "Valor (miles de pesos)"))
    (error,) = project.findings(MONTH, severity="error")
    assert error["message"].count("miles de pesos") == 1


def test_an_export_of_invoices_is_guessed_by_an_erps_headers():
    meanings = {"Zona": "mercado", "Descripción": "concepto", "Cantidad": "cantidad", "Moneda": "moneda"}
    meanings |= {"Valor unitario": "precio", "Importe": "valor"}
    draft = Draft()
    draft.add([(Sheet("ERP.xlsx", "ERP", [list(meanings), ["x"] * len(meanings)]), True)])
    assert draft.tables == {"facturas_redes"}
    assert {
        row["encabezado"]: row["columna"] for row in draft.equivalences if "encabezado" in row
    } == meanings


def test_a_wide_listing_prints_on_several_pages_with_headers_over_their_figures():
    listing = Listing("GRT1", ["mercado", *(f"campo_{n}" for n in range(65))], [["007", *range(65)]])
    sheet = load_workbook(io.BytesIO(listings_workbook(MONTH, [listing], ["SUI"])))["GRT1"]
    assert sheet.page_setup.fitToWidth >= 4
    assert (sheet["A1"].alignment.horizontal, sheet["B1"].alignment.horizontal) == ("left", "right")
