"""Every format carries every published figure, and nothing that it should not."""

import json
import re
from collections import Counter
from decimal import Decimal

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from tests.documents import colombian, page_of, text_of
from tests.samples import BOTH, MONTH, NETWORK, with_rows
from tests.support import ROOT, Project, read_csv

DECEMBER = "2026-12"
NOTICES = ["aviso.pdf", "prensa.pdf", "index.html", "tarifas.xlsx"]
FOLDERS = {
    "Gas Cordillera": "gas-cordillera",
    "Cilindros La Cumbre": "cilindros-la-cumbre",
    "Redes del Piedemonte": "redes-del-piedemonte",
}
PRINTED = {
    "cu_glp": ["g", "t", "cu", "precio_cilindro"],
    "cu_redes": ["g", "t", "d", "d_pleno", "cuv", "cargo_fijo"],
    "subsidios": ["meq", "tarifa", "subsidio_m3", "subsidio_pct"],
    "opcion_tarifaria": ["cuva"],
}


def own_rows(project, table, company):
    return [row for row in project.table(DECEMBER, table) if row["empresa"] == company]


@pytest.mark.parametrize("name", NOTICES)
@pytest.mark.parametrize("company", FOLDERS)
def test_every_published_figure_is_in_the_notice(examples, company, name):
    text = text_of(examples.out / DECEMBER / "publico" / FOLDERS[company] / name)
    shown = Counter(text.split())
    figures = {
        colombian(row[column])
        for table, columns in PRINTED.items()
        for row in own_rows(examples, table, company)
        for column in columns
        if row[column]
    }
    assert figures and figures <= shown.keys()
    assert Counter(colombian(row["cu"]) for row in own_rows(examples, "cu_glp", company)) <= shown
    assert "Vigilado Superservicios" in text and "de diciembre" in text


def test_each_price_stands_in_its_own_row_and_column(examples):
    sheet = load_workbook(examples.out / DECEMBER / "publico" / "gas-cordillera" / "tarifas.xlsx")[
        "Cilindros"
    ]
    sizes, header, *rows = sheet.iter_rows(min_row=4, values_only=True)
    town, channel = header.index("Municipio"), header.index("Canal")
    shown = {
        (
            row[town],
            row[channel].lower().replace(" de ", "_"),
            size.split()[0],
            f"{row[at]:.2f}",
            str(row[at + 1]),
        )
        for row in rows
        for at, size in enumerate(sizes)
        if size and row[at]
    }
    names = ("municipio", "canal", "cilindro_kg", "cu", "precio_cilindro")
    published = own_rows(examples, "cu_glp", "Gas Cordillera")
    assert shown == {tuple(row[name] for name in names) for row in published if row["cilindro_kg"]}


@pytest.mark.parametrize("company", FOLDERS)
def test_the_open_data_is_the_companys_rows_as_its_schema_describes_them(examples, company):
    folder = examples.out / DECEMBER / "publico" / FOLDERS[company]
    as_json = json.loads((folder / "tarifas.json").read_bytes(), parse_float=str, parse_int=str)
    resources = json.loads((folder / "datapackage.json").read_bytes())["resources"]
    assert resources
    for resource in resources:
        names = [field["name"] for field in resource["schema"]["fields"]]
        rows = [{name: row[name] for name in names} for row in own_rows(examples, resource["name"], company)]
        assert read_csv(folder / resource["path"]) == rows
        assert [{name: cell or "" for name, cell in row.items()} for row in as_json[resource["name"]]] == rows


@pytest.mark.parametrize("company", FOLDERS)
def test_nothing_confidential_is_public(examples, company):
    book, secrets = load_workbook(examples.raw / DECEMBER / "insumos.xlsx"), set(FOLDERS) - {company}
    for sheet in (book["compras"], book["facturas_redes"], book["mercados"], book["opcion_tarifaria"]):
        for header, *values in sheet.iter_cols(values_only=True):
            if re.match("cantidad|precio|contrato|volumen|valor|concepto|ventas", header):
                secrets |= {value for value in values if value}
    secrets |= {float(row["saldo"]) for row in examples.table(DECEMBER, "opcion_tarifaria")}
    spellings = {
        s for x in secrets for s in ([x] if isinstance(x, str) else [str(x), colombian(Decimal(str(x)))])
    }
    published = {colombian(row["precio_cilindro"] or 0) for row in own_rows(examples, "cu_glp", company)}
    for path in (examples.out / DECEMBER / "publico" / FOLDERS[company]).iterdir():
        text = path.read_text(encoding="utf-8") if path.suffix == ".html" else text_of(path)
        leaked = {s for s in spellings - published if re.search(rf"(?<![\w.]){re.escape(s)}(?![\w.])", text)}
        assert not leaked, path.name


