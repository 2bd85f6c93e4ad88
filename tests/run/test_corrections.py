"""Closing a month, correcting it, and what that does to the months after."""

import json
from hashlib import sha256

import pytest

from tests.documents import text_of
from tests.samples import BOTH, LPG, MONTH, NETWORK, edited
from tests.support import ROOT, Project, read_csv, tree

NEXT = "2026-04"
# 100 $/kg less on a quarter of the kilos, and 10 $/m³ more of D.
CORRECTED = edited(edited(BOTH, "compras", "2300.25", "2200.25"), "rangos", ",400,", ",410,")


@pytest.fixture
def closed(project):
    project.write(MONTH, BOTH).run()
    project.cli("close", MONTH)
    return project


def states(project):
    months = json.loads(project.cli("status", "--json", "--today", "2026-04-03").stdout)["months"]
    return [month["state"] for month in months]


def test_a_closed_month_is_replaced_only_with_a_reason(closed):
    before = tree(closed.out)
    assert "MONTH_CLOSED" in closed.write(MONTH, CORRECTED).run(status=3).stderr
    closed.run(MONTH, "--correct", " ", status=2)
    assert tree(closed.out) == before


def test_a_draft_needs_no_reason_and_takes_none(project):
    project.write(MONTH, BOTH).run()
    project.write(MONTH, CORRECTED).run()
    assert project.table(MONTH, "cu_glp")[0]["g"] == "2050.44"
    assert "NOT_CLOSED" in project.run(MONTH, "--correct", "Porque sí", status=3).stderr
    assert not (project.out / "versiones").exists()


def test_each_replaced_version_is_kept_and_verifies(closed):
    first = tree(closed.out / MONTH)
    closed.write(MONTH, CORRECTED).run(MONTH, "--correct", "Precio mal digitado")
    second = tree(closed.out / MONTH)
    closed.run(status=3)
    closed.write(MONTH, BOTH).run(MONTH, "--correct", "Orden de la SSPD")
    assert [tree(closed.out / "versiones" / MONTH / name) for name in ("v1", "v2")] == [first, second]
    for version in (("--version", 1), ("--version", 2), ()):
        closed.cli("verify", MONTH, *version)
    assert "g = 2.050,44" in closed.cli("explain", "--version", 2, "--municipio", "Túquerres").stdout


def test_a_correction_prints_its_fingerprint_and_verify_recognises_the_old_one(closed):
    def fingerprint():
        return sha256((closed.out / MONTH / "auditoria" / "SHA256SUMS").read_bytes()).hexdigest()

    old = fingerprint()
    output = closed.write(MONTH, CORRECTED).run(MONTH, "--correct", "Precio mal digitado").stdout
    assert fingerprint() in output
    closed.cli("verify", MONTH, "--fingerprint", fingerprint())
    assert "--version" in closed.cli("verify", MONTH, "--fingerprint", old, status=1).stdout


def test_closing_a_draft_whose_inputs_changed_says_so(project):
    project.write(MONTH, BOTH).run()
    assert "INPUTS_CHANGED" in project.write(MONTH, CORRECTED).cli("close", MONTH).stderr
    assert project.write(MONTH, BOTH).cli("close", MONTH).stderr == ""


def test_the_new_notice_says_that_it_corrects_an_earlier_one(closed):
    closed.write(MONTH, CORRECTED).cli("run", MONTH, "--correct", "Precio <mal> #digitado")
    for name in ("aviso.pdf", "prensa.pdf", "index.html", "tarifas.xlsx"):
        text = text_of(closed.out / MONTH / "publico" / "gas-uno" / name)
        assert "corrige y reemplaza" in text and "<mal>" in text, name
    closed.cli("verify", MONTH)


def test_diff_gives_what_was_charged_too_much_or_too_little(closed, tmp_path):
    closed.write(MONTH, CORRECTED).run(MONTH, "--correct", "Precio mal digitado")
    output = closed.cli("diff", MONTH, "--csv", tmp_path / "cambios.csv").stdout
    assert "2.300,25 → 2.200,25  (compras.csv, celda E3)" in output and "sobre todo por g (7)" in output
    assert "se cobró de más 25,00 $/kg en cu (7 filas)" in output
    assert "se cobró de más entre $ 450 y $ 1.125" in output  # 25 $/kg, in 18 and 45 kg.
    assert "se cobró de menos entre 10,00 y 10,89 $/m³" in output
    rows = [row for row in read_csv(tmp_path / "cambios.csv") if row["columna"] == "precio_cilindro"]
    assert {(row["cilindro_kg"], row["cobrado_de_mas"]) for row in rows} == {("18", "450"), ("45", "1125")}
    closed.cli("diff", MONTH, "--csv", tmp_path / "cambios.csv", status=3)


