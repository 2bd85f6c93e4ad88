"""Characters that the notices' font lacks, which a PDF would print as empty boxes."""

import re
import unicodedata
from functools import cache

from pipeline.basics import spanish
from pipeline.basics.bundled import TEMPLATES
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report
from pipeline.basics.text import tidy
from pipeline.inputs.catalogue import Kind
from pipeline.inputs.tables.data import InputTable

_BEYOND_LATIN = re.compile("[^\x20-\xff–—‘’“”•…€]")
# Word keeps the bullets of its Symbol and Wingdings fonts in Unicode's private area.
_PLAIN = dict.fromkeys("\uf0b7\uf0a7\uf0a8\uf0d8\uf0fc\uf076\uf06c\uf06e\uf071\uf0e0●○▪▫‣➢➤►❖⦁∙", "•")
_PLAIN |= dict.fromkeys("\u2010\u2011\u2012\uf02d", "-") | dict.fromkeys("\ufe0e\ufe0f", "") | {"\uf020": " "}


@cache
def _in_the_font() -> frozenset[str]:
    from fontTools.ttLib import TTFont

    with TTFont(TEMPLATES / "fonts" / "SourceSansPro-Regular.ttf") as font:
        return frozenset(map(chr, font.getBestCmap()))


def _printable(match: re.Match[str]) -> str:
    if (character := match[0]) in _in_the_font():
        return character
    plain = _PLAIN.get(character, unicodedata.normalize("NFKC", character))
    return plain if _in_the_font().issuperset(plain) else character


def settle_glyphs(data: InputTable, report: Report) -> None:
    """Maps a character that has a plain equivalent, and warns of any other."""
    for name in (name for name in data.letters if data.table.by_name[name].kind is Kind.TEXT):
        texts = data.frame[name]
        for text in sorted(filter(_BEYOND_LATIN.search, set(filter(None, texts.tolist())))):
            rows, plain = texts.index[texts == text], tidy(_BEYOND_LATIN.sub(_printable, text))
            data.frame.loc[rows, name] = plain or None
            if lacking := sorted(set(plain) - _in_the_font()):
                listed = spanish.listing(f"«{character}» (U+{ord(character):04X})" for character in lacking)
                message = (
                    f"La letra de los avisos no tiene {listed}, que puede salir como un recuadro. Quítelo."
                )
                report.add(
                    Warn.MISSING_GLYPH, data.at(rows[0], name), message, data.row(rows[0]).subject(name)
                )