def test_the_page_asks_nothing_of_the_outside(examples):
    folder = examples.out / DECEMBER / "publico" / "gas-cordillera"
    tags = page_of(folder / "index.html").tags
    addresses = [
        value for _, attributes in tags for name, value in attributes.items() if name in ("src", "href")
    ]
    assert all(address.startswith(("#", "data:")) or (folder / address).is_file() for address in addresses)
    assert ("html", {"lang": "es-CO"}) in tags and "url(" not in (folder / "index.html").read_text(
        encoding="utf-8"
    )


def test_the_notice_is_on_letter_paper_with_its_fonts_embedded(examples):
    for page in PdfReader(examples.out / DECEMBER / "publico" / "gas-cordillera" / "aviso.pdf").pages:
        assert (page.mediabox.width, page.mediabox.height) == (612, 792)
        for font in page["/Resources"]["/Font"].values():
            descriptor = font["/DescendantFonts"][0].get_object()["/FontDescriptor"]
            assert any(key.startswith("/FontFile") for key in descriptor)


def test_the_companys_own_papers(examples):
    folder = examples.out / DECEMBER / "interno"
    review = text_of(folder / "revision.html")
    assert all(text in review for text in ("la empresa asume", "TI, TAOM y Eco se suman", "Planta Tunja"))
    assert all(name in text_of(folder / "redes-del-piedemonte" / "carta.pdf") for name in ("SSPD", "CREG"))
    row = next(row for row in own_rows(examples, "cu_glp", "Gas Cordillera") if row["canal"] == "domicilio")
    annex = text_of(folder / "gas-cordillera" / "anexo_minoristas.pdf").split()
    assert {colombian(row[name]) for name in "gtd"} <= set(annex)
    assert not (folder / "cilindros-la-cumbre" / "anexo_minoristas.pdf").exists()


def test_the_chart_has_the_months_that_the_state_carries(examples):
    text = text_of(examples.out / DECEMBER / "publico" / "gas-cordillera" / "index.html")
    months = ("2026-10", "2026-11", DECEMBER)
    series = [
        next(r["g"] for r in examples.table(m, "cu_glp") if r["planta"] == "Planta Mosquera") for m in months
    ]
    assert " ".join(map(colombian, series)) in text


def test_the_companys_words_decimals_and_watermark(project):
    project.write(
        MONTH,
        BOTH,
        empresas="empresa,razon_social,marca_agua,decimales\nRedes Uno,Uno E.S.P.,Borrador interno,0",
        textos="empresa,seccion,texto\nRedes Uno,considerando,La junta lo aprobó.\nRedes Uno,nota,Llámenos.",
        otros_cargos="empresa,concepto,valor\nRedes Uno,Reconexión,45100.5",
        subsidios_otorgados="empresa,anio,estrato,valor\nRedes Uno,2025,1,20000000\nRedes Uno,2025,2,1001000",
    ).cli("run")
    for name in NOTICES:
        text = text_of(project.out / MONTH / "publico" / "redes-uno" / name).replace("\u00ad ", "")
        for words in (
            "Uno E.S.P.",
            "Borrador interno",
            "La junta",
            "Llámenos.",
            "45.101",
            "21.001.000",
            "Yopal",
        ):
            assert words in text, name
        assert "1.950" in text.split() and "1.950,25" not in text
    assert "veintiún millones mil pesos" in text


def test_markets_that_share_a_table_print_it_once(project):
    tables = NETWORK | {
        "mercados": "empresa,mercado,grupo,g,t,perdidas_pct,cargo_fijo",
        "subsidios": None,
    }
    markets = (f"Redes Uno,{name},Centro,1200,247.5,3.5,3000" for name in ("Norte", "Sur"))
    project.write(MONTH, with_rows(tables, "mercados", *markets)).run(formats="pdf")
    text = text_of(project.out / MONTH / "publico" / "redes-uno" / "aviso.pdf")
    assert text.count("450,25") == 1 and "Norte y Sur" in text


@pytest.mark.parametrize("example", ["gases-del-llano", "gases-del-caribe", "costa", "circular-1998"])
def test_each_example_writes_its_notices(tmp_path, example):
    project = Project(ROOT / "examples" / example, tmp_path)
    assert "0 advertencias" in project.cli("run").stdout
    (month,) = (path.name for path in tmp_path.glob("[12]*"))
    figures = [row["cuv"] for row in project.table(month, "cu_redes") if row["cuv"]] or ["4053.36"]
    for name in NOTICES:
        shown = {word for path in tmp_path.glob(f"*/publico/*/{name}") for word in text_of(path).split()}
        whole = [str(Decimal(figure).quantize(1, "ROUND_HALF_UP")) for figure in figures]
        assert all({colombian(a), colombian(b)} & shown for a, b in zip(figures, whole, strict=True)), name
