from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from pipeline.basics import spanish


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("1", "un peso"),
        ("21000000", "veintiún millones de pesos"),
        ("1000000", "un millón de pesos"),
        ("31101", "treinta y un mil ciento un pesos"),
        ("1521000021", "mil quinientos veintiún millones veintiún pesos"),
        ("16.01", "dieciséis pesos con un centavo"),
    ],
)
def test_pesos_in_words(value, words):
    assert spanish.pesos_in_words(Decimal(value)) == f"{words} moneda corriente"


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (Decimal("5513.90") * 45, 0, "248.126"),
        (Fraction(-1, 200), 2, "-0,01"),
        (Fraction(-1, 201), 2, "0,00"),
        (Decimal("1234567.5"), None, "1.234.567,5"),
    ],
)
def test_a_half_rounds_away_from_zero(value, places, text):
    assert spanish.number(value, places) == text


def test_a_period_says_its_month_and_year_once():
    assert spanish.span(date(2026, 3, 1), date(2026, 3, 31)) == "del 1 al 31 de marzo de 2026"
    assert spanish.span(date(2026, 3, 15), date(2026, 4, 14)) == "del 15 de marzo al 14 de abril de 2026"
    assert (
        spanish.span(date(2026, 12, 15), date(2027, 1, 14))
        == "del 15 de diciembre de 2026 al 14 de enero de 2027"
    )


def test_y_becomes_e_before_the_sound_of_i():
    assert spanish.listing(["Neiva", "Tunja", "Ibagué"]) == "Neiva, Tunja e Ibagué"
