"""The record keeps the tables that were read, so a release may mend the reader and add columns and files."""

import hashlib
import json
import shutil
import subprocess
import sys
from decimal import Decimal

import pyarrow as pa
import pytest

from pipeline.basics.findings import Report
from pipeline.engine.contract import check_result
from pipeline.engine.serialise import read_csv as read_result
from pipeline.tariffs.lpg import formulas
from pipeline.tariffs.registry import OUTPUTS
from tests.forgery import claim_another_release, fingerprint_of, replace_in, rewrite_checksums
from tests.samples import BOTH, MONTH, a_month_later, edited
from tests.support import ROOT, Project, read_csv

RAW, TYPED = "auditoria/entradas", "auditoria/datos"
INPUTS = BOTH | {
    "tanques": "empresa,planta,municipio,cargo ($/t)\nGas Uno,Planta Norte,Medellín,1800250",
    "cargos_municipales": "empresa,planta,municipio,cilindro_kg,domicilio ($/cilindro)\n"
    "Gas Uno,Planta Norte,Medellín,18,27500",
    "textos": 'empresa,seccion,texto\nGas Uno,nota,"=1+1, dice ""alguien"""\nGas Uno,nota,\'Así\'',
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("typed"))
    project.write(MONTH, INPUTS).run(formats="html")
    return project


@pytest.fixture
def folder(original, project):
    return shutil.copytree(original.out / MONTH, project.out / MONTH)


def forge(folder, path, old, new):
    """Edits a file, and makes both the manifest and the checksums agree with the edit."""
    before = hashlib.sha256((folder / path).read_bytes()).hexdigest()
    replace_in(folder / path, old, new)
    after = hashlib.sha256((folder / path).read_bytes()).hexdigest()
    replace_in(folder / "auditoria" / "manifest.json", before, after)
    rewrite_checksums(folder)


def test_each_value_is_kept_exact_in_the_catalogues_unit(project, folder):
    assert read_csv(folder / TYPED / "cargos_municipales.csv")[0]["domicilio"] == "13750/9"  # 27,500 / 18
    assert read_csv(folder / TYPED / "tanques.csv")[0]["cargo"] == "1800.25"
    assert [row["texto"] for row in read_csv(folder / TYPED / "textos.csv")] == [
        '\'=1+1, dice "alguien"',
        "''Así'",
    ]
    assert "dan las mismas tablas" in project.cli("verify", MONTH, "--strict").stdout


def test_explain_reaches_the_cell_and_its_conversion_without_the_raw_files(project, folder):
    shutil.rmtree(folder / RAW)
    output = project.cli("explain", MONTH, "--municipio", "Medellín", "--canal", "domicilio").stdout
    assert "domicilio ($/cilindro) = 27.500" in output and "cargos_municipales.csv, celda E2" in output


@pytest.mark.parametrize("path", [f"{RAW}/compras.csv", f"{TYPED}/compras.csv"])
@pytest.mark.parametrize(
    ("old", "new"), [("2000.5", "2000.6"), ("S-71", "S-17")], ids=["figure", "no tariff"]
)
def test_an_edit_to_either_fails_even_with_fresh_checksums(project, folder, path, old, new):
    forge(folder, path, old, new)
    assert "compras.csv, celda" in project.cli("verify", MONTH, status=1).stdout


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        (f"{TYPED}/compras.csv", "2000.5", "2000.6"),
        (f"{TYPED}/compras.csv", "2000.5", ""),
        (f"{TYPED}/compras.csv", "2000.5", "mucho"),
        (f"{TYPED}/compras.csv", "Campo,", "Campo"),
        (f"{TYPED}/cargos_municipales.csv", "13750/9", "13751/9"),
        ("auditoria/lectura.json", '"27500"', '"27509"'),
        ("auditoria/lectura.json", '"rows"', '"filas"'),
    ],
)
def test_claiming_another_release_does_not_pass_an_edited_table(project, folder, path, old, new):
    forge(folder, path, old, new)
    claim_another_release(folder)
    assert "NO se verifica" in project.cli("verify", MONTH, status=1).stdout


def test_under_another_release_a_raw_cell_that_differs_is_named_and_fails_strict(project, folder):
    forge(folder, f"{RAW}/compras.csv", "2000.5", "2000.6")
    claim_another_release(folder)
    output = project.cli("verify", MONTH).stdout
    assert "compras.csv, celda E2: «precio_kg» se lee 2.000,6, y compras.csv tiene 2.000,5." in output
    assert "se verifica en parte" in output
    project.cli("verify", MONTH, "--strict", status=1)
    project.cli("verify", MONTH, "--strict", "--fingerprint", fingerprint_of(folder))


