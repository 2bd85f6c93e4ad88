"""No warning, and no answer, hides another; and an answer covers only what it was given for."""

import re
import shutil

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.review.test_input_watch import BEFORE, LAST, MONTH, SOUND
from tests.samples import BOTH, LPG, NETWORK, a_month_later, edited, with_column, with_rows
from tests.support import ROOT, Project
from tests.workbooks import save, workbook

TWO_FAULTS = {
    "town-and-supplier-vanish": ("VANISHED", "San José 6", "Apiay"),
    "ipc-and-ipp-jump": ("LARGE_JUMP", "El IPC", "El IPP"),
    "same-doubt-in-two-rows": ("UNUSUAL_VALUE", "«d», 500", "«d», 900"),
}
# Each slip, with words that only its own warning has.
SLIPS = [
    ("tramos", "50.5", "5.5", "«ti» de Alto"),
    ("tramos", "30,10", "30,11", "«taom» de Bajo"),
    ("compras", "2320", "23200", "«precio_kg» de Planta Norte · Campo"),
    ("compras", "8500,2225", "8500,222.5", "«precio_kg» de Planta Norte · Puerto"),
    ("compras", "31000", "310000", "«cantidad_kg»"),
    ("compras", ",2110", ",", "«precio_maximo_kg»"),
    ("compras", "S-72", "", "no dice su contrato"),
    ("distribucion", "1400", "14000", "«d» de Planta Norte · 45 kg"),
    ("cargos_municipales", "1234.56", "1243.56", "«domicilio» de Planta Norte · Medellín"),
    ("cargos_municipales", "Gas Uno,Planta Norte,Túquerres,Nariño,52838,18,1300,1000,", "", "Túquerres"),
    ("tanques", "1800.25", "180.25", "«cargo»"),
    ("mercados", "1210", "12100", "«g» de Centro"),
    ("mercados", "249", "247.5", "«t» de Centro"),
    ("rangos", "450.25", "405.25", "«d_inversion» de Centro · residencial · desde 61"),
    ("rangos", "Redes Uno,Centro,vehicular,0,,150,sí,2026-11,50", "", "vehicular"),
    ("subsidios", "Redes Uno,Centro,2,14.9,", "", "el estrato 2"),
    ("opcion_tarifaria", "2.5", "2.6", "«pv_pct»"),
    ("otros_cargos", "840000", "84000", "Conexión"),
    ("parametros", "eco,20", "eco,21", "«eco»"),
    ("indices", "159.6", "169.6", "El IPC"),
    ("indices", "190.5", "219.5", "El IPP"),
]


def key_of(warning):
    return re.fullmatch(r".*\[clave ([A-Z]{6})\]", warning["message"])[1]


def answers(*keys):
    return "\n".join(["clave,motivo", *(f"{key},Revisado" for key in keys)])


def said(project, month=MONTH):
    return " ".join(item["message"] for item in project.findings(month))


@pytest.fixture(scope="module")
def january(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("january"))
    project.write(BEFORE, LAST).run()
    return project


@pytest.mark.parametrize("answered", [1, 2])
@pytest.mark.parametrize("case", TWO_FAULTS)
def test_answering_one_of_two_faults_leaves_the_other(project, case, answered):
    shutil.copytree(ROOT / "tests" / "cases" / "two-faults" / case, project.raw)
    code, words = TWO_FAULTS[case][0], TWO_FAULTS[case][answered]
    (warning,) = [item for item in project.warnings(code) if words in item["message"]]
    (left,) = project.write("2026-03", confirmaciones=answers(key_of(warning))).warnings(code)
    assert TWO_FAULTS[case][3 - answered] in left["message"]


@settings(max_examples=30)
@given(st.sampled_from(SLIPS), st.sampled_from(SLIPS))
def test_of_two_unrelated_slips_the_one_that_is_not_answered_is_still_found(january, one, other):
    assume(one != other)
    with_one = edited(SOUND, *one[:3])
    assume(other[1] in with_one[other[0]])
    keys = list(map(key_of, january.write(MONTH, with_one, confirmaciones=None).findings(MONTH)))
    both = edited(with_one, *other[:3])
    told = said(january.write(MONTH, both))
    assert one[3] in told and other[3] in told
    told = said(january.write(MONTH, confirmaciones=answers(*keys)))
    assert other[3] in told and one[3] not in told


def test_an_answer_survives_moved_rows_and_columns(january):
    changed = edited(edited(SOUND, "tramos", "20.25", "22.05"), "compras", "S-72", "")
    keys = map(key_of, january.write(MONTH, changed, confirmaciones=None).findings(MONTH))
    header, *rows = changed["compras"].strip().splitlines()
    moved = {
        "tramos": "taom,tramo,ti\n10,Bajo,30\n22.05,Alto,50.5",
        "compras": "\n".join([header, *rows[::-1]]),
    }
    assert said(january.write(MONTH, moved, confirmaciones=answers(*keys))) == ""


def test_an_answer_survives_a_new_time_stamp_in_a_footer(project):
    def export(footer):
        save(workbook(with_rows(LPG, "compras", "", footer)), project.raw / "2026-03" / "insumos.xlsx")
        return project.findings()

    (warning,) = export("Generado el 03/03/2026 08:15:22 por tesorería")
    project.write("2026-03", confirmaciones=answers(key_of(warning)))
    assert export("Generado el 07/03/2026 16:40:01 por tesorería") == []
    assert len(export("Faltan dos facturas del 07/03/2026")) == 1


