"""`init` and `new`."""

import pytest

from pipeline.inputs.sheets.names import by_stem, lookup
from pipeline.inputs.sheets.units import foreign, stated_in
from pipeline.tariffs.registry import CATALOGUE
from tests.new_workbooks import NEXT, name_of, new_workbook, records, yellow
from tests.samples import BOTH, LPG_COSTS, MONTH, NETWORK, cells, lpg_costs, with_rows
from tests.support import Project, needs_libreoffice, tree
from tests.workbooks import convert

OPTION = """
    empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,cuva_anterior,saldo_anterior,estratos
    Redes Uno,Centro,residencial,2,1000,1,1800,50000,3 y 4
"""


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


def test_the_yellow_cells_are_all_that_the_month_needs_and_a_shared_value_is_typed_once(project):
    tables = with_rows(
        NETWORK, "mercados", "Redes Uno,Sur,,900,247.5,2,3000", "Redes Uno,Norte,,1200,200,3.5,3000"
    )
    tables = with_rows(tables, "rangos", "Redes Uno,Sur,todos,0,,500,", "Redes Uno,Norte,todos,0,,500,")
    project.write(MONTH, tables).run()
    book = new_workbook(project)
    assert book.sheetnames[:4] == ["instrucciones", "mercados", "subsidios", "indices"]  # Those to fill.
    assert book.sheetnames[4:] == ["empresas", "rangos", "parametros", "nombres", "confirmaciones"]
    assert (book["mercados"].freeze_panes, book["mercados"]["H1"].value) == ("C2", "Gas G ($/m³)")
    to_fill = yellow(book)
    assert [row for sheet, name, row in to_fill if name == "g"] == [2, 4]  # Centro and Norte, and then Sur.
    for (_, name, row), cell in to_fill.items():
        cell.value = (
            {2: 100, 3: 101}[row] if name == "ipc" else cell.offset(0, 1).value + (96.5 if name == "g" else 0)
        )
    book.save(project.raw / NEXT / "insumos.xlsx")
    assert "IGNORED" not in project.run(NEXT).stderr
    assert [row["g"] for row in project.table(NEXT, "cu_redes") if row["desde_m3"] == "0" and row["g"]] == [
        "1296.50"
    ] * 3 + ["996.50"]
    assert project.table(NEXT, "subsidios")[0]["tarifa"] == "999.90"


@pytest.mark.parametrize("table", CATALOGUE.tables.values(), ids=CATALOGUE.tables)
def test_a_header_in_words_is_read_as_its_column_in_its_unit(table):
    for column in table.columns:
        assert lookup(column.heading, by_stem(table.columns)) is column
        assert not foreign(stated_in(column.heading, column.name), column)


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
                if name_of(cell) in header and name_of(cell) != "subsidio_pct":
                    book[name].cell(number, cell.column, row[header.index(name_of(cell))])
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
