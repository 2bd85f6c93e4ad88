"""The IPC and the IPP, each against its own earlier values."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject
from pipeline.basics.money import trimmed
from pipeline.basics.months import shift
from pipeline.engine.context import INDICES, Context
from pipeline.inputs.tables.data import spelled
from pipeline.inputs.tables.official import IndexReading

# The most that each index falls and rises in a month, and that either rises month after month.
_STEPS = {"ipc": (Decimal("0.01"), Decimal("0.035")), "ipp": (Decimal("0.06"), Decimal("0.07"))}
_TREND, _LOOKBACK_MONTHS = Decimal("1.02"), 240
# The month in which each index is 100 today, and one since which it was above 100 in the base before.
_BASES = {"ipc": ("2018-12", "2009-01"), "ipp": ("2014-12", "2008-01")}


def check_indices(context: Context) -> Iterator[Doubt]:
    """Yields each index that differs from the one remembered, and each new one that is out of line."""
    for series in _BASES:
        yield from _in_an_old_base(context, series)
    for (series, month), reading in sorted(context.inputs.indices.items()):
        is_recent = shift(context.month, -2) <= month < context.month
        is_typed = reading.where._replace(cell=None) in context.inputs["indices"].sheets
        if (before := context.remembered_index(series, month)) is None:
            if is_recent or is_typed:
                yield from _against_the_one_before(context, reading, must_differ=is_recent and is_typed)
        elif before != trimmed(reading.value, 15):
            text = f"de {month} era {spanish.number(before)} y ahora es {spanish.number(reading.value)}"
            yield _doubt(Warn.INDEX_CHANGED, reading, before, text, "Se usó el nuevo: confírmelo.")


def _in_an_old_base(context: Context, series: str) -> Iterator[Doubt]:
    """Yields the figures above 100 up to today's base month, if other figures are of today's base."""
    base, above_since = _BASES[series]
    readings = sorted(item for item in context.inputs.indices.values() if item.series == series)
    if not (old := [item for item in readings if item.month <= base and item.value > 100]):
        return
    remembered = (row for row in context.opening.table(INDICES).to_pylist() if row["serie"] == series)
    known = {row["mes"]: Decimal(row["valor"]) for row in remembered} | {r.month: r.value for r in readings}
    since = min(above_since, old[0].month)
    if not any(month > base or (month >= since and value <= 100) for month, value in known.items()):
        return
    beside = (pair for pair in pairwise(readings) if pair[0] in old or pair[1] in old)
    jumps = tuple((Warn.LARGE_JUMP, later.where) for _, later in beside)
    for _, month, value, where in old:
        yield Doubt(
            Warn.OLD_INDEX_BASE,
            where,
            Subject("indices", month, series, spelled([value])),
            f"El {series.upper()} de {month} es {spanish.number(value)}, y parece de una base anterior.",
            f"En la base de hoy vale 100 en {base}, y menos en los meses anteriores. Tome todos los"
            " índices de"
            " la serie empalmada del DANE: con dos bases, el cargo sale mal actualizado.",
            links=(series,),
            accounts_for=jumps,
        )


def _against_the_one_before(context: Context, reading: IndexReading, must_differ: bool) -> Iterator[Doubt]:
    """Compares an index with the nearest earlier one, however far back that lies."""
    series, month, value, _ = reading
    earlier = ((ago, context.known_index(series, shift(month, -ago))) for ago in range(1, _LOOKBACK_MONTHS))
    ago, before = next(((ago, known) for ago, known in earlier if known), (0, None))
    fall, rise = _STEPS[series]
    if before is None:
        return
    if not (1 - fall) ** min(ago, 4) <= value / before <= (1 + rise) * _TREND ** (ago - 1):
        text = (
            f"pasó de {spanish.number(before)} a {spanish.number(value)} en"
            f" {spanish.count(ago, 'mes', 'meses')}"
        )
        advice = "Revise los dos: deben ser el número índice, con la misma base, y no su variación."
        yield _doubt(Warn.LARGE_JUMP, reading, before, text, advice)
    elif must_differ and ago == 1 and before == value:
        yield _doubt(
            Warn.NOT_UPDATED, reading, before, f"de {month} es igual al del mes anterior", "Confírmelo."
        )


def _doubt(code: Warn, reading: IndexReading, before: Decimal, text: str, advice: str) -> Doubt:
    series, month, value, where = reading
    subject = Subject("indices", month, series, spelled((before, value)))
    undone_by = ((where, Fraction(before) / Fraction(value)),)
    return Doubt(
        code, where, subject, f"El {series.upper()} {text}.", advice, links=(series,), undone_by=undone_by
    )
