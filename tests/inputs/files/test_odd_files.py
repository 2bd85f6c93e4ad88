"""Files that programs other than Excel write, and files at the limits."""

from struct import pack_into, unpack_from
from zipfile import ZipFile

import pytest

from pipeline.basics.codes import Error
from pipeline.inputs.files import sheet as limits
from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.files.sheet import DisplayMismatch, Percent, Unreadable
from tests.samples import BOTH, MONTH, assert_publishes_the_samples
from tests.support import needs_libreoffice
from tests.workbooks import convert, rewrite, save, save_xlsb, workbook

SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"
XML_2003 = (
    f'<Workbook xmlns="{SPREADSHEET}" xmlns:ss="{SPREADSHEET}">'
    '<Worksheet ss:Name="a">{}</Worksheet></Workbook>'
)
XML_CELL = '<Cell><Data ss:Type="String">a</Data></Cell>'
ROUTES = {"tramos": BOTH["tramos"]}


def read(content, name="a.xls"):
    (sheet,) = read_sheets(name, content.encode() if isinstance(content, str) else content)
    return sheet


def refusal(content):
    with pytest.raises(Unreadable) as raised:
        read(content, "a.csv")
    return raised.value


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Precio en £;US¢/gal;¥ 100;£5", "utf-8"),
        ("Precio en £;Bogotá", "cp1252"),
        ("CHíA;IBAGUé", "cp1252"),
        ("JAMUNDí;NARIñO;MAGANGUé", "cp1252"),
        ("TÚQUERRES;NARIÑO", "cp850"),
        ("Ibagué;Chía", "cp850"),
    ],
)
def test_accents_and_signs_are_read_as_written(text, encoding):
    assert read(text.encode(encoding), "a.csv").rows == [text.split(";")]


def test_a_text_that_two_code_pages_read_as_spanish_is_refused_with_both():
    assert "«IBAGUé» o «IBAGUÚ»" in str(refusal("municipio;d\nIBAGUé;1".encode("cp1252")))


@pytest.mark.parametrize("word", ["T£querres", "Choc¢", "Nari¤o", "NARI¥O", "Ibagu\u201a", "BogotÃ¡"])
def test_accents_that_were_garbled_before_saving_are_refused(word):
    assert "tildes" in str(refusal(f"municipio;d\n{word};1"))


@pytest.mark.parametrize("padding", [";" * 30 + "\r\n", '"";"";""\n'])
def test_padding_below_a_csv_is_not_data(padding, monkeypatch):
    assert read('a;b\n1;"x\n"\n' + padding, "a.csv").rows[1][1] == "x\n"
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    assert read('a;b\n1;"x"\n' + padding * 1000, "a.csv").rows == [["a", "b"], ["1", "x"]]


