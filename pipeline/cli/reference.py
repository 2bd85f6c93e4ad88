"""The manual's reference pages, from the catalogue and the codes: `python -m pipeline.cli.reference docs`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from pipeline.basics.codes import Error, Warn
from pipeline.inputs import common
from pipeline.inputs.catalogue import Column, Enactment, Life, Parameter, Table
from pipeline.tariffs.registry import OUTPUTS, REGIMES, STATE

_GENERATED = "<!-- Written by `make docs`. Change the catalogue or the codes, not this page. -->"
_INPUTS = """# Input tables and parameters

A table is a sheet or a CSV of that name; [Inputs](inputs.md) gives the forms that it may take.
**Bold** columns are required. `tarifas new` carries a column over from last month unless it is marked
*monthly* or *opening value*. Prices end at 10⁹ and quantities at 10¹⁵, and a size beyond the
usual ones is a warning. The help is in Spanish, as the workbook shows it."""
_OUTPUTS = """# Output tables

The CSVs under `tablas/`, in the form that [Outputs and audit](outputs.md#tablas) describes."""
_FINDINGS = """# Finding codes

Each finding has a code, a place and a sentence in Spanish. Programs should match on the code."""


def _grid(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    names = list(headers)
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (names, ["---"] * len(names), *rows))


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _takes(column: Column) -> str:
    bounds = (f"{bound.sign} {limit}" for bound, limit in column.stated_bounds.items())
    facts = [column.kind.value, _names(column.choices), column.unit, *bounds]
    if column.usual:
        facts.append("usually {:,} to {:,}".format(*column.usual))
    if column.default is not None:
        facts.append(f"default {column.default}")
    if column.life is not Life.STANDING:
        facts.append(f"*{column.life.value}*")
    return ", ".join(filter(None, facts))


def _table(table: Table) -> Iterator[str]:
    yield f"### `{table.name}`"
    yield table.help + (
        f" Key: {_names(table.key)}." if table.key else " It has no key: equal rows all count."
    )
    rows = ((f"**{c.name}**" if c.required else c.name, _takes(c), c.help) for c in table.columns)
    yield _grid(("Column", "Takes", "Help"), rows)


def _parameters(parameters: tuple[Parameter, ...]) -> Iterator[str]:
    if plain := [item.column for item in parameters if not item.history]:
        yield "### Parameters"
        yield _grid(("Parameter", "Takes", "Help"), ((f"`{c.name}`", _takes(c), c.help) for c in plain))
    if laws := [(item, law) for item in parameters for law in item.history]:
        yield "### Legal constants"
        yield _grid(("Constant", "Value", "Since", "Known through", "Source"), map(_enactment, laws))


def _enactment(enacted: tuple[Parameter, Enactment]) -> tuple[str, ...]:
    item, law = enacted
    through = item.horizon.through if item.horizon and law is item.history[-1] else ""
    source = law.source + (" (**assumed**)" if law.assumption else "")
    return f"`{item.column.name}`", f"{law.value} {item.column.unit}".strip(), law.since, through, source


def _inputs() -> Iterator[str]:
    yield _INPUTS
    groups = [(regime.title, regime.tables, regime.parameters) for regime in REGIMES]
    for title, tables, parameters in [("Every regime", common.TABLES, common.SETTINGS), *groups]:
        yield f"## {title}"
        for table in tables:
            yield from _table(table)
        yield from _parameters(parameters)


def _outputs() -> Iterator[str]:
    yield _OUTPUTS
    for layout in OUTPUTS.values():
        yield f"## `{layout.name}.csv`"
        yield f"{layout.help} Key: {_names(layout.key)}."
        yield _grid(("Column", "Unit", "Meaning"), ((f.name, f.unit, f.help) for f in layout.fields))
    yield "## State"
    yield "The CSVs under `auditoria/estado_inicial/` and `auditoria/estado_final/`."
    yield _grid(
        ("Table", "Holds"),
        (
            (f"`{name}.csv`", "The last published row of every key." if name in OUTPUTS else layout.help)
            for name, layout in STATE.items()
        ),
    )


def _findings() -> Iterator[str]:
    yield _FINDINGS
    for title, codes in (("Errors", Error), ("Warnings", Warn)):
        yield f"## {title}"
        yield codes.__doc__ or ""
        yield _grid(("Code", "Meaning"), ((f"`{code.name}`", code.value) for code in codes))


def pages() -> dict[str, str]:
    blocks = {"input-tables.md": _inputs(), "output-tables.md": _outputs(), "findings.md": _findings()}
    return {name: "\n\n".join([_GENERATED, *paragraphs]) + "\n" for name, paragraphs in blocks.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(sys.argv[1]) / name).write_bytes(text.encode())
