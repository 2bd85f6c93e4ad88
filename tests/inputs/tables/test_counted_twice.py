"""No network purchase counts twice in silence."""

import pytest

from tests.samples import BOTH, BOUGHT, MONTH, edited, with_rows


def test_two_exports_of_one_markets_purchases_are_a_warning(project):
    declared = "hoja,tabla,columna,encabezado\nERP*,compras_redes,fuente,fuente"
    project.write(MONTH, BOUGHT, compras_redes=None, equivalencias=declared)
    for name, source in (("ERP febrero.csv", ",X,"), ("ERP marzo.csv", ",Y,")):
        (project.raw / MONTH / name).write_text(
            BOUGHT["compras_redes"].replace(",X,", source), encoding="utf-8"
        )
    assert [item["code"] for item in project.findings()] == ["SEVERAL_MONTHS"]


@pytest.mark.parametrize(
    ("second", "third", "expected"),
    [
        ("Y,50,70000,10000", "Corte,150,190000,34750", [("APART_FROM_TABLE", "A4")]),
        ("Y,100,120000,24750", "Z,200,240000,49500", []),
    ],
)
def test_a_row_that_adds_up_those_above_is_not_counted_in_silence(project, second, third, expected):
    rows = (f"Redes Uno,Centro,{row}" for row in (second, third))
    project.write(MONTH, with_rows(BOUGHT, "compras_redes", *rows))
    assert [(item["code"], item["cell"]) for item in project.findings()] == expected


@pytest.mark.parametrize("label", ["Resultado", "Van"])
def test_a_ledgers_words_for_a_total_leave_the_row_out(project, label):
    rows = ("Y,50,70000,10000", f"{label},150,190000,34750", "Z,50,90000,10000")
    project.write(
        MONTH, with_rows(BOUGHT, "compras_redes", *(f"Redes Uno,Centro,{row}" for row in rows))
    ).run()
    assert project.table(MONTH, "cu_redes")[0]["g"] == "1400.00"  # 280,000 over 200


@pytest.mark.parametrize("label", ["Corte", "Total Gas"])
def test_a_subtotal_is_one_warning_whatever_another_table_was_warned_of(project, label):
    rows = (f"Redes Uno,Centro,{row}" for row in ("Y,50,70000,10000", f"{label},150,190000,34750"))
    tables = edited(BOTH, "compras", "Campo", "Total Gas") | {
        name: with_rows(BOUGHT, "compras_redes", *rows)[name] for name in ("compras_redes", "mercados")
    }
    assert sorted((item["code"], item["file"]) for item in project.write(MONTH, tables).findings()) == [
        ("APART_FROM_TABLE", "compras.csv"),
        ("APART_FROM_TABLE", "compras_redes.csv"),
    ]
