"""Runs every check on every tariff that it concerns, and counts what could not be checked."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report, finding
from pipeline.tariffs.network.inspection.common import PARAMETERS, CannotCheck, Check
from pipeline.tariffs.network.inspection.contributions import CONTRIBUTION
from pipeline.tariffs.network.inspection.markets import AT_COST, Market, RowFinding, Tariff, markets_of
from pipeline.tariffs.network.inspection.steps import MonthlyStep
from pipeline.tariffs.network.inspection.subsidies import CAP, NO_FIXED_CHARGE
from pipeline.tariffs.network.inspection.sui import read_downloads


@dataclass
class Coverage:
    """How many rows one check passed, failed and could not judge."""

    title: str
    outcomes: Counter[str] = field(default_factory=Counter)
    """The number of rows, by the severity of their finding. «» counts those that passed."""
    unchecked: defaultdict[str, list[Tariff]] = field(default_factory=lambda: defaultdict(list))
    """The tariffs that could not be checked, by the reason."""


@dataclass
class Survey:
    rows: int
    markets: list[Market]
    findings: list[RowFinding]
    coverage: list[Coverage]


def survey_files(paths: list[Path]) -> Survey:
    """Reads and checks the files. A cell that cannot be read is an error, and the rest is still checked."""
    report = Report()
    rows, ipc = read_downloads(paths, report)
    if not rows:
        report.refuse_if_failed()
    findings = [RowFinding(item) for item in report.findings]
    markets = markets_of(rows, findings)
    checks = (CONTRIBUTION, NO_FIXED_CHARGE, CAP, MonthlyStep(markets, ipc).check)
    coverage = [_apply(check, markets, findings) for check in checks]
    findings += _limits(markets, {*AT_COST, *(user for check in checks for user in check.users)})
    findings.sort(key=lambda item: (item.finding.severity, item.finding.file or "", item.finding.where.row))
    return Survey(len(rows), markets, findings, coverage)


def _apply(check: Check, markets: list[Market], findings: list[RowFinding]) -> Coverage:
    """Runs one check on all markets, and adds what it finds to `findings`."""
    coverage = Coverage(check.title)
    for market in markets:
        for tariff in (market.users[user] for user in check.users if user in market.users):
            try:
                if found := check.run(tariff, market):
                    findings.append(found)
                coverage.outcomes[found.finding.severity if found else ""] += 1
            except CannotCheck as reason:
                coverage.unchecked[str(reason)].append(tariff)
    for why, tariffs in coverage.unchecked.items():
        findings.append(_unchecked(tariffs, f"«{check.title}» no se revisó", why))
    return coverage


def _unchecked(tariffs: list[Tariff], verdict: str, reason: str) -> RowFinding:
    message = f"{verdict} en {spanish.count(len(tariffs), 'fila')}, porque {reason}. Esta es la primera."
    return RowFinding(finding(Warn.NOT_CHECKED, tariffs[0].row.at("estrato"), message))


def _limits(markets: list[Market], known_users: set[str]) -> Iterator[RowFinding]:
    """Warns of the users that no check concerns, and of months later than the known law."""
    tariffs = [tariff for market in markets for tariff in market.users.values()]
    if others := [tariff for tariff in tariffs if tariff.user not in known_users]:
        names = spanish.listing(sorted({f"«{tariff.row['estrato']}»" for tariff in others}), "o", at_most=5)
        yield _unchecked(others, "No se revisó nada", f"ninguna regla trata de {names}")
    horizon = PARAMETERS["regla_subsidio"].horizon
    if horizon and (late := next((tariff for tariff in tariffs if tariff.month > horizon.through), None)):
        yield RowFinding(finding(Warn.UNUSUAL_MONTH, late.row.at("anio"), horizon.confirm))
