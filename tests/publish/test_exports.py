"""Each export is read back, and compared with the month's tables."""

import csv
import shutil
from decimal import Decimal
from itertools import groupby, pairwise

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from pipeline.publish.exports import posters
from tests.documents import text_of
from tests.forgery import replace_in, rewrite_checksums
from tests.samples import BOTH, LPG, LPG_COSTS, MONTH, NETWORK, edited, with_column, with_rows
from tests.support import ROOT, Project, tree

HOSTILE = "=1+1 #strong[x] <b>"
TABLES = with_rows(BOTH, "tanques", f"Gas Uno,Planta Norte,{HOSTILE},,,1700")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("exports"))
    project.write(MONTH, TABLES).run()
    return project


@pytest.fixture
def month(original, project):
    shutil.copytree(original.out, project.out)
    return project


def exported(project, company):
    return project.out / "exportaciones" / MONTH / company


def rows_of(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def pages_of(folder):
    """Each page's texts, with their sizes in points."""
    pages = []
    for page in (page for path in sorted(folder.glob("*.pdf")) for page in PdfReader(path).pages):
        assert (page.mediabox.width, page.mediabox.height) == (612, 792)
        pages.append(sizes := {})
        page.extract_text(
            visitor_text=lambda text, *rest, sizes=sizes: sizes.update({text.strip(): rest[-1]})
        )
    return pages


def test_billing_has_each_cylinder_and_tank_with_its_days(month):
    before = tree(month.out / MONTH)
    assert "no está cerrado" in month.cli("export", MONTH, "facturacion").stdout
    rows = rows_of(exported(month, "gas-uno") / "facturacion.csv")
    names = ("codigo_dane", "municipio", "canal", "cilindro_kg", "cu", "precio_cilindro")
    assert [tuple(map(row.get, names)) for row in rows[1:]] == LPG_COSTS
    assert {(row["vigente_desde"], row["vigente_hasta"]) for row in rows} == {("2026-03-15", "2026-04-14")}
    assert rows[0]["municipio"] == f"'{HOSTILE}"
    assert tree(month.out / MONTH) == before


def test_billing_has_what_each_network_user_pays_in_ranges_that_meet(month):
    month.cli("close", MONTH)
    assert "no está cerrado" not in month.cli("export", MONTH, "facturacion").stdout
    *rows, vehicles = rows_of(exported(month, "redes-uno") / "facturacion.csv")
    names = ("usuario", "modalidad", "hasta_m3", "cargo_fijo", "cargo_variable")
    published = month.table(MONTH, "tarifas_usuario")
    assert [list(map(row.get, names)) for row in rows] == [list(map(row.get, names)) for row in published]
    assert list(map(vehicles.get, names)) == ["vehicular", "general", "", "", "150.00"]
    for _, own in groupby(rows, lambda row: row["usuario"]):
        ranges = [{"hasta_m3": "0"}, *own]
        assert all(one["hasta_m3"] == other["desde_m3"] for one, other in pairwise(ranges))
    assert (vehicles["vigente_desde"], vehicles["vigente_hasta"]) == ("2026-03-01", "2026-03-31")


def test_the_workbook_keeps_texts_and_codes_as_text_and_figures_as_numbers(month):
    month.cli("export", MONTH, "facturacion", "--empresa", "gas uno")
    headers, first, second, *_ = load_workbook(exported(month, "gas-uno") / "facturacion.xlsx").active.rows
    hostile, medellin = (
        {h.value: cell for h, cell in zip(headers, row, strict=True)} for row in (first, second)
    )
    assert (hostile["municipio"].value, hostile["municipio"].data_type) == (HOSTILE, "s")
    assert (medellin["codigo_dane"].value, medellin["precio_cilindro"].value) == ("05001", 88943)
    assert not exported(month, "redes-uno").exists()


def test_a_poster_for_each_place_and_channel_has_its_prices_in_large_type(month):
    month.cli("export", MONTH, "carteles")
    pages = pages_of(exported(month, "gas-uno"))
    assert len(pages) == 7 and any(HOSTILE in page for page in pages)
    for _, town, _, size, cu, price in LPG_COSTS:
        shown = f"$ {Decimal(price or cu):,}".translate(str.maketrans(",.", ".,"))
        (page,) = [page for page in pages if town in page and shown in page]
        assert page[shown] >= 40 and (not size or f"{size} kg" in page)
        assert "Gas Uno" in page and "Rigen del 15 de marzo al 14 de abril de 2026" in page


def test_many_sizes_go_on_to_another_page_and_stay_large(project):
    sizes = [f"Gas Uno,Planta Norte,Bello,,,{size},,,2500" for size in range(30, 39)]
    project.write(MONTH, with_rows(LPG, "cargos_municipales", *sizes)).run()
    project.cli("export", MONTH, "carteles", "--municipio", "Bello")
    pages = pages_of(exported(project, "gas-uno"))
    prices = [[pt for text, pt in page.items() if "$" in text] for page in pages]
    assert list(map(len, prices)) == [5, 4] and min(prices[0]) >= 40
    assert "Cilindros en punto de venta (hoja 2 de 2)" in pages[1]


def test_a_second_export_sets_aside_what_it_replaces_and_leaves_no_old_poster(month):
    month.cli("export", MONTH, "carteles")
    month.cli("export", MONTH, "facturacion")
    folder = exported(month, "gas-uno")
    (folder / "facturacion.xlsx").write_bytes(b"con mis notas")
    month.cli("export", MONTH, "carteles", "--canal", "expendio")
    month.cli("export", MONTH, "facturacion")
    assert [path.name for path in folder.glob("*.pdf")] == ["carteles-planta-norte-expendio.pdf"]
    assert (folder / "anteriores" / "facturacion-1.xlsx").read_bytes() == b"con mis notas"


@pytest.mark.parametrize("is_covered_up", [False, True])
def test_an_altered_month_is_refused_and_nothing_is_written(month, is_covered_up):
    replace_in(month.out / MONTH / "tablas" / "cu_glp.csv", "4941.25", "4941.26")
    if is_covered_up:
        rewrite_checksums(month.out / MONTH)
    assert "DAMAGED_RECORD" in month.cli("export", MONTH, "facturacion", status=1).stderr
    assert not (month.out / "exportaciones").exists()


def test_a_failure_halfway_leaves_no_folder(month, monkeypatch):
    made, real = [], posters._pdf

    def full_disk(*arguments):
        if made:
            raise OSError(28, "No space left on device")
        made.append(real(*arguments))
        return made[0]

    monkeypatch.setattr(posters, "_pdf", full_disk)
    before = sorted(month.out.iterdir())
    assert "CANNOT_WRITE" in month.cli("export", MONTH, "carteles", status=3).stderr
    assert sorted(month.out.iterdir()) == before


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (("2026-04", "sui"), 3, "no está publicado"),
        ((MONTH, "carteles", "--municipio", "Medelin"), 2, '--municipio "Medellín"'),
        ((MONTH, "carteles", "--mercado", "Centro"), 1, "no se escribió nada"),
        ((MONTH, "facturacion", "--canal", "tanque"), 2, "solo sirve para elegir carteles"),
    ],
)
def test_what_cannot_be_exported_is_said(month, arguments, status, words):
    assert words in month.cli("export", *arguments, status=status).output
    month.cli("export", MONTH, "facturacion", "--to", month.out / MONTH / "aquí", status=2)
    assert not (month.out / "exportaciones").exists()


