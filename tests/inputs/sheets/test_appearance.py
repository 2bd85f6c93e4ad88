"""Cells that show a person something other than they hold, and data around a table."""

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font, PatternFill

from tests.samples import BOTH, MONTH, assert_publishes_the_samples, cells, edited, with_rows
from tests.support import needs_libreoffice
from tests.workbooks import convert, save, workbook

RAISED = InlineFont(vertAlign="superscript")


def findings(project):
    return [(item["code"], item["sheet"] or item["file"], item["cell"]) for item in project.findings()]


@pytest.mark.parametrize(
    "extension", ["xlsx", *(pytest.param(e, marks=needs_libreoffice) for e in ("xls", "ods"))]
)
def test_each_disguise_gets_a_finding_in_each_format(project, extension):
    book = workbook(BOTH)
    book["compras"]["E3"].font = Font(strike=True)
    book["compras"]["E2"] = CellRichText("2000", TextBlock(RAISED, "1"))
    book["distribucion"]["D3"].font = Font(color="FFFFFF")
    book["mercados"].column_dimensions["E"].hidden = True
    book["rangos"]["F2"].number_format = ";;;"
    book["subsidios"]["B2"] = CellRichText("Centro", TextBlock(InlineFont(strike=True), " "))
    book["tanques"]["C2"] = CellRichText("Medellín", TextBlock(RAISED, "*"))
    book["tramos"]["B2"].number_format = '0.00 "USD"'
    path = save(book, (project.raw / MONTH if extension == "xlsx" else project.raw.parent) / "insumos.xlsx")
    if extension != "xlsx":
        convert(path, extension, project.raw / MONTH)
    assert set(findings(project)) >= {
        ("NOT_A_NUMBER", "compras", "E2"),
        ("HIDDEN_DATA", "compras", "E3"),
        ("HIDDEN_DATA", "distribucion", "D3"),
        ("HIDDEN_DATA", "mercados", "E1"),
        ("HIDDEN_DATA", "rangos", "F2"),
        ("MISLEADING_CELL", "tanques", "C2"),
        ("WRONG_UNIT", "tramos", "B2"),
    }
    assert "subsidios" not in [sheet for _, sheet, _ in findings(project)]


def test_a_format_in_thousands_and_zeros_that_the_sheet_hides_are_warnings(project):
    book = workbook(edited(BOTH, "tramos", "30,10", "40,0"))
    book["compras"]["D2"].number_format = "#,##0,"
    book["tramos"].sheet_view.showZeros = False
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert findings(project) == [("MISLEADING_CELL", "compras", "D2"), ("HIDDEN_DATA", "tramos", "C3")]


@pytest.mark.parametrize(("area", "cell"), [("A2:I1048576", "A2"), ("E1:E9", "E2"), ("K1:K9 D3", "D3")])
def test_a_conditional_format_is_a_warning_only_if_it_can_strike_cells_through(project, area, cell):
    book = workbook(BOTH)
    book["tramos"].conditional_formatting.add("A2:C9", FormulaRule(["$B2>50"], font=Font(bold=True)))
    book["compras"].conditional_formatting.add(area, FormulaRule(['$G2="S-72"'], font=Font(strike=True)))
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert findings(project) == [("HIDDEN_DATA", "compras", cell)]


@pytest.mark.parametrize(("shown_as", "code"), [("[White]0", "HIDDEN_DATA"), ("-0", "MISLEADING_CELL")])
def test_a_format_that_whitens_a_figure_or_gives_it_a_sign_is_a_warning(project, shown_as, code):
    book = workbook(BOTH)
    book["compras"]["D2"].number_format = shown_as
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert findings(project) == [(code, "compras", "D2")]


def test_a_conditional_white_is_a_warning_unless_it_has_a_fill(project):
    book, white = workbook(BOTH), Font(color="FFFFFFFF")
    red = PatternFill(bgColor="FFC00000")
    book["tramos"].conditional_formatting.add("B2:B9", FormulaRule(["$B2>50"], font=white, fill=red))
    book["compras"].conditional_formatting.add("E2:E9", FormulaRule(["$D2>50"], font=white))
    save(book, project.raw / MONTH / "insumos.xlsx")
    assert findings(project) == [("HIDDEN_DATA", "compras", "E2")]


def test_a_footnote_that_mentions_another_unit_is_one_warning(project):
    project.write(MONTH, with_rows(BOTH, "distribucion", "Nota: antes se cobraba en $/cilindro,,,"))
    assert [code for code, *_ in findings(project)] == ["UNIT_IN_DOUBT"]


