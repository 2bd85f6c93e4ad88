"""What a typical user pays in each market, by which the review ranks the month's changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from pipeline.basics.money import rounded
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Line
from pipeline.engine.regime import Change
from pipeline.engine.state import Ledger, RowValues
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.outputs import UNIT_COSTS, USER_CHARGES

_HOUSEHOLD_M3, _BUSINESS_M3 = 15, 100
_DRIVERS = {"perdidas_pct": "pérdidas", "fpc": "fpc"}


def bills(lines: Sequence[Line]) -> Iterator[tuple[RowValues, Line]]:
    """At the first range's charge, or the subsidised tariff; under the option, for whoever it covers."""
    ranges: defaultdict[tuple[str, ...], defaultdict[str, list[Line]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for line in lines:
        ranges[tuple(line.labels[name] for name in ("empresa", "mercado", "usuario"))][
            line.labels["modalidad"]
        ].append(line)
    for (company, market, user), modes in ranges.items():
        first = (modes.get(OPTION) or modes[GENERAL])[0]
        total = first.figures["cargo_fijo"].value + _consumption(user) * first.figures["cargo_variable"].value
        labels = {"empresa": company, "concepto": user, "sujeto": market}
        yield labels | {"modalidad": first.labels["modalidad"], "valor": rounded(total)}, first


def _consumption(user: str) -> Fraction:
    return Fraction(_HOUSEHOLD_M3 if user.startswith("estrato") else _BUSINESS_M3)


def bill_changes(lines: Mapping[str, Sequence[Line]], billed: Ledger, costs: Ledger) -> list[Change]:
    """In each market: strata 1 and 2, the other household that moved most, and the business that did."""
    by_charge = {id(line.figures.get("cuv")): line for line in lines[UNIT_COSTS.name]}
    moved: defaultdict[tuple[str, ...], list[Change]] = defaultdict(list)
    for bill, line in bills(lines[USER_CHARGES.name]):
        if not (last := billed.last(bill)) or not last["valor"] or last["valor"] == bill["valor"]:
            continue
        user, charge = bill["concepto"], line.figures["cargo_variable"]
        source = (
            next(charge.figures()) if charge.name == "cargo_variable" else charge
        )  # Before its contribution.
        driver: tuple[str, Decimal | None] = _reason_of(source), None
        if last["modalidad"] != bill["modalidad"]:
            driver = f"{'entró a' if bill['modalidad'] == OPTION else 'salió de'} la opción tarifaria", None
        elif (cost := by_charge.get(id(source))) and (before := costs.last(cost.labels)):
            driver = (
                _driver_of(cost, before) if before["cuv"] != rounded(source.value) else ("cargo fijo", None)
            )
        group = user if user in ("estrato 1", "estrato 2") else str(_consumption(user))
        figure = f"Factura de {_consumption(user)} m³"
        change = Change(
            bill["empresa"], f"{bill['sujeto']}, {user}", figure, last["valor"], bill["valor"], *driver
        )
        moved[bill["empresa"], bill["sujeto"], group].append(change)
    return [
        max(changes, key=lambda change: abs(change.now / change.before - 1))._replace(rows=len(changes))
        for changes in moved.values()
    ]


def _driver_of(line: Line, last: RowValues) -> tuple[str, Decimal | None]:
    row = {field.name: field.stored(line.values.get(field.name)) for field in UNIT_COSTS.fields}
    if driver := UNIT_COSTS.driver(last, row):
        return _DRIVERS.get(driver[0], driver[0].capitalize()), driver[1]
    return "redondeo" if row["g"] is not None and last["g"] is not None else "valor dado", None


def _reason_of(figure: Figure) -> str:
    if not figure.operands:
        return "valor dado"
    names = {operand.name for operand in figure.figures()}
    return figure.note.removeprefix("rige ") or ("Meq y subsidio dado" if "subsidio_pct" in names else "IPC")
