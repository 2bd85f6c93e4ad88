"""Sanity against last month. One cause is one warning, however many rows it touches."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import NOWHERE, Report, Where
from pipeline.basics.money import Exact, scaled, unscaled
from pipeline.basics.text import fold
from pipeline.engine.layout import COMPANY, MONTH, Field, Layout, money
from pipeline.engine.state import Ledger, State
from pipeline.inputs.tables.data import Data, Row

_KEY = ("empresa", "concepto", "sujeto")
_NAMES = (COMPANY, Field("concepto"), Field("sujeto"), MONTH)
WATCHED = Layout(
    "vigilados",
    "Last value of each watched price and charge.",
    (*_NAMES, money("valor")),
    _KEY,
    is_advisory=True,
)
DIGESTS = Layout(
    "compras",
    "Digest of each plant's and market's last purchases.",
    (*_NAMES, Field("sha256")),
    _KEY,
    is_advisory=True,
)
_NEAR_A_POWER_OF_TEN = 0.13  # In log10: from 0.74 to 1.35 times it.


class _Pair(NamedTuple):
    before: int
    now: int
    subject: str
    where: Where


class Watch:
    def __init__(self, opening: State, month: str, threshold_pct: Exact, report: Report) -> None:
        self._values, self._digests = Ledger(WATCHED, opening, month), Ledger(DIGESTS, opening, month)
        self._threshold, self._report, self._opening = Fraction(threshold_pct) / 100, report, opening
        self._pairs: defaultdict[str, list[_Pair]] = defaultdict(list)

    def see(
        self, concept: str, company: str, subject: str, value: Exact, where: Where, explained: bool = False
    ) -> bool:
        """Remembers a value, and says whether it jumped. A jump `explained` by another gets no warning."""
        record = {"empresa": company, "concepto": concept, "sujeto": subject, "valor": value}
        self._values.record(record)
        if (last := self._values.last(record)) is None:
            return False
        pair = _Pair(scaled(last["valor"]), scaled(value), f"{subject} ({company})", where)
        if not explained:
            self._pairs[concept].append(pair)
        return bool(self._jumped(pair.before, pair.now))

    def was_seen(self, concept: str, company: str, subject: str) -> Decimal | None:
        """The value that the month before had, if it had one."""
        last = self._values.last({"empresa": company, "concepto": concept, "sujeto": subject})
        return last["valor"] if last and last["mes"] == self._opening.month else None

    def _jumped(self, before: Any, now: Any) -> Any:
        return abs(now - before) > float(self._threshold) * abs(before)

    def compare(
        self,
        concept: str,
        before: NDArray[Any],
        now: NDArray[Any],
        describe: Callable[[int], tuple[str, Where]],
    ) -> None:
        """Warns of the jumps in a column of centavos: once for each order of magnitude."""
        jumps = np.flatnonzero(self._jumped(before, now))
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log10(now[jumps].astype(float) / before[jumps].astype(float))
            powers = np.where(np.abs(logs - np.round(logs)) < _NEAR_A_POWER_OF_TEN, np.round(logs), 0).astype(
                int
            )
        for power in np.unique(powers).tolist():
            first, *others = jumps[powers == power].tolist()
            subject, where = describe(first)
            old, new = unscaled(int(before[first])), unscaled(int(now[first]))
            change = f" ({spanish.signed(100 * (new - old) / old, 1)} %)" if old and not power else ""
            message = f"{concept} de {subject} pasó de {spanish.number(old)} a {spanish.number(new)}{change}."
            if others:
                message += f" Hay {spanish.count(len(others), 'salto más', 'saltos más')} de este tipo."
            factor = f"Es cerca de {spanish.number(10 ** abs(power))} veces {'más' if power > 0 else 'menos'}"
            advice = (
                f"{factor}: revise el separador decimal y la unidad."
                if power
                else "Confirme que es correcto."
            )
            self._report.add(Warn.LARGE_JUMP, where, f"{message} {advice}")

    def purchases(self, data: Data, owner: str, columns: tuple[str, ...]) -> None:
        """Warns of equal purchases in this month, and of plants or markets that repeat last month's."""
        repeated = []
        for (company, name), rows in sorted(data.grouped("empresa", owner).items()):
            first_of: dict[tuple[Any, ...], Row] = {}
            for row in rows:
                if (first := first_of.setdefault(tuple(row.values.values()), row)) is not row:
                    message = (
                        f"Esta compra es igual a la de la fila {first.line}, y se contaron las dos. Bórrela"
                        " si"
                        " está repetida."
                    )
                    self._report.add(Warn.EQUAL_PURCHASES, row.at("fuente"), message)
            lines = sorted("|".join(_canonical(row.values[column]) for column in columns) for row in rows)
            digest = hashlib.sha256("\n".join(lines).encode()).hexdigest()
            record = {"empresa": company, "concepto": data.table.name, "sujeto": name, "sha256": digest}
            self._digests.record(record)
            last = self._digests.last(record)
            if last and last["sha256"] == digest and last["mes"] == self._opening.month:
                repeated.append((f"{name} ({company})", rows[0].at(columns[1])))
        if repeated:
            names = spanish.listing((name for name, _ in repeated), at_most=5)
            message = (
                f"Las compras de {names} son idénticas a las de {self._opening.month}. Confirme que son las"
                " de este mes."
            )
            self._report.add(Warn.SAME_PURCHASES, repeated[0][1], message)

    def vanished(self, what: str, names: Iterable[str], where: Where = NOWHERE) -> None:
        # A refused row is not a vanished one.
        if (missing := list(dict.fromkeys(names))) and not self._report.failed:
            message = (
                f"Faltan {what} que sí se publicaron en {self._opening.month}: "
                f"{spanish.listing(missing, at_most=8)}. Confirme que ya no se atienden."
            )
            self._report.add(Warn.VANISHED, where, message)

    def close(self) -> dict[str, pa.Table]:
        for concept, pairs in self._pairs.items():
            before, now, subjects, places = zip(*pairs, strict=True)
            described = list(zip(subjects, places, strict=True))
            self.compare(concept, np.array(before), np.array(now), described.__getitem__)
        return {ledger.layout.name: ledger.closing() for ledger in (self._values, self._digests)}


def _canonical(value: Any) -> str:
    return str(Fraction(value)) if isinstance(value, Decimal) else fold(value or "")
