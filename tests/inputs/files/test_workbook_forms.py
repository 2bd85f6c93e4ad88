"""Workbooks as analysts lay them out, in each format."""

import re
import shutil
from datetime import date
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
import xlsxwriter
from openpyxl.styles import PatternFill

from pipeline.inputs.files.sheet import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from tests.samples import BOTH, MONTH, assert_publishes_the_samples, cells
from tests.support import REAL_FILES, needs_libreoffice, needs_real_files
from tests.workbooks import convert, rewrite, save, save_xlsb, workbook

FORMATS = ["xlsx", "xlsm", "xlsb", *(pytest.param(name, marks=needs_libreoffice) for name in ("xls", "ods"))]


def drop(project, book, extension="xlsx"):
    path = project.raw / MONTH / f"insumos.{extension}"
    if extension in ("xls", "ods"):
        convert(save(book, project.raw.parent / "insumos.xlsx"), extension, path.parent)
    else:
        (save_xlsb if extension == "xlsb" else save)(book, path)
    return path


def findings(project):
    return [(item["code"], item["sheet"], item["cell"]) for item in project.findings()]


@pytest.mark.parametrize("extension", FORMATS)
def test_an_untidy_workbook_gives_the_clean_figures(project, extension):
    book = workbook(BOTH)
    purchases, towns = book["compras"], book["cargos_municipales"]
    purchases.append([])
    purchases.append(["TOTAL", None, None, 40000])
    purchases.append(["Fuente: facturas del mes"])
    purchases.move_range("A1:I6", rows=3, cols=2)
    purchases["A1"], purchases["C2"] = "Gas Uno S.A. E.S.P.", "Compras de la empresa en marzo"
    towns.title = "Cargos Municipales"
    towns["E2"] = 5001
    for cells_to_merge in ("A2:A4", "B2:B4", "C2:C3", "D2:D3", "E2:E3"):
        towns.merge_cells(cells_to_merge)
    book["mercados"]["F2"] = 0.035
    book["mercados"]["F2"].number_format = "0.00%"
    book["distribucion"]["D2"] = "$ 1.500,50"
    book["tramos"].row_dimensions[3].hidden = True
    book.create_sheet("Hoja vacía")
    drop(project, book, extension)

    assert_publishes_the_samples(project)
    assert findings(project) == [("IGNORED_NOTE", "compras", "C9"), ("HIDDEN_DATA", "tramos", "A3")]


@pytest.mark.parametrize("extension", FORMATS)
def test_an_error_cell_in_an_optional_column_is_not_a_blank(project, extension):
    book = workbook(BOTH)
    # LibreOffice keeps an error only as the result of a formula.
    book["compras"]["F2"] = book["cargos_municipales"]["I4"] = (
        "=1/0" if extension in ("xls", "ods") else "#REF!"
    )
    drop(project, book, extension)
    assert findings(project) == [("ERROR_CELL", "cargos_municipales", "I4"), ("ERROR_CELL", "compras", "F2")]


def test_a_formula_without_its_value_is_refused(project):
    book = workbook(BOTH)
    book["compras"]["F2"] = "=2000+100"
    drop(project, book)
    assert findings(project) == [("UNCALCULATED_FORMULA", "compras", "F2")]


def test_the_zero_that_a_program_stores_for_a_formula_is_not_its_value(project):
    project.write(MONTH, BOTH, tramos=None)
    with xlsxwriter.Workbook(project.raw / MONTH / "tramos.xlsx") as book:
        sheet = book.add_worksheet("Hoja1")
        for number, row in enumerate(cells(BOTH["tramos"])):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C3", "=5+5")
    assert findings(project) == [("UNCALCULATED_FORMULA", "Hoja1", "C3")]


@needs_libreoffice
def test_calculated_formulas_are_read_by_their_values(project):
    book = workbook(BOTH)
    book["compras"]["E2"], book["compras"]["F3"] = "=4001/2", '=IF(TRUE,"",1)'
    convert(save(book, project.raw.parent / "insumos.xlsx"), "xlsx", project.raw / MONTH)
    assert_publishes_the_samples(project)


