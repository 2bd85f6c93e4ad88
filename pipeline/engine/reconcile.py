"""`control`: the purchases that count must add up to the ledger's totals."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import groupby
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported, Report
from pipeline.basics.money import trimmed
from pipeline.basics.text import closest, fold
from pipeline.engine.context import Context
from pipeline.engine.discrepancy import explanation
from pipeline.engine.purchases import (
    Amounts,
    Purchase,
    Purchases,
    added_up,
    counted_purchases,
    purchases_left_out,
)
from pipeline.inputs.common import CONTROL
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.tables.load import Inputs

_FIGURES = ("cantidad_kg", "valor")
"""The columns of `control`, in the order of `Amounts`."""
_PLACES = ("planta", "mercado")


class Total(NamedTuple):
    """A row of `control`, and the purchases that it covers."""

    row: InputRow
    purchases: list[Purchase]

    @property
    def place(self) -> str:
        return self.row.values["planta"] or self.row.values["mercado"] or ""

    @property
    def stated(self) -> dict[int, Fraction]:
        """Returns the figures to check, by their position in `Amounts`. Kilos do not apply to a network."""
        has_kilos = any(p.source.has_kilos for p in self.purchases) or not (
            self.purchases or self.row["mercado"]
        )
        return {
            side: self.row.exact(name)
            for side, name in enumerate(_FIGURES)
            if self.row[name] is not None and (has_kilos or name == "valor")
        }


def totals(inputs: Inputs, purchases: Iterable[Purchase]) -> list[Total]:
    """Returns each row of `control` that has a figure: first those of one place, then the companies'."""
    data = inputs[CONTROL.name]
    covered = defaultdict(list)
    for purchase in purchases if len(data) else ():
        for company in (fold(purchase.company), ""):
            covered[company, "", ""].append(purchase)
            covered[company, purchase.source.place, fold(purchase.place)].append(purchase)
    found = []
    for row in data.rows(~data.is_faulty(*CONTROL.by_name)):
        if any(row[name] is not None for name in _FIGURES):
            place = next(((name, fold(row[name])) for name in _PLACES if row[name]), ("", ""))
            found.append(Total(row, covered[fold(row["empresa"] or ""), *place]))
    return sorted(found, key=lambda total: not total.place)


def check_totals(context: Context, sources: Sequence[Purchases]) -> None:
    """Refuses each total that its purchases miss by more than a kilo or a peso for each row."""
    inputs, report = context.inputs, context.report
    if not totals(inputs, ()) or _have_faults(context, sources):
        return
    with suppress(AlreadyReported):
        purchases, told = counted_purchases(context, sources), set[InputRow]()
        left_out = cache(lambda: totals(inputs, purchases_left_out(context, sources)))
        for total in totals(inputs, purchases):
            sums, rows = added_up(total.purchases), {purchase.row for purchase in total.purchases}
            gaps = {side: sums[side] - stated for side, stated in total.stated.items()}
            missed = [side for side, gap in gaps.items() if abs(gap) > len(rows)]
            if len(companies := sorted({purchase.company for purchase in total.purchases})) > 1:
                message = (
                    f"Llene «empresa»: el total puede ser de {spanish.listing(companies, 'o', at_most=4)}."
                )
                report.add(Error.MISSING_VALUE, total.row.at("empresa"), message)
            elif missed and told.isdisjoint(rows):  # A plant's difference is its company's too.
                told |= rows
                others = next(other.purchases for other in left_out() if other.row.number == total.row.number)
                if rows or others:
                    cause = explanation(total.purchases, others, gaps)
                    message = f"{_both_sums(total, sums, missed)} {cause}"
                    report.add(Error.CONTROL_MISMATCH, total.row.at(_FIGURES[missed[0]]), message)
                else:
                    _refuse_unknown(total, purchases, report)


