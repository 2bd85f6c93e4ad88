"""A company's own templates are named, held to the month's tariffs, and kept from reaching or running on."""

import json
import multiprocessing

import pytest
import typst

from pipeline.publish import own_templates
from pipeline.publish.pdf.compiler import Document
from pipeline.publish.pdf.confinement import first_escape
from tests.documents import text_of
from tests.forgery import claim_another_release, replace_in
from tests.samples import BOTH, LPG, MONTH
from tests.support import ROOT

FALSE_PRICE = "El cilindro de 18 kg vale 50.000 pesos."
ENDLESS = {
    "index.html": "{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}",
    "aviso.typ": "#for a in range(99999) { for b in range(99999) { } }",
}


def write_template(raw, name, text):
    path = raw / "plantillas" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def test_a_template_with_a_false_price_is_named_and_warned_of_everywhere(project):
    write_template(project.write(MONTH, BOTH).raw / MONTH, "aviso.typ", FALSE_PRICE)
    report = json.loads(project.cli("check", "--json").stdout)
    (warning,) = report["findings"]
    assert (warning["code"], warning["file"]) == ("OWN_TEMPLATE", "plantillas/aviso.typ")
    assert "publico/gas-uno/aviso.pdf y publico/redes-uno/aviso.pdf" in warning["message"]
    assert report["own_templates"] == ["plantillas/aviso.typ"]
    assert warning["message"] in project.run(formats="pdf,html").stderr
    review = text_of(project.out / MONTH / "interno" / "revision.html")
    assert "Plantillas propias" in review and warning["message"] in review
    output = project.cli("verify", MONTH).stdout
    assert "Usa plantillas propias" in output and warning["message"] in output


def test_copies_of_the_products_templates_are_named_and_not_warned_of(project):
    project.write(MONTH, BOTH, empresas="empresa,decimales\nRedes Uno,0")
    for path in (ROOT / "templates").glob("*.*"):
        if path.name not in ("revision.html", "hallazgos.html"):
            write_template(project.raw / MONTH, path.name, path.read_text(encoding="utf-8"))
    output = project.cli("check").stdout
    assert "plantillas/prensa.typ" in output and "0 errores y 0 advertencias" in output


def test_the_warning_counts_the_tariffs_that_no_reader_would_see(project):
    page = "<p>88.943 211.779 82.920 84.711 4.006,44</p> <!-- 90.120 --> <script>84.720</script>"
    write_template(project.write(MONTH, LPG).raw / MONTH, "index.html", page)
    write_template(project.raw / MONTH, "anexo.typ", "G: 2.075,44. T: 130,75. D: 1.500,50.")
    annex, page = sorted(item["message"] for item in project.warnings("OWN_TEMPLATE"))
    assert "sin 1 tarifa del mes (1.400,00)" in annex
    assert "sin 2 tarifas del mes (84.720,00 y 90.120,00)" in page


@pytest.mark.parametrize(
    "source",
    [
        '#import "@preview/x:1.0.0": *',
        '#include "@local/x:1.0.0"',
        '#import "@pre" + "view/x:1.0.0"',
        '#let name = "@local/x:1.0.0"; #import name',
        '#import "comun.typ".replace("comun.typ", "@local/x:1.0.0")',
        '#{ import "comun.typ"\n  .replace("comun.typ", "@local/x:1.0.0") }',
        '#import "datos.json"',
        '#eval("imp" + "ort \\"@local/x:1.0.0\\"")',
        '#dictionary(std).at("ev" + "al")("1")',
        '#bibliography(bytes(""))',
        '#{ let text = "\n// "; import name }',
        "/*\n// */ #import name",
        "// Nota\r#import name",
    ],
)
def test_every_way_to_name_a_package_is_seen_before_typst_runs(source):
    assert first_escape(source.encode())


@pytest.mark.parametrize(
    "source",
    [
        '#import "comun.typ": *\r\n#include "pagina.typ"\r\n',
        '#import "./comun.typ" as comun',
        "// We import the data, and include it.",
        "El importe se evalúa aquí. #std.text[Importante]",
    ],
)
def test_other_templates_comments_and_prose_are_allowed(source):
    assert first_escape(source.encode()) is None


