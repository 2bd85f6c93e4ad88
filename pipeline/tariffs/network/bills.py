"""What a typical user pays in each market, by which the review ranks the month's changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.money import rounded, trimmed
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Line
from pipeline.engine.regime import Change
from pipeline.engine.state import Ledger, RowValues
from pipeline.tariffs.network.inputs import GENERAL, OPTION
from pipeline.tariffs.network.outputs import UNIT_COSTS, USER_CHARGES

_HOUSEHOLD_M3, _BUSINESS_M3 = 15, 100
_AT_COST = "estrato 4"  # It has no subsidy, so its first line ends where the residential range does.
_MODES = {GENERAL: "sin opción tarifaria", OPTION: "con opción tarifaria"}
_DRIVERS = {"perdidas_pct": "pérdidas", "fpc": "fpc"}

Driver = tuple[str, Decimal | None]


class Bill(NamedTuple):
    """A user's first charges: as the state keeps them, and as a line for each mode."""

    record: RowValues
    lines: dict[str, Line]


def bills(lines: Sequence[Line]) -> Iterator[Bill]:
    """Yields each user's charges for the first range, or for the subsidised consumption."""
    firsts: defaultdict[tuple[str, ...], dict[str, Line]] = defaultdict(dict)
    for line in lines:
        whose = tuple(line.labels[name] for name in ("empresa", "mercado", "usuario"))
        firsts[whose].setdefault(line.labels["modalidad"], line)
    for (company, market, user), modes in firsts.items():
        first = modes.get(OPTION) or modes[GENERAL]
        fixed, variable = (first.figures[name].value for name in ("cargo_fijo", "cargo_variable"))
        at_cost = firsts.get((company, market, _AT_COST), {}) if user.startswith("estrato") else {}
        tops = (line.labels["hasta_m3"] for line in (first, *at_cost.values()))
        record = {
            "empresa": company,
            "concepto": user,
            "sujeto": market,
            # Earlier releases kept only these two, and their review pages are verified against them.
            "modalidad": first.labels["modalidad"],
            "valor": rounded(fixed + _typical(user) * variable),
            "cargo_fijo": rounded(fixed),
            "hasta_m3": min(map(rounded, filter(None, tops)), default=None),
        }
        charges = {mode: rounded(line.figures["cargo_variable"].value) for mode, line in modes.items()}
        yield Bill(record | charges, modes)


def _typical(user: str) -> int:
    return _HOUSEHOLD_M3 if user.startswith("estrato") else _BUSINESS_M3


def _totals(record: RowValues, volume: Decimal) -> dict[str, Decimal]:
    """Returns the bill for a volume in each mode. An earlier release's record has it for one volume only."""
    if record["cargo_fijo"] is None:
        return {record["modalidad"]: record["valor"]} if volume == _typical(record["concepto"]) else {}
    modes = (mode for mode in _MODES if record.get(mode) is not None)
    return {mode: rounded(record["cargo_fijo"] + volume * record[mode]) for mode in modes}


def bill_changes(lines: Mapping[str, Sequence[Line]], billed: Ledger, costs: Ledger) -> list[Change]:
    """In each market: strata 1 and 2, the other household that moved most, and the business that did."""
    by_charge = {id(line.figures.get("cuv")): line for line in lines[UNIT_COSTS.name]}
    moved: defaultdict[tuple[object, ...], list[list[Change]]] = defaultdict(list)
    for bill in bills(lines[USER_CHARGES.name]):
        if (last := billed.last(bill.record)) and (changes := list(_changes(bill, last, by_charge, costs))):
            company, market, user = (bill.record[name] for name in ("empresa", "sujeto", "concepto"))
            kind = user if user in ("estrato 1", "estrato 2") else _typical(user)
            if any(change.now != change.before for change in changes):
                moved[company, market, kind, len(changes)].append(changes)
    return [
        change._replace(rows=len(users))
        for users in moved.values()
        for change in max(users, key=lambda own: max(abs(item.now / item.before - 1) for item in own))
    ]


def _changes(bill: Bill, last: RowValues, by_charge: Mapping[int, Line], costs: Ledger) -> Iterator[Change]:
    """Yields a user's bill in each mode, for a consumption that lies within both months' first range."""
    record, user = bill.record, bill.record["concepto"]
    volume = min(filter(None, (Decimal(_typical(user)), record["hasta_m3"], last["hasta_m3"])))
    before, now = _totals(last, volume), _totals(record, volume)
    if not before or not all(before.values()):
        return
    is_old = last["cargo_fijo"] is None
    if is_old and last["valor"] == record["valor"]:
        return
    modes = [mode for mode in _MODES if mode in before or (mode in now and not is_old)]
    for mode in modes:
        # Whoever had a mode that only one month offers is in the other mode in the other month.
        was, became = (mode if mode in totals else next(iter(totals)) for totals in (before, now))
        driver: Driver = "sin cambio", None
        if was != became:
            driver = f"{'entró a' if became == OPTION else 'salió de'} la opción tarifaria", None
        elif before[was] != now[became]:
            driver = _cause(bill.lines[became].figures["cargo_variable"], by_charge, costs)
        subject = [record["sujeto"], user, *([_MODES[mode]] if OPTION in (*before, *now) else [])]
        figure = f"Factura de {spanish.number(trimmed(volume))} m³"
        yield Change(record["empresa"], ", ".join(subject), figure, before[was], now[became], *driver)


def _cause(charge: Figure, by_charge: Mapping[int, Line], costs: Ledger) -> Driver:
    """Returns what moved a bill. It looks at the variable charge before its contribution."""
    source = next(charge.figures()) if charge.name == "cargo_variable" else charge
    if (cost := by_charge.get(id(source))) and (before := costs.last(cost.labels)):
        return _driver_of(cost, before) if before["cuv"] != rounded(source.value) else ("cargo fijo", None)
    return _reason_of(source), None


def _driver_of(line: Line, last: RowValues) -> Driver:
    row = {field.name: field.stored(line.values.get(field.name)) for field in UNIT_COSTS.fields}
    if driver := UNIT_COSTS.driver(last, row):
        return _DRIVERS.get(driver[0], driver[0].capitalize()), driver[1]
    return "redondeo" if row["g"] is not None and last["g"] is not None else "valor dado", None


def _reason_of(figure: Figure) -> str:
    if not figure.operands:
        return "valor dado"
    names = {operand.name for operand in figure.figures()}
    return figure.note.removeprefix("rige ") or ("Meq y subsidio dado" if "subsidio_pct" in names else "IPC")
