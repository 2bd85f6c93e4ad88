"""Every input against last month's, or against those around it; and how a warning is answered."""

import json
import re
import shutil

import pytest

from pipeline.inputs.catalogue import NUMERIC, UpdateFrequency
from pipeline.review.comparison import watched_columns
from pipeline.tariffs.registry import CATALOGUE
from tests.documents import text_of
from tests.samples import BOTH, NETWORK, a_month_later, edited, with_column, with_parameters, with_rows
from tests.support import ROOT, Project

BEFORE, MONTH = "2026-12", "2027-01"
LAST = with_column(
    with_column(BOTH, "mercados", "cargo_fijo_mes_base", "2026-11"), "rangos", "d_mes_base", *["2026-11"] * 4
)
LAST = with_column(edited(LAST, "rangos", ",d,", ",d_inversion,"), "rangos", "d_aom", *["50"] * 4)
LAST = with_rows(LAST, "compras", "Gas Uno,Planta Norte,Puerto,8000,2200,,S-73,,") | {
    "otros_cargos": "empresa,concepto,valor\nRedes Uno,Conexión,800000",
    "opcion_tarifaria": "empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,"
    "cuva_anterior,saldo_anterior\nRedes Uno,Centro,no residencial,2.5,1000,1,1800,0",
    "indices": "mes,ipc,ipp\n2026-11,159,190",
}
MOVES = {
    "compras": [
        ("30000,2000.5,2100", "31000,2020.5,2110"),
        ("10000,2300.25", "9000,2320"),
        ("8000,2200", "8500,2225"),
    ],
    "mercados": [("1200,247.5,3.5", "1210,249,3.4")],
    "subsidios": [("12,56", "12.1,"), ("15,45", "14.9,")],
    "otros_cargos": [("800000", "840000")],
    "opcion_tarifaria": [("1000,1,1800,0", "1100,1,,")],
    "indices": [("2026-11,159,190", "2026-12,159.6,190.5")],
}
SOUND = LAST
for table, pairs in MOVES.items():
    for old, new in pairs:
        SOUND = edited(SOUND, table, old, new)


@pytest.fixture(scope="module")
def december(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("december"))
    assert project.write(BEFORE, LAST).run().stderr == ""
    return project


@pytest.fixture
def january(december, project):
    shutil.copytree(december.out, project.out)
    return project


def found(project, tables, month=MONTH):
    return [
        (item["code"], item["file"], item["cell"]) for item in project.write(month, tables).findings(month)
    ]


def test_a_sound_month_is_quiet(january):
    assert found(january, SOUND) == []


def test_the_example_months_have_at_most_four_warnings_among_them(tmp_path):
    assert len(Project(ROOT / "data" / "raw", tmp_path).findings()) <= 4


def test_every_figure_that_a_month_could_share_with_the_last_is_watched():
    for table in CATALOGUE.tables.values():
        figures = {c for c in table.columns if c.kind in NUMERIC and c.name not in table.key}
        assert all(
            c.frequency is UpdateFrequency.OPENING or c.conversion.replaces
            for c in figures - set(watched_columns(table))
        )


@pytest.mark.parametrize(
    ("table", "old", "new", "code", "cell"),
    [
        ("opcion_tarifaria", "2.5", "22.5", "LARGE_JUMP", "D2"),
        ("opcion_tarifaria", "2.5", "2.6", "STANDING_CHANGED", "D2"),
        ("tramos", "50.5", "5.5", "LARGE_JUMP", "B2"),
        ("tramos", "20.25", "22.05", "STANDING_CHANGED", "C2"),
        ("otros_cargos", "840000", "8400000", "LARGE_JUMP", "C2"),
        ("otros_cargos", "840000", "800000", "NOT_UPDATED", "C2"),
        ("parametros", "eco,20", "eco,21", "STANDING_CHANGED", "B2"),
        ("rangos", "150,sí", "150,no", "STANDING_CHANGED", "G5"),
        ("cargos_municipales", "1234.56,900", "1234.56,", "STANDING_CHANGED", "H2"),
        ("mercados", "1210", "1200", "NOT_UPDATED", "D2"),
        ("compras", "2320", "2023", "OUT_OF_STEP", "E3"),
        ("compras", "9000", "90000", "LARGE_JUMP", "D3"),
        ("rutas", "Refinería,Terminal A,Bajo", "Refinería,Terminal A,Alto", "VANISHED", None),
        ("indices", "159.6", "1.596", "LARGE_JUMP", "B2"),
        ("indices", "159.6", "159", "NOT_UPDATED", "B2"),
    ],
)
def test_a_slip_is_pointed_at(january, table, old, new, code, cell):
    findings = found(january, edited(SOUND, table, old, new))
    assert (code, f"{table}.csv", cell) in findings
    assert len(findings) == 1 or table in (
        "rutas",
        "rangos",
        "cargos_municipales",
    )  # Those leave other inputs idle too.


