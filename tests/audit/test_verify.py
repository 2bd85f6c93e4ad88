"""Tampering with each kind of file, with and without rewriting the checksums."""

import hashlib
import json
import shutil

import pytest
from openpyxl import load_workbook

from tests.samples import BOTH, LPG, MONTH, edited
from tests.support import Project, tree

BEFORE = "2026-02"
FILES = [
    "tablas/cu_glp.csv",
    "publico/gas-uno/aviso.pdf",
    "publico/gas-uno/index.html",
    "publico/gas-uno/tarifas.xlsx",
    "interno/gas-uno/calculo.xlsx",
    "auditoria/entradas/compras.csv",
    "auditoria/estado_inicial/glp.csv",
    "auditoria/estado_final/glp.csv",
    "auditoria/manifest.json",
]


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("original"))
    project.write(BEFORE, edited(LPG, "compras", "30000", "29000")).run()
    project.write(MONTH, LPG).cli("run")
    return project


@pytest.fixture
def folder(original, project):
    """A copy of the month, alone: no inputs, and no other month."""
    return shutil.copytree(original.out / MONTH, project.out / MONTH)


def rewrite_checksums(folder):
    files = {path: content for path, content in tree(folder).items() if path != "auditoria/SHA256SUMS"}
    lines = (f"{hashlib.sha256(content).hexdigest()}  {path}\n" for path, content in sorted(files.items()))
    (folder / "auditoria" / "SHA256SUMS").write_bytes("".join(lines).encode())


def replace_in(path, old, new):
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))


def claim_other_versions(folder, **versions):
    path = folder / "auditoria" / "manifest.json"
    manifest = json.loads(path.read_bytes())
    manifest["versions"]["libraries"]["typst"] = "0.1.0"
    manifest["versions"] |= versions
    path.write_text(json.dumps(manifest), encoding="utf-8")


def test_a_month_verifies_from_its_own_folder_and_says_what_it_cannot_prove(project, folder, tmp_path):
    before = tree(tmp_path)
    output = project.cli("verify", MONTH).stdout
    assert "no va firmado" in output and "la cadena no se comprobó" in output
    assert tree(tmp_path) == before
    project.cli("verify", MONTH, "--folder", folder.rename(tmp_path / "para el auditor"))


