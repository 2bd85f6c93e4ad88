"""A price list that says when it ends. The month is March 2026."""

import pytest

from pipeline.basics.findings import Report
from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.tables.reading import body_of
from pipeline.inputs.tables.validity import check_validity
from pipeline.tariffs.registry import CATALOGUE
from tests.samples import BOTH, MONTH


def has_expired(title, table="distribucion", note=""):
    (sheet,) = read_sheets("lista.csv", f"sep=,\n{title}\n{BOTH[table].strip()}\n\n{note}".encode())
    body = body_of(Feed(sheet, CATALOGUE.tables[table]), Report())
    check_validity(body, MONTH, report := Report())
    return [finding.code for finding in report.findings] == ["NOT_UPDATED"]


@pytest.mark.parametrize(
    "title",
    [
        "Márgenes vigentes del 1 de enero al 31 de diciembre de 2025",
        "VÁLIDA HASTA EL 28/02/2026",
        "Válido hasta 01/02/2026",
        "Valid until 02/28/2026",
        "Precios hasta febrero 28 de 2026",
        "Vence:,2026-02-28",
        "Vencimiento: 31-dic-25",
        "Vigencia 2025",
        "Vigencia: 2024-2025",
        "Vigencia: 01/01/2025 - 31/12/2025",
        "Vigencia enero – diciembre 2025",
        "Tarifas de enero a febrero de 2026",
        "Precios vigentes para febrero de 2026",
        "Lista 2025\nVálida hasta el 31 de diciembre",
    ],
)
def test_a_title_that_ends_before_the_month_is_a_warning(title):
    assert has_expired(title)


@pytest.mark.parametrize(
    "title",
    [
        "Vigentes del 1 de abril de 2025 al 31 de marzo de 2026",
        "Vigentes del 15 de febrero al 14 de marzo de 2026",
        "Vigentes desde el 1 de enero de 2025",
        "Vigentes a partir de enero de 2025 hasta nuevo aviso",
        "Vigencia: 1 de enero de 2025",
        "Vigencia: 2025-01-01",
        "Vigencia 2025 - 2026",
        "Vigencia 2026",
        "Vigente hasta 31/12/2025; prorrogada hasta 30/06/2026",
        "Tarifas vigentes según la Resolución CREG 180 de 2009 y la 063-2016",
        "Actualizado el 15-ene-2025",
        "Precios a diciembre de 2024",
        "Cilindros de 5 a 45 kg hasta 2000 unidades",
    ],
)
def test_any_other_title_is_not(title):
    assert not has_expired(title)


def test_a_footnote_counts_only_if_it_speaks_of_validity():
    assert has_expired("", note="Nota: precios válidos hasta enero de 2026")
    assert not has_expired("", note="Nota: hasta enero de 2026 se cobraba menos")


def test_purchases_are_of_the_past_by_nature():
    assert not has_expired("Compras del 1 al 28 de febrero de 2026", "compras")
