"""A rename, entering and leaving the option, and corrections: each takes one edit or one command.

In the network sample CUv is 2,000, and the tariffs are 990 and 1,210. A G of 1,393 makes CUv 2,200.
"""

import json

import pytest

from tests.documents import text_of
from tests.samples import LPG, MONTH, NETWORK, edited

NEXT, LATER = "2026-04", "2026-05"
OPTION = """
    empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,cuva_anterior,saldo_anterior
    Redes Uno,Centro,residencial,2,1000,0,{}
"""
STEPPED = edited(edited(NETWORK, "subsidios", ",56", ","), "subsidios", ",45", ",")
DEARER = edited(STEPPED, "mercados", "1200", "1393") | {
    "indices": "mes,ipc\n2026-02,100\n2026-03,101\n2026-04,102.01"
}


def renamed(tables, old, new):
    return {name: text.replace(old, new) for name, text in tables.items()}


def messages(project, month, *codes):
    return [item["message"] for item in project.findings(month) if item["code"] in codes]


def test_a_renamed_market_is_suggested_and_then_keeps_its_tariffs_and_balance(project):
    project.write(MONTH, NETWORK, opcion_tarifaria=OPTION.format("1900,50000")).run()
    project.write(NEXT, renamed(DEARER | {"opcion_tarifaria": OPTION.format(",")}, "Centro", "Llano"))
    (error,) = project.findings(NEXT, severity="error")
    assert "mercado | Centro | Llano" in error["message"]
    project.write(NEXT, nombres="columna,escrito,nombre\nmercado,Centro,Llano").run(NEXT)
    assert not messages(project, NEXT, "VANISHED", "BALANCE_DROPPED", "OPTION_CHANGED")
    assert (
        project.row(NEXT, "subsidios", mercado="Llano", estrato="1", modalidad="general")["tarifa"]
        == "999.90"
    )
    # March left 50,000 + (2,000 − 1,938) × 1,000, and April adds (2,200 − 1,976.76) × 1,000.
    assert project.row(NEXT, "opcion_tarifaria", mercado="Llano")["saldo"] == "335240.00"
    project.cli("verify", NEXT)


def test_a_renamed_plant_is_suggested_and_then_keeps_its_index_base(project):
    project.write(MONTH, LPG).write(
        NEXT, renamed(edited(LPG, "compras", "2000.5", "2100"), "Planta Norte", "Planta Uno")
    )
    assert "planta | Planta Norte | Planta Uno" in messages(project, NEXT, "VANISHED")[0]
    project.write(NEXT, nombres="columna,escrito,nombre\nplanta,Planta Norte,Planta Uno").run(NEXT)
    assert not messages(project, NEXT, "VANISHED")
    row = project.row(NEXT, "indices_glp", canal="tanque")
    assert (row["planta"], row["mes_base"], row["i_g"]) == ("Planta Uno", MONTH, "103.60")


@pytest.fixture
def entered(project):
    project.write(MONTH, NETWORK).write(NEXT, DEARER, opcion_tarifaria=OPTION.format(",")).run(NEXT)
    return project


def test_a_market_enters_the_option_with_one_row(entered):
    assert len(messages(entered, NEXT, "OPTION_CHANGED", "NO_SUBSIDY")) == 1
    option = entered.row(NEXT, "opcion_tarifaria")
    assert (option["cuva"], option["saldo"]) == ("2040.00", "160000.00")
    assert entered.row(NEXT, "subsidios", estrato="1", modalidad="opcion")["tarifa"] == "999.90"
    entered.write(LATER, DEARER, opcion_tarifaria=OPTION.format(",")).run(LATER)
    assert entered.row(LATER, "subsidios", estrato="1", modalidad="opcion")["tarifa"] == "1009.90"


