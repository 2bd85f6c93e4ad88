"""`check --page`."""

import json
from html.parser import HTMLParser

import openpyxl
import pytest

from pipeline.publish.templates import template_names
from pipeline.publish.web import findings
from tests.samples import MONTH, NETWORK, edited

BROKEN = edited(NETWORK, "mercados", "1200", "pendiente")


class Page(HTMLParser):
    """Its words, its tags, and each excerpt as rows of texts, with the marked one in brackets."""

    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.grids, self._cell = "", set(), [], None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "table":
            self.grids.append([])
        elif tag == "tr":
            self.grids[-1].append([])
        elif tag in ("td", "th"):
            self._cell = "[{}]" if "marked" in dict(attributes).get("class", "") else "{}", len(self.text)

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            form, start = self._cell
            self.grids[-1][-1].append(form.format(self.text[start:]))

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def page(project, tmp_path):
    def check(*arguments, status):
        project.cli("check", *arguments, "--page", tmp_path / "hallazgos.html", status=status)
        return Page(tmp_path / "hallazgos.html")

    return check


def test_a_refused_month_shows_the_cell_among_its_neighbours_with_the_remedy(project, page):
    project.write(MONTH, BROKEN)
    shown = page(status=1)
    assert shown.grids == [
        [
            ["", "A", "B", "C", "D", "E"],
            ["1", "empresa", "mercado", "municipios", "g", "t"],
            ["2", "Redes Uno", "Centro", "Yopal, Monterrey", "[pendiente]", "247.5"],
        ]
    ]
    assert "Aún no se puede publicar" in shown.text and project.findings()[0]["message"] in shown.text
    assert not project.out.exists()


def test_a_cell_far_down_a_workbook_keeps_its_header_and_the_sheets_own_numbers(project, page):
    project.write(MONTH, NETWORK, mercados=None)
    book = openpyxl.Workbook()
    book.active.title = "mercados"
    book.active.append(["Mercados de marzo"])
    book.active.append(["empresa", "mercado", "municipios", "g", "t", "perdidas_pct", "cargo_fijo"])
    for row in range(3, 41):
        book.active.append(["Redes Uno", f"M{row}", "Yopal", 1200.5, 247, 3, "#REF!" if row == 40 else 3000])
    book.save(project.raw / MONTH / "libro.xlsx")
    (grid,) = (grid for grid in page(status=1).grids if "[#REF!]" in grid[-1])
    assert [row[0] for row in grid] == ["", "2", "38", "39", "40"]
    assert grid[0][1:] == list("ABCDFG")
    assert grid[-1][1:] == ["Redes Uno", "M40", "Yopal", "1200,5", "3", "[#REF!]"]


def test_an_earlier_months_finding_shows_that_months_cells(project, page):
    project.write("2026-02", BROKEN).write(MONTH, NETWORK)
    shown = page(status=1)
    assert "[pendiente]" in shown.grids[0][-1] and "En febrero de 2026: mercados.csv" in shown.text


def test_an_unreadable_file_or_no_inputs_have_their_sentence_and_no_cells(project, page):
    assert "No hay insumos" in page(status=3).text
    project.write(MONTH, NETWORK)
    (project.raw / MONTH / "roto.xlsx").write_bytes(b"PK\x03\x04\x00")
    shown = page(status=1)
    assert "roto.xlsx" in shown.text and "UNREADABLE_FILE" in shown.text and not shown.grids


def test_users_text_stays_text(project, page):
    text = "x<script>a_b</script><img src=x>{{7*7}}"
    tables = edited(BROKEN, "mercados", "pendiente", text)
    project.write(MONTH, edited(tables, "mercados", "municipios", text))
    shown = page(status=1)
    assert f"[{text}]" in shown.grids[0][-1] and text in shown.grids[0][1]
    assert not shown.tags & {"script", "img"}


def test_every_finding_is_listed_beyond_those_that_get_their_cells(project, page, monkeypatch):
    monkeypatch.setattr(findings, "MOST_EXCERPTS", 11)
    rows = "".join(f"Redes Uno,M{n},1,12,56\n" for n in range(21))
    project.write(MONTH, NETWORK, subsidios=NETWORK["subsidios"].rstrip() + "\n" + rows)
    shown = page(status=1)
    assert shown.text.count("UNKNOWN_REFERENCE") == 21
    assert "Ver 11 más" in shown.text and len(shown.grids) == 11


def test_it_replaces_its_own_page_and_nothing_else(project, page, tmp_path):
    project.write(MONTH, BROKEN)
    assert page(status=1).grids
    project.write(MONTH, NETWORK)
    assert "No hay errores ni advertencias" in page(status=0).text
    mine = project.raw / MONTH / "mercados.csv"
    before = mine.read_bytes()
    for target in (mine, tmp_path):
        result = project.cli("check", "--json", "--page", target, status=3)
        assert "ALREADY_EXISTS" in result.stderr and json.loads(result.stdout)["findings"] == []
    assert mine.read_bytes() == before


def test_a_company_cannot_replace_its_template():
    assert "hallazgos.html" not in template_names()
