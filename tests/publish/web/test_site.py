"""`tarifas site`: closed months only, each company apart, and nothing touched that it did not write."""

import shutil
from datetime import date

import pytest

from tests.documents import page_of, text_of
from tests.samples import BOTH, LPG, MONTH, edited
from tests.support import ROOT, Project, needs_chromium, read_csv, tree

APRIL, MAY = "2026-04", "2026-05"


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    """March, corrected for Gas Uno; April, as tables alone; and May, a draft."""
    project = Project.at(tmp_path_factory.mktemp("history"))
    project.write(MONTH, BOTH).cli("run")
    project.cli("close", MONTH)
    project.write(MONTH, edited(BOTH, "tanques", "1800.25", "1810.25")).cli(
        "run", MONTH, "--correct", "<b>Un cargo"
    )
    project.write(APRIL, edited(BOTH, "tanques", "1800.25", "1820.25")).run(APRIL)
    project.cli("close", APRIL)
    project.write(MAY, edited(BOTH, "tanques", "1800.25", "1830.25")).run(MAY, formats="html")
    project.cli("site")
    return project


@pytest.fixture
def closed(project):
    project.write(MONTH, BOTH).run()
    project.cli("close", MONTH)
    return project


def assert_every_link_leads_to_a_file(site):
    for path in site.rglob("*.html"):
        links = [attributes["href"] for tag, attributes in page_of(path).tags if tag == "a"]
        assert links and all(link[0] == "#" or (path.parent / link).is_file() for link in links), path


def test_without_a_closed_month_there_is_no_site(project):
    project.write(MONTH, LPG).run()
    assert "NOT_PUBLISHED" in project.cli("site", status=3).output
    assert not (project.out / "sitio").exists()


def test_the_last_closed_month_is_at_the_root_and_the_draft_is_nowhere(history):
    site = history.out / "sitio" / "gas-uno"
    assert "abril de 2026" in text_of(site / "index.html") and "4.026,44" in text_of(site / "index.html")
    for path, content in tree(site).items():
        assert MAY not in path and not any(s in content for s in (MAY.encode(), b"4036.44", b"4.036,44"))
    assert_every_link_leads_to_a_file(site)


def test_a_months_files_are_the_published_ones(history):
    site = history.out / "sitio" / "gas-uno" / "2026" / MONTH
    for copy, original in ((site, MONTH), (site / "v1", f"versiones/{MONTH}/v1")):
        files = tree(history.out / original / "publico" / "gas-uno")
        assert {path.name for path in copy.iterdir() if path.is_file()} == files.keys()
        assert all((copy / name).read_bytes() == files[name] for name in files.keys() - {"index.html"})
    assert "fue reemplazada" in text_of(site / "v1" / "index.html")


def test_a_correction_is_shown_only_for_its_companies(history):
    assert "<b>Un cargo" in text_of(history.out / "sitio" / "gas-uno" / "archivo.html")
    for path, content in tree(history.out / "sitio" / "redes-uno").items():
        assert "v1" not in path and b"Un cargo" not in content and b"Gas Uno" not in content


def test_the_history_has_each_months_final_figures(history):
    rows = read_csv(history.out / "sitio" / "gas-uno" / "historia.csv")
    tanks = [(row["mes"], row["cu"]) for row in rows if row["canal"] == "tanque"]
    assert tanks == [(MONTH, "4016.44"), (APRIL, "4026.44")] and len(rows) == 14


@pytest.mark.parametrize("example", ["data/raw", "examples/circular-1998"])
def test_the_history_is_the_open_data_and_no_more(tmp_path, example):
    """The first has an option's balance, and the second a wholesaler's invoice."""
    project, month = Project(ROOT / example, tmp_path), min(p.name for p in (ROOT / example).glob("[12]*"))
    project.run(month, formats="html")
    project.cli("close", month)
    project.cli("site")
    for public in (tmp_path / month / "publico").iterdir():
        expected = [row | {"tabla": path.stem} for path in public.glob("*.csv") for row in read_csv(path)]
        found = read_csv(tmp_path / "sitio" / public.name / "historia.csv")
        filled = [
            sorted(sorted(item for item in row.items() if item[1]) for row in rows)
            for rows in (expected, found)
        ]
        assert filled[0] and filled[0] == filled[1]


def test_months_in_format_1_have_their_site(project):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", project.out)
    project.cli("site")
    site = project.out / "sitio"
    assert sorted(path.name for path in site.glob("[!.]*")) == ["gas-uno", "redes-uno"]
    assert "88.943" in text_of(site / "gas-uno" / "index.html")
    assert_every_link_leads_to_a_file(site)


