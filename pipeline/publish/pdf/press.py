"""The notice for a newspaper, where space is paid by the centimetre: as short as its type size allows."""

from contextlib import suppress
from decimal import Decimal
from math import ceil, inf
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import NOWHERE, refused
from pipeline.notice.model import Notice
from pipeline.publish.pdf.compiler import Document, document
from pipeline.publish.pdf.letter import print_data
from pipeline.publish.pdf.typeset import DoesNotFit, Measured, Style

POINTS_PER_CM = 72 / 2.54
_MARGIN_PT, _GUTTER_PT = 5.0, 8.0
_NARROWEST_COLUMN_EM = 24
_LINES_PER_SPLIT = 3
_QUICK_TO_SET_LINES = 600


class Area(NamedTuple):
    width_cm: Decimal
    height_cm: Decimal
    pages: int

    @property
    def square_cm(self) -> Decimal:
        return self.width_cm * self.height_cm * self.pages

    def __str__(self) -> str:
        size = f"{spanish.number(self.width_cm, 1)} × {spanish.number(self.height_cm, 1)} cm"
        return f"{spanish.count(self.pages, 'página')} de {size}, {spanish.number(self.square_cm, 0)} cm²"


def press_pdf(notice: Notice) -> tuple[bytes, Area]:
    size = notice.company.press
    style = Style(float(size.type_pt), padding_em=0.2, gutter_em=1.2, slack_em=inf)
    width = float(size.width_cm) * POINTS_PER_CM
    tables = {id(table): Measured(table, style) for part in notice.parts for table in part.tables}
    try:
        columns, column_em, lines = _best_columns(list(tables.values()), width, style)
    except DoesNotFit as table:
        message = (
            f"La tabla «{table}» de {notice.company.name} no cabe en {spanish.number(size.width_cm)} cm con"
            f" letra de {spanish.number(size.type_pt)} puntos. Aumente «prensa_ancho_cm» o reduzca"
            " «prensa_letra_pt» en «parametros»."
        )
        raise refused(Error.DOES_NOT_FIT, NOWHERE, message) from None
    data = print_data(notice, lambda table: tables[id(table)].pieces(column_em))
    data["press"] = {
        "width": width,
        "columns": columns,
        "margin": _MARGIN_PT,
        "gutter": _GUTTER_PT,
        "type": style.type_pt,
    }
    with document("prensa.typ", data, notice.company) as typeset:
        search = _HeightSearch(typeset, columns, width)
        millimetres, pages = search.shortest(int(size.height_cm * 10), thorough=lines < _QUICK_TO_SET_LINES)
        return typeset.pdf(tagged=False, height=str(millimetres)), Area(
            size.width_cm, Decimal(millimetres) / 10, pages
        )


def _best_columns(tables: list[Measured], width: float, style: Style) -> tuple[int, float, float]:
    """The number of columns in which the tables are shortest, their width in ems, and their lines.

    A table that is split by columns is harder to read, so a split must save more than the lines it adds.
    """

    def option(columns: int) -> tuple[int, float, float]:
        column_em = (width - 2 * _MARGIN_PT - (columns - 1) * _GUTTER_PT) / columns / style.type_pt
        splits = sum(len(table.slices(column_em)) - 1 for table in tables)
        return (
            columns,
            column_em,
            sum(table.height(column_em) for table in tables) + splits * _LINES_PER_SPLIT,
        )

    options = [option(1)]
    for columns in range(2, int(width / style.type_pt / _NARROWEST_COLUMN_EM) + 1):
        with suppress(DoesNotFit):
            options.append(option(columns))
    return min(options, key=lambda option: option[2] / option[0])


class _HeightSearch:
    """Typst fills each column to the foot of the page, so the columns are levelled by lowering the page."""

    def __init__(self, typeset: Document, columns: int, width: float) -> None:
        self._typeset, self._columns, self._width = typeset, columns, width

    def _set(self, height: int) -> tuple[int, float]:
        """At this height in mm: the pages taken, and the text's length in mm, column after column."""
        marks = self._typeset.marks("final", height=str(height))
        if not marks:
            raise ValueError("falta la marca <final> al terminar el texto, como en la plantilla original")
        end = marks[-1]
        full_columns = (end["page"] - 1) * self._columns + int(
            (end["x"] + _GUTTER_PT) / self._width * self._columns
        )
        return end["page"], full_columns * height + (end["y"] + end["foot"]) / POINTS_PER_CM * 10

    def shortest(self, tallest: int, thorough: bool) -> tuple[int, int]:
        pages, length = self._set(tallest)
        slots = pages * self._columns
        too_short, fits = ceil(length / slots) - 1, tallest
        step = 1 if slots == 1 else max(4, too_short // 80)
        while (height := too_short + step) < fits:
            if self._set(height)[0] <= pages:
                fits = height
            else:
                too_short, step = height, 2 * step
        while thorough and fits - too_short > 1:
            height = (fits + too_short) // 2
            fits, too_short = (height, too_short) if self._set(height)[0] <= pages else (fits, height)
        return fits, pages
