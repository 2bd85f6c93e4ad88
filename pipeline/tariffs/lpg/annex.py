"""The annex that a distributor owes its retailers by day 8 (art. 11): its rows, and its part as a
document.
"""

from dataclasses import replace

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.basics.months import day_of
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.figure import given
from pipeline.engine.layout import Line
from pipeline.notice.model import Block, Cell, Column, Entry, Part, Table, printable
from pipeline.tariffs.lpg.costs import Costs
from pipeline.tariffs.lpg.outputs import ANNEX_COSTS
from pipeline.tariffs.lpg.received_annex import ANNEX
from pipeline.tariffs.lpg.rules import RESOLUTION


def annex_lines(context: Context, costs: Costs) -> list[Line]:
    """Returns a line for each size of each plant that a company distributes from, or one if it has no D."""
    charges, lines = context.inputs["distribucion"].grouped("empresa", "planta"), []
    for key in sorted(filter(costs.is_own, costs.plants), key=lambda key: tuple(map(fold, key))):
        by_size = {row["cilindro_kg"]: row for row in charges.get(key, ())}
        for size in sorted(by_size) or [None]:
            labels = {"mes": context.month, "empresa": key[0], "planta": key[1], "cilindro_kg": size}
            scope = ANNEX_COSTS.scope(labels)
            figures = {cost.name: cost.named(cost.name, scope) for cost in costs.plants[key]}
            if size:
                figures["d"] = given(by_size[size], "d").rounded().named("d", scope)
            lines.append(Line(labels, figures))
    return lines


def annex_part(month: str, period: str, rows: pa.Table, by_plant: Table) -> Part:
    """Returns the annex. `by_plant` is what it prints, and `rows` what its workbook hands to the retailer."""
    table = replace(by_plant, title="Costos y cargos de distribución por planta", breakdown=_as_input(rows))
    return Part(
        title="Información para comercializadores minoristas",
        legal_basis=f"{RESOLUTION}, artículo 11",
        period=period,
        tables=printable(table),
        notes=[
            "Esta información se debe entregar a los minoristas a más tardar el"
            f" {spanish.day(day_of(month, 8))}.",
            "El minorista no puede trasladar a los usuarios un cargo de distribución mayor que el de este"
            " anexo (artículo 6).",
        ],
    )


def _as_input(table: pa.Table) -> Table:
    """Returns the rows as the input table that a retailer's month reads."""
    rows = [
        row
        | {"distribuidor": row["empresa"], "cilindro_kg": row["cilindro_kg"] and trimmed(row["cilindro_kg"])}
        for row in table.to_pylist()
    ]
    has_margins = any(row["n"] or row["z"] for row in rows)
    columns = [column for column in ANNEX.columns if has_margins or column.name not in ("n", "z")]
    lines: list[list[Cell]] = [[row[column.name] for column in columns] for row in rows]
    headers = [Column(column.heading, is_text=not column.unit) for column in columns]
    return Table(ANNEX.name, "", headers, [Block("", [Entry("", lines)])])
