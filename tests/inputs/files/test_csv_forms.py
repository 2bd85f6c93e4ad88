"""A CSV gives the clean month's figures however it was saved, or an error at its cell."""

import csv
import io
import re

import pytest

from tests.samples import (
    BOTH,
    LPG_COSTS,
    MONTH,
    NETWORK_CHARGES,
    assert_publishes_the_samples,
    cells,
    edited,
    lpg_costs,
    with_parameters,
    with_rows,
)


def save_csvs(project, encoding="utf-8", delimiter=",", number="{:.15g}".format, before="", newline="\r\n"):
    (project.raw / MONTH).mkdir(parents=True)
    for name, table in BOTH.items():
        text = io.StringIO()
        rows = (
            [number(c) if isinstance(c, float) and c != 52838 else c for c in row] for row in cells(table)
        )
        csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
        (project.raw / MONTH / f"{name}.csv").write_bytes((before + text.getvalue()).encode(encoding))


def colombian(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_delimiters(project, encoding, delimiter):
    save_csvs(project, encoding, delimiter)
    assert_publishes_the_samples(project)


@pytest.mark.parametrize(
    "form",
    [
        {"delimiter": ";", "number": colombian},
        {"delimiter": ",", "number": colombian},
        {"delimiter": ";", "number": "{:,.2f}".format},
        {"delimiter": ";", "before": "sep=;\r\n", "encoding": "utf-8-sig"},
        {"delimiter": ";", "before": "Gas Uno, insumos de marzo;;\r\n;;\r\n"},
        {"newline": "\r"},
        {"newline": "\r\r\n"},
    ],
    ids=["1.234,56", "quoted 1.234,56", "1,234.56", "sep line", "title", "CR", "CRCRLF"],
)
def test_other_ways_of_saving(project, form):
    save_csvs(project, **form)
    assert_publishes_the_samples(project)


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        ("compras", "precio_maximo_kg", "Precio máximo ($/kg)"),
        ("compras", "cantidad_kg", " CANTIDAD (kg) "),
        ("cargos_municipales", "punto_venta", "Punto de venta"),
        ("cargos_municipales", "codigo_dane", "Código DANE"),
        ("cargos_municipales", "Planta Norte", "PLANTA NORTE "),
        ("cargos_municipales", "Gas Uno", "gas  uno"),
        ("tanques", "Medellín", "MEDELLIN"),
        ("tanques", "Antioquia,05001", ","),
        ("rutas", "Refinería", "refineria"),
        ("cargos_municipales", "05001", "5001"),
        ("cargos_municipales", ",18,", ",40 lb,"),
        ("distribucion", ",45,", ",100 libras,"),
        ("distribucion", ",18,", ",18 kg,"),
        ("cargos_municipales", "1234.56", '"$ 1.234,56"'),
        ("cargos_municipales", "1234.56", '"1\u00a0234,56"'),
        ("cargos_municipales", "2500", '"2,500"'),
        ("mercados", "247.5", "2.475E+02"),
        ("mercados", "3.5", '"3,5 %"'),
        ("mercados", "perdidas_pct", "Pérdidas (%)"),
        ("rangos", "sí", "SI"),
        ("rangos", "sí", "x"),
        ("rangos", "no residencial", "No Residencial"),
        ("subsidios", "Centro,1", "Centro,Estrato 1"),
        ("parametros", "base_transporte,ductos", "Base de transporte,DUCTOS"),
    ],
)
def test_spellings(project, table, old, new):
    project.write(MONTH, edited(BOTH, table, old, new))
    assert_publishes_the_samples(project)


def test_a_file_named_as_people_name_it_among_clutter(project):
    folder = project.write(MONTH, BOTH).raw / MONTH
    (folder / "cargos_municipales.csv").rename(folder / "Cargos Municipales.CSV")
    for name in ("~$insumos.xlsx", ".~lock.compras.csv#", "._compras.csv", "Thumbs.db", "factura.pdf"):
        (folder / name).write_bytes(b"\x00\x05clutter")
    assert_publishes_the_samples(project)
    assert project.findings() == []


def test_blank_rows_a_total_and_a_note_are_left_out(project):
    project.write(
        MONTH, with_rows(BOTH, "compras", ",,,,,,,,", "Total,,,40000,,,,,", "", "Nota: cifras sin IVA")
    )
    assert_publishes_the_samples(project)
    assert [(f["code"], f["cell"]) for f in project.findings()] == [("IGNORED_NOTE", "A7")]


