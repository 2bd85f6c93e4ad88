"""Runs that nobody watches: open files, no terminal, and a working folder kept in git."""

import errno
import json
import os
import re
import shutil
import subprocess
import sys
import textwrap
from datetime import date
from pathlib import Path

import pytest

from pipeline.basics import disk
from pipeline.cli import attempt
from tests.samples import MONTH, NETWORK, edited
from tests.support import ROOT, Project, tree

needs_git = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
needs_a_runner = pytest.mark.skipif(
    sys.platform == "win32" or not all(map(shutil.which, ("bash", "git", "jq"))),
    reason="the workflow's steps need bash, git and jq",
)


@pytest.fixture
def due(project, monkeypatch):
    monkeypatch.setattr(attempt, "today_in_bogota", lambda: date(2026, 3, 2))
    monkeypatch.setattr(disk.time, "sleep", lambda _: None)
    return project.write(MONTH, NETWORK)


def hold(monkeypatch, *paths):
    """As Windows does while another program has them open."""

    def refusing(real, position):
        def call(*arguments, **options):
            if arguments[position] in paths:
                raise PermissionError(errno.EACCES, "Acceso denegado")
            return real(*arguments, **options)

        return call

    monkeypatch.setattr(Path, "open", refusing(Path.open, 0))
    monkeypatch.setattr(Path, "replace", refusing(Path.replace, 1))


@pytest.mark.parametrize("name", ["ultima.txt", "ultima.json", "tarifas.log"])
def test_one_open_file_of_the_log_holds_back_neither_the_run_nor_the_others(due, monkeypatch, name):
    hold(monkeypatch, due.out / "registro" / name)
    assert name in due.run("--due").stderr
    written = tree(due.out / "registro")
    assert written.keys() == {"ultima.txt", "ultima.json", "tarifas.log"} - {name}
    assert all(f"Publicado {MONTH}".encode() in content for content in written.values())
    assert name == "tarifas.log" or name.encode() in written["tarifas.log"]


def test_a_run_that_can_leave_no_trace_fails(due, monkeypatch):
    hold(monkeypatch, *(due.out / "registro" / name for name in ("ultima.txt", "ultima.json", "tarifas.log")))
    assert "CANNOT_WRITE" in due.run("--due", status=3).stderr


def test_a_locked_input_is_not_taken_for_a_changed_one(due, monkeypatch):
    def month():
        return json.loads(due.cli("status", "--json", "--today", "2026-03-02").stdout)["months"][0]

    due.run()
    hold(monkeypatch, due.raw / MONTH / "rangos.csv")
    assert due.cli("close", MONTH).stderr.startswith("No se pudo abrir rangos.csv")
    assert not month()["inputs_changed"] and "No se pudo abrir rangos.csv" in month()["next_step"]
    output = due.run("--due", status=1).stderr
    assert "[UNREADABLE_FILE] rangos.csv" in output and "--correct" not in output
    due.write(MONTH, mercados=edited(NETWORK, "mercados", "1200", "1210")["mercados"])
    assert month()["inputs_changed"]


@pytest.mark.parametrize(("arguments", "status"), [((MONTH, "--formats", "csv"), 0), (("--due",), 3)])
def test_a_run_needs_no_standard_streams(project, arguments, status):
    program = "import sys, pipeline.cli; sys.stdout = sys.stderr = None; pipeline.cli.main()"
    process = project.write(MONTH, NETWORK).start("run", *arguments, program=("-c", program))
    assert (process.communicate()[0], process.returncode) == ("", status)
    assert (project.out / ("registro" if status else MONTH)).exists()


def git(folder, *arguments):
    identity = ("-c", "user.name=a", "-c", "user.email=a@example.com")
    command = ["git", *identity, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout


@needs_git
def test_a_clone_that_converts_line_endings_leaves_the_record_whole(tmp_path):
    project = Project.at(tmp_path / "trabajo" / "data")
    project.cli("init", "--empty", tmp_path / "trabajo")
    project.write(MONTH, NETWORK).run()
    for command in (("init",), ("add", "."), ("commit", "-m", "Marzo")):
        git(tmp_path / "trabajo", *command)
    git(tmp_path, "clone", "-c", "core.autocrlf=true", "trabajo", "copia")
    assert b"\r\n" in (tmp_path / "copia" / "programacion" / "crontab").read_bytes()
    assert tree(tmp_path / "copia" / "data") == tree(tmp_path / "trabajo" / "data")
    Project.at(tmp_path / "copia" / "data").cli("verify", MONTH)


def run_step(folder, position, tarifas=""):
    """One of the workflow's scripts as GitHub runs it, with a shell function in the product's place."""
    workflow = (ROOT / "scheduling" / "github-actions.yml").read_text(encoding="utf-8")
    script = textwrap.dedent(re.findall(r"run: \|\n((?: {10}.*\n)+)", workflow)[position])
    return subprocess.run(
        ["bash", "-ec", f"tarifas() {{ {tarifas or ':'}; }}\n{script}"],
        cwd=folder,
        env=os.environ | {"GITHUB_STEP_SUMMARY": str(folder.parent / "resumen")},
        capture_output=True,
        encoding="utf-8",
    )


@pytest.fixture
def checkout(tmp_path):
    git(tmp_path, "init", "--bare", "origen")
    git(tmp_path, "clone", "origen", "trabajo")
    (tmp_path / "trabajo" / "data" / "out" / "registro").mkdir(parents=True)
    return tmp_path / "trabajo"


@needs_a_runner
@pytest.mark.parametrize(
    ("tarifas", "passes"),
    [
        ("return 0", True),
        ("cp espera.json data/out/registro/ultima.json; return 3", True),
        ("return 1", False),
        ("return 3", False),
    ],
)
def test_the_workflow_waits_only_on_this_attempts_word(checkout, tarifas, passes):
    for name in ("espera.json", "data/out/registro/ultima.json"):
        (checkout / name).write_text('{"findings": [{"code": "NO_INPUTS"}]}', encoding="utf-8")
    assert (run_step(checkout, 0, tarifas).returncode == 0) == passes


@needs_a_runner
def test_the_workflow_keeps_the_whole_month_whatever_git_is_told_to_ignore(checkout):
    (checkout / ".gitignore").write_text("data/out/\n*.csv\n", encoding="utf-8")
    Project.at(checkout / "data").write(MONTH, NETWORK).run()
    assert "::warning::" in run_step(checkout, 0).stdout
    assert [run_step(checkout, 1).returncode for _ in range(2)] == [0, 0]
    git(checkout.parent, "clone", "origen", "copia")
    assert tree(checkout.parent / "copia" / "data" / "out" / MONTH) == tree(checkout / "data" / "out" / MONTH)


def test_it_says_nothing_once_the_month_is_up_to_date(due):
    assert "Publicado" in due.run("--due").output
    assert due.run("--due").output == ""
    assert "ya está al día" in (due.out / "registro" / "ultima.txt").read_text(encoding="utf-8")
