import shutil

import pytest

from tests.support import ROOT, Project


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """The example months, and December in every format."""
    project = Project.at(tmp_path_factory.mktemp("examples"))
    shutil.copytree(ROOT / "data" / "raw", project.raw)
    project.run("2026-11")
    project.cli("run", "2026-12")
    return project
