"""Lays the answer of `explain` out as a page that the company can print and send."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from typing import Any

from pipeline.archive.record import Record
from pipeline.audit.explain import Answer, Derivation, Step
from pipeline.basics import spanish
from pipeline.basics.months import day_of, shift
from pipeline.engine.expression import in_words
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Layout, labels_text
from pipeline.publish.titles import Title, Titles
from pipeline.publish.web.page import branding, render_page
from pipeline.run.replay import companies_in

_UNSAID = ("empresa", "codigo_dane", "concepto")
_CHOICES = ("canal", "modalidad")


def explanation_page(record: Record, answers: list[Answer], cautions: list[str]) -> bytes:
    """Returns the page, under the company's name if the rows are of one. `cautions` go above the figures."""
    manifest, correction = record.manifest, record.manifest.options.correction
    names = {row.labels["empresa"] for answer in answers for row in answer.rows} - {None}
    companies = [company for company in companies_in(record) if company.name in names or not names]
    company = companies[0]
    if companies[1:]:
        everyone = spanish.listing(item.legal_name for item in companies)
        company = replace(company, legal_name=everyone, nit="", website="", logo=None)
    if correction:
        # A reason may tell of another company's figures.
        statements = (correction.statement_for(item.name) for item in companies)
        unchanged = "Este mes se corrigió después de publicarse, sin que cambiara ninguna de estas tarifas."
        cautions = [*cautions, *dict.fromkeys(statement or unchanged for statement in statements)]
    return render_page(
        "explicacion.html",
        None,
        **branding(company),
        month=manifest.month,
        cautions=cautions,
        is_rounded=any(item.decimals < 2 for item in companies),
        fingerprint=record.fingerprint,
        tables=[_table(answer, manifest.month, len(names) > 1) for answer in answers],
    )


def _table(answer: Answer, month: str, names_company: bool) -> dict[str, Any]:
    layout, titles = answer.layout, Titles.for_table(answer.layout.name)
    first_day = titles.regime.first_day if titles.regime else 1

    def subject(row: Derivation) -> str:
        said = (
            (name, label)
            for name, label in row.labels.items()
            if name not in _UNSAID or (name == "empresa" and names_company)
        )
        return (
            labels_text(
                (name, titles.of(str(label)).words if name in _CHOICES else label) for name, label in said
            )
            or "General"
        )

    return {
        "title": titles.of(layout.name).words,
        "period": spanish.span(
            day_of(month, first_day), day_of(shift(month, 1), first_day) - timedelta(days=1)
        ),
        "left_out": answer.left_out,
        "rows": [
            {
                "subject": subject(row),
                "published": [
                    (_result(layout, titles, row, name), text) for name, text in row.published.items()
                ],
                "steps": list(_flattened(row.steps, titles)),
            }
            for row in answer.rows
        ],
    }


def _result(layout: Layout, titles: Titles, row: Derivation, name: str) -> Title:
    """Returns a result's title, which is its row's concept in a table that has one."""
    return titles.of(str(row.labels.get("concepto", name)), layout.name)


def _flattened(steps: Iterable[Step], titles: Titles, depth: int = 0) -> Iterator[dict[str, Any]]:
    """Yields a row of the page for each step, followed by the rows of its parts."""

    def title(figure: Figure) -> Title:
        return titles.of(figure.name, figure.scope.sheet)

    for step in steps:
        formula = in_words(step.source.operands[0], lambda figure: title(figure).words) if step.parts else ""
        yield {"depth": depth, "title": title(step.named), "formula": formula, "step": step}
        yield from _flattened(step.parts, titles, depth + 1)
