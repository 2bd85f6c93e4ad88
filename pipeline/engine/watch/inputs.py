"""Every input against last month's. The catalogue says how each column lives, so none can be forgotten."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import pairwise
from math import expm1, log
from statistics import median
from typing import NamedTuple

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Where
from pipeline.basics.months import shift
from pipeline.engine.context import Context
from pipeline.engine.watch.calendar import check_statements, check_texts
from pipeline.engine.watch.moves import Move, advice_on, compare, power_of_ten
from pipeline.engine.watch.outliers import check_outliers
from pipeline.engine.watch.snapshot import SNAPSHOT, watched_columns
from pipeline.inputs.catalogue import Kind, Table, UpdateFrequency

_QUANTITY_JUMP = 4  # What is bought from one source swings widely in a sound month.
_RATE_JUMP_POINTS = 1
_BY_HAND_STEP = 0.03  # More than an index moves in a month.
_OUT_OF_STEP, _SPREADS = 0.07, 3
_EXAMPLES = 2


class _Doubt(NamedTuple):
    code: Warn
    cause: object
    """Doubts of one code and cause are one warning."""
    move: Move
    advice: str


class InputWatch:
    """It looks before the regimes compute, so that they do not repeat it, and speaks after them."""

    def __init__(self, context: Context, tables: Iterable[Table]) -> None:
        self._context, last = context, context.opening.table(SNAPSHOT)
        self._has_last_month = len(last) > 0
        self._is_a_new_year = (context.opening.month or "")[:4] < context.month[:4]
        self._tables = {
            table.name: compare(context.inputs[table.name], last, context.catalogue) for table in tables
        }
        self._doubts = [doubt for table in self._tables.values() for doubt in self._judge(table.moves)]
        context.watch.pointed_at |= {d.move.where for d in self._doubts if d.move.before != d.move.now}

    @property
    def standing_changes(self) -> list[Move]:
        moves = (move for table in self._tables.values() for move in table.moves)
        return [
            move
            for move in moves
            if move.column.frequency is not UpdateFrequency.MONTHLY and move.before != move.now
        ]

    def _judge(self, moves: list[Move]) -> Iterator[_Doubt]:
        threshold, peers = float(self._context.watch.threshold), defaultdict[str, list[Move]](list)
        for move in moves:
            column, ratio = move.column, move.ratio
            is_due = (
                column.frequency is UpdateFrequency.MONTHLY
                or move.is_by_hand
                or (column.frequency is UpdateFrequency.YEARLY and self._is_a_new_year)
            )
            if move.before == move.now:
                yield from self._standing_still(move) if is_due and move.now else ()
            elif _jumped(move, threshold):
                power = power_of_ten(move.before, move.now)
                yield _Doubt(Warn.LARGE_JUMP, (move.table, power), move, advice_on(power))
            elif column.plausibility.drifts and ratio and abs(ratio - 1) <= _BY_HAND_STEP:
                continue
            elif not is_due or (move.is_by_hand and not self._follows_its_index(move)):
                yield _Doubt(
                    Warn.STANDING_CHANGED, move.table, move, "Es un dato permanente: confirme el cambio."
                )
            elif ratio:
                peers[column.name].append(move)
        for alike in peers.values():
            yield from _out_of_step(alike)

    def _index_steps(self, move: Move) -> list[float]:
        """At either lag, as far as the index is known."""
        series = (move.column.plausibility.indexed_by or ("",))[0]
        known = [self._context.known_index(series, shift(self._context.month, -ago)) for ago in (1, 2, 3)]
        return [float(now / before) for now, before in pairwise(known) if now and before]

    def _follows_its_index(self, move: Move) -> bool:
        return bool(move.ratio) and any(
            abs((move.ratio or 0) - step) <= _BY_HAND_STEP for step in [1, *self._index_steps(move)]
        )

    def _standing_still(self, move: Move) -> Iterator[_Doubt]:
        if move.is_by_hand and move.column.plausibility.indexed_by:
            if self._index_steps(move)[:1] != [1]:
                last = self._context.opening.month or self._context.month
                advice = (
                    "Los cargos aprobados se actualizan cada mes con el IPC o el IPP. Para que el programa lo"
                    " haga, escriba en «cargo_fijo_mes_base» o «d_mes_base» el mes del último índice que ya"
                    f" traen: si estaban al día en {last}, es {shift(last, -1)}, o {shift(last, -2)} con"
                    " «rezago_indices» en 2."
                )
                yield _Doubt(Warn.FROZEN_CHARGE, None, move, advice)
        elif move.column.frequency is UpdateFrequency.YEARLY:
            yield _Doubt(Warn.NOT_UPDATED, move.table, move, "Es el del año pasado: actualícelo.")
        elif not (
            move.stood_still or move.column.plausibility.serves
        ):  # A density may stay; what it serves is watched.
            yield _Doubt(Warn.NOT_UPDATED, None, move, "Suele cambiar: confirme que es el valor de este mes.")

    def close(self) -> dict[str, pa.Table]:
        """Gives the snapshot for next month."""
        context = self._context
        groups: defaultdict[tuple[Warn, object], list[_Doubt]] = defaultdict(list)
        for doubt in self._doubts:
            if doubt.move.where not in context.watch.spoken_for:
                groups[doubt.code, doubt.cause].append(doubt)
        for (code, _), doubts in groups.items():
            self._warn(code, [doubt.move for doubt in doubts], doubts[0].advice)
        if self._has_last_month and not context.report.failed:
            self._warn_of_rows()
        for name, table in self._tables.items():
            check_outliers(context, context.inputs[name], table.new)
        check_statements(context)
        check_texts(context, self._tables["textos"].new)
        return {SNAPSHOT.name: pa.concat_tables(map(self._snapshot, self._tables))}

    def _warn(self, code: Warn, moves: list[Move], advice: str) -> None:
        def told(move: Move) -> str:
            return f"{move.name} sigue en {move.shown(move.now)}" if move.before == move.now else str(move)

        moves = sorted(moves, key=lambda move: -move.size)
        message = "; ".join(map(told, moves[:_EXAMPLES]))
        if others := moves[_EXAMPLES:]:
            names = spanish.listing(
                f"«{name}»" for name in dict.fromkeys(move.column.name for move in others)
            )
            message += f"; y {spanish.count(len(others), 'caso más', 'casos más')} en {names}"
            cells = (move.where.cell or "" for move in others if move.where[:2] == moves[0].where[:2])
            message += f" ({listed})" if (listed := spanish.listing(cells, at_most=6)) else ""
        about = sorted(f"{move.name} {move.before} {move.now}" for move in moves)
        self._context.report.add(code, moves[0].where, f"{message}. {advice}", about)

    def _warn_of_rows(self) -> None:
        """A regime tells of its own towns and markets, and their other rows need no second line."""
        context, inputs = self._context, self._context.inputs
        if context.report.has(Warn.VANISHED, Warn.BALANCE_DROPPED, Warn.OPTION_CHANGED):
            return
        counted = {
            name: table
            for name, table in self._tables.items()
            if "municipio" not in inputs[name].table.key
            and name not in ("textos", "empresas", "subsidios_otorgados")
        }
        told = {"subsidios"} if context.report.has(Warn.NO_SUBSIDY) else set()
        gone = [(name, subject) for name in counted if name not in told for subject in counted[name].gone]
        hint = "Confirme que ya no aplican."
        context.watch.vanished(
            "filas",
            (f"{subject} en «{name}»" for name, subject in gone),
            inputs[gone[0][0]].source if gone else Where(),
            hint,
        )
        # A new row of a company's is a new source or market. One of nobody's changes what everyone pays.
        spoken = {(where.file, where.sheet, where.row) for where in context.report.has(*Warn)}
        for name, table in counted.items():
            data = inputs[name]
            is_shared = not any(c.name in ("empresa", "mes") and c.required for c in data.table.columns)
            cells = {
                number: data.at(number, "") for number in table.new if is_shared and name != "parametros"
            }
            if new := [number for number, at in cells.items() if (at.file, at.sheet, at.row) not in spoken]:
                listed = spanish.listing(map(str, table.rows.loc[new, "sujeto"]), at_most=5)
                context.report.add(
                    Warn.NEW_ROW, cells[new[0]], f"«{name}» no tenía {listed}. Confirme que es correcto."
                )

    def _snapshot(self, name: str) -> pa.Table:
        table, data = self._tables[name], self._context.inputs[name]
        still = {
            move.where
            for move in table.moves
            if move.before == move.now and move.column.frequency is UpdateFrequency.MONTHLY
        }
        names = [column.name for column in watched_columns(data.table) if column.name in data.letters]
        numbers = table.rows.index.tolist()
        columns = {field: table.rows[field].tolist() for field in ("empresa", "sujeto", "valores")} | {
            "tabla": [name] * len(numbers),
            "mes": [self._context.month] * len(numbers),
            "quietas": [
                " ".join(n for n in names if data.at(number, n) in still) if still else ""
                for number in numbers
            ],
        }
        return pa.table(columns, SNAPSHOT.schema)


def _jumped(move: Move, threshold: float) -> bool:
    if not (isinstance(move.before, Decimal) and isinstance(move.now, Decimal)):
        return False
    if move.column.additive and move.column.frequency is UpdateFrequency.MONTHLY:
        return not 1 / _QUANTITY_JUMP < (move.ratio or 0) < _QUANTITY_JUMP and bool(move.before)
    if move.column.kind is Kind.PERCENT and abs(move.now - move.before) < _RATE_JUMP_POINTS:
        return False
    return bool(abs(move.now - move.before) > Decimal(threshold) * abs(move.before))


def _out_of_step(moves: list[Move]) -> Iterator[_Doubt]:
    """A move far from the others of its column, for how closely those agree."""
    if len(moves) < 3 or moves[0].column.kind is Kind.PERCENT or moves[0].column.additive:
        return
    steps = [log(max(move.ratio or 0, 1e-9)) for move in moves]
    usual = median(steps)
    limit = max(_OUT_OF_STEP, _SPREADS * median(abs(step - usual) for step in steps))
    advice = (
        f"Los demás de su columna cambiaron cerca de {spanish.signed(Decimal(100 * expm1(usual)), 1)} %:"
        " revíselo."
    )
    for move, step in zip(moves, steps, strict=True):
        if abs(step - usual) > limit:
            yield _Doubt(Warn.OUT_OF_STEP, move.table, move, advice)
