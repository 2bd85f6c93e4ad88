"""Runs every regime over a month's inputs."""

from dataclasses import dataclass

import pyarrow as pa

from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import Edition
from pipeline.basics.findings import NOWHERE, Report
from pipeline.basics.text import closest, fold
from pipeline.engine.context import Context
from pipeline.engine.figure import Rule
from pipeline.engine.idle import warn_of_idle_inputs
from pipeline.engine.regime import Outcome, Regime
from pipeline.engine.renamed import renamed
from pipeline.engine.state import State
from pipeline.engine.watch.inputs import InputWatch
from pipeline.engine.watch.moves import Move
from pipeline.engine.watch.results import BILLS
from pipeline.engine.watch.snapshot import SNAPSHOT
from pipeline.inputs import common
from pipeline.inputs.catalogue import Column, Enactment
from pipeline.inputs.tables.load import Inputs
from pipeline.tariffs.registry import CATALOGUE, REGIMES, STATE

_SINCE_FORMAT_2 = (SNAPSHOT.name, BILLS.name)


@dataclass
class Tariffs:
    context: Context
    outcomes: list[tuple[Regime, Outcome]]
    closing: State
    standing_changes: list[Move]

    @property
    def tables(self) -> dict[str, pa.Table]:
        return {
            name: table
            for _, outcome in self.outcomes
            for name, table in outcome.tables.items()
            if len(table)
        }

    @property
    def companies(self) -> list[str]:
        return sorted({company for _, outcome in self.outcomes for company in outcome.companies}, key=fold)

    def outcomes_of(self, company: str) -> list[tuple[Regime, Outcome]]:
        return [(regime, outcome) for regime, outcome in self.outcomes if company in outcome.companies]

    def constants(self) -> list[tuple[Column, Enactment]]:
        """The legal constants and rules in force, for the regimes that the month has."""
        parameters = (parameter for regime, _ in self.outcomes for parameter in regime.parameters)
        return [
            (parameter.column, law)
            for parameter in parameters
            if (law := self.context.law(parameter.column.name))
        ]

    def assumed(self) -> list[Rule]:
        rules = {rule for _, outcome in self.outcomes for rule in outcome.assumed()}
        return sorted(rules, key=lambda rule: (rule.source, rule.assumption))

    def warn_of_idle_inputs(self) -> None:
        tables = [t for regime in REGIMES for t in regime.tables if t not in regime.wide_tables]
        relied_on = (figure for _, outcome in self.outcomes for figure in outcome.relied_on)
        warn_of_idle_inputs(self.context, [common.PARAMETERS, *tables], relied_on)


def compute_tariffs(month: str, inputs: Inputs, opening: State, edition: Edition, report: Report) -> Tariffs:
    """The month's tariffs. They mean nothing if the report has failed."""
    if inputs.renames:
        tables = {name: renamed(table, STATE[name], inputs.renames) for name, table in opening.tables.items()}
        opening = State(opening.month, tables)
    context = Context(month, inputs, CATALOGUE, opening, edition, report)
    watched = [*common.FIGURES_AND_WORDS, *(table for regime in REGIMES for table in regime.tables)]
    inputs_watch = InputWatch(context, [table for table in watched if table is not common.INDICES])
    outcomes = [(regime, outcome) for regime in REGIMES if (outcome := regime.compute(context))]
    # A regime that is absent this month keeps what it had.
    state = (
        opening.tables
        | context.close()
        | {name: t for _, outcome in outcomes for name, t in outcome.state.items()}
    )
    state |= inputs_watch.close()
    if edition.format == 1:
        state = {name: table for name, table in state.items() if name not in _SINCE_FORMAT_2}
    tariffs = Tariffs(context, outcomes, State(month, state), inputs_watch.standing_changes)
    _check_companies(inputs, tariffs.companies, report)
    if not report.failed and not tariffs.tables:
        ways = " ".join(regime.how_to_begin for regime in REGIMES if regime.is_current)
        report.add(Error.NOTHING_TO_PUBLISH, NOWHERE, f"Los insumos no dan ninguna tarifa. {ways}")
    return tariffs


def _check_companies(inputs: Inputs, published: list[str], report: Report) -> None:
    """A parameter, a text or a logo given for a misspelled company would be lost without a word."""
    own_tables = [
        inputs[table.name] for regime in REGIMES for table in regime.tables if "empresa" in table.by_name
    ]
    known = {company for data in own_tables for company in set(data.frame["empresa"])} | set(published)
    if None in known or not known:
        return
    for table in common.FIGURES_AND_WORDS:
        for (company,), rows in (
            inputs[table.name].grouped("empresa").items() if "empresa" in table.by_name else ()
        ):
            if company is None or company in known:
                continue
            meant = closest(company, known)
            message = f"«{company}» no tiene tarifas este mes. " + (
                f"¿Quiso decir «{meant}»?" if meant else "Corrija el nombre o borre la fila."
            )
            # A company that only sits out this month may keep its row in `empresas`.
            code = Warn.IGNORED_VALUE if table is common.COMPANIES and not meant else Error.UNKNOWN_REFERENCE
            listed = table is not common.COMPANIES and (company,) in inputs["empresas"].keyed()
            report.add(Warn.IGNORED_VALUE if listed else code, rows[0].at("empresa"), message)
