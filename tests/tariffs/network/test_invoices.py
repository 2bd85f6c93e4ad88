"""G and T from invoices: the figures, the errors, and what reaches the audit and the public."""

import re
import shutil
from collections import defaultdict
from fractions import Fraction
from random import Random

import pytest
from openpyxl import load_workbook

from tests.documents import text_of
from tests.publish.excel.test_calculation import assert_matches_the_tables, column, recalculated
from tests.reference import network
from tests.reference.figures import differences, draw, written
from tests.samples import BOUGHT, edited, with_column, with_rows
from tests.support import REAL_FILES, ROOT, Project, needs_libreoffice, needs_real_files, read_csv

MONTH, NEXT = "2025-10", "2025-11"
EXAMPLE = ROOT / "examples" / "network-invoices"
# G is (30,000 · 10 − 50,000) · 4,000 / 1,000,000 = 1,000 in the zone. T is 200 in Centro, and typed in Sur.
# In Monte, G is 20,000,000 / 10,000 · 2 = 4,000, and T is 500 · 2 = 1,000.
TABLES = {
    "empresas": "empresa\nRedes",
    "parametros": "parametro,valor\ntrm,4000",
    "mercados": """
        mercado,grupo,zona,combustible,volumen_m3,volumen_kg,fv,t,t_kg,perdidas_pct,cargo_fijo
        Centro,Todos,Ducto,,800000,,,,,0,3000
        Sur,Todos,Ducto,,200000,,,150,,0,3000
        Monte,Todos,,glp,,10000,2,,500,0,3000
    """,
    "rangos": "mercado,tipo_usuario,desde_m3,d\nTodos,no residencial,0,500",
    "facturas_redes": """
        mercado,componente,concepto,cantidad,precio,valor,moneda
        Ducto,g,Suministro,30000,10,,USD
        Ducto,g,Venta de excedentes,,,-50000,USD
        Centro,t,Capacidad,,,160000000,
        Monte,g,GLP a granel,10000,2000,,
    """,
}
COSTS = {"Centro": ("1000.00", "200.00"), "Sur": ("1000.00", "150.00"), "Monte": ("4000.00", "1000.00")}
NO_RATE = TABLES | {"parametros": None}
DOWNLOAD = (
    '\ufeff"Periodo(MMM DD, AAAA)";"Tasa Representativa del Mercado (TRM)"\n'
    '"2025/08/30";3000,5\n"2025/09/29";3900,5\n"2025/09/30";{}\n"2025/10/01";4100,25'
)


def costs(project, tables, month=MONTH):
    project.write(month, tables).run(month)
    return {row["mercado"]: (row["g"], row["t"]) for row in project.table(month, "cu_redes") if row["g"]}


def found(project, tables, month=MONTH):
    findings = project.write(month, tables).findings(month)
    return [(item["code"], item["file"].removesuffix(".csv"), item["cell"]) for item in findings]


def lines(old, new):
    return edited(TABLES, "facturas_redes", old, new)


def markets(old, new):
    return edited(TABLES, "mercados", old, new)


def with_line(*rows):
    return with_rows(TABLES, "facturas_redes", *rows)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    project = Project(EXAMPLE, tmp_path_factory.mktemp("example"))
    assert project.run(formats="csv,html,xlsx").stderr == ""
    return project


def test_the_example_gives_every_expected_figure(example):
    for line in read_csv(EXAMPLE / "esperado.csv"):
        names = {"cu_redes": ("tipo_usuario", "desde_m3"), "subsidios": ("estrato", "modalidad")}
        (row,) = (
            row
            for row in example.table(MONTH, line["tabla"])
            if row["mercado"] == line["mercado"]
            if " ".join(map(row.get, names.get(line["tabla"], ["tipo_usuario"]))).lower() == line["fila"]
        )
        assert row[line["columna"]] == line["valor"], line
    example.cli("verify", MONTH, "--strict")


