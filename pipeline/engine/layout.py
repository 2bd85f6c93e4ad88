"""The columns of an output or state table, and how rows of exact figures become one."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.money import rounded, scaled, trimmed
from pipeline.engine.figure import Figure, Scope


class Field(NamedTuple):
    """One column of an output or state table."""

    name: str
    help: str = ""
    places: int | None = None
    """None for text."""
    unit: str = ""
    trim: bool = False
    """Written without trailing zeros, as sizes and limits are."""
    title: str = ""
    """What a notice of correction calls a figure, in the middle of a sentence."""

    @property
    def type(self) -> pa.DataType:
        return (
            pa.string()
            if self.places is None
            else pa.decimal128(38, self.places)
            if self.places
            else pa.int64()
        )

    def stored(self, value: Any) -> Any:
        if value is None or self.places is None:
            return value
        return rounded(value, self.places) if self.places else scaled(value, 0)

    def written(self, column: pa.ChunkedArray) -> pa.ChunkedArray:
        """Returns the column as text. Each distinct decimal is written once, because that is slow."""
        if not self.places:
            return column.cast(pa.string())
        encoded = column.combine_chunks().dictionary_encode()
        texts = encoded.dictionary.cast(pa.string())
        if self.trim:
            texts = pc.utf8_rtrim(pc.utf8_rtrim(texts, "0"), ".")
        return pa.chunked_array([texts.take(encoded.indices)])


MONTH = Field("mes", "Mes de la tarifa, AAAA-MM.")
COMPANY = Field("empresa", "Empresa.")


def money(name: str, title: str = "", unit: str = "", detail: str = "") -> Field:
    """Declares a figure with two decimals. Its help is its title, followed by `detail`."""
    return Field(name, f"{title[:1].upper()}{title[1:]}{detail}.", 2, unit, title=title)


class Line(NamedTuple):
    """A row of an output table, with each figure still carrying its derivation."""

    labels: dict[str, Any]
    figures: dict[str, Figure]

    @property
    def values(self) -> dict[str, Any]:
        return self.labels | {name: figure.value for name, figure in self.figures.items()}


Setting = Callable[[str, str], Any]
"""Returns the value of a parameter for a company."""
ResultCheck = Callable[[pd.DataFrame, Setting], "pd.Series[bool]"]
"""Says which rows of a table are sound. The table's figures are counts of their last place."""


@dataclass(frozen=True)
class Layout:
    """Declares an output or state table: its columns, its key, and what its figures are to the user."""

    name: str
    help: str
    fields: tuple[Field, ...]
    key: tuple[str, ...]
    results: tuple[str, ...] = ()
    """What `explain` derives and `diff` compares."""
    components: tuple[str, ...] = ()
    """What a change in the first result is put down to."""
    billed: tuple[str, ...] = ()
    """The results that a user pays, which a correction reports as charged too much or too little."""
    ruling: Callable[[Figure], str] | None = None
    """Where a rule may set the first result whatever its components did: which one did, if any."""
    optional: tuple[str, ...] = ()
    """The columns that may be blank."""
    checks: Mapping[str, ResultCheck] = field(default_factory=dict, compare=False)
    """What every row must satisfy for the month to be published, by what to say where one does not."""
    is_public: bool = True
    private: tuple[str, ...] = ()
    """Columns of a public table that only the company sees."""
    is_advisory: bool = False
    """A state table that feeds only warnings or a chart. A change in it leaves no later month stale."""
    stated: tuple[str, ...] | None = None
    """The results that a notice must print, where they are not the billed ones."""

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {column.name: column for column in self.fields}

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, column.type) for column in self.fields])

    def scope(self, labels: Mapping[str, Any]) -> Scope:
        headers = tuple(name for name in self.key if name != "empresa")
        return Scope(f"tabla {self.name}", headers, tuple(map(labels.get, headers)))

    def places(self, name: str, row: Mapping[str, Any]) -> int:
        """Returns the decimals with which a figure is published."""
        return self.by_name[name].places or 0

    def rows_of(self, company: str, table: pa.Table) -> pa.Table:
        return table.filter(pc.equal(table["empresa"], company))

    def public(self, rows: pa.Table) -> pa.Table:
        """Returns what anyone may see of a company's rows."""
        return rows.drop_columns(list(self.private)) if self.is_public else rows.slice(0, 0)

    def unit(self, name: str, row: Mapping[str, Any]) -> str:
        return self.by_name[name].unit

    def applies_otherwise(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """Returns the labels of the row that its users would pay by, if there were no such row as this."""
        return {}

    def is_billed(self, name: str, row: Mapping[str, Any]) -> bool:
        return name in self.billed

    def stated_results(self, row: Mapping[str, Any]) -> tuple[str, ...]:
        """Returns the results of a row that every notice must print, however it is laid out."""
        if self.stated is not None:
            return self.stated
        return tuple(name for name in self.results if self.is_billed(name, row))

    def title(self, name: str, row: Mapping[str, Any]) -> str:
        return self.by_name[name].title

    def moves(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Decimal]:
        """Returns what each component did between two rows, in the unit of the first result."""
        return {
            name: new[name] - old[name]
            for name in self.components
            if None not in (old.get(name), new.get(name))
        }

    def driver(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> tuple[str, Decimal] | None:
        """Returns the component that moved most in the same direction as the first result, and by
        how much.
        """
        before, now = old[self.results[0]], new[self.results[0]]
        if None in (before, now):
            return None
        alike = [item for item in self.moves(old, new).items() if item[1] * (now - before) > 0]
        return max(alike, key=lambda item: abs(item[1]), default=None)

    def as_text(self, table: pa.Table) -> dict[str, pa.ChunkedArray]:
        """Returns each column as it is written, with nulls for blanks."""
        return {name: self.by_name[name].written(table[name]) for name in table.column_names}

    def padded(self, table: pa.Table) -> pa.Table:
        """Returns an earlier release's table with blanks in the columns that were added since."""
        return pa.concat_tables(
            [self.schema.empty_table(), table], promote_options="default"
        ).combine_chunks()

    def from_rows(self, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
        rows = list(rows)
        columns = {name: [own.stored(row.get(name)) for row in rows] for name, own in self.by_name.items()}
        return pa.table(columns, self.schema)


def decimals(hundredths: NDArray[np.int64], blank: NDArray[np.bool_] | None = None) -> pa.Array:
    """Returns a column of hundredths as decimals with two places. No float is involved."""
    narrow = pa.array(hundredths, pa.int64(), mask=blank).view(pa.decimal64(18, 2))
    return narrow.cast(options=pc.CastOptions.unsafe(pa.decimal128(38, 2)))


def hundredths(column: pa.ChunkedArray) -> NDArray[np.int64]:
    """Returns a column of decimals as hundredths, with 0 for a blank."""
    units = column.combine_chunks().view(pa.decimal128(38, 0)).cast(pa.int64())
    return np.asarray(units.fill_null(0), dtype=np.int64)


def _label_text(name: str, value: Any) -> str:
    text = value if isinstance(value, str) else spanish.number(trimmed(value))
    return {
        "estrato": f"estrato {text}",
        "desde_m3": f"desde {text} m³",
        "cilindro_kg": f"{text} kg",
        "fila": f"fila {text}",
    }.get(name, text)


def labels_text(pairs: Iterable[tuple[str, Any]]) -> str:
    return " · ".join(_label_text(name, value) for name, value in pairs if value is not None)
