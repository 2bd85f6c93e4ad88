"""Finds the styles and the rich texts of an .xlsx that change what a person reads in a cell."""

import re
from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pipeline.inputs.files.looks import BUILT_IN_FORMATS, mismatch_of_font, mismatch_of_runs, relevant_looks
from pipeline.inputs.files.sheet import DisplayMismatch, Look

FONT_MARKS = rb"<(?:\w+:)?(?:strike|vertAlign)\b"
_WHITE = "FFFFFF"
_NAMED_WHITE = ({"theme": "0"}, {"indexed": "9"}, {"indexed": "1"})


def conceals(style: Element) -> bool:
    """Returns whether a conditional style strikes a cell through or whitens its text."""
    mismatch = _mismatch(style.find("{*}font"), _WHITE if style.find("{*}fill") is None else None)
    return mismatch in (DisplayMismatch.STRUCK, DisplayMismatch.HIDDEN)


def cell_styles(styles: Element) -> Mapping[int, Look]:
    formats = BUILT_IN_FORMATS | {
        int(custom.attrib["numFmtId"]): custom.get("formatCode", "")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts = dict(enumerate(styles.iterfind("{*}fonts/{*}font")))
    fills = dict(enumerate(styles.iterfind("{*}fills/{*}fill")))

    def look(style: Element) -> Look:
        font, fill = fonts.get(int(style.get("fontId", 0))), fills.get(int(style.get("fillId", 0)))
        return Look(formats.get(int(style.get("numFmtId", 0)), ""), _mismatch(font, _background(fill)))

    return relevant_looks(enumerate(map(look, styles.iterfind("{*}cellXfs/{*}xf"))))


def _colour(element: Element | None) -> object:
    if element is None:
        return None
    return _WHITE if element.attrib in _NAMED_WHITE else element.get("rgb", "")[-6:].upper() or element.attrib


def _background(fill: Element | None) -> object:
    pattern = None if fill is None else fill.find("{*}patternFill")
    if pattern is None or pattern.get("patternType", "none") == "none":
        return _WHITE
    return _colour(pattern.find("{*}fgColor"))


def _mismatch(font: Element | None, background: object = None) -> DisplayMismatch | None:
    if font is None:
        return None
    strike = font.find("{*}strike")
    return mismatch_of_font(
        strike is not None and strike.get("val") not in ("0", "false"),
        font.find("{*}vertAlign[@val='superscript']") is not None,
        background and _colour(font.find("{*}color")) == background,
    )


def rich_text(text: Element) -> DisplayMismatch | None:
    runs = text.iterfind(".//{*}r")
    return mismatch_of_runs((run.findtext("{*}t", ""), _mismatch(run.find("{*}rPr"))) for run in runs)


def rich_strings(xml: bytes) -> dict[int, DisplayMismatch]:
    """Returns the shared strings that are partly struck through or raised, by their number."""
    if not re.search(FONT_MARKS, xml):
        return {}
    strings = enumerate(map(rich_text, ElementTree.fromstring(xml)))
    return {number: mismatch for number, mismatch in strings if mismatch}
