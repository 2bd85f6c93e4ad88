"""What gas by network refuses, and what it warns of, within one month."""

import json

import pytest

from pipeline.inputs.catalogue import Enactment, Parameter
from tests.documents import text_of
from tests.samples import MONTH, NETWORK, edited, with_column, with_parameters, with_rows

PURCHASE = (
    "empresa,mercado,fuente,volumen_m3,costo_gas,costo_transporte,moneda\nRedes Uno,Centro,Campo,10,3,1,USD"
)


def with_tariff(tariff, percent=""):
    header = "empresa,mercado,estrato,consumo_promedio_m3,tarifa,subsidio_pct"
    return NETWORK | {"subsidios": f"{header}\nRedes Uno,Centro,1,12,{tariff},{percent}"}


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (edited(NETWORK, "mercados", ",3.5,", ",,"), ("MISSING_VALUE", "mercados.csv", "F2")),
        (edited(NETWORK, "mercados", ",3.5,", ",100,"), ("OUT_OF_RANGE", "mercados.csv", "F2")),
        (edited(NETWORK, "mercados", "247.5", ""), ("MISSING_VALUE", "mercados.csv", "E2")),
        (edited(NETWORK, "rangos", "450.25", ""), ("MISSING_VALUE", "rangos.csv", "F3")),
        (edited(NETWORK, "rangos", "0,60", "1,60"), ("BROKEN_RANGES", "rangos.csv", "D2")),
        (edited(NETWORK, "rangos", "61,", "59,"), ("BROKEN_RANGES", "rangos.csv", "D3")),
        (edited(NETWORK, "rangos", "0,60", "0,"), ("BROKEN_RANGES", "rangos.csv", "E2")),
        (edited(NETWORK, "rangos", "vehicular", "comerciales"), ("INVALID_VALUE", "rangos.csv", "C5")),
        (edited(NETWORK, "subsidios", "Centro,2", "Sur,2"), ("UNKNOWN_REFERENCE", "subsidios.csv", "B3")),
        (edited(NETWORK, "subsidios", "15,45", "15,50.01"), ("SUBSIDY_OUT_OF_BOUNDS", "subsidios.csv", "E3")),
        (with_tariff("899.99"), ("SUBSIDY_OUT_OF_BOUNDS", "subsidios.csv", "E2")),  # 40% of 2,250 is 900.
        (with_tariff("2251"), ("SUBSIDY_OUT_OF_BOUNDS", "subsidios.csv", "E2")),
        (with_tariff("1000", "50"), ("CONFLICTING_INPUTS", "subsidios.csv", "F2")),
        (
            with_parameters(NETWORK, trm=4000) | {"compras_redes": PURCHASE},
            ("CONFLICTING_INPUTS", "mercados.csv", "D2"),
        ),
        (
            edited(NETWORK, "mercados", "1200,247.5", ",") | {"compras_redes": PURCHASE},
            ("MISSING_PARAMETER", "compras_redes.csv", "G2"),
        ),
    ],
)
def test_a_fault_is_one_error_at_its_cell(project, tables, error):
    assert project.write(MONTH, tables).errors() == [error]


def test_ranges_may_share_their_limit(project):
    assert project.write(MONTH, edited(NETWORK, "rangos", "61,", "60,")).findings() == []


def test_a_tariff_may_pass_its_cap_by_its_own_rounding(project):
    project.write(
        MONTH, edited(with_tariff("900"), "mercados", ",3000", ",3012")
    ).run()  # The floor is 900.40.
    assert project.table(MONTH, "subsidios")[0]["tarifa"] == "900.00"


def test_losses_beyond_5_percent_are_a_warning(project):
    (warning,) = project.write(MONTH, edited(NETWORK, "mercados", "3.5", "-5.1")).warnings("UNUSUAL_VALUE")
    assert warning["cell"] == "F2"


def test_without_a_subsidy_stratum_1_pays_as_stratum_3_with_a_warning(project):
    assert "NO_SUBSIDY" in project.write(MONTH, NETWORK, subsidios=None).run().stderr
    row = project.row(MONTH, "tarifas_usuario", usuario="estrato 1", desde_m3="0")
    assert (row["cargo_fijo"], row["cargo_variable"]) == ("3000.00", "2000.00")


