"""Tampering with each kind of file, with and without rewriting the checksums."""

import shutil

import pytest
from openpyxl import load_workbook

from tests.forgery import (
    claim_another_release,
    claim_other_versions,
    fingerprint_of,
    repack,
    replace_in,
    rewrite_checksums,
)
from tests.samples import BOTH, LPG, MONTH, edited
from tests.support import Project, tree

BEFORE = "2026-02"
PAGE, WORKBOOK = "publico/gas-uno/index.html", "publico/gas-uno/tarifas.xlsx"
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
        lambda folder, _: replace_in(folder / "interno" / "revision.html", "<td>3 %", "<td>3,5 %"),
        forge_workbook,
        forge_pdf,
    ],
    ids=["table", "page", "open data", "review", "workbook", "pdf"],
)
@pytest.mark.parametrize("claim", [{}, {"build": "0" * 64}], ids=["library", "release"])
def test_claiming_other_versions_does_not_hide_a_forged_figure(project, folder, tmp_path, forge, claim):
    forge(folder, Project.at(tmp_path / "forger"))
    claim_other_versions(folder, **claim)
    rewrite_checksums(folder)
    assert "SHA256SUMS los avala" in project.cli("verify", MONTH, status=1).stdout


def test_the_chain_is_checked_where_the_month_before_is_at_hand(project, folder, original):
    shutil.copytree(original.out / BEFORE, project.out / BEFORE)
    assert "tal como está publicado" in project.cli("verify", MONTH).stdout
    project.write(BEFORE, LPG).run(BEFORE)
    assert "desactualizado" in project.cli("verify", MONTH, status=1).stdout


def test_only_the_fingerprint_shows_that_a_month_was_made_anew(project):
    project.write(MONTH, BOTH).run()
    fingerprint = fingerprint_of(project.out / MONTH)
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


def test_a_page_of_another_release_that_lacks_a_tariff_is_said_to(project, folder):
    replace_in(folder / PAGE, "88.943", "")
    claim_another_release(folder)
    output = project.cli("verify", MONTH).stdout
    assert "Comprobados solo en parte" in output and "sin 1 tarifa del mes (88.943,00)" in output


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("88.943, 88.943 y 88.943,00", 0),
        ("G: 2.075,44, 2.075,4 o 2.075", 0),
        ("Cargo de distribución: 1.500,50", 0),
        ("Resolución CREG 777 de 2008. Página 101 de 102", 0),
        ("G: 2.075,45", 1),
        ("G: 2.076", 1),
        ("Recargo: 777", 1),
    ],
)
def test_another_release_may_print_the_months_figures_in_any_way_and_no_other(project, folder, words, status):
    replace_in(folder / PAGE, "</main>", f"<p>{words}</p></main>")
    claim_another_release(folder)
    assert PAGE in project.cli("verify", MONTH, status=status).stdout


def test_another_companys_tariff_is_not_one_of_a_notices_figures(project):
    project.write(MONTH, BOTH).run(formats="html")
    replace_in(project.out / MONTH / PAGE, "</main>", "<p>1.950,25</p></main>")
    claim_another_release(project.out / MONTH)
    assert "no son del mes: 1.950,25" in project.cli("verify", MONTH, status=1).stdout


def test_another_releases_warnings_are_no_evidence_of_forgery(project, folder):
    replace_in(
        folder / "interno" / "revision.html", "</main>", "<li>Subió de 1.111,11 a 2.222,22.</li></main>"
    )
    replace_in(folder / "auditoria" / "manifest.json", '"warnings": [', '"notes": ["Subió."], "warnings": [')
    claim_another_release(folder)
    assert "(2):\n  auditoria/manifest.json\n  interno/revision.html" in project.cli("verify", MONTH).stdout


def swap_towns(content):
    one, other = "Medellín".encode(), "Túquerres".encode()
    return other.join(piece.replace(other, one) for piece in content.split(one))


@pytest.mark.parametrize("claim", [{}, {"build": "0" * 64}], ids=["library", "release"])
@pytest.mark.parametrize(
    "name", ["publico/gas-uno/cu_glp.csv", "publico/gas-uno/tarifas.json", "tablas/cu_glp.csv"]
)
def test_names_in_tables_and_open_data_are_compared_under_any_version(project, folder, name, claim):
    (folder / name).write_bytes(swap_towns((folder / name).read_bytes()))
    claim_other_versions(folder, **claim)
    rewrite_checksums(folder)
    assert f"los avala:\n  {name}\n" in project.cli("verify", MONTH, status=1).stdout


@pytest.mark.parametrize(("old", "status"), [("Planta de envasado.", 0), ("tarifas de marzo", 1)])
def test_only_the_descriptions_of_the_open_datas_schema_may_change(project, folder, old, status):
    replace_in(folder / "publico" / "gas-uno" / "datapackage.json", old, "Otra cosa")
    claim_another_release(folder)
    assert "datapackage.json" in project.cli("verify", MONTH, status=status).stdout


def test_documents_of_other_bytes_are_named_and_fail_strict_unless_the_fingerprint_vouches(project, folder):
    genuine, files = fingerprint_of(folder), len(tree(folder))
    project.cli("verify", MONTH, "--strict")
    (folder / PAGE).write_bytes(swap_towns((folder / PAGE).read_bytes()))
    repack(folder / WORKBOOK, swap_towns)
    claim_other_versions(folder)
    rewrite_checksums(folder)
    output = project.cli("verify", MONTH).stdout
    assert f"Comprobados solo en parte (2):\n  {PAGE}\n  {WORKBOOK}\n" in output
    assert f"{files - 2} archivos salen de sus insumos; 2 archivos más, solo en parte" in output
    assert "NO se verifica" in project.cli("verify", MONTH, "--strict", status=1).stdout
    project.cli("verify", MONTH, "--strict", "--fingerprint", genuine, status=1)
    project.cli("verify", MONTH, "--strict", "--fingerprint", fingerprint_of(folder))


def test_a_workbook_that_another_zlib_compressed_is_checked_in_full(project, folder):
    genuine = (folder / WORKBOOK).read_bytes()
    repack(folder / WORKBOOK)
    assert (folder / WORKBOOK).read_bytes() != genuine
    rewrite_checksums(folder)
    project.cli("verify", MONTH, "--strict")
    repack(folder / WORKBOOK, swap_towns)
    rewrite_checksums(folder)
    assert WORKBOOK in project.cli("verify", MONTH, status=1).stdout


def test_what_excel_and_windows_leave_in_the_folder_is_named_and_fails_nothing(project, folder):
    clutter = ["interno/gas-uno/~$calculo.xlsx", "publico/Thumbs.db", "auditoria/entradas/desktop.ini"]
    for name in clutter:
        (folder / name).write_bytes(b"x")
    output = project.cli("verify", MONTH, "--strict").stdout
    assert all(name in output for name in clutter)
    project.cli("close", MONTH)


@pytest.mark.parametrize("name", ["auditoria/entradas/compras.csv", "auditoria/entradas", "publico"])
def test_a_link_in_the_folder_is_refused_and_not_followed(project, folder, tmp_path, name):
    outside = (folder / name).rename(tmp_path / "fuera")
    try:
        (folder / name).symlink_to(outside, outside.is_dir())
    except OSError:
        pytest.skip("this account cannot make symbolic links")
    assert f"no se leyó: {name}." in project.cli("verify", MONTH, status=1).stdout
