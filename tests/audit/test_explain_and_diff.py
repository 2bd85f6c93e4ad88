"""Tracing a figure, and comparing two months, in each regime."""

import shutil

import pytest
from openpyxl import load_workbook

from tests.samples import BOTH, LPG, MONTH, NETWORK, edited, with_column, with_parameters, with_rows
from tests.support import ROOT, Project, read_csv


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
        "cu_glp: ya no tiene 2 filas",
    )
    assert_says(project.cli("diff", MONTH, "2026-04").stdout, "-10,00 $/kg")
    project.cli("diff", MONTH, status=3)


def test_every_command_works_on_the_1998_regime(project):
    shutil.copytree(ROOT / "examples" / "circular-1998", project.raw)
    folder = shutil.copytree(project.raw / "1998-03", project.raw / "1998-04")
    (folder / "parametros.csv").write_text(
        "parametro,valor\ng_galon,441.54\nz_galon,31.35\n", encoding="utf-8"
    )
    assert [(item["code"], item["cell"]) for item in project.findings()] == [("STANDING_CHANGED", "B2")]
    project.run(formats="html")
    project.cli("verify", "1998-04")
    explained = project.cli("explain", "1998-03", "--concepto", "pd20", "--municipio", "Facatativá").stdout
    assert_says(explained, "4.053,36", "numeral 8.3", "parametros.csv, celda B2")
    assert_says(project.cli("diff", "1998-04").stdout, "g_galon: 431,54 → 441,54", "glp_1998.valor")
    project.cli("new", "1998-05")
    assert project.errors("1998-05") == []


def test_a_default_that_stands_for_a_blank_cell_is_said_to(project):
    project.write(MONTH, with_column(NETWORK, "mercados", "fpc,cv", ",0")).run()
    lines = project.cli("explain", "--usuario", "no residencial").stdout.splitlines()
    (blank,) = [lines[at - 1] for at, line in enumerate(lines) if "celda en blanco" in line]
    assert "fpc = 1" in blank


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


def test_diff_names_the_rule_that_explain_does(project):
    option = "empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct"
    row = "Redes Uno,Centro,residencial,1,1000,0"
    project.write(MONTH, NETWORK, opcion_tarifaria=f"{option},cuva_anterior,saldo_anterior\n{row},1500,0")
    project.write(
        "2026-04",
        edited(edited(NETWORK, "mercados", "1200", "1296.5"), "subsidios", "12,56", "12,"),
        opcion_tarifaria=f"{option}\n{row}",
        indices="mes,ipc\n2026-02,100\n2026-03,101",
    ).run()
    assert_says(
        project.cli("explain", "--mercado", "Centro", "--all").stdout,
        "Rige la variación mensual permitida",
        "Rige la variación del IPC",
    )
    assert_says(
        project.cli("diff", "2026-04").stdout,
        "cuva: 1 fila, +15,15 $/m³; sobre todo por la variación mensual permitida (1)",
        # Stratum 2 is still at a given 45%, of a Meq that rose by 100.
        "tarifa: 2 filas, entre +9,90 y +55,00 $/m³; sobre todo por la variación del IPC (1) y meq (1)",
    )


def test_a_renamed_market_or_plant_is_a_row_that_changed(project):
    later = edited(BOTH, "tramos", "50.5", "60.5")
    later = {n: t.replace("Centro", "Llano").replace("Planta Norte", "Planta Uno") for n, t in later.items()}
    names = "columna,escrito,nombre\nmercado,Centro,Llano\nplanta,Planta Norte,Planta Uno"
    project.write(MONTH, BOTH).write("2026-04", later, nombres=names).run()
    forwards, backwards = project.cli("diff", "2026-04").stdout, project.cli("diff", MONTH, "2026-04").stdout
    assert_says(forwards, "«Centro» → «Llano»", "«Planta Norte» → «Planta Uno»", "cu_glp.cu: 7 filas, +10,00")
    assert_says(backwards, "«Llano» → «Centro»", "cu_glp.cu: 7 filas, -10,00")
    assert (
        "ya no tiene" not in forwards and forwards.count("ahora tiene") == 1
    )  # The rows of `nombres` itself.


