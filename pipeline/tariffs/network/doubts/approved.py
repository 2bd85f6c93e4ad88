"""Doubts about how the approved charges are updated."""

from collections.abc import Iterable, Iterator

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject
from pipeline.basics.text import fold
from pipeline.tariffs.network.market import Market


def indexed_whole(markets: Iterable[Market]) -> Iterator[Doubt]:
    """Yields one doubt for each company with a D that follows the IPP alone.

    Its subject is the company, so that an answer holds in every later month.
    """
    rows = [
        item.row
        for market in markets
        for ranges in market.ranges.values()
        for item in ranges
        if item.row["d"] is not None and item.indexation.indices
    ]
    first_of = {row["empresa"]: row for row in sorted(rows, key=lambda row: -row.number)}
    for company, row in first_of.items():
        yield Doubt(
            Warn.D_INDEXED_WHOLE,
            row.at("d"),
            Subject("rangos", fold(company), "d"),
            f"Todo el cargo D de {company} se actualizó con el IPP. En los cargos aprobados con la Resolución"
            " CREG 202 de 2013, solo la inversión sigue el IPP, y el AOM sigue el IPC.",
            "Si su resolución da las dos partes, escríbalas en «d_inversion» y «d_aom». Si da un solo cargo,"
            " confírmelo una vez.",
        )


def productivity_to_come(market: Market) -> Iterator[Doubt]:
    row, column = market.row, "cargo_fijo_productividad_desde"
    if row[column] and row[column] > market.context.month:
        text = f"La productividad cuenta desde {row[column]}, así que aún no se descuenta. Revise el mes."
        yield Doubt(Warn.UNUSUAL_VALUE, row.at(column), row.subject(column), text, links=(column,))
