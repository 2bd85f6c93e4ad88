"""How wide a text is, in ems, from the font's own measures."""

import re
from functools import cache
from math import fsum

from fontTools.ttLib import TTFont

from pipeline.basics.bundled import TEMPLATES

_BREAK = "\u200b"


@cache
def _advances(weight: str) -> dict[str, float]:
    with TTFont(TEMPLATES / "fonts" / f"SourceSansPro-{weight}.ttf") as font:
        metrics, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(point): metrics[glyph][0] / em for point, glyph in font.getBestCmap().items()}


def ems(text: str, strong: bool = False) -> float:
    advances = _advances("Semibold" if strong else "Regular")
    return fsum(advances.get(character, 1.0) for character in text)


def widest_word(text: str) -> float:
    return max(ems(word, strong=True) for word in text.split(" "))


def breakable(text: str, width_em: float = 18) -> str:
    """Lets a word that is wider than its place break anywhere."""
    text = text.replace(" %", "\u00a0%")
    return re.sub(
        r"[^ ]{6,}", lambda word: _BREAK.join(word[0]) if ems(word[0], True) > width_em else word[0], text
    )


def wrapped(text: str, width_em: float, strong: bool = False) -> list[str]:
    """The lines that a text takes. Only a word that is wider than a whole line is broken."""
    if ems(text, strong) <= width_em:
        return [text] if text else []
    lines = [""]
    for piece in re.findall(f" ?[^ {_BREAK}]+", breakable(text, width_em)):
        if lines[-1] and ems(lines[-1] + piece, strong) > width_em:
            lines.append(piece.lstrip(" "))
        else:
            lines[-1] += piece
    return lines