def sorted_in(table):
    header, first, *rest = BOTH[table].strip().splitlines()
    return BOTH | {table: "\n".join([first, header, *rest])}


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (sorted_in("rutas"), ("DATA_OUTSIDE", "rutas.csv", "A1")),
        (sorted_in("parametros"), ("DATA_OUTSIDE", "parametros.csv", "A1")),
        (
            BOTH | {"compras": f",,Otro campo,5000\n\n{BOTH['compras'].strip()}"},
            ("IGNORED_NOTE", "compras.csv", "C1"),
        ),
        (
            BOTH | {"mercados": f"fpc: 1.15\n{BOTH['mercados'].strip()}"},
            ("IGNORED_NOTE", "mercados.csv", "A1"),
        ),
        (with_rows(BOTH, "tramos", ",,,,Medio,12,5"), ("IGNORED_COLUMN", "tramos.csv", "E4")),
        (with_rows(BOTH, "compras", ",,,45000,,,,,"), ("TOTAL_MISMATCH", "compras.csv", "D4")),
        (with_rows(BOTH, "compras", ",,,,2100,,,,"), ("MISSING_VALUE", "compras.csv", "A4")),
    ],
)
def test_nothing_that_looks_like_data_is_left_outside_in_silence(project, tables, expected):
    assert expected in findings(project.write(MONTH, tables))


def test_a_block_of_titles_is_no_finding(project):
    titles = "Gas Uno S.A.\nNIT,900123456\nAño,2026\nMes:,3\n"
    assert findings(project.write(MONTH, BOTH, compras=titles + BOTH["compras"].strip())) == []


def html(rows):
    lines = ("<tr>" + "".join(f"<td>{'' if cell is None else cell}" for cell in row) for row in rows)
    return f"<html><style>td {{}}</style><h1>Compras</h1><table>{''.join(lines)}</table>".encode("cp1252")


def spreadsheet_xml(rows):
    def cell(at, value):
        kind = "Number" if isinstance(value, float) else "String"
        return "" if value is None else f'<Cell ss:Index="{at}"><Data ss:Type="{kind}">{value}</Data></Cell>'

    lines = "".join(f"<Row>{''.join(cell(*pair) for pair in enumerate(row, 1))}</Row>" for row in rows)
    name = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="Hoja1"><Table>{lines}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{name}" xmlns:ss="{name}">{sheet}</Workbook>'.encode()


@pytest.mark.parametrize(
    ("setting", "code"),
    [('<Font ss:StrikeThrough="1"/>', "HIDDEN_DATA"), ('<NumberFormat ss:Format="[$USD] 0"/>', "WRONG_UNIT")],
)
def test_a_row_of_excels_xml_has_the_looks_that_its_style_inherits(project, setting, code):
    styles = f'<Styles><Style ss:ID="a">{setting}</Style><Style ss:ID="b" ss:Parent="a"/></Styles><Worksheet'
    xml = spreadsheet_xml(cells(BOTH["tramos"])).decode().replace("<Worksheet", styles)
    styled = '<Row ss:StyleID="b">'.join(xml.rsplit("<Row>", 1))
    (project.write(MONTH, BOTH, tramos=None).raw / MONTH / "tramos.xls").write_text(styled, encoding="utf-8")
    assert {found for found, *_ in findings(project)} - {"UNIT_IN_DOUBT"} == {code}


def text(rows, encoding):
    return "\r\n".join("\t".join("" if cell is None else str(cell) for cell in row) for row in rows).encode(
        encoding
    )


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("compras.xls", html),
        ("compras.csv", html),
        ("compras.xls", lambda rows: b"MIME-Version: 1.0\nContent-Type: text/html\n\n" + html(rows)),
        ("compras.xls", spreadsheet_xml),
        ("compras.xlsx", lambda rows: text(rows, "cp850")),
        ("compras.txt", lambda rows: text(rows, "mac_roman")),
    ],
)
def test_a_file_is_read_by_its_content(project, name, write):
    (project.write(MONTH, BOTH, compras=None).raw / MONTH / name).write_bytes(write(cells(BOTH["compras"])))
    assert assert_publishes_the_samples(project).stderr == ""
    project.cli("verify", MONTH)


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (b"tramo,ti,taom\n" + b"\n" * 3_000_000, "TOO_LARGE", "filas"),
        (b"tramo,ti,taom\n" + b"x" * 200_000 + b",1,1\n", "TOO_LARGE", "una celda de más de"),
        (b"<table><tr><td>tramo<td>ti<td>taom<tr><td>Alto<td>50.5<td>2", "UNREADABLE_FILE", "completa"),
    ],
    ids=["blank lines", "long cell", "cut page"],
)
def test_a_text_that_cannot_be_a_table_is_refused_for_what_it_is(project, content, code, words):
    (project.write(MONTH, BOTH).raw / MONTH / "tramos.csv").write_bytes(content)
    (error,) = project.findings()
    assert error["code"] == code and words in error["message"]
