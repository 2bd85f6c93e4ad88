"""Published network tariffs with no inputs behind them."""

import json
from collections import Counter
from random import Random

import pytest
from openpyxl import load_workbook

from tests.reference.figures import draw, shifted
from tests.support import REAL_FILES, Project, needs_real_files, read_csv, write_csv
from tests.tariffs.network.test_against_reference import MONTHS, random_month

HEADER = "ANIO;MES;EMPRESA;MUNICIPIOS;NIT;ID MERCADO;ID_EMPRESA;ESTRATO;CARGO_FIJO;RANGO_0;RANGO_21"
# The lowest Meq is 2,000 + 3,000 / 20 = 2,150, so the lowest tariffs are 860 and 1,075.
FAIR = {
    1: "0;990.00;2000",
    2: "0;1210.00;2000",
    3: "3000;2000;2000",
    4: "3000;2000;2000",
    5: "3600;2400;2400",
    6: "3600;2400;2400",
}


def lines(month, changes=()):
    year, number = map(int, month.split("-"))
    rows = (FAIR | dict(changes)).items()
    return [f"{year};{number};Gas SA;Yopal;900;7;1;{user};{figures}" for user, figures in rows if figures]


def ipc(values):
    """As Banco de la República gives it."""
    rows = (f"{month.replace('-', '')};{value};0" for month, value in values.items())
    return "\n".join(["Mes Año;Indice;Inflación anual", *rows])


@pytest.fixture
def inspect(project, tmp_path):
    def findings(*files, options=()):
        paths = [tmp_path / f"archivo{number}.csv" for number in range(len(files))]
        for path, content in zip(paths, files, strict=True):
            write_csv(path, content if isinstance(content, str) else "\n".join([HEADER, *content]))
        return inspected(project, *paths, *options)

    return findings


def inspected(project, *arguments):
    result = project.cli("inspect", *arguments, "--json", status=None)
    report = json.loads(result.stdout)
    assert (
        report["ok"] == (result.exit_code == 0) == all(f["severity"] != "error" for f in report["findings"])
    )
    return report["findings"]


def flagged(findings):
    return [(item["code"], item["cell"]) for item in findings if item["code"] != "NOT_CHECKED"]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, []),
        ({5: "3000;2000;2000"}, [("WRONG_CONTRIBUTION", "I6")]),
        ({6: "3000;2400;2400"}, [("WRONG_CONTRIBUTION", "I7")]),
        ({5: "3600;2178;2178", 6: "3600;2178;2178"}, [("WRONG_CONTRIBUTION", c) for c in ("J6", "J7")]),
        ({5: "3600;2300;2300"}, [("WRONG_CONTRIBUTION", "J6")]),
        ({5: "3600;2500;2500", 6: "3600;2500;2500"}, [("NEEDS_CONFIRMING", c) for c in ("J6", "J7")]),
        ({"Comercial": "3267;1900;1900", "Industrial": "3000;1900;1900"}, [("WRONG_CONTRIBUTION", "I9")]),
        ({1: "0;860;2000", 2: "0;1075;2000"}, []),
        ({1: "0;857;2000", 2: "0;1072;2000"}, [("SUBSIDY_OVER_CAP", c) for c in ("J2", "J3")]),
        ({1: "0;700;1500"}, []),  # Its own CUv is lower: 40% of 1,650 is 660.
        ({1: "0;700;0"}, [("NO_FIGURE", "K2"), ("NEEDS_CONFIRMING", "J2")]),
        ({2: "3000;1210;2000"}, [("SUBSIDISED_FIXED_CHARGE", "I3")]),
        ({2: "3000;2000;2000"}, [("NO_SUBSIDY", "I3")]),
        ({5: "3600;240000;2400"}, [("LOST_DECIMAL_POINT", "J6")]),
        ({1: "0;99.0;2000"}, [("LOST_DECIMAL_POINT", "J2")]),
        ({4: "30000;2000;2000"}, [("LOST_DECIMAL_POINT", "I5")]),
        ({5: "0;2400;2400"}, [("NO_FIGURE", "I6")]),
        ({4: "3600;2400;2400"}, [("WRONG_CONTRIBUTION", "I5")]),
        ({3: "3000;1700;2000"}, []),  # Stratum 3 may have a subsidy.
        ({6: "0;0;0"}, [("NO_FIGURE", "I7")]),
        ({1: "0;;2000"}, [("NO_FIGURE", "J2")]),
        ({"Estrato 5": FAIR[5]}, [("REPEATED_ROW", "H8")]),
        ({5: "3000;2000;2000", "Estrato 5": FAIR[5]}, [("CONFLICTING_ROWS", "H8")]),
        ({1: "0;n/d;2000", 5: "3000;2000;2000"}, [("NOT_A_NUMBER", "J2"), ("WRONG_CONTRIBUTION", "I6")]),
    ],
)
def test_a_broken_rule_is_told_from_dirty_data(inspect, changes, expected):
    assert flagged(inspect(lines("2023-05", changes))) == expected


