"""Where notes, units, caps, annexes and the analyst's own sheets meet."""

import pytest

from tests.samples import MONTH
from tests.tariffs.lpg.plants import BEFORE, bought, costs, row, selling, warned

FUNZA = selling("Funza")
ANNEX = "mes,distribuidor,planta,g,t,cilindro_kg,d\n2026-03,Gas Llano,Funza,2100,0,18,1300"


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("traslados", "Fecha,Planta,Destino,Conductor\n2026-02-01,Funza,Cota,Uno"),
        ("anexo_minoristas", "Planta,G,T,D\nFunza,2000,0,1400"),
    ],
)
def test_an_own_sheet_with_some_of_a_recent_tables_headers_stays_ignored(project, name, sheet):
    (found,) = project.write(MONTH, FUNZA | {name: sheet}, compras=[bought(1000, 2000)]).findings()
    assert found["code"] == "IGNORED_SHEET"
    assert f"Si quiso dar «{name}», use sus encabezados" in found["message"]


def test_one_wrong_header_in_a_recent_table_is_still_an_error(project):
    transfers = "planta,destino,peso\nFunza,Cota,500"
    project.write(MONTH, selling("Funza", "Cota"), compras=[bought(1000, 2000)], traslados=transfers)
    assert ("MISSING_COLUMN", "traslados.csv") in [error[:2] for error in project.errors()]


@pytest.mark.parametrize("unit", [None, "UN", "galón"])
def test_a_note_of_no_kilos_needs_no_unit(project, unit):
    rows = [
        row(fuente="Apiay", contrato="S-1", cantidad=quantity, unidad=own, valor_total=value)
        for quantity, own, value in ((30, "t", 60_000_000), (0, unit, -3_000_000))
    ]
    project.write(MONTH, FUNZA, compras=rows, control="cantidad_kg,valor\n30000,57000000")
    assert (warned(project), costs(project, columns="g")) == ([], {"Funza": "1900.00"})


def test_a_refused_unit_names_the_header_once(project):
    caps = "fuente,precio_maximo_kg ($/galón)\nBarranca,4800"
    (found,) = project.write(MONTH, FUNZA, compras=[bought(1000, 2000)], precios_maximos=caps).findings()
    assert (found["code"], found["message"].count("($/galón)")) == ("WRONG_UNIT", 1)


@pytest.mark.parametrize(
    ("note", "said"),
    [(bought(0, 2_000_000), "suman $ 2.000.000"), (bought(0, -900_000), "restan $ 900.000")],
)
def test_notes_that_change_much_of_a_purchases_value_are_warned_of(project, note, said):
    """The jump in G is the same cause, and gets no line of its own."""
    project.write(BEFORE, FUNZA, compras=[bought(1100, 1990)]).run()
    (found,) = project.write(MONTH, FUNZA, compras=[bought(1000, 2000), note]).findings()
    assert f"{said} a esta compra de $ 2.000.000" in found["message"]


def test_a_large_return_at_the_invoiced_price_is_not_warned_of(project):
    assert warned(project.write(MONTH, FUNZA, compras=[bought(1000, 2000), bought(-900, 2000)])) == []


def test_a_note_in_a_plant_that_bought_nothing_says_so(project):
    (found,) = project.write(MONTH, FUNZA, compras=[bought(0, -1000)]).findings(severity="error")
    assert "no tiene este mes compras que esta nota pueda ajustar" in found["message"]


def test_the_cap_of_an_idle_plants_source_is_not_taken_for_a_slip(project):
    plants, cap = selling("Funza", "Neiva"), "fuente,precio_maximo_kg\nDina,{}".format
    purchases = [bought(1000, 2000), bought(900, 2100, "Dina", "Neiva")]
    project.write(BEFORE, plants, compras=purchases, precios_maximos=cap(2200)).run()
    idle = [row("Neiva", sin_compras="sí")]
    project.write(MONTH, plants, compras=[bought(1100, 2010)], precios_maximos=cap(2210), costos_planta=idle)
    assert warned(project) == []


def test_a_retailers_own_margin_does_not_replace_the_zero_of_the_annex(project):
    project.write(MONTH, selling("Funza", d=None), anexo_minoristas=ANNEX, parametros="parametro,valor\nn,45")
    assert warned(project) == [("IGNORED_VALUE", "parametros.csv", "B2")]
    assert costs(project, columns="gn") == {"Funza": "2100.00 0.00"}


@pytest.mark.parametrize("name", ["Gas Llano S.A. E.S.P.", "Gas Llanos"])
def test_a_distributor_spelled_otherwise_does_not_get_past_its_annex(project, name):
    typed = [row(g=2500, t=0, distribuidor=name)]
    project.write(MONTH, selling("Funza", d=1900), anexo_minoristas=ANNEX, costos_planta=typed)
    assert project.errors() == [("UNKNOWN_REFERENCE", "costos_planta.csv", "E2")]


@pytest.mark.parametrize(("end", "codes"), [("28 de febrero", []), ("31 de enero", ["NOT_UPDATED"])])
def test_caps_that_ended_last_month_still_serve_its_purchases(project, end, codes):
    caps = f"Vigentes hasta el {end} de 2026,\nfuente,precio_maximo_kg\nBarranca,2100"
    project.write(MONTH, FUNZA, compras=[bought(1000, 2000)], precios_maximos=caps)
    assert [code for code, *_ in warned(project)] == codes


def test_a_companys_total_of_zero_is_not_taken_for_a_spare_row(project):
    project.write(MONTH, FUNZA, compras=[bought(1000, 2000)], control="cantidad_kg,valor\n0,0\n0,0")
    assert project.errors() == [("CONTROL_MISMATCH", "control.csv", "A2")]
