"""A month against the analyst's own results, against other inputs, and against another output folder."""

import json
import shutil
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from pipeline.audit.compare.comparison import Job
from pipeline.audit.compare.exports import as_json
from pipeline.audit.compare.months import OurMonths
from pipeline.audit.compare.parallel import parallel_run
from pipeline.basics.findings import InputsRefused, Report
from pipeline.run.workspace import Workspace
from tests.samples import BOTH, LPG, MONTH, NETWORK, edited, with_column
from tests.support import ROOT, Project, read_csv, tree, write_csv
from tests.workbooks import save, workbook

APRIL = "2026-04"
# T rises by 10, to 140.75. CUv falls from 2,000 to 1,900, so stratum 1's Meq goes from 2,250 to 2,150.
# Its tariff of 990 follows the IPC: 990 × 103.02 / 101 = 1,009.80.
LATER = edited(edited(BOTH, "tramos", "50.5", "60.5"), "mercados", "1200", "1103.5") | {
    "subsidios": "empresa,mercado,estrato,consumo_promedio_m3\nRedes Uno,Centro,1,12\nRedes Uno,Centro,2,15",
    "indices": "mes,ipc\n2026-01,100\n2026-02,101\n2026-03,103.02",
}
PLACE = "municipio,canal,cilindro_kg"


@pytest.fixture(scope="module")
def months(tmp_path_factory):
    """March is published, and April only has inputs."""
    project = Project.at(tmp_path_factory.mktemp("months")).write(MONTH, BOTH)
    project.run()
    return project.write(APRIL, LATER)


def compared(project, month, path, *options):
    result = project.cli("compare", month, path, "--json", *options, status=None)
    report = json.loads(result.stdout)
    assert result.exit_code == (0 if report["ok"] else 1)
    return report


@pytest.fixture(scope="module")
def computed(months):
    return OurMonths(Workspace(months.raw, months.out), Report())


@pytest.fixture
def against(computed, tmp_path):
    """What `compare --json` prints, without computing the months again for each file."""

    def compare(rows, months=(MONTH,), tolerance="0"):
        write_csv(path := tmp_path / "mios.csv", rows)
        try:
            results = parallel_run([path], list(months), computed, Decimal(tolerance), report := Report())
        except InputsRefused as refusal:
            return as_json(Job.PARALLEL_RUN, [], refusal.findings)
        return as_json(Job.PARALLEL_RUN, results, report.findings)

    return compare


def errors(report):
    return [(item["code"], item["cell"]) for item in report["findings"] if item["severity"] == "error"]


@pytest.mark.parametrize(
    ("example", "month", "file", "per_row"),
    [
        ("costa", "2023-01", "impreso.csv", 1),
        ("gases-del-caribe", "2020-07", "impreso.csv", 1),
        ("gases-del-llano", "2022-02", "impreso.csv", 1),
        ("own-workbook", MONTH, "esperado.csv", 3),
    ],
)
def test_each_example_agrees_with_its_figures_as_they_are(tmp_path, example, month, file, per_row):
    folder = ROOT / "examples" / example
    report = compared(Project(folder, tmp_path / "out"), month, folder / file)
    assert (report["ok"], report["findings"]) == (True, [])
    assert report["compared"] == per_row * len(read_csv(folder / file))
    assert not any(tmp_path.iterdir())


def test_a_difference_has_its_key_both_figures_and_its_cell(against):
    report = against(f"{PLACE},cu\nMEDELLIN,Punto de venta,40 lb,4706.91\nMedellín,tanque,,4006.44")
    (found,) = report["differences"]
    assert (report["compared"], found["table"], found["column"]) == (2, "cu_glp", "cu")
    assert (found["ours"], found["theirs"], found["cell"]) == ("4706.19", "4706.91", "mios.csv, celda D2")
    assert (found["key"]["codigo_dane"], found["key"]["cilindro_kg"]) == ("05001", "18")
    assert found["cause"] == "sin causa conocida"


@pytest.mark.parametrize(
    ("figures", "tolerance", "differing"),
    [
        (("4941", "4606.69"), "0", 1),  # Beside centavos, 4941 is 4.941,00.
        (("4941", "4607"), "0", 0),
        (("4941", "4606"), "0", 1),
        (("4941.3", "4606.7"), "0", 0),
        (("4941.2549", "4606.6851"), "0", 0),
        (("4941.30", "4606.75"), "0.05", 1),
    ],
)
def test_figures_are_compared_at_the_precision_of_their_column(against, figures, tolerance, differing):
    rows = f"{PLACE},cu\nMedellín,domicilio,18,{figures[0]}\nMedellín,expendio,18,{figures[1]}"
    assert len(against(rows, tolerance=tolerance)["differences"]) == differing


