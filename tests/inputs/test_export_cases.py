"""The invented months of tests/cases/exports that are about reading. A clean one has G = 2,100."""

import pytest

from pipeline.basics.edition import FORMAT_2
from pipeline.basics.findings import Report
from pipeline.inputs.tables.load import load_inputs
from pipeline.tariffs.registry import CATALOGUE
from tests.samples import MONTH
from tests.support import ROOT, Project

CASES = ROOT / "tests" / "cases" / "exports"


@pytest.mark.parametrize(
    ("case", "table", "column", "values"),
    [
        ("formulas-filled-down", "cu_glp", "g", {"2100.00"}),
        ("total-keeps-its-unit", "cu_glp", "g", {"2100.00"}),
        ("tonnes-beside-a-name-in-t", "cu_glp", "t", {"90.00"}),  # 50 + 20 + 20
        ("pounds-in-brackets", "cu_glp", "cilindro_kg", {"18"}),
        ("capitals-without-their-accents", "cu_glp", "municipio", {"CHíA", "IBAGUé", "TULUá"}),
        ("everyday-town-names", "cu_glp", "codigo_dane", {"54001", "76001", "13001"}),
        ("html-shows-rounded-figures", "cu_redes", "cuv", {"2080.51"}),  # 1,447.99 / 96.5% + 500 + 80
    ],
)
def test_it_is_read_rightly_and_quietly(case, table, column, values, tmp_path):
    project = Project(CASES / case, tmp_path)
    assert project.run().stderr == ""
    assert {row[column] for row in project.table(MONTH, table)} == values


def test_a_second_line_of_an_invoice_is_one_error_that_names_its_blanks(tmp_path):
    (error,) = Project(CASES / "second-line-of-an-invoice", tmp_path).findings()
    assert (error["code"], error["cell"]) == ("MISSING_VALUE", "B4")
    assert "«Bodega» (planta) y «Proveedor» (fuente)" in error["message"]


def test_a_price_list_is_warned_of_once_it_has_expired(tmp_path):
    project = Project(CASES / "last-years-price-list", tmp_path)
    assert project.run("2026-12").stderr == ""
    (warning,) = project.findings("2027-01")
    assert (warning["code"], warning["file"], warning["cell"]) == ("NOT_UPDATED", "Márgenes 2026.xlsx", "A1")


@pytest.mark.parametrize(
    ("case", "table", "column", "values"),
    [
        ("tonnes-beside-a-name-in-t", "tramos", "ti", [50000]),
        ("pounds-in-brackets", "distribucion", "cilindro_kg", [40]),
        ("capitals-without-their-accents", "cargos_municipales", "municipio", ["CHÝA", "IBAGUÚ", "TULUß"]),
        ("everyday-town-names", "cargos_municipales", "codigo_dane", [None] * 3),
        ("html-shows-rounded-figures", "mercados", "g", [1200]),
    ],
)
def test_a_month_of_format_2_is_read_as_it_was_published(case, table, column, values):
    inputs = load_inputs(CASES / case / MONTH, CATALOGUE, report := Report(), FORMAT_2, MONTH)
    assert not report.failed and inputs[table].frame[column].tolist() == values
