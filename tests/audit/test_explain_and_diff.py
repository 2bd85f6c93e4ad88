"""Tracing a figure, and comparing two months, in each regime."""

import shutil

import pytest

from tests.samples import BOTH, MONTH, edited, with_parameters, with_rows
from tests.support import ROOT, Project


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    tables = edited(BOTH, "compras", "2000.5", "2200")
    tables = with_rows(
        tables, "tanques", *(f"Gas Uno,Planta Norte,La Unión,{d},,100" for d in ("Antioquia", "Nariño"))
    )
    project = Project.at(tmp_path_factory.mktemp("published")).write(MONTH, tables)
    project.run()
    shutil.rmtree(project.raw)
    return project


def assert_says(output, *texts):
    assert [text for text in texts if text not in output] == [], output


def test_an_lpg_price_down_to_its_cells_articles_caps_and_assumptions(published):
    options = ("--municipio", "medellin", "--canal", "domicilio", "--cilindro", "40 lb")
    output = published.cli("explain", MONTH, "--empresa", "gas uno", *options).stdout
    assert_says(
        output,
        "Publicado: cu = 5.015,87; precio_cilindro = 90.286",  # G = (3 × 2,100 + 2,300.25) / 4 = 2,150.06
        "Σ costo_gas / Σ cantidad_kg",
        "Resolución CREG 180 de 2009, art. 4",
        "Rige el precio máximo: la empresa asume $ 3.000.000,00",
        "Regla supuesta",
        "precio_maximo_kg = 2.100  ← compras.csv, celda F2",
        "c = 1.234,56  ← cargos_municipales.csv, celda G2",
    )
    assert len(output.splitlines()) < 60


@pytest.mark.parametrize("option", [("--mercado", "centro"), ("--municipio", "Monterrey")])
def test_a_subsidised_tariff_by_its_market_or_one_of_its_towns(published, option):
    assert_says(
        published.cli("explain", *option, "--estrato", 1).stdout,
        "tarifa = 990",
        "meq = 2.250  = cuv + cargo_fijo / consumo_promedio_m3",
        "(g + t) / (1 − perdidas_pct / 100) + d × fpc + cv + cc",
        "mercados.csv, celda F2",
        "Ley 1117 de 2006",
    )


def test_an_ambiguous_or_unknown_name_gets_candidates(published):
    output = published.cli("explain", "--municipio", "la union", status=2).stdout
    assert_says(output, '--departamento "Antioquia"', '--departamento "Nariño"')
    assert_says(published.cli("explain", "--municipio", "Tuqerres", status=2).stdout, '"Túquerres"')
    assert_says(published.cli("explain", "--municipio", "52838").stdout, "Túquerres")


def test_diff_against_the_month_before_by_input_and_by_component(project):
    later = edited(
        edited(BOTH, "tramos", "50.5", "60.5"), "cargos_municipales", "Túquerres,Nariño,52838", "Bello,,"
    )
    project.write(MONTH, BOTH).write("2026-04", later).run()
    assert_says(
        project.cli("diff", "2026-04").stdout,
        "2026-04 frente a 2026-03",
        "Alto: 50,5 → 60,5  (tramos.csv, celda B2)",
        "cu_glp.cu: 5 filas, +10,00 $/kg; sobre todo por t (5)",
        "cu_glp: 2 filas de menos",
    )
    assert_says(project.cli("diff", MONTH, "2026-04").stdout, "-10,00 $/kg")
    project.cli("diff", MONTH, status=3)


def test_every_command_works_on_the_1998_regime(project):
    shutil.copytree(ROOT / "examples" / "circular-1998", project.raw)
    folder = shutil.copytree(project.raw / "1998-03", project.raw / "1998-04")
    (folder / "parametros.csv").write_text(
        "parametro,valor\ng_galon,441.54\nz_galon,31.35\n", encoding="utf-8"
    )
    assert project.findings() == []
    project.run(formats="html")
    project.cli("verify", "1998-04")
    explained = project.cli("explain", "1998-03", "--concepto", "pd20", "--municipio", "Facatativá").stdout
    assert_says(explained, "4.053,36", "numeral 8.3", "parametros.csv, celda B2")
    assert_says(project.cli("diff", "1998-04").stdout, "g_galon: 431,54 → 441,54", "glp_1998.valor")
    project.cli("new", "1998-05")
    assert project.errors("1998-05") == []


def test_losses_count_by_the_pesos_that_they_add(project):
    project.write(MONTH, BOTH).write(
        "2026-04", edited(BOTH, "mercados", "1200,247.5,3.5", "1202,247.5,4.5")
    ).run()
    assert "sobre todo por perdidas_pct (3)" in project.cli("diff", "2026-04").stdout


def test_a_held_price_says_what_was_computed_and_where_its_cells_are(project):
    tables = with_parameters(BOTH, actualizacion="umbral")
    project.write(MONTH, tables).write("2026-04", edited(tables, "tanques", "1800.25", "1810.25")).run()
    output = project.cli("explain", "--municipio", "Medellín", "--canal", "tanque").stdout
    assert_says(output, "Publicado: cu = 4.006,44", "se calculó 4.016,44", "tarifas explain 2026-03")


def test_two_companies_figures_of_one_name_are_not_confused(project):
    wholesalers = "empresa,volumen_mensual,capacidad\nUna,950000,230000\nOtra,950000,100000"
    project.write("1998-03", with_parameters({}, g_galon=431.54, z_galon=31.35), mayoristas=wholesalers).run()
    assert_says(project.cli("explain", "--concepto", "ca").stdout, "celda C2", "celda C3")

    trucked = with_rows(BOTH, "compras", "Aaa,Planta Norte,Campo,1000,2000,,S-1,,")
    project.write(MONTH, with_rows(trucked, "tanques", "Aaa,Planta Norte,Bello,,,1000")).run()
    assert "TI, TAOM y Eco" in (project.out / MONTH / "auditoria" / "manifest.json").read_text(
        encoding="utf-8"
    )
