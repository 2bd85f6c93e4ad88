"""What the month would have given with other figures in its formulas, or with other choices of rule."""

import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import pandas as pd

from pipeline.basics.findings import NOWHERE, Report
from pipeline.engine.figure import Figure, Term
from pipeline.inputs.common import PARAMETERS
from pipeline.tariffs.compute import Tariffs, compute_tariffs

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


def value_with(term: Term, replaced: Mapping[Figure, Fraction]) -> Fraction:
    if isinstance(term, Figure) and term in replaced:
        return replaced[term]
    if not term.operands:
        return term.value
    return Fraction(_OPERATIONS[term.operator](*(value_with(part, replaced) for part in term.operands)))


def nearest(figure: Figure, is_wanted: Callable[[Figure], bool]) -> Iterator[Figure]:
    """The wanted figures that it rests on, without those that it rests on only through them."""
    for part in figure.figures():
        yield from [part] if is_wanted(part) else nearest(part, is_wanted)


def unrounded(term: Term) -> Fraction:
    return unrounded(term.operands[0]) if term.operands and term.operator in ("=", "round") else term.value


def with_settings(tariffs: Tariffs, settings: Mapping[str, Any], report: Report) -> Tariffs:
    """The same month, with these parameters for every company. It means nothing if the report fails."""
    context = tariffs.context
    data = context.inputs[PARAMETERS.name]
    numbers = range(-len(settings), 0)  # No sheet has such rows.
    rows = [{"parametro": name, "valor": value, "empresa": None} for name, value in settings.items()]
    kept = data.frame[~data.frame["parametro"].isin(list(settings))]
    changed = replace(
        data,
        frame=pd.concat([kept, pd.DataFrame(rows, numbers, dtype=object)]),
        origins=data.origins | {(number, ""): NOWHERE for number in numbers},
    )
    inputs = replace(context.inputs, tables=context.inputs.tables | {PARAMETERS.name: changed})
    return compute_tariffs(context.month, inputs, context.opening, context.edition, report)
