"""A notice says each thing once, and nothing that does not apply."""

import pytest
from openpyxl import load_workbook

from tests.documents import text_of
from tests.samples import LPG, MONTH, NETWORK, edited, with_column, with_parameters, with_rows

MARKETS = "empresa,mercado,orden,resolucion,g,t,perdidas_pct,cargo_fijo"
RANGES = "empresa,mercado,tipo_usuario,desde_m3,hasta_m3,d"


def notice(project, tables, name="aviso.pdf"):
    project.write(MONTH, tables).run(formats=name.partition(".")[2])
    (path,) = project.out.glob(f"{MONTH}/publico/*/{name}")
    return text_of(path)


def network(markets, ranges, **more):
    tables = {"mercados": MARKETS, "rangos": RANGES} | more
    tables = with_rows(tables, "mercados", *(f"Redes Uno,{row}" for row in markets))
    return with_rows(tables, "rangos", *(f"Redes Uno,{row}" for row in ranges))


@pytest.mark.parametrize("name", ["aviso.pdf", "prensa.pdf", "index.html"])
def test_markets_follow_their_order_and_what_they_share_is_said_once(project, name):
    orders = {"Alba": "", "Zarza": 2, "Mora": 10, "Brisa": ""}
    markets = [
        f"{m},{order},CREG 0{n}/09,1200.5,{n}47,0,3000" for n, (m, order) in enumerate(orders.items(), 1)
    ]
    text = notice(project, network(markets, [f"{market},todos,0,,500" for market in orders]), name)
    assert sorted(orders, key=text.index) == ["Zarza", "Mora", "Alba", "Brisa"]
    assert text.count("1.200,50") == text.count("CREG 02/09") == 1
    assert all(f"{n}47" in text.split() for n in range(1, 5))
    assert "3.000" in text.split() and "3.000,00" not in text
    assert not any(words in text for words in ("subsidiable", "pleno", "Costo equivalente", "Saldo"))


def test_a_component_that_some_market_lacks_is_not_said_of_all(project):
    tables = network(["Norte,,,1200.5,247,0,3000", "Sur,,,,,,3000"], ["Norte,todos,0,,500", "Sur,todos,0,,"])
    text = notice(project, with_column(tables, "rangos", "cuv", "", "2100"))
    assert "En toda la tabla" not in text and "1.200,50" in text.split()


def test_without_components_their_terms_are_not_defined(project):
    tables = with_column(network(["Sur,,,,,,3000"], ["Sur,todos,0,,"]), "rangos", "cuv", "2001")
    text = notice(project, tables)
    assert "2.001" in text.split() and "poder calorífico" not in text and "compra del gas" not in text


@pytest.mark.parametrize(("industrial", "are_equal"), [(400, True), (410, False)])
def test_commercial_and_industrial_charges_are_one_row_only_if_equal(project, industrial, are_equal):
    ranges = ["Sur,comercial,0,,400.25", f"Sur,industrial,0,,{industrial}.25"]
    words = notice(project, network(["Sur,,,1200,300,0,3000"], ranges)).split()
    assert words.count("1.900,25") == words.count("2.069,37") == 1  # 1,900.25 × 1.089
    assert ("2.080,26" in words) == ("Industrial" in words) == (not are_equal)


def test_many_ranges_go_across(project):
    ranges = [f"Sur,oficial,{n and n * 100 + 1},{n * 100 + 100 if n < 5 else ''},{500 - n}" for n in range(6)]
    text = notice(project, network(["Sur,,,1200,300,0,3000"], ranges))
    assert "Rango 1 Rango 2" in text and "101 a 200 1.999 499" in text


@pytest.mark.parametrize(("percent", "is_explained"), [("56", False), ("50.01", True)])
def test_a_centavo_between_meq_tariff_and_subsidy_is_explained(project, percent, is_explained):
    """Of 2,250, 50.01 % is 1,125.225: both parts round up."""
    text = notice(project, edited(NETWORK, "subsidios", ",12,56", f",12,{percent}"), "index.html")
    assert ("en un centavo" in text) == is_explained


@pytest.mark.parametrize(
    ("setting", "gone", "kept"),
    [("considerandos", "Ley 142", "No contribuyen"), ("notas", "No contribuyen", "Ley 142")],
)
def test_a_companys_own_words_replace_the_stock_ones(project, setting, gone, kept):
    tables = with_parameters(NETWORK, **{setting: "propios"})
    assert gone in notice(project, tables, "index.html")
    assert len(project.warnings("IGNORED_VALUE")) == 1
    tables["textos"] = "empresa,seccion,texto\nRedes Uno,considerando,La junta.\nRedes Uno,nota,Llámenos."
    text = notice(project, tables, "index.html")
    assert gone not in text and all(words in text for words in (kept, "La junta.", "Llámenos."))
    assert project.warnings("IGNORED_VALUE") == []


@pytest.mark.parametrize("towns", [2, 30])
def test_in_print_towns_with_the_same_prices_share_a_row(project, towns):
    names = [f"Villa{chr(97 + n // 26)}{chr(97 + n % 26)}" for n in range(towns)]
    rows = (f"Gas Uno,Planta Norte,{name},Nariño,,18,1300,1000," for name in names)
    text = notice(project, with_rows(LPG, "cargos_municipales", *rows), "prensa.pdf")
    assert text.count("90.120") == 1 and all(name in text for name in ("Túquerres", *names))


def test_lpg_prints_d_names_its_plants_and_speaks_of_tanks_only_if_it_has_them(project):
    tables = {name: text.replace("Planta Norte", "Funza") for name, text in LPG.items()} | {"tanques": None}
    tables = with_rows(tables, "compras", "Gas Uno,Yumbo,Campo,10000,2300.25,,S-73,,")
    tables = with_rows(tables, "distribucion", "Gas Uno,Yumbo,18,1610.5")
    text = notice(project, with_rows(tables, "cargos_municipales", "Gas Uno,Yumbo,Cali,Valle,,18,900,,"))
    assert "Funza 2.075,44 130,75 1.500,50 1.400,00" in text and "1.610,50" in text
    assert "Planta Yumbo" in text and "tanque" not in text.lower()


def test_the_workbook_gives_each_prices_components(project):
    project.write(MONTH, LPG).run(formats="xlsx")
    book = load_workbook(project.out / MONTH / "publico" / "gas-uno" / "tarifas.xlsx")
    first = [
        next(book[f"Componentes {name}"].iter_rows(min_row=6, values_only=True))
        for name in ("cilindros", "tanques")
    ]
    assert first == [
        (
            "Antioquia",
            "Medellín",
            "Domicilio",
            2075.44,
            130.75,
            1500.5,
            1234.56,
            4941.25,
            1400,
            1100,
            4706.19,
        ),
        ("Antioquia", "Medellín", 2075.44, 130.75, 1800.25, 4006.44),
    ]
