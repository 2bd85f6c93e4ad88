"""Nothing is clipped, and the newspaper notice keeps to its size."""

import re

import pytest
from pypdf import PdfReader

from benchmarks.months import lpg_month, write_csvs
from tests.documents import colombian, text_of
from tests.samples import BOTH, LPG, MONTH, with_parameters

POINTS_PER_CM = 72 / 2.54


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
        pages = [
            page.extract_text()
            for page in PdfReader(project.out / MONTH / "publico" / "empresa-000" / name).pages
        ]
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
        paints = [
            values
            for values, operator in page.get_contents().operations
            if operator.lower() in (b"scn", b"g", b"rg")
        ]
        assert all(value == 0 for values in paints for value in values)
    assert_within_its_pages(path)
    area = sum(page.mediabox.width * page.mediabox.height for page in pages) / POINTS_PER_CM**2
    assert int(re.search(r"(\d+) cm²", summary)[1]) == pytest.approx(area, abs=1)
    assert not is_one_page or area < 150


def test_a_table_that_cannot_fit_the_press_notice_is_refused_by_check_and_run(project):
    project.write(MONTH, with_parameters(LPG, prensa_ancho_cm=5, prensa_letra_pt=14))
    assert project.errors() == [("DOES_NOT_FIT", None, None)]
    project.run(formats="pdf", status=1)
    assert not (project.out / MONTH).exists()
