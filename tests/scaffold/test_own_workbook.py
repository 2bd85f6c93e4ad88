"""The product's sheets inside the analyst's own workbook, and what `new` does with `control` and
`filtros`.
"""

import shutil

import pytest
from openpyxl import load_workbook

from tests.new_workbooks import NEXT, new_workbook, records, yellow
from tests.purchases import CASES, HEADER, SOUND, erp, found, rules
from tests.samples import MONTH, NETWORK
from tests.support import tree
from tests.workbooks import rewrite, save, workbook

BOOK = "Tarifas marzo.xlsx"
IGNORE_THE_REST = "hoja,tabla\n*,ignorar"


@pytest.fixture
def linked(project):
    shutil.copytree(CASES / "linked-to-own-sheets", project.raw)
    return project


def test_the_products_sheets_are_read_from_their_formulas_and_the_others_are_not(linked):
    assert linked.run().stderr == ""
    assert linked.table(MONTH, "cu_redes")[0]["cuv"] == "2000.00"


def test_new_says_which_workbook_to_bring_and_writes_none_to_clash_with_it(linked):
    linked.run()
    said = linked.cli("new", NEXT).stdout
    assert f"«{BOOK}»" in said and "IPC de marzo de 2026" in said and tree(linked.raw / NEXT) == {}
    shutil.copy(linked.raw / MONTH / BOOK, linked.raw / NEXT / "Tarifas abril.xlsx")
    assert linked.errors(NEXT) == []


@pytest.mark.parametrize("month", [NEXT, "2026-01"])
def test_new_from_such_a_workbook_only_copies_it(linked, month):
    said = linked.cli("new", month, "--from", linked.raw / MONTH / BOOK).stdout
    assert list(tree(linked.raw / month)) == [BOOK] and "No se reconoció" not in said and "Guarde" not in said


def test_new_still_carries_the_tables_that_were_outside_that_workbook(linked):
    linked.write(MONTH, otros_cargos="concepto,valor\nReconexión,60000")
    assert new_workbook(linked).sheetnames == ["instrucciones", "otros_cargos"]


def test_the_workbook_that_new_wrote_is_the_analysts_once_it_has_formulas(project):
    path = save(
        workbook(NETWORK | {"equivalencias": IGNORE_THE_REST, "Notas": "G\n1200"}),
        project.raw / MONTH / "insumos.xlsx",
    )
    assert records(new_workbook(project)["equivalencias"]) == [{"hoja": "*", "tabla": "ignorar"}]
    shutil.rmtree(project.raw / NEXT)
    rewrite(path, lambda name, xml: xml.replace(b"<v>247.5</v>", b"<f>Notas!A3</f><v>247.5</v>"))
    assert "«insumos.xlsx»" in project.cli("new", NEXT).stdout and tree(project.raw / NEXT) == {}


@pytest.mark.parametrize(("cuv", "status"), [(2000, 0), (2001, 1)])
@pytest.mark.parametrize("folder", [MONTH, "aparte"])
def test_compare_reads_the_result_sheets_of_such_a_workbook_and_no_other(project, cuv, status, folder):
    own = {
        "equivalencias": IGNORE_THE_REST,
        "cu_redes": f"mercado,tipo_usuario,desde_m3,cuv\nCentro,residencial,0,{cuv}",
        "Ensayos": "mercado,g\nCentro,999",
        "Notas": "Pendiente\nLlamar",
    }
    project.write(MONTH, NETWORK)
    result = project.cli("compare", MONTH, save(workbook(own), project.raw / folder / BOOK), status=status)
    assert "IGNORED_SHEET" not in result.output and "999" not in result.output


def test_new_marks_the_totals_to_fill_and_carries_the_rules_with_their_column(project):
    control = "planta,cantidad_kg,valor\nFunza,40000,84000000"
    book = new_workbook(
        erp(
            project,
            *SOUND,
            header=HEADER.replace("cantidad", "cantidad_kg"),
            control=control,
            filtros=rules("Estado,Vigente,cuenta", "Estado,,resta"),
        )
    )
    assert [list(filter(None, row)) for row in book["control"].values][1:] == [["Funza"]]
    assert {("control", "cantidad_kg", 2), ("control", "valor", 2), ("compras", "Estado", 3)} <= {
        *yellow(book)
    }
    assert [row.get("valor") for row in records(book["filtros"])] == ["Vigente", None]
    for (sheet, name, row), cell in yellow(book).items():
        if sheet == "compras":
            cell.value = {
                "fecha": "2026-03-05",
                "cantidad_kg": 9000 * row,
                "valor_total": 19_000_000 * row,
                "Estado": "Vigente",
            }[name]
    book.save(project.raw / NEXT / "insumos.xlsx")
    assert found(project, NEXT) == []


def test_new_offers_a_total_for_each_plant_that_bought_and_one_in_a_first_month(project):
    assert records(new_workbook(erp(project, *SOUND))["control"]) == [
        {"empresa": "Gas de la Sabana", "planta": "Funza"}
    ]
    project.cli("new", "2025-01", "--regime", "redes")
    assert [*yellow(load_workbook(project.raw / "2025-01" / "insumos.xlsx"))] == [("control", "valor", 2)]