def random_month(seed):
    rng, tables = Random(seed), defaultdict(list)
    tables["indices"] = [
        {"mes": month, "ipc": draw(rng, low, low + 1), "ipp": draw(rng, low + 20, low + 22)}
        for month, low in (("2020-06", 104), ("2025-08", 150), ("2025-09", 151))
    ]
    tables["parametros"] = [
        {"parametro": "separador_decimal", "valor": "punto"},
        {"parametro": "trm", "valor": draw(rng, 3800, 4200)},
        {"parametro": "trm", "valor": draw(rng, 3800, 4200), "empresa": "Mixta"},
        {"parametro": "rezago_indices", "valor": "2", "empresa": "Mixta"},
    ]

    def add_line(company, covered, component):
        line = {"empresa": company, "mercado": covered, "componente": component}
        line |= {"concepto": f"Línea {len(tables['facturas_redes'])}", "moneda": rng.choice((None, "USD"))}
        scale = 1 if line["moneda"] else 4000
        if line["moneda"] and rng.random() < 0.4:
            line["trm"] = draw(rng, 3500, 4500)
        quantity, price = draw(rng, 900, 5000, 1), draw(rng, 5 * scale, 9 * scale, 4)
        value = {"valor": written(Fraction(quantity) * Fraction(price))}
        factors = {"cantidad": quantity, "precio": price}
        credit = {"concepto": "Nota", "valor": f"-{draw(rng, scale, 900 * scale)}"}
        tables["facturas_redes"] += [line | rng.choice((value, factors, value | factors)), line | credit]

    for company, fuels in (("Natural", [None]), ("Propano", ["glp"]), ("Mixta", ["gas natural", "glp"])):
        for fuel in fuels:
            zone = f"Zona {fuel}"
            add_line(company, zone if len(fuels) > 1 else None, "g")
            for number in range(6):
                key, group = {"empresa": company, "mercado": f"{fuel} {number}"}, f"Grupo {fuel} {number % 2}"
                market = key | {"zona": zone, "grupo": group, "combustible": fuel}
                market |= {"perdidas_pct": draw(rng, -2, 4), "cargo_fijo": draw(rng, 2000, 4000)}
                market |= {"cargo_fijo_mes_base": rng.choice(("2020-06", "2025-08"))}
                market |= {"cargo_fijo_productividad_pct": "0.125", "fpc": draw(rng, 1, 2, 4)}
                market["cargo_fijo_productividad_desde"] = rng.choice((None, "2019-02", MONTH, "2026-01"))
                if fuel == "glp":
                    market |= {"volumen_kg": draw(rng, 9000, 40000), "fv": draw(rng, 1, 3, 4)}
                elif number % 2:
                    market |= {"volumen_mbtu": draw(rng, 900, 9000), "btu_por_pie3": draw(rng, 950, 1250)}
                else:
                    market["volumen_m3"] = draw(rng, 30000, 400000)
                if number % 3:
                    add_line(company, key["mercado"], "t")
                else:
                    market["t_kg" if fuel == "glp" and number else "t"] = draw(rng, 100, 700)
                if number < 2:
                    add_line(company, group, rng.choice(("g", "t_terrestre", "compresion")))
                market["almacenamiento"] = rng.choice((None, draw(rng, 10, 90)))
                tables["mercados"].append(market)
                tables["rangos"].append(
                    key
                    | {"tipo_usuario": "todos", "desde_m3": "0", "d_mes_base": "2020-06"}
                    | {"d_inversion": draw(rng, 200, 400), "d_aom": draw(rng, 90, 200), "d_pleno": "900"}
                    | {"d_productividad_pct": rng.choice((None, "0.106"))}
                )
                tables["opcion_tarifaria"].append(
                    key
                    | {"tipo_usuario": "residencial", "pv_pct": "1", "cuva_anterior": draw(rng, 600, 900)}
                    | {"saldo_anterior": draw(rng, 0, 10**9), "ventas_anterior_m3": "50000"}
                    | {"interes_ea_pct": draw(rng, 0, 30)}
                )
                tables["subsidios"] += [
                    key | {"estrato": stratum, "consumo_promedio_m3": "5", "subsidio_pct": "45"}
                    for stratum in "12"
                ]
    return tables


@pytest.mark.parametrize("seed", range(4))
def test_seeded_months_agree_with_the_calculation_in_fractions(project, seed):
    tables = random_month(seed)
    project.write(MONTH, tables).run()
    assert differences(project, MONTH, network.compute(MONTH, tables)) == []


