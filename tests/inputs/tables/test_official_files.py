"""DANE's and Banco de la República's downloads, dropped in unchanged."""

import shutil

import pytest

from pipeline.basics.edition import TODAY
from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.tables.divipola import Divipola, read_divipola
from tests.samples import LPG, MONTH, NETWORK, edited
from tests.support import REAL_FILES, needs_real_files

# Gases del Caribe's fixed charge of May 2020, 3,894, was 3,857 in July.
INDEXED = NETWORK | {
    "mercados": """
        empresa,mercado,g,t,perdidas_pct,cargo_fijo,cargo_fijo_mes_base,cargo_fijo_productividad_pct
        Redes Uno,Centro,1200,247.5,3.5,3894,2020-04,0.125
    """
}
DIVIPOLA = """
    Código Departamento,Nombre Departamento,Código Municipio,Nombre Municipio,Latitud
    05,ANTIOQUIA,05001,MEDELLÍN,6.2
    05,ANTIOQUIA,05400,LA UNIÓN,5.9
    52,NARIÑO,52399,LA UNIÓN,1.6
    52,NARIÑO,52838,TÚQUERRES,1.1
"""
LISTS = ["DIVIPOLA_datos_gov_co.csv", "DIVIPOLA_Municipios.xlsx", "DIVIPOLA_Municipios_cp1252.csv"]


def with_download(project, month, tables, name):
    shutil.copy(REAL_FILES / "dane" / name, project.write(month, tables).raw / month)
    return project


def july_charge(project):
    project.run()
    return round(float(project.table("2020-07", "cu_redes")[0]["cargo_fijo"]))


@needs_real_files
@pytest.mark.parametrize("name", ["IPC_Indices_ene2026.xlsx", "BanRep_IPC_Serie_variaciones_2023-10.csv"])
def test_a_real_ipc_download_serves_as_indices(project, name):
    assert july_charge(with_download(project, "2020-07", INDEXED, name)) == 3857
    assert project.findings() == []


@needs_real_files
def test_an_old_download_names_the_month_that_it_lacks(project):
    tables = edited(INDEXED, "mercados", "2020-04", "2019-12")
    with_download(project, "2020-07", tables, "BanRep_IPC_Serie_variaciones_2020-02.xlsx")
    (error,) = project.findings(severity="error")
    assert error["code"] == "MISSING_INDEX" and "junio de 2020" in error["message"]
    # 3,894 × (1 − 0.125%)² × 104.94 / 103.80
    with_download(project, "2020-03", tables, "BanRep_IPC_Serie_variaciones_2020-02.xlsx").run("2020-03")
    assert project.table("2020-03", "cu_redes")[0]["cargo_fijo"] == "3926.93"


@needs_real_files
def test_real_inflation_rates_are_not_the_index(project):
    with_download(project, "2020-07", INDEXED, "BanRep_graficador_inflacion_anual.xlsx")
    assert {item["code"] for item in project.findings()} == {"MISSING_INDEX", "NOT_AN_INDEX"}


def test_a_table_of_months_by_years_serves_as_indices(project):
    table = "Índice de Precios al Consumidor (IPC),,\nMes,2019,2020\nAbril,102.12,105.70\nJunio,102.71,104.97"
    assert july_charge(project.write("2020-07", INDEXED, descarga=table)) == 3857


@pytest.mark.parametrize(
    ("table", "first", "second"),
    [
        (
            "IPC,,\nMes,Ciudad,Índice\n2020-04,Total,105.70\n2020-04,Tunja,104\n"
            "2020-06,Total,104.97\n2020-06,Tunja,103",
            "C3",
            "C4",
        ),
        (
            "IPC,\nMes,2020\nAbril,105.70\nJunio,104.97\nSin alimentos,\nMes,2020\nAbril,104\nJunio,103",
            "B3",
            "B7",
        ),
    ],
)
def test_a_download_of_several_series_is_one_error(project, table, first, second):
    (error,) = project.write("2020-07", INDEXED, descarga=table).findings(severity="error")
    assert (error["code"], error["cell"]) == ("DUPLICATE_KEY", second) and first in error["message"]


def test_a_download_may_repeat_a_month_with_its_value(project):
    table = "IPC,\nMes,2020\nAbril,105.70\nJunio,104.97\nJunio,104.97"
    assert july_charge(project.write("2020-07", INDEXED, descarga=table)) == 3857


