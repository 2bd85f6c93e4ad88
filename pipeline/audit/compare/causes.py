"""Why a figure of the analyst's differs. A cause is named only where it reproduces that figure."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import Any

from pipeline.audit.compare.claims import Claim
from pipeline.audit.compare.reworked import nearest, unrounded, with_settings
from pipeline.audit.sides import Side
from pipeline.basics import spanish
from pipeline.basics.findings import Report
from pipeline.basics.money import Exact
from pipeline.engine.figure import Figure, value_with
from pipeline.engine.layout import Layout
from pipeline.engine.state import RowValues
from pipeline.inputs.catalogue import Column
from pipeline.review.matching import Naming, paired
from pipeline.tariffs.registry import CATALOGUE

UNKNOWN = "sin causa conocida"
_AND = "; y "
_PLAINLY_APART = 10  # In last places. Beyond it, a cause may miss by one: their own rounding is not ours.

Settings = tuple[tuple[str, Any], ...]


@dataclass(frozen=True, eq=False)
class Check:
    """One figure of theirs beside ours."""

    layout: Layout
    position: int
    row: RowValues
    labels: RowValues
    column: str
    claim: Claim

    @cached_property
    def ours(self) -> Fraction | None:
        return None if (value := self.row[self.column]) is None else Fraction(value)

    @property
    def places(self) -> int:
        return self.layout.places(self.column, self.row)

    @cached_property
    def step(self) -> Fraction:
        return self.claim.last_place(self.places)

    @property
    def gap(self) -> Fraction:
        return self.claim.value - (self.ours or 0)

    @cached_property
    def agrees(self) -> bool:
        return self.ours is not None and self.claim.agrees(self.ours, self.places)

    def is_given_by(self, value: Exact | None) -> bool:
        if value is None:
            return False
        is_near = abs(Fraction(value) - self.claim.value) <= self.step < abs(self.gap) / _PLAINLY_APART
        return is_near or self.claim.agrees(value, self.places)


class Causes:
    def __init__(self, checks: list[Check], month: Side, before: Side | None) -> None:
        self._checks, self._month, self._before = checks, month, before
        self._tariffs = month.tariffs
        self.untried: list[str] = []
        """The readings that the month's inputs are not enough to compute, each with why."""
        self._known: dict[Check, str] = {}
        self._last_rows: dict[str, dict[int, RowValues]] = {}
        self._others: dict[Settings, dict[str, list[RowValues]]] = {}

    def of(self, check: Check) -> str:
        if check.ours is None:
            return "el mes no publica esa cifra"
        if check not in self._known:
            tests = (self._half, self._carried, self._other_inputs, self._rounding, self._shared)
            own = (
                f"el componente «{check.column}» es distinto"
                if check.column in check.layout.components
                else ""
            )
            self._known[check] = next(filter(None, (test(check) for test in tests)), own or UNKNOWN)
        return self._known[check]

    @cached_property
    def _figures(self) -> dict[tuple[str, int], dict[str, Figure]]:
        """The derivations of the rows that differ."""
        figures: dict[tuple[str, int], dict[str, Figure]] = {}
        for _, outcome in self._tariffs.outcomes:
            for name in outcome.tables:
                at = sorted({c.position for c in self._checks if c.layout.name == name and not c.agrees})
                lines = outcome.lines(name, at) if at else []
                figures |= {(name, position): line.figures for position, line in zip(at, lines, strict=False)}
        return figures

    def _figure(self, check: Check, column: str = "") -> Figure | None:
        return self._figures.get((check.layout.name, check.position), {}).get(column or check.column)

    @cached_property
    def _differing(self) -> dict[Figure, list[Check]]:
        """One figure may be in several rows and tables, such as a market's CUv."""
        found = defaultdict(list)
        for check in self._checks:
            if not check.agrees and (figure := self._figure(check)):
                found[figure].append(check)
        return dict(found)

    def _half(self, check: Check) -> str:
        """A binary float can fall just short of an exact half, which then goes the other way."""
        figure, half = self._figure(check), check.step / 2
        exact = unrounded(figure) if figure else check.ours or Fraction(0)
        is_a_tie = exact % check.step == half and abs(exact) - abs(check.claim.value) == half
        what = {Fraction(1): "medio peso", Fraction(1, 100): "medio centavo"}.get(check.step, "una mitad")
        return f"{what} justo, que su hoja redondeó hacia abajo, como pasa en binario" if is_a_tie else ""

    def _carried(self, check: Check) -> str:
        """Our formula, fed their other figures, gives this one: so its cause is theirs."""
        if not (figure := self._figure(check)):
            return ""
        first = self._differing[figure][0]
        if first is not check and check.is_given_by(first.claim.value):
            return self.of(first)
        parts = {
            part: min(self._differing[part], key=lambda other: other.row is not check.row)
            for part in nearest(figure, self._differing.__contains__)
        }
        try:  # Each of their figures is known only to its last place.
            low, high = sorted(
                value_with(figure, {part: c.claim.value + side * c.step / 2 for part, c in parts.items()})
                for side in (-1, 1)
            )
        except ZeroDivisionError:
            return ""
        if not parts or not check.is_given_by(min(high, max(low, check.claim.value))):
            return ""
        return _AND.join(dict.fromkeys(c for part in parts.values() for c in self.of(part).split(_AND)))

    def _other_inputs(self, check: Check) -> str:
        """Both may give the same figure, as when a rule follows a cost that stood still."""
        return ", o bien ".join(filter(None, (self._last_month(check), self._reading(check))))

    def _reading(self, check: Check) -> str:
        """The fewest parameters that give their figure, with each value that does."""
        regime = next(regime for regime, _ in self._tariffs.outcomes if check.layout in regime.outputs)
        names = [item.column.name for item in regime.parameters if item.other_reading]
        for chosen in (*([name] for name in names), *([names] if len(names) > 1 else [])):
            fitting = [
                " y ".join(f"{name} = {value}" for name, value in settings)
                for settings in _combinations(chosen)
                if (rows := self._other(settings).get(check.layout.name))
                and check.is_given_by(rows[check.position][check.column])
            ]
            if fitting:
                return (
                    f"{' y '.join(CATALOGUE.parameters[name].other_reading for name in chosen)}:"
                    f" {', o '.join(fitting)}"
                )
        return ""

    def _other(self, settings: Settings) -> dict[str, list[RowValues]]:
        context, companies = self._tariffs.context, self._tariffs.companies
        if all(context.setting(name, company) == value for name, value in settings for company in companies):
            return {}
        if settings not in self._others:
            other = with_settings(self._tariffs, dict(settings), trial := Report())
            self._others[settings] = (
                {} if trial.failed else {n: t.to_pylist() for n, t in other.tables.items()}
            )
            if trial.failed and len(settings) == 1:
                (name, value), fault = settings[0], trial.findings[0].message
                self.untried.append(f"No se pudo probar si su hoja usa {name} = {value}. {fault}")
        return self._others[settings]

    def _last_month(self, check: Check) -> str:
        """The figure itself, or one of its components, which their sheet need not show."""
        last, figure = self._last_row(check), self._figure(check)
        for name in check.layout.components:
            part = self._figure(check, name)
            has_moved = last.get(name) not in (None, check.row[name])
            if (
                figure
                and part
                and has_moved
                and check.is_given_by(value_with(figure, {part: Fraction(last[name])}))
            ):
                return f"«{name}» tiene el valor del mes anterior"
        is_stale = check.is_given_by(last.get(check.column))
        return f"«{check.column}» tiene el valor del mes anterior" if is_stale else ""

    def _last_row(self, check: Check) -> Mapping[str, Any]:
        name = check.layout.name
        if self._before and name not in self._last_rows:
            olds = Naming(self._tariffs.context.inputs.renames).of_output(
                self._before.table(name).to_pylist()
            )
            news = [row | {"fila": at} for at, row in enumerate(self._month.table(name).to_pylist())]
            pairs = paired(olds, news, check.layout.key)
            self._last_rows[name] = {new["fila"]: old for old, new in pairs if old and new}
        return self._last_rows.get(name, {}).get(check.position, {})

    def _rounding(self, check: Check) -> str:
        is_slight = abs(check.gap) <= check.step == Fraction(1, 10**check.places)
        return "una unidad en la última cifra, como al redondear en otro paso" if is_slight else ""

    @cached_property
    def _gaps(self) -> dict[tuple[Any, ...], list[Fraction]]:
        gaps = defaultdict(list)
        for check in self._checks:
            gaps[_owner(check)].append(check.gap)
        return {owner: own if max(own) - min(own) <= Fraction(1, 100) else [] for owner, own in gaps.items()}

    def _shared(self, check: Check) -> str:
        """Where their sheet shows no components, one gap in all of a plant's rows still points to them."""
        is_a_sum = "g" in check.layout.components and check.column == check.layout.results[0]
        if not is_a_sum or len(self._gaps[_owner(check)]) < 2:
            return ""
        whose = check.row.get("planta") or check.row["mercado"]
        return f"un componente común a todo «{whose}», como G o T: {spanish.signed(check.gap)} en cada fila"


def _owner(check: Check) -> tuple[Any, ...]:
    return check.layout.name, check.column, *map(check.row.get, ("empresa", "planta", "mercado"))


def _combinations(names: list[str]) -> Iterator[Settings]:
    """Yields every way to set these parameters, each of which is a choice or a small whole number."""

    def values(column: Column) -> Sequence[Any]:
        return column.choices or range(column.bounds.at_least or 0, (column.bounds.at_most or 0) + 1)

    return product(
        *([(name, value) for value in values(CATALOGUE.parameters[name].column)] for name in names)
    )
