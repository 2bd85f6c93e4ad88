"""Reads the tables that ERPs export as markup and call .xls: HTML, a web archive or Excel 2003's XML."""

import email
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from html.parser import HTMLParser
from typing import Any, NamedTuple
from xml.etree import ElementTree

from pipeline.basics.codes import Error
from pipeline.basics.edition import Edition, OldReading
from pipeline.inputs.files.looks import (
    apply_looks,
    format_showing,
    mismatch_of_font,
    mismatch_of_runs,
    relevant_looks,
)
from pipeline.inputs.files.sheet import (
    Broken,
    CellRange,
    DisplayMismatch,
    Look,
    Marks,
    Sheet,
    Unreadable,
    check_counts,
    check_extent,
    rectangle,
)

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_BLOCKS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "br", "table")
_VOID = ("area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr")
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


def read_markup(name: str, text: str, edition: Edition) -> list[Sheet]:
    if _SS[1:-1] in text[:5000] and "<table" not in text[:50_000]:
        for part in text.split("Worksheet>"):
            check_counts(None, part.count("</Row>") + part.count("</ss:Row>"), part.count("Type="))
        with suppress(ElementTree.ParseError, ValueError):
            book = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
            return [
                _worksheet(_Grid(name, sheet.get(f"{_SS}Name"), edition), sheet, book)
                for sheet in book.iter(f"{_SS}Worksheet")
            ]
    elif (lower := text.lower()).count("<table") == lower.count("</table") > 0:
        check_counts(None, lower.count("<tr"), lower.count("<td"))
        page = _Page(_Grid(name, None, edition), _rules(lower))
        page.feed(text)
        return [page.grid.finish()]
    message = "No trae una tabla completa. Expórtelo otra vez, o ábralo en Excel y guárdelo como .xlsx."
    raise Unreadable(Error.UNREADABLE_FILE, message)


class _Grid:
    """Builds a sheet cell by cell. A cell may span several rows and columns, which later ones skip."""

    def __init__(self, file: str, name: str | None, edition: Edition) -> None:
        self.sheet, self.marks = Sheet(file, name, [], edition.readings), Marks()
        self._rows = defaultdict[int, dict[int, Any]](dict)
        self._taken_until: dict[int, int] = {}
        """For each column, the last row that a cell covers."""
        self.row, self.column = -1, 0

    def start_row(self, row: int | None = None) -> None:
        self.row, self.column = self.row + 1 if row is None else row, 0

    def add(
        self, value: Any, height: int = 1, width: int = 1, mismatch: DisplayMismatch | None = None
    ) -> None:
        self.row = max(self.row, 0)
        while self._taken_until.get(self.column, -1) >= self.row:
            self.column += 1
        first, last = (self.row, self.column), (self.row + height - 1, self.column + width - 1)
        self.marks.reach(*(last if value != "" else (0, 0)))
        check_extent(self.sheet.name, self.marks.extent)
        self._taken_until |= dict.fromkeys(range(self.column, min(last[1] + 1, self.column + 2**14)), last[0])
        if value != "":
            self._rows[self.row][self.column] = value
        if last != first:
            self.sheet.merges.append(CellRange(first, last))
        if mismatch:
            self.marks.disguised[first] = mismatch

    def finish(self) -> Sheet:
        height, width = (last + 1 for last in self.marks.extent)
        rows = (self._rows.get(row, {}) for row in range(height))
        self.sheet.rows = rectangle(
            ([cells.get(column, "") for column in range(width)] if cells else [] for cells in rows), width
        )
        apply_looks(self.marks, self.sheet)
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
    css = "".join(re.findall(r"<style(?![^>]*print)[^>]*>(.*?)</style", page, re.DOTALL))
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

    def __init__(self, grid: _Grid, rules: list[_Rule]) -> None:
        super().__init__()
        self.grid, self._rules = grid, rules
        self._declared_columns = 0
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
        if tag in ("colgroup", "thead", "tbody", "tr"):
            self._close("colgroup")
        own = {name: (value or "").lower() for name, value in attrs}
        names = {tag, f"#{own.get('id', '')}", *(f".{name}" for name in own.get("class", "").split())}
        styles = [rule.style for rule in self._rules if rule.applies(names, self._open)]
        style = ";".join(["display:none" if "hidden" in own else "", *styles, own.get("style", "")])
        element = _OpenElement(tag, names, _mismatch(tag, style))
        if tag == "table":
            self._declared_columns = 0
        elif tag == "col" or (tag == "colgroup" and "span" in own):
            first = self._declared_columns
            self._declared_columns += min(_span(own.get("span")), 2**14)
            if any(around.mismatch is DisplayMismatch.HIDDEN for around in (element, *self._open[-1:])):
                self.grid.sheet.hidden_columns.update(range(first, self._declared_columns))
        if tag not in _VOID:
            self._open.append(element)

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
            is_as_shown = OldReading.HTML_FIGURES_AS_SHOWN in self.grid.sheet.readings
            number = None if is_as_shown else _number_behind(text, cell)
            height, width = _span(cell.get("rowspan")), _span(cell.get("colspan"))
            self.grid.add(text if number is None else number, height, width, mismatch_of_runs(self._runs))
            if number is not None:
                number_format = "0%" if "%" in text else format_showing(number, text)
                self.grid.marks.looks[self.grid.row, self.grid.column] = Look(number_format)
        elif text:
            self.grid.start_row()
            self.grid.add(text)
        self._cell, self._runs = None, []


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and text.isdecimal() and len(text) < 10 else 1


def _number_behind(text: str, attributes: Mapping[str, str | None]) -> float | None:
    """Returns the number that Excel or LibreOffice keeps behind a cell's text, unless it is a date's."""
    held = attributes.get("x:num") or attributes.get("sdval") or ""
    if text.isalpha() or not re.fullmatch(r"-?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]{1,2})?", held):
        return None
    number, digits = float(held.replace(",", ".")), re.sub("[^0-9]", "", text).lstrip("0")
    # Today's dates are the numbers around 46,000, and no date is written beginning with 46.
    is_a_date = 33_000 < number < 70_000 and abs(int(digits[:2] or 0) - number / 1000) >= 1
    return None if is_a_date else number


def _worksheet(grid: _Grid, element: ElementTree.Element, book: ElementTree.Element) -> Sheet:
    """Reads one `Worksheet` element of Excel 2003's XML."""
    looks, marks, columns = _looks(book), grid.marks, range(0)
    grid.sheet.hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
    for column in element.iter(f"{_SS}Column"):
        first = int(column.get(f"{_SS}Index", columns.stop + 1)) - 1
        columns = range(first, first + min(int(column.get(f"{_SS}Span", 0)), 2**14) + 1)
        if _is_hidden(column):
            grid.sheet.hidden_columns.update(columns)
    for row in element.iter(f"{_SS}Row"):
        grid.start_row(int(row.get(f"{_SS}Index", grid.row + 2)) - 1)
        if _is_hidden(row):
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
    return grid.finish()


def _is_hidden(line: ElementTree.Element) -> bool:
    return line.get(f"{_SS}Hidden") == "1" or "0" in (line.get(f"{_SS}Width"), line.get(f"{_SS}Height"))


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