def test_an_answer_to_several_cells_keeps_them_when_another_joins_or_one_leaves(project):
    two = edited(edited(LPG, "compras", "S-71", ""), "compras", "S-72", "")
    (warning,) = project.write("2026-03", two).findings()
    project.write("2026-03", confirmaciones=answers(key_of(warning))).run()
    three = with_rows(two, "compras", "Gas Uno,Planta Norte,Puerto,8000,2200,,,,")
    assert [item["cell"] for item in project.write("2026-03", three).findings()] == ["G4"]
    assert project.write("2026-03", edited(LPG, "compras", "S-72", "")).run().stderr == ""
    project.cli("verify", "2026-03", "--strict")


def test_a_result_that_jumps_is_told_though_another_of_its_inputs_changed_a_little(january):
    dear = with_rows(SOUND, "compras", "Gas Uno,Planta Norte,Importado,60000,4100,,S-74,,")
    told = said(january.write(MONTH, edited(dear, "compras", "2320", "2023"), confirmaciones=None))
    assert "G de Planta Norte" in told and "«precio_kg» de Planta Norte · Campo" in told


@pytest.mark.parametrize("is_published", [True, False])
def test_a_key_of_format_2_answers_what_its_record_says_that_it_confirmed(project, is_published):
    """That month confirmed, with NRSKHC, that its purchase from Campo has no contract."""
    if is_published:
        shutil.copytree(ROOT / "tests" / "fixtures" / "format-2", project.out)
    tables = edited(edited(BOTH, "compras", "S-72", ""), "compras", "S-71", "")
    project.write("2026-04", tables, confirmaciones=answers("NRSKHC"))
    (warning,) = project.warnings("NO_CONTRACT", "2026-04")
    assert warning["cell"] == "G2" and ("G3" in warning["message"]) != is_published
    project.run("2026-04")
    project.cli("verify", "2026-04", "--strict")


def test_a_month_whose_tables_were_altered_is_not_compared_with_in_silence(project):
    project.write(BEFORE, LAST).run()
    (project.out / BEFORE / "auditoria" / "datos" / "tramos.csv").write_text("tramo\n", encoding="utf-8")
    assert project.write(MONTH, SOUND).warnings("NOT_COMPARED")
    project.cli("restore", BEFORE)
    assert said(project) == ""


def answer_all(project, month, tables):
    keys = map(key_of, project.write(month, tables).findings(month))
    return project.write(month, confirmaciones=(sheet := answers(*keys))), {"confirmaciones": sheet}


def test_an_answered_jump_does_not_hide_a_slip_in_a_new_row_beside_it(project):
    def with_tanks(tables, **charges):
        rows = (f"Gas Uno,Planta Norte,{town},,,{charge}" for town, charge in charges.items())
        return with_rows(tables, "tanques", *rows)

    project.write("2026-03", with_tanks(LPG, Bello=1900, Pasto=1850, Cali=1700)).run()
    answer_all(project, "2026-04", later := with_tanks(a_month_later(LPG), Bello=1900, Pasto=1850, Cali=1150))
    assert "«cargo» es 185" in said(project.write("2026-04", with_tanks(later, Tunja=185)), "2026-04")


def test_an_answer_about_repeated_purchases_is_for_its_own_month(project):
    project.write("2026-03", LPG)
    _, answer = answer_all(project, "2026-04", LPG)
    assert project.run().stderr == ""
    assert project.write("2026-05", LPG | answer).warnings("SAME_PURCHASES")


def test_a_note_whose_figures_change_is_a_new_note(project):
    answer_all(project, "2026-03", with_rows(LPG, "compras", "Nota: faltan 2 facturas de 500 kg"))
    assert said(project, "2026-03") == ""
    assert said(
        project.write("2026-03", with_rows(LPG, "compras", "Nota: faltan 9 facturas de 900 kg")), "2026-03"
    )


def test_a_jump_does_not_hide_a_check_across_columns_at_its_cell(project):
    project.write("2026-03", with_column(NETWORK, "rangos", "d_pleno", 600))
    later = with_column(edited(a_month_later(NETWORK), "rangos", "502", "700"), "rangos", "d_pleno", 602)
    told = said(project.write("2026-04", later), "2026-04")
    assert "pasó de 500,00 a 700,00" in told and "es mayor que «d_pleno»" in told


def test_a_size_that_is_discontinued_and_a_source_typed_ten_times_over_are_each_one_warning(project):
    def with_lots(tables, *prices):
        return with_rows(
            tables, "compras", *(f"Gas Uno,Planta Norte,Puerto,9000,{p},,S-73,," for p in prices)
        )

    project.write("2026-03", with_lots(LPG, 2200, 2210, 2220))
    later = edited(a_month_later(LPG), "distribucion", "Gas Uno,Planta Norte,45,1400", "")
    later = edited(later, "cargos_municipales", "Gas Uno,Planta Norte,Medellín,Antioquia,05001,45,1100,,", "")
    later = edited(with_lots(later, 22100, 22200, 22300), "compras", "9000,22", "9100,22")
    assert sorted(item["code"] for item in project.write("2026-04", later).findings()) == [
        "LARGE_JUMP",
        "VANISHED",
    ]
