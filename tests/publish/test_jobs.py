"""A long notice is set in a process of its own, which gives the same result and never outlives the run."""

import multiprocessing
import os
import subprocess
import sys
from functools import partial

import pytest

from pipeline.basics.findings import CannotProceed
from pipeline.publish.jobs import call_in_new_process
from tests.samples import LPG, MONTH, with_rows
from tests.support import ROOT, tree


@pytest.fixture(autouse=True)
def _start_processes_as_the_product_does(monkeypatch):
    monkeypatch.setattr("pipeline.publish.jobs._SPAWN", multiprocessing.get_context("spawn"))


def test_a_new_process_returns_or_raises_what_its_function_does():
    assert call_in_new_process(os.getpid) != os.getpid()
    with pytest.raises(ValueError, match="uno"):
        call_in_new_process(partial(int, "uno"))
    assert not multiprocessing.active_children()


def test_a_new_process_that_dies_is_reported():
    with pytest.raises(CannotProceed, match="WORKER_DIED"):
        call_in_new_process(partial(os._exit, 9))


def test_a_notice_has_the_same_bytes_from_a_process_of_its_own(project, monkeypatch):
    project.write(MONTH, LPG).run(formats="pdf")
    from_here = tree(project.out / MONTH / "publico")
    monkeypatch.setattr("pipeline.publish.pdf.compiler._LONG_BYTES", 0)
    project.run("--workers", 1, formats="pdf")
    assert tree(project.out / MONTH / "publico") == from_here


def test_a_long_endless_template_is_stopped_and_leaves_nothing_behind(project):
    rows = (f"Gas Uno,Planta Norte,Pueblo {n},,,45,{900 + n},," for n in range(600))
    template = project.write(MONTH, with_rows(LPG, "cargos_municipales", *rows)).raw / MONTH / "plantillas"
    template.mkdir()
    (template / "aviso.typ").write_text("#for a in range(99999) { for b in range(99999) { } }", "utf-8")
    hasty = "from pipeline import cli; from pipeline.publish import own_templates; own_templates.SECONDS = 2"
    command = [sys.executable, "-c", f"{hasty}; cli.main()", "run", "--formats=pdf"]
    # Every process of the run holds its pipes, so this returns only once all of them have ended.
    result = subprocess.run(
        [*command, "--raw", project.raw, "--out", project.out],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )
    assert "La plantilla no terminó" in result.stderr
    assert "leaked" not in result.stderr and "Traceback" not in result.stderr
