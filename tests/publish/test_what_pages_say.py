"""What a household, a regulator and whoever signs read first, and that it is true."""

import json
import shutil

import pytest
from pypdf import PdfReader

from tests.documents import text_of
from tests.samples import BOTH, BOUGHT, LPG, MONTH, NETWORK, edited, with_rows
from tests.support import ROOT

NEXT, LATER = "2026-04", "2026-05"
LIST = "Lugares afectados"


def public(project, name, folder="redes-uno", month=MONTH):
    return text_of(project.out / month / "publico" / folder / name)


def review(project, month=NEXT):
    return text_of(project.out / month / "interno" / "revision.html")


def test_the_notice_begins_with_what_a_household_pays_for_each_service(project):
    tables = {name: text.replace("Redes Uno", "Gas Uno") for name, text in BOTH.items()}
    signer = "empresa,firmante,cargo_firmante\nGas Uno,#Nombre *de prueba*,Gerente general"
    project.write(MONTH, tables, empresas=signer).run(formats="pdf,html")
    strata = "1 0 990 2.000 2 0 1.210 2.000 3 y 4 3.000 2.000 2.000 5 y 6 3.600 2.400 2.400"
    for name in ("aviso.pdf", "index.html"):
        paid, workings = public(project, name, "gas-uno").split("componentes y fórmulas", 1)
        assert "88.943" in paid and "Hasta 60 m³" in paid and "Yopal y Monterrey" in paid, name
        assert "2.075,44" in workings and "Considerando" in workings and "Considerando" not in paid
    assert strata in public(project, "index.html", "gas-uno")
    assert "Lo que paga un hogar" not in public(project, "prensa.pdf", "gas-uno")

    letters = [
        page.extract_text() for page in PdfReader(project.out / MONTH / "interno/gas-uno/carta.pdf").pages
    ]
    assert [("(SSPD)" in text, "(CREG)" in text) for text in letters] == [(True, False), (False, True)]
    for text in letters:
        assert all(words in text for words in ("#Nombre *de prueba*", "Gerente general", "Página 1 de 1"))
        assert "Representante legal" not in text


def test_the_households_table_shows_the_option_and_nothing_past_a_short_first_range(project):
    tables = edited(edited(NETWORK, "rangos", "0,60", "0,20"), "rangos", "61,", "21,")
    option = "empresa,mercado,tipo_usuario,cuva,estratos\nRedes Uno,Centro,residencial,1600,3"
    project.write(MONTH, tables, opcion_tarifaria=option).run(formats="html")
    assert "3 3.000 2.000 – 1.600 4 3.000 2.000 – –" in public(project, "index.html")


@pytest.mark.parametrize(
    ("written", "towns"),
    [
        ("Soacha, Funza y Mosquera", ["Soacha", "Funza", "Mosquera"]),
        ("Bogotá, D.C.; Chía, Y Cota", ["Bogotá, D.C.", "Chía", "Cota"]),
        ("Yopal e Ibagué", ["Yopal", "Ibagué"]),
        ("San Andrés y Providencia y Santa Catalina", ["San Andrés", "Providencia y Santa Catalina"]),
    ],
)
def test_a_list_of_towns_is_split_at_its_conjunction_too(project, written, towns):
    project.write(MONTH, edited(NETWORK, "mercados", "Yopal, Monterrey", written)).run(formats="html")
    page = (project.out / MONTH / "publico" / "redes-uno" / "index.html").read_text(encoding="utf-8")
    assert json.loads(page.split('id="mercados">')[1].split("</script>")[0])[0]["towns"] == towns


EVERYONE = NETWORK | {
    "rangos": """
        empresa,mercado,tipo_usuario,desde_m3,hasta_m3,d
        Redes Uno,Centro,todos,0,60,500
        Redes Uno,Centro,todos,61,,450
    """
}


def test_the_review_prices_no_bill_past_the_first_range(project):
    project.write(MONTH, EVERYONE).write(NEXT, edited(EVERYONE, "rangos", "500", "600")).run(formats="html")
    # 3,000 + 60 × 2,000, and then 60 × 2,100; each with a business's 8.9%.
    assert "Factura de 60 m³ 133.947,00 140.481,00" in review(project)
    assert "100 m³" not in review(project)