def of_company(company):
    return {name: re.sub("Gas Uno|Redes Uno", company, text) for name, text in BOTH.items()}


@pytest.mark.parametrize("company", ["Total Gas", "Total", "Gas Total", "Suma"])
def test_a_company_called_total_is_not_a_total_row(project, company):
    project.write(MONTH, of_company(company)).run()
    assert lpg_costs(project) == LPG_COSTS
    assert [row["cuv"] for row in project.table(MONTH, "cu_redes")] == NETWORK_CHARGES
    assert project.findings() == []


def test_a_half_typed_row_of_such_a_company_is_refused_and_not_taken_for_a_total(project):
    project.write(MONTH, with_rows(of_company("Total Gas"), "tanques", "Total Gas,,Pasto,,,1800.25"))
    assert [error[1:] for error in project.errors()] == [("tanques.csv", "B3")]


@pytest.mark.parametrize(
    ("table", "row", "cell"),
    [
        ("cargos_municipales", "Gas Uno,Planta Norte,Suma,Nariño,,18,1300,1000,", "A5"),
        ("mercados", "Redes Uno,Total,Aguazul,1200,247.5,3.5,3000", "A3"),
        ("rangos", "Redes Uno,Centro,Total,0,,400,", "A6"),
    ],
)
def test_a_total_that_could_be_data_is_not_left_out_in_silence(project, table, row, cell):
    assert_publishes_the_samples(project.write(MONTH, with_rows(BOTH, table, row)))
    (warning,) = project.warnings("IGNORED_NOTE")
    assert (warning["file"], warning["cell"]) == (f"{table}.csv", cell)
    assert "se tomó como un total" in warning["message"]


def test_a_town_called_na_is_not_a_blank(project):
    project.write(MONTH, edited(BOTH, "cargos_municipales", "Túquerres", "NA"))
    project.write("2026-04", edited(BOTH, "cargos_municipales", "Túquerres", "NA")).run()
    assert project.row("2026-04", "indices_glp", municipio="NA", canal="expendio")["mes_base"] == MONTH


@pytest.mark.parametrize(
    ("table", "old", "new", "code", "cell"),
    [
        ("compras", "2000.5", "dos mil", "NOT_A_NUMBER", "E2"),
        ("compras", "2000.5", "", "MISSING_VALUE", "E2"),
        ("compras", "2100", "#REF!", "ERROR_CELL", "F2"),
        ("compras", "2100", "#¡VALOR!", "ERROR_CELL", "F2"),
        ("compras", "2100", "N/A", "NOT_A_NUMBER", "F2"),
        ("compras", "2100", "NaN", "NOT_A_NUMBER", "F2"),
        ("compras", "30000", "1.23457E+11", "NOT_A_NUMBER", "D2"),
        ("compras", "30000", "0", "OUT_OF_RANGE", "D2"),
        ("compras", "precio_maximo_kg", "precio_maxmo_kg", "UNKNOWN_NAME", "F1"),
        ("compras", "precio_maximo_kg", "Precio (kg)", "DUPLICATE_HEADER", "F1"),
        ("compras", "precio_kg,", "precio ($/galón),", "WRONG_UNIT", "E1"),
        ("tramos", "50.5", "50,5", "RAGGED_ROW", "D2"),
        ("tramos", "taom", "otro", "MISSING_COLUMN", "A1"),
        ("distribucion", "1400", "1400\nGas Uno,Planta Norte,45,1401", "DUPLICATE_KEY", "D4"),
        ("compras", "S-72,,", "S-72,,\nTotal,,,41000,,,,,", "TOTAL_MISMATCH", "D4"),
        ("cargos_municipales", ",45,", ",33 lb,", "INVALID_VALUE", "F3"),
        ("cargos_municipales", "52838", "528", "INVALID_VALUE", "E4"),
        ("cargos_municipales", "52838", "15001", "PLACE_CONFLICT", "E4"),
        ("rangos", "sí", "tal vez", "INVALID_VALUE", "G5"),
        ("subsidios", "Centro,1", "Centro,1.5", "INVALID_VALUE", "C2"),
    ],
)
def test_a_fault_is_one_error_at_its_cell(project, table, old, new, code, cell):
    project.write(MONTH, edited(BOTH, table, old, new))
    assert project.errors() == [(code, f"{table}.csv", cell)]


