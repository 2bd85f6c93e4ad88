"""What is ordinary in an LPG plant's month, though the general checks or `tarifas new` could not know it."""

from collections.abc import Iterable, Iterator

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Mark
from pipeline.engine.context import Context
from pipeline.engine.regime import CellFrequencies
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.catalogue import Table, UpdateFrequency
from pipeline.inputs.tables.data import InputRow, subject_of
from pipeline.inputs.tables.load import Inputs
from pipeline.review.comparison import last_rows
from pipeline.review.rows import marks
from pipeline.tariffs.lpg.inputs import GIVEN_COSTS, PRICE_CAPS, PURCHASES, TRANSFERS
from pipeline.tariffs.lpg.notes import is_a_note
from pipeline.tariffs.lpg.received_annex import ANNEX

_OF_A_NOTE = (Warn.NO_CONTRACT, Warn.IGNORED_VALUE, Warn.CAP_REMOVED)
_OF_BUYING = ("eco", "base_transporte", "mes_compras")


def plant_of(row: RowValues, column: str = "planta") -> object:
    return sort_key((row["empresa"], row[column]))


def retailers_charges(inputs: Inputs) -> list[InputRow]:
    """Returns the rows of `distribucion` for plants that are another distributor's."""
    given = (row.values for row in inputs["costos_planta"].rows())
    plants = {plant_of(row) for row in given if row["g"] is not None and not row["sin_compras"]}
    return [row for row in inputs["distribucion"].rows() if plant_of(row.values) in plants] if plants else []


def frequencies(inputs: Inputs) -> CellFrequencies:
    """Makes a retailer's D monthly, and keeps a note from being carried to the next month."""
    notes = (row for row in inputs["compras"].rows() if is_a_note(row.values))
    return {
        ("distribucion", row.number, "d"): UpdateFrequency.MONTHLY for row in retailers_charges(inputs)
    } | {("compras", row.number, name): UpdateFrequency.OPENING for row in notes for name in row.values}


def expected(context: Context) -> Iterator[Mark]:
    """Yields the doubts of the general checks that the month's own rows answer."""
    inputs = context.inputs
    capped = {sort_key([source]) for source in inputs["precios_maximos"].frame["fuente"]}
    for row in inputs["compras"].rows():
        if is_a_note(row.values):
            yield from marks(row, *_OF_A_NOTE)
            yield Warn.UNUSUAL_VALUE, row.at("cantidad_kg")
            if not row["cantidad_kg"]:
                yield Warn.UNUSUAL_VALUE, row.at("precio_kg")
        elif capped and sort_key([row.values["fuente"]]) in capped:
            yield Warn.CAP_REMOVED, row.at("precio_maximo_kg")
    for row in inputs["precios_maximos"].rows():
        yield Warn.IGNORED_VALUE, row.at("precio_maximo_kg")
    for row in inputs["traslados"].rows():
        yield from marks(row, Warn.SAME_PURCHASES, Warn.STANDING_CHANGED, Warn.NOT_UPDATED)
    for row in retailers_charges(inputs):
        yield Warn.STANDING_CHANGED, row.at("d")
    for row in inputs[ANNEX.name].rows():  # Its month is checked, so a figure that repeats is no leftover.
        yield from marks(row, Warn.NOT_UPDATED, Warn.STANDING_CHANGED)
    from_stock = [row for row in inputs["costos_planta"].rows() if row.values["sin_compras"]]
    for row in from_stock:
        yield from marks(row, Warn.NOT_UPDATED)
    if from_stock:  # What such a plant buys with stays in the workbook for next month.
        for row in (*inputs["tramos"].rows(), *inputs["parametros"].rows()):
            if row.values.get("parametro", _OF_BUYING[0]) in _OF_BUYING:
                yield from marks(row, Warn.IGNORED_VALUE)
    yield from _absences(context, {plant_of(row.values) for row in from_stock})


def _absences(context: Context, from_stock: set[object]) -> Iterator[Mark]:
    """Yields last month's rows that told of an event of that month alone, or that this month's replace."""
    inputs, before = context.inputs, last_rows(context, PURCHASES)
    buyers = {plant_of(row.values) for row in inputs["compras"].rows()}
    receivers = {plant_of(row.values, "destino") for row in inputs["traslados"].rows()}
    sources = {sort_key([source]) for source in inputs["compras"].frame["fuente"]}
    idle = (from_stock | receivers) - buyers
    yield from vanished(PURCHASES, before) - vanished(
        PURCHASES, (row for row in before if not is_a_note(row) and plant_of(row) not in idle)
    )
    yield from vanished(TRANSFERS, last_rows(context, TRANSFERS))
    yield from vanished(
        GIVEN_COSTS, (row for row in last_rows(context, GIVEN_COSTS) if row["sin_compras"] or not row["g"])
    )
    caps = last_rows(context, PRICE_CAPS)
    yield from vanished(PRICE_CAPS, (row for row in caps if sort_key([row["fuente"]]) not in sources))


def vanished(table: Table, rows: Iterable[RowValues]) -> set[Mark]:
    """Returns the doubts that say that these rows of last month are gone."""
    return {(Warn.VANISHED, subject_of(table.name, table.naming_columns, row)) for row in rows}