@pytest.mark.parametrize(
    "content",
    [
        "a;b\n" * 101,
        "<table>" + "<tr><td>a" * 101 + "</table>",
        XML_2003.format(f"<Row>{XML_CELL}</Row>" * 101),
    ],
    ids=["csv", "html", "xml"],
)
def test_too_many_rows_are_refused_by_counting_them(content, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    fault = refusal(content)
    assert fault.code is Error.TOO_LARGE and str(fault).startswith("Tiene más de")


@pytest.mark.parametrize("write", [save, save_xlsb])
def test_a_workbook_of_too_many_rows_is_refused_by_counting_them(write, tmp_path, monkeypatch):
    write(workbook(ROUTES), tmp_path / "a")
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    assert str(refusal((tmp_path / "a").read_bytes())).startswith("Tiene más de")


def test_the_empty_rows_above_a_stray_cell_take_no_memory(project):
    book = workbook(BOTH)
    book["compras"]["S50000"] = 1
    path = save(book, project.raw / MONTH / "insumos.xlsx")
    (sheet,) = (sheet for sheet in read_sheets(path.name, path.read_bytes()) if sheet.name == "compras")
    assert sheet.filled_rows == [0, 1, 2, 49999] and len(set(map(id, sheet.rows))) == 5
    assert "S50000" in assert_publishes_the_samples(project).stderr


@pytest.mark.parametrize(
    ("cell", "value", "label"),
    [
        ('x:num="1200.49">1.200', 1200.49, None),
        ('x:num="3.5000000000000003E-2">4%', Percent(0.035), None),
        ('x:num="-1200.49">($ 1,200)', -1200.49, None),
        ('x:num="46056.4">46.056', 46056.4, None),
        ('x:num="1200490">1.200 mil', 1200490, None),
        ('x:num="12.49">USD 12', 12.49, "USD"),
        ('sdval="247.5" sdnum="1033;0;0">248', 247.5, None),
        ('x:num="46056">03/02/2026', "03/02/2026", None),
        ('x:num="46082">mar-26', "mar-26", None),
        ("x:num>3000", "3000", None),
    ],
)
def test_html_gives_the_number_behind_what_it_shows(cell, value, label):
    sheet = read(f"<table><tr><td {cell}</td></tr></table>")
    assert (sheet.rows, sheet.labels.get((0, 0)), sheet.disguised) == ([[value]], label, {})


@pytest.mark.parametrize(
    "content",
    [
        "<table><col><col span=2 style='display:none'><col><tr><td>a<td>b<td>c<td>d</table>",
        "<table><colgroup span=1><colgroup hidden><col><col><tr><td>a<td>b<td>c<td>d</table>",
        XML_2003.format(
            f'<Table><Column ss:Index="2" ss:Span="1" ss:Hidden="1"/><Row>{XML_CELL * 4}</Row></Table>'
        ),
    ],
)
def test_hidden_columns_of_markup_are_those_and_no_others(content):
    sheet = read(content)
    assert (sheet.hidden_columns, sheet.disguised) == ({1, 2}, {})


def test_a_hidden_sheet_of_excel_2003_is_known_to_be():
    options = '<WorksheetOptions xmlns="urn:x"><Visible>SheetHidden</Visible></WorksheetOptions>'
    assert read(XML_2003.format(f"<Table><Row>{XML_CELL}</Row></Table>{options}")).hidden


@pytest.mark.parametrize("part", ["xl/libro.xml", "xl/Workbook.xml", "libro/workbook.xml"])
def test_a_workbooks_main_part_may_have_any_name(tmp_path, part):
    book = workbook(ROUTES)
    book["tramos"]["B2"].number_format = "0%"
    folder, name = part.split("/")
    with ZipFile(save(book, tmp_path / "a.xlsx")) as source, ZipFile(tmp_path / "b.xlsx", "w") as target:
        for member in source.namelist():
            content = source.read(member).replace(b"xl/workbook.xml", part.encode())
            path = member.replace("workbook.xml", name).replace("xl/", f"{folder}/")
            target.writestr(path, content.replace(b'"/xl/', f'"/{folder}/'.encode()))
    assert read((tmp_path / "b.xlsx").read_bytes()).rows[1] == ["Alto", Percent(50.5), 20.25]


def test_a_workbook_whose_styles_cannot_be_checked_is_not_called_damaged(tmp_path):
    path = save(workbook(ROUTES), tmp_path / "a.xlsx")
    rewrite(path, lambda _, xml: xml.replace(b'fontId="0"', b'fontId=""'))
    message = str(refusal(path.read_bytes()))
    assert "dañado" not in message and "guárdelo como .xlsx" in message


@needs_libreoffice
def test_an_xls_whose_streams_share_sectors_is_read(project, tmp_path):
    """PHPExcel starts the container of short streams at the workbook's first sector."""
    path = convert(save(workbook(BOTH), tmp_path / "insumos.xlsx"), "xls", project.raw / MONTH)
    content = bytearray(path.read_bytes())
    root, book = (content.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    pack_into("<2I", content, root + 116, *unpack_from("<2I", content, book + 116))
    path.write_bytes(content)
    assert_publishes_the_samples(project)


def test_a_conditional_format_that_names_another_sheet_may_strike_cells(tmp_path):
    rule = (
        b'<extLst><ext xmlns:x14="urn:x14"><x14:conditionalFormattings>'
        b'<x14:conditionalFormatting xmlns:xm="urn:xm">'
        b'<x14:cfRule type="expression"><xm:f>anuladas!A1</xm:f><x14:dxf><font><strike/></font></x14:dxf>'
        b"</x14:cfRule><xm:sqref>B3:C9</xm:sqref></x14:conditionalFormatting></x14:conditionalFormattings>"
        b"</ext></extLst></worksheet>"
    )
    path = save(workbook(ROUTES), tmp_path / "a.xlsx")
    rewrite(path, lambda _, xml: xml.replace(b"</worksheet>", rule))
    assert read(path.read_bytes()).disguised == dict.fromkeys([(2, 1), (2, 2)], DisplayMismatch.MAYBE_STRUCK)


def test_a_sensitivity_label_is_not_called_a_password():
    """The names are those of [MS-OFFCRYPTO] 2.2."""
    fault = refusal(b"\xd0\xcf\x11\xe0" + "DRMEncryptedDataSpace EncryptedPackage".encode("utf-16-le"))
    assert fault.code is Error.PASSWORD and "etiqueta" in str(fault) and "contraseña" not in str(fault)
