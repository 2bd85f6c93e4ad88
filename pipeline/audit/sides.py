"""One side of a comparison: a month as it was published, or as it would be."""

from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa

from pipeline.archive.record import TABLES, Record
from pipeline.basics.codes import Error
from pipeline.basics.findings import Where, refused
from pipeline.inputs.tables.renames import Renames
from pipeline.run.replay import replay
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
        replayed = Computed(replay(self.record))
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
