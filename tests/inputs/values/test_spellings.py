"""Numbers and months come back from each way of writing them."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.inputs.files.sheet import typed
from pipeline.inputs.values.dates import read_month
from pipeline.inputs.values.numbers import AmbiguousNumber, read_number

NAMES = [
    "enero",
    "febrero",
    "marzo",
    "abril",
    "mayo",
    "junio",
    "julio",
    "agosto",
    "septiembre",
    "octubre",
    "noviembre",
    "diciembre",
]
amounts = st.builds(
    lambda units, places: Decimal(units).scaleb(-places), st.integers(-(10**13), 10**13), st.integers(0, 4)
)
spellings = st.tuples(
    st.sampled_from([(".", ","), (",", "."), ("", ","), ("", "."), (" ", ","), ("\u00a0", ",")]),
    st.sampled_from(["{}", "$ {}", "${}", " {} ", "{} $", "COP {}"]),
)


def spelled(amount, spelling):
    (thousands, decimal), frame = spelling
    return frame.format(f"{amount:,f}".translate(str.maketrans({",": thousands, ".": decimal})))


@given(amounts, spellings)
def test_a_number_comes_back_once_its_separator_is_known(amount, spelling):
    assert read_number(spelled(amount, spelling), spelling[0][1]) == amount


@given(amounts, spellings)
def test_without_a_separator_a_number_is_right_or_refused(amount, spelling):
    try:
        assert read_number(spelled(amount, spelling), None) == amount
    except AmbiguousNumber as doubt:
        assert amount in doubt.readings.values()


@given(amounts)
def test_a_float_gives_back_the_decimal_that_was_typed(amount):
    assert typed(float(amount)) == amount


@pytest.mark.parametrize("text", ["2.500", "2,500", "$ 12.345", "-999.000"])
def test_three_digits_after_one_mark_are_ambiguous(text):
    with pytest.raises(AmbiguousNumber):
        read_number(text, None)


@pytest.mark.parametrize(
    "text", ["1.23.456", "1,234,5", "12 34", "1-2", "--1", "inf", "1_000", "٣", "$", "1.234,5.6"]
)
def test_what_is_not_a_number_is_never_read_as_one(text):
    with pytest.raises(ValueError):
        read_number(text, ",")


@given(st.integers(1990, 2079), st.integers(1, 12), st.integers(1, 28))
def test_a_month_comes_back_from_each_spelling(year, month, day):
    name = NAMES[month - 1]
    for cell in (
        date(year, month, day),
        f"{year}-{month:02}",
        f"{year}/{month}",
        f"{year}-{month:02}-{day:02}",
        f"{year}{month:02}",
        float(year * 100 + month),
        f"{month:02}/{year}",
        f"01/{month:02}/{year}",
        f"{name} de {year}",
        f"{name.upper()} {year}",
        f"{name[:3]}-{year % 100:02}",
    ):
        assert read_month(cell) == f"{year}-{month:02}", cell


@pytest.mark.parametrize("cell", ["03/04/2026", "2026", "marzo", "2026-13", 2026.1, 46082.0, "26-03"])
def test_an_ambiguous_month_is_not_guessed(cell):
    with pytest.raises(ValueError):
        read_month(cell)
