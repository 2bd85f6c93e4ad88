"""Computed figures against last month's. A jump that an input's own warning explains is not told again."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from difflib import SequenceMatcher
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import NOWHERE, Report, Where
from pipeline.basics.money import Exact, scaled, unscaled
from pipeline.basics.text import fold
from pipeline.engine.figure import Figure, closure
from pipeline.engine.layout import COMPANY, MONTH, Field, Layout, money
from pipeline.engine.state import Ledger, State
from pipeline.engine.watch.moves import advice_on, power_of_ten
from pipeline.inputs.tables.data import InputRow, InputTable

_KEY = ("empresa", "concepto", "sujeto")
_NAMES = (COMPANY, Field("concepto"), Field("sujeto"), MONTH)
WATCHED = Layout(
    "vigilados",
    "El último valor de cada precio y cargo vigilado.",
    (*_NAMES, money("valor")),
    _KEY,
    is_advisory=True,
)
DIGESTS = Layout(
    "compras",
    "La huella de las últimas compras de cada planta y mercado.",
    (*_NAMES, Field("sha256")),
    _KEY,
    is_advisory=True,
)
BILLS = Layout(
    "facturas",
    "La última factura de un usuario típico de cada mercado.",
    (*_NAMES, Field("modalidad"), money("valor")),
    _KEY,
    is_advisory=True,
)


class _Pair(NamedTuple):
    before: int
    now: int
    subject: str
    where: Where


class Watch:
    def __init__(self, opening: State, month: str, threshold_pct: Exact, report: Report) -> None:
        self._values, self._digests = Ledger(WATCHED, opening, month), Ledger(DIGESTS, opening, month)
        self.threshold, self._report, self._opening = Fraction(threshold_pct) / 100, report, opening
        self._pairs: defaultdict[str, list[_Pair]] = defaultdict(list)
        self.pointed_at: set[Where] = set()
        """Input cells that jumped or changed, and have a warning for it."""
        self.spoken_for: set[Where] = set()
        """Input cells whose change a regime has put in its own words."""

    def see_figure(
        self, concept: str, company: str, subject: str, figure: Figure, where: Where, explained: bool = False
    ) -> bool:
        explained |= bool(self.pointed_at) and any(
            part.origin in self.pointed_at for part in closure([figure])
        )
        return self.see(concept, company, subject, figure.value, where, explained)

    def see(
        self, concept: str, company: str, subject: str, value: Exact, where: Where, explained: bool = False
    ) -> bool:
        """Remembers a value, and says whether it jumped. A jump `explained` by another gets no warning."""
        record = {"empresa": company, "concepto": concept, "sujeto": subject, "valor": value}
        self._values.record(record)
        if (last := self._values.last(record)) is None:
            return False
        pair = _Pair(scaled(last["valor"]), scaled(value), f"{subject} ({company})", where)
        if not explained and where not in self.pointed_at:
            self._pairs[concept].append(pair)
        return bool(self._jumped(pair.before, pair.now))

    def was_seen(self, concept: str, company: str, subject: str) -> Decimal | None:
        """The value that the month before had, if it had one."""
        last = self._values.last({"empresa": company, "concepto": concept, "sujeto": subject})
        return last["valor"] if last and last["mes"] == self._opening.month else None

    def _jumped(self, before: Any, now: Any) -> Any:
        return abs(now - before) > float(self.threshold) * abs(before)

    def compare(
        self,
        concept: str,
        before: NDArray[Any],
        now: NDArray[Any],
        describe: Callable[[int], tuple[str, Where]],
    ) -> None:
        """Warns of the jumps in a column of centavos: once for each order of magnitude."""
        by_power = defaultdict(list)
        for index in np.flatnonzero(self._jumped(before, now)).tolist():
            subject, where = describe(index)
            if where not in self.pointed_at:
                old, new = unscaled(int(before[index])), unscaled(int(now[index]))
                by_power[power_of_ten(old, new)].append((subject, where, old, new))
        for power, ((subject, where, old, new), *others) in by_power.items():
            change = f" ({spanish.signed(100 * (new - old) / old, 1)} %)" if old and not power else ""
            message = f"{concept} de {subject} pasó de {spanish.number(old)} a {spanish.number(new)}{change}."
            if others:
                message += f" Hay {spanish.count(len(others), 'salto más', 'saltos más')} de este tipo."
            self._report.add(Warn.LARGE_JUMP, where, f"{message} {advice_on(power)}")

    def purchases(self, data: InputTable, owner: str, columns: tuple[str, ...]) -> None:
        """Warns of equal purchases in this month, and of plants or markets that repeat last month's."""
        repeated = []
        for (company, name), rows in sorted(data.grouped("empresa", owner).items()):
            first_of: dict[tuple[Any, ...], InputRow] = {}
            for row in rows:
                if (first := first_of.setdefault(tuple(row.values.values()), row)) is not row:
                    message = (
                        f"Esta compra es igual a la de la fila {first.line}, y se contaron las dos. Bórrela"
                        " si"
                        " está repetida."
                    )
                    self._report.add(Warn.EQUAL_PURCHASES, row.at("fuente"), message, row.values)
                    self.spoken_for.update(other.at(name) for other in rows for name in columns)
            lines = sorted("|".join(_canonical(row.values[column]) for column in columns) for row in rows)
            digest = hashlib.sha256("\n".join(lines).encode()).hexdigest()
            record = {"empresa": company, "concepto": data.table.name, "sujeto": name, "sha256": digest}
            self._digests.record(record)
            last = self._digests.last(record)
            if last and last["sha256"] == digest and last["mes"] == self._opening.month:
                self.spoken_for.update(row.at(name) for row in rows for name in row.values)
                repeated.append((f"{name} ({company})", rows[0].at(columns[1])))
        if repeated:
            names = spanish.listing((name for name, _ in repeated), at_most=5)
            message = (
                f"Las compras de {names} son idénticas a las de {self._opening.month}. Confirme que son las"
                " de este mes."
            )
            self._report.add(Warn.SAME_PURCHASES, repeated[0][1], message)

    def vanished(self, what: str, names: Iterable[str], where: Where = NOWHERE, hint: str = "") -> None:
        # A refused row is not a vanished one.
        if (missing := list(dict.fromkeys(names))) and not self._report.failed:
            message = (
                f"Faltan {what} que sí se publicaron en {self._opening.month}: "
                f"{spanish.listing(missing, at_most=8)}. {hint or 'Confirme que ya no se atienden.'}"
            )
            self._report.add(Warn.VANISHED, where, message, missing)

    def close(self) -> dict[str, pa.Table]:
        for concept, pairs in self._pairs.items():
            before, now, subjects, places = zip(*pairs, strict=True)
            described = list(zip(subjects, places, strict=True))
            self.compare(concept, np.array(before), np.array(now), described.__getitem__)
        return {ledger.layout.name: ledger.closing() for ledger in (self._values, self._digests)}


def _canonical(value: Any) -> str:
    return str(Fraction(value)) if isinstance(value, Decimal) else fold(value or "")


def rename_hint(column: str, gone: Iterable[str], new: Iterable[str]) -> str:
    """For a name that vanished beside one that appeared."""
    gone, new = list(gone), list(new)
    if not (gone and new):
        return ""
    old, name = max(product(gone, new), key=lambda pair: SequenceMatcher(None, *pair).ratio())
    return (
        f"Si «{name}» es el nuevo nombre de «{old}», agregue en «nombres» la fila {column} | {old} |"
        f" {name}, y"
        " conservará lo que traía de los meses anteriores."
    )
