"""A name is text in every page, PDF, spreadsheet and path; and a company's own templates."""

import pytest
from openpyxl import load_workbook

from tests.documents import page_of, text_of
from tests.samples import BOTH, LPG, MONTH
from tests.support import read_csv, tree

NAMES = ["=1+1", "<b>", "#x[$]", "../x", "</script><img>", "{{ 7*7 }}", "CON"]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text_everywhere(project, tmp_path, name):
    tables = dict(BOTH)
    for old, new in {
        "Gas Uno": "",
        "Redes Uno": "",
        "Túquerres": " a",
        "Planta Norte": " b",
        "Centro": " c",
        "Yopal": " d",
    }.items():
        tables = {table: text.replace(old, name + new) for table, text in tables.items()}
    project.write(
        MONTH,
        tables,
        textos=f"empresa,seccion,texto\n{name},nota,{name} e",
        empresas=f"empresa,marca_agua\n{name},{name} f",
    )
    project.cli("run")

    (public,) = (project.out / MONTH / "publico").iterdir()
    assert public.name.replace("-", "").isalnum() and public.name != "con"
    assert all(path.startswith((f"raw/{MONTH}/", f"out/{MONTH}/", "out/.")) for path in tree(tmp_path))
    for document in ("aviso.pdf", "prensa.pdf", "index.html", "tarifas.xlsx"):
        text = text_of(public / document).replace(" ", "")
        assert all(f"{name}{letter}".replace(" ", "") in text for letter in "abcdef"), document
    assert name in text_of(project.out / MONTH / "interno" / "revision.html")
    assert [tag for tag, _ in page_of(public / "index.html").tags if tag in ("img", "script")] == [
        "script"
    ] * 2
    for path in (public / "tarifas.xlsx", project.out / MONTH / "interno" / public.name / "calculo.xlsx"):
        cells = [cell for sheet in load_workbook(path) for row in sheet.rows for cell in row]
        assert {cell.data_type for cell in cells if str(cell.value).startswith(name)} == {"s"}
    assert project.table(MONTH, "cu_glp")[0]["empresa"] == name
    assert read_csv(public / "cu_glp.csv")[0]["empresa"] == ("'=1+1" if name == "=1+1" else name)


def test_companies_whose_names_share_a_slug_get_a_folder_each(project):
    project.write(MONTH, {name: text.replace("Redes Uno", "Gas-Uno") for name, text in BOTH.items()})
    project.run(formats="html")
    assert len(list((project.out / MONTH / "publico").iterdir())) == 2


def own_template(project, name, text):
    path = project.raw / MONTH / "plantillas" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def test_a_companys_own_template_is_used_recorded_and_replayed(project):
    project.write(MONTH, BOTH)
    own_template(project, "gas-uno/aviso.typ", '#import "comun.typ": *\nAviso propio de #data.company')
    own_template(project, "index.html", "<p>Página propia de {{ notice.company.name }}")
    project.cli("run")
    public = project.out / MONTH / "publico"
    assert text_of(public / "gas-uno" / "aviso.pdf") == "Aviso propio de Gas Uno"
    assert "Aviso propio" not in text_of(public / "redes-uno" / "aviso.pdf")
    assert text_of(public / "redes-uno" / "index.html") == "Página propia de Redes Uno"
    assert tree(project.out / MONTH / "auditoria" / "entradas") == tree(project.raw / MONTH)
    project.cli("verify", MONTH)


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [
        ("aviso.typ", "#nada(", "BAD_TEMPLATE"),
        ("index.html", "{{ notice.nada.de.nada }}", "BAD_TEMPLATE"),
        ("avizo.typ", "Hola", "UNKNOWN_NAME"),
        ("otra/aviso.typ", "Hola", "UNKNOWN_NAME"),
    ],
)
def test_a_broken_template_is_an_error_that_names_it(project, name, text, code):
    own_template(project.write(MONTH, LPG), name, text)
    assert project.errors() == [(code, f"plantillas/{name}", None)]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("index.html", b"<p>\n{{ notice.nada.x }}", "línea 2"),
        ("index.html", b"<p>\n\n{% if %}", "línea 3"),
        ("consulta.js", "// Página".encode("cp1252"), "UTF-8"),
        ("carta.typ", b"Hola\n#nada", "línea 2"),
    ],
)
def test_only_the_broken_one_of_several_templates_is_blamed(project, name, content, words):
    project.write(MONTH, LPG)
    own_template(project, "estilo.css", "p { color: black }")
    own_template(project, "aviso.typ", "Aviso")
    (project.raw / MONTH / "plantillas" / name).write_bytes(content)
    (error,) = project.findings(severity="error")
    assert (error["code"], error["file"]) == ("BAD_TEMPLATE", f"plantillas/{name}")
    assert words in error["message"]
