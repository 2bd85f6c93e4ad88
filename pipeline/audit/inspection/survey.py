"""Puts every row to every rule that concerns it, and keeps count of what could not be checked."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pipeline.audit.inspection.contributions import CONTRIBUTION
from pipeline.audit.inspection.markets import AT_COST, Flag, Market, Tariff, markets_of
from pipeline.audit.inspection.steps import MonthlyStep
from pipeline.audit.inspection.subsidies import CAP, NO_FIXED_CHARGE
from pipeline.audit.inspection.sui import read_downloads
from pipeline.audit.inspection.verdicts import Rule, Unchecked
from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report, finding
from pipeline.tariffs.registry import CATALOGUE


@dataclass
class Coverage:
    """Of one rule."""

    title: str
    outcomes: Counter[str] = field(default_factory=Counter)
    """Rows, by the severity of what was found. «» for those that fit."""
    unchecked: defaultdict[str, list[Tariff]] = field(default_factory=lambda: defaultdict(list))
    """By the reason."""


@dataclass
class Inspection:
    rows: int
    markets: list[Market]
    flags: list[Flag]
    coverage: list[Coverage]

    @property
    def ok(self) -> bool:
        return all(flag.finding.severity != "error" for flag in self.flags)


def inspect_files(paths: list[Path]) -> Inspection:
    """A cell that cannot be read is an error, and the rest is still inspected."""
    report = Report(is_answerable=False)
    downloads = read_downloads(paths, report)
    if not downloads.rows:
        report.refuse_if_failed()
    flags = [Flag(item) for item in report.findings]
    markets = markets_of(downloads.rows, flags)
    rules = (CONTRIBUTION, NO_FIXED_CHARGE, CAP, MonthlyStep(markets, downloads.ipc).rule)
    coverage = [_apply(rule, markets, flags) for rule in rules]
    flags += _limits(markets, {*AT_COST, *(user for rule in rules for user in rule.users)})
    flags.sort(key=lambda flag: (flag.finding.severity, flag.finding.file or "", flag.finding.where.row))
    return Inspection(len(downloads.rows), markets, flags, coverage)


def _apply(rule: Rule, markets: list[Market], flags: list[Flag]) -> Coverage:
    coverage = Coverage(rule.title)
    for market in markets:
        for tariff in (market.users[user] for user in rule.users if user in market.users):
            try:
                flag = rule.check(tariff, market)
            except Unchecked as reason:
                coverage.unchecked[str(reason)].append(tariff)
            else:
                coverage.outcomes[flag.finding.severity if flag else ""] += 1
                flags += [flag] if flag else []
    flags += (
        _unchecked(tariffs, f"«{rule.title}» no se revisó", reason)
        for reason, tariffs in coverage.unchecked.items()
    )
    return coverage


def _unchecked(tariffs: list[Tariff], verdict: str, reason: str) -> Flag:
    message = f"{verdict} en {spanish.count(len(tariffs), 'fila')}, porque {reason}. Esta es la primera."
    return Flag(finding(Warn.NOT_CHECKED, tariffs[0].row.at("estrato"), message))


def _limits(markets: list[Market], known_users: set[str]) -> Iterator[Flag]:
    tariffs = [tariff for market in markets for tariff in market.users.values()]
    if others := [tariff for tariff in tariffs if tariff.user not in known_users]:
        names = spanish.listing(sorted({f"«{tariff.row['estrato']}»" for tariff in others}), "o", at_most=5)
        yield _unchecked(others, "No se revisó nada", f"ninguna regla trata de {names}")
    horizon = CATALOGUE.parameters["regla_subsidio"].horizon
    if horizon and (late := next((tariff for tariff in tariffs if tariff.month > horizon.through), None)):
        yield Flag(finding(Warn.UNUSUAL_MONTH, late.row.at("anio"), horizon.confirm))