def test_it_says_what_it_could_not_check(inspect):
    findings = inspect(lines("2005-05", {1: "3000;100;200", 3: "", 4: "", 5: "1;200;200", 6: "", 2: ""}))
    reasons = " ".join(item["message"] for item in findings)
    assert {item["code"] for item in findings} == {"NOT_CHECKED"}
    assert all(text in reasons for text in ("anterior a enero de 2007", "estratos 3 y 4", "descarga del IPC"))


@pytest.mark.parametrize(
    ("month", "tariff", "cuv", "expected"),
    [
        ("2023-05", "1009.80", 2000, None),  # 990 × 103.02 / 101
        ("2023-05", "999.90", 2000, None),  # 990 × 101 / 100, a month behind
        ("2023-05", "1140.00", 2600, None),  # The cap, at 12 m³: 40% of 2,850.
        ("2023-05", "946.00", 1900, "WRONG_STEP"),  # It followed the cost down, 2,150 / 2,250,
        ("2021-05", "946.00", 1900, None),  # as it had to in the emergency,
        ("2009-05", "946.00", 1900, None),  # and until 2010.
        ("2009-05", "995.00", 2000, "WRONG_STEP"),
        ("2023-05", "1040.00", 2000, "NEEDS_CONFIRMING"),  # The cap, if consumption fell to 5 m³.
        ("2023-05", "1200.00", 2000, "WRONG_STEP"),
    ],
)
def test_the_monthly_step_fits_the_months_rule_at_either_lag_or_the_cap(
    inspect, month, tariff, cuv, expected
):
    indices = ipc({shifted(month, -3): "100", shifted(month, -2): "101", shifted(month, -1): "103,02"})
    alone = {2: "", 4: "", 5: "", 6: ""}
    now = lines(month, alone | {1: f"0;{tariff};{cuv}", 3: f"3000;{cuv};{cuv}"})
    findings = inspect(now, lines(shifted(month, -1), alone), indices)
    assert flagged(findings) == ([(expected, "J2")] if expected else [])


def test_a_step_on_leaving_the_option_is_only_a_doubt(inspect):
    indices = ipc({"2023-02": "100", "2023-03": "101", "2023-04": "102,01"})
    before = lines("2023-04", {1: "0;900;1800", 2: ""})
    findings = inspect(lines("2023-05", {1: "0;1200;2000", 2: ""}), before, indices)
    assert flagged(findings) == [("NEEDS_CONFIRMING", "J2")]


def test_a_year_apart_is_no_step_and_a_repeated_month_is_a_doubt(inspect):
    indices = ipc({shifted("2022-01", n): 100 + n for n in range(20)})
    assert flagged(inspect(lines("2022-05") + lines("2023-05"), indices)) == []
    repeated = flagged(inspect(lines("2023-04") + lines("2023-05"), indices))
    assert repeated == [("NEEDS_CONFIRMING", "J8"), ("NEEDS_CONFIRMING", "J9")]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (HEADER, "NOTHING_TO_COMPARE"),
        ("a,b\n1,2", "NO_HEADER"),
        (f"{HEADER.removesuffix(';RANGO_21')}\n2023;5;Gas SA;Yopal;900;7;1;3;3000;2000", "MISSING_COLUMN"),
        (f"{HEADER}\n2023;13;Gas SA;Yopal;900;7;1;3;3000;2000;2000", "NOT_A_MONTH"),
        (f"{HEADER}\n2023;5;Gas SA;Yopal;900;7;1;;3000;2000;2000", "MISSING_VALUE"),
    ],
)
def test_a_file_with_nothing_to_inspect_is_refused(inspect, content, code):
    assert [item["code"] for item in inspect(content)] == [code]


def test_the_workbook_marks_the_figure_and_the_summary_accuses_nobody(inspect, project, tmp_path):
    inspect(lines("2023-05", {5: "3000.5;2400;2400"}), options=("--xlsx", tmp_path / "informe.xlsx"))
    row = load_workbook(tmp_path / "informe.xlsx")["Hallazgos"][2]
    assert [cell.value for cell in row if cell.fill.fill_type] == [3000.5]
    output = project.cli("inspect", tmp_path / "archivo0.csv", status=1).stdout
    assert "3.000,5 en vez de 3.600,00" in output and "el error puede estar en el reporte" in output