def test_a_download_and_the_sheet_must_agree(project):
    table = "IPC,\nMes,2020\nAbril,105.70\nJunio,104.97"
    project.write("2020-07", INDEXED, descarga=table, indices="mes,ipc\n2020-06,104.79")
    assert project.errors() == [("DUPLICATE_KEY", "indices.csv", "B2")]


@pytest.fixture(params=[None, *(pytest.param(name, marks=needs_real_files) for name in LISTS)])
def with_divipola(request, project):
    def write(place):
        tables = edited(LPG, "cargos_municipales", "Túquerres,Nariño,52838", place)
        if request.param:
            return with_download(project, MONTH, tables, request.param)
        return project.write(MONTH, tables, divipola=DIVIPOLA)

    return write


@pytest.mark.parametrize(("place", "code"), [("Tuquerres,,", "52838"), ("La Unión,Nariño,", "52399")])
def test_divipola_fills_in_a_code_that_has_one_answer(with_divipola, place, code):
    project = with_divipola(place)
    assert project.run().stderr == ""
    assert project.row(MONTH, "cu_glp", codigo_dane=code, canal="expendio")["departamento"] == "Nariño"


def test_divipola_never_guesses_between_namesakes(with_divipola):
    project = with_divipola("La Unión,,")
    warnings = project.run().stderr
    assert "05400" in warnings and "52399" in warnings
    assert project.row(MONTH, "cu_glp", municipio="La Unión", canal="expendio")["codigo_dane"] == ""


@pytest.mark.parametrize("place", ["Túquerres,Nariño,52399", "Túquerres,Nariño,52999"])
def test_divipola_refuses_a_code_that_is_not_the_towns(with_divipola, place):
    assert with_divipola(place).errors() == [("PLACE_CONFLICT", "cargos_municipales.csv", "E4")]


CENTRES = """
    Código,Nombre,Código,Nombre,Código,Nombre,Latitud
    05,ANTIOQUIA,05001,MEDELLÍN,05001000,MEDELLÍN,6.2
    05,ANTIOQUIA,05001,MEDELLÍN,05001001,PALMITAS,6.3
    05,ANTIOQUIA,05001,MEDELLÍN,05001013,SAN JOSÉ DEL MANZANILLO,6.2
    05,ANTIOQUIA,05148,EL CARMEN DE VIBORAL,05148000,EL CARMEN DE VIBORAL,6.1
    05,ANTIOQUIA,05658,SAN JOSÉ DE LA MONTAÑA,05658000,SAN JOSÉ DE LA MONTAÑA,6.8
    13,BOLÍVAR,13468,SANTA CRUZ DE MOMPOX,13468000,SANTA CRUZ DE MOMPOX,9.2
"""


@pytest.mark.parametrize(
    ("place", "code", "warning"),
    [
        ("Mompós,,", "13468", ""),
        ("Mompós,Bolívar,13468", "13468", ""),
        ("Mompós,Bolívar,13468000", "13468000", ""),
        ("Carmen de Viboral,Antioquia,", "05148", ""),
        ("San José del Manzanillo,Antioquia,", "05001013", ""),
        ("Palmitas,Antioquia,05001001", "05001001", ""),
        ("Palmitas,Antioquia,05001013", "05001013", "¿Es 05001001"),
        ("Palmitas,Antioquia,05001999", "05001999", "no está entre los centros poblados de MEDELLÍN"),
        ("La Montaña,Antioquia,", "", "puede ser 05658"),
    ],
)
def test_everyday_names_and_villages(project, place, code, warning):
    tables = edited(LPG, "cargos_municipales", "Túquerres,Nariño,52838", place)
    said = " ".join(project.write(MONTH, tables, divipola=CENTRES).run().stderr.split())
    assert warning in said and bool(warning) == bool(said)
    assert (
        project.row(MONTH, "cu_glp", municipio=place.split(",")[0], canal="expendio")["codigo_dane"] == code
    )


@needs_real_files
def test_the_real_list_of_centres_knows_every_place_by_its_own_name():
    path = REAL_FILES / "dane" / "DIVIPOLA_CentrosPoblados.xlsx"
    divipola = Divipola()
    divipola.add(read_divipola(read_sheets(path.name, path.read_bytes())[-1]), TODAY)
    assert len(divipola.centres) == 7316 + 1104  # Its rows of type CP and CM.
    assert all(code in divipola.centres_named(name, code[:5]) for code, name in divipola.centres.items())
    for name, code in {"Cali": "76001", "Buga": "76111", "Tumaco": "52835", "El Espinal": "73268"}.items():
        assert divipola.called(name) == [code]
