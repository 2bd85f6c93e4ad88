"""Gives the working folder's months as they were published, or else as `run` would publish them."""

from dataclasses import dataclass, field

from pipeline.audit.sides import Computed, Published, Side
from pipeline.basics.codes import Warn
from pipeline.basics.findings import NOWHERE, Report
from pipeline.run.workspace import Workspace


@dataclass
class OurMonths:
    workspace: Workspace
    report: Report
    _sides: dict[str, Side] = field(default_factory=dict)

    def __getitem__(self, month: str) -> Side:
        if month not in self._sides:
            if record := self.workspace.archive.find(month):
                self._sides[month] = Published(record)
                self._warn_of_drift(month)
            else:
                for step in self.workspace.compute(month):
                    self._sides[step.month] = Computed(step.result.tariffs)
        return self._sides[month]

    def before(self, month: str) -> Side | None:
        """Returns the month whose state `month` starts from, or None if it is not at hand."""
        previous = self[month].tariffs.context.opening.month or ""
        if previous in self._sides:
            return self._sides[previous]
        return Published(record) if previous and (record := self.workspace.archive.find(previous)) else None

    def _warn_of_drift(self, month: str) -> None:
        if self.workspace.drift(month).changed:
            message = (
                f"Los insumos de {month} cambiaron después de publicarlo, y se comparó lo publicado."
                " Publíquelo de nuevo si el cambio cuenta."
            )
            self.report.add(Warn.INPUTS_CHANGED, NOWHERE, message)
