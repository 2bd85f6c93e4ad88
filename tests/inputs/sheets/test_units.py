"""A unit, currency or period is converted or refused, wherever the sheet states it."""

import pytest

from tests.samples import (
    BOTH,
    MONTH,
    NETWORK,
    assert_publishes_the_samples,
    edited,
    with_column,
    with_parameters,
)
from tests.workbooks import save, workbook

PER_CYLINDER = edited(edited(BOTH, "distribucion", "1500.5", "27009"), "distribucion", "1400", "63000")
IN_TONNES = edited(edited(BOTH, "compras", "30000", "30"), "compras", "10000", "10")
OPTION = (
    "empresa,mercado,tipo_usuario,cuva,saldo_anterior,ventas_anterior_m3,{}\nRedes"
    " Uno,Centro,comercial,1800,0,99,1"
)
BOUGHT = edited(NETWORK, "mercados", "1200,247.5", ",") | {
    "compras_redes": "empresa,mercado,fuente,volumen_m3,costo_gas,costo_transporte\n"
    "Redes Uno,Centro,X,100,120000,24750"
}


def titled(tables, name, title):
    return tables | {name: f"{title}\n{tables[name].strip()}"}


def found(project, tables):
    return [(item["code"], item["file"], item["cell"]) for item in project.write(MONTH, tables).findings()]


@pytest.mark.parametrize(
    "tables",
    [
        *(
            edited(PER_CYLINDER, "distribucion", ",d", f",{h}")
            for h in ("D ($/cilindro)", "d por cilindro", "D [$/cil]")
        ),
        edited(PER_CYLINDER, "distribucion", ",d", ",d\n,,kg,$/cilindro"),
        titled(PER_CYLINDER, "distribucion", "Cargos en pesos por cilindro,,,"),
        titled(PER_CYLINDER, "distribucion", ",,,$/cilindro"),
        with_column(PER_CYLINDER, "distribucion", "Unidad", "$/cilindro", "cilindro"),
        edited(edited(BOTH, "tanques", "1800.25", "1800250"), "tanques", "cargo", "Cargo ($/t)"),
        edited(IN_TONNES, "compras", "cantidad_kg", "Cantidad (t)"),
        titled(edited(IN_TONNES, "compras", "cantidad_kg", "Cantidad"), "compras", "Compras en toneladas"),
        with_column(
            edited(IN_TONNES, "compras", "cantidad_kg", "Cantidad"), "compras", "U.M.", "Ton", "toneladas"
        ),
        edited(BOTH, "compras", "cantidad_kg", "Cantidad"),
        titled(BOTH, "distribucion", "Gas Mil S.A.: precios de cilindros en Bogotá; TRM en pesos por dólar"),
        titled(PER_CYLINDER, "distribucion", "Gas Uno S.A. - Distribución de marzo de 2026 en $/cilindro"),
        titled(BOTH, "mercados", "Componentes del costo unitario ($/m3)"),
        titled(BOTH, "mercados", "Cargo variable en $/m3 y cargo fijo en $/factura"),
        with_column(BOTH, "mercados", "Unidad", "$/m3"),
        titled(BOTH, "distribucion", "Cilindros en kg (40 y 100 libras)"),
    ],
)
def test_a_unit_that_can_be_converted_gives_the_clean_figures(project, tables):
    assert assert_publishes_the_samples(project.write(MONTH, tables)).stderr == ""


