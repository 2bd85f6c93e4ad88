"""The 1998 regime's dates, phase-in and companies."""

import json

import pytest

from tests.documents import text_of
from tests.samples import with_parameters

GIVEN = with_parameters(
    {"localidades": "empresa,localidad,departamento\nGas,Leticia,Amazonas"}, g_galon=431.54, z_galon=31.35
)
# At 21 dollars a barrel and 1,000 pesos a dollar, G is 500 pesos a gallon.
COMPUTED = with_parameters({"localidades": "empresa,localidad\nGas,Tunja"}, trm=1000, z_galon=31.35) | {
    "precios_internacionales": [
        {"mes": f"{year}-{month:02}", "propano": 21, "butano": 21, "producido": 1000}
        for year in range(1995, 1999)
        for month in range(1, 13)
    ]
}


def notice(project, month, folder="gas"):
    return text_of(project.out / month / "publico" / folder / "index.html")


def test_a_month_before_march_1998_is_refused(project):
    assert project.write("1998-02", GIVEN).errors() == [("OUT_OF_SCOPE", "localidades.csv", None)]


def test_the_notice_gives_the_deadlines_the_free_towns_and_the_peripheral_markets(project):
    project.write("1998-05", GIVEN).run(formats="html")
    text = notice(project, "1998-05")
    assert all(
        words in text
        for words in ("24 de abril", "28 de abril", "Sincelejo", "Leticia: es mercado periférico")
    )


def test_the_notice_says_when_g_is_phased_in(project):
    project.write("1998-03", COMPUTED).run(formats="html")
    assert project.row("1998-03", "glp_1998", concepto="g")["valor"] == "405.00"
    assert "G se aplica al 81 %" in notice(project, "1998-03")


def test_a_phase_in_that_outlives_september_1998_is_an_override(project):
    assert project.write("1998-09", with_parameters(COMPUTED, g_aplicado_pct=81)).run().stderr == ""
    assert (
        "CONSTANT_OVERRIDDEN"
        in project.write("1998-10", with_parameters(COMPUTED, g_aplicado_pct=81)).run().stderr
    )
    (override,) = json.loads((project.out / "1998-10" / "auditoria" / "manifest.json").read_bytes())[
        "overrides"
    ]
    assert (override["value"], override["legal_value"]) == ("81", "100")


def test_a_producer_with_its_own_g_gets_a_notice(project):
    parameters = "parametro,valor,empresa\ng_galon,400,Productor\nz_galon,31.35,"
    project.write("1998-03", empresas="empresa\nProductor", parametros=parameters).run(formats="html")
    assert "514,05" in notice(project, "1998-03", "productor")  # PN = 400 + 82.70 + 31.35


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("Gas Andno,Chía,", [("SIMILAR_COMPANIES", "A2")]),
        ("Gas Andino S.A.,Chía,", [("SIMILAR_COMPANIES", "A2")]),
        ("Gas Caribe,Chía,", []),
        ("Gas Andino,Bucaramnga,", [("PLACE_UNCONFIRMED", "B2")]),
        ("Gas Andino,Barranca,Santander", [("PLACE_UNCONFIRMED", "B2")]),
        ("Gas Andino,Cartagena de Indias,", []),
        ("Gas Andino,Cartagena del Chairá,Caquetá", []),
        (",Chía,", [("MISSING_VALUE", "A2")]),
        ("Gas Andino,,Huila", [("MISSING_VALUE", "B2")]),
        ("Gas Andino,Neiba,#N/A", [("ERROR_CELL", "C2")]),
    ],
)
def test_a_slip_in_a_name_is_pointed_at(project, row, expected):
    localities = f"empresa,localidad,departamento\n{row}\nGas Andino,Tunja,\nGas Andino,Paipa,"
    found = project.write("1998-05", GIVEN | {"localidades": localities}).findings()
    assert [(item["code"], item["cell"]) for item in found] == expected


def test_two_listed_companies_may_have_like_names(project):
    tables = {
        "empresas": "empresa\nGas\nGas del Sur",
        "localidades": "empresa,localidad\nGas,Tunja\nGas del Sur,Pasto",
    }
    assert project.write("1998-05", GIVEN | tables).findings() == []


@pytest.mark.parametrize(
    "localities", ["empresa,departamento\nGas,Huila", "localidad,departamento\nPitalito,Huila"]
)
def test_a_missing_column_of_names_is_one_error(project, localities):
    found = project.write("1998-05", GIVEN | {"localidades": localities}).errors()
    assert [code for code, *_ in found] == ["MISSING_COLUMN"]
