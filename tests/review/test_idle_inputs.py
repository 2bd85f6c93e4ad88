"""An input that changes nothing is a warning at its cell, and so is a month beyond a rule's horizon."""

import pytest

from tests.samples import BOTH, LPG, MONTH, NETWORK, edited, with_column, with_parameters, with_rows

GIVEN_CUVA = "empresa,mercado,tipo_usuario,cuva,{}\nRedes Uno,Centro,no residencial,1800,{}"
STEPPED = NETWORK | {
    "indices": "mes,ipc\n2026-01,150\n2026-02,151.5",
    "subsidios": """
        empresa,mercado,estrato,consumo_promedio_m3,tarifa_anterior,meq_anterior
        Redes Uno,Centro,1,12,990,2500
        Redes Uno,Centro,2,15,1210,2500
    """,
}
ALL_GIVEN = NETWORK | {"rangos": "empresa,mercado,tipo_usuario,desde_m3,cuv\nRedes Uno,Centro,todos,0,2000"}


def found(project, tables, month=MONTH):
    return [(item["code"], item["file"], item["cell"]) for item in project.write(month, tables).findings()]


@pytest.mark.parametrize(
    ("tables", "file", "cell"),
    [
        (with_parameters(NETWORK, actualizacion="umbral"), "parametros", "B2"),
        (with_parameters(NETWORK, eco=20, trm=4000), "parametros", "B2"),
        (with_parameters(NETWORK, rezago_indices=2), "parametros", "B2"),
        (with_parameters(NETWORK, regla_subsidio="solo_ipc"), "parametros", "B2"),
        (with_parameters(LPG, consumo_subsistencia_m3=20), "parametros", "B4"),
        (BOTH | {"parametros": "parametro,valor,empresa\neco,20,\nbase_transporte,ductos,\nn,5,Redes Uno"},
         "parametros", "B4"),
        (with_rows(LPG, "tramos", "Suelto,5,5"), "tramos", "B4"),
        (with_rows(LPG, "rutas", "Puerto,Muelle,Alto"), "rutas", "B4"),
        (ALL_GIVEN, "mercados", "D2"),
        (STEPPED, "subsidios", "F2"),
        (NETWORK | {"opcion_tarifaria": GIVEN_CUVA.format("pv_pct", 2)}, "opcion_tarifaria", "E2"),
        (NETWORK | {"opcion_tarifaria": GIVEN_CUVA.format("estratos", 3)}, "opcion_tarifaria", "E2"),
        (with_column(NETWORK, "rangos", "contribucion", "no"), "rangos", "H2"),
        (with_column(NETWORK, "rangos", "contribucion", "", "", "", "sí"), "rangos", "H5"),
    ],
)  # fmt: skip
def test_an_input_with_no_effect_is_one_warning(project, tables, file, cell):
    assert found(project, tables) == [("IGNORED_VALUE", f"{file}.csv", cell)]


def test_a_given_cuv_is_checked_against_its_components(project):
    assert found(project, with_column(NETWORK, "rangos", "cuv", 2000, 1950)) == []  # 1,950.25, to the peso.
    (warning,) = project.write(MONTH, with_column(NETWORK, "rangos", "cuv", 2100)).findings()
    assert warning["cell"] == "H2" and "2.100" in warning["message"] and "2.000,00" in warning["message"]


def test_a_rule_that_is_not_the_months_is_used_and_warned_of(project):
    assert found(project, with_parameters(STEPPED, regla_subsidio="menor")) == [
        ("CONSTANT_OVERRIDDEN", "parametros.csv", "B2")
    ]
    project.run()
    assert project.table(MONTH, "subsidios")[0]["tarifa"] == "900.00"  # 990 × 0.9 is under 40% of 2,250.


@pytest.mark.parametrize(("month", "warnings"), [("2027-06", 0), ("2027-07", 1)])
def test_a_month_after_the_subsidy_law_gets_one_warning(project, month, warnings):
    findings = project.write(month, NETWORK).findings()
    assert ["30 de junio de 2027" in item["message"] for item in findings] == [True] * warnings


def test_a_mean_consumption_above_the_fuels_subsistence_is_a_warning(project):
    tables = edited(with_column(NETWORK, "mercados", "combustible", "GLP"), "subsidios", "1,12", "1,7.26")
    assert found(project, tables) == [("UNUSUAL_VALUE", "subsidios.csv", "D3")]
