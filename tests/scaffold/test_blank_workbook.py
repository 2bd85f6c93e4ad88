"""A first workbook says what to fill in, and its examples are never data."""

import pytest
from openpyxl import load_workbook

from pipeline.tariffs.registry import CATALOGUE, GUIDES
from tests.samples import MONTH
from tests.support import tree


def first_workbook(project, *regimes):
    project.cli("new", MONTH, *(f"--regime={name}" for name in regimes))
    return load_workbook(project.raw / MONTH / "insumos.xlsx")


def type_in(sheet, row, number=2):
    headers = {cell.value: cell.column for cell in sheet[1]}
    for name, text in row.items():
        sheet.cell(number, headers[CATALOGUE.tables[sheet.title].by_name[name].heading], text or None)


@pytest.mark.parametrize(
    ("regime", "first"),
    [
        ("glp", ["empresas", "compras", "precios_maximos", "distribucion", "cargos_municipales"]),
        ("redes", ["empresas", "mercados", "facturas_redes", "rangos", "subsidios"]),
    ],
)
def test_the_sheets_to_fill_come_first_and_their_examples_make_a_sound_month(project, regime, first):
    book = first_workbook(project, regime)
    assert book.sheetnames[1:6] == first
    assert all(any("Ejemplo de una fila" in row for row in sheet.values) for sheet in book.worksheets[1:])
    assert [item["code"] for item in project.findings()] == ["NOTHING_TO_PUBLISH"]
    for name in first:
        type_in(book[name], GUIDES[name].example)
    if regime == "redes":
        type_in(
            book["facturas_redes"],
            GUIDES["facturas_redes"].example | {"componente": "t", "valor": "24750000"},
            3,
        )
        type_in(book["subsidios"], GUIDES["subsidios"].example | {"estrato": "2", "subsidio_pct": "40"}, 3)
    book.save(project.raw / MONTH / "insumos.xlsx")
    assert project.run().stderr == ""
    # 2,000 + 1,500 + 1,200; and (1,200 + 247.50) / 0.965 + 500.
    table, column, value = ("cu_glp", "cu", "4700.00") if regime == "glp" else ("cu_redes", "cuv", "2000.00")
    assert project.table(MONTH, table)[0][column] == value


def test_a_column_that_most_companies_need_does_not_look_optional(project):
    colours = {
        cell.value: cell.fill.start_color.rgb for cell in first_workbook(project, "redes")["mercados"][1]
    }
    assert colours["Pérdidas (%)"] == colours["Mercado"] != colours["Resolución"]
    assert colours["Gas G ($/m³)"] not in (colours["Mercado"], colours["Resolución"])


def test_an_untouched_workbook_is_made_again_for_another_regime_and_no_other_is(project):
    first_workbook(project)
    assert "mercados" not in first_workbook(project, "glp").sheetnames
    book = first_workbook(project, "redes")
    assert "mercados" in book.sheetnames and "compras" not in book.sheetnames
    for arguments in ([], ["--regime=redes"]):
        project.cli("new", MONTH, *arguments, status=3)
    type_in(book["mercados"], {"mercado": "Centro"})
    book.save(project.raw / MONTH / "insumos.xlsx")
    before = tree(project.raw)
    project.cli("new", MONTH, "--regime=glp", status=3)
    assert tree(project.raw) == before
