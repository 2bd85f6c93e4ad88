"""Sets the newspaper notice as short as its type size allows, since space is paid by the centimetre."""

import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from decimal import Decimal
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import NOWHERE, refused
from pipeline.notice.model import Notice, Press
from pipeline.publish.pdf.compiler import Document, document
from pipeline.publish.pdf.letter import print_data
from pipeline.publish.pdf.piece import Piece
from pipeline.publish.pdf.press_height import POINTS_PER_CM, Plan, by_trial, shortest_plan
from pipeline.publish.pdf.typeset import DoesNotFit, Orientations, TableStyle

_MARGIN_PT, _GUTTER_PT = 5.0, 8.0
_NARROWEST_COLUMN_EM = 24
_LINES_PER_SPLIT, _SHARE_PER_SPLIT = 30, 0.1
_SHORT_NOTICE_LINES = 150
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
    """Returns the PDF and its size. Its height is calculated where possible, and otherwise found by trial."""
    size = notice.company.press
    try:
        grids = _best_grids(notice)
    except DoesNotFit as table:
        message = (
            f"La tabla «{table}» de {notice.company.name} no cabe en {spanish.number(size.width_cm)} cm con"
            f" letra de {spanish.number(size.type_pt)} puntos. Aumente «prensa_ancho_cm» o reduzca"
            " «prensa_letra_pt» en «parametros»."
        )
        raise refused(Error.DOES_NOT_FIT, NOWHERE, message) from None
    # Only the product's own templates report the measures that a plan needs.
    is_stock = notice.company.templates.keys().isdisjoint({"prensa.typ", "comun.typ"})
    if is_stock and (plans := [(plan, grid) for grid in grids if (plan := grid.plan())]):
        plan, grid = min(plans, key=lambda item: item[0].cost)
        with grid.document(plan.data) as typeset:
            content, area = _pdf_and_area(typeset, size, plan.height)
        if area.pages <= plan.pages:
            return content, area
    with grids[0].document(Piece.data) as typeset:
        return _pdf_and_area(typeset, size, by_trial(typeset, grids[0].settings, grids[0].tallest))


def _pdf_and_area(typeset: Document, size: Press, millimetres: int) -> tuple[bytes, Area]:
    content = typeset.pdf(tagged=False, height=str(millimetres))
    return content, Area(size.width_cm, Decimal(millimetres) / 10, len(_PAGE.findall(content)))


class _Grid:
    """A grid is the notice laid out in a given number of columns."""

    def __init__(self, notice: Notice, tables: Mapping[int, Orientations], columns: int) -> None:
        size = notice.company.press
        width, type_pt = float(size.width_cm) * POINTS_PER_CM, float(size.type_pt)
        self._notice, self.columns, self.tallest = notice, columns, int(size.height_cm * 10)
        self.settings = {
            "width": width,
            "columns": columns,
            "margin": _MARGIN_PT,
            "gutter": _GUTTER_PT,
            "type": type_pt,
        }
        self._em = (width - 2 * _MARGIN_PT - (columns - 1) * _GUTTER_PT) / columns / type_pt
        self._tables = {key: forms.shortest(self._em) for key, forms in tables.items()}
        self.splits = [len(table.slices(self._em)) - 1 for table in self._tables.values()]

    @property
    def cost(self) -> float:
        """Estimates the lines that the tables take, plus a penalty for each split, which hinders reading."""
        return sum(
            table.height(self._em) / self.columns * (1 + splits * _SHARE_PER_SPLIT)
            + splits * _LINES_PER_SPLIT
            for table, splits in zip(self._tables.values(), self.splits, strict=True)
        )

    @cached_property
    def _pieces(self) -> dict[int, list[Piece]]:
        return {key: table.pieces(self._em) for key, table in self._tables.items()}

    def document(self, piece_data: Callable[[Piece], dict[str, Any]]) -> AbstractContextManager[Document]:
        data = print_data(self._notice, lambda table: list(map(piece_data, self._pieces[id(table)])))
        return document("prensa.typ", data | {"press": self.settings}, self._notice.company)

    def plan(self) -> Plan | None:
        """Has Typst measure the prose and the headings, and returns the shortest plan for the notice."""
        with self.document(Piece.outline) as typeset:
            (measures,) = typeset.marks("medidas", height=str(self.tallest), measure="1")
        pieces = [piece for own in self._pieces.values() for piece in own]
        return shortest_plan(measures, pieces, self.columns, self.tallest)


def _best_grids(notice: Notice) -> list[_Grid]:
    """Returns the grid that looks shortest, and for a short notice the next too, as a line may decide."""
    size = notice.company.press
    style = TableStyle(float(size.type_pt), padding_em=0.2, gutter_em=1.2, slack_em=inf)
    tables = {id(table): Orientations(table, style) for part in notice.parts for table in part.tables}
    grids = [_Grid(notice, tables, 1)]
    most_columns = int(float(size.width_cm / size.type_pt) * POINTS_PER_CM / _NARROWEST_COLUMN_EM)
    for columns in range(2, most_columns + 1):
        with suppress(DoesNotFit):
            grids.append(_Grid(notice, tables, columns))
    best, *others = sorted(grids, key=lambda grid: grid.cost)
    rivals = others[:1] if best.cost < _SHORT_NOTICE_LINES else []
    return [best, *(grid for grid in rivals if sum(grid.splits) <= sum(best.splits))]
