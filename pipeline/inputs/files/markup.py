"""Reads the tables that ERPs export as markup and call .xls: HTML, a web archive or Excel 2003's XML."""

import email
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from html.parser import HTMLParser
from itertools import product
from typing import Any, NamedTuple
from xml.etree import ElementTree

from pipeline.basics.codes import Error
from pipeline.inputs.files.looks import apply_looks, mismatch_of_font, mismatch_of_runs, relevant_looks
from pipeline.inputs.files.sheet import (
    Broken,
    CellRange,
    DisplayMismatch,
    Look,
    Marks,
    Position,
    Sheet,
    Unreadable,
    check_extent,
)

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_BLOCKS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "br", "table")
_EMPTY = ("br", "hr", "img", "input", "link", "meta")
_NAMED_FORMATS = {"Percent": "0%", "Fixed": "0.00", "Currency": "0.00", "Euro Currency": "€0.00"}


def is_markup(text: str) -> bool:
    return bool(re.match(r"\s*<[!?A-Za-z]", text))


def unwrapped(content: bytes) -> bytes:
    """Returns the HTML inside a web archive (MHTML), as SAP saves a list. Other content is unchanged."""
    if not re.match(rb"\s*MIME-Version:", content):
        return content
    parts = email.message_from_bytes(content.lstrip()).walk()
    pages = (part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html")
    return b"".join(page for page in pages if isinstance(page, bytes))


def read_markup(name: str, text: str) -> list[Sheet]:
    if _SS[1:-1] in text[:5000] and "<table" not in text[:50_000]:
        with suppress(ElementTree.ParseError, ValueError):
            book = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
            return [_worksheet(name, sheet, book) for sheet in book.iter(f"{_SS}Worksheet")]
    elif (lower := text.lower()).count("<table") == lower.count("</table") > 0:
        page = _Page(name, _rules(text))
        page.feed(text)
        return [page.grid.finish()]
    message = "No trae una tabla completa. Expórtelo otra vez, o ábralo en Excel y guárdelo como .xlsx."
    raise Unreadable(Error.UNREADABLE_FILE, message)


class _Grid:
    """Builds a sheet cell by cell. A cell may span several rows and columns, which later ones skip."""

    def __init__(self, file: str, name: str | None) -> None:
        self.sheet, self._cells = Sheet(file, name, []), dict[Position, Any]()
        self.row, self.column = -1, 0

    def start_row(self, row: int | None = None) -> None:
        self.row, self.column = self.row + 1 if row is None else row, 0

    def add(
        self, value: Any, height: int = 1, width: int = 1, mismatch: DisplayMismatch | None = None
    ) -> None:
        while (self.row, self.column) in self._cells:
            self.column += 1
        first, last = (self.row, self.column), (self.row + height - 1, self.column + width - 1)
        check_extent(self.sheet.name, last)
        covered = product(range(first[0], last[0] + 1), range(first[1], last[1] + 1))
        self._cells |= dict.fromkeys(covered, "") | {first: value}
        if last != first:
            self.sheet.merges.append(CellRange(first, last))
        if mismatch:
            self.sheet.disguised[first] = mismatch

    def finish(self) -> Sheet:
        height, width = (max((at[axis] for at in self._cells), default=-1) + 1 for axis in (0, 1))
        check_extent(self.sheet.name, (height - 1, width - 1))
        self.sheet.rows = [[self._cells.get((r, c), "") for c in range(width)] for r in range(height)]
        return self.sheet


class _Rule(NamedTuple):
    """Holds one CSS rule with a single selector."""

    path: list[set[str]]
    """The names that an element's ancestors and then the element must have: `tr`, `.class`, `#id`."""
    style: str

    def applies(self, names: set[str], ancestors: "list[_OpenElement]") -> bool:
        *outer, own = self.path
        remaining = iter(ancestors)  # Each step goes on from where the last one matched.
        return own <= names and all(any(step <= element.names for element in remaining) for step in outer)


def _rules(page: str) -> list[_Rule]:
    """Returns the CSS rules that may strike or hide text on a screen, the most specific last."""
    css = "".join(re.findall(r"<style(?![^>]*print)[^>]*>(.*?)</style", page.lower(), re.DOTALL))
    css = re.sub(r"/\*.*?\*/|<!--|-->|@media\s+print[^{]*\{(?:[^{}]*\{[^{}]*\})*", "", css, flags=re.DOTALL)
    blocks = (block.split("{")[-2:] for block in css.split("}") if "{" in block)
    rules = [
        _Rule([set(re.findall(r"[.#]?[\w-]+", step)) for step in selector.replace(">", " ").split()], style)
        for selectors, style in blocks
        if re.search("display|visibility|line-through|text-decoration", style)
        for selector in selectors.split(",")
        if re.fullmatch(r"[\w.#-][\w\s.#>-]*", selector.strip())
    ]
    return sorted(rules, key=lambda rule: [sum(n[0] == c for step in rule.path for n in step) for c in "#."])


def _mismatch(tag: str, style: str) -> DisplayMismatch | None:
    said = dict(re.findall(r"([\w-]+)\s*:\s*([^;!]*[^;!\s])", style.lower()))
    struck = (
        tag in ("s", "strike", "del")
        or "line-through" in said.get("text-decoration", "") + said.get("text-decoration-line", "")
        or said.get("text-line-through", "none") != "none"
    )
    hidden = said.get("display") == "none" or said.get("visibility") in ("hidden", "collapse")
    return mismatch_of_font(struck, tag == "sup", hidden)


class _OpenElement(NamedTuple):
    """An HTML element whose end tag has not come yet."""

    tag: str
    names: set[str]
    """The names by which a selector may call it: its tag, `#id` and each `.class`."""
    mismatch: DisplayMismatch | None


class _Page(HTMLParser):
    """Parses HTML into one sheet, as Excel does. Text outside a table takes a row of its own."""

    def __init__(self, file: str, rules: list[_Rule]) -> None:
        super().__init__()
        self._rules = rules
        self.grid = _Grid(file, None)
        self._cell: dict[str, str | None] | None = None
        self._runs: list[tuple[str, DisplayMismatch | None]] = []
        self._open: list[_OpenElement] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th") or (tag in _BLOCKS and self._cell is None):
            self._flush()
        if tag == "tr":
            self.grid.start_row()
        elif tag in ("td", "th"):
            self._cell = dict(attrs)
        elif tag == "br":
            self._runs.append((" ", None))
        if tag in ("tr", "td", "th"):
            self._close(tag)
        if tag in _EMPTY:
            return
        own = {name: (value or "").lower() for name, value in attrs}
        names = {tag, f"#{own.get('id', '')}", *(f".{name}" for name in own.get("class", "").split())}
        styles = [rule.style for rule in self._rules if rule.applies(names, self._open)]
        style = ";".join(["display:none" if "hidden" in own else "", *styles, own.get("style", "")])
        self._open.append(_OpenElement(tag, names, _mismatch(tag, style)))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "td", "th", "table") or (tag in _BLOCKS and self._cell is None):
            self._flush()
        self._close(tag)

    def _close(self, tag: str) -> None:
        tags = [element.tag for element in self._open]
        if tag in tags:
            del self._open[len(tags) - 1 - tags[::-1].index(tag) :]

    def handle_data(self, data: str) -> None:
        if not any(element.tag in ("style", "script", "title", "xml") for element in self._open):
            outermost = next((element.mismatch for element in self._open if element.mismatch), None)
            self._runs.append((data, outermost))

    def _flush(self) -> None:
        """Adds the text gathered so far to the grid, as the open cell or as a row of its own."""
        text, cell = " ".join("".join(text for text, _ in self._runs).split()), self._cell
        if cell is not None:
            spans = (cell.get(name) or "" for name in ("rowspan", "colspan"))
            height, width = (max(1, int(span)) if span.isdecimal() else 1 for span in spans)
            self.grid.add(text, height, width, mismatch_of_runs(self._runs))
        elif text:
            self.grid.start_row()
            self.grid.add(text)
        self._cell, self._runs = None, []


