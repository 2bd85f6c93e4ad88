"""The notice for a newspaper, where space is paid by the centimetre: as short as its type size allows."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from decimal import Decimal
from math import inf
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import NOWHERE, refused
from pipeline.notice.model import Notice
from pipeline.publish.pdf.compiler import Document, document
from pipeline.publish.pdf.letter import print_data
from pipeline.publish.pdf.piece import Piece
from pipeline.publish.pdf.press_height import POINTS_PER_CM, by_trial, planned
from pipeline.publish.pdf.typeset import DoesNotFit, Forms, Style

_MARGIN_PT, _GUTTER_PT = 5.0, 8.0
_NARROWEST_COLUMN_EM = 24
_LINES_PER_SPLIT, _SHARE_PER_SPLIT = 30, 0.1
_PAGE = re.compile(rb"/Type\s*/Page\b")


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
    tables = {id(table): Forms(table, style) for part in notice.parts for table in part.tables}
    try:
        columns, column_em = _best_columns(list(tables.values()), width, style)
    except DoesNotFit as table:
        message = (
            f"La tabla «{table}» de {notice.company.name} no cabe en {spanish.number(size.width_cm)} cm con"
            f" letra de {spanish.number(size.type_pt)} puntos. Aumente «prensa_ancho_cm» o reduzca"
            " «prensa_letra_pt» en «parametros»."
        )
        raise refused(Error.DOES_NOT_FIT, NOWHERE, message) from None
    pieces = {key: forms.shortest(column_em).pieces(column_em) for key, forms in tables.items()}
    press = {
        "width": width,
        "columns": columns,
        "margin": _MARGIN_PT,
        "gutter": _GUTTER_PT,
        "type": style.type_pt,
    }
    tallest = int(size.height_cm * 10)

    def laid_out(piece_data: Callable[[Piece], dict[str, Any]]) -> AbstractContextManager[Document]:
        data = print_data(notice, lambda table: list(map(piece_data, pieces[id(table)])))
        return document("prensa.typ", data | {"press": press}, notice.company)

    def result(content: bytes, millimetres: int) -> tuple[bytes, Area]:
        return content, Area(size.width_cm, Decimal(millimetres) / 10, len(_PAGE.findall(content)))

    if not notice.company.templates.keys() & {"prensa.typ", "comun.typ"}:
        with laid_out(Piece.outline) as typeset:
            (measures,) = typeset.marks("medidas", height=str(tallest), measure="1")
        if plan := planned(measures, [piece for own in pieces.values() for piece in own], columns, tallest):
            with laid_out(plan.data) as typeset:
                content, area = result(typeset.pdf(tagged=False, height=str(plan.height)), plan.height)
            if area.pages <= plan.pages:
                return content, area
    with laid_out(Piece.data) as typeset:
        height = by_trial(typeset, press, tallest)
        return result(typeset.pdf(tagged=False, height=str(height)), height)


def _best_columns(tables: list[Forms], width: float, style: Style) -> tuple[int, float]:
    """The number of columns in which the tables are shortest, and their width in ems.

    A table that is split by columns is harder to read, so a split must save a good deal.
    """

    def option(columns: int) -> tuple[float, int, float]:
        column_em = (width - 2 * _MARGIN_PT - (columns - 1) * _GUTTER_PT) / columns / style.type_pt
        cost = 0.0
        for table in (forms.shortest(column_em) for forms in tables):
            height, splits = table.height(column_em), len(table.slices(column_em)) - 1
            cost += height / columns * (1 + splits * _SHARE_PER_SPLIT) + splits * _LINES_PER_SPLIT
        return cost, columns, column_em

    options = [option(1)]
    for columns in range(2, int(width / style.type_pt / _NARROWEST_COLUMN_EM) + 1):
        with suppress(DoesNotFit):
            options.append(option(columns))
    return min(options)[1:]
