"""A unit, currency or period is converted or refused, wherever the sheet states it."""

from contextlib import nullcontext

import pytest

from pipeline.inputs.sheets.units import stated_in
from pipeline.inputs.values.cell import BadCell, read_cell
from pipeline.tariffs.registry import CATALOGUE
from tests.samples import (
    BOTH,
    BOUGHT,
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
        titled(BOTH, "mercados", "Informe anual - NIT 900.000.000 - Calle 5 km 3 - Año 2026"),
        titled(BOTH, "subsidios", "Consumo mensual (m3) hasta 1.000 usuarios"),
        titled(BOTH, "tanques", "Gas M & M - Capital de $5.000.000"),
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
        *(
            (titled(BOTH, "tanques", title), "tanques", "A1")
            for title in (
                "COP miles",
                "En M$",
                "Cifras en $000",
                "Pesos (000)",
                "kUSD",
                "Valores en U$S",
                "En centavos",
            )
        ),
        (titled(BOTH, "tanques", ",,,,,x 1.000"), "tanques", "F1"),
        (titled(BOTH, "mercados", "Cargo fijo anual"), "mercados", "A1"),
        (titled(BOTH, "subsidios", "Consumo en m3/bimestre"), "subsidios", "A1"),
        (edited(BOTH, "mercados", "perdidas_pct", "Pérdidas (‰)"), "mercados", "F1"),
        (NETWORK | {"opcion_tarifaria": OPTION.format("Interés (% a.a.)")}, "opcion_tarifaria", "G1"),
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
        (titled(BOTH, "distribucion", "Precio x cilindro"), "A1"),
        (titled(BOTH, "distribucion", "Valor por unidad"), "A1"),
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


@pytest.mark.parametrize(
    ("tables", "table", "title"),
    [
        (BOTH, "compras", "Precios por libra"),
        (BOUGHT, "compras_redes", "All amounts in USD"),
        (BOTH, "mercados", "Periodicidad: bimestral"),
    ],
)
def test_a_stock_header_does_not_silence_a_title(project, tables, table, title):
    assert found(project, titled(tables, table, title)) == [("UNIT_IN_DOUBT", f"{table}.csv", "A1")]


@pytest.mark.parametrize(
    ("file", "header", "expected"),
    [
        ("ERP.csv", "Gas", []),
        ("ERP.csv", "GasUSD", [("WRONG_UNIT", "ERP.csv", "B1")]),
        ("ERP.csv", "Gas COP000", [("WRONG_UNIT", "ERP.csv", "B1")]),
        ("ERP (miles de pesos).csv", "Gas", [("WRONG_UNIT", "ERP (miles de pesos).csv", None)]),
    ],
)
def test_a_declared_header_and_a_files_name_state_units_too(project, file, header, expected):
    declared = (
        "hoja,tabla,columna,encabezado,valor\nERP*,compras_redes,mercado,,Centro\nERP*,compras_redes,fuente,,X\n"
        f"ERP*,compras_redes,empresa,,Redes Uno\nERP*,compras_redes,costo_gas,{header},"
    )
    project.write(MONTH, BOUGHT, compras_redes=None, equivalencias=declared)
    export = f"volumen_m3,{header},costo_transporte\n100,120000,24750"
    (project.raw / MONTH / file).write_text(export, encoding="utf-8")
    assert [(item["code"], item["file"], item["cell"]) for item in project.findings()] == expected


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


@pytest.mark.parametrize(
    ("text", "name", "tokens"),
    [
        ("taom (TM)", "taom", {"ton"}),
        ("Transporte pagado en t", "transporte_pagado_kg", {"ton"}),
        ("T (t)", "t", {"ton"}),
        ("t_terrestre (t)", "t_terrestre", {"ton"}),
        *((symbol, "t", set()) for symbol in ("t", "T", "Tm", "Transporte (T)", "T (Tm)")),
        ("Cilindro", "cilindro_kg", set()),
    ],
)
def test_only_a_columns_own_symbol_is_not_a_unit(text, name, tokens):
    assert stated_in(text, name) == tokens


def test_a_lone_t_in_a_row_of_units_is_tonnes(project):
    routes = "tramo,ti,taom\n,t,t\nAlto,50500,20250\nBajo,30000,10000"
    assert assert_publishes_the_samples(project.write(MONTH, BOTH, tramos=routes)).stderr == ""


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("empresa,mercado,,,,USD\n,,fuente,volumen_m3,costo_gas,costo_transporte", "F1"),
        ("empresa,mercado,fuente,volumen_m3,,costo_transporte\n,,,,costo_gas,USD", "F2"),
        ("empresa,mercado,,,Costos en miles de pesos,\n,,fuente,volumen_m3,costo_gas,costo_transporte", "E1"),
    ],
)
def test_a_unit_in_either_row_of_a_header_counts(project, header, cell):
    project.write(MONTH, BOUGHT, compras_redes=f"{header}\nRedes Uno,Centro,X,100,120000,24750")
    assert {(code, at) for code, _, at in project.errors()} == {("WRONG_UNIT", cell)}


@pytest.mark.parametrize(
    ("number_format", "expected"),
    [
        ('#,##0," mil"', []),
        ('0.0,," millones de kg"', []),
        ('#,##0.0," t"', []),
        ('#,##0" mil"', ["WRONG_UNIT"]),
        ('#,##0," mil galones"', ["WRONG_UNIT"]),
    ],
)
def test_a_format_that_only_scales_what_is_shown_states_no_unit(project, number_format, expected):
    book = workbook(BOTH)
    book["compras"]["D2"].number_format = number_format
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert [item["code"] for item in project.findings()] == expected
    if not expected:
        assert_publishes_the_samples(project)


@pytest.mark.parametrize(
    ("text", "kilos"),
    [
        *(
            (text, 18)
            for text in ("40 (lb)", "40 [Lbs.]", "Cilindro 40 (en libras)", "18 (40 lb)", "18 ($/lb)")
        ),
        ("40 lb (18 kg)", 18),
        ("15 (33 libras)", 15),
        ("45 (industrial)", 45),
        *((text, None) for text in ("33 (lb)", "40 (18 kg)", "100 (100 lb)", "5 (galones)")),
    ],
)
def test_brackets_after_a_size_are_read_too(text, kilos):
    column = CATALOGUE.tables["distribucion"].by_name["cilindro_kg"]
    with nullcontext() if kilos else pytest.raises(BadCell):
        assert read_cell(text, column, None) == kilos
