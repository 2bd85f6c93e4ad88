import gc
import os

import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.support")

from tests import forks  # noqa: E402
from tests.memo import remember_validations  # noqa: E402
from tests.support import Project  # noqa: E402

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def project(tmp_path):
    return Project.at(tmp_path)


@pytest.fixture(scope="session", autouse=True)
def _spare_fixed_costs():
    """Removes the costs that every test would pay and that are no test's subject."""
    gc.freeze()  # The modules that were just imported would be scanned at every full collection.
    gc.set_threshold(100_000, 10, 10)
    with pytest.MonkeyPatch.context() as monkeypatch:
        remember_validations(monkeypatch)
        monkeypatch.setattr(os, "fsync", lambda descriptor: None)
        monkeypatch.setattr("pipeline.publish.jobs._SPAWN", forks.CONTEXT)
        yield
