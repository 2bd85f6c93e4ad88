"""The units, currencies and periods that a text states, each as one token."""

import re
from functools import cache

from pipeline.basics.edition import OldReading
from pipeline.basics.text import unaccented, words
from pipeline.inputs.catalogue import Column
from pipeline.inputs.files.sheet import Sheet

Tokens = frozenset[str]

UNIT_HEADERS = ("unidad", "unidades", "um", "u.m.", "und", "unidad de medida")
FILLERS = frozenset({"de", "del", "en", "por", "la", "el", "a", "al"})
_OF_NATURAL_GAS = ("kpc", "gbtu", "gbtud", "mbtud", "kwh", "mwh", "gj", "pc", "kpcd", "mpc", "mpcd")
MEASURES = frozenset(
    {"kg", "m3", "lb", "gal", "bl", "ton", "litro", "mbtu", "pie3", "cilindro", "factura", *_OF_NATURAL_GAS}
)
CURRENCIES = frozenset({"cop", "usd", "eur"})


def _vocabulary(**spellings: str) -> dict[str, str]:
    return {word: token.strip("_") for token, listed in spellings.items() for word in listed.split()}


UNIT_WORDS = _vocabulary(
    kg="kg kgs kilo kilos kilogramo kilogramos",
    m3="m3",
    lb="lb lbs libra libras",
    gal="gal gals gl gls gln glns galon galones",
    bl="bl bbl barril barriles",
    ton="ton tons tn tonelada toneladas",
    litro="litro litros",
    usd="usd us dolar dolares",
    cop="cop pesos",
    mbtu="mbtu mmbtu",
    kpc="kpc",
    miles="mil miles millones",
    pct="pct porcentaje",
    _="factura cm pt",
)
"""Words that are no part of a column's name, wherever they stand in its header."""
_WORDS = UNIT_WORDS | _vocabulary(
    eur="eur euro euros",
    usd="dls",
    **{word: word for word in _OF_NATURAL_GAS},
    pie3="pie3 ft3",
    litro="lt lts",
    miles="millon mm 000 centavos ctvs thousands millions mm3 km3 dam3",
    periodo="anual anuales ano ea tea diario diaria diarios diarias dia semana semanal semanales bimestre"
    " bimestral bimestrales trimestre trimestral trimestrales semestre semestral semestrales",
    _="mes mensual mensuales mv em usuario",
)
# These are units only after «por», a slash or «en»: T is also a charge, and a cylinder a thing.
_PER = re.compile(
    r"(?:/|\bpor\b|\bx\b|\$(?=\s*c))\s*(?:(?P<cilindro>cil(?:indro)?s?|pipetas?|unidad|und)|(?P<ton>tm?)|(?P<litro>l))\b\.?"
)
_PER_BILL = re.compile(r"(?:\$|pesos)\s*(?:/|por)\s*(?P<factura>factura|usuario)")
_ALONE = re.compile(
    r"(?:^|[(\[]|\ben\s)\s*(?:(?P<ton>tm?|to)|(?P<litro>l)|(?P<cilindro>cil(?:indro)?s?))\s*(?:$|[)\]])"
)
_SHORTHANDS = {
    r"u\$s\b": " usd ",
    r"\b(?:k|mm?) ?(?=\$(?!\s*[0-9])|cop\b|usd\b)": "miles ",
    r"(\$|cop|usd|pesos)[ '’$]*(?:000s?|k|mm?)\b(?![.,][0-9])": r"\1 miles",
    r"(?:^|(?<=\())(?:x ?1[.,]?|['’])?000(?=$|\))|\bx ?1[.,]?000\b": "miles",
    r"(?<=[a-z])(?=(?:usd|cop)\b)": " ",
    r"e\.a|\ba\.a\b": " ea",
    r"m\.v": " mv",
    "metros cubicos": "m3",
    "‰": " por mil ",
    "[€£]": " eur ",
    "%": " pct ",
}


@cache
def spelt_out(text: str) -> str:
    """Returns the text in lower case, with words for signs and shorthands: «miles usd» for «kUSD»."""
    text = unaccented(text).casefold().strip()
    for shorthand, word in _SHORTHANDS.items():
        text = re.sub(shorthand, word, text)
    return text


def without_rate(text: str) -> str:
    """Removes a rate from a header, so that «Domicilio por cilindro» becomes «domicilio»."""
    return _PER.sub(" ", unaccented(text).casefold())


@cache
def stated_in(text: str, name: str = "") -> Tokens:
    """Returns the units that a text states. `name` is its column's, which may itself look like a unit."""
    if name.partition("_")[0] == "t":  # The charge for transport, which notices print as Tm.
        text = re.sub(r"(?:^\s*|(?<=[(\[]))(?i:tm?(?![a-z]))", " ", re.sub(r"\bTm\b", "T", text), count=1)
        text = re.sub(r"\(T\)", " ", text)
    plain = spelt_out(text)
    rates = {match.lastgroup for rate in (_PER, _PER_BILL) for match in rate.finditer(plain)}
    alone = {match.lastgroup for match in _ALONE.finditer(plain)} - {name.removesuffix("_kg")}
    return frozenset(filter(None, {*map(_WORDS.get, words(plain)), *rates, *alone}))


def stated_in_header(text: str, name: str, sheet: Sheet) -> Tokens:
    """Returns the units that a column's header or a parameter's name states."""
    if OldReading.SOME_UNITS_MISREAD in sheet.readings and name.startswith(("t", "cilindro_kg")):
        text = _ALONE.sub(" ", spelt_out(text))
    return stated_in(text, name)


def unknown_words(text: str) -> list[str]:
    plain = _ALONE.sub(" ", _PER.sub(" ", spelt_out(text)))
    return [word for word in words(plain) if word not in _WORDS and word not in FILLERS]


def is_unit(text: str) -> bool:
    """Says whether a text is a unit and nothing else, as `$/kg`, `(m³)` and `%` are."""
    return not unknown_words(text) and bool(set(words(text)) - FILLERS or {"$", "%"} & set(text))


def foreign(stated: Tokens, column: Column) -> Tokens:
    """Returns the stated units that are not the column's own."""
    own = stated_in(f"{column.name} {column.unit}", column.name) | (
        {"cop"} if "USD/" not in column.unit else set()
    )
    if column.conversion.measured_like:
        own |= MEASURES
    return stated - own - ({"periodo"} if column.conversion.period == "año" else set())