def test_a_factor_is_never_taken_for_rounded_to_a_whole_number(project, tmp_path):
    write_csv(tmp_path / "mios.csv", "mercado,tipo_usuario,fpc\nCentro,residencial,1")
    project.write(MONTH, with_column(NETWORK, "mercados", "fpc", "1.0375"))
    assert [item["ours"] for item in compared(project, MONTH, tmp_path / "mios.csv")["differences"]] == [
        "1.0375"
    ]


def test_a_tolerance_in_pesos_hides_no_percentage(against, months, tmp_path):
    assert not against("mercado,estrato,subsidio_pct\nCentro,1,56.5", tolerance="5")["ok"]
    write_csv(tmp_path / "mios.csv", "mercado,estrato,tarifa\nCentro,1,990.05")
    assert compared(months, MONTH, tmp_path / "mios.csv", "--tolerance", "0,05")["ok"]


@pytest.mark.parametrize(
    ("rows", "cause", "count"),
    [
        # In April, Medellín's CU at home is 4,951.25 for 18 kg, and 4,716.19 for 45.
        (f"{PLACE},d,cu,precio_cilindro\nMedellín,domicilio,45,1410,4726.19,212679", "componente «d»", 3),
        (f"{PLACE},cu,precio_cilindro\nMedellín,domicilio,18,4951.25,89122", "medio peso", 1),
        (f"{PLACE},t,cu\nMedellín,domicilio,45,130.75,4706.19", "«t» tiene el valor del mes anterior", 2),
        (f"{PLACE},precio_cilindro\nMedellín,domicilio,45,211779", "«t» tiene el valor del mes anterior", 1),
        (f"{PLACE},cu\nMedellín,domicilio,18,4958.25\nMedellín,domicilio,45,4723.19", "común a todo", 2),
        (f"{PLACE},cu\nMedellín,domicilio,18,4951.26", "al redondear en otro paso", 1),
        ("mercado,estrato,tarifa\nCentro,1,990.00", "«tarifa» tiene el valor del mes anterior", 1),
        # 990 × 2,150 / 2,250 = 946, which leaves a subsidy of 1,204.
        ("mercado,estrato,tarifa,subsidio_m3\nCentro,1,946.00,1204.00", "regla_subsidio = menor", 2),
        ("mercado,estrato,tarifa\nCentro,1,999.90", "rezago_indices = 2", 1),  # 990 × 101 / 100
        ("mercado,estrato,desde_m3,cargo_variable\nCentro,1,0,999.90", "rezago_indices = 2", 1),
    ],
)
def test_a_planted_difference_is_found_and_its_cause_named(against, rows, cause, count):
    found = against(rows, [APRIL])["differences"]
    assert len(found) == count and len({item["cause"] for item in found}) == 1
    assert cause in found[0]["cause"]


def test_a_component_is_not_blamed_for_more_than_it_explains(against):
    found = against(f"{PLACE},d,cu\nMedellín,domicilio,45,1410,4800.00")["differences"]
    assert [item["cause"] for item in found] == ["el componente «d» es distinto", "sin causa conocida"]


def test_one_cause_runs_through_several_sheets(months, tmp_path):
    sheets = {
        "Costos": "mercado,tipo_usuario,desde_m3,g,cuv\nCentro,residencial,0,1296.5,2100",
        "Usuarios": "mercado,usuario,desde_m3,cargo_variable\nCentro,estrato 5,0,2520",
    }
    output = months.cli("compare", MONTH, save(workbook(sheets), tmp_path / "r.xlsx"), status=1).stdout
    assert "El componente «g» es distinto. En g (1), cuv (1) y cargo_variable (1)" in output


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("Medelin,domicilio,18,4941.25", "¿es «Medellín»?"),
        ("Túquerres,domicilio,45,4941.25", "no tiene esa fila"),
        ("Medellín,,18,4941.25", "falta decir «canal»"),
        ("Medellín,domicilio,18,", "ninguna cifra"),
        (",,,4941.25", "no dice de quién es"),
    ],
)
def test_a_row_with_no_match_fails_though_the_rest_agrees(against, row, reason):
    report = against(f"{PLACE},cu\n{row}\nMedellín,tanque,,4006.44")
    assert (report["ok"], report["compared"], report["differences"]) == (False, 1, [])
    (alone,) = report["unmatched"]
    assert reason in alone["reason"] and alone["cell"] == "mios.csv, celda A2"


