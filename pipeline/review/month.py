"""Runs every check over a month, and returns its warnings. A check returns doubts, and sees no other's."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Finding, Mark, Subject, Where, in_reading_order
from pipeline.engine.context import Context
from pipeline.engine.regime import Outcome, Regime
from pipeline.inputs import common
from pipeline.inputs.catalogue import UpdateFrequency
from pipeline.inputs.tables.data import InputTable
from pipeline.inputs.tables.validate import failed_rows
from pipeline.review import merge, rows, settings, sizes
from pipeline.review.comparison import Comparison, Move, compare_with_last_month
from pipeline.review.idle import idle_inputs
from pipeline.review.indices import check_indices
from pipeline.review.values import check_moves

Recall = Callable[[Collection[str]], Mapping[str, Collection[str]]]
"""Takes keys of `confirmaciones`, and returns the digests of the doubts that published months say
each answers.
"""

_MAY_COME_AND_GO = (common.TEXTS, common.COMPANIES, common.SUBSIDIES_GRANTED)


@dataclass
class Review:
    """What the analyst should look at before signing a month."""

    warnings: list[Finding] = field(default_factory=list)
    confirmed: list[tuple[Finding, str]] = field(default_factory=list)
    """The warnings that were answered, each with its reason."""
    standing_changes: list[Move] = field(default_factory=list)
    answers: dict[str, list[str]] = field(default_factory=dict)
    """The digests of the doubts that each key answered."""
    lasting: list[str] = field(default_factory=list)
    """The digests of the doubts that next month will not tell again."""
    causes: list[merge.Cause] = field(default_factory=list)
    """The doubts behind each warning, answered or not."""


def review_month(
    context: Context, regimes: Sequence[Regime], outcomes: Sequence[Outcome], recall: Recall | None = None
) -> Review:
    """Reviews a month. One that has errors gets only the checks that need no results."""
    own_tables = [table for regime in regimes for table in regime.tables if not table.supplies]
    tables = [table for table in (*common.FIGURES_AND_WORDS, *own_tables) if table is not common.INDICES]
    comparisons = [compare_with_last_month(context, table) for table in tables]
    expected = {mark for regime in regimes for mark in regime.expected(context)}
    doubts = merge.without(expected, _of_inputs(context, comparisons))
    if not context.report.failed:
        doubts += _of_results(context, comparisons, regimes, outcomes, expected)

    last = context.opening.last
    told_before = set(last.lasting)
    causes = merge.causes(d for d in doubts if not (d.is_told_once and merge.digest(d) in told_before))
    review = Review(causes=causes, lasting=sorted({merge.digest(d) for d in doubts if d.is_told_once}))
    reasons = _reasons(context.inputs[common.CONFIRMATIONS.name])
    result = merge.answered(causes, reasons.keys(), last.answers)
    if recall and result.open and (unused := reasons.keys() - {key for key, _ in result.confirmed}):
        result = merge.answered(causes, reasons.keys(), {**last.answers, **recall(unused)})

    as_seen = context.inputs.with_headers
    review.warnings = in_reading_order(
        as_seen(merge.warning(cause, merge.key_of(cause))) for cause in result.open
    )
    confirmed = {as_seen(merge.warning(cause, key)): reasons[key] for key, cause in result.confirmed}
    review.confirmed = [(item, confirmed[item]) for item in in_reading_order(confirmed)]
    for key, cause in sorted(result.confirmed, key=lambda item: item[0]):
        review.answers[key] = sorted({*review.answers.get(key, ()), *map(merge.digest, cause)})
    review.standing_changes = [
        move
        for comparison in comparisons
        for move in comparison.moves
        if move.column.frequency is not UpdateFrequency.MONTHLY and move.before != move.now
    ]
    return review


def _of_inputs(context: Context, comparisons: list[Comparison]) -> Iterator[Doubt]:
    for doubt in context.inputs.warnings:
        yield doubt._replace(links=(doubt.where,) if doubt.where.cell else (), accounts_for=_retold(doubt))
    for comparison in comparisons:
        yield from _failed_checks(comparison.data)
        yield from sizes.odd_sizes(comparison.data, comparison.new, context.catalogue)
        yield from check_moves(context, comparison.moves)
        yield from rows.repeated_purchases(context, comparison)
        if comparison.data.table is common.TEXTS:
            yield from settings.stale_texts(context, comparison.new)
    yield from _failed_checks(context.inputs[common.CONTROL.name])
    yield from check_indices(context)
    yield from settings.overridden_constants(context)
    yield from settings.stale_statements(context)


def _retold(doubt: Doubt) -> tuple[tuple[Warn, Where | Subject], ...]:
    """Returns the reader's vaguer doubt about the same thing: that a note, or a column, was not read."""
    if doubt.code is Warn.ROWS_SET_APART:
        return ((Warn.IGNORED_COLUMN, doubt.subject._replace(column="", value=doubt.subject.column)),)
    return ((Warn.IGNORED_NOTE, doubt.where),) if doubt.code is Warn.UNIT_IN_DOUBT else ()


def _of_results(
    context: Context,
    comparisons: list[Comparison],
    regimes: Sequence[Regime],
    outcomes: Sequence[Outcome],
    expected: set[Mark],
) -> Iterator[Doubt]:
    companies = sorted({company for outcome in outcomes for company in outcome.companies})
    counted = [item for item in comparisons if item.data.table not in _MAY_COME_AND_GO]
    if context.opening.last.tables:
        yield from merge.without(expected, rows.vanished_rows(context, counted))
        for comparison in counted:
            yield from rows.new_rows(comparison)
    for outcome in outcomes:
        yield from outcome.doubts()
    yield from settings.missing_texts(context, companies)
    yield from settings.absent_companies(context, companies)
    # These two go last, because a check may itself be what a parameter was given for.
    yield from settings.expired_constants(context)
    tables = [
        table
        for regime in regimes
        for table in regime.tables
        if table not in regime.wide_tables and not table.supplies
    ]
    relied_on = (figure for outcome in outcomes for figure in outcome.relied_on)
    yield from merge.without(expected, idle_inputs(context, [common.PARAMETERS, *tables], relied_on))


def _failed_checks(data: InputTable) -> Iterable[Doubt]:
    """Yields the rows that fail one of the checks across columns that the table's schema has as warnings."""
    checks = [check for check in data.table.checks if isinstance(check.code, Warn)]
    refused = {number for number, _ in data.faulty}
    for row, check, text in failed_rows(data, checks):
        if row.number in refused:
            continue
        links = ((data.table.name, check.columns),) if check.is_one_cause else ()
        yield Doubt(
            Warn[check.code.name], row.at(check.columns[0]), row.subject(*check.columns), text, links=links
        )


def _reasons(confirmations: InputTable) -> dict[str, str]:
    """Returns the analyst's reasons by their keys, which may have been pasted as «[clave ABCDEF]»."""
    return {
        row.values["clave"].upper().rstrip("]")[-merge.KEY_LENGTH :]: row.values["motivo"]
        for row in confirmations.rows()
        if row.values["clave"] and row.values["motivo"]
    }
