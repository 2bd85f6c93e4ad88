"""The same inputs give the same bytes, and the record holds what it should."""

import hashlib
import json
import os
import shutil

from pipeline.inputs.tables import identify
from tests.samples import BOTH, MONTH, edited
from tests.support import Project, tree


def test_neither_folder_nor_time_zone_nor_locale_nor_workers_change_a_byte(project, tmp_path):
    project.write(MONTH, BOTH).cli("run", "--workers", 1)
    other = Project.at(tmp_path / "otra carpeta ñ")
    shutil.copytree(project.raw, other.raw)
    for path in other.raw.rglob("*.csv"):
        os.utime(path, (10**9, 10**9))
    elsewhere = {"TZ": "Asia/Tokyo", "LC_ALL": "POSIX", "PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "1"}
    process = other.start("run", "--workers", "3", **elsewhere)
    output = process.communicate()[0]
    assert process.returncode == 0, output
    files = tree(project.out / MONTH)
    assert {path.rpartition(".")[2] for path in files} >= {"pdf", "xlsx", "html", "csv", "json"}
    assert tree(other.out / MONTH) == files


def test_the_checksums_list_every_other_file(project):
    project.write(MONTH, BOTH).run(formats="html")
    files = tree(project.out / MONTH)
    listed = files.pop("auditoria/SHA256SUMS").decode().splitlines()
    assert listed == [f"{hashlib.sha256(files[path]).hexdigest()}  {path}" for path in sorted(files)]


def test_the_record_keeps_the_bytes_that_were_parsed_even_if_the_file_changes_meanwhile(project, monkeypatch):
    original, read_sheets = tree(project.write(MONTH, BOTH).raw / MONTH), identify.read_sheets

    def read_while_the_analyst_saves(name, content, edition):
        (project.raw / MONTH / name).write_bytes(b"otra cosa")
        return read_sheets(name, content, edition)

    monkeypatch.setattr(identify, "read_sheets", read_while_the_analyst_saves)
    project.run()
    assert tree(project.out / MONTH / "auditoria" / "entradas") == original


def test_a_month_starts_from_the_closing_state_of_the_one_before_whatever_its_formats(project):
    project.write(MONTH, BOTH).write("2026-04", edited(BOTH, "compras", "S-72", "")).run()
    first, second = (project.out / month / "auditoria" for month in (MONTH, "2026-04"))
    project.run(MONTH, formats="html")
    assert tree(first / "estado_final") == tree(second / "estado_inicial")
    before, manifest = (json.loads((folder / "manifest.json").read_bytes()) for folder in (first, second))
    assert manifest["opening_state"] == before["closing_state"]
    assert "NO_CONTRACT" in [warning["code"] for warning in manifest["warnings"]]
    assert manifest["format"] == 3 and manifest["versions"]["libraries"]["typst"]


def test_a_draft_has_the_formats_of_its_last_run(project):
    project.write(MONTH, BOTH).run(formats="html,xlsx")
    project.run()
    assert sorted(path.name for path in (project.out / MONTH).iterdir()) == ["auditoria", "tablas"]
