"""D in two parts, the indices' base, and the tariff option's rate and term."""

import re

import pytest

from tests.documents import text_of
from tests.samples import edited, with_column
from tests.tariffs.network.test_invoices import MONTH, NEXT, found

TABLES = {
    "empresas": "empresa\nRedes",
    "mercados": "mercado,g,t,perdidas_pct,cargo_fijo\nCentro,1200,300,0,3000",
    "rangos": "mercado,tipo_usuario,desde_m3,d,d_inversion,d_aom,d_mes_base\n"
    "Centro,comercial,0,,300,200,2018-12",
    "indices": "mes,ipc,ipp\n2018-12,100,120\n2025-09,150,160\n2025-10,150.5,161",
}
WHOLE = edited(TABLES, "rangos", ",,300,200", ",500,,")
# CUv is 1,500 + 300 · 160 / 120 + 200 · 150 / 100 = 2,200.
OPTION = TABLES | {
    "opcion_tarifaria": "mercado,tipo_usuario,pv_pct,ventas_anterior_m3,cuva_anterior,saldo_anterior,"
    "interes_ea_pct,mes_inicio\nCentro,comercial,10,1000,2000,1000000,7.67,2025-04"
}


def option(old, new):
    return edited(OPTION, "opcion_tarifaria", old, new)


def test_each_part_of_d_follows_its_own_index(project):
    assert project.write(MONTH, TABLES).run().stderr == ""
    assert project.row(MONTH, "cu_redes")["d"] == "700.00"


@pytest.mark.parametrize(
    ("tables", "finding"),
    [
        (edited(TABLES, "rangos", ",,300", ",500,300"), ("CONFLICTING_INPUTS", "rangos", "D2")),
        (edited(TABLES, "rangos", "300,200", "300,"), ("MISSING_VALUE", "rangos", "F2")),
        (edited(TABLES, "rangos", "300,200", ",200"), ("MISSING_VALUE", "rangos", "E2")),
        (edited(TABLES, "indices", "12,100", "12,"), ("MISSING_INDEX", "indices", "B2")),
        (edited(TABLES, "indices", "12,100", "12,143.27"), ("OLD_INDEX_BASE", "indices", "B2")),
        (
            edited(TABLES, "indices", "2018-12", "2012-12,78.05,116\n2018-12"),
            ("OLD_INDEX_BASE", "indices", "C2"),
        ),
        (option("interes_ea_pct", "interes_pct"), ("UNUSUAL_VALUE", "opcion_tarifaria", "G2")),
        (option("7.67", "0.62"), ("UNUSUAL_VALUE", "opcion_tarifaria", "G2")),
        (option("7.67", ""), ("MISSING_VALUE", "opcion_tarifaria", "G2")),
        (
            with_column(OPTION, "opcion_tarifaria", "interes_pct", 1),
            ("CONFLICTING_INPUTS", "opcion_tarifaria", "G2"),
        ),
        (option("2025-04", "2020-10"), ("OPTION_EXPIRED", "opcion_tarifaria", "H2")),
        (option("2025-04", "2020-11"), None),
        (option("2025-04", NEXT), ("OUT_OF_RANGE", "opcion_tarifaria", "H2")),
    ],
)
def test_a_slip_is_one_finding_at_its_cell(project, tables, finding):
    assert found(project, tables) == ([finding] if finding else [])


def test_indices_that_are_all_in_the_old_base_are_sound(project):
    old = edited(TABLES, "rangos", "2018-12", "2012-12")
    old["indices"] = "mes,ipc,ipp\n2012-12,111.82,116\n2014-02,115.26,118"
    assert found(project, old, "2014-03") == []


def test_a_d_that_is_indexed_whole_is_one_warning_whose_answer_lasts(project):
    more = WHOLE | {"rangos": WHOLE["rangos"] + "\nCentro,industrial,0,450,,,2018-12"}
    (warning,) = project.write(MONTH, more).findings()
    assert (warning["code"], warning["cell"]) == ("D_INDEXED_WHOLE", "D2")
    answer = {
        "confirmaciones": f"clave,motivo\n{re.findall('[A-Z]{6}', warning['message'])[-1]},Un solo cargo"
    }
    assert found(project, more | answer) == []
    later = edited(more, "mercados", "1200,300,0,3000", "1210,305,0,3010")
    assert found(project, later | answer, NEXT) == []


@pytest.mark.parametrize("header", ["interes_ea_pct", "Interés efectivo anual (%)", "Tasa efectiva anual"])
def test_an_annual_rate_is_the_monthly_one_of_epm(project, header):
    """7.67% a year is 0.6177% a month, and CUvA is CUv, so the balance only earns its interest."""
    assert project.write(MONTH, option("interes_ea_pct", header)).run().stderr == ""
    assert project.row(MONTH, "opcion_tarifaria")["saldo"] == "1006177.00"


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        # CUvA goes to 2,420 and 2,662, which repay 220,000 and 462,000. The third month repays the rest.
        (OPTION, "1.006.177,00 7 de 60 enero de 2026 (en 3 meses)"),
        (option("2025-04", "2020-12"), "59 de 60 enero de 2026 (en 3 meses), después de los 60 meses"),
        (option("comercial,10", "comercial,0"), "no se paga"),
        (option("1000000,7.67,2025-04", "0,7.67,"), "0,00 Falta «Mes de inicio» No hay saldo"),
    ],
)
def test_the_review_shows_the_balance_its_months_and_when_it_would_be_repaid(project, tables, words):
    project.write(MONTH, tables).run(formats="html")
    assert words in text_of(project.out / MONTH / "interno" / "revision.html")