def test_charges_that_stand_still_while_their_index_moves_are_one_warning(project):
    by_hand = a_month_later(NETWORK)
    frozen = edited(by_hand, "mercados", "3012", "3000") | {"rangos": NETWORK["rangos"]}
    assert found(project.write(BEFORE, NETWORK), frozen) == [("FROZEN_CHARGE", "mercados.csv", "G2")]
    assert found(project, by_hand) == []


@pytest.mark.parametrize(
    ("column", "values", "has_ipc", "words"),
    [
        # The IPC takes 990 to 990 × 159.6 / 159 = 993.74, and 1,210 to 1,214.57.
        ("tarifa", ("994", "1215"), True, None),
        (
            "tarifa",
            ("990", "1251"),
            True,
            "es 1.251,00, y desde los 1.210,00 de 2026-12 la regla «solo_ipc» da 1.214,57",
        ),
        ("subsidio_pct", ("56", ""), True, "da 993,74. Se usó lo dado"),
        ("tarifa", ("994", "1215"), False, None),
        ("tarifa", ("994", "1521"), False, "pasó de los 1.210,00 de 2026-12 a 1.521,00"),
        ("tarifa", ("990", "1215"), False, "sigue en los 990,00"),
    ],
)
def test_a_given_subsidy_that_leaves_the_legal_step_is_one_warning(project, column, values, has_ipc, words):
    rows = (
        f"Redes Uno,Centro,{n},{m3},{value}"
        for n, m3, value in zip((1, 2), (12.1, 14.9), values, strict=True)
    )
    project.write(BEFORE, NETWORK).write(
        MONTH,
        a_month_later(NETWORK),
        subsidios="\n".join([f"empresa,mercado,estrato,consumo_promedio_m3,{column}", *rows]),
        indices=has_ipc and "mes,ipc\n2026-11,159\n2026-12,159.6",
    )
    findings = [(item["code"], words in item["message"]) for item in project.findings(MONTH)]
    assert findings == ([("GIVEN_DIFFERS", True)] if words else [])


def test_the_largest_change_is_told_first_and_the_others_by_their_cells(january):
    changed = edited(edited(SOUND, "tramos", "50.5,20.25", "50.6,20.5"), "tramos", "30,10", "30.1,12")
    (warning,) = january.write(MONTH, changed).findings()
    assert warning["cell"] == "C3" and "2 casos más en «ti» (B3 y B2)" in warning["message"]


def test_a_new_parameter_is_a_change(january):
    assert found(january, with_parameters(SOUND, redondeo_cilindro=100)) == [
        ("STANDING_CHANGED", "parametros.csv", "B4")
    ]


@pytest.mark.parametrize(("fpc", "codes"), [("1.17", []), ("1.26", ["STANDING_CHANGED"])])
def test_the_heat_factor_may_move_a_little_each_month(project, fpc, codes):
    project.write(BEFORE, with_column(LAST, "mercados", "fpc", "1.16"))
    assert [code for code, *_ in found(project, with_column(SOUND, "mercados", "fpc", fpc))] == codes


def test_a_deleted_subsidy_is_one_warning(january):
    without = SOUND | {"subsidios": SOUND["subsidios"].strip().rpartition("\n")[0]}
    assert found(january, without) == [("NO_SUBSIDY", "mercados.csv", "B2")]


