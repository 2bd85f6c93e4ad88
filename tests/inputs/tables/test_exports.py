"""An ERP's exports of purchases: their dates, their totals, and several of them at once."""

from datetime import date

import pytest
from openpyxl import Workbook

from tests.samples import LPG, MONTH, with_parameters

HEADER = ["Fecha", "planta", "fuente", "cantidad_kg", "precio_kg", "contrato"]


def purchase(day, kilos=10000, price=2100, plant="Planta Norte"):
    return [day, plant, "Campo", kilos, price, "S-1"]


# (30,000 × 2,000 + 10,000 × 2,400) / 40,000 = 2,100
FEBRUARY = [purchase(date(2026, 2, 3), 30000, 2000), purchase(date(2026, 2, 20), 10000, 2400)]
JANUARY = purchase(date(2026, 1, 20), 5000, 1000)


def exported(project, *files, chosen=True, hidden=()):
    tables = {name: rows for name, rows in LPG.items() if name not in ("compras", "tramos", "rutas")}
    project.write(
        MONTH,
        with_parameters(tables, mes_compras="anterior") if chosen else tables,
        empresas="empresa\nGas Uno",
        equivalencias="hoja,tabla,columna,encabezado\nERP*,compras,fecha,Fecha",
    )
    for number, rows in enumerate(files, 1):
        book = Workbook()
        for row in (HEADER, *rows):
            book.active.append(row)
        for row in hidden:
            book.active.row_dimensions[row].hidden = True
        book.save(project.raw / MONTH / f"ERP {number}.xlsx")
    return project


def said(project):
    return [(f["code"], f["cell"]) for f in project.findings() if (f["file"] or "").startswith("ERP")]


def g(project):
    project.run()
    return project.table(MONTH, "cu_glp")[0]["g"]


@pytest.mark.parametrize("names", [[None, None], ["Planta Norte", "Campo"]])
def test_a_total_may_be_labelled_in_the_column_of_dates(project, names):
    rows = [JANUARY, ["Total enero", *names, 5000], *FEBRUARY]
    assert said(exported(project, [*rows, ["Total", *names, 45000]])) == []
    assert g(project) == "2100.00"
    assert said(exported(project, [*rows, ["Total", *names, 46000]])) == [("TOTAL_MISMATCH", "D6")]


@pytest.mark.parametrize("day", [date(2026, 2, 20), "20/02/2026", "2026-02-20 08:15", 20260220, "20-feb-26"])
def test_equal_purchases_repeat_each_other_only_on_the_same_day(project, day):
    assert said(exported(project, [purchase(date(2026, 2, 3))], [purchase(day)])) == []
    exported(project, [purchase(date(2026, 2, 20))], [purchase(day)])
    assert said(project) == [("DUPLICATE_TABLE", "A2")]


@pytest.mark.parametrize("days", [(None, None), (date(2026, 1, 20), date(2026, 2, 20))])
def test_two_exports_that_may_be_of_two_months_are_a_warning(project, days):
    exported(project, [purchase(days[0], price=1900)], [purchase(days[1])], chosen=False)
    (warning,) = project.warnings("SEVERAL_MONTHS")
    assert "«ERP 1.xlsx» y «ERP 2.xlsx»" in warning["message"]


@pytest.mark.parametrize(("month", "expected"), [(1, [("NOT_UPDATED", "A2")]), (2, []), (3, [])])
def test_an_export_older_than_last_month_is_a_warning(project, month, expected):
    assert said(exported(project, [purchase(date(2026, month, 20))], chosen=False)) == expected


def test_an_undated_export_for_each_plant_is_no_doubt(project):
    exported(project, [purchase(None)], [purchase(None, plant="Bodega Sur")], chosen=False)
    assert project.warnings("SEVERAL_MONTHS") == []


@pytest.mark.parametrize(
    ("real", "other", "warns"),
    [
        (date(2026, 3, 2), "20/02/2026", True),
        (date(2026, 2, 3), "20/02/2026", True),
        (date(2026, 2, 2), "20/02/2026", False),
        (date(2026, 1, 3), "20/02/2026", False),
        (date(2026, 3, 2), "2026-02-20", False),
        (date(2026, 3, 2), date(2026, 2, 20), False),
    ],
)
def test_a_date_that_excel_may_have_swapped_is_a_warning_where_it_matters(project, real, other, warns):
    exported(project, [purchase(real), purchase(other)])
    assert said(project) == [("MISLEADING_CELL", "A2")] * warns


