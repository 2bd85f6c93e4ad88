"""What a regime brings. Each is one folder beside this file, listed in `registry.py`."""

import tomllib
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.inputs.catalogue import Column, Enactment, Kind, Parameter, Table
from pipeline.publish.notice import Company, Part
from pipeline.tariffs.context import Context
from pipeline.tariffs.figure import Rule
from pipeline.tariffs.layout import Layout, Line
from pipeline.tariffs.state import State


class Change(NamedTuple):
    """A tariff that moved since it was last published, and the component that moved most."""

    company: str
    subject: str
    figure: str
    before: Decimal
    now: Decimal
    driver: str
    driver_change: Decimal | None = None
    rows: int = 1
    """How many rows this one, the largest, stands for."""


class Outcome(ABC):
    """A regime's month. The defaults serve a regime that keeps a `Line` for every row."""

    companies: Sequence[str] = ()
    tables: Mapping[str, pa.Table] = {}
    state: Mapping[str, pa.Table] = {}
    derived: Mapping[str, Sequence[Line]] = {}

    def lines(self, table: str, positions: Sequence[int]) -> list[Line]:
        """These rows of an output table with their derivations; none if the table has no formulas to show."""
        return [self.derived[table][position] for position in positions]

    def positions(self, table: str, company: str) -> list[int]:
        """The rows of an output table that concern a company."""
        found: list[int] = pc.indices_nonzero(pc.equal(self.tables[table]["empresa"], company)).to_pylist()
        return found

    def rows(self, table: str, company: str) -> pa.Table:
        return self.tables[table].take(pa.array(self.positions(table, company), pa.int64()))

    @abstractmethod
    def assumed(self) -> set[Rule]:
        """The assumed rules that this month relied on."""

    @abstractmethod
    def part(self, company: Company, closing: State) -> Part:
        """The regime's part of a company's notice."""

    @abstractmethod
    def open_data(self, company: str) -> dict[str, pa.Table]:
        """The company's rows that anyone may see."""

    def also_known_as(self, row: Mapping[str, Any]) -> dict[str, list[str]]:
        """Other names by which `explain` finds a row, by its option."""
        return {}

    def changes(self) -> list[Change]:
        return []


@dataclass(frozen=True)
class Regime:
    name: str
    """As `tarifas new --regime` takes it."""
    title: str
    tables: tuple[Table, ...]
    parameters: tuple[Parameter, ...]
    outputs: tuple[Layout, ...]
    state: tuple[Layout, ...]
    compute: Callable[[Context], Outcome | None]
    """Reports every fault that it finds. Gives None where the month has faults, or nothing of this regime."""


def legal_constants(beside: str) -> tuple[Parameter, ...]:
    """The dated, cited constants in the `constants.toml` next to a regime's module."""
    text = Path(beside).with_name("constants.toml").read_text(encoding="utf-8")
    return tuple(
        Parameter(
            Column(
                name,
                Kind.PERCENT if entry["unit"] == "%" else Kind.NUMBER,
                entry["help"],
                entry["unit"],
                above=entry.get("above"),
                at_least=None if "above" in entry else 0,
                at_most=entry.get("at_most", 100 if entry["unit"] == "%" else 10**6),
            ),
            tuple(Enactment(law["since"], Decimal(law["value"]), law["source"]) for law in entry["values"]),
        )
        for name, entry in tomllib.loads(text, parse_float=Decimal).items()
    )