def as_reported(project, month):
    """What each household pays at 0 and at 21 m³, under the option where it has one."""
    users = {}
    for row in sorted(project.table(month, "tarifas_usuario"), key=lambda row: row["modalidad"]):
        if row["usuario"].startswith("estrato") and float(row["desde_m3"]) <= 21:
            own = users.setdefault((row["empresa"], row["mercado"], row["usuario"]), {})
            own["above"] = row["cargo_variable"]
            own |= {"first": f"{row['cargo_fijo']};{row['cargo_variable']}"} if row["desde_m3"] == "0" else {}
    return [
        f"{month.replace('-', ';')};{company};;;{market};;{user};{own['first']};{own['above']}"
        for (company, market, user), own in users.items()
    ]


@pytest.mark.parametrize("seed", range(3))
def test_every_kind_of_market_that_the_product_publishes_passes(project, inspect, seed):
    project.write(MONTHS[seed], random_month(seed)).run()
    rows = as_reported(project, MONTHS[seed])
    assert len(rows) > 100
    assert [item for item in inspect(rows) if item["severity"] == "error"] == []


@pytest.mark.parametrize("first", ["2010-11", "2020-04", "2022-05"])
def test_every_step_that_the_product_publishes_passes_across_each_change_of_rule(project, inspect, first):
    rng, months = Random(first), [shifted(first, ahead) for ahead in range(4)]
    indices = {shifted(first, n): f"{100 + n + rng.uniform(-0.8, 0.8):.2f}" for n in range(-4, 5)}
    keys = [{"empresa": company, "mercado": f"M{n}"} for company in ("Puntual", "Tardía") for n in range(8)]
    for month in months:
        project.write(
            month,
            parametros="parametro,valor,empresa\nrezago_indices,2,Tardía",
            indices=[{"mes": other, "ipc": value} for other, value in indices.items()],
            mercados=[key | {"cargo_fijo": draw(rng, 2000, 5000)} for key in keys],
            rangos=[
                key | {"tipo_usuario": "todos", "desde_m3": 0, "cuv": draw(rng, 900, 2600)} for key in keys
            ],
            subsidios=[
                key
                | {"estrato": stratum, "consumo_promedio_m3": draw(rng, 4, 20)}
                | {"subsidio_pct": draw(rng, 0, 50) if month == first else None}
                for key in keys
                for stratum in (1, 2)
            ],
        )
    project.run()
    rows = [row for month in months for row in as_reported(project, month)]
    findings = inspect(rows, ipc({month: value.replace(".", ",") for month, value in indices.items()}))
    assert [item for item in findings if item["severity"] == "error"] == []
    (unchecked,) = [item["message"] for item in findings if item["code"] == "NOT_CHECKED"]
    assert "32 filas, porque no está el mes anterior" in unchecked


@needs_real_files
def test_the_suis_file_is_read_whole_and_its_known_faults_are_found(tmp_path):
    path = REAL_FILES / "tarifas" / "SUI_tarifas_aplicadas_mayo_2004-2021.csv"
    findings = inspected(Project.at(tmp_path), path)
    codes = Counter(item["code"] for item in findings)
    broken = {item["code"] for item in findings if item["severity"] == "error"}
    assert broken == {"WRONG_CONTRIBUTION", "SUBSIDY_OVER_CAP", "SUBSIDISED_FIXED_CHARGE"}
    content = path.read_text(encoding="utf-8").splitlines()
    assert codes["REPEATED_ROW"] == len(content) - len(set(content))
    # 502.32 is under 40% of 1,193.40 + 2,327 / 20. In row 10, 1,221.36 is right for the stratum's own CUv.
    at = {item["cell"]: item["code"] for item in findings}
    assert at["M2"] == "SUBSIDY_OVER_CAP" and "M10" not in at


@needs_real_files
def test_epms_steps_since_2023_pass_with_danes_own_download(project, tmp_path):
    rows = [
        f"{r['year']};{r['mes']};EPM;;;1;;{r['estrato']};{r['cargo_fijo']};"
        f"{r['cargo_por_consumo_menor']};{r['cargo_por_consumo_mayor']}"
        for r in read_csv(REAL_FILES / "tarifas" / "EPM_gas_2017-2025.csv")
        if r["sector"] == "Residencial" and r["year"] in ("2023", "2024")
    ]
    write_csv(tmp_path / "epm.csv", "\n".join([HEADER, *rows]))
    output = project.cli(
        "inspect", tmp_path / "epm.csv", REAL_FILES / "dane" / "IPC_Indices_ene2026.xlsx"
    ).stdout
    assert "Variación mensual de la tarifa subsidiada: 46 filas; 46 sin reparos" in output