@pytest.mark.parametrize("name", ["format-1", "format-2"])
def test_a_month_of_an_earlier_format_is_exported(project, name):
    shutil.copytree(ROOT / "tests" / "fixtures" / name, project.out)
    project.cli("export", MONTH, "facturacion")
    assert [row["cu"] for row in rows_of(exported(project, "gas-uno") / "facturacion.csv")] == [
        row[4] for row in LPG_COSTS
    ]
    project.cli("export", "1998-03", "facturacion", "--to", project.raw)
    prices = {row["valor"] for path in project.raw.glob("*/facturacion.csv") for row in rows_of(path)}
    assert "4053.36" in prices  # The circular's own example, for a cylinder of 20 lb.


def test_the_sui_reports_have_what_the_month_knows_and_say_what_is_left(project):
    """The month's invoices are 30,000 USD of gas and 24,750,000 pesos of transport, for 100,000 m³."""
    project.write(
        MONTH,
        NETWORK,
        parametros="parametro,valor\ntrm,4000",
        mercados="empresa,mercado,volumen_m3,perdidas_pct,cargo_fijo,codigo_sui,codigo_facturacion\n"
        "Redes Uno,Centro,100000,3.5,3000,007,0042",
        facturas_redes="empresa,componente,concepto,valor,moneda\nRedes Uno,g,Suministro,30000,USD\n"
        "Redes Uno,t,Transporte,24750000,COP",
        opcion_tarifaria="empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct,cuva_anterior,"
        "saldo_anterior\nRedes Uno,Centro,residencial,2,1000,1,1900,0",
    ).run()
    said, folder = project.cli("export", MONTH, "sui").stdout, exported(project, "redes-uno")
    for text in (said, " ".join(text_of(folder / "sui.xlsx").split())):
        assert (
            "nunca se probaron contra el SUI" in text
            and "Falta llenar en GRT1, donde aplique: metodologia" in text
        )
    rows = [list(row.values()) for row in rows_of(folder / "GRT1.csv")]
    assert [(row[3], row[4], row[7]) for row in rows] == [
        ("1", "1", "2000.00"),
        ("1", "2", "1950.25"),
        ("2", "1", "1900.00"),
        ("3", "1", "1900.00"),
        ("4", "1", ""),
    ]
    filled = {number: text for number, text in enumerate(rows[0], 1) if text}
    assert len(rows[0]) == 66 and filled == {
        1: "007", 3: "1", 4: "1", 5: "1", 6: "0", 7: "60", 8: "2000.00", 9: "3000.00", 10: "1200.00",
        11: "247.50", 12: "500.00", 13: "1.0000", 14: "0.00", 15: "0.00", 16: "3000.00", 17: "0.0350",
        18: "30000.00", 19: "100000.00", 20: "4000", 29: "6187.50", 54: "12", 55: "2250.00", 56: "990.00",
        57: "0.5600", 58: "15", 59: "2200.00", 60: "1210.00", 61: "0.4500",
    }  # fmt: skip
    # CUvA = 1,900 × 1.02; SA = 62 × 1,000 × 1.01; and 1.01¹² = 1.126825.
    (option,) = rows_of(folder / "GRT3.csv")
    assert ",".join(option.values()) == "007,1,2,62620.00,1000,2000.00,1938.00,1900.00,1,12.6825,"
    project.cli("export", MONTH, "facturacion")
    assert load_workbook(folder / "sui.xlsx")["GRT1"]["A2"].value == "007"
    assert "0042" in next(load_workbook(folder / "facturacion.xlsx").active.iter_rows(2, values_only=True))


