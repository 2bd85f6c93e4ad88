"""Ctrl-C and a killed worker end in a sentence that says what was published."""

import os
import signal
import subprocess
import sys
import time

import pytest

from pipeline.publish import documents
from tests.samples import BOTH, MONTH, NETWORK
from tests.support import ROOT

BEFORE = "2026-02"
INTERRUPTED_WHILE_LOADING = """
import sys, pipeline.cli
class Finder:
    def find_spec(self, name, *rest):
        if name == "pandas":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Finder())
pipeline.cli.main()
"""


@pytest.mark.parametrize(
    ("month", "is_moved", "words"),
    [
        (BEFORE, False, f"No se publicó nada; {MONTH} quedó como estaba."),
        (BEFORE, True, f"Alcanzó a publicarse {BEFORE}; {MONTH} quedó como estaba."),
        (MONTH, False, f"Alcanzó a publicarse {BEFORE}; {MONTH} quedó como estaba."),
        (MONTH, True, f"Alcanzó a publicarse {BEFORE} y {MONTH}."),
    ],
)
def test_ctrl_c_on_either_side_of_a_months_rename(project, monkeypatch, month, is_moved, words):
    replace = os.replace

    def interrupted(source, target):
        if is_moved or target.name != month:
            replace(source, target)
        if target.name == month:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    result = project.write(BEFORE, NETWORK).write(MONTH, NETWORK).run(status=1)
    assert "[INTERRUPTED]" in result.stderr and words in result.stderr
    assert (project.out / month).exists() == is_moved


@pytest.mark.parametrize("command", ["run", "verify"])
def test_ctrl_c_while_the_program_loads(project, command):
    process = project.start(command, MONTH, program=("-c", INTERRUPTED_WHILE_LOADING))
    output = process.communicate()[0]
    assert output.strip() == "Error [INTERRUPTED]\n  Se interrumpió con Ctrl-C. No se publicó nada."
    assert process.returncode == 1


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot press Ctrl-C for one process group there")
def test_a_real_ctrl_c_reaches_the_workers_too_and_prints_no_traceback(project):
    project.write(MONTH, BOTH)
    # The second company never finishes, so the run is still there to be interrupted.
    endless = project.raw / MONTH / "plantillas" / "redes-uno" / "index.html"
    endless.parent.mkdir(parents=True)
    endless.write_text(
        "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}", "utf-8"
    )
    command = [
        sys.executable,
        "-m",
        "tarifas",
        "run",
        "--workers=1",
        "--raw",
        project.raw,
        "--out",
        project.out,
    ]
    process = subprocess.Popen(
        command,
        cwd=ROOT,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    )
    while process.poll() is None and not any((project.out / ".trabajo").rglob("*.pdf")):
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGINT)
    output = process.communicate()[1]
    assert "No se publicó nada" in output and "Traceback" not in output
    assert [path.name for path in project.out.iterdir() if path.is_dir()] == []


class Fatal:
    """Ends the worker that receives it."""

    def __reduce__(self):
        return os._exit, (9,)


def test_a_worker_that_is_killed_suggests_one_worker(project, monkeypatch):
    monkeypatch.setattr(documents, "press_pdf", Fatal())
    result = project.write(MONTH, NETWORK).run("--workers", 2, formats="pdf", status=3)
    assert "[WORKER_DIED]" in result.stderr and "--workers 1" in result.stderr
    assert not (project.out / MONTH).exists()