def test_the_review_shows_both_modes_of_a_market(project):
    option = "empresa,mercado,tipo_usuario,cuva,estratos\nRedes Uno,Centro,residencial,{},3"
    project.write(MONTH, NETWORK, opcion_tarifaria=option.format(1600))
    project.write(NEXT, edited(NETWORK, "rangos", "500", "600"), opcion_tarifaria=option.format(1640))
    project.run(formats="html")
    assert "estrato 3, sin opción tarifaria Redes Uno Factura de 15 m³ 33.000,00 34.500,00" in review(project)
    assert "estrato 3, con opción tarifaria Redes Uno Factura de 15 m³ 27.000,00 27.600,00" in review(project)


def test_an_earlier_releases_bill_is_compared_only_at_its_own_volume(project):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-2", project.out)
    month = max(path.name for path in project.out.glob("20*"))
    after = f"2026-{int(month[5:]) + 1:02}"
    project.write(after, edited(EVERYONE, "rangos", "500", "600")).run(after, formats="html")
    assert "Factura de 15 m³" in review(project, after)
    assert "Factura de 60" not in review(project, after) and "Factura de 100" not in review(project, after)


def correct_towns(project, count, formats):
    def tables(charge):
        rows = (f"Gas Uno,Planta Norte,Pueblo {n},Nariño,,{charge}" for n in range(1, count))
        namesakes = (
            f"Gas Uno,Planta Norte,La Unión,{where}" for where in (f"Nariño,,{charge}", "Sucre,,1700")
        )
        return with_rows(LPG, "tanques", *rows, *namesakes)

    project.write(MONTH, tables(1800)).run(formats=formats)
    project.cli("close", MONTH)
    project.write(MONTH, tables(1810)).run(MONTH, "--correct", "Un cargo")


def test_a_banner_names_every_town_and_tells_namesakes_apart(project):
    correct_towns(project, 6, "html")
    names = "en La Unión (Nariño), Pueblo 1, Pueblo 2, Pueblo 3, Pueblo 4 y Pueblo 5."
    assert names in public(project, "index.html", "gas-uno")


def test_a_banner_of_many_towns_says_where_they_are_listed(project):
    correct_towns(project, 12, "pdf,html,xlsx")
    project.write(MONTH, textos="empresa,seccion,texto\nGas Uno,nota,Hola").run(
        MONTH, "--correct", "Una nota"
    )
    for name in ("aviso.pdf", "index.html", "tarifas.xlsx"):
        banner, listed = public(project, name, "gas-uno").rsplit(LIST, 1)
        assert (
            "en los 12 lugares" in banner
            and "La Unión (Nariño), Pueblo 1," in listed
            and "y Pueblo 9." in listed
        )
    assert len(json.loads(public(project, "tarifas.json", "gas-uno"))["lugares_corregidos"]) == 12
    assert "12 lugares:" not in public(project, "prensa.pdf", "gas-uno")
    project.cli("verify", MONTH)


def test_a_month_without_documents_lists_its_corrected_towns_on_the_site(project):
    correct_towns(project, 12, "csv")
    project.cli("site")
    assert f"{LIST}: La Unión (Nariño), Pueblo 1," in text_of(
        project.out / "sitio" / "gas-uno" / "index.html"
    )


def test_a_month_that_only_follows_a_corrected_one_says_so(project):
    indices = "mes,ipc\n2026-02,100\n2026-03,101\n2026-04,102"
    stepped = edited(edited(BOTH, "subsidios", ",56", ","), "subsidios", ",45", ",") | {"indices": indices}
    project.write(MONTH, BOTH).write(NEXT, stepped).write(LATER, stepped).run(formats="html")
    for month in (MONTH, NEXT, LATER):
        project.cli("close", month)
    project.write(MONTH, edited(BOTH, "subsidios", ",56", ",55"))
    project.write(LATER, edited(stepped, "tanques", "1800.25", "1810.25"))
    project.run(f"{MONTH}..{LATER}", "--correct", "Mal digitado")
    assert "Motivo: Mal digitado" in public(project, "index.html")
    assert "Motivo: Mal digitado" in public(project, "index.html", "gas-uno", LATER)
    for text in (*(public(project, "index.html", month=month) for month in (NEXT, LATER)), review(project)):
        assert "solo por la corrección de marzo de 2026" in text and "digitado" not in text
    assert "solo por la corrección de marzo" in project.cli("verify", NEXT).stdout


@pytest.mark.parametrize(("tables", "has_kilos"), [(BOUGHT, False), (LPG, True)])
def test_the_review_has_columns_of_kilos_only_where_kilos_were_bought(project, tables, has_kilos):
    project.write(MONTH, tables).run(formats="html")
    assert "Pesos en «control»" in review(project, MONTH) and ("Kilos" in review(project, MONTH)) == has_kilos
