"""Tells which figures have a sign that `filtros` gave them, and that their cells may not show."""

from pipeline.basics.findings import Where
from pipeline.engine.figure import Figure
from pipeline.inputs.common import SUBTRACTS
from pipeline.inputs.tables.load import Inputs

SUBTRACTED = "resta por una regla de «filtros»"


class Subtracted:
    def __init__(self, inputs: Inputs) -> None:
        self._reasons = {
            _row(item.where): item.reason for item in inputs.set_aside if item.action == SUBTRACTS
        }

    def reason(self, figure: Figure) -> str:
        """Returns what the figure's row says that a rule subtracts; or nothing, if no rule does."""
        is_negative_cell = isinstance(figure.origin, Where) and figure.value < 0
        return self._reasons.get(_row(figure.first_cell()), "") if is_negative_cell else ""


def _row(cell: Where) -> tuple[str | None, str | None, int]:
    return cell.file, cell.sheet, cell.row