@pytest.mark.parametrize("modes", [("general", "opcion"), ("opcion",)])
def test_a_market_leaves_the_option_with_one_row_and_the_review_shows_what_its_users_pay(project, modes):
    def subsidies(percent):
        lines = (f"Redes Uno,Centro,{n},{mode},12,{percent}" for n in (1, 2) for mode in modes)
        return "\n".join(["empresa,mercado,estrato,modalidad,consumo_promedio_m3,subsidio_pct", *lines])

    option = "empresa,mercado,tipo_usuario,cuva,estratos\nRedes Uno,Centro,residencial,1600,1 a 4"
    project.write(MONTH, NETWORK, subsidios=subsidies(40), opcion_tarifaria=option)
    project.write(NEXT, STEPPED, subsidios=subsidies(""), indices=DEARER["indices"]).run(NEXT, formats="html")
    assert len(messages(project, NEXT, "OPTION_CHANGED", "VANISHED", "IGNORED_VALUE", "NO_SUBSIDY")) == 1
    # 60% of Meq: 2,250 without the option, and 1,850 under it. Then the IPC's 1%.
    assert project.row(NEXT, "subsidios", estrato="1")["tarifa"] == (
        "1363.50" if "general" in modes else "1121.10"
    )
    review = text_of(project.out / NEXT / "interno" / "revision.html")
    assert "Factura de 15 m³ 27.000,00 33.000,00 +22,22 % salió de la opción tarifaria" in review


def notice(project, month):
    return text_of(project.out / month / "publico" / "redes-uno" / "index.html")


@pytest.fixture
def closed(project):
    project.write(MONTH, NETWORK, opcion_tarifaria=OPTION.format("1900,50000"))
    for month in (NEXT, LATER):
        project.write(month, DEARER, opcion_tarifaria=OPTION.format(","))
    project.run(LATER, formats="html")
    for month in (MONTH, NEXT, LATER):
        project.cli("close", month)
    return project


def versions(project):
    return sorted(f"{path.parent.name} {path.name}" for path in project.out.glob("versiones/*/v*"))


def test_several_months_are_corrected_at_once_and_a_balance_is_not_announced(closed):
    closed.write(MONTH, opcion_tarifaria=OPTION.format("1900,60000"))
    assert "los avisos no la anuncian" in closed.run(f"{MONTH}..{LATER}", "--correct", "Saldo inicial").stdout
    assert versions(closed) == [f"{month} v1" for month in (MONTH, NEXT, LATER)]
    assert closed.row(NEXT, "opcion_tarifaria")["saldo"] == "345240.00"
    assert "Saldo inicial" not in notice(closed, MONTH) + notice(closed, LATER)
    assert "Motivo: Saldo inicial" in closed.cli("verify", LATER).stdout
    assert (
        closed.run(f"{MONTH}..{LATER}", "--correct", "Otra vez").stdout.count("no se hizo una versión nueva")
        == 3
    )
    assert len(versions(closed)) == 3


def test_a_notice_says_which_figures_changed_and_goes_on_saying_it(closed):
    closed.write(LATER, edited(DEARER, "rangos", "150", "155")).run(LATER, "--correct", "Cargo mal digitado")
    statement = "Motivo: Cargo mal digitado. Cifras que cambian: cargo de distribución, en Centro."
    assert statement in notice(closed, LATER)
    closed.write(LATER, opcion_tarifaria=OPTION.format(",400000")).run(LATER, "--correct", "Saldo")
    assert statement in notice(closed, LATER) and "Motivo: Saldo" not in notice(closed, LATER)


def test_a_range_does_not_claim_to_start_from_a_month_that_it_corrects(closed):
    closed.write(MONTH, edited(NETWORK, "subsidios", ",56", ",55"))
    closed.write(NEXT, mercados=NETWORK["mercados"].replace("1200", "doce"))
    assert "INPUTS_CHANGED" not in closed.run(f"{MONTH}..{NEXT}", "--correct", "Subsidio", status=1).stderr


def test_no_month_of_a_range_is_corrected_if_one_is_refused(closed):
    closed.write(MONTH, edited(NETWORK, "rangos", "150", "155")).write(
        LATER, edited(DEARER, "rangos", "150", "?")
    )
    closed.run(f"{MONTH}..{LATER}", "--correct", "Cargo", status=1)
    assert versions(closed) == []
    closed.run(MONTH, "--correct", "Cargo")
    months = json.loads(closed.cli("status", "--json", "--today", "2026-05-02").stdout)["months"]
    assert f'tarifas run {NEXT}..{LATER} --correct "motivo"' in months[1]["next_step"]