@pytest.mark.parametrize(
    "tables",
    [
        TABLES,
        lines("30000,10,,", "30000,10,300000,"),
        lines("10000,2000,,", "10001,1999.8,20000000,"),
        lines(",,-50000", "-5000,10,"),
        lines("cantidad,precio", "Cantidad (MBTU),Precio por MBTU"),
        with_column(TABLES, "facturas_redes", "Unidad", "MBTU", "", "global", "kg"),
        with_column(NO_RATE, "facturas_redes", "trm", "4000", "4000"),
        markets("t_kg", "T ($/kg)"),
        markets("t_kg", "T por kilo"),
        markets("volumen_m3,volumen_kg", "Volumen (m³),Volumen (kg)"),
        edited(
            markets("Monte,Todos,,", "Monte,Todos,Monte,"), "mercados", "Sur,Todos,Ducto", "Sur,Todos,DUCTO"
        ),
        NO_RATE | {"descarga": DOWNLOAD.format("4000")},
        TABLES | {"descarga": DOWNLOAD.format("3500,5")},
    ],
)
def test_each_way_of_saying_it_gives_the_same_costs_and_no_warning(project, tables):
    assert found(project, tables) == []
    assert costs(project, tables) == COSTS


@pytest.mark.parametrize("header", ["G ($/kg)", "Gm ($/kg)", "Gas G ($/kg)", "G por kilo"])
def test_a_g_headed_by_the_kilo_goes_through_fv(project, header):
    typed = (
        f"mercado,grupo,combustible,fv,{header},t,perdidas_pct,cargo_fijo\nMonte,Todos,glp,2,2000,1000,0,3000"
    )
    tables = NO_RATE | {"facturas_redes": None, "mercados": typed}
    assert costs(project, tables) == {"Monte": COSTS["Monte"]}
    project.cli("verify", MONTH, "--strict")
    assert found(project, edited(tables, "mercados", ",glp,", ",,")) == [("WRONG_UNIT", "mercados", "E2")]


@pytest.mark.parametrize(
    ("tables", "error"),
    [
        (with_line("Norte,t,Capacidad,,,5,"), ("UNKNOWN_REFERENCE", "facturas_redes", "A6")),
        (lines("Centro,t", "Centrp,t"), ("UNKNOWN_REFERENCE", "facturas_redes", "A4")),
        (lines("Centro,t", "Centro,flete"), ("INVALID_VALUE", "facturas_redes", "B4")),
        (lines("160000000", ""), ("MISSING_VALUE", "facturas_redes", "F4")),
        (lines("30000,10", "30000,"), ("MISSING_VALUE", "facturas_redes", "E2")),
        (lines("30000,10", "-30000,-10"), ("OUT_OF_RANGE", "facturas_redes", "E2")),
        (lines("30000,10,", "30000,10.01,300460"), ("CONFLICTING_INPUTS", "facturas_redes", "F2")),
        (lines("30000,10,", "30000,10,-300000"), ("CONFLICTING_INPUTS", "facturas_redes", "F2")),
        (lines("-50000", "-500000"), ("OUT_OF_RANGE", "facturas_redes", "F3")),
        (lines("cantidad,precio", "Cantidad (m3),Precio por MBTU"), ("WRONG_UNIT", "facturas_redes", "E1")),
        (lines("valor", "Valor (USD)"), ("WRONG_UNIT", "facturas_redes", "F1")),
        (with_line(",compresion,Planta,,,5000,"), ("CONFLICTING_INPUTS", "facturas_redes", "A6")),
        (with_line("Sur,t,Capacidad,,,5000000,"), ("CONFLICTING_INPUTS", "mercados", "H3")),
        (with_line("Monte,t,Flete,,,5000000,"), ("CONFLICTING_INPUTS", "mercados", "I4")),
        (markets("2,,500", "2,900,500"), ("CONFLICTING_INPUTS", "mercados", "H4")),
        (markets(",150,", ",,"), ("MISSING_VALUE", "mercados", "H3")),
        (markets("200000", ""), ("MISSING_VALUE", "mercados", "E3")),
        (markets("200000", "0"), ("MISSING_VALUE", "mercados", "E3")),
        (markets("200000,", ",200000"), ("WRONG_UNIT", "mercados", "F3")),
        (markets(",10000,2", "5000,,2"), ("WRONG_UNIT", "mercados", "E4")),
        (markets("10000,2", "10000,"), ("MISSING_VALUE", "mercados", "G4")),
        (with_column(TABLES, "mercados", "volumen_mbtu", "28000"), ("CONFLICTING_INPUTS", "mercados", "L2")),
        (NO_RATE, ("MISSING_PARAMETER", "facturas_redes", "G2")),
        (NO_RATE | {"descarga": DOWNLOAD.format("-")}, ("MISSING_PARAMETER", "facturas_redes", "G2")),
        (NO_RATE | {"descarga": DOWNLOAD.format("390129")}, ("OUT_OF_RANGE", "descarga", "B4")),
        (
            NO_RATE | {"a": DOWNLOAD.format("4000"), "b": DOWNLOAD.format("4001")},
            ("DUPLICATE_KEY", "b", "B4"),
        ),
    ],
)
def test_bad_input_is_one_error_at_its_cell(project, tables, error):
    project.write(MONTH, tables)
    assert project.errors(MONTH) == [(error[0], f"{error[1]}.csv", error[2])]