def test_an_overridden_constant_is_used_warned_of_and_recorded(project):
    project.write(MONTH, with_parameters(NETWORK, contribucion_residencial_pct=25))
    assert "CONSTANT_OVERRIDDEN" in project.run().stderr
    assert (
        project.row(MONTH, "tarifas_usuario", usuario="estrato 6", desde_m3="0")["cargo_variable"]
        == "2500.00"
    )
    manifest = json.loads((project.out / MONTH / "auditoria" / "manifest.json").read_bytes())
    assert manifest["overrides"] == [
        {"name": "contribucion_residencial_pct", "company": None, "value": "25", "legal_value": "20"}
    ]
    assert {
        "name": "subsidio_maximo_estrato_1_pct",
        "value": "60",
        "source": "Ley 1117 de 2006, art. 3",
    }.items() <= next(item for item in manifest["constants"] if item["value"] == "60").items()


def test_a_constant_is_chosen_by_the_month():
    old, new = Enactment("2007-01", 1, "Una ley"), Enactment("2020-06", 2, "Otra ley")
    constant = Parameter(None, (new, old))
    assert [constant.in_force(month) for month in ("2006-12", "2020-05", "2020-06")] == [None, old, new]


@pytest.mark.parametrize(
    ("label", "codes"),
    [
        *(
            (label, ["INVALID_VALUE"])
            for label in ("Estratos 1 y 2", "Residenciales E3-E6", "Doméstico", "Industria exenta")
        ),
        *(
            (label, ["CONTRIBUTION_ASSUMED"])
            for label in ("Exentos", "Industrial GNC", "Comercial 2", "No residencial especial")
        ),
        ("Industrial exento", []),
    ],
)
def test_a_label_that_would_wrongly_pay_the_contribution_is_caught(project, label, codes):
    project.write(MONTH, with_rows(NETWORK, "rangos", f"Redes Uno,Centro,{label},0,,300,"))
    assert [item["code"] for item in project.findings()] == codes


def test_the_notice_names_only_the_users_that_an_option_covers(project):
    option = "empresa,mercado,tipo_usuario,cuva\nRedes Uno,Centro,todos,1800"
    project.write(MONTH, edited(NETWORK, "rangos", "no residencial", "todos"), opcion_tarifaria=option).run(
        formats="html"
    )
    text = text_of(project.out / MONTH / "publico" / "redes-uno" / "index.html")
    assert "Comercial, industrial, industrial exento y oficial – – – – 1.800 " in text
    project.write(MONTH, opcion_tarifaria=option.replace("todos", "Panaderías"))
    assert [item["cell"] for item in project.warnings("IGNORED_VALUE")] == ["C2"]


def test_the_notice_and_the_simulator_give_each_fuel_its_subsistence_and_name_the_exempt(project):
    tables = with_rows(NETWORK, "mercados", "Redes Uno,Vereda,Sácama,1200,247.5,3.5,3000")
    tables = with_rows(
        tables, "rangos", "Redes Uno,Vereda,todos,0,,500,", "Redes Uno,Centro,Hospitales,0,,300,"
    )
    tables = with_rows(tables, "subsidios", "Redes Uno,Vereda,1,6,50", "Redes Uno,Vereda,2,0,40")
    tables = with_column(tables, "mercados", "combustible", "", "glp")
    project.write(MONTH, with_column(tables, "rangos", "contribucion", *[""] * 5, "no"))
    assert "Advertencia" not in project.run(formats="html").stderr
    page = project.out / MONTH / "publico" / "redes-uno" / "index.html"
    text = text_of(page)
    assert (
        "20 m³ del mes en los mercados de gas natural, y los primeros 7,26 m³ en los de GLP por red: Vereda"
        in text
    )
    assert "la industria exenta ni los de «Hospitales»" in text
    assert '[["726", "125000"], [null, "200000"]]' in page.read_text(
        encoding="utf-8"
    )  # (2,000 + 3,000 / 6) / 2
    assert project.row(MONTH, "tarifas_usuario", usuario="Hospitales")["cargo_variable"] == "1800.00"
    assert project.row(MONTH, "subsidios", mercado="Vereda", estrato="2")["meq"] == "2413.22"  # 3,000 / 7.26
    assert "7,26 m³ al mes" in text_of(project.out / MONTH / "interno" / "revision.html")


def test_a_subsidy_that_lost_a_digit_is_pointed_at(project):
    (warning,) = project.write(MONTH, edited(NETWORK, "subsidios", "12,56", "12,5.6")).warnings(
        "UNUSUAL_VALUE"
    )
    assert warning["cell"] == "E2" and "560" not in warning["message"]
