"""Who approves a month, what they are told, and what an auditor can do with its folder alone."""

import re
import shutil

import pytest

from tests.documents import page_of, text_of
from tests.forgery import replace_in
from tests.samples import BOTH, MONTH, edited, with_rows
from tests.support import ROOT, Project, tree

CORRECTED = edited(BOTH, "compras", "2300.25", "2200.25")
TOWN = ("--municipio", "Túquerres", "--canal", "domicilio")


def mark(project):
    return (project.out / "cierres" / f"{MONTH}.txt").read_text(encoding="utf-8").splitlines()


@pytest.fixture
def corrected(project):
    project.write(MONTH, BOTH).run()
    project.cli("close", MONTH, "--by", "Gerencia")
    project.write(MONTH, CORRECTED).run(MONTH, "--correct", "Precio <b>mal digitado")
    return project


def test_close_lists_the_open_warnings_and_the_watermark_but_not_an_answered_warning(project):
    tables = edited(BOTH, "compras", "2000.5,2100", "2000.5,1900")
    project.write(MONTH, tables, empresas="empresa,marca_agua\nRedes Uno,Borrador").run()
    (warning,) = project.warnings("PRICE_CAPPED")
    said = project.cli("close", MONTH).stdout
    assert warning["message"] in said and "Redes Uno llevan la marca de agua «Borrador»" in said
    key = re.search(r"clave (\w+)", warning["message"])[1]
    project.write(MONTH, confirmaciones=f"clave,motivo\n{key},Así es").run(MONTH, "--correct", "Respuesta")
    assert "PRICE_CAPPED" not in project.cli("close", MONTH).stdout


def test_each_version_keeps_who_approved_it_and_when(corrected):
    first, approval, second = mark(corrected)
    assert re.fullmatch(r"Aprobó Gerencia, el 20\d\d-\d\d-\d\d a las \d\d:\d\d .*", approval)
    for by in ((), ("--by", "Revisoría\n" + "f" * 64), ("--by", "Revisoría " + "f" * 64)):
        corrected.cli("close", MONTH, *by)
    *kept, added = mark(corrected)
    assert kept == [first, approval, second] and added.startswith("Aprobó Revisoría fff")
    assert added in corrected.cli("verify", MONTH).stdout
    assert approval in corrected.cli("verify", MONTH, "--version", 1).stdout
    corrected.cli("close", MONTH, "--by", " ", status=2)


def test_without_a_name_the_computers_user_is_recorded(project, monkeypatch):
    monkeypatch.setenv("LOGNAME", "analista")
    project.write(MONTH, BOTH).run()
    project.cli("close", MONTH)
    assert mark(project)[1].startswith("Aprobó el usuario «analista» del equipo, el ")


def test_a_folder_alone_is_explained_and_says_that_it_is_a_correction(corrected, tmp_path):
    folder, auditor = (
        shutil.copytree(corrected.out / MONTH, tmp_path / "recibido"),
        Project.at(tmp_path / "x"),
    )
    explained = auditor.cli("explain", "--folder", folder, *TOWN).stdout
    assert "g = 2.050,44" in explained
    for said in (explained, auditor.cli("verify", MONTH, "--folder", folder).stdout):
        assert "es una corrección" in said and "Motivo: Precio <b>mal digitado" in said
    assert "no de 2026-04" in auditor.cli("explain", "2026-04", "--folder", folder, status=1).stderr
    auditor.cli("explain", "--folder", tmp_path / "nada", status=3)
    auditor.cli("explain", "--folder", tmp_path, status=1)
    for command in ("verify", "explain"):
        assert (
            "versiones/2026-03/v1"
            in auditor.cli(command, MONTH, "--folder", folder, "--version", 1, status=3).stderr
        )
    assert not auditor.out.exists()


def test_a_version_that_is_kept_beside_the_folder_is_the_one_verified(corrected):
    old = mark(corrected)[0]
    for folder in (corrected.out / MONTH, corrected.out / "versiones" / MONTH / "v1"):
        assert f"Huella: {old}" in corrected.cli("verify", MONTH, "--folder", folder, "--version", 1).stdout
        corrected.cli("verify", MONTH, "--folder", folder, "--version", 2, status=3)


