"""What a regime hands to `export`, as plain data: reports to fill in, and prices to post."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

BILLING, SUI, POSTERS = "facturacion", "sui", "carteles"


class Worksheet(NamedTuple):
    """A table to load or to report, with None in what the month does not know."""

    name: str
    headers: list[str]
    rows: list[list[Any]]
    caveats: list[str]
    """What to check before it is sent, in whole sentences."""
    meanings: Mapping[str, str] = {}
    """What each header stands for."""
    appendices: tuple["Worksheet", ...] = ()
    """Tables that go with it in the workbook, and have no CSV."""


class PostedPrice(NamedTuple):
    what: str
    detail: str
    pesos: Decimal


class Poster(NamedTuple):
    """The prices of one place and channel."""

    batch: str
    """The posters of one batch are printed together, and it names their file."""
    product: str
    place: str
    region: str
    channel: str
    period: str
    prices: list[PostedPrice]
    small_print: str
