"""Which table a sheet is, and which column a header is, however they are spelled."""

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from functools import cache
from typing import Protocol, TypeVar

from pipeline.basics.text import words
from pipeline.inputs.sheets.units import FILLERS, UNIT_WORDS, without_rate

BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_NEAR = 0.8


class Named(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def spellings(self) -> tuple[str, ...]: ...


T = TypeVar("T", bound=Named)


@cache
def stem(text: str) -> str:
    """Strips a name of case, accents, spaces, units and fillers: `Precio máximo ($/kg)` gives
    `preciomaximo`.
    """
    return "".join(
        word
        for word in words(without_rate(BRACKETS.sub(" ", text)))
        if word not in FILLERS and word not in UNIT_WORDS
    )


def by_stem(things: Iterable[T]) -> dict[str, T]:
    """Indexes things for `lookup`. A whole name wins over another's stem, so `z` is not `z_galon`."""
    spellings = [(spelling, thing) for thing in things for spelling in thing.spellings]
    return {stem(text): thing for text, thing in spellings if stem(text)} | {
        _whole(text): thing for text, thing in spellings
    }


@cache
def _whole(text: str) -> str:
    return "".join(word for word in words(text) if word not in FILLERS)


def lookup(cell: object, known: Mapping[str, T]) -> T | None:
    """Returns what a cell names. Brackets may be part of the name: `D (pleno)` is `d_pleno`, not `d`."""
    if not isinstance(cell, str):
        return None
    return next((known[key] for key in _keys(cell) if key in known), None)


@cache
def _keys(text: str) -> tuple[str, ...]:
    """Returns the forms in which a name is looked up, the most literal first."""
    return _whole(text), stem(re.sub(r"[()\[\]]", " ", text)), stem(text), _whole(BRACKETS.sub(" ", text))


def near_miss(text: str, absent: Iterable[T]) -> T | None:
    """Returns the absent table or column that `text` was probably meant to be."""
    given = stem(text)

    def likeness(thing: T) -> float:
        real = stem(thing.name)
        begins_alike = min(len(real), len(given)) >= 5 and (given.startswith(real) or real.startswith(given))
        if begins_alike or f" {' '.join(words(thing.name))} " in f" {' '.join(words(text))} ":
            return max(_NEAR, SequenceMatcher(None, given, real).ratio())
        swapped_letters = len(real) > 2 and sorted(given) == sorted(real)
        return _NEAR if swapped_letters else SequenceMatcher(None, given, real).ratio()

    best = max(absent, key=likeness, default=None)
    return best if best and likeness(best) >= _NEAR else None