def test_the_page_gives_the_price_and_each_step_to_its_cell(corrected, tmp_path):
    page, before = tmp_path / "respuesta.html", tree(corrected.out)
    corrected.cli("explain", *TOWN, "--page", page)
    text = text_of(page)
    # G is 25 $/kg less than in the samples: 5,006.69 − 25, times 18 kg.
    for words in (
        "Costo unitario CU 4.981,69 $/kg Precio del cilindro $ 89.670",
        "Precio 2.200,25 $/kg Origen: compras.csv, celda E3",
        "del 15 de marzo al 14 de abril de 2026",
        "Resolución CREG 180 de 2009, art. 4",
        "Motivo: Precio <b>mal digitado",
        mark(corrected)[-1],
    ):
        assert words in text
    assert "script" not in dict(page_of(page).tags) and "Redes Uno" not in text
    corrected.cli("explain", *TOWN, "--page", page, status=3)
    corrected.cli("explain", *TOWN, "--page", tmp_path / "respuesta.pdf", status=2)
    corrected.cli("explain", *TOWN, "--page", corrected.out / MONTH / "publico" / "a.html", status=2)
    corrected.cli("explain", "--municipio", "Ninguno", "--page", tmp_path / "b.html", status=2)
    assert tree(corrected.out) == before and not (tmp_path / "b.html").exists()


def test_the_page_tells_no_other_companys_reason_and_says_when_it_was_replaced(corrected, tmp_path):
    corrected.cli("explain", "--mercado", "Centro", "--estrato", 1, "--page", tmp_path / "a.html")
    text = text_of(tmp_path / "a.html")
    assert "Tarifa subsidiada 990,00" in text and "se corrigió" in text and "digitado" not in text
    corrected.cli("explain", *TOWN, "--version", 1, "--page", tmp_path / "b.html")
    assert "no rige" in text_of(tmp_path / "b.html") and "90.120" in text_of(tmp_path / "b.html")


def test_the_page_of_a_draft_says_so_and_keeps_a_name_as_text(project, tmp_path):
    project.write(MONTH, with_rows(BOTH, "tanques", "Gas Uno,Planta Norte,<i>Unión,Nariño,,200")).run()
    project.cli("explain", "--municipio", "<i>Unión", "--page", tmp_path / "a.html")
    assert "<i>Unión" in text_of(tmp_path / "a.html") and "aún no está cerrado" in text_of(
        tmp_path / "a.html"
    )


def test_an_old_formats_folder_and_the_1998_regime_have_their_page(project, tmp_path):
    folder = ROOT / "tests" / "fixtures" / "format-1" / MONTH
    project.cli("explain", "--folder", folder, *TOWN, "--page", tmp_path / "a.html")
    assert "90.120" in text_of(tmp_path / "a.html")
    old = Project(ROOT / "examples" / "circular-1998", tmp_path / "1998")
    old.run()
    old.cli("explain", "--all", "--page", tmp_path / "b.html")
    assert "Precio del cilindro de 20 lb 4.053,36" in text_of(tmp_path / "b.html")


def test_a_replaced_versions_own_folder_says_that_it_no_longer_applies(corrected):
    for command in (("explain", *TOWN), ("verify", MONTH)):
        assert (
            "no rige"
            in corrected.cli(*command, "--folder", corrected.out / "versiones" / MONTH / "v1").stdout
        )
        assert "no rige" not in corrected.cli(*command, "--folder", corrected.out / MONTH).stdout


def test_an_explanation_of_an_altered_record_says_so(corrected, tmp_path):
    assert "no avala" not in corrected.cli("explain", *TOWN).stdout
    replace_in(corrected.out / MONTH / "auditoria" / "manifest.json", "mal digitado", "bien digitado")
    said = corrected.cli("explain", *TOWN, "--page", tmp_path / "a.html").stdout
    assert "no avala" in said and "no avala" in text_of(tmp_path / "a.html")
