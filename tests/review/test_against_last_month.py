"""What a month takes from the one before, and what it is warned of against it."""

import pytest

from tests.samples import BOTH, LPG, MONTH, NETWORK, a_month_later, edited, with_parameters, with_rows

NEXT = "2026-04"
CARRIED = edited(edited(NETWORK, "subsidios", ",56", ","), "subsidios", ",45", ",") | {
    "indices": "mes,ipc\n2026-02,100\n2026-03,101"
}
LATER = a_month_later(LPG | CARRIED)


def warnings_after(project, tables):
    return project.write(MONTH, BOTH).write(NEXT, tables).findings(NEXT)


def test_an_ordinary_month_has_no_warnings(project):
    assert warnings_after(project, LATER) == []
    assert not project.out.exists()


@pytest.mark.parametrize(
    ("table", "old", "new", "cell", "words"),
    [
        ("compras", "2320", "230025", "E3", ["2.300,25", "230.025,00", "100 veces más"]),
        ("distribucion", "1500.5", "1.5", "D2", ["1.500,50", "1,50", "1.000 veces menos"]),
        ("tanques", "1800.25", "2700", "F2", ["1.800,25", "2.700,00", "+50,0 %"]),
        ("mercados", "1210", "12000", "D2", ["1.200,00", "12.000,00", "10 veces más"]),
    ],
)
def test_one_cause_of_a_jump_is_one_warning_with_both_values(project, table, old, new, cell, words):
    (warning,) = warnings_after(project, edited(LATER, table, old, new))
    assert (warning["code"], warning["file"], warning["cell"]) == ("LARGE_JUMP", f"{table}.csv", cell)
    assert all(text in warning["message"] for text in words)


def test_purchases_identical_to_last_months_are_a_warning(project):
    assert [item["code"] for item in warnings_after(project, LATER | LPG)] == ["SAME_PURCHASES"]


def test_a_cap_that_was_left_blank_is_a_warning(project):
    (warning,) = warnings_after(project, edited(LATER, "compras", "2110", ""))
    assert (warning["code"], warning["cell"]) == ("CAP_REMOVED", "F2") and "2.100,00" in warning["message"]


@pytest.mark.parametrize("column", ["t_terrestre", "compresion", "almacenamiento", "fpc", "cv", "cc"])
@pytest.mark.parametrize("deleted", ["cell", "column"])
def test_an_optional_part_of_cuv_that_was_deleted_is_a_warning(project, column, deleted):
    blank = edited(
        edited(NETWORK, "mercados", "cargo_fijo", f"cargo_fijo,{column}"), "mercados", "3000", "3000,"
    )
    project.write(MONTH, edited(blank, "mercados", "3000,", "3000,1.05"))
    (warning,) = project.write(NEXT, a_month_later(blank if deleted == "cell" else NETWORK)).findings(NEXT)
    assert (warning["code"], warning["cell"]) == ("COMPONENT_REMOVED", "H2" if deleted == "cell" else "A2")
    assert f"«{column}»" in warning["message"] and "Centro (era 1,05)" in warning["message"]


def test_a_town_and_a_market_that_vanished_are_named(project):
    tables = edited(
        {name: LATER[name] for name in LPG}, "cargos_municipales", "Túquerres,Nariño,52838", "Bello,,"
    )
    found = warnings_after(project, tables)
    assert [item["code"] for item in found] == ["VANISHED"] * 2
    assert "Centro" in found[0]["message"] and "Túquerres" in found[1]["message"]


def test_adding_a_code_keeps_a_towns_history(project):
    project.write(MONTH, edited(BOTH, "cargos_municipales", "Nariño,52838", ",")).write(NEXT, LATER)
    assert project.run().stderr == ""
    assert project.row(NEXT, "indices_glp", codigo_dane="52838", canal="expendio")["mes_base"] == MONTH


def test_a_subsidy_needs_the_month_before_exactly_and_says_what_to_enter(project):
    project.write("2026-02", NETWORK).run()
    errors = project.write(NEXT, CARRIED).findings(NEXT, severity="error")
    assert [item["code"] for item in errors] == ["MISSING_OPENING"] * 2
    assert all(text in errors[0]["message"] for text in ("2026-03", "tarifa_anterior", "subsidio_pct"))


def test_a_missing_index_names_its_month(project):
    project.write(MONTH, NETWORK).write(NEXT, edited(CARRIED, "indices", "2026-03,101", ""))
    (error,) = project.findings(NEXT, severity="error")
    assert error["code"] == "MISSING_INDEX" and "IPC de marzo de 2026" in error["message"]