@pytest.mark.parametrize("others", [[], [purchase(date(2026, 2, 20), plant="Bodega Sur")]])
def test_a_plant_with_only_other_months_purchases_is_one_error_about_the_dates(project, others):
    (error,) = exported(project, [JANUARY, *others]).findings(severity="error")
    assert (error["file"], error["cell"]) == ("ERP 1.xlsx", "A2")
    assert "«mes_compras»: son de enero de 2026" in error["message"]
    assert ("Planta Norte" in error["message"]) == bool(others)


@pytest.mark.parametrize(
    ("css", "warns"),
    [
        (".anulada {text-decoration: line-through}", True),
        ("<!-- p, TR.Anulada {display: none !important;} -->", True),
        ("table .anulada > td {visibility: hidden}", True),
        ("td.anulada, .otra, div .anulada {display: none}", False),
        (".anulada {text-line-through: none}", False),
        ("@media print {.otra {color: red} .anulada {display: none}}", False),
        ("tr.fila, tr.anulada {display: table-row} tr {display: none}", False),
    ],
)
def test_a_row_that_a_style_sheet_strikes_or_hides_is_a_warning(project, css, warns):
    rows = [("fila", HEADER), ("fila", FEBRUARY[0]), ("fila anulada", FEBRUARY[1])]
    table = "".join(f'<tr class="{c}">{"".join(f"<td>{x}</td>" for x in row)}</tr>' for c, row in rows)
    page = f"<html><style>{css}</style><table>{table}</table></html>"
    (exported(project).raw / MONTH / "ERP.xls").write_text(page, encoding="utf-8")
    assert said(project) == [("HIDDEN_DATA", "A3")] * warns


def test_a_hidden_row_is_a_warning_only_if_its_date_lets_it_count(project):
    assert said(exported(project, [JANUARY, *FEBRUARY], hidden=[2])) == []
    assert said(exported(project, [JANUARY, *FEBRUARY], hidden=[2, 4])) == [("HIDDEN_DATA", "A4")]


@pytest.mark.parametrize(
    ("stamp", "counts"),
    [
        ("2026-03-01T04:59:59Z", True),
        ("2026-03-01T05:00:00.000Z", False),
        ("2026-02-01 02:00:00 UTC", False),
        ("2026-03-01T05:30:00+0100", True),
        ("2026-03-01 02:00:00.123+00", True),
        ("2026-02-28T23:30:00-05:00", True),
        ("2026-02-28 23:30 GMT-6", False),
        ("01/03/2026 12:30 a. m. UTC", True),
        ("2026-03-01 02:00", False),
    ],
)
def test_a_time_stamp_with_a_zone_is_read_in_bogota(project, stamp, counts):
    # With it, (84,000,000 + 10,000 × 2,600) / 50,000.
    assert g(exported(project, [*FEBRUARY, purchase(stamp, price=2600)])) == (
        "2200.00" if counts else "2100.00"
    )


def test_an_unknown_zone_is_refused_only_where_the_month_may_depend_on_it(project):
    rows = [purchase("2026-02-10 02:00 CET"), purchase("2026-03-01 02:00 CET")]
    assert said(exported(project, rows)) == [("NOT_A_MONTH", "A3")]


@pytest.mark.parametrize(
    "rest",
    [
        [[None, None, None, 0, 0]] * 3,
        [[0, 0, 0, 0, 0, 0], [None, None, None, "$ -", "0,00"], ["Total", None, None, 40000]],
        [["*", "Planta Norte", None, 40000], ["**", None, None, 40000]],
        [[None, "*", None, 40000]],
    ],
)
def test_spare_formulas_and_starred_totals_are_left_out_quietly(project, rest):
    assert said(exported(project, [*FEBRUARY, *rest])) == []
    assert g(project) == "2100.00"


def test_a_starred_total_is_checked(project):
    assert said(exported(project, [*FEBRUARY, ["*", None, None, 50000]])) == [("TOTAL_MISMATCH", "D4")]


def test_a_nameless_line_is_blamed_and_the_total_below_it_is_not(project):
    rows = [FEBRUARY[0], [None, None, None, 5000, 2000], FEBRUARY[1], ["Total", None, None, 45000]]
    assert said(exported(project, rows)) == [("MISSING_VALUE", "B3")]
