"""Exit statuses, `status`, unattended runs, and the Python API."""

import json
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest

import tarifas
from tests.samples import BOTH, LPG_COSTS, MONTH, NETWORK, edited, lpg_costs
from tests.support import ROOT, tree

BROKEN = edited(NETWORK, "mercados", "1200", "x")


def test_help_does_not_import_pandas():
    command = [sys.executable, "-X", "importtime", ROOT / "run_month.py", "--help"]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "--formats" in result.stdout and "click" in result.stderr
    assert not any(name in result.stderr for name in ("pandas", "numpy", "pyarrow"))


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["run", "marzo"], 2),
        (["run", "--formats", "docx"], 2),
        (["run", MONTH, "--due"], 2),
        (["new", MONTH, "--regime", "otro"], 2),
        *(([command], 3) for command in ("run", "check", "explain")),
        *(([command, MONTH], 3) for command in ("run", "close", "verify", "restore", "diff")),
    ],
)
def test_wrong_usage_is_2_and_nothing_to_work_on_is_3(project, tmp_path, arguments, status):
    assert project.cli(*arguments, status=status).stderr
    assert not any(tmp_path.iterdir())


def test_check_prints_one_object_and_writes_nothing(project):
    report = json.loads(project.write(MONTH, BROKEN).cli("check", "--json", status=1).stdout)
    assert "Escriba" in report["findings"][0].pop("message")
    place = {"file": "mercados.csv", "sheet": None, "cell": "D2"}
    assert report == {"ok": False, "findings": [{"severity": "error", "code": "NOT_A_NUMBER", **place}]}
    assert not project.out.exists()


def test_a_windows_code_page_does_not_break_the_output(project):
    project.write(MONTH, BOTH).run()
    process = project.start("explain", "--municipio", "05001", PYTHONIOENCODING="cp1252")
    assert "←" in process.communicate()[0] and process.returncode == 0


def test_status_gives_each_months_state_and_the_days_left(project):
    project.write("2025-11", NETWORK).write("2025-12", NETWORK).run()
    project.cli("close", "2025-11")
    project.write("2026-01", NETWORK).write("2026-02", BROKEN)
    report = json.loads(project.cli("status", "--today", "2026-03-05", "--json").stdout)
    assert [month["state"] for month in report["months"]] == [
        "closed",
        "published",
        "ready",
        "refused",
        "no inputs",
    ]
    assert (report["days_to_day_8"], report["days_to_day_15"]) == (3, 10)
    text = project.cli("status", "--today", "2026-03-08").stdout
    assert all(words in text for words in ("celda D2", "tarifas new 2026-03"))


@pytest.mark.parametrize(("tables", "is_lpg"), [(NETWORK, False), (BOTH, True)])
def test_status_shows_lpgs_deadlines_only_to_an_lpg_company(project, tables, is_lpg):
    before = project.write(MONTH, tables).cli("status", "--today", "2026-03-08").stdout
    project.run()
    for text in (before, project.cli("status", "--today", "2026-03-08").stdout):
        assert [words in text for words in ("Plazos", "es hoy", "faltan 7 días")] == [is_lpg] * 3


def test_a_scheduled_run_waits_refuses_publishes_and_then_rests(project, monkeypatch):
    def attempt(status):
        project.run("--due", status=status)
        last = json.loads((project.out / "registro" / "ultima.json").read_bytes())
        assert last["exit_status"] == status
        return last["published"], [item["code"] for item in last["findings"]]

    monkeypatch.setattr("pipeline.cli.attempt.today_in_bogota", lambda: date(2026, 3, 2))
    assert attempt(3) == ([], ["NO_INPUTS"])
    project.write(MONTH, BROKEN)
    assert attempt(1) == ([], ["NOT_A_NUMBER"])
    assert "celda D2" in (project.out / "registro" / "ultima.txt").read_text(encoding="utf-8")
    project.write(MONTH, BOTH)
    assert attempt(0) == ([MONTH], [])
    assert attempt(0) == ([], [])
    project.write(MONTH, edited(BOTH, "mercados", "1200", "1210"))
    assert attempt(0) == ([MONTH], [])
    project.cli("close", MONTH)
    assert attempt(0) == ([], [])
    assert (project.out / "registro" / "tarifas.log").read_text(encoding="utf-8").count(
        "código de salida"
    ) == 6


def test_the_api_gives_the_tables_as_exact_dataframes_and_writes_nothing(project):
    result = tarifas.compute(raw=project.write(MONTH, BOTH).raw, out=project.out)
    assert (result.month, result.warnings) == (MONTH, ())
    assert result.tables["cu_glp"]["cu"].tolist() == [Decimal(row[4]) for row in LPG_COSTS]
    assert not project.out.exists()
    project.run()
    assert lpg_costs(project) == LPG_COSTS
    assert {f"{name}.csv": ",".join(frame.columns) for name, frame in result.tables.items()} == {
        name: content.decode().partition("\n")[0]
        for name, content in tree(project.out / MONTH / "tablas").items()
    }


def test_the_api_raises_with_the_findings(project):
    with pytest.raises(tarifas.CannotProceed):
        tarifas.compute(MONTH, raw=project.raw, out=project.out)
    with pytest.raises(tarifas.InputsRefused, match="celda D2") as refusal:
        tarifas.compute(MONTH, raw=project.write(MONTH, BROKEN).raw, out=project.out)
    assert [(item.code, item.cell) for item in refusal.value.findings] == [("NOT_A_NUMBER", "D2")]


def test_status_asks_for_no_month_before_the_first(project):
    report = json.loads(project.write(MONTH, NETWORK).cli("status", "--json", "--today", "2026-02-20").stdout)
    assert [month["month"] for month in report["months"]] == [MONTH]
