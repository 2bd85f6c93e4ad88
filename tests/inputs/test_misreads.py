"""The invented months of tests/cases/misread, each of which was once read wrongly or needlessly refused.

The clean LPG month has G = (30,000 × 2,000 + 10,000 × 2,400) / 40,000 = 2,100 and T = 50 + 20 + 20, so a 9 kg
cylinder at home costs (2,100 + 90 + 1,500 + 500) × 9 = 37,710. In the network month CUv is 2,000.
"""

import shutil

import pytest

from tests.documents import text_of
from tests.samples import MONTH
from tests.support import ROOT, Project

CASES = ROOT / "tests" / "cases" / "misread"
CYLINDER = (
    "cu_glp",
    {"canal": "domicilio", "cilindro_kg": "9"},
    {"g": "2100.00", "precio_cilindro": "37710"},
)
READ = {
    "header-per-cylinder": CYLINDER,
    "tab-text-named-xls": CYLINDER,
    "backslash-zip-paths": CYLINDER,
    "unlabelled-autosum": CYLINDER,
    "report-export-merged-across": CYLINDER,
    "csv-saved-for-ms-dos": (*CYLINDER[:2], {"municipio": "Medellín"}),
    "accounting-dash-csv": ("cu_redes", {"tipo_usuario": "residencial"}, {"cv": "0.00", "cuv": "2000.00"}),
    "ipc-download-by-period": ("cu_redes", {"tipo_usuario": "residencial"}, {"cargo_fijo": "3030.00"}),
}
POINTED_AT = {
    "header-sorted-into-rows": ("DATA_OUTSIDE", "compras", "A1"),
    "usd-in-number-format": ("WRONG_UNIT", "compras_redes", "F2"),
    "ods-error-saved-by-excel": ("ERROR_CELL", "tramos", "B2"),
    "hidden-zero-from-blank-reference": ("HIDDEN_DATA", "compras", "I2"),
    "struck-through-row": ("HIDDEN_DATA", "compras", "A4"),
    "manual-calculation-stale": ("MISLEADING_CELL", "compras", "E2"),
    "word-bullet-in-note": ("MISSING_GLYPH", "textos", "C3"),
}


def test_every_case_is_tried():
    assert {path.name for path in CASES.iterdir()} == {*READ, *POINTED_AT}


@pytest.mark.parametrize("case", READ)
def test_it_is_read_rightly_and_quietly(case, tmp_path):
    project, (table, key, figures) = Project(CASES / case, tmp_path), READ[case]
    assert project.run().stderr == ""
    assert project.row(MONTH, table, **key).items() >= figures.items()


@pytest.mark.parametrize("case", POINTED_AT)
def test_it_is_one_finding_at_its_cell(case, tmp_path):
    found = Project(CASES / case, tmp_path).findings()
    assert [(item["code"], item["sheet"], item["cell"]) for item in found] == [POINTED_AT[case]]


def test_words_bullet_is_printed_as_a_bullet(tmp_path):
    Project(CASES / "word-bullet-in-note", tmp_path).run(formats="pdf")
    assert "• Los precios" in text_of(tmp_path / MONTH / "publico" / "gas-sabana" / "aviso.pdf")


@pytest.mark.parametrize(
    ("case", "today"),
    [
        ("header-per-cylinder", "sería 4.190,00 y no 8.190,00"),
        ("ods-error-saved-by-excel", "hoy se rechazarían. tramos.ods, hoja «tramos», celda B2"),
    ],
)
def test_a_month_that_format_1_misread_still_verifies_and_is_told_so(project, case, today):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1-misread" / case, project.out)
    output = project.cli("verify", MONTH).stdout
    assert f"{MONTH} se verifica" in output and today in output and "Para corregirlo" in output
