"""Seeded slips of the hand in the example months, and how many of them move a tariff in silence."""

import csv
import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click

from pipeline.basics.bundled import EXAMPLE_MONTHS
from pipeline.basics.findings import InputsRefused
from pipeline.engine.state import State
from pipeline.inputs.common import FIGURES_AND_WORDS
from pipeline.inputs.files.read import read_sheets
from pipeline.inputs.files.sheet import shown
from pipeline.run.build import compute_month
from pipeline.tariffs.registry import OUTPUTS, REGIMES

FIRST, BEFORE, LAST = "2026-10", "2026-11", "2026-12"
VERDICTS = ("refused", "warned", "harmless", "row lost", "silent")
"""The last two have no finding: a tariff is left out, or one moves by over 1%."""
_MOVED = Decimal("0.01")

Grid = list[list[str]]


class Cell(NamedTuple):
    """Where a slip happens: a figure of a table, with the same table a month before."""

    rows: Grid
    row: int
    column: int
    last_month: Grid | None
    rng: Random

    @property
    def text(self) -> str:
        return self.rows[self.row][self.column]

    def write(self, text: str) -> None:
        self.rows[self.row][self.column] = text

    def digit(self) -> int:
        return self.rng.choice([at for at, character in enumerate(self.text) if character.isdigit()])

    def fill_column(self, texts: list[str]) -> None:
        for row, text in zip(self.rows[1:], texts, strict=True):
            row[self.column] = text

    @property
    def whole_column(self) -> list[str]:
        return [row[self.column] for row in self.rows[1:]]


def _swap_digits(cell: Cell) -> None:
    text, at = cell.text, cell.digit()
    if text[at + 1 : at + 2].isdigit():
        cell.write(text[:at] + text[at + 1] + text[at] + text[at + 2 :])


def _swap_cells(cell: Cell) -> None:
    steps = ((0, 1), (0, -1), (1, 0), (-1, 0))
    beside = [(cell.row + down, cell.column + right) for down, right in steps]
    if figures := [(r, c) for r, c in beside if (r, c) in _figures(cell.rows)]:
        row, column = cell.rng.choice(figures)
        cell.rows[row][column], cell.rows[cell.row][cell.column] = cell.text, cell.rows[row][column]


def _leave_last_months(cell: Cell) -> None:
    if cell.last_month and cell.row < len(cell.last_month):
        cell.write(cell.last_month[cell.row][cell.column])


def _retype(change: Callable[[str, int], str]) -> Callable[[Cell], None]:
    return lambda cell: cell.write(change(cell.text, cell.digit()))


SLIPS: dict[str, Callable[[Cell], object]] = {
    "digit dropped": _retype(lambda text, at: text[:at] + text[at + 1 :]),
    "digit doubled": _retype(lambda text, at: text[: at + 1] + text[at:]),
    "digits swapped": _swap_digits,
    "decimal mark moved": lambda c: c.write(f"{Decimal(c.text).scaleb(c.rng.choice((-2, -1, 1, 2))):f}"),
    "cells swapped": _swap_cells,
    "cell cleared": lambda cell: cell.write(""),
    "row deleted": lambda cell: cell.rows.pop(cell.row),
    "row repeated": lambda cell: cell.rows.insert(cell.row, list(cell.rows[cell.row])),
    "column sorted alone": lambda c: c.fill_column(sorted(c.whole_column, key=lambda t: (not t, len(t), t))),
    "column a row off": lambda cell: cell.fill_column(["", *cell.whole_column[:-1]]),
    "last month's left in": _leave_last_months,
}


def _figures(rows: Grid) -> list[tuple[int, int]]:
    """A table with none, such as `rutas`, can only lose or repeat a row."""
    return [
        (row, column)
        for row, cells in enumerate(rows)
        for column, text in enumerate(cells)
        if row and text.replace(".", "", 1).isdigit()
    ]


def _tables(month: str) -> dict[str, Grid]:
    sheets = read_sheets("insumos.xlsx", (EXAMPLE_MONTHS / month / "insumos.xlsx").read_bytes())
    return {sheet.title: [list(map(shown, row)) for row in sheet.rows] for sheet in sheets if sheet.rows}


