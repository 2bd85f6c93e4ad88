"""What LPG refuses, and what it warns of, within one month."""

import pytest

from tests.samples import LPG, MONTH, edited, with_parameters, with_rows

GIVEN_COSTS = "empresa,planta,g,t\nGas Uno,Planta Norte,2000,100"


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (edited(LPG, "compras", "Terminal A", "Terminal B"), ("UNKNOWN_REFERENCE", "compras.csv", "H2")),
        (edited(LPG, "tramos", "Bajo", "Otro"), ("UNKNOWN_REFERENCE", "rutas.csv", "C3")),
        (edited(LPG, "tanques", "Planta Norte", "Planta Sur"), ("UNKNOWN_REFERENCE", "tanques.csv", "B2")),
        (edited(LPG, "distribucion", ",45,", ",15,"), ("UNKNOWN_REFERENCE", "cargos_municipales.csv", "F3")),
        (edited(LPG, "compras", "Norte,Campo", "Nortte,Campo"), ("UNKNOWN_REFERENCE", "compras.csv", "B3")),
        (
            edited(LPG, "compras", "Uno,Planta Norte,Campo", "Un,Planta Norte,Campo"),
            ("UNKNOWN_REFERENCE", "compras.csv", "A3"),
        ),
        (edited(LPG, "parametros", "eco,20", ""), ("MISSING_PARAMETER", "parametros.csv", None)),
        (with_parameters(LPG, ecco=1), ("UNKNOWN_PARAMETER", "parametros.csv", "A4")),
        (with_parameters(LPG, z=5), ("OUT_OF_RANGE", "parametros.csv", "B4")),
        (LPG | {"costos_planta": GIVEN_COSTS}, ("CONFLICTING_INPUTS", "costos_planta.csv", "B2")),
        (
            with_rows(LPG, "tanques", "Gas Uno,Planta Norte,Providencia,,88564,900"),
            ("OUT_OF_SCOPE", "tanques.csv", "E3"),
        ),
        (
            LPG | {"textos": "empresa,seccion,texto\nGas Unos,nota,Hola"},
            ("UNKNOWN_REFERENCE", "textos.csv", "A2"),
        ),
        (LPG | {"empresas": "empresa,logo\nGas Uno,../logo.png"}, ("BAD_LOGO", "empresas.csv", "B2")),
        ({"tramos": LPG["tramos"]}, ("NOTHING_TO_PUBLISH", None, None)),
    ],
)
def test_a_broken_link_is_one_error_at_its_cell(project, tables, error):
    assert project.write(MONTH, tables).errors() == [error]


def test_n_and_z_are_required_until_2010(project):
    missing = project.write("2010-12", LPG).findings(severity="error")
    assert [item["message"].split("«")[1][0] for item in missing] == ["n", "z"]


def test_a_capped_purchase_says_what_the_company_absorbs(project):
    (warning,) = project.write(MONTH, edited(LPG, "compras", "2000.5", "2150.5")).warnings("PRICE_CAPPED")
    assert warning["cell"] == "E2" and "$ 1.515.000,00" in warning["message"]  # 30,000 kg × 50.50


def test_a_purchase_without_a_contract_is_a_warning(project):
    (warning,) = project.write(MONTH, edited(LPG, "compras", "S-72", "")).warnings("NO_CONTRACT")
    assert warning["cell"] == "G3"


def test_a_mixed_plant_gives_both_values_of_t_until_the_parameter_chooses(project):
    assert project.write(MONTH, LPG).warnings("MIXED_PLANT") == []
    (warning,) = project.write(MONTH, edited(LPG, "parametros", "base_transporte,ductos", "")).warnings(
        "MIXED_PLANT"
    )
    assert "130,75" in warning["message"] and "98,06" in warning["message"]  # 130.75 × 3/4


def test_two_equal_purchases_both_count(project):
    project.write(MONTH, with_rows(LPG, "compras", "Gas Uno,Planta Norte,Campo,10000,2300.25,,S-72,,"))
    assert "EQUAL_PURCHASES" in project.run().stderr
    assert project.table(MONTH, "cu_glp")[0]["g"] == "2120.40"  # (60,015,000 + 46,005,000) / 50,000


def test_two_towns_of_one_name_are_two_places(project):
    rows = "Gas Uno,Planta Norte,La Unión,Antioquia,,100", "Gas Uno,Planta Norte,La Unión,Nariño,,200"
    project.write(MONTH, with_rows(LPG, "tanques", *rows)).run()
    assert project.row(MONTH, "cu_glp", municipio="La Unión", departamento="Nariño")["d"] == "200.00"
    project.write(MONTH, with_rows(LPG, "tanques", *rows, "Gas Uno,Planta Norte,La Unión,,,300"))
    assert project.errors() == [("AMBIGUOUS_PLACE", "tanques.csv", "C5")]


def test_the_largest_figures_that_the_inputs_take_do_not_overflow(project):
    project.write(MONTH, edited(LPG, "cargos_municipales", ",1100,", ",1000000000,")).run()
    row = project.row(MONTH, "cu_glp", cilindro_kg="45")
    assert (row["cu"], row["precio_cilindro"]) == ("1000003606.19", "45000162279")
