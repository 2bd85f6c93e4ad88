"""Inputs that had no effect. Whoever typed one believes that it counted."""

from collections.abc import Iterable, Iterator

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Where
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure
from pipeline.inputs.catalogue import Column, Kind, Table
from pipeline.inputs.tables.data import InputRow, InputTable


def warn_of_idle_inputs(context: Context, tables: Iterable[Table], relied_on: Iterable[Figure]) -> None:
    """One warning for each table. A row that a finding already explains is left out of it."""
    counted = {figure.origin for figure in relied_on} | context.accounted_for
    causes = context.report.has(Warn.IGNORED_VALUE, Warn.CONSTANT_OVERRIDDEN, Warn.BALANCE_DROPPED)
    explained = {(where.file, where.sheet, where.row) for where in causes}
    for table in tables:
        idle: dict[str, list[Where]] = {}
        for name, where in _idle_cells(context.inputs[table.name], counted):
            if (where.file, where.sheet, where.row) not in explained:
                idle.setdefault(name, []).append(where)
        if idle:
            listed = (
                f"«{name}» ({spanish.listing((cell.cell or '' for cell in cells), at_most=4)})"
                for name, cells in idle.items()
            )
            message = (
                f"Ninguna tarifa de este mes depende de {spanish.listing(listed, 'ni de')}. Si debía contar,"
                " revise su fila y su empresa; si no, bórrelo."
            )
            context.report.add(Warn.IGNORED_VALUE, next(iter(idle.values()))[0], message)


def _idle_cells(data: InputTable, counted: set[Where | str]) -> Iterator[tuple[str, Where]]:
    def is_idle(row: InputRow, column: Column) -> bool:
        through = (
            name for name in column.plausibility.serves or (column.name,) if row.values[name] is not None
        )
        return not any(row.at(name) in counted for name in through)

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
        for column in () if is_history else idle:
            yield row.values.get("parametro", column.name), row.at(column.name)
