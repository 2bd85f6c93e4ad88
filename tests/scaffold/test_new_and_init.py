"""`init` and `new`."""

import pytest
from openpyxl import load_workbook

from tests.samples import BOTH, LPG_COSTS, MONTH, cells, lpg_costs
from tests.support import Project, needs_libreoffice, tree
from tests.workbooks import convert

NEXT = "2026-04"
OPTION = """
    empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,cuva_anterior,saldo_anterior,estratos
    Redes Uno,Centro,residencial,2,1000,1,1800,50000,3 y 4
"""


def new_workbook(project, *arguments):
    project.cli("new", NEXT, *arguments)
    return load_workbook(project.raw / NEXT / "insumos.xlsx")


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [{name: cell for name, cell in zip(header, row, strict=True) if cell is not None} for row in rows]


def test_standing_data_is_carried_and_the_months_own_figures_are_not(project):
    book = new_workbook(project.write(MONTH, BOTH, opcion_tarifaria=OPTION, indices="mes,ipc\n2026-02,150"))
    assert records(book["compras"])[1] == {
        "empresa": "Gas Uno",
        "planta": "Planta Norte",
        "fuente": "Campo",
        "contrato": "S-72",
    }
    assert (
        records(book["cargos_municipales"])[0].items()
        >= {"codigo_dane": "05001", "domicilio": 1234.56}.items()
    )
    assert records(book["subsidios"])[0].keys() == {"empresa", "mercado", "estrato", "modalidad"}
    assert not records(book["mercados"])[0].keys() & {"g", "t", "perdidas_pct"}
    assert records(book["opcion_tarifaria"])[0].keys() == {
        "empresa",
        "mercado",
        "tipo_usuario",
        "pv_pct",
        "interes_pct",
        "estratos",
    }
    assert records(book["indices"]) == [{"mes": "2026-02", "ipc": 150}, {"mes": "2026-03"}]
    assert "localidades" not in book.sheetnames


def test_a_workbook_that_nobody_filled_in_is_not_published(project):
    new_workbook(project.write(MONTH, BOTH))
    assert "MISSING_VALUE" in project.run(NEXT, status=1).stderr
    assert not (project.out / NEXT).exists()


@pytest.mark.parametrize(
    ("regime", "sheet"), [("glp", "compras"), ("redes", "rangos"), ("glp1998", "mayoristas")]
)
def test_every_column_has_help_and_validation(project, regime, sheet):
    book = new_workbook(project, "--regime", regime)
    assert {"compras", "rangos", "mayoristas"} & set(book.sheetnames) == {sheet}
    for table in book.worksheets[1:]:
        assert all(cell.comment.text for cell in table[1])
        assert len(table.data_validations.dataValidation) == table.max_column
    lists = [rule.formula1 for rule in book["textos"].data_validations.dataValidation if rule.type == "list"]
    assert lists == ['"considerando,nota"']


@needs_libreoffice
def test_a_workbook_filled_in_and_saved_by_libreoffice_publishes(project, tmp_path):
    book = new_workbook(project.write(MONTH, BOTH, indices="mes,ipc\n2026-02,150"))
    for name in ("compras", "mercados", "subsidios"):
        header, *rows = cells(BOTH[name])
        for cell in book[name][1]:
            for number, row in enumerate(rows, 2):
                if cell.value in header and cell.value != "subsidio_pct":
                    book[name].cell(number, cell.column, row[header.index(cell.value)])
    book["indices"]["B3"] = 151.5
    book.save(tmp_path / "insumos.xlsx")
    convert(tmp_path / "insumos.xlsx", "xlsx", project.raw / NEXT)
    project.run(NEXT)
    assert lpg_costs(project, NEXT) == LPG_COSTS
    assert [row["tarifa"] for row in project.table(NEXT, "subsidios")] == [
        "999.90",
        "1222.10",
    ]  # The IPC's 1%.


def test_a_name_like_a_formula_is_carried_as_text(project):
    book = new_workbook(
        project.write(MONTH, {name: t.replace("Gas Uno", "=1+1") for name, t in BOTH.items()})
    )
    assert (book["compras"]["A2"].value, book["compras"]["A2"].data_type) == ("=1+1", "s")


def test_new_never_overwrites(project):
    new_workbook(project.write(MONTH, BOTH))
    before = tree(project.raw)
    for month in (MONTH, NEXT):
        project.cli("new", month, status=3)
    assert tree(project.raw) == before


def test_new_does_not_carry_an_unreadable_cell_as_a_blank(project):
    project.write(MONTH, BOTH, tramos="tramo,ti,taom\nAlto,#REF!,1\nBajo,1,1")
    assert "ERROR_CELL" in project.cli("new", NEXT, status=1).stderr


def test_init_sets_up_a_folder_that_publishes_and_never_overwrites_it(tmp_path):
    project = Project(tmp_path / "data" / "raw", tmp_path / "data" / "out")
    project.cli("init", tmp_path)
    project.run()
    assert sorted(path.name for path in project.out.glob("2*")) == ["2026-10", "2026-11", "2026-12"]
    before = tree(tmp_path)
    project.cli("init", tmp_path, status=3)
    assert tree(tmp_path) == before