def test_rebuilding_removes_its_stale_pages_and_nobody_elses(closed, tmp_path):
    site = tmp_path / "web"
    closed.write(APRIL, BOTH).run(APRIL, formats="html")
    closed.cli("close", APRIL)
    closed.cli("site", "--to", site)
    (site / "redes-uno" / "2026" / APRIL / "nota.txt").write_bytes(b"mine")
    other = Project.at(tmp_path / "other")
    other.write(MONTH, LPG).run()
    other.cli("close", MONTH)
    other.cli("site", "--to", site)
    other.cli("site")
    assert tree(site) == tree(other.out / "sitio") | {f"redes-uno/2026/{APRIL}/nota.txt": b"mine"}
    assert not (site / "gas-uno" / "2026" / APRIL).exists()


@pytest.mark.parametrize("was_built", [False, True])
def test_a_page_that_someone_else_wrote_is_not_overwritten(closed, was_built):
    page = closed.out / "sitio" / "gas-uno" / "index.html"
    closed.cli("site") if was_built else page.parent.mkdir(parents=True)
    page.write_bytes(b"mine")
    assert "ALREADY_EXISTS" in closed.cli("site", status=3).output
    assert page.read_bytes() == b"mine"


def test_a_month_that_changed_after_its_close_is_refused(closed):
    with (closed.out / MONTH / "tablas" / "cu_glp.csv").open("ab") as file:
        file.write(b"\n")
    assert "DAMAGED_RECORD" in closed.cli("site", status=1).output
    assert not (closed.out / "sitio").exists()


def test_the_site_cannot_go_inside_a_month(closed):
    before = tree(closed.out)
    closed.cli("site", "--to", closed.out / MONTH / "publico", status=2)
    assert tree(closed.out) == before


@needs_chromium
@pytest.mark.parametrize("width", [390, 1280])
def test_a_visitor_goes_through_the_site_in_any_folder(history, open_page, tmp_path, width):
    site = shutil.copytree(history.out / "sitio" / "gas-uno", tmp_path / "otra carpeta")
    page = open_page(site / "index.html", width)
    for link, words in (
        ("Archivo de tarifas", "Toda la historia"),
        ("Ver la versión 1", "4.006,44"),
        ("Ver la versión corregida", "4.016,44"),
        ("Últimas tarifas", "4.026,44"),
    ):
        page.click(f"a:has-text('{link}')")
        page.wait_for_load_state()
        assert words in page.inner_text("body")
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_renamed_company_keeps_its_archive_and_its_old_addresses(closed):
    closed.cli("site")
    before = tree(closed.out / "sitio" / "gas-uno")
    for month, old, new in ((APRIL, "Gas Uno", "Gas Dos"), (MAY, "Gas Dos", "Gas Tres")):
        tables = {name: text.replace("Gas Uno", new) for name, text in BOTH.items()}
        closed.write(month, tables, nombres=f"columna,escrito,nombre\nempresa,{old},{new}").run(month)
        closed.cli("close", month)
    closed.cli("site")
    site, *former = (closed.out / "sitio" / name for name in ("gas-tres", "gas-dos", "gas-uno"))
    assert all(tree(folder) == tree(site) for folder in former) and before.keys() <= tree(site).keys()
    assert {row["mes"] for row in read_csv(site / "historia.csv")} == {MONTH, APRIL, MAY}
    assert "Gas Tres" in text_of(site / "archivo.html") and "Marzo de 2026" in text_of(site / "archivo.html")
    assert_every_link_leads_to_a_file(site)


@pytest.mark.parametrize(("day", "has_ended"), [(14, False), (15, True)])
def test_a_site_built_after_the_period_says_that_it_ended(closed, monkeypatch, day, has_ended):
    monkeypatch.setattr("pipeline.run.site.today_in_bogota", lambda: date(2026, 4, day))
    closed.cli("site")
    assert ("hasta el 14 de abril" in text_of(closed.out / "sitio" / "gas-uno" / "index.html")) == has_ended
    assert "hasta el 31 de marzo" in text_of(closed.out / "sitio" / "redes-uno" / "index.html")


@needs_chromium
@pytest.mark.parametrize(("now", "has_ended"), [("2026-04-30T23:59", False), ("2026-05-01T00:01", True)])
def test_the_visitors_clock_decides_whether_the_month_has_ended(history, open_page, now, has_ended):
    # With an option the tab is its own, so the stopped clock reaches no other test.
    page = open_page(history.out / "sitio" / "redes-uno" / "index.html", timezone_id="UTC")
    page.clock.set_fixed_time(f"{now}:00-05:00")
    page.reload()
    assert ("ya terminó" in page.inner_text("body")) == has_ended