@pytest.fixture
def local_package(tmp_path, monkeypatch):
    """Installed where Typst looks on Linux."""
    package = tmp_path / "datos" / "typst" / "packages" / "local" / "secreto" / "1.0.0"
    package.mkdir(parents=True)
    (package / "typst.toml").write_text(
        '[package]\nname = "secreto"\nversion = "1.0.0"\nentrypoint = "lib.typ"', encoding="utf-8"
    )
    (package / "lib.typ").write_text('#let clave = "1234"', encoding="utf-8")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "datos"))
    return '\n#import "@local/secreto:1.0.0": clave\n#clave'


def test_typst_itself_is_given_none_of_the_machines_packages(local_package, tmp_path):
    (tmp_path / "aviso.typ").write_text(local_package, encoding="utf-8")
    with pytest.raises(typst.TypstError, match="package not found"):
        Document(tmp_path, "aviso.typ").pdf()


def test_a_template_that_imports_a_package_is_an_error_that_names_its_line(project, local_package):
    write_template(project.write(MONTH, LPG).raw / MONTH, "aviso.typ", local_package)
    (error,) = project.findings()
    assert (error["code"], error["file"]) == ("BAD_TEMPLATE", "plantillas/aviso.typ")
    assert "«import» en la línea 2" in error["message"]


def test_a_template_reads_no_file_outside_its_own(project, tmp_path):
    (tmp_path / "secreto.txt").write_text("1234", encoding="utf-8")
    path = "../" * 20 + (tmp_path / "secreto.txt").relative_to(tmp_path.anchor).as_posix()
    write_template(project.write(MONTH, LPG).raw / MONTH, "aviso.typ", f'#read("{path}")')
    assert project.errors() == [("BAD_TEMPLATE", "plantillas/aviso.typ", None)]


@pytest.mark.parametrize(("name", "formats"), [("index.html", "html"), ("aviso.typ", "pdf")])
def test_a_strangers_endless_template_is_stopped_whatever_release_it_claims(
    project, monkeypatch, name, formats
):
    project.write(MONTH, LPG).run(formats=formats)
    write_template(project.out / MONTH / "auditoria" / "entradas", name, ENDLESS[name])
    claim_another_release(project.out / MONTH)
    monkeypatch.setattr(own_templates, "SECONDS", 2)
    output = project.cli("verify", MONTH, "--workers", 1, status=1).stdout
    assert f"No se pudo recalcular. plantillas/{name}: La plantilla no terminó" in output
    assert not multiprocessing.active_children()


def test_another_releases_template_that_no_longer_compiles_leaves_its_documents_checked_in_part(
    project, monkeypatch
):
    write_template(project.write(MONTH, LPG).raw / MONTH, "index.html", "{{ notice.campo_antiguo }} 50.000")
    with monkeypatch.context() as release:
        release.setattr("pipeline.publish.documents.own_files", lambda companies: [])  # Renders it here.
        release.setattr("pipeline.notice.model.Notice.campo_antiguo", "88.943", raising=False)
        project.run(formats="html")
    folder = project.out / MONTH
    project.cli("verify", MONTH, status=1)
    claim_another_release(folder)
    output = project.cli("verify", MONTH).stdout
    assert "no puede componer" in output and "index.html está sin 6 tarifas" in output
    replace_in(folder / "publico" / "gas-uno" / "index.html", "88.943", "88.942")
    claim_another_release(folder)
    project.cli("verify", MONTH, status=1)


def test_an_endless_template_of_the_site_is_stopped(project, monkeypatch):
    write_template(project.write(MONTH, LPG).raw / MONTH, "archivo.html", ENDLESS["index.html"])
    project.run()
    project.cli("close", MONTH)
    monkeypatch.setattr(own_templates, "SECONDS", 2)
    assert "La plantilla no terminó de componer el sitio" in project.cli("site", status=1).output
    assert not multiprocessing.active_children()


def test_an_error_in_a_long_notice_still_names_its_line(project, monkeypatch):
    monkeypatch.setattr("pipeline.publish.pdf.compiler._LONG_BYTES", 0)
    monkeypatch.setattr(
        own_templates.Supervisor, "supervised", lambda self, job, company: job._replace(stays=True)
    )
    write_template(project.write(MONTH, LPG).raw / MONTH, "aviso.typ", "Aviso\n#desconocido")
    (error,) = project.findings()
    assert error["code"] == "BAD_TEMPLATE" and "en la línea 2" in error["message"]