def test_a_blank_is_neither_a_zero_nor_an_agreement(against):
    report = against(f"{PLACE},g,cu\nMedellín,tanque,,,4006.44")
    assert (report["compared"], report["not_covered"]) == (1, {"cu_glp": 6})
    assert [(item["code"], item["cell"]) for item in report["findings"]] == [("NOT_COMPARED", "D2")]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (f"{PLACE},cu", ("NOTHING_TO_COMPARE", None)),
        ("pueblo,total\nMedellín,5", ("NOTHING_TO_COMPARE", None)),
        (f"mes,{PLACE},cu\n2026-02,Medellín,tanque,,4006.44", ("NOTHING_TO_COMPARE", None)),
        (f"{PLACE},cu\nMedellín,tanque,,#REF!", ("ERROR_CELL", "D2")),
        (f"{PLACE},cu\nMedellín,tanque,,4.006", ("AMBIGUOUS_NUMBER", "D2")),
        (f"{PLACE},cu (USD)\nMedellín,tanque,,4006.44", ("WRONG_UNIT", "D1")),
        ("tabla,mercado,columna,impreso\nsubsidios,Centro,precio,5", ("INVALID_VALUE", "C2")),
    ],
)
def test_bad_results_are_refused_at_their_cell_and_nothing_never_agrees(against, rows, expected):
    report = against(rows)
    assert (report["ok"], errors(report)) == (False, [expected])


def test_a_range_takes_each_row_to_its_month(against):
    rows = f"mes,{PLACE},cu\n2026-03,Medellín,tanque,,4006.44\n2026-04,Medellín,tanque,,4006.44"
    (found,) = against(rows, [MONTH, APRIL])["differences"]
    assert (found["month"], found["ours"]) == (APRIL, "4016.44")
    undated = against(f"{PLACE},cu\nMedellín,tanque,,4006.44", [MONTH, APRIL])
    assert errors(undated) == [("MISSING_VALUE", "A2")]


OWN_SHEETS = {
    "Precios": "Lista de precios\nPueblo,18 kg,100 lb\nMED,88943,211800\nTúquerres,90120,",
    "Estratos": "Zona,estrato,Final\nCentro,1,990\nCentro,2,1210",
}
OWN_LAYOUT = {
    "equivalencias": """
        hoja,tabla,columna,encabezado,valor
        Precios,cu_glp,municipio,Pueblo,
        Precios,cu_glp,precio_cilindro,tamaños,
        Precios,cu_glp,canal,,domicilio
        Estratos,resultados subsidios,mercado,Zona,
        Estratos,resultados subsidios,tarifa,Final,
    """,
    "nombres": "columna,escrito,nombre\nmunicipio,MED,Medellín",
}


@pytest.mark.parametrize("described_in", ["the workbook", "the month", "one workbook for all"])
def test_the_analysts_own_layout_is_read_wherever_it_is_described(project, tmp_path, described_in):
    if described_in == "one workbook for all":
        path = save(workbook(BOTH | OWN_SHEETS | OWN_LAYOUT), project.raw / MONTH / "todo.xlsx")
    else:
        is_inside = described_in == "the workbook"
        path = save(workbook(OWN_SHEETS | (OWN_LAYOUT if is_inside else {})), tmp_path / "mios.xlsx")
        project.write(MONTH, BOTH | ({} if is_inside else OWN_LAYOUT))
    assert "IGNORED_SHEET" not in project.run().output
    report = compared(project, MONTH, path)
    assert (report["compared"], report["unmatched"], report["findings"]) == (5, [], [])
    assert [(item["ours"], item["cell"][-24:]) for item in report["differences"]] == [
        ("211779", "hoja «Precios», celda C3")
    ]


def test_a_cost_typed_per_cylinder_is_compared_per_cylinder(against):
    rows = f"{PLACE},cu ($/cilindro)\nMedellín,domicilio,45,211779\nTúquerres,domicilio,18,90125"
    assert [item["key"]["municipio"] for item in against(rows)["differences"]] == ["Túquerres"]


def test_a_missing_input_sheet_never_passes_for_one_of_results(project):
    described = "hoja,tabla,columna,encabezado\nMis estratos,subsidios,{},Final"
    project.write(MONTH, NETWORK, equivalencias=described.format("tarifa"))
    assert project.errors() == [("MAPPING_UNFIT", "equivalencias.csv", "A2")]
    assert project.write(MONTH, equivalencias=described.format("meq")).errors() == []


def test_a_months_own_tables_agree_with_it_in_every_regime_and_edition(months, project):
    assert compared(months, MONTH, months.out / MONTH / "tablas")["ok"]
    old = Project(project.raw, ROOT / "tests" / "fixtures" / "format-1-falling-cost")
    assert compared(old, "2026-02", old.out / "2026-02" / "tablas" / "subsidios.csv")["ok"]
    assert compared(old, "2026-02", old.out / "2026-02" / "auditoria" / "entradas")["ok"]
    circular = Project(ROOT / "examples" / "circular-1998", project.out)
    circular.run()
    assert compared(circular, "1998-03", project.out / "1998-03" / "tablas" / "glp_1998.csv")["ok"]


