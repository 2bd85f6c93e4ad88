import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.support")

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
def _validate_each_table_once():
    with pytest.MonkeyPatch.context() as monkeypatch:
        remember_validations(monkeypatch)
        yield