def test_a_name_of_two_sets_of_markets_is_refused(project):
    tables = edited(lines("Ducto,g", "Centro,g"), "mercados", "Sur,Todos,Ducto", "Sur,Todos,Centro")
    assert ("CONFLICTING_INPUTS", "facturas_redes", "A2") in found(project, tables)


def test_energy_needs_its_heating_value(project):
    tables = with_column(markets("800000", ""), "mercados", "volumen_mbtu,btu_por_pie3", "28000,", ",", ",")
    assert found(project, tables) == [("MISSING_VALUE", "mercados", "M2")]


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        (lines("-50000", "50000"), ("UNUSUAL_VALUE", "facturas_redes", "C3")),
        (lines("10000,2000", "10000,2"), ("UNUSUAL_VALUE", "facturas_redes", "E5")),
        (lines("160000000,", "160000000,USD"), ("UNUSUAL_VALUE", "facturas_redes", "F4")),
        (with_line("Centro,t,Capacidad,,,160000000,"), ("EQUAL_PURCHASES", "facturas_redes", "C6")),
        (
            with_column(TABLES, "facturas_redes", "trm", "", "", "4000"),
            ("IGNORED_VALUE", "facturas_redes", "H4"),
        ),
    ],
)
def test_a_likely_slip_is_one_warning(project, tables, warning):
    assert found(project, tables) == [warning]


def test_an_export_of_two_months_is_noticed_and_one_month_can_be_chosen(project):
    tables = with_line("Centro,t,Capacidad,,,80000000,")
    tables = with_column(tables, "facturas_redes", "fecha", *["2025-09-30"] * 4, "2025-08-31")
    assert found(project, tables) == [("SEVERAL_MONTHS", "facturas_redes", "H2")]
    chosen = with_rows(tables, "parametros", "mes_compras,anterior")
    assert found(project, chosen) == []
    assert costs(project, chosen) == COSTS


def test_purchases_take_dates_the_downloaded_rate_and_lines_for_their_other_costs(project):
    tables = with_rows(BOUGHT, "compras_redes", "Redes Uno,Centro,Y,100,30,6")
    tables = with_column(tables, "compras_redes", "moneda,fecha", "COP,2025-08-02", "USD,2025-09-02")
    tables |= {"descarga": DOWNLOAD.format("4000")}
    assert found(project, tables) == [("SEVERAL_MONTHS", "compras_redes", "H2")]
    header = "empresa,mercado,componente,concepto,valor\n"
    freight = tables | {"facturas_redes": f"{header}Redes Uno,Centro,t_terrestre,Flete,20000"}
    assert costs(project, freight) == {"Centro": ("1200.00", "343.75")}  # (24,750 + 24,000 + 20,000) / 200
    project.write(MONTH, facturas_redes=f"{header}Redes Uno,Centro,g,Gas,20000")
    assert project.errors(MONTH) == [("CONFLICTING_INPUTS", "facturas_redes.csv", "C2")]


@needs_real_files
@pytest.mark.parametrize(
    ("file", "month", "g"),
    [("BanRep_TRM_2025-10.csv", "2025-10", "975.32"), ("BanRep_TRM_2023-03.xlsx", "2023-03", "1202.04")],
)
def test_the_banks_downloads_are_read_as_they_come(project, file, month, g):
    """G is a quarter of the TRM, which was 3,901.29 on 2025-09-30 and 4,808.14 on 2023-02-28."""
    shutil.copy(REAL_FILES / "dane" / file, project.write(month, NO_RATE).raw / month)
    assert found(project, NO_RATE, month) == []
    assert costs(project, NO_RATE, month)["Sur"][0] == g
    assert file in project.cli("explain", month, "--mercado", "Sur").stdout
    project.cli("verify", month, "--strict")


