"""A state as files: `estado.json`, which names its format and month, and a CSV for each table."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pipeline.archive.checksums import format_sums, sha256
from pipeline.basics.edition import RETIRED_STATE
from pipeline.engine.serialise import csv_bytes, json_bytes, read_csv
from pipeline.engine.state import State
from pipeline.tariffs.registry import STATE

STATE_FORMAT = 1
STATE_INDEX = "estado.json"


@dataclass(frozen=True)
class StateFiles:
    files: dict[str, bytes]

    @classmethod
    def of(cls, state: State) -> "StateFiles":
        tables = {name: table for name, table in sorted(state.tables.items()) if len(table)}
        index = json_bytes({"format": STATE_FORMAT, "month": state.month, "tables": list(tables)})
        return cls(
            {STATE_INDEX: index}
            | {f"{name}.csv": csv_bytes(STATE[name], table) for name, table in tables.items()}
        )

    @classmethod
    def read(cls, folder: Path) -> "StateFiles":
        index = (folder / STATE_INDEX).read_bytes()
        names = [f"{name}.csv" for name in json.loads(index)["tables"] if name in (*STATE, *RETIRED_STATE)]
        return cls({STATE_INDEX: index} | {name: (folder / name).read_bytes() for name in names})

    @cached_property
    def digests(self) -> dict[str, str]:
        return {name: sha256(content) for name, content in self.files.items()}

    @property
    def fingerprint(self) -> str:
        return sha256(format_sums(self.digests))

    @property
    def basis(self) -> str:
        """Returns the fingerprint of the tables that later tariffs rest on."""
        names = (f"{name}.csv" for name, layout in STATE.items() if not layout.is_advisory)
        return sha256(format_sums({name: self.digests[name] for name in names if name in self.files}))

    def parse(self) -> State:
        index = json.loads(self.files[STATE_INDEX])
        if index["format"] > STATE_FORMAT:
            raise ValueError(f"formato de estado {index['format']}, de una versión más reciente del programa")
        layouts = [STATE[name] for name in index["tables"] if name not in RETIRED_STATE]
        tables = {own.name: own.padded(read_csv(own, self.files[f"{own.name}.csv"])) for own in layouts}
        return State(index["month"], tables)


NO_STATE = StateFiles.of(State())
