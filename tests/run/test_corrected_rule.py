"""Months that were published under `menor` when the law said `solo_ipc`.

The fixture was made with the release that wrote format 1, from the network sample. In February CUv falls by
100, so stratum 1's Meq goes from 2,250 to 2,150, and in March it comes back. The IPC rises 1% each month.
`menor` gave 990 × 2,150 / 2,250 = 946.00 and then 955.46. The law gives 999.90 and then 1,009.90.
"""

import json
import shutil

import pytest

from tests.support import ROOT

FIXTURE = ROOT / "tests" / "fixtures" / "format-1-falling-cost"
JANUARY, FEBRUARY, MARCH = MONTHS = "2026-01", "2026-02", "2026-03"
ADVICE = (
    'sería 999,90 y no 946,00. Para corregirlo, ejecute «tarifas run 2026-02..2026-03 --correct "motivo"»'
)


@pytest.fixture
def stored(project):
    shutil.copytree(FIXTURE, project.out)
    for month in MONTHS:
        shutil.copytree(FIXTURE / month / "auditoria" / "entradas", project.raw / month)
    return project


def tariff(project, month):
    return project.row(month, "subsidios", estrato="1")["tarifa"]


@pytest.mark.parametrize("month", MONTHS)
def test_each_month_verifies_and_those_since_the_cost_fell_are_told_of_todays_rule(stored, month):
    output = stored.cli("verify", month).stdout
    assert f"{month} se verifica" in output
    assert ("regla de hoy" in output, ADVICE in output) == (month >= FEBRUARY,) * 2
    assert (f"{month} arrastra una diferencia" in output) == (month == MARCH)


def test_explain_derives_the_published_figure_and_gives_todays(stored):
    output = stored.cli("explain", FEBRUARY, "--mercado", "Centro", "--estrato", "1").stdout
    assert "tarifa = 946,00" in output and "regla_subsidio = «menor»" in output and ADVICE in output


def test_status_says_which_month_to_correct(stored):
    months = json.loads(stored.cli("status", "--json", "--today", "2026-03-20").stdout)["months"]
    assert [(month["state"], ADVICE in month["next_step"]) for month in months] == [
        ("closed", False),
        ("closed", True),
        ("published", True),
    ]


def test_the_next_month_continues_from_what_was_published_with_a_warning(stored):
    shutil.copytree(stored.raw / MARCH, stored.raw / "2026-04")
    result = stored.write("2026-04", indices="mes,ipc\n2026-03,154.54515").run("2026-04")
    assert "RULE_CORRECTED" in result.stderr and ADVICE in result.stderr
    assert tariff(stored, "2026-04") == "965.01"  # 955.46 × 1.01


def test_the_correction_gives_the_legal_tariffs_and_the_old_version_still_verifies(stored):
    stored.run(FEBRUARY, "--correct", "La tarifa sigue el IPC")
    assert "RULE_CORRECTED" not in stored.run(MARCH).stderr
    assert [tariff(stored, month) for month in MONTHS] == ["990.00", "999.90", "1009.90"]
    assert "regla de hoy" not in stored.cli("verify", FEBRUARY).stdout
    stored.cli("verify", FEBRUARY, "--version", 1)
