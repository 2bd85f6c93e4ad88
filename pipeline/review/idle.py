"""Inputs that had no effect. Whoever typed one believes that it counted."""

from collections.abc import Iterable, Iterator

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Where
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure
from pipeline.inputs.catalogue import Column, Kind, Table
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.review.rows import marks

_ALWAYS_READ = ("separador_decimal", "umbral_salto_pct")


def idle_inputs(context: Context, tables: Iterable[Table], relied_on: Iterable[Figure]) -> Iterator[Doubt]:
    """Yields the cells of these tables that no figure rests on, and the parameters that nothing asked for."""
    asked = {*context.consulted, *((name, None) for name in _ALWAYS_READ)}
    for data in context.inputs.tables.values():
        if (name := data.table.month_chosen_by) and "fecha" in data.letters:
            asked |= {(name, company) for company in data.frame["empresa"]}
    counted = {figure.origin for figure in relied_on} | {context.where(*parameter) for parameter in asked}
    for table in tables:
        for row, name in _idle_cells(context.inputs[table.name], counted):
            subject = row.subject(name)
            yield Doubt(
                Warn.IGNORED_VALUE,
                row.at(name),
                subject,
                f"«{row.values.get('parametro', name)}» ({row.at(name).cell})",
                "Si debía contar, revise su fila y su empresa; si no, bórrelo.",
                "Ninguna tarifa de este mes depende de",
                links=(("idle", table.name, name), ("idle", table.name, subject.row)),
                echoes=marks(row, Warn.IGNORED_VALUE, Warn.CONSTANT_OVERRIDDEN, Warn.BALANCE_DROPPED),
            )


def _idle_cells(data: InputTable, counted: set[Where | str]) -> Iterator[tuple[InputRow, str]]:
    def is_idle(row: InputRow, column: Column) -> bool:
        through = column.plausibility.serves or (column.name,)
        return not any(row.at(name) in counted for name in through if row.values[name] is not None)

    columns = [
        column
        for column in data.table.columns
        if column.name in data.letters and column.name not in data.table.key
        if column.plausibility.serves or column.kind in (Kind.NUMBER, Kind.PERCENT, Kind.ANY)
    ]
    for row in data.rows():
        # A zero or a default says what a blank would.
        typed = [column for column in columns if row.values[column.name] not in (None, 0, column.default)]
        idle = [column for column in typed if is_idle(row, column)]
        is_history = data.table.key == ("mes",) and idle == typed
        if not is_history:
            yield from ((row, column.name) for column in idle)