class _Month:
    """An example month as CSVs, of which one at a time is replaced."""

    def __init__(self, month: str, folder: Path, opening: State) -> None:
        self._month, self._folder, self._opening = month, folder / month, opening
        self.tables = {name: rows for name, rows in _tables(month).items() if name != "instrucciones"}
        shutil.copytree(EXAMPLE_MONTHS / month, self._folder, ignore=shutil.ignore_patterns("*.xlsx"))
        for name, rows in self.tables.items():
            self.write(name, rows)
        self.closing = compute_month(month, self._folder, opening).closing

    def write(self, name: str, rows: Grid) -> None:
        """With a separator declared, as a workbook's numbers are never in doubt."""
        declared = [["separador_decimal", "punto", ""]] if name == "parametros" else []
        with (self._folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([*rows, *declared])

    def outcome(self) -> tuple[dict[Any, Decimal], set[Any]]:
        """What users pay, and the warnings."""
        result = compute_month(self._month, self._folder, self._opening)
        paid = {
            (name, column, *(row[key] for key in OUTPUTS[name].key)): row[column]
            for name, table in result.tariffs.tables.items()
            for row in table.to_pylist()
            for column in OUTPUTS[name].results
            if row[column] is not None and OUTPUTS[name].is_billed(column, row)
        }
        charges = result.tariffs.context.inputs["otros_cargos"].keyed()
        return paid | {key: row["valor"] for key, row in charges.items()}, {
            item.message for item in result.warnings
        }


class Result(NamedTuple):
    slip: str
    table: str
    column: str
    verdict: str
    """One of `VERDICTS`."""


def _sweep(month: _Month, last: dict[str, Grid], count: int, rng: Random) -> Iterator[Result]:
    known = {
        table.name
        for tables in (FIGURES_AND_WORDS, *(regime.tables for regime in REGIMES))
        for table in tables
    }
    names = [
        name for name, rows in month.tables.items() if name in known and (_figures(rows) or name == "rutas")
    ]
    paid, warnings = month.outcome()
    for _ in range(count):
        name = rng.choice(names)
        rows = original = month.tables[name]
        while rows == original:
            rows = [list(row) for row in original]
            slip = rng.choice([slip for slip in SLIPS if _figures(rows) or slip.startswith("row")])
            row, column = rng.choice(_figures(rows) or [(row, 0) for row in range(1, len(rows))])
            SLIPS[slip](Cell(rows, row, column, last.get(name), rng))
        month.write(name, rows)
        try:
            now, told = month.outcome()
            moved = any(abs(now[key] - paid[key]) > _MOVED * paid[key] for key in paid.keys() & now.keys())
            verdict = "silent" if moved else "row lost" if now.keys() != paid.keys() else "harmless"
            verdict = "warned" if told - warnings else verdict
        except InputsRefused:
            verdict = "refused"
        month.write(name, original)
        yield Result(slip, name, original[0][column], verdict)


def sweep(folder: Path, count: int, seed: int) -> Iterator[tuple[str, list[Result]]]:
    first = _Month(FIRST, folder, State())
    before = _Month(BEFORE, folder, first.closing)
    yield (
        "With last month",
        list(_sweep(_Month(LAST, folder, before.closing), before.tables, count, Random(seed))),
    )
    yield "In a first month", list(_sweep(first, {}, count, Random(seed)))


def report(title: str, results: list[Result]) -> str:
    verdicts = Counter(result.verdict for result in results)
    shares = " | ".join(f"{100 * verdicts[name] / len(results):.1f}%" for name in VERDICTS)
    silent = Counter(
        f"{result.slip} in {result.table}.{result.column}" for result in results if result.verdict == "silent"
    )
    return f"| {title} | {len(results)} | {shares} |\n" + "".join(
        f"    {n} × {what}\n" for what, n in silent.most_common()
    )


@click.command()
@click.option("--count", default=336, show_default=True)
@click.option("--seed", default=2026, show_default=True)
def main(count: int, seed: int) -> None:
    """Prints the share of each verdict, and then the silent slips."""
    click.echo(f"| Month | Slips | {' | '.join(VERDICTS)} |")
    with TemporaryDirectory(prefix="tarifas-slips-") as folder:
        for title, results in sweep(Path(folder), count, seed):
            click.echo(report(title, results))


if __name__ == "__main__":
    main()