@pytest.mark.parametrize(
    ("tables", "file", "cell"),
    [
        (edited(BOTH, "tanques", "cargo", "Cargo ($/cilindro)"), "tanques", "F1"),
        (edited(BOTH, "tanques", "cargo", "Cargo ($/arroba)"), "tanques", "F1"),
        (titled(BOTH, "distribucion", "Cifras en miles de pesos"), "distribucion", "A1"),
        (titled(BOTH, "tanques", "Moneda:,USD"), "tanques", "A1"),
        (titled(BOTH, "tanques", "Moneda,USD"), "tanques", "A1"),
        (titled(BOTH, "tramos", "Tarifas de transporte USD"), "tramos", "A1"),
        (
            titled(edited(BOTH, "compras", "cantidad_kg", "Cantidad"), "compras", "Galones comprados"),
            "compras",
            "A1",
        ),
        (with_column(BOTH, "tanques", "Moneda", "USD"), "tanques", "G2"),
        (with_column(BOTH, "compras", "unidad", "kg", "t"), "compras", "J3"),
        (with_column(BOTH, "compras", "unidad", "kg", "bultos"), "compras", "J3"),
        (edited(BOTH, "compras", "cantidad_kg", "Cantidad (galones)"), "compras", "D1"),
        (
            edited(
                edited(IN_TONNES, "compras", "cantidad_kg", "Cantidad (t)"), "compras", "precio_kg", "Precio"
            ),
            "compras",
            "E1",
        ),
        (edited(BOUGHT, "compras_redes", "costo_gas", "Costo gas (USD)"), "compras_redes", "E1"),
        (edited(BOUGHT, "compras_redes", "volumen_m3", "Volumen (MBTU)"), "compras_redes", "D1"),
        (NETWORK | {"opcion_tarifaria": OPTION.format("Interés (% E.A.)")}, "opcion_tarifaria", "G1"),
        (
            titled(
                NETWORK | {"opcion_tarifaria": OPTION.format("interes_pct")},
                "opcion_tarifaria",
                ",,,,,,anual",
            ),
            "opcion_tarifaria",
            "G1",
        ),
        (with_column(BOTH, "parametros", "unidad", "$/galón"), "parametros", "B2"),
    ],
)
def test_any_other_is_refused_where_it_is_stated(project, tables, file, cell):
    assert project.write(MONTH, tables).errors() == [("WRONG_UNIT", f"{file}.csv", cell)]


@pytest.mark.parametrize(
    ("tables", "cell"),
    [
        (edited(BOTH, "distribucion", ",d", ",D (con IVA)"), "D1"),
        (titled(BOTH, "distribucion", "Cargos por cilindro"), "A1"),
        (titled(BOTH, "distribucion", "Cargos por libra"), "A1"),
        (titled(BOTH, "distribucion", "Cargos para calcular el precio en pesos por cilindro"), "A1"),
        (titled(BOTH, "distribucion", "Se pactó en dólares y se pasó a pesos"), "A1"),
        (with_column(BOTH, "distribucion", "Unidad", "UND", "UND"), "E2"),
        (
            titled(edited(PER_CYLINDER, "distribucion", ",d", ",D ($/cilindro)"), "distribucion", "En $/kg"),
            "A1",
        ),
        (titled(edited(BOTH, "distribucion", ",d", ",D ($/kg)"), "distribucion", "En $/cilindro"), "A1"),
    ],
)
def test_words_that_may_be_a_unit_are_a_warning(project, tables, cell):
    assert found(project, tables) == [("UNIT_IN_DOUBT", "distribucion.csv", cell)]
    assert_publishes_the_samples(project)


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("distribucion", "Nota: antes se cobraba en $/cilindro"),
        ("tramos", "Fuente: Cenit los publica en $/t"),
        ("mercados", "Nota: G viene del contrato en USD/MBTU"),
    ],
)
def test_a_footnote_that_mentions_a_unit_converts_nothing(project, table, note):
    project.write(MONTH, BOTH | {table: f"{BOTH[table].strip()}\n\n{note}"})
    assert "no cambió la lectura" in assert_publishes_the_samples(project).stderr


@pytest.mark.parametrize("header", ["Kilos", "Galones", "Factura"])
def test_a_header_of_units_alone_is_not_the_density(project, header):
    tables = with_column(BOTH, "compras", header, "2.1", "2.1")
    assert [item[1:] for item in found(project, tables)] == [("compras.csv", "J1")]


def test_a_number_format_states_a_unit_too(project):
    book = workbook(PER_CYLINDER)
    book["distribucion"]["D2"].number_format = book["distribucion"]["D3"].number_format = '#,##0 "$/cilindro"'
    book["tanques"][
        "F2"
    ].number_format = '_-[$$-240A]\\ * #,##0.00_-;\\-[$$-240A]\\ * #,##0.00_-;_-[$$-240A]\\ * "-"??_-;_-@_-'
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert assert_publishes_the_samples(project).stderr == ""


@pytest.mark.parametrize("negative", ["(2.16)", "2.16-", "(2.16%)", "–2.16"])
def test_an_accountants_negative_is_read(project, negative):
    project.write(MONTH, with_parameters(edited(NETWORK, "mercados", "3.5", negative))).run()
    assert project.table(MONTH, "cu_redes")[0]["perdidas_pct"] == "-2.16"


def test_a_bare_dash_is_not_a_zero_where_a_blank_means_something_else(project):
    assert found(project, with_column(BOTH, "compras", "transporte_pagado_kg", "-")) == [
        ("NOT_A_NUMBER", "compras.csv", "J2")
    ]