def test_diff_leads_to_the_analysts_own_cell_where_it_was_converted_or_joined(project):
    whose, plant = "empresa;planta", "Gas Uno;Planta Norte"

    def month(tonnes, at_the_shop):
        return LPG | {
            "compras": f"{whose};fuente;cantidad;unidad;precio ($/kg)\n{plant};A;{tonnes};t;2000",
            "cargos_municipales": None,
            "casa": f"{whose};municipio;18 kg\n{plant};Bello;18000",
            "tienda": f"Lista\n{whose};municipio;45 kg;18 kg\n{plant};Bello;9000;{at_the_shop}",
            "equivalencias": """
                hoja,tabla,columna,encabezado,unidad
                casa,cargos_municipales,domicilio,tamaños,$/cilindro
                tienda,cargos_municipales,expendio,tamaños,$/cilindro
            """,
        }

    project.write(MONTH, month(30, 9000)).write("2026-04", month(31, 10000)).run()
    output = project.cli("diff", "2026-04").stdout
    assert_says(
        output,
        "500 → 555,555556  (tienda.csv, celda E3; dice expendio ($/cilindro) = 10.000)",
        "30.000 → 31.000  (compras.csv, celda D2; dice cantidad (t) = 31)",
    )
    assert output.count("compras.csv") == 1


def test_diffs_workbook_has_the_csvs_rows_with_real_numbers(project, tmp_path):
    project.write(MONTH, BOTH).write("2026-04", edited(BOTH, "tramos", "50.5", "167.71")).run()
    project.cli("diff", "2026-04", "--csv", tmp_path / "d.csv", "--xlsx", tmp_path / "d.xlsx")
    headers, *rows = load_workbook(tmp_path / "d.xlsx")["Diferencias"].values
    listed = read_csv(tmp_path / "d.csv")
    assert len(set(headers)) == len(headers) and len(set(rows)) == len(rows) == len(listed)
    assert (
        "Cilindro (kg)" in headers and "Mercado" not in headers and not any("_" in text for text in headers)
    )
    first, second = (dict(zip(headers, row, strict=True)) for row in rows[:2])
    assert (first["Qué cambió"], first["Diferencia"], first["Unidad"]) == ("Inversión TI", 117.21, "$/kg")
    assert first["Celda de origen"] == "tramos.csv, celda B2"
    assert (second["Qué cambió"], second["Se debe sobre todo a"]) == (
        "Costo unitario CU",
        "Transporte por ducto T",
    )
    project.cli("diff", "2026-04", "--csv", tmp_path / "e.csv", "--xlsx", tmp_path / "d.xlsx", status=3)
    assert not (tmp_path / "e.csv").exists()


def test_a_row_that_a_rule_subtracts_says_so_wherever_its_cell_is_cited(project):
    tables = with_rows(LPG, "compras", "Gas Uno,Planta Norte,Campo,500,2300.25,,S-72,,")
    rules = "hoja,encabezado,valor,accion\ncompras,Tipo,NC,resta\ncompras,Tipo,FV,cuenta"
    project.write(MONTH, with_column(tables, "compras", "Tipo", "FV", "FV", "NC"), filtros=rules).run(
        formats="xlsx"
    )
    lines = project.cli("explain", "--municipio", "Túquerres").stdout.splitlines()
    (at,) = (
        at for at, line in enumerate(lines) if "Resta por una regla de «filtros»: «Tipo» dice «NC»" in line
    )
    assert lines[at - 1].endswith("cantidad_kg = -500  ← compras.csv, celda D4")
    sheet = load_workbook(project.out / MONTH / "interno" / "gas-uno" / "calculo.xlsx")["compras"]
    assert [row[3] for row in sheet.values if "«filtros»" in row[-1]] == [-500]