def test_a_manifest_cannot_disown_a_file_that_every_release_writes(project, folder):
    (folder / "tablas" / "cu_glp.csv").unlink()
    manifest = json.loads((path := folder / "auditoria" / "manifest.json").read_bytes())
    manifest["files"].remove("tablas/cu_glp.csv")
    del manifest["columns"]["results"]["cu_glp"]
    path.write_text(json.dumps(manifest), encoding="utf-8")
    claim_another_release(folder)
    assert "faltantes:\n  tablas/cu_glp.csv" in project.cli("verify", MONTH, status=1).stdout


NEXT_RELEASE = [
    # The reader is mended: it now reads a contract in another way.
    (
        "inputs/values/cell.py",
        "Kind.TEXT: lambda cell, *_: shown(cell)",
        "Kind.TEXT: lambda cell, *_: shown(cell).replace('S-', 'S ')",
    ),
    # A column is added to an input table, and one to a result table that is also state.
    (
        "inputs/common.py",
        '        Column("nit",',
        '        Column("lema", Kind.TEXT, "Lema."),\n        Column("nit",',
    ),
    (
        "tariffs/lpg/inputs.py",
        '        Column("contrato",',
        '        Column("lote", Kind.TEXT, "Lote."),\n        Column("contrato",',
    ),
    ("tariffs/network/outputs.py", '        money("meq",', '        Field("nota"),\n        money("meq",'),
    (
        "tariffs/network/outputs.py",
        '    components=("meq",),',
        '    components=("meq",),\n    optional=("nota",),',
    ),
    # And a file.
    (
        "run/build.py",
        "        context = self.tariffs.context\n",
        '        context = self.tariffs.context\n        yield "interno/nuevo.txt", b"nuevo"\n',
    ),
]


def test_a_release_mends_the_reader_and_adds_columns_and_a_file_with_no_new_format(project, folder, tmp_path):
    release = tmp_path / "release"
    for name in ("pipeline", "tarifas", "templates"):
        shutil.copytree(ROOT / name, release / name)
    for name, old, new in NEXT_RELEASE:
        replace_in(release / "pipeline" / name, old, new)
    project.write("2026-04", a_month_later(BOTH))
    shutil.copytree(folder / "tablas", release / "tablas")
    script = f"""
import sys
from pipeline.cli import tarifas
for command in ("verify {MONTH}", "explain {MONTH} --mercado Centro", "run --formats csv", "diff 2026-04",
                "verify 2026-04 --strict", "compare {MONTH} tablas", "close {MONTH}", "site"):
    try:
        tarifas([*command.split(), *sys.argv[1:]])
    except SystemExit as end:
        print("=>", end.code)
"""
    command = [sys.executable, "-X", "utf8", "-c", script, "--raw", project.raw, "--out", project.out]
    output = subprocess.run(
        command, cwd=release, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ).stdout
    assert output.count("=> 0") == 8, output
    assert "celda G2: «contrato» se lee «S 71», y compras.csv tiene «S-71»." in output
    later = project.out / "2026-04"
    assert "nota" in project.table("2026-04", "subsidios")[0] and (later / "interno" / "nuevo.txt").exists()
    assert json.loads((later / "auditoria" / "manifest.json").read_bytes())["format"] == 3


def test_a_month_whose_results_break_their_schema_is_not_published(project, monkeypatch):
    monkeypatch.setattr(formulas, "unit_cost", lambda g, t, n, z, d, c: g + t + n + z + d)
    error = project.write(MONTH, edited(BOTH, "tanques", "1800.25", "1800")).run(status=1).stderr
    assert "INCONSISTENT_RESULT" in error and "CU es la suma de sus componentes" in error
    assert not (project.out / MONTH).exists()


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("cu_glp", {"precio_cilindro": 1}, "el precio es CU por los kilos"),
        ("cu_glp", {"planta": None}, "not_nullable"),
        ("cu_redes", {"cuv": Decimal("2001.00")}, "CUv sale de sus componentes"),
        ("cu_redes", {"desde_m3": Decimal("61.00")}, "uniqueness"),
        # Meq is 2,250, so the least that stratum 1 may pay is 900.
        (
            "subsidios",
            {"tarifa": Decimal("899.00"), "subsidio_m3": Decimal("1351.00")},
            "entre cero y su tope",
        ),
        (
            "subsidios",
            {"tarifa": Decimal("2251.00"), "subsidio_m3": Decimal("-1.00")},
            "entre cero y su tope",
        ),
    ],
)
def test_each_rule_of_a_result_schema_refuses_the_row_that_breaks_it(original, name, changes, words):
    table = read_result(OUTPUTS[name], (original.out / MONTH / "tablas" / f"{name}.csv").read_bytes())
    first, *others = table.to_pylist()
    settings = {"subsidio_maximo_estrato_1_pct": 60, "subsidio_maximo_estrato_2_pct": 50}
    report = Report()
    check_result(OUTPUTS[name], table, lambda name, _: settings.get(name), report)
    assert not report.failed
    broken = pa.Table.from_pylist([first | changes, *others], table.schema)
    check_result(OUTPUTS[name], broken, lambda name, _: settings.get(name), report)
    assert any(words in error.message for error in report.errors)
