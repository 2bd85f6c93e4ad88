"""Runs every regime over a month's input tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pyarrow as pa

from pipeline.basics.codes import Error
from pipeline.basics.edition import Columns, Edition
from pipeline.basics.findings import NOWHERE, Report
from pipeline.basics.text import closest, fold
from pipeline.engine.context import Context
from pipeline.engine.figure import Rule
from pipeline.engine.layout import Layout, Line
from pipeline.engine.purchases import Purchase, purchases_to_show
from pipeline.engine.reconcile import check_totals
from pipeline.engine.regime import Outcome, Regime
from pipeline.engine.renamed import renamed
from pipeline.engine.state import State
from pipeline.inputs import common
from pipeline.inputs.catalogue import Column, Enactment
from pipeline.inputs.tables.load import Inputs
from pipeline.tariffs.registry import CATALOGUE, PURCHASES, REGIMES, STATE


@dataclass
class Tariffs:
    """A month's results, by regime, and the state that it closes with."""

    context: Context
    computed: list[tuple[Regime, Outcome]]
    """A regime that the month lacks may be here too, with no rows, to tell of what it had last month."""

    @cached_property
    def outcomes(self) -> list[tuple[Regime, Outcome]]:
        return [pair for pair in self.computed if pair[1].companies or any(map(len, pair[1].tables.values()))]

    @cached_property
    def tables(self) -> dict[str, pa.Table]:
        """Returns the result tables that have rows."""
        tables = {
            name: own for _, outcome in self.outcomes for name, own in outcome.tables.items() if len(own)
        }
        return held_to(self.context.edition.results, tables)

    @cached_property
    def annexes(self) -> list[tuple[Layout, Sequence[Line]]]:
        """Returns each table that companies hand to other companies, with its rows."""
        return [
            (layout, own.annexes[layout.name]) for regime, own in self.outcomes for layout in regime.annexes
        ]

    @cached_property
    def closing(self) -> State:
        """Returns the closing state. A regime that is absent this month keeps what it had."""
        tables = self.context.opening.tables | self.context.close()
        for _, outcome in self.outcomes:
            tables |= outcome.state
        return State(self.context.month, held_to(self.context.edition.state, tables))

    @cached_property
    def purchases(self) -> list[Purchase]:
        return purchases_to_show(self.context, PURCHASES)

    @property
    def companies(self) -> list[str]:
        return sorted({company for _, outcome in self.outcomes for company in outcome.companies}, key=fold)

    def outcomes_of(self, company: str) -> list[tuple[Regime, Outcome]]:
        return [(regime, outcome) for regime, outcome in self.outcomes if company in outcome.companies]

    def constants(self) -> list[tuple[Column, Enactment]]:
        """Returns the legal constants and rules in force, for the regimes that the month has."""
        columns = (parameter.column for regime, _ in self.outcomes for parameter in regime.parameters)
        return [(column, law) for column in columns if (law := self.context.law(column.name))]

    def assumed(self) -> list[Rule]:
        rules = {rule for _, outcome in self.outcomes for rule in outcome.assumed()}
        return sorted(rules, key=lambda rule: (rule.source, rule.assumption))


def held_to(columns: Columns | None, tables: Mapping[str, pa.Table]) -> dict[str, pa.Table]:
    """Returns only the tables and columns that a published month had. With None, returns them all."""
    if columns is None:
        return dict(tables)
    return {
        name: table.select([column for column in table.column_names if column in columns[name]])
        for name, table in tables.items()
        if name in columns
    }


def compute_tariffs(month: str, inputs: Inputs, opening: State, edition: Edition, report: Report) -> Tariffs:
    """Returns the month's tariffs, which mean nothing if the report has failed."""
    if inputs.renames:
        tables = {name: renamed(table, STATE[name], inputs.renames) for name, table in opening.tables.items()}
        opening = replace(opening, tables=tables)
    context = Context(month, inputs, CATALOGUE, opening, edition, report)
    tariffs = Tariffs(
        context, [(regime, outcome) for regime in REGIMES if (outcome := regime.compute(context))]
    )
    _check_companies(inputs, tariffs.companies, report)
    check_totals(context, PURCHASES)
    if not report.failed and not tariffs.tables:
        ways = " ".join(regime.how_to_begin for regime in REGIMES if regime.is_current)
        report.add(Error.NOTHING_TO_PUBLISH, NOWHERE, f"Los insumos no dan ninguna tarifa. {ways}")
    return tariffs


def _check_companies(inputs: Inputs, published: list[str], report: Report) -> None:
    """Refuses a parameter, a text or a logo given for a misspelled company, which would be lost."""
    own = [
        inputs[table.name]
        for regime in REGIMES
        for table in regime.tables
        if "empresa" in table.naming_columns
    ]
    known = {company for data in own for company in set(data.frame["empresa"])} | set(published)
    if None in known or not known:
        return
    for table in (table for table in common.FIGURES_AND_WORDS if "empresa" in table.by_name):
        for (company,), rows in inputs[table.name].grouped("empresa").items():
            if company is None or company in known:
                continue
            meant = closest(company, known)
            # A company that only sits out this month may keep its row in `empresas`, and so its other rows.
            sits_out = not meant if table is common.COMPANIES else (company,) in inputs["empresas"].keyed()
            if not sits_out:
                advice = f"¿Quiso decir «{meant}»?" if meant else "Corrija el nombre o borre la fila."
                message = f"«{company}» no tiene tarifas este mes. {advice}"
                report.add(Error.UNKNOWN_REFERENCE, rows[0].at("empresa"), message)
