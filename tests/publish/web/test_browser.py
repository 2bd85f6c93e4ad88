"""A household uses the web page, in headless Chromium."""

from decimal import ROUND_HALF_UP, Decimal

import pytest

from tests.documents import colombian
from tests.publish.released import released_template
from tests.samples import BOTH, MONTH, edited, with_rows
from tests.support import needs_chromium

pytestmark = needs_chromium


def bill(page):
    labels, amounts = (page.locator(f"#factura {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return {
        label.split(",")[0]: amount.removeprefix("$\u00a0")
        for label, amount in zip(labels, amounts, strict=True)
    }


def test_a_town_typed_without_accents_gives_its_prices(examples, visit):
    page = visit(examples, "2026-12", "gas-cordillera")
    page.fill("#municipio", "chiquinquira")
    rows = [row for row in examples.table("2026-12", "cu_glp") if row["municipio"] == "Chiquinquirá"]
    shown = [
        text.removeprefix("$\u00a0").removesuffix("/kg")
        for text in page.locator("#precios b").all_inner_texts()
    ]
    assert sorted(shown) == sorted(colombian(row["precio_cilindro"] or row["cu"]) for row in rows)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.fill("#municipio", "zzz")
    assert "No encontramos" in page.inner_text("#estado") and page.inner_text("#precios") == ""


def test_two_towns_of_one_name_are_offered_and_not_guessed(project, visit):
    rows = "Gas Uno,Planta Norte,<b>Unión,Antioquia,,100", "Gas Uno,Planta Norte,<b>Unión,Nariño,,200"
    project.write(MONTH, with_rows(BOTH, "tanques", *rows)).run(formats="html")
    page = visit(project, MONTH, "gas-uno")
    page.fill("#municipio", "union")
    assert page.locator("#opciones button").all_inner_texts() == ["<b>Unión Antioquia", "<b>Unión Nariño"]
    assert page.inner_text("#precios") == ""
    page.click("#opciones button:has-text('Nariño')")
    assert "2.406,19" in page.inner_text("#precios")


def test_the_bill_shows_its_subsidy_or_contribution_and_stops_at_the_first_range(project, visit):
    project.write(MONTH, edited(BOTH, "mercados", "Yopal", "Maní")).run(formats="html")
    page = visit(project, MONTH, "redes-uno")
    page.fill("#municipio", "MANI")
    page.fill("#consumo", "25,5")
    assert (
        bill(page).items() >= {"Total": "30.800,00", "Subsidio": "25.200,00"}.items()
    )  # 20 × 990 + 5.5 × 2,000
    page.select_option("#estrato", "5")
    assert bill(page).items() >= {"Total": "64.800,00", "Contribución de solidaridad": "10.800,00"}.items()
    page.fill("#consumo", "61")
    assert bill(page) == {} and "hasta 60" in page.inner_text("#factura")


def test_every_bill_matches_the_published_charges(examples, visit):
    page = visit(examples, "2026-12", "redes-del-piedemonte")
    page.fill("#municipio", "yopal")
    plans = {}
    for row in examples.table("2026-12", "tarifas_usuario"):
        if row["mercado"] == "Yopal" and row["usuario"].startswith("estrato"):
            plans.setdefault((row["usuario"][-1], row["modalidad"]), []).append(row)
    assert len(plans) == 8
    for (stratum, mode), rows in plans.items():
        page.select_option("#estrato", stratum)
        if page.is_visible("#opcion"):
            page.set_checked("#opcion", mode == "opcion")
        for used in map(Decimal, ("0", "12.5", "20", "33.33")):
            page.fill("#consumo", str(used))
            amounts = (
                max(0, min(used, Decimal(row["hasta_m3"] or used)) - Decimal(row["desde_m3"]))
                * Decimal(row["cargo_variable"])
                for row in rows
            )
            total = Decimal(rows[0]["cargo_fijo"]) + sum(
                a.quantize(Decimal("0.01"), ROUND_HALF_UP) for a in amounts
            )
            assert bill(page)["Total"] == colombian(total)


def test_without_javascript_the_tables_are_whole(examples, visit):
    page = visit(examples, "2026-12", "gas-cordillera", java_script_enabled=False)
    costs = {
        colombian(row["cu"])
        for row in examples.table("2026-12", "cu_glp")
        if row["empresa"] == "Gas Cordillera"
    }
    assert costs <= set(page.inner_text("main").split())
    assert not page.is_visible("#municipio")


def test_a_long_formula_is_whole_on_a_phone(examples, visit):
    formulas = visit(examples, "2026-12", "redes-del-piedemonte").locator(".equations")
    assert "Opción tarifaria" in formulas.inner_text()
    assert formulas.evaluate("list => list.scrollWidth - list.clientWidth") == 0


OFF_SCREEN = """() => [...document.querySelectorAll("td, .bill dd")]
  .filter((cell) => cell.checkVisibility() && cell.getBoundingClientRect().right > innerWidth)
  .map((cell) => cell.textContent)"""
BROKEN_WORDS = """() => [...document.querySelectorAll("tbody th")].flatMap((heading) => {
  const walker = document.createTreeWalker(heading, NodeFilter.SHOW_TEXT), broken = [];
  while (walker.nextNode()) {
    for (const word of walker.currentNode.data.matchAll(/\\p{L}+/gu)) {
      const range = new Range();
      range.setStart(walker.currentNode, word.index);
      range.setEnd(walker.currentNode, word.index + word[0].length);
      if (range.getClientRects().length > 1) broken.push(word[0]);
    }
  }
  return broken;
})"""


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize(
    ("folder", "town"), [("gas-cordillera", "duitama"), ("redes-del-piedemonte", "pore")]
)
def test_no_figure_is_off_screen_and_no_name_is_broken(examples, visit, folder, town, width):
    page = visit(examples, "2026-12", folder, width=width)
    page.fill("#municipio", town)
    assert page.locator("td:visible").count() > 100
    assert page.evaluate(OFF_SCREEN) == [] and page.evaluate(BROKEN_WORDS) == []


def test_on_a_phone_each_figure_has_its_name(project, visit):
    project.write(MONTH, BOTH).run(formats="html")
    page = visit(project, MONTH, "gas-uno")
    names = "cell => ['::after', '::before'].map((part) => getComputedStyle(cell, part).content)"
    assert page.locator("td:text-is('4.941,25'):visible").evaluate(names) == [
        '"18 kg (40 lb)"',
        '"CU ($/kg)"',
    ]


@pytest.mark.parametrize(
    ("folder", "town", "series"),
    [("redes-del-piedemonte", "pore", "Norte de Casanare"), ("gas-cordillera", "duitama", "Planta Tunja")],
)
def test_the_chart_follows_the_search(examples, visit, folder, town, series):
    page = visit(examples, "2026-12", folder)
    legend = page.locator(".legend span:visible")
    page.fill("#municipio", town)
    assert legend.all_inner_texts() == [series]
    page.fill("#municipio", "")
    assert legend.count() > 1


def test_the_simulator_explains_the_option_only_where_there_is_one(examples, visit):
    page = visit(examples, "2026-12", "redes-del-piedemonte")
    for town, has_option in (("yopal", True), ("pore", False)):
        page.fill("#municipio", town)
        assert ("aplaza parte de un alza" in page.inner_text("#simulador")) == has_option


def test_a_towns_prices_open_to_their_components(project, visit):
    project.write(MONTH, BOTH).run(formats="html")
    page = visit(project, MONTH, "gas-uno")
    page.fill("#municipio", "tuquerres")
    page.click("#precios summary")
    home = page.locator("#precios details tbody tr").first.locator("td:visible").all_inner_texts()
    assert home == ["Domicilio", "2.075,44", "130,75", "1.500,50", "1.300,00", "5.006,69"]


@pytest.mark.parametrize("name", ["index.html", "macros.html", "consulta.js", "estilo.css"])
def test_the_search_works_with_a_released_template(project, visit, name):
    project.write(MONTH, BOTH)
    released_template(project, MONTH, name)
    project.run(formats="html")
    for folder, town, figure in (("gas-uno", "tuquerres", "90.120"), ("redes-uno", "yopal", "14.850,00")):
        page = visit(project, MONTH, folder)
        page.fill("#municipio", town)
        assert figure in page.inner_text("#consulta")


def test_the_last_town_of_a_list_is_found_and_its_first_bill_is_within_the_range(project, visit):
    tables = edited(BOTH, "mercados", "Yopal, Monterrey", "Soacha, Funza y Mosquera")
    project.write(MONTH, edited(edited(tables, "rangos", "0,60", "0,10"), "rangos", "61,", "11,")).run(
        formats="html"
    )
    page = visit(project, MONTH, "redes-uno")
    page.fill("#municipio", "mosquera")
    assert page.inner_text("#estado").startswith("Tarifas de Mosquera (")
    assert bill(page)["Total"] == "9.900,00"  # 10 × 990


@pytest.mark.parametrize(("media", "width"), [("screen", 360), ("print", 700)])
def test_an_explanation_fits_a_phone_and_a_letter_page(examples, open_page, tmp_path, media, width):
    examples.cli("explain", "--mercado", "Yopal", "--estrato", 1, "--page", tmp_path / "respuesta.html")
    page = open_page(tmp_path / "respuesta.html", width)
    page.emulate_media(media=media)
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    row = examples.row("2026-12", "subsidios", mercado="Yopal", estrato="1", modalidad="opcion")
    assert colombian(row["tarifa"]) in page.locator(".published b").all_inner_texts()


def test_on_a_phone_a_figure_of_no_group_stands_apart_from_the_group_above(examples, visit):
    cells = visit(examples, "2026-12", "redes-del-piedemonte").locator("tr:has(td:text-is('486,30')) td")
    part_of_t, losses = (cells.get_by_text(text, exact=True).bounding_box() for text in ("486,30", "0,74"))
    assert losses["y"] - part_of_t["y"] - part_of_t["height"] > 8


def test_a_villages_search_shows_the_chart_of_its_plant(project, visit):
    tables = with_rows(BOTH, "tanques", "Gas Uno,Planta Sur,Palmitas,Antioquia,05001004,1700")
    tables = with_rows(tables, "tanques", "Gas Uno,Planta Norte,Palmitas,Antioquia,05001004,1750")
    tables = with_rows(tables, "compras", "Gas Uno,Planta Sur,Campo,10000,2300,,S-73,,")
    project.write("2026-02", tables).write(MONTH, tables).run(formats="html")
    page = visit(project, MONTH, "gas-uno")
    page.fill("#municipio", "palmitas")
    assert page.locator("#historia .legend span").all_inner_texts() == ["Planta Norte", "Planta Sur"]
