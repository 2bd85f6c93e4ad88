"""Exact figures that remember how they came about.

A formula is written once, in ordinary operators. The same expression gives the value, the derivation that
`explain` prints, and the live formula in `calculo.xlsx`, so the three cannot disagree.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

from pipeline.basics.findings import Where
from pipeline.basics.money import Exact, scaled
from pipeline.inputs.tables.data import QUOTIENTS, InputRow


class Standing(Enum):
    TEXT = "leída en la norma"
    TEXT_AND_TARIFFS = "leída en la norma, con el álgebra comprobada en tarifas publicadas"
    NOTICE = "tomada de avisos publicados"
    PRACTICE = "práctica"
    ASSUMED = "supuesta"


@dataclass(frozen=True)
class Rule:
    source: str
    standing: Standing = Standing.TEXT
    assumption: str = ""
    """What the analyst should confirm, where the rule is assumed or comes from practice."""


def assumed(source: str, assumption: str) -> Rule:
    return Rule(source, Standing.ASSUMED, assumption)


def from_practice(source: str, assumption: str) -> Rule:
    return Rule(source, Standing.PRACTICE, assumption)


class Scope(NamedTuple):
    """What a figure belongs to: a purchase, a plant, a market. It is a row of a sheet in `calculo.xlsx`."""

    sheet: str
    headers: tuple[str, ...] = ()
    """With none, the sheet is a list of names and values."""
    labels: tuple[Any, ...] = ()


class Term:
    """An expression with its value."""

    __slots__ = ("operands", "operator", "value")

    def __init__(self, value: Fraction, operator: str = "", *operands: "Term") -> None:
        self.value, self.operator, self.operands = value, operator, operands

    def __add__(self, other: "Term | int") -> "Term":
        other = _term(other)
        return Term(self.value + other.value, "+", self, other)

    def __sub__(self, other: "Term | int") -> "Term":
        other = _term(other)
        return Term(self.value - other.value, "-", self, other)

    def __mul__(self, other: "Term | int") -> "Term":
        other = _term(other)
        return Term(self.value * other.value, "*", self, other)

    def __truediv__(self, other: "Term | int") -> "Term":
        other = _term(other)
        return Term(self.value / other.value, "/", self, other)

    def __pow__(self, exponent: int) -> "Term":
        return Term(self.value**exponent, "^", self, _term(exponent))

    def __radd__(self, other: int) -> "Term":
        return _term(other) + self

    def __rsub__(self, other: int) -> "Term":
        return _term(other) - self

    def __rmul__(self, other: int) -> "Term":
        return _term(other) * self

    def root(self, degree: int) -> "Term":
        """Returns a root to 40 digits. It is not exact, so a formula must round it."""
        base = QUOTIENTS.divide(Decimal(self.value.numerator), self.value.denominator)
        value = QUOTIENTS.power(base, QUOTIENTS.divide(1, degree))
        return Term(Fraction(value), "^", self, _term(1) / degree)

    def rounded(self, places: int = 2) -> "Term":
        return Term(Fraction(scaled(self.value, places), 10**places), "round", self, _term(places))

    def floored(self, step: "Term") -> "Term":
        """Rounds down to a multiple of `step`."""
        return Term(self.value // step.value * step.value, "floor", self, step)

    def named(self, name: str, scope: Scope, *rules: Rule, note: str = "") -> "Figure":
        return Figure(self.value, name, scope, self, rules=rules, note=note)

    def figures(self) -> Iterator["Figure"]:
        """Yields the figures that the expression mentions."""
        for operand in self.operands:
            if isinstance(operand, Figure):
                yield operand
            else:
                yield from operand.figures()


class Figure(Term):
    """A named value: computed by its one operand, or else given by its origin."""

    __slots__ = ("name", "note", "origin", "rules", "scope")

    def __init__(
        self,
        value: Exact,
        name: str,
        scope: Scope,
        *expression: Term,
        rules: tuple[Rule, ...] = (),
        origin: Where | str = "",
        note: str = "",
    ) -> None:
        self.value = value if type(value) is Fraction else Fraction(*value.as_integer_ratio())
        self.operator, self.operands = "=", expression
        self.name, self.scope, self.rules, self.origin, self.note = name, scope, rules, origin, note

    def first_cell(self) -> Where:
        """Returns the first input cell that the figure rests on."""
        if isinstance(self.origin, Where):
            return self.origin
        return next((where for where in map(Figure.first_cell, self.figures()) if where.file), Where())


def _term(value: Term | int) -> Term:
    return value if isinstance(value, Term) else Term(Fraction(value))


def constant(value: Exact) -> Term:
    return Term(Fraction(value))


def _over(operator: str, combine: Any, terms: Iterable[Term | int | None]) -> Term:
    present = [_term(term) for term in terms if term is not None]
    return (
        present[0] if len(present) == 1 else Term(combine(term.value for term in present), operator, *present)
    )


def least(*terms: Term | int | None) -> Term:
    """Returns the smallest term. A cap that is None does not apply."""
    return _over("min", min, terms)


def greatest(*terms: Term | int) -> Term:
    return _over("max", max, terms)


def total(terms: Iterable[Term | None]) -> Term:
    return _over("sum", sum, terms)


def if_below(left: Term | int, right: Term, then: Term, otherwise: Term) -> Term:
    left = _term(left)
    return Term((then if left.value < right.value else otherwise).value, "if<", left, right, then, otherwise)


def scope_of(row: InputRow) -> Scope:
    """Names an input row by its key; or, where equal rows are allowed, by its names and its number."""
    table = row.data.table
    headers = tuple(name for name in table.naming_columns if name != "empresa")
    labels = tuple(row.values[name] for name in headers)
    return (
        Scope(table.name, headers, labels)
        if table.key
        else Scope(table.name, (*headers, "fila"), (*labels, _line(row)))
    )


def _line(row: InputRow) -> int | str:
    return row.line if len(row.data.sheets) == 1 else f"{row.line} de {row.at('')._replace(cell=None)}"


def given(row: InputRow, column: str) -> Figure:
    """Returns a filled cell as a figure, with its conversion if it was typed in another unit."""
    if conversion := row.data.conversions.get((row.number, column)):
        typed = Figure(conversion.typed, conversion.name, scope_of(row), origin=row.at(column))
        by = given(row, conversion.by) if isinstance(conversion.by, str) else conversion.by
        return (typed * by if conversion.multiplies else typed / by).named(column, scope_of(row))
    origin = row.at(column) if column in row.data.letters else "valor por defecto"
    is_blank = isinstance(origin, Where) and row[column] is row.data.table.by_name[column].default
    note = "valor por defecto de una celda en blanco" if is_blank else ""
    return Figure(row[column], column, scope_of(row), origin=origin, note=note)


def optional(row: InputRow, column: str) -> Figure | None:
    return None if row[column] is None else given(row, column)


def closure(roots: Iterable[Figure]) -> list[Figure]:
    """Returns `roots` and all that they rest on: each once, and after those that it rests on."""
    seen: dict[Figure, None] = {}

    def visit(terms: Iterable[Term]) -> None:
        for term in terms:
            if term not in seen:
                visit(term.operands)
                if isinstance(term, Figure):
                    seen[term] = None

    visit(roots)
    return list(seen)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "=": lambda value: value,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "min": min,
    "max": max,
    "sum": lambda *values: sum(values),
    "round": lambda value, places: Term(value).rounded(int(places)).value,
    "floor": lambda value, step: Term(value).floored(Term(step)).value,
    "if<": lambda left, right, then, otherwise: then if left < right else otherwise,
}


class Rescaled:
    """Gives what an expression would be if some input cells were multiplied by factors.

    Each figure is worked out once, since many markets may rest on the same thousands of lines.
    """

    def __init__(self, factors: Mapping[Where, Fraction]) -> None:
        self._factors, self._known = factors, dict[Term, Fraction]()

    def __call__(self, term: Term) -> Fraction:
        if isinstance(term, Figure) and isinstance(term.origin, Where):
            return term.value * self._factors.get(term.origin, 1)
        if not term.operands:
            return term.value
        if term not in self._known:
            self._known[term] = Fraction(_OPERATIONS[term.operator](*map(self, term.operands)))
        return self._known[term]


def value_with(term: Term, replaced: Mapping[Figure, Fraction]) -> Fraction:
    """Returns what the expression would give if some of its figures had other values."""
    if isinstance(term, Figure) and term in replaced:
        return replaced[term]
    if not term.operands:
        return term.value
    return Fraction(_OPERATIONS[term.operator](*(value_with(part, replaced) for part in term.operands)))