def test_a_near_miss_suggests_the_real_name(project):
    project.write(MONTH, edited(BOTH, "compras", "precio_maximo_kg", "precio_maxmo_kg"))
    assert "«precio_maximo_kg»" in project.findings()[0]["message"]


def test_a_misspelled_table_is_an_error_and_an_unknown_one_a_warning(project):
    folder = project.write(MONTH, BOTH, apuntes="algo,más\n1,2").raw / MONTH
    assert [item["file"] for item in project.warnings("IGNORED_SHEET")] == ["apuntes.csv"]
    (folder / "tanques.csv").rename(folder / "tanqes.csv")
    assert project.errors() == [("UNKNOWN_NAME", "tanqes.csv", None)]


def test_an_unknown_column_is_a_warning(project):
    project.write(MONTH, BOTH, tramos="tramo,ti,taom,revisó\nAlto,50.5,20.25,Ana\nBajo,30,10,")
    assert [item["cell"] for item in project.warnings("IGNORED_COLUMN")] == ["D1"]


def test_a_repeated_row_that_agrees_counts_once(project):
    project.write(MONTH, with_rows(BOTH, "rutas", "Refinería,Terminal A,ALTO"))
    assert "REPEATED_ROW" in assert_publishes_the_samples(project).stderr


def test_2_500_is_refused_until_something_settles_it(project):
    tank = "empresa;planta;municipio;cargo\nGas Uno;Planta Norte;Medellín;2.500"
    assert project.write(MONTH, BOTH, tanques=tank).errors() == [("AMBIGUOUS_NUMBER", "tanques.csv", "D2")]
    for separator, charge in (("coma", "2500.00"), ("punto", "2.50")):
        project.write(MONTH, with_parameters(BOTH, separador_decimal=separator), tanques=tank).run()
        assert project.row(MONTH, "cu_glp", canal="tanque")["d"] == charge
    project.write(MONTH, BOTH, tanques=tank + "\nGas Uno;Planta Norte;Bello;1.800,25").run()
    assert project.row(MONTH, "cu_glp", canal="tanque", municipio="Medellín")["d"] == "2500.00"


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "EMPTY_FILE"),
        (b"\xef\xbb\xbf\r\n", "EMPTY_FILE"),
        (b"tramo,ti,taom\nAlto,50.5,20.25\nBajo,3", "RAGGED_ROW"),
        (b'tramo,ti,taom\nAlto,50.5,20.25\nBajo,30,"1', "UNREADABLE_FILE"),
        (b"Alto,50.5,20.25\nBajo,30,10\n", "NO_HEADER"),
        (b"PK\x03\x04 half a workbook", "UNREADABLE_FILE"),
        ("tramo,ti,taom\nAlto,50.5,20.25\n".encode("utf-16")[:-1], "UNREADABLE_FILE"),
    ],
)
def test_an_empty_or_truncated_file_is_refused(project, content, code):
    (project.write(MONTH, BOTH).raw / MONTH / "tramos.csv").write_bytes(content)
    assert (code, "tramos.csv") in [error[:2] for error in project.errors()]


def test_every_fault_is_reported_in_one_pass_and_nothing_is_written(project):
    tables = edited(BOTH, "compras", "2000.5", "x")
    tables = edited(tables, "compras", "2300.25", "-1")
    tables = edited(tables, "rutas", "Bajo", "Medio")
    tables = edited(tables, "rangos", "61,", "70,")
    project.write(MONTH, edited(tables, "subsidios", "56", "61"))
    assert project.errors() == [
        ("NOT_A_NUMBER", "compras.csv", "E2"),
        ("OUT_OF_RANGE", "compras.csv", "E3"),
        ("BROKEN_RANGES", "rangos.csv", "D3"),
        ("UNKNOWN_REFERENCE", "rutas.csv", "C3"),
        ("SUBSIDY_OUT_OF_BOUNDS", "subsidios.csv", "E2"),
    ]
    assert project.run(status=1).stderr.count("Error [") == 5
    assert not project.out.exists()


def test_a_columns_bounds_settle_a_number_with_one_possible_reading(project):
    markets = "empresa;mercado;g;t;perdidas_pct;fpc;cargo_fijo\nRedes Uno;Centro;1000;0;0;1.052;3000"
    project.write(MONTH, BOTH, mercados=markets).run()
    assert project.table(MONTH, "cu_redes")[0]["cuv"] == "1526.00"