@pytest.mark.parametrize("is_covered_up", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_a_changed_file_is_caught(project, folder, name, is_covered_up):
    with (folder / name).open("ab") as file:
        file.write(b"\n")
    if is_covered_up:
        rewrite_checksums(folder)
    output = project.cli("verify", MONTH, status=1).stdout
    assert is_covered_up or name in output


def test_changed_missing_and_unexpected_files_are_reported_apart(project, folder):
    replace_in(folder / "tablas" / "cu_glp.csv", "4941.25", "4941.26")
    (folder / "publico" / "gas-uno" / "prensa.pdf").rename(folder / "otra.pdf")
    assert project.cli("verify", MONTH, status=1).stdout.splitlines()[:6] == [
        "Archivos cambiados:",
        "  tablas/cu_glp.csv",
        "Archivos faltantes:",
        "  publico/gas-uno/prensa.pdf",
        "Archivos inesperados:",
        "  otra.pdf",
    ]


@pytest.mark.parametrize(
    "name", ["publico/gas-uno/aviso.pdf", "auditoria/entradas/tanques.csv", "auditoria/manifest.json"]
)
def test_a_removed_file_is_caught_though_the_checksums_were_rewritten(project, folder, name):
    (folder / name).unlink()
    rewrite_checksums(folder)
    assert "NO se verifica" in project.cli("verify", MONTH, status=1).stdout


def test_under_other_versions_bytes_alone_are_not_a_difference_of_tariffs(project, folder):
    claim_other_versions(folder)
    with (folder / "publico" / "gas-uno" / "aviso.pdf").open("ab") as file:
        file.write(b"\n% Written by another release\n")
    rewrite_checksums(folder)
    output = project.cli("verify", MONTH).stdout
    assert "typst 0.1.0" in output and "no es una diferencia de tarifas" in output


def forge_workbook(folder, _):
    path = folder / "publico" / "gas-uno" / "tarifas.xlsx"
    book = load_workbook(path)
    next(cell for row in book["Cilindros"].rows for cell in row if cell.value == 88943).value = 88942
    book.save(path)


def forge_pdf(folder, other):
    other.write(MONTH, edited(LPG, "tanques", "1800.25", "1800.26")).run(formats="pdf")
    shutil.copy(other.out / MONTH / "publico" / "gas-uno" / "aviso.pdf", folder / "publico" / "gas-uno")


@pytest.mark.parametrize(
    "forge",
    [
        lambda folder, _: replace_in(folder / "tablas" / "cu_glp.csv", "4941.25", "4941.26"),
        lambda folder, _: replace_in(folder / "publico" / "gas-uno" / "index.html", "88.943", "88.942"),
        lambda folder, _: replace_in(folder / "publico" / "gas-uno" / "tarifas.json", "88943", "88942"),
        forge_workbook,
        forge_pdf,
    ],
    ids=["table", "page", "open data", "workbook", "pdf"],
)
def test_claiming_other_versions_does_not_hide_a_forged_figure(project, folder, tmp_path, forge):
    forge(folder, Project.at(tmp_path / "forger"))
    claim_other_versions(folder)
    rewrite_checksums(folder)
    assert "SHA256SUMS los avala" in project.cli("verify", MONTH, status=1).stdout


def test_the_chain_is_checked_where_the_month_before_is_at_hand(project, folder, original):
    shutil.copytree(original.out / BEFORE, project.out / BEFORE)
    assert "tal como está publicado" in project.cli("verify", MONTH).stdout
    project.write(BEFORE, LPG).run(BEFORE)
    assert "desactualizado" in project.cli("verify", MONTH, status=1).stdout


def test_only_the_fingerprint_shows_that_a_month_was_made_anew(project):
    project.write(MONTH, BOTH).run()
    fingerprint = hashlib.sha256((project.out / MONTH / "auditoria" / "SHA256SUMS").read_bytes()).hexdigest()
    assert fingerprint in project.cli("close", MONTH).stdout
    project.cli("verify", MONTH, "--fingerprint", fingerprint)
    shutil.rmtree(project.out)
    project.write(MONTH, edited(BOTH, "tanques", "1800.25", "1700")).run()
    project.cli("verify", MONTH)
    project.cli("verify", MONTH, "--fingerprint", fingerprint, status=1)


def test_no_month_is_built_on_an_altered_state(project, folder):
    replace_in(folder / "auditoria" / "estado_final" / "glp.csv", "2075.44", "2000.00")
    assert "DAMAGED_RECORD" in project.write("2026-04", LPG).run(status=1).stderr


def test_explain_and_close_refuse_an_altered_table(project, folder):
    replace_in(folder / "tablas" / "cu_glp.csv", "4941.25", "4941.26")
    assert "DAMAGED_RECORD" in project.cli("explain", "--municipio", "Medellín", status=1).stderr
    assert "DAMAGED_RECORD" in project.cli("close", MONTH, status=1).stderr


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("publico/gas-uno/index.html", "88.943", "211.779"),
        ("publico/gas-uno/cu_glp.csv", "88943", "211779"),
        ("auditoria/manifest.json", '"value": "3"', '"value": "9"'),
    ],
)
def test_claiming_another_release_does_not_let_one_price_stand_for_another(project, folder, name, old, new):
    replace_in(folder / name, old, new)
    claim_other_versions(folder, build="0" * 64)
    rewrite_checksums(folder)
    assert name in project.cli("verify", MONTH, status=1).stdout


def test_a_page_that_another_release_laid_out_differently_is_said_to_be_checked_in_part(project, folder):
    replace_in(folder / "publico" / "gas-uno" / "index.html", "88.943", "")
    claim_other_versions(folder, build="0" * 64)
    rewrite_checksums(folder)
    assert "Comprobados solo en parte" in project.cli("verify", MONTH).stdout
