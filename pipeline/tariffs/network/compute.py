"""A month of gas by network, from its inputs to its tables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported, Doubt
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Line
from pipeline.engine.regime import Change, Outcome, ReviewTable
from pipeline.engine.state import RowValues, State, sort_key
from pipeline.inputs.tables.data import InputRow
from pipeline.notice.exports import Worksheet
from pipeline.notice.model import Company, Part
from pipeline.tariffs.network.billing import network_charges
from pipeline.tariffs.network.bills import bill_changes, bills
from pipeline.tariffs.network.checks import check_inputs, check_user_type
from pipeline.tariffs.network.doubts import approved, costs, options, subsidies
from pipeline.tariffs.network.inputs import GENERAL
from pipeline.tariffs.network.invoices import Invoices
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.modes import subsidy_rows
from pipeline.tariffs.network.notice import network_part
from pipeline.tariffs.network.outputs import (
    BILLS,
    OPTION_CHARGES,
    OUTPUTS,
    STATE,
    SUBSIDISED,
    UNIT_COSTS,
    USER_CHARGES,
)
from pipeline.tariffs.network.ranges import RESIDENTIAL, RangeBook, type_order
from pipeline.tariffs.network.repayment import options_table
from pipeline.tariffs.network.simulator import towns_of
from pipeline.tariffs.network.subsidy import subsidy_line
from pipeline.tariffs.network.sui import SourcedLine, sui_worksheets
from pipeline.tariffs.network.tariff_option import option_line
from pipeline.tariffs.network.users import STRATA, covering_type, user_lines


def compute(context: Context) -> Outcome | None:
    check_inputs(context)
    outcome = NetworkOutcome(context)
    if context.report.failed:
        return None
    outcome.close()
    return outcome


class NetworkOutcome(Outcome):
    def __init__(self, context: Context) -> None:
        self._context, book = context, RangeBook(context)
        self._ledgers = {layout.name: context.ledger(layout) for layout in STATE}
        self._rows: list[tuple[Market, InputRow, Line]] = []
        """Each subsidy and option, with the input row that it came from."""
        self._lines: dict[str, list[Line]] = {layout.name: [] for layout in OUTPUTS}
        self.invoices = Invoices(context)
        in_option = context.inputs["opcion_tarifaria"].grouped("empresa", "mercado")
        self._subsidies = context.inputs["subsidios"].grouped("empresa", "mercado")
        rows = context.inputs["mercados"].keyed()
        self.markets = {
            key: Market(context, rows[key], book, self.invoices, in_option.get(key, []))
            for key in sorted(rows, key=sort_key)
        }
        for key, market in self.markets.items():
            with suppress(AlreadyReported):
                self._add(market, self._subsidies.get(key, []))

    def _add(self, market: Market, given_subsidies: list[InputRow]) -> None:
        self._add_ranges(market)
        charges = self._add_options(market)
        rows = subsidy_rows(market, given_subsidies, self._ledgers[SUBSIDISED.name])
        tariffs = self._add_subsidies(market, rows, charges)
        is_whole = len(tariffs) == len(rows) and len(charges) == len(market.options)
        if is_whole and not any(
            self._context.inputs[name].faulty for name in ("subsidios", "opcion_tarifaria")
        ):
            self._lines[USER_CHARGES.name] += user_lines(market, charges, tariffs)

    def _add_ranges(self, market: Market) -> None:
        with suppress(AlreadyReported):
            _ = market.fixed_charge  # Reports its faults even if no range gets as far as asking for it.
        for item in (item for ranges in market.ranges.values() for item in ranges):
            with suppress(AlreadyReported):
                own = {"tipo_usuario": item.row["tipo_usuario"], "rango": item.number} | item.limits
                self._lines[UNIT_COSTS.name].append(Line(market.labels | own, item.figures))

    def _add_options(self, market: Market) -> dict[str, Figure]:
        charges = {}
        for kind in sorted(market.options, key=type_order):
            with suppress(AlreadyReported):
                check_user_type(self._context, market.options[kind])
                line = option_line(
                    market,
                    market.options[kind],
                    self._ledgers[OPTION_CHARGES.name],
                    self._ledgers[UNIT_COSTS.name],
                )
                self._lines[OPTION_CHARGES.name].append(line)
                self._rows.append((market, market.options[kind], line))
                charges[kind] = line.figures["cuva"]
        return charges

    def _add_subsidies(
        self, market: Market, rows: list[InputRow], charges: Mapping[str, Figure]
    ) -> dict[tuple[int, str], Figure]:
        def variable_charge(row: InputRow) -> Figure:
            if row["modalidad"] == GENERAL:
                return market.first_charge(RESIDENTIAL, row, "mercado")
            kind = covering_type(market, STRATA[row["estrato"] - 1])
            if kind is None and not self._context.inputs["opcion_tarifaria"].faulty:
                message = (
                    f"«{market.name}» no tiene una opción residencial que cubra al estrato {row['estrato']}."
                    " Agréguela en «opcion_tarifaria»."
                )
                self._context.report.add(Error.UNKNOWN_REFERENCE, row.at("modalidad"), message)
            if kind is None or kind not in charges:
                raise AlreadyReported
            return charges[kind]

        tariffs, ledger = {}, self._ledgers[SUBSIDISED.name]
        for row in sorted(rows, key=lambda row: sort_key((row.values["estrato"], row.values["modalidad"]))):
            with suppress(AlreadyReported):
                line = subsidy_line(market, row, partial(variable_charge, row), ledger)
                self._lines[SUBSIDISED.name].append(line)
                self._rows.append((market, row, line))
                tariffs[row["estrato"], row["modalidad"]] = line.figures["tarifa"]
        return tariffs

    def close(self) -> None:
        """Rounds the figures into tables, and records them in the state."""
        self.companies = sorted({company for company, _ in self.markets})
        self.derived = self._lines
        self.tables = {
            layout.name: layout.from_rows(line.values for line in self._lines[layout.name])
            for layout in OUTPUTS
        }
        records = {name: table.to_pylist() for name, table in self.tables.items() if name in self._ledgers}
        records[BILLS.name] = [bill.record for bill in bills(self._lines[USER_CHARGES.name])]
        for name, ledger in self._ledgers.items():
            for record in records[name]:
                ledger.record(record)
        self.state = {name: ledger.closing() for name, ledger in self._ledgers.items()}
        for market in self.markets.values():
            if (kind := market.type_for(RESIDENTIAL)) and (cuv := market.ranges[kind][0].figures.get("cuv")):
                self._context.chart("CUv", market.company, market.name, cuv.value)

    def doubts(self) -> Iterator[Doubt]:
        context, subsidised = self._context, defaultdict[Market, set[tuple[int, str]]](set)
        yield from costs.early_month(context)
        yield from costs.contributions(context)
        yield from costs.zones_without_lines(context)
        yield from approved.indexed_whole(self.markets.values())
        yield from costs.jumps(context, self._lines, self._ledgers)
        yield from options.options_left(context, self._ledgers[OPTION_CHARGES.name], self.markets)
        for market, row, line in self._rows:
            last = self._ledgers[row.data.table.name].last(line.labels)
            yield from options.opening_values(context, row, line, last)
            if "estrato" in line.labels:
                subsidised[market].add((row["estrato"], row["modalidad"]))
                yield from subsidies.of_a_subsidy(market, row, line, last)
            else:
                yield from options.of_an_option(market, row, line, last)
        for key, market in self.markets.items():
            yield from costs.given_charges(market)
            yield from costs.purchases(market)
            yield from costs.invoiced(market)
            yield from costs.exempt_industry(market)
            yield from approved.productivity_to_come(market)
            yield from subsidies.missing_subsidies(market, subsidised[market])
            rows = self._subsidies.get(key, [])
            yield from options.leftover_rows(market, rows, subsidised[market], self._ledgers[SUBSIDISED.name])

    def roots(self) -> Iterable[Figure]:
        besides = (f for market in self.markets.values() for f in (market.fixed_charge, *market.confirmed))
        return chain(super().roots(), besides)

    def part(self, company: Company, closing: State) -> Part:
        markets = [market for market in self.markets.values() if market.company == company.name]
        rows = {name: self.rows(name, company.name).to_pylist() for name in self.tables}
        return network_part(self._context, company, markets, rows, closing)

    def charges(self, company: Company) -> list[RowValues]:
        markets = {
            name: market.row for (owner, name), market in self.markets.items() if owner == company.name
        }
        users, ranges = (
            self.rows(table.name, company.name).to_pylist() for table in (USER_CHARGES, UNIT_COSTS)
        )
        return network_charges(self._context.month, markets, users, ranges)

    def worksheets(self, company: Company) -> list[Worksheet]:
        own: dict[Market, list[SourcedLine]] = {
            m: [] for m in self.markets.values() if m.company == company.name
        }
        for market, row, line in self._rows:
            if market in own:
                own[market].append((row, line))
        return sui_worksheets(own)

    def also_known_as(self, row: Mapping[str, Any]) -> dict[str, list[str]]:
        market = self.markets[row["empresa"], row["mercado"]]
        return {"municipio": towns_of(market) or [market.name]}

    def review_tables(self) -> list[ReviewTable]:
        in_option = [(row, line) for _, row, line in self._rows if "cuva" in line.figures]
        return [options_table(self._context.month, in_option)] if in_option else []

    def changes(self) -> list[Change]:
        return bill_changes(self._lines, self._ledgers[BILLS.name], self._ledgers[UNIT_COSTS.name])
