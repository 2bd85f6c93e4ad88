"""Each input value against last month's.

The catalogue says how often a column changes, so none is forgotten.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import expm1, log
from statistics import median
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt
from pipeline.basics.months import shift
from pipeline.engine.context import Context
from pipeline.inputs.catalogue import Kind, UpdateFrequency
from pipeline.review.comparison import Move, called
from pipeline.review.jumps import advice_on, is_a_jump, jump_threshold, power_of_ten

_QUANTITY_JUMP = 4  # What is bought from one source swings widely in a sound month.
_RATE_JUMP_POINTS = 1
_BY_HAND_STEP = 0.03  # More than an index moves in a month.
_OUT_OF_STEP, _SPREADS = 0.07, 3


def check_moves(context: Context, moves: list[Move]) -> Iterator[Doubt]:
    """Yields the values of one table that jumped, changed without being due to, or failed to change."""
    threshold, peers = jump_threshold(context), defaultdict[str, list[Move]](list)
    is_a_new_year = (context.opening.month or "")[:4] < context.month[:4]
    for move in moves:
        column, ratio = move.column, move.ratio
        is_due = (
            column.frequency is UpdateFrequency.MONTHLY
            or move.is_by_hand
            or (column.frequency is UpdateFrequency.YEARLY and is_a_new_year)
        )
        if (code := column.plausibility.if_removed) and move.before != move.now == column.default:
            yield _removed(context, move, code)
        elif _jumped(move, threshold):
            power = power_of_ten(move.before, move.now)
            doubt = _doubt(Warn.LARGE_JUMP, move, advice_on(power), *_row_and_column(move, power))
            yield doubt._replace(
                accounts_for=tuple((Warn.UNUSUAL_VALUE, row.subject(move.name)) for row in move.rows)
            )
        elif move.is_lowest:
            continue
        elif move.before == move.now:
            if is_due and move.now:
                yield from _standing_still(context, move)
        elif column.plausibility.drifts and ratio and abs(ratio - 1) <= _BY_HAND_STEP:
            continue
        elif not is_due or (move.is_by_hand and not _follows_its_index(context, move)):
            advice = "Es un dato permanente: confirme el cambio."
            yield _doubt(Warn.STANDING_CHANGED, move, advice, *_row_and_column(move))
        elif ratio:
            peers[column.name].append(move)
    for alike in peers.values():
        yield from _out_of_step(alike)


def _doubt(code: Warn, move: Move, advice: str, *links: Hashable) -> Doubt:
    return Doubt(
        code,
        move.where,
        move.subject,
        str(move),
        advice,
        links=links,
        size=move.size,
        undone_by=move.undone_by,
    )


def _row_and_column(move: Move, *likeness: Any) -> tuple[Hashable, Hashable]:
    """Returns the links that join a move to the others of its row and of its column."""
    subject = move.subject
    return (subject.table, "row", subject.row, *likeness), (
        subject.table,
        "column",
        subject.column,
        *likeness,
    )


def _jumped(move: Move, threshold: Fraction) -> bool:
    if not (isinstance(move.before, Decimal) and isinstance(move.now, Decimal)) or move.before == move.now:
        return False
    if move.column.additive and move.column.frequency is UpdateFrequency.MONTHLY:
        return not 1 / _QUANTITY_JUMP < (move.ratio or 0) < _QUANTITY_JUMP and bool(move.before)
    if move.column.kind is Kind.PERCENT and abs(move.now - move.before) < _RATE_JUMP_POINTS:
        return False
    return is_a_jump(move.before, move.now, threshold)


def _removed(context: Context, move: Move, code: Warn) -> Doubt:
    """Returns the doubt about an optional cap or cost that is now blank, which moves the tariff unnoticed."""
    name, default = move.column.name, move.column.default
    now = "está en blanco" if default is None else f"cuenta como {default}"
    whose = called(move.row, [column for column in move.table.naming_columns if column != "empresa"])
    return _doubt(code, move, "Escríbalo si todavía aplica.", name)._replace(
        lead=f"«{name}» tenía un valor en {context.opening.month} y ahora {now} en",
        text=f"{whose} (era {move.shown(move.before)})",
    )


def _index_steps(context: Context, move: Move) -> list[float]:
    """Returns the last two monthly steps of the index that a charge follows, as far as they are known."""
    series = (move.column.plausibility.indexed_by or ("",))[0]
    known = [context.known_index(series, shift(context.month, -ago)) for ago in (1, 2, 3)]
    return [float(now / before) for now, before in pairwise(known) if now and before]


def _follows_its_index(context: Context, move: Move) -> bool:
    steps = [1, *_index_steps(context, move)]
    return (ratio := move.ratio) is not None and any(abs(ratio - step) <= _BY_HAND_STEP for step in steps)


def _standing_still(context: Context, move: Move) -> Iterator[Doubt]:
    """Yields the doubt about a value that was due to change and did not."""
    if move.is_by_hand:
        if _index_steps(context, move)[:1] != [1]:
            last = context.opening.month or context.month
            advice = (
                "Los cargos aprobados se actualizan cada mes con el IPC o el IPP. Para que el programa lo"
                " haga, escriba en «cargo_fijo_mes_base» o «d_mes_base» el mes del último índice que ya"
                f" traen: si estaban al día en {last}, es {shift(last, -1)}, o {shift(last, -2)} con"
                " «rezago_indices» en 2."
            )
            yield _doubt(Warn.FROZEN_CHARGE, move, advice, "not indexed")
    elif move.column.frequency is UpdateFrequency.YEARLY:
        yield _doubt(Warn.NOT_UPDATED, move, "Es el del año pasado: actualícelo.", move.table.name)
    elif not move.column.plausibility.serves:  # A density may stay the same: what it serves is watched.
        advice = "Suele cambiar: confirme que es el valor de este mes."
        yield _doubt(Warn.NOT_UPDATED, move, advice, "left from last month")._replace(is_told_once=True)


def _out_of_step(moves: list[Move]) -> Iterator[Doubt]:
    """Yields the moves that are far from the others of their column, for how closely those agree."""
    if len(moves) < 3 or moves[0].column.kind is Kind.PERCENT or moves[0].column.additive:
        return
    steps = [log(max(move.ratio or 0, 1e-9)) for move in moves]
    usual = median(steps)
    limit = max(_OUT_OF_STEP, _SPREADS * median(abs(step - usual) for step in steps))
    percent = spanish.signed(Decimal(100 * expm1(usual)), 1)
    advice = f"Los demás de su columna cambiaron cerca de {percent} %: revíselo."
    for move, step in zip(moves, steps, strict=True):
        if abs(step - usual) > limit:
            yield _doubt(Warn.OUT_OF_STEP, move, advice, *_row_and_column(move))