def test_an_lpg_market_reports_its_kilos_and_is_named_where_it_has_no_code(tmp_path):
    project = Project(ROOT / "examples" / "network-invoices", tmp_path)
    project.run()
    (month,) = (path.name for path in tmp_path.glob("2*"))
    assert "Falta id_mercado en GRT1" in project.cli("export", month, "sui").stdout
    rows = [row for path in tmp_path.glob("exportaciones/*/*/GRT1.csv") for row in rows_of(path)]
    assert {row["cuv"] for row in rows} == {row["cuv"] for row in project.table(month, "cu_redes")}
    of_lpg = [row for row in rows if row["tipo_gas"] == "3" and row["pms_cop"]]
    assert of_lpg and not any(row["ccg_usd"] for row in of_lpg)
    for row in of_lpg:
        by_the_m3 = Decimal(row["pms_cop"]) / Decimal(row["cglp_kg"]) * Decimal(row["fv"])
        assert abs(by_the_m3 - Decimal(row["g"])) <= Decimal("0.005")


def test_billing_says_what_its_csv_lacks_or_does_not_give_as_typed(project):
    tables = with_rows(NETWORK, "mercados", "Redes Uno,Sur,Maní,1200,247.5,3.5,3000")
    tables = with_rows(tables, "rangos", "Redes Uno,Sur,todos,0,,500,")
    others = "empresa,concepto,valor\nRedes Uno,Reconexión,48600"
    project.write(
        MONTH, with_column(tables, "mercados", "codigo_facturacion", "-05"), otros_cargos=others
    ).run()
    said, book = (
        project.cli("export", MONTH, "facturacion").stdout,
        exported(project, "redes-uno") / "facturacion.xlsx",
    )
    for words in ("apóstrofo antes de «-05»", "Falta codigo_facturacion para Sur.", "hoja «otros_cargos»"):
        assert words in said and words in " ".join(text_of(book).split())
    assert list(load_workbook(book)["otros_cargos"].values)[1:] == [("Reconexión", 48600)]


def test_the_sui_reports_name_a_field_that_only_some_rows_lack(project):
    """No K stands for strata 1 and 3 alone, and «Sur» has no subsidies."""
    tables = with_rows(NETWORK, "mercados", "Redes Uno,Sur,Maní,1200,247.5,3.5,3000")
    tables = with_rows(tables, "rangos", "Redes Uno,Sur,todos,0,,500,")
    options = """empresa,mercado,tipo_usuario,cuva,estratos
        Redes Uno,Centro,residencial,1900,1 y 3
        Redes Uno,Centro,no residencial,1800,"""
    project.write(MONTH, tables, opcion_tarifaria=options).run()
    said = project.cli("export", MONTH, "sui").stdout
    assert "filas de GRT3 falta también, donde aplique: k." in said
    assert "filas de GRT1 falta también, donde aplique: techo_m3, consumo_estrato_1" in said


def test_publishing_again_says_that_an_export_is_outdated(project):
    assert "Exporte de nuevo" not in project.write(MONTH, NETWORK).run().stdout
    project.cli("export", MONTH, "facturacion")
    assert (
        "Exporte de nuevo" in project.write(MONTH, edited(NETWORK, "mercados", "1200", "1210")).run().stdout
    )


def test_a_corrected_months_poster_does_not_claim_that_its_own_prices_changed(project):
    project.write(MONTH, LPG).run()
    project.cli("close", MONTH)
    project.write(MONTH, edited(LPG, "tanques", "1800.25", "1810")).run(MONTH, "--correct", "Tanques")
    project.cli("export", MONTH, "carteles", "--municipio", "Túquerres", "--canal", "expendio")
    (page,) = pages_of(exported(project, "gas-uno"))
    assert "El aviso de este mes se corrigió" in " ".join(page) and "$ 84.720" in page