def test_an_index_given_once_is_remembered(project):
    dearer = edited(CARRIED, "mercados", "1200", "1300")
    project.write(MONTH, NETWORK, indices="mes,ipc\n2026-02,100")
    project.write(NEXT, dearer, indices="mes,ipc\n2026-03,101").run()
    assert project.row(NEXT, "subsidios", estrato="1")["tarifa"] == "999.90"  # 990 × 1.01


def test_an_opening_value_that_contradicts_the_published_month_wins_with_a_warning(project):
    subsidies = "empresa,mercado,estrato,consumo_promedio_m3,tarifa_anterior\nRedes Uno,Centro,1,12,1000"
    project.write(MONTH, NETWORK).write(NEXT, CARRIED, subsidios=subsidies)
    assert "OPENING_OVERRIDDEN" in project.run().stderr
    assert project.row(NEXT, "subsidios", estrato="1")["tarifa"] == "1010.00"  # The IPC rose 1%.


def test_an_option_that_leaves_with_a_balance_is_a_warning(project):
    option = "empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,cuva_anterior,saldo_anterior"
    tables = with_rows(
        NETWORK | {"opcion_tarifaria": option},
        "opcion_tarifaria",
        "Redes Uno,Centro,no residencial,0,10,0,1800,0",
    )
    (warning,) = project.write(MONTH, tables).write(NEXT, NETWORK).warnings("BALANCE_DROPPED", NEXT)
    assert "$ 1.000,00" in warning["message"]  # (1,900 − 1,800) × 10 m³


def test_run_publishes_only_the_unbroken_run_of_months_before_it(project):
    for month in ("2026-01", MONTH, NEXT):
        project.write(month, NETWORK)
    assert "MONTH_SKIPPED" in project.run().stderr
    assert sorted(path.name for path in project.out.glob("2*")) == [MONTH, NEXT]


def test_a_cost_that_stands_still_has_not_fallen(project):
    # Meq is 2,000 + 2,000 / 12 = 2,166.66… in both months, and was published as 2,166.67.
    first, second = (
        with_parameters(edited(t, "mercados", ",3000", ",2000"), regla_subsidio="ipc")
        for t in (NETWORK, CARRIED)
    )
    project.write(MONTH, first).write(NEXT, second).run()
    assert project.row(NEXT, "subsidios", estrato="1")["tarifa"] == "962.86"  # 953.33 × 1.01


def test_the_threshold_never_holds_a_safety_margin_into_2011(project):
    for month, z in (("2010-11", 0), ("2010-12", 40), ("2011-01", 0)):
        project.write(month, with_parameters(LPG, actualizacion="umbral", n=0, z=z))
    project.run()
    assert [project.table(month, "cu_glp")[0]["z"] for month in ("2010-12", "2011-01")] == ["40.00", "0.00"]


def test_a_jump_in_the_1998_regime_is_a_warning(project):
    for month, g in (("1998-03", "431.54"), ("1998-04", "43154")):
        project.write(
            month, with_parameters({}, g_galon=g, z_galon=31.35), localidades="empresa,localidad\nGas,Tunja"
        )
    (warning,) = project.warnings("LARGE_JUMP")
    assert warning["cell"] == "B2" and "100 veces más" in warning["message"]


def test_a_place_with_another_code_is_another_place_whatever_its_name(project):
    for month, place in ((MONTH, "05001004,1000"), (NEXT, "05837012,1025")):
        tables = with_rows(LPG, "tanques", f"Gas Uno,Planta Norte,San José,Antioquia,{place}")
        project.write(month, with_parameters(tables, actualizacion="umbral"))
    assert "VANISHED" in project.run().stderr
    assert project.row(NEXT, "cu_glp", municipio="San José")["d"] == "1025.00"


def test_a_row_that_the_published_month_lacked_is_named_and_asked_for_its_opening_values(project):
    project.write(MONTH, edited(NETWORK, "subsidios", "Redes Uno,Centro,2,15,45", "")).run()
    (error,) = project.write(NEXT, CARRIED).findings(NEXT, severity="error")
    assert error["code"] == "MISSING_OPENING" and "«Centro, estrato 2»" in error["message"]
    assert "Publique" not in error["message"]


def test_a_renamed_company_is_told_once_of_the_row_that_keeps_its_history(project):
    project.write(MONTH, NETWORK).run()
    project.write(NEXT, {name: text.replace("Redes Uno", "Redes Dos") for name, text in CARRIED.items()})
    (error,) = project.findings(NEXT, severity="error")
    assert "«nombres» la fila empresa | Redes Uno | Redes Dos" in error["message"]
    project.write(NEXT, nombres="columna,escrito,nombre\nempresa,Redes Uno,Redes Dos").run()
    assert project.table(NEXT, "subsidios")[0]["tarifa"] == "999.90"  # 990 and the IPC's 1%.