def test_a_float_is_read_as_the_decimal_that_was_typed(project):
    book = workbook(BOTH)
    book["tanques"]["F2"] = 1.005  # Held as 1.00499999999999989…
    drop(project, book)
    project.run()
    assert project.row(MONTH, "cu_glp", canal="tanque")["d"] == "1.01"


@pytest.mark.parametrize("base", [date(2026, 1, 31), "2026-01", 202601, "enero de 2026", "ene-26"])
def test_a_month_in_any_of_its_spellings(project, base):
    book = workbook(BOTH | {"indices": "mes,ipc\n2026-01,100\n2026-02,101"})
    book["mercados"]["H1"], book["mercados"]["H2"] = "cargo_fijo_mes_base", base
    drop(project, book)
    project.run()
    assert project.table(MONTH, "cu_redes")[0]["cargo_fijo"] == "3030.00"


@pytest.mark.parametrize(
    ("cell", "value", "code"),
    [
        ("E2", "2.500", "AMBIGUOUS_NUMBER"),
        ("E2", date(2026, 3, 1), "NOT_A_NUMBER"),
        ("F2", True, "NOT_A_NUMBER"),
    ],
)
def test_what_only_looks_like_a_number_is_refused(project, cell, value, code):
    book = workbook(BOTH)
    book["compras"][cell] = value
    drop(project, book)
    assert findings(project) == [(code, "compras", cell)]


def test_a_quantity_merged_over_two_purchases_is_refused(project):
    book = workbook(BOTH)
    book["compras"].merge_cells("D2:D3")
    drop(project, book)
    assert findings(project) == [("MERGED_AMOUNT", "compras", "D2")]


def test_the_same_table_twice_is_refused(project):
    drop(project, workbook(BOTH))
    project.write(MONTH, tramos=BOTH["tramos"])
    assert project.errors() == [("DUPLICATE_TABLE", "tramos.csv", None)]


def test_formatting_down_to_the_last_row_is_not_data(project):
    book = workbook(BOTH)
    book["compras"]["XFD1048576"].fill = PatternFill("solid", start_color="FFFF00")
    drop(project, book)
    assert_publishes_the_samples(project)


def test_xml_without_cell_references_still_shows_its_errors(project):
    book = workbook({"tramos": BOTH["tramos"]})
    book["tramos"]["C3"] = "#N/A"
    project.write(MONTH, BOTH, tramos=None)
    rewrite(drop(project, book), lambda name, xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml))
    assert findings(project) == [("ERROR_CELL", "tramos", "C3")]


def test_a_value_in_the_farthest_cell_is_refused_before_it_is_allocated(project):
    book = workbook(BOTH)
    book["compras"]["XFD1048576"] = 1
    drop(project, book)
    assert findings(project) == [("TOO_LARGE", "compras", None)]


def test_a_file_beyond_the_size_limit_is_refused(project):
    with (project.write(MONTH, BOTH).raw / MONTH / "enorme.xlsx").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert project.errors() == [("TOO_LARGE", "enorme.xlsx", None)]


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(project):
    with ZipFile(drop(project, workbook(BOTH)), "a", ZIP_DEFLATED) as archive:
        archive.writestr("xl/relleno.xml", b"")
        archive.getinfo("xl/relleno.xml").file_size = MAX_UNPACKED_BYTES + 1
    assert project.errors() == [("TOO_LARGE", "insumos.xlsx", None)]


@needs_real_files
def test_a_password_is_named_as_the_cause(project):
    shutil.copy(REAL_FILES / "workbooks" / "pass_protected.xlsx", project.write(MONTH, BOTH).raw / MONTH)
    assert project.errors() == [("PASSWORD", "pass_protected.xlsx", None)]


@needs_real_files
def test_unrelated_real_workbooks_are_only_warned_of(project):
    project.write(MONTH, BOTH)
    for path in (REAL_FILES / "workbooks").iterdir():
        if path.stem != "pass_protected":
            shutil.copy(path, project.raw / MONTH)
    assert_publishes_the_samples(project)
    assert {item["code"] for item in project.findings()} == {"IGNORED_SHEET"}