def test_a_what_if_starts_from_the_same_state_says_what_users_would_pay_and_writes_nothing(months, project):
    project.write(APRIL, edited(LATER, "mercados", "1103.5", "1200"))
    before = tree(months.out.parent)
    output = months.cli("compare", APRIL, project.raw / APRIL, status=1).stdout
    assert "estrato 1: sin cambio; cargo_variable 1.009,80 $/m³" in output
    assert "estrato 5: cargo_variable 2.280,00 → 2.400,00 $/m³ (+5,26 %)" in output
    assert tree(months.out.parent) == before
    assert compared(months, f"{MONTH}..{APRIL}", months.raw)["ok"]


def test_users_under_an_option_that_only_one_side_has_are_compared_with_the_general_tariff(tmp_path):
    option = "empresa,mercado,tipo_usuario,cuva,estratos\nRedes Uno,Centro,residencial,1600,3 y 4"
    deferred = Project.at(tmp_path / "a").write(MONTH, BOTH, opcion_tarifaria=option)
    plain = Project.at(tmp_path / "b").write(MONTH, BOTH)
    output = deferred.cli("compare", MONTH, plain.raw, status=1).stdout
    assert "estrato 3 · opcion: cargo_variable 1.600,00 → 2.000,00 $/m³ (+25,00 %)" in output
    deferred.run()
    assert "se cobró de más 400,00 $/m³" in plain.cli("compare", MONTH, deferred.out, status=1).stdout


def test_a_warning_about_the_results_has_no_key_since_no_month_could_answer_it(months, tmp_path):
    write_csv(path := tmp_path / "mios.csv", "mercado,estrato,tarifa,autor\nCentro,1,990,Ana")
    said = months.cli("compare", MONTH, path).stderr
    assert "IGNORED_COLUMN" in said and "clave" not in said


def test_a_what_if_with_bad_inputs_gets_their_findings(months, project):
    project.write(MONTH, edited(BOTH, "compras", "2000.5", "dos mil"))
    assert errors(compared(months, MONTH, project.raw / MONTH)) == [("NOT_A_NUMBER", "E2")]


def test_a_recalculation_says_month_by_month_what_was_charged_too_much_or_too_little(tmp_path):
    charged, owed = Project.at(tmp_path / "a"), Project.at(tmp_path / "b")
    charged.write(MONTH, LPG).write(APRIL, LPG).run()
    owed.write(MONTH, edited(LPG, "parametros", "eco,20", "eco,15"))
    owed.write(APRIL, edited(LPG, "parametros", "eco,20", "eco,22") | {"tanques": None}).run()
    output = charged.cli("compare", f"{MONTH}..{APRIL}", owed.out, status=1).stdout
    march, april = output.split(f"\n{APRIL}: ")
    assert "se cobró de más 5,00 $/kg en cu (7 filas)" in march
    assert "se cobró de menos 2,00 $/kg en cu (6 filas)" in april and "solo está en el mes" in april
    found = compared(charged, MONTH, owed.out / MONTH)["differences"]
    assert {item["overcharge"] for item in found if item["column"] == "precio_cilindro"} == {"90", "225"}
    shutil.rmtree(owed.out / APRIL)
    charged.cli("compare", f"{MONTH}..{APRIL}", owed.out, status=3)


def test_the_workbook_has_numbers_filters_marks_and_text_and_replaces_nothing(months, tmp_path):
    path = tmp_path / "informe.xlsx"
    write_csv(tmp_path / "mios.csv", f"{PLACE},cu\nMedellín,tanque,,4123.65\n=1+1,tanque,,5")
    assert not compared(months, MONTH, tmp_path / "mios.csv", "--xlsx", path)["ok"]
    book = load_workbook(path)
    found = dict(zip(*([cell.value for cell in book["Diferencias"][1]], book["Diferencias"][2]), strict=True))
    assert [Decimal(str(found[name].value)) for name in ("programa", "diferencia")] == [
        Decimal("4006.44"),
        Decimal("117.21"),
    ]
    assert found["su_hoja"].fill.fill_type and not found["programa"].fill.fill_type
    assert found["codigo_dane"].value == "05001" and book["Diferencias"].auto_filter.ref
    assert [cell.data_type for cell in book["Sin pareja"][2] if cell.value == "=1+1"] == ["s"]
    written = path.read_bytes()
    months.cli("compare", MONTH, tmp_path / "mios.csv", "--xlsx", path, status=3)
    assert path.read_bytes() == written


@pytest.mark.parametrize(
    "arguments",
    [
        ("marzo", "."),
        (f"{APRIL}..{MONTH}", "."),
        (MONTH, "no-existe.xlsx"),
        (MONTH, ".", "--tolerance", "1.000"),
    ],
)
def test_wrong_usage_is_2(months, arguments):
    assert months.cli("compare", *arguments, status=2).stderr