def test_later_months_go_stale_and_nothing_is_built_on_them(closed):
    closed.write(NEXT, BOTH).run()
    assert "LATER_MONTHS_STALE" in closed.write(MONTH, CORRECTED).run(MONTH, "--correct", "Error").stderr
    assert states(closed) == ["closed", "stale"]
    closed.cli("close", NEXT, status=3)
    assert "STALE_MONTH" in closed.write("2026-05", BOTH).run(status=3).stderr
    closed.run(NEXT)
    closed.run()
    assert states(closed) == ["closed", "published", "published"]


def test_a_correction_that_changes_no_figure_leaves_later_months_alone(closed):
    closed.write(NEXT, BOTH).run()
    closed.write(MONTH, textos="empresa,seccion,texto\nGas Uno,nota,Hola").run(MONTH, "--correct", "Una nota")
    assert states(closed) == ["closed", "published"]


def test_publishing_an_older_month_of_the_same_company_makes_the_later_ones_stale(project):
    project.write(NEXT, BOTH).run()
    assert "LATER_MONTHS_STALE" in project.write("2026-01", BOTH).run("2026-01").stderr
    assert "La cadena está rota" in project.cli("verify", NEXT, status=1).stdout


def test_the_examples_can_share_an_output_folder_in_any_order(tmp_path):
    for name in ("gases-del-llano", "gases-del-caribe", "costa", "circular-1998") * 2:
        project = Project(ROOT / "examples" / name, tmp_path)
        assert "STALE" not in project.run().stderr
    project.cli("verify", "2023-01")


def test_a_company_that_returns_does_not_lose_a_month_that_was_added_behind_others(project):
    project.write(MONTH, NETWORK).run()
    project.write("2026-01", LPG).run("2026-01")
    assert "STALE_MONTH" in project.write(NEXT, BOTH).run(status=3).stderr
    project.run(MONTH)
    project.run(NEXT)
    assert project.table(NEXT, "indices_glp")[0]["mes_base"] == "2026-01"


def test_only_the_corrected_companys_notice_gives_the_reason(project):
    project.write(MONTH, BOTH).run(formats="html")
    project.cli("close", MONTH)
    project.write(MONTH, edited(BOTH, "tramos", "50.5", "40.5")).run(MONTH, "--correct", "Tramo mal digitado")
    public = tree(project.out / MONTH / "publico")  # A correction keeps the formats that were official.
    assert {path.partition("/")[0] for path, content in public.items() if b"mal digitado" in content} == {
        "gas-uno"
    }
    project.cli("verify", MONTH)


def test_check_says_that_a_month_is_closed(closed):
    assert "--correct" in closed.warnings("CLOSED")[0]["message"]


def test_a_corrected_name_that_no_tariff_rests_on_leaves_later_months_alone(closed):
    closed.write(NEXT, BOTH).run()
    closed.write(MONTH, edited(BOTH, "compras", "Campo", "Pozo")).run(MONTH, "--correct", "Otra fuente")
    assert states(closed) == ["closed", "published"]
    closed.cli("verify", NEXT)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (edited(BOTH, "rangos", "150", "100"), "se cobró de más 50,00 $/m³ en d"),
        (edited(edited(BOTH, "rangos", "0,60", "0,30"), "rangos", "61,", "31,"), "revise aparte su cobro"),
        (
            BOTH | {"otros_cargos": "empresa,concepto,valor\nRedes Uno,Conexión,600000"},
            "de más $ 100.000 en Conexión",
        ),
    ],
)
def test_diff_never_says_that_nothing_was_overcharged_when_something_was(project, tables, words):
    project.write(MONTH, BOTH, otros_cargos="empresa,concepto,valor\nRedes Uno,Conexión,700000").run()
    project.cli("close", MONTH)
    project.write(MONTH, tables).run(MONTH, "--correct", "Error")
    output = project.cli("diff", MONTH).stdout
    assert words in output and "no se cobró" not in output
