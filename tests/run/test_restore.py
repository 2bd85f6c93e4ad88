"""A month that an office's software rewrote gets its own bytes back, or is said not to."""

import shutil

import pytest

from tests.forgery import repack, replace_in, rewrite_checksums
from tests.samples import LPG, MONTH, edited
from tests.support import tree

WORKBOOK, TABLE, INPUT = "interno/gas-uno/calculo.xlsx", "tablas/cu_glp.csv", "auditoria/entradas/compras.csv"


@pytest.fixture
def folder(project):
    project.write(MONTH, LPG).run(formats="xlsx")
    return project.out / MONTH


def test_a_rewritten_month_is_restored_from_its_record_alone_and_can_be_closed(project, folder):
    published = tree(folder)
    shutil.rmtree(project.raw)
    repack(folder / WORKBOOK)
    rewritten = (folder / WORKBOOK).read_bytes()
    shutil.rmtree(folder / "tablas")
    assert f"tarifas restore {MONTH}" in project.cli("close", MONTH, status=1).stderr
    assert f"tarifas restore {MONTH}" in project.cli("verify", MONTH, status=1).stdout
    assert f"repuestos:\n  {WORKBOOK}\n  {TABLE}" in project.cli("restore", MONTH).stdout
    assert tree(folder) == published
    assert tree(project.out / "alterados") == {f"{MONTH}/{WORKBOOK}": rewritten}
    project.cli("close", MONTH)


def test_a_sound_month_is_left_alone(project, folder):
    before = tree(project.out)
    assert "0 archivos repuestos" in project.cli("restore", MONTH).stdout
    assert tree(project.out) == before


def test_a_recorded_input_comes_back_from_the_raw_folder(project, folder):
    published = tree(folder)
    replace_in(folder / INPUT, "2000.5", "1")
    (folder / TABLE).unlink()
    project.cli("restore", MONTH)
    assert tree(folder) == published


@pytest.mark.parametrize("price", ["1999", "ilegible"])
def test_a_table_comes_back_from_the_typed_tables_and_no_input_from_one_that_differs(project, folder, price):
    published = (folder / TABLE).read_bytes()
    project.write(MONTH, edited(LPG, "compras", "2000.5", price))
    replace_in(folder / INPUT, "2000.5", price)
    (folder / TABLE).unlink()
    assert f"reponer:\n  {INPUT}\n" in project.cli("restore", MONTH, status=1).stdout
    assert (folder / TABLE).read_bytes() == published and price.encode() in (folder / INPUT).read_bytes()


def test_a_closed_month_is_not_restored_to_checksums_that_it_was_not_closed_with(project, folder):
    project.cli("close", MONTH)
    repack(folder / WORKBOOK)
    rewrite_checksums(folder)
    assert "DAMAGED_RECORD" in project.cli("restore", MONTH, status=1).stderr


def test_a_replaced_version_is_restored_too(project, folder):
    project.cli("close", MONTH)
    project.write(MONTH, edited(LPG, "tanques", "1800.25", "1800")).run(MONTH, "--correct", "Cargo errado")
    repack(project.out / "versiones" / MONTH / "v1" / WORKBOOK)
    project.cli("restore", MONTH, "--version", 1)
    project.cli("verify", MONTH, "--version", 1)
