"""What the reader takes from a sheet's looks survives `new`."""

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from pipeline.basics.edition import TODAY
from pipeline.inputs.files.sheet import DisplayMismatch
from pipeline.inputs.files.workbook import read_workbook
from tests.samples import LPG, MONTH, NETWORK, cells

NEXT = "2026-04"
EQUIVALENCES = "hoja,tabla,columna,encabezado\nPropia,{},{},{}"


def carried(project, tables, without, title, dress):
    """The sheet `title` of the next month's workbook, as it is read."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        if name != without:
            sheet = book.create_sheet(name)
            for row in cells(rows) if isinstance(rows, str) else rows:
                sheet.append(row)
    dress(book[title])
    (project.raw / MONTH).mkdir(parents=True, exist_ok=True)
    book.save(project.raw / MONTH / "insumos.xlsx")
    project.cli("new", NEXT)
    content = (project.raw / NEXT / "insumos.xlsx").read_bytes()
    return next(sheet for sheet in read_workbook("insumos.xlsx", content, TODAY) if sheet.name == title)


@pytest.mark.parametrize("title", ["Propia", "tramos"])
def test_what_was_struck_or_hidden_stays_so(project, title):
    def dress(sheet):
        sheet["A2"].font, sheet["B2"].font = Font(strike=True), Font(color="FFFFFF")
        sheet["C2"].number_format = '"no aplica"'
        sheet["A4"] = CellRichText("Otro", TextBlock(InlineFont(vertAlign="superscript"), "1"))
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True
        sheet.sheet_state = "hidden"

    tables = LPG | {title: [["tramo", "ti", "taom"], ["Alto", 50, 20], ["Bajo", 30, 10], ["Otro", 30, 10]]}
    if title == "Propia":
        tables["equivalencias"] = EQUIVALENCES.format("tramos", "ti", "ti")
    sheet = carried(project, tables, "tramos" if title == "Propia" else None, title, dress)
    assert (sheet.hidden, sheet.hidden_rows, sheet.hidden_columns) == (True, {2}, {2})
    assert sheet.disguised == {
        (1, 0): DisplayMismatch.STRUCK,
        (1, 1): DisplayMismatch.HIDDEN,
        (1, 2): DisplayMismatch.MISSHOWN,
        (3, 0): DisplayMismatch.RAISED,
    }


def test_a_unit_in_a_number_format_and_a_merge_are_kept(project):
    def dress(sheet):
        sheet["B2"].number_format, sheet["C2"].number_format = '0" $/cilindro"', '0," $/cilindro"'
        sheet.merge_cells("A2:A3")

    tables = LPG | {
        "Propia": [["Planta", "18 kg", "45 kg"], ["Planta Norte", 2700, 6300]],
        "empresas": "empresa\nGas Uno",
        "equivalencias": EQUIVALENCES.format("distribucion", "d", "tamaños"),
    }
    sheet = carried(project, tables, "distribucion", "Propia", dress)
    assert sheet.labels == {(1, 1): "$/cilindro", (1, 2): "$/cilindro"}
    assert (sheet.disguised, sheet.merges) == ({(1, 2): DisplayMismatch.MISSHOWN}, [((1, 0), (2, 0))])


def test_a_cell_to_fill_keeps_its_unit(project):
    def dress(sheet):
        sheet["C2"].number_format, sheet["E2"].number_format = '0" $/m3"', "0.0%"

    tables = NETWORK | {
        "Propia": [
            ["empresa", "mercado", "g", "t", "perdidas_pct", "cargo_fijo"],
            ["Redes Uno", "Centro", 1200, 247.5, 0.035, 3000],
        ],
        "equivalencias": EQUIVALENCES.format("mercados", "g", "g"),
    }
    carried(project, tables, "mercados", "Propia", dress)
    sheet = load_workbook(project.raw / NEXT / "insumos.xlsx")["Propia"]
    assert sheet["C2"].value is sheet["E2"].value is None
    assert "$/m3" in sheet["C2"].number_format and sheet["E2"].number_format.endswith("%")


def test_words_line_break_in_an_own_sheet_is_carried_as_a_line_break(project):
    rows = [["Tarifas_x000B_de_x0007_transporte"], *cells(LPG["tramos"])]
    tables = LPG | {"Propia": rows, "equivalencias": EQUIVALENCES.format("tramos", "ti", "ti")}
    assert carried(project, tables, "tramos", "Propia", lambda _: None).rows[0][0] == "Tarifas\nde transporte"
