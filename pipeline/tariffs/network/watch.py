"""Network tariffs against last month's: jumps, what vanished, and the largest changes."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Line
from pipeline.engine.regime import Change
from pipeline.engine.state import Ledger, RowValues
from pipeline.engine.watch.results import rename_hint
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.inputs import LAND_COSTS, MARKETS, OPTION
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS

# In the order of the chain, so that a jump is reported where it starts and not again in what follows from it.
_WATCHED = (
    (
        UNIT_COSTS.name,
        {
            "g": "G del mercado",
            "t": "T del mercado",
            "cargo_fijo": "El cargo fijo",
            "d": "El cargo D",
            "d_pleno": "El D pleno",
        },
    ),
    (UNIT_COSTS.name, {"cuv": "El CUv"}),
    (OPTION_CHARGES.name, {"cuva": "El CUvA"}),
    (SUBSIDISED.name, {"meq": "El costo equivalente"}),
    (SUBSIDISED.name, {"tarifa": "La tarifa subsidiada"}),
)
_DRIVERS = {"perdidas_pct": "pérdidas", "fpc": "fpc"}
_OF_THE_MARKET = ("g", "t", "cargo_fijo")


def subject_of(labels: RowValues) -> str:
    if "estrato" in labels:
        mode = ", con opción tarifaria" if labels["modalidad"] == OPTION else ""
        return f"{labels['mercado']}, estrato {labels['estrato']}{mode}"
    later_range = f", rango {labels['rango']}" if labels.get("rango", 1) > 1 else ""
    return f"{labels['mercado']}, {labels['tipo_usuario']}{later_range}"


def watch_jumps(context: Context, lines: Mapping[str, Sequence[Line]]) -> None:
    jumped: set[tuple[str, str]] = set()
    for table, concepts in _WATCHED:
        explained, seen = set(jumped), set()
        for line in lines[table]:
            company, market = line.labels["empresa"], line.labels["mercado"]
            for name in filter(line.figures.__contains__, concepts):
                subject = market if name in _OF_THE_MARKET else subject_of(line.labels)
                if (name, company, subject) in seen:
                    continue
                seen.add((name, company, subject))
                figure, is_echo = line.figures[name], (company, market) in explained
                if context.watch.see_figure(
                    concepts[name], company, subject, figure, figure.first_cell(), is_echo
                ):
                    jumped.add((company, market))


def watch_optional_components(context: Context, markets: Sequence[InputRow]) -> None:
    """These may be blank, so a cell or a column that was deleted by mistake would lower CUv unnoticed."""
    for column in (*LAND_COSTS, "fpc", "cv", "cc"):
        blank, lost = MARKETS.by_name[column].default or 0, []
        for row in markets:
            names = column, row["empresa"], row["mercado"]
            if row[column] not in (None, blank):
                context.watch.see(*names, row[column], row.at(column), explained=True)
            elif (before := context.watch.was_seen(*names)) is not None:
                lost.append((f"{row['mercado']} (era {spanish.number(before)})", row.at(column)))
        if lost:
            message = (
                f"«{column}» tenía un valor en {context.opening.month} y ahora cuenta como {blank} en "
                f"{spanish.listing((name for name, _ in lost), at_most=5)}. Escríbalo si todavía aplica."
            )
            context.watch.spoken_for.update(where for _, where in lost)
            context.report.add(Warn.COMPONENT_REMOVED, lost[0][1], message)


def renamed_market(context: Context, company: str, only: str | None = None) -> str:
    """The hint for a company that lost a market and gained another, which may be `only` this one."""
    remembered = [
        row for row in context.opening.table(UNIT_COSTS).to_pylist() if fold(row["empresa"]) == fold(company)
    ]
    known = {fold(row["mercado"]) for row in remembered}
    present = {
        fold(name): name for owner, name in context.inputs["mercados"].keyed() if fold(owner) == fold(company)
    }
    gone = {
        row["mercado"]
        for row in remembered
        if row["mes"] == context.opening.month and fold(row["mercado"]) not in present
    }
    return rename_hint(
        "mercado",
        sorted(gone),
        (name for key, name in present.items() if key not in known and only in (None, name)),
    )


def watch_vanished(
    context: Context, ledgers: Mapping[str, Ledger], markets: Iterable[tuple[str, str]]
) -> None:
    def market_of(record: RowValues) -> tuple[str, str]:
        return fold(record["empresa"]), fold(record["mercado"])

    present = {(fold(company), fold(market)) for company, market in markets}
    gone = [record for ledger in ledgers.values() for record in ledger.vanished()]
    whole = [record for record in gone if market_of(record) not in present]
    hint = next(
        filter(None, (renamed_market(context, name) for name in sorted({r["empresa"] for r in whole}))), ""
    )
    left = ledgers[OPTION_CHARGES.name].vanished()
    owing = {market_of(record) for record in left if record["saldo"]} if hint else set()  # Told below.
    names = (f"{r['mercado']} ({r['empresa']})" for r in whole if market_of(r) not in owing)
    context.watch.vanished("mercados", names, context.inputs["mercados"].source, hint)
    unsubsidised = context.report.has(Warn.NO_SUBSIDY)
    told = {
        market_of(row.values)
        for row in context.inputs["mercados"].rows()
        if row.at("mercado") in unsubsidised
    }
    with_the_option = {(market_of(record), OPTION) for record in left}
    partly = (
        r
        for r in gone
        if market_of(r) in present
        and "cuva" not in r
        and not ("estrato" in r and market_of(r) in told)
        and (market_of(r), r.get("modalidad")) not in with_the_option
    )
    context.watch.vanished("rangos o subsidios", (f"«{subject_of(record)}»" for record in partly))
    for record in left:
        who, where = f"{subject_of(record)} ({record['empresa']})", context.inputs["opcion_tarifaria"].source
        if record["saldo"]:
            remedy = "Si no salió de la opción, agréguela; si salió, el saldo ya no se recupera."
            message = (
                f"La opción tarifaria de {who} cerró {record['mes']} con un saldo de $"
                f" {spanish.number(record['saldo'])} y este"
                f" mes no tiene fila. {remedy if market_of(record) in present else hint or remedy}"
            )
            context.report.add(Warn.BALANCE_DROPPED, where, message)
        elif market_of(record) in present:
            message = (
                f"{who} salió de la opción tarifaria, y sus usuarios pagan la tarifa general. Si sigue en"
                " ella, agregue su fila."
            )
            context.report.add(Warn.OPTION_CHANGED, where, message)


def largest_changes(lines: Mapping[str, Sequence[Line]], ledgers: Mapping[str, Ledger]) -> list[Change]:
    """For each market and figure, the row that moved most."""
    moved: defaultdict[tuple[str, str, str], list[Change]] = defaultdict(list)
    for table, name, title in (
        (UNIT_COSTS.name, "cuv", "CUv"),
        (UNIT_COSTS.name, "cargo_fijo", "Cargo fijo"),
        (OPTION_CHARGES.name, "cuva", "CUvA"),
        (SUBSIDISED.name, "tarifa", "Tarifa subsidiada"),
    ):
        for line in lines[table]:
            last, figure = ledgers[table].last(line.labels), line.figures.get(name)
            if last and figure and last[name] and (now := rounded(figure.value)) != last[name]:
                subject = line.labels["mercado"] if name == "cargo_fijo" else subject_of(line.labels)
                driver = driver_of(line, last) if name == "cuv" else (reason_of(figure), None)
                moved[line.labels["empresa"], line.labels["mercado"], name].append(
                    Change(line.labels["empresa"], subject, title, last[name], now, *driver)
                )
    return [
        max(changes, key=lambda change: abs(change.now / change.before - 1))._replace(
            rows=len({c.subject for c in changes})
        )
        for changes in moved.values()
    ]


def driver_of(line: Line, last: RowValues) -> tuple[str, Decimal | None]:
    row = {field.name: field.stored(line.values.get(field.name)) for field in UNIT_COSTS.fields}
    if driver := UNIT_COSTS.driver(last, row):
        return _DRIVERS.get(driver[0], driver[0].capitalize()), driver[1]
    return "redondeo" if row["g"] is not None and last["g"] is not None else "valor dado", None


def reason_of(figure: Figure) -> str:
    if not figure.operands:
        return "valor dado"
    names = {operand.name for operand in figure.figures()}
    return figure.note.removeprefix("rige ") or ("Meq y subsidio dado" if "subsidio_pct" in names else "IPC")