def _worksheet(file: str, element: ElementTree.Element, book: ElementTree.Element) -> Sheet:
    """Reads one `Worksheet` element of Excel 2003's XML."""
    grid, looks, marks = _Grid(file, element.get(f"{_SS}Name")), _looks(book), Marks()
    for row in element.iter(f"{_SS}Row"):
        grid.start_row(int(row.get(f"{_SS}Index", grid.row + 2)) - 1)
        if row.get(f"{_SS}Hidden") == "1":
            grid.sheet.hidden_rows.add(grid.row)
        for cell in row.iterfind(f"{_SS}Cell"):
            grid.column = int(cell.get(f"{_SS}Index", grid.column + 1)) - 1
            height, width = (int(cell.get(f"{_SS}Merge{way}", 0)) + 1 for way in ("Down", "Across"))
            grid.add(_typed(cell.find(f"{_SS}Data")), height, width)
            if look := looks.get(cell.get(f"{_SS}StyleID") or row.get(f"{_SS}StyleID")):
                marks.looks[grid.row, grid.column] = look
            if mismatch := mismatch_of_font(
                *(cell.find(f".//{{*}}{tag}") is not None for tag in ("S", "Sup"))
            ):
                marks.disguised[grid.row, grid.column] = mismatch
    apply_looks(marks, grid.finish())
    return grid.sheet


def _looks(book: ElementTree.Element) -> Mapping[str | None, Look]:
    """Returns the relevant styles by their id. A style inherits whatever it does not set from its parent."""
    settings: dict[str | None, dict[str, str]] = {}
    looks = {}
    for style in book.iter(f"{_SS}Style"):
        own = {name.removeprefix(_SS): value for part in style for name, value in part.attrib.items()}
        name = style.get(f"{_SS}ID")
        settings[name] = settings.get(style.get(f"{_SS}Parent", ""), {}) | own
        number_format, is_struck = (
            settings[name].get("Format", ""),
            settings[name].get("StrikeThrough") == "1",
        )
        looks[name] = Look(_NAMED_FORMATS.get(number_format, number_format), mismatch_of_font(is_struck))
    return relevant_looks(looks.items())


def _typed(data: ElementTree.Element | None) -> Any:
    if data is None or not (text := "".join(data.itertext())):
        return ""
    match data.get(f"{_SS}Type"):
        case "Number":
            return float(text)
        case "DateTime":
            return datetime.fromisoformat(text)
        case "Error":
            return Broken(text)
    return text
