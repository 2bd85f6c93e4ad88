"""The product's side of a comparison: a month as it was published, or as `run` would publish it."""

from dataclasses import dataclass, field
from functools import cached_property

import pyarrow as pa

from pipeline.archive.record import TABLES, Record
from pipeline.basics.codes import Error, Warn
from pipeline.basics.findings import NOWHERE, Report, Where, refused
from pipeline.inputs.tables.renames import Renames
from pipeline.run.replay import replay
from pipeline.run.workspace import Workspace
from pipeline.tariffs.compute import Tariffs
from pipeline.tariffs.registry import OUTPUTS


@dataclass
class Published:
    record: Record

    def table(self, name: str) -> pa.Table:
        return self.record.table(name)

    @cached_property
    def renames(self) -> Renames:
        return self.record.inputs().renames

    @cached_property
    def tariffs(self) -> Tariffs:
        """Under the rules that it was published with."""
        replayed = Computed(replay(self.record).tariffs)
        for name in (name for name in OUTPUTS if not self.table(name).equals(replayed.table(name))):
            message = (
                "La tabla publicada no es la que dan sus insumos. Ejecute"
                f" «tarifas verify {self.record.manifest.month}»."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"{TABLES}/{name}.csv"), message)
        return replayed.tariffs


@dataclass
class Computed:
    tariffs: Tariffs

    def table(self, name: str) -> pa.Table:
        return self.tariffs.tables.get(name, OUTPUTS[name].schema.empty_table())

    @property
    def renames(self) -> Renames:
        return self.tariffs.context.inputs.renames


Side = Published | Computed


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
        """The month that it starts from, if that is still at hand."""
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
