"""Whatever happens to a file, the answer is a finding and never a traceback."""

import shutil
from random import Random

import pytest

from pipeline.basics.findings import InputsRefused
from pipeline.engine.state import State
from pipeline.run.build import compute_month
from tests.samples import BOTH, MONTH, cells
from tests.support import ROOT, needs_libreoffice, write_csv
from tests.workbooks import convert, rewrite, save, save_xlsb, workbook

ODD_VALUES = [
    "",
    "0",
    "-1",
    "100",
    "1e400",
    "999999999",
    "0.0000001",
    "x",
    "sí",
    "2026-02",
    "Total",
    "#N/A",
    "Centro",
]


def is_refused(project, month=MONTH):
    """Any other exception fails the test."""
    try:
        compute_month(month, project.raw / month, State())
    except InputsRefused as refusal:
        return any(item.severity == "error" and item.message for item in refusal.findings)
    return False


def mutated(content, random):
    damaged = bytearray(content)
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(damaged))
        damaged[at : at + random.randint(0, 3)] = random.randbytes(random.randint(0, 3))
    return bytes(damaged)


@pytest.fixture(
    scope="module",
    params=["xlsx", "xlsb", *(pytest.param(e, marks=needs_libreoffice) for e in ("xls", "ods"))],
)
def sound(request, tmp_path_factory):
    target = tmp_path_factory.mktemp("sound") / f"insumos.{request.param}"
    if request.param in ("xls", "ods"):
        return convert(save(workbook(BOTH), target.with_suffix(".xlsx")), request.param, target.parent)
    (save_xlsb if request.param == "xlsb" else save)(workbook(BOTH), target)
    return target


@pytest.fixture
def path(sound, project):
    (project.raw / MONTH).mkdir(parents=True)
    return shutil.copy(sound, project.raw / MONTH / sound.name)


def test_a_truncated_workbook_is_refused(project, path):
    content = path.read_bytes()
    for tenth in range(10):
        path.write_bytes(content[: len(content) * tenth // 10])
        assert is_refused(project)


def test_a_mutated_workbook_is_read_or_refused(project, path):
    content, random, outcomes = path.read_bytes(), Random(1), []
    for _ in range(25):
        path.write_bytes(content)
        if path.suffix == ".xls":
            path.write_bytes(mutated(content, random))
        else:
            rewrite(
                path, lambda name, part: mutated(part, random) if part and random.random() < 0.15 else part
            )
        outcomes.append(is_refused(project))
    assert any(outcomes)


def test_a_mutated_csv_is_read_or_refused(project):
    random, outcomes = Random(2), []
    for name in [*BOTH] * 4:
        path = project.write(MONTH, BOTH).raw / MONTH / f"{name}.csv"
        path.write_bytes(mutated(path.read_bytes(), random))
        outcomes.append(is_refused(project))
    assert any(outcomes)


@pytest.mark.parametrize("example", ["gases-del-llano", "circular-1998", None])
def test_odd_values_in_any_cell_are_published_or_refused(project, example):
    folder = next((ROOT / "examples" / example).glob("[0-9]*")) if example else None
    tables = (
        {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.csv"))}
        if folder
        else BOTH
    )
    month, random, outcomes = folder.name if folder else MONTH, Random(3), []
    for _ in range(30):
        project.write(month, tables)
        name = random.choice(list(tables))
        header, *rows = cells(tables[name])
        for _ in range(random.randint(1, 3)):
            random.choice(rows)[random.randrange(len(header))] = random.choice(ODD_VALUES)
        write_csv(project.raw / month / f"{name}.csv", [dict(zip(header, row, strict=True)) for row in rows])
        outcomes.append(is_refused(project, month))
    assert set(outcomes) == {True, False}
