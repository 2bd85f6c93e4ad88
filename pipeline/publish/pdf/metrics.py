"""Measures and wraps text, in ems, from the font's own metrics."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from math import fsum

from fontTools.ttLib import TTFont

from pipeline.basics.bundled import TEMPLATES


@cache
def _advances(weight: str) -> dict[str, float]:
    """Returns the width of each character that the font has."""
    with TTFont(TEMPLATES / "fonts" / f"SourceSansPro-{weight}.ttf") as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(point): metrics[glyph][0] / em for point, glyph in font.getBestCmap().items()}


@lru_cache(maxsize=8192)
def ems(text: str, strong: bool = False) -> float:
    """Returns the text's width. A character that the font lacks counts as one em."""
    advances = _advances("Semibold" if strong else "Regular")
    return fsum(advances.get(character, 1.0) for character in text)


def widest_word(text: str) -> float:
    """Returns the width, in bold, of the widest part that no space or slash breaks."""
    return max(ems(word, strong=True) for word in re.split(" |(?<=/)", text))


def breakable(text: str, width_em: float = 18) -> str:
    """Returns the text with zero-width spaces inside each word that is wider than `width_em`."""
    text = text.replace(" %", "\u00a0%")
    return re.sub(
        r"[^ ]{6,}", lambda word: "\u200b".join(word[0]) if ems(word[0], True) > width_em else word[0], text
    )


def _pieces(text: str, width_em: float) -> Iterator[str]:
    """Yields each word with the space before it. A word too wide comes cut at its slashes, or by letters."""
    for word in re.findall(" ?[^ ]+", text):
        for part in re.findall("[^/]+/?|/", word) if ems(word.strip(" "), True) > width_em else [word]:
            yield from part if ems(part.strip(" "), True) > width_em else [part]


def wrapped(text: str, width_em: float, strong: bool = False) -> list[str]:
    """Returns the text's lines. Only a word that is wider than a whole line is broken."""
    if ems(text, strong) <= width_em:
        return [text] if text else []
    lines = [""]
    for piece in _pieces(text, width_em):
        if lines[-1] and ems(lines[-1] + piece, strong) > width_em:
            lines.append(piece.lstrip(" "))
        else:
            lines[-1] += piece
    return [line.rstrip(" ") for line in lines]
