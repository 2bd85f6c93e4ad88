"""The styles and the rich texts of an .xlsx that change what a person reads in a cell."""

import re
from collections.abc import Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from pipeline.inputs.files.looks import BUILT_IN_FORMATS, disguise_of, disguise_of_runs, notable
from pipeline.inputs.files.sheet import DisplayMismatch, Look

FONT_MARKS = rb"<(?:\w+:)?(?:strike|vertAlign)\b"
_WHITE = "FFFFFF"
_NAMED_WHITE = ({"theme": "0"}, {"indexed": "9"}, {"indexed": "1"})


def style_sheet(archive: ZipFile) -> Element:
    if "xl/styles.xml" not in archive.namelist():
        return Element("styleSheet")
    return ElementTree.fromstring(archive.read("xl/styles.xml"))


def concealing_styles(styles: Element) -> list[int]:
    """The numbers of those that a conditional format can strike a cell through with, or whiten it."""
    return [
        number
        for number, style in enumerate(styles.iterfind("{*}dxfs/{*}dxf"))
        if _disguise(style.find("{*}font"), _WHITE if style.find("{*}fill") is None else None)
        in (DisplayMismatch.STRUCK, DisplayMismatch.HIDDEN)
    ]


def cell_styles(styles: Element) -> Mapping[int, Look]:
    formats = BUILT_IN_FORMATS | {
        int(custom.attrib["numFmtId"]): custom.attrib["formatCode"]
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts, fills = (
        dict(enumerate(styles.iterfind(f"{{*}}{name}s/{{*}}{name}"))) for name in ("font", "fill")
    )

    def look(style: Element) -> Look:
        font, fill = fonts.get(int(style.get("fontId", 0))), fills.get(int(style.get("fillId", 0)))
        return Look(formats.get(int(style.get("numFmtId", 0)), ""), _disguise(font, _background(fill)))

    return notable(enumerate(map(look, styles.iterfind("{*}cellXfs/{*}xf"))))


def _colour(element: Element | None) -> object:
    if element is None:
        return None
    return _WHITE if element.attrib in _NAMED_WHITE else element.get("rgb", "")[-6:].upper() or element.attrib


def _background(fill: Element | None) -> object:
    pattern = None if fill is None else fill.find("{*}patternFill")
    if pattern is None or pattern.get("patternType", "none") == "none":
        return _WHITE
    return _colour(pattern.find("{*}fgColor"))


def _disguise(font: Element | None, background: object = None) -> DisplayMismatch | None:
    if font is None:
        return None
    strike = font.find("{*}strike")
    return disguise_of(
        strike is not None and strike.get("val") not in ("0", "false"),
        font.find("{*}vertAlign[@val='superscript']") is not None,
        background and _colour(font.find("{*}color")) == background,
    )


def rich_text(text: Element) -> DisplayMismatch | None:
    runs = text.iterfind(".//{*}r")
    return disguise_of_runs((run.findtext("{*}t", ""), _disguise(run.find("{*}rPr"))) for run in runs)


def rich_strings(archive: ZipFile) -> dict[int, DisplayMismatch]:
    """The shared strings that are partly struck through or raised, by their number."""
    xml = archive.read("xl/sharedStrings.xml") if "xl/sharedStrings.xml" in archive.namelist() else b""
    if not re.search(FONT_MARKS, xml):
        return {}
    strings = enumerate(map(rich_text, ElementTree.fromstring(xml)))
    return {number: disguise for number, disguise in strings if disguise}
