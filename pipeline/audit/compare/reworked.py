"""Computes what a month would have given with other figures in its formulas, or other choices of rule."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import pandas as pd

from pipeline.basics.findings import NOWHERE, Report
from pipeline.engine.figure import Figure, Term
from pipeline.inputs.common import PARAMETERS
from pipeline.tariffs.compute import Tariffs, compute_tariffs


def nearest(figure: Figure, is_wanted: Callable[[Figure], bool]) -> Iterator[Figure]:
    """Yields the wanted figures that `figure` rests on, without looking inside those that it yields."""
    for part in figure.figures():
        yield from [part] if is_wanted(part) else nearest(part, is_wanted)


def unrounded(term: Term) -> Fraction:
    """Returns a term's value before its final rounding."""
    return unrounded(term.operands[0]) if term.operands and term.operator in ("=", "round") else term.value


def with_settings(tariffs: Tariffs, settings: Mapping[str, Any], report: Report) -> Tariffs:
    """Computes the month with these parameters for every company. Discard it if the report fails."""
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
