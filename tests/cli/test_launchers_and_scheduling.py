"""The files that `init` leaves name the installation that made them, however awkward its path."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from pipeline.scaffold.launchers import LAUNCHERS
from tests.samples import MONTH, NETWORK
from tests.support import ROOT, Project, tree

AWKWARD = "Compañía & Cía (100%)"
needs_unix = pytest.mark.skipif(sys.platform == "win32", reason="the file is for Unix")


@pytest.fixture
def folder(tmp_path):
    return tmp_path.resolve() / AWKWARD


@pytest.fixture
def project(folder):
    project = Project.at(folder / "data")
    project.cli("init", "--empty", folder)
    return project


@pytest.fixture
def upgraded(project, folder, monkeypatch):
    """The Python of another installation, at which the folder is then pointed."""
    python = folder.parent / "versión 2 & 50%" / "python.exe"
    monkeypatch.setattr(sys, "executable", str(python))
    project.cli("init", "--update", folder)
    return python


def test_each_launcher_quotes_the_program_calls_its_step_and_waits(folder, upgraded):
    quoted = '"' + str(upgraded).replace("%", "%%") + '"'
    for step, name in LAUNCHERS.items():
        lines = (folder / f"{name}.cmd").read_bytes().decode().split("\r\n")
        assert f'if exist {quoted} {quoted} -P -m tarifas step {step} --folder "%~dp0." %*' in lines
        assert "".join(lines[:3]).isascii() and lines[2].startswith("chcp 65001") and "pause" in lines


@pytest.mark.skipif(sys.platform != "win32", reason="a launcher needs cmd")
def test_a_launcher_gives_its_steps_words_and_status(project, folder):
    command = f'cmd /c ""{folder / LAUNCHERS["close"]}.cmd" "'
    result = subprocess.run(command, input=b"\n", capture_output=True)
    assert result.returncode == 3 and b"NOT_PUBLISHED" in result.stderr


def test_other_data_folders_reach_the_launchers_and_the_schedule(folder):
    Project(folder / "mis insumos", folder / "data" / "out").cli("init", "--empty", folder)
    assert '"--raw" "mis insumos" %*' in (folder / "2 Revisar.cmd").read_text(encoding="utf-8")
    assert "--due --raw 'mis insumos'\n" in (folder / "programacion/crontab").read_text(encoding="utf-8")


def test_the_windows_task_tries_twice_on_days_1_to_15_of_each_month_without_rights(folder, upgraded):
    task = ElementTree.parse(folder / "programacion" / "windows-task.xml")
    assert [day.text for day in task.iterfind(".//{*}Day")] == list(map(str, range(1, 16))) * 2
    assert [start.text[11:] for start in task.iterfind(".//{*}StartBoundary")] == [
        "08:00:00-05:00",
        "16:00:00-05:00",
    ]
    assert len(task.find(".//{*}Months")) == 12
    assert [item.text for item in task.find(".//{*}Exec")] == [
        f'"{upgraded.with_name("pythonw.exe")}"',
        "-P -m tarifas run --due",
        str(folder),
    ]
    assert [item.text for item in task.find(".//{*}Principal")] == ["InteractiveToken", "LeastPrivilege"]


@needs_unix
def test_crons_line_runs_in_the_working_folder(project, folder):
    line = (folder / "programacion" / "crontab").read_text(encoding="utf-8").splitlines()[-1]
    assert not re.search(r"(?<!\\)%", line)
    command = line.split(maxsplit=5)[5].replace(r"\%", "%")
    result = subprocess.run(["sh", "-c", command], env=os.environ | {"PYTHONPATH": str(ROOT)})
    assert result.returncode == 3 and b"NO_INPUTS" in (project.out / "registro" / "ultima.json").read_bytes()


@needs_unix
def test_systemds_unit_escapes_its_specifiers(folder, upgraded):
    lines = (folder / "programacion" / "tarifas.service").read_text(encoding="utf-8").splitlines()
    unit = dict(line.split("=", 1) for line in lines if "=" in line)
    assert unit["WorkingDirectory"] == str(folder).replace("%", "%%")
    assert shlex.split(unit["ExecStart"])[0] == str(upgraded).replace("%", "%%")


def test_githubs_workflow_is_copied_as_it_is(project, folder):
    name = "github-actions.yml"
    assert (folder / "programacion" / name).read_bytes() == (ROOT / "scheduling" / name).read_bytes()


def test_an_update_touches_no_data_keeps_what_it_replaces_and_can_be_repeated(project, folder):
    project.write(MONTH, NETWORK).run()
    fresh = tree(folder)
    (folder / "programacion" / "crontab").write_bytes(b"mine")
    (folder / "2 Revisar.cmd").unlink()
    for _ in range(2):
        project.cli("init", "--update", folder)
        assert tree(folder) == fresh | {"programacion/anteriores/crontab": b"mine"}


def test_an_update_refuses_what_is_not_a_working_folder(project, folder):
    shutil.rmtree(folder)
    assert "no es una carpeta de trabajo" in project.cli("init", "--update", folder, status=3).stderr
    assert not folder.exists()
