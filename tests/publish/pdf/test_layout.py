"""Nothing is clipped, and the newspaper notice keeps to its size."""

import re
import shutil
import subprocess
from collections import defaultdict

import pytest
from pypdf import PdfReader

from benchmarks.months import lpg_month, write_csvs
from tests.documents import colombian, pages_of_a_long_pdf, text_of
from tests.samples import BOTH, LPG, MONTH, with_parameters
from tests.support import ROOT, Project

POINTS_PER_CM = 72 / 2.54
GHOSTSCRIPT = shutil.which("gs") or shutil.which("gswin64c")


def placed_texts(page):
    """Each run of text, with where it starts and its size."""
    runs = []

    def visit(text, matrix, text_matrix, font, size):
        if text.strip():
            x, y = text_matrix[4:]
            runs.append(
                (
                    text,
                    x * matrix[0] + y * matrix[2] + matrix[4],
                    x * matrix[1] + y * matrix[3] + matrix[5],
                    size,
                )
            )

    page.extract_text(visitor_text=visit)
    return runs


def assert_within_its_pages(path):
    for page in PdfReader(path).pages:
        for text, x, y, _ in placed_texts(page):
            assert 0 <= x <= page.mediabox.width and 0 <= y <= page.mediabox.height, text


def test_800_towns_lose_no_price_and_every_page_has_its_headers(project):
    write_csvs(project.raw / MONTH, lpg_month(1, 800))
    project.run(formats="pdf")
    costs = {colombian(row["cu"]) for row in project.table(MONTH, "cu_glp")}
    for name in ("aviso.pdf", "prensa.pdf"):
        pages = pages_of_a_long_pdf(project.out / MONTH / "publico" / "empresa-000" / name)
        assert len(pages) > 1 and costs <= set(" ".join(pages).split())
        assert all("Municipio" in page for page in pages[1:-1])


def test_long_names_wrap(project):
    long_word, long_name = "Abcdefghij" * 12, "San José de la Montaña del Alto Río Grande " * 4
    tables = {
        name: text.replace("Túquerres", long_word)
        .replace("Planta Norte", long_name)
        .replace("Centro", long_name)
        for name, text in BOTH.items()
    }
    project.write(MONTH, tables, empresas=f"empresa,razon_social\nGas Uno,{long_name}").run(formats="pdf")
    paths = list((project.out / MONTH).rglob("*.pdf"))
    assert len(paths) == 7
    for path in paths:
        assert_within_its_pages(path)
    assert long_word in text_of(project.out / MONTH / "publico" / "gas-uno" / "aviso.pdf").replace(" ", "")


@pytest.mark.parametrize(("width", "height", "size", "is_one_page"), [(25, 50, 6, True), (9, 8, 8, False)])
def test_the_press_notice_keeps_its_width_type_and_black_and_reports_its_area(
    project, width, height, size, is_one_page
):
    project.write(
        MONTH, with_parameters(LPG, prensa_ancho_cm=width, prensa_alto_cm=height, prensa_letra_pt=size)
    )
    summary = project.run(formats="pdf").stdout
    path = project.out / MONTH / "publico" / "gas-uno" / "prensa.pdf"
    pages = PdfReader(path).pages
    assert (len(pages) == 1) == is_one_page
    for page in pages:
        assert page.mediabox.width == pytest.approx(width * POINTS_PER_CM, abs=0.1)
        assert page.mediabox.height <= height * POINTS_PER_CM + 0.1
        assert min(run[3] for run in placed_texts(page)) >= size
        paints = {
            tuple(values)
            for values, operator in page.get_contents().operations
            if operator.lower() in (b"scn", b"g", b"rg", b"k")
        }
        assert paints == {(0, 0, 0, 1)}
    assert_within_its_pages(path)
    area = sum(page.mediabox.width * page.mediabox.height for page in pages) / POINTS_PER_CM**2
    assert int(re.search(r"(\d+) cm²", summary)[1]) == pytest.approx(area, abs=1)
    assert not is_one_page or area < 150


@pytest.mark.skipif(not GHOSTSCRIPT, reason="Ghostscript is not installed")
def test_the_press_notice_uses_only_the_black_plate(examples):
    paths = sorted(examples.out.glob("*/publico/*/prensa.pdf"))
    report = subprocess.check_output([GHOSTSCRIPT, "-q", "-o", "-", "-sDEVICE=ink_cov", *paths], text=True)
    inks = [list(map(float, line.split()[:4])) for line in report.splitlines()]
    assert len(inks) == 3 and all(c == m == y == 0 < k for c, m, y, k in inks)


def test_the_llano_notice_has_two_whole_tables_in_360_square_centimetres(tmp_path):
    Project(ROOT / "examples" / "gases-del-llano", tmp_path).run(formats="pdf")
    (path,) = tmp_path.glob("*/publico/*/prensa.pdf")
    (page,), text = PdfReader(path).pages, text_of(path)
    assert page.mediabox.width * page.mediabox.height / POINTS_PER_CM**2 <= 360
    assert min(run[3] for run in placed_texts(page)) >= 6
    assert text.count("Puerto Gaitán") == 2 and "(1 de" not in text
    assert text.index("Acacías") < text.index("Granada") < text.index("Cabuyaro")
    assert [text.count(figure) for figure in ("1.074,31", "223,10", "150,84")] == [1, 1, 1]


@pytest.mark.parametrize(("towns", "height"), [(12, 50), (130, 20)])
def test_the_press_height_is_worked_out_as_low_as_trial_finds_it(project, monkeypatch, towns, height):
    tables = lpg_month(1, towns)
    tables["parametros"].append(["prensa_alto_cm", height])
    write_csvs(project.raw / MONTH, tables)

    def area():
        return int(re.search(r"([\d.]+) cm²", project.run(formats="pdf").stdout)[1].replace(".", ""))

    with monkeypatch.context() as patch:
        patch.delattr("pipeline.publish.pdf.press.by_trial")
        worked_out = area()
    (project.raw / MONTH / "plantillas").mkdir()
    shutil.copy(ROOT / "templates" / "prensa.typ", project.raw / MONTH / "plantillas")
    assert worked_out <= 1.02 * area()


def test_in_a_long_table_each_price_is_on_the_line_of_its_town_and_channel(project):
    write_csvs(project.raw / MONTH, lpg_month(1, 110))
    project.run(formats="pdf")
    rows = [row for row in project.table(MONTH, "cu_glp") if row["canal"] == "domicilio"]
    for name in ("aviso.pdf", "prensa.pdf"):
        reader, lines = PdfReader(project.out / MONTH / "publico" / "empresa-000" / name), defaultdict(set)
        for number, page in enumerate(reader.pages):
            for text, _, y, _ in placed_texts(page):
                lines[number, round(y, 1)].update(text.split())
        for row in rows:
            words = {row["municipio"], "Domicilio", colombian(row["cu"]), colombian(row["precio_cilindro"])}
            assert any(words <= line for line in lines.values()), (name, words)
        assert ("/StructTreeRoot" in reader.root_object) == (name == "aviso.pdf")


def test_a_table_that_cannot_fit_the_press_notice_is_refused_by_check_and_run(project):
    project.write(MONTH, with_parameters(LPG, prensa_ancho_cm=5, prensa_letra_pt=14))
    assert project.errors() == [("DOES_NOT_FIT", None, None)]
    project.run(formats="pdf", status=1)
    assert not (project.out / MONTH).exists()
