"""`revision.html`: the page to read before signing."""

from fractions import Fraction
from itertools import groupby

from pipeline.engine.reconcile import balances
from pipeline.notice.model import Chart
from pipeline.publish.colour import DEFAULT_COLOUR, palette
from pipeline.publish.web.page import render_page
from pipeline.review.month import Review
from pipeline.tariffs.compute import Tariffs

REVIEW = "interno/revision.html"
MOST_CHANGES, MOST_CHARTS, MOST_ROWS = 25, 4, 500


def review_page(
    tariffs: Tariffs,
    review: Review,
    charts: list[tuple[str, Chart]],
    correction: str,
    own_templates: list[str],
) -> bytes:
    changes = [
        (change, 100 * (Fraction(change.now) / Fraction(change.before) - 1))
        for _, outcome in tariffs.outcomes
        for change in outcome.changes()
        if change.before
    ]
    changes.sort(key=lambda item: -abs(item[1]))
    by_code = groupby(sorted(review.warnings, key=lambda item: item.code), lambda item: item.code)
    return render_page(
        "revision.html",
        None,
        colours=palette(DEFAULT_COLOUR),
        month=tariffs.context.month,
        previous=tariffs.context.opening.month,
        companies=tariffs.companies,
        correction=correction,
        own_templates=own_templates,
        warning_count=len(review.warnings),
        warnings=[(code, list(items)) for code, items in by_code],
        changes=[
            (change, percent, round(float(50 * abs(percent / changes[0][1])), 1))
            for change, percent in changes[:MOST_CHANGES]
        ],
        more_changes=max(0, len(changes) - MOST_CHANGES),
        own_tables=[table for _, outcome in tariffs.outcomes for table in outcome.review_tables()],
        standing=review.standing_changes,
        confirmed=review.confirmed,
        remarks=tariffs.context.inputs.remarks,
        balances=balances(tariffs.context.inputs, tariffs.purchases),
        purchases=tariffs.purchases,
        set_aside=tariffs.context.inputs.set_aside,
        unread=tariffs.context.inputs.unread,
        most_rows=MOST_ROWS,
        charts=charts[:MOST_CHARTS],
        assumed=tariffs.assumed(),
        constants=tariffs.constants(),
        overrides=tariffs.context.overrides,
    )