def a_month_later(tables):
    for table, old, new in (
        ("parametros", "4000", "4010"),
        ("mercados", "800000", "810000"),
        ("mercados", "200000,,,150", "205000,,,151"),
        ("mercados", "10000,2,,500", "10100,2,,505"),
        ("facturas_redes", "30000", "30500"),
        ("rangos", "500", "502"),
        ("mercados", "0,3000", "0,3010"),
    ):
        tables = edited(tables, table, old, new)
    return tables


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ("Capacidad", "Capacidad", []),
        ("Capacidad", "Capacidad de octubre", []),
        ("Ducto,g,Venta de excedentes,,,-50000,USD", "", []),
        ("Centro,t,Cuota de fomento,,,4800000,", "", ["VANISHED"]),
        ("30500,10", "30500,100", ["LARGE_JUMP"]),
        ("30500", "30000", ["SAME_PURCHASES"]),
    ],
)
def test_lines_are_held_against_last_months(project, old, new, codes):
    tables = with_line("Centro,t,Cuota de fomento,,,4800000,")
    project.write(MONTH, tables)
    later = edited(a_month_later(tables), "facturas_redes", old, new)
    assert [code for code, *_ in found(project, later, NEXT)] == codes


def test_diff_names_the_line_that_changed(project):
    project.write(MONTH, TABLES).write(NEXT, a_month_later(TABLES)).run()
    said = project.cli("diff", NEXT).stdout
    assert "Ducto · g · Suministro" in said and "facturas_redes.csv, celda D2" in said


def test_new_offers_invoices_and_carries_their_lines(project, tmp_path):
    first = Project.at(tmp_path / "first")
    first.cli("new", MONTH, "--regime", "redes")
    names = load_workbook(first.raw / MONTH / "insumos.xlsx").sheetnames
    assert "facturas_redes" in names and "compras_redes" not in names

    project.write(MONTH, TABLES).cli("new", NEXT)
    book = load_workbook(path := project.raw / NEXT / "insumos.xlsx")
    for sheet in book.worksheets[1:]:
        for header, *cells in sheet.iter_cols():
            for cell in cells if str(header.value).startswith("Mes anterior") else ():
                if cell.value is not None:
                    cell.offset(column=-1).value = cell.value
    book.save(path)
    assert costs(project, {}, NEXT) == COSTS


def test_explain_reaches_the_invoices_cell(example):
    said = example.cli("explain", MONTH, "--mercado", "Alto Frío").stdout
    assert "precio = 2.401,88  ← insumos.xlsx, hoja «facturas_redes», celda E10" in said
    assert "Regla de la práctica" in said


@needs_libreoffice
def test_the_formulas_are_live_from_a_line_to_g(example, tmp_path):
    def dearer(book):
        (cell,) = (cell for row in book["facturas_redes"].rows for cell in row if cell.value == 5871356)
        cell.value += 18546 * 100  # 100 $/kg, which is 169.24 $/m³ in Alto Frío.

    path = example.out / MONTH / "interno" / "redes-del-ariari" / "calculo.xlsx"
    assert_matches_the_tables(before := recalculated(path, tmp_path), example, MONTH, "Redes del Ariari")
    old, new = (
        column(book["tabla cu_redes"], "Transporte T ($/m³)")
        for book in (before, recalculated(path, tmp_path, dearer))
    )
    assert str(new[0] - old[0]) == "169.24"


def test_no_invoice_is_public(example):
    secrets = (
        "Suministro en firme|Venta de excedentes|Gasoducto|8[.,]5882|2.?401[.,]88|267.?399.?307|2.?780.?619"
    )
    for path in (example.out / MONTH / "publico" / "redes-del-ariari").iterdir():
        text = text_of(path) if path.suffix == ".xlsx" else path.read_text(encoding="utf-8")
        assert not re.search(secrets, text), path.name


def test_lpg_has_no_exempt_industry_and_its_notice_says_glp(project):
    only_lpg = NO_RATE | {
        "facturas_redes": None,
        "mercados": "mercado,combustible,g,t,perdidas_pct,cargo_fijo\nMonte,glp,4000,900,0,3000",
        "rangos": "mercado,tipo_usuario,desde_m3,d\nMonte,industrial,0,500\nMonte,industrial exento,0,450",
    }
    assert found(project, only_lpg) == [("NO_EXEMPTION", "rangos", "B3")]
    project.run(formats="csv,html")
    assert [row["usuario"] for row in project.table(MONTH, "tarifas_usuario")] == ["industrial"]
    page = text_of(project.out / MONTH / "publico" / "redes" / "index.html")
    assert "GLP por redes" in page and "exent" not in page