@pytest.mark.parametrize(("currency", "codes"), [("COP", []), ("USD", ["UNUSUAL_VALUE"])])
def test_transport_is_held_against_gas_only_in_one_currency(project, currency, codes):
    tables = with_parameters(edited(NETWORK, "mercados", "1200,247.5", ","), trm=4000) | {
        "compras_redes": "empresa,mercado,fuente,volumen_m3,costo_gas,costo_transporte,moneda,"
        f"moneda_transporte\nRedes Uno,Centro,Campo,100000,30000,24750000,USD,{currency}"
    }
    assert sorted({code for code, *_ in found(project, tables)}) == codes


def test_last_years_statement_and_a_text_about_an_earlier_month_are_pointed_at(project):
    words = {
        "subsidios_otorgados": "empresa,anio,estrato,valor\nRedes Uno,2025,1,900",
        "textos": "empresa,seccion,texto\nRedes Uno,nota,Resolución del 10 de octubre de 2013\n"
        "Redes Uno,nota,Rige en diciembre",
    }
    assert found(project.write(BEFORE, LAST | words), SOUND | words) == [
        ("NOT_UPDATED", "subsidios_otorgados.csv", "B2"),
        ("NOT_UPDATED", "textos.csv", "C3"),
    ]


@pytest.mark.parametrize(
    ("tables", "file", "cell"),
    [
        (edited(LAST, "opcion_tarifaria", "2.5", "22.5"), "opcion_tarifaria", "D2"),
        (edited(LAST, "opcion_tarifaria", "1800", "180"), "opcion_tarifaria", "G2"),
        (edited(LAST, "tramos", "50.5", "505"), "tramos", "B2"),
        (edited(LAST, "rangos", "450.25", "45.25"), "rangos", "F3"),
        (edited(LAST, "compras", "2100", "21000"), "compras", "F2"),
        (edited(LAST, "cargos_municipales", "1300", "130"), "cargos_municipales", "G4"),
        (edited(LAST, "otros_cargos", "800000", "8000000"), "otros_cargos", "C2"),
        (edited(LAST, "otros_cargos", "800000", "80000"), "otros_cargos", "C2"),
        (with_rows(LAST, "otros_cargos", "Redes Uno,Suspensión y reconexión,480000"), "otros_cargos", "C3"),
        (edited(LAST, "parametros", "eco,20", "eco,200"), "parametros", "B2"),
        (with_rows(LAST, "indices", "2025-12,1.5230,186"), "indices", "B2"),
    ],
)
def test_in_a_first_month_a_figure_is_held_against_those_around_it(project, tables, file, cell):
    assert [item[1:] for item in found(project, tables, BEFORE)] == [(f"{file}.csv", cell)]


def test_a_warning_is_answered_with_a_reason_until_its_value_changes(january):
    changed = edited(SOUND, "tramos", "20.25", "22.05")
    (warning,) = january.write(MONTH, changed).findings()
    key = re.fullmatch(r".*\[clave ([A-Z]{6})\]", warning["message"])[1]
    answered = changed | {"confirmaciones": f"clave,motivo\n{key.lower()},Nuevo cargo <aprobado>"}
    assert january.write(MONTH, answered).run(formats="html").stderr == ""
    (confirmed,) = json.loads((january.out / MONTH / "auditoria" / "manifest.json").read_bytes())["confirmed"]
    assert confirmed == warning | {"reason": "Nuevo cargo <aprobado>"}
    review = text_of(january.out / MONTH / "interno" / "revision.html")
    assert "Nuevo cargo <aprobado>" in review and "Operación TAOM ($/kg) Alto 20,25 22,05" in review
    january.cli("verify", MONTH)
    assert found(january, edited(answered, "tramos", "22.05", "22.5")) == [
        ("STANDING_CHANGED", "tramos.csv", "C2")
    ]
    assert found(january, changed | {"confirmaciones": f"clave,motivo\n{key},"})[0][0] == "MISSING_VALUE"


@pytest.mark.parametrize(("density", "codes"), [("2.1", []), ("4.2", ["LARGE_JUMP"])])
def test_a_density_may_stay_the_same_but_not_jump(project, density, codes):
    project.write(BEFORE, with_column(LAST, "compras", "kg_por_galon", *["2.1"] * 3))
    findings = found(project, with_column(SOUND, "compras", "kg_por_galon", *[density] * 3))
    assert [code for code, *_ in findings if code in ("NOT_UPDATED", "LARGE_JUMP")] == codes
