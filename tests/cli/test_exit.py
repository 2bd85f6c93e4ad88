"""A scheduler reads the exit status, so a command that did its work must not abort on its way out."""

import sys

import pytest

from tests.samples import BOTH, MONTH
from tests.support import Project

NEXT = "2026-04"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("published")).write(MONTH, BOTH).write(NEXT, BOTH)
    project.run()
    return project


@pytest.mark.skipif(sys.platform != "linux", reason="holding threads back needs Linux's scheduler")
@pytest.mark.parametrize("command", ["verify", "diff", "explain --canal tanque", "check"])
def test_a_command_ends_well_however_late_arrows_threads_run(published, command):
    process = published.start(*command.split(), NEXT, program=("-m", "tests.late_threads"))
    output = process.communicate()[0]
    assert process.returncode == 0, output