def _have_faults(context: Context, sources: Sequence[Purchases]) -> bool:
    """Says whether a purchase could not be read, so that any sum would be off for that reason alone."""
    tables = [context.inputs[source.table.name] for source in sources]
    sheets = {sheet[:2] for data in tables for sheet in data.sheets}
    is_misread = (
        item.code == Error.WRONG_UNIT.name and item.where[:2] in sheets for item in context.report.errors
    )
    return any(data.faulty for data in tables) or any(is_misread)


def _both_sums(total: Total, sums: Amounts, missed: list[int]) -> str:
    def said(figures: Amounts | dict[int, Fraction]) -> str:
        return spanish.listing(_in_words(side, figures[side]) for side in total.stated)

    gaps = {side: sums[side] - total.stated[side] for side in missed}
    verbs = {side: "sobran" if gap > 0 else "faltan" for side, gap in gaps.items()}
    difference = " y ".join(
        f"{verb} {spanish.listing(_in_words(side, abs(gaps[side])) for side in sides)}"
        for verb, sides in groupby(missed, verbs.__getitem__)
    )
    whose = total.place or total.row["empresa"]
    return (
        f"Las compras{f' de «{whose}»' if whose else ''} que cuentan"
        f" ({spanish.count(len(total.purchases), 'fila')}) suman"
        f" {said(sums)}, y «control» dice {said(total.stated)}: {difference}."
    )


def _in_words(side: int, figure: Fraction) -> str:
    return ("{} kg", "$ {}")[side].format(spanish.number(trimmed(figure, 2)))


def _refuse_unknown(total: Total, purchases: list[Purchase], report: Report) -> None:
    """Refuses a total of a company, a plant or a market that has no purchases at all."""
    row, companies = total.row, {purchase.company for purchase in purchases}
    is_the_company = not total.place or (row["empresa"] and row["empresa"] not in companies)
    column = "empresa" if is_the_company else next(name for name in _PLACES if row[name])
    known = companies if is_the_company else {p.place for p in purchases if p.source.place == column}
    name = row[column]
    meant = closest(name, known - {name}) if name else None
    advice = (
        f"¿Quiso decir «{meant}»?" if meant else "Corrija el nombre, traiga sus compras o borre el total."
    )
    figures = spanish.listing(_in_words(*item) for item in total.stated.items())
    message = (
        f"«control» dice {figures}, y no hay compras{f' de «{name}»' if name else ''} que lo sumen. {advice}"
    )
    report.add(Error.CONTROL_MISMATCH, row.at(column), message)


class Balance(NamedTuple):
    """What one plant, market or company bought, and what of it `control` confirmed."""

    company: str
    place: str
    rows: int
    kilos: Fraction | None
    pesos: Fraction
    own: dict[int, Fraction]
    """The figures of its own row in `control`, by their position in `Amounts`."""
    checked: set[int]
    """The positions that were checked, by that row or by its company's."""
    is_company: bool = False


def balances(inputs: Inputs, purchases: list[Purchase]) -> list[Balance]:
    """Returns a balance for each place of a sound month, and for each company with a total of its own."""
    own: defaultdict[tuple[str, str, str], dict[int, Fraction]] = defaultdict(dict)
    for total in totals(inputs, purchases):
        for first in total.purchases[:1]:
            own[first.company, first.source.place if total.place else "", fold(total.place)] |= total.stated
    groups = defaultdict(list)
    for purchase in purchases:
        groups[purchase.company, purchase.source.place, fold(purchase.place)].append(purchase)
        if own[purchase.company, "", ""]:
            groups[purchase.company, "", ""].append(purchase)
    found = []
    for (company, column, place), group in groups.items():
        (kilos, pesos), stated = added_up(group), own[company, column, place]
        has_kilos = any(purchase.source.has_kilos for purchase in group)
        checked = {*stated, *own[company, "", ""]} - (set() if has_kilos else {0})
        name = group[0].place if column else ""
        found.append(
            Balance(
                company, name, len(group), kilos if has_kilos else None, pesos, stated, checked, not column
            )
        )
    return sorted(found, key=lambda item: (fold(item.company), item.is_company, fold(item.place)))
