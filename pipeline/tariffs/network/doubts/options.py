"""Doubts about the tariff option: its start, its balance and its end. Also opening values typed over."""

from collections.abc import Iterator, Mapping

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject, Where
from pipeline.basics.money import rounded
from pipeline.basics.months import shift
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.figure import closure
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger, RowValues, sort_key
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.tables.data import subject_of as row_subject
from pipeline.tariffs.network.inputs import GENERAL, OPTION, OPTIONS, SUBSIDIES
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import subject_of
from pipeline.tariffs.network.tariff_option import LONGEST_MONTHS, months_gone
from pipeline.tariffs.network.users import SUBSIDISED_STRATA, covered_users

_FAR = 2


def opening_values(context: Context, row: InputRow, line: Line, last: RowValues | None) -> Iterator[Doubt]:
    """Yields the typed opening values of a subsidy or an option that were used in place of the
    published ones.
    """
    if not last or last["mes"] != shift(context.month, -1):
        return
    for name, published in last.items():
        typed = row.values.get(column := f"{name}_anterior")
        is_another = None not in (typed, published) and rounded(row[column]) != published
        if is_another and any(part.origin == row.at(column) for part in closure(line.figures.values())):
            text = (
                f"«{column}» es {spanish.number(row[column], 2)}, pero en {last['mes']} se publicó"
                f" {spanish.number(published)}. Se usó el de esta celda. Bórrelo para partir del publicado."
            )
            yield Doubt(
                Warn.OPENING_OVERRIDDEN, row.at(column), row.subject(column)._replace(value=text), text
            )


def of_an_option(market: Market, row: InputRow, line: Line, last: RowValues | None) -> Iterator[Doubt]:
    def doubt(code: Warn, column: str, text: str) -> Doubt:
        return Doubt(code, row.at(column), row.subject(column)._replace(value=text), text)

    previous, cuv = shift(market.context.month, -1), line.figures["cuv"].value
    used = {part.name: part.value for part in line.figures["cuva"].figures()}
    if row["cuva"] is None and row["cuva_anterior"] is None and not (last and last["mes"] == previous):
        text = (
            f"{subject_of(line.labels)} entra a la opción tarifaria, con un saldo de $"
            f" {spanish.number(used['saldo_anterior'])} y desde el CUv de {previous}:"
            f" {spanish.number(used['cuva_anterior'], 2)}. Para partir de otros, escriba «cuva_anterior» y"
            " «saldo_anterior»."
        )
        yield doubt(Warn.OPTION_CHANGED, "mercado", text)
    elif row["cuva"] is None and row["cuva_anterior"] and not cuv / _FAR < row["cuva_anterior"] < cuv * _FAR:
        text = (
            f"«cuva_anterior» es {spanish.number(row['cuva_anterior'])}, y el CUv de este mes"
            f" {spanish.number(cuv, 2)}. Revíselo."
        )
        yield doubt(Warn.UNUSUAL_VALUE, "cuva_anterior", text)

    if not (users := covered_users(market, fold(row["tipo_usuario"]))):
        text = f"Esta opción no cubre a ningún usuario de «{market.name}». Use un tipo de sus rangos."
        yield doubt(Warn.IGNORED_VALUE, "tipo_usuario", text)
    elif row["estratos"] and not any(user.stratum for user in users):
        text = "Esta opción no cubre a ningún hogar, así que «estratos» no cuenta. Bórrelo."
        yield doubt(Warn.IGNORED_VALUE, "estratos", text)

    if (months_gone(row, market.context.month) or 0) > LONGEST_MONTHS:
        text = (
            f"La opción de {subject_of(line.labels)} empezó en {row['mes_inicio']}, y sus"
            f" {LONGEST_MONTHS} meses"
            f" terminaron en {shift(row['mes_inicio'], LONGEST_MONTHS - 1)}. Confirme que puede seguir."
        )
        yield doubt(Warn.OPTION_EXPIRED, "mes_inicio", text)

    balance = line.figures.get("saldo")
    owed = last and last["saldo"] if row["saldo_anterior"] is None else row["saldo_anterior"]
    if balance and rounded(balance.value) < 0:
        text = (
            f"Con este CUvA el saldo queda en $ {spanish.number(balance.value, 2)}: se cobra más de lo"
            " diferido."
            " Revíselo."
        )
        yield doubt(Warn.UNUSUAL_VALUE, "cuva", text)
    elif owed and not balance:
        text = (
            f"El saldo de $ {spanish.number(owed, 2)} no pasa a este mes. Para llevarlo, escriba"
            " «ventas_anterior_m3» y, si falta el mes anterior, «saldo_anterior»."
        )
        yield doubt(Warn.BALANCE_DROPPED, "ventas_anterior_m3", text)


def options_left(
    context: Context, options: Ledger, markets: Mapping[tuple[str, ...], Market]
) -> Iterator[Doubt]:
    """Yields the options of last month that this month lacks."""
    present = set(map(sort_key, markets))
    for record in options.vanished():
        who, where = f"{subject_of(record)} ({record['empresa']})", context.inputs[OPTIONS.name].source
        subject = row_subject(OPTIONS.name, OPTIONS.key, record)
        subsidies = (record | {"estrato": stratum, "modalidad": OPTION} for stratum in SUBSIDISED_STRATA)
        rows = (subject, *(row_subject(SUBSIDIES.name, SUBSIDIES.key, row) for row in subsidies))
        gone: tuple[tuple[Warn, Where | Subject], ...] = tuple((Warn.VANISHED, row) for row in rows)
        for row in (
            context.inputs[SUBSIDIES.name]
            .grouped("empresa", "mercado", "modalidad")
            .get((record["empresa"], record["mercado"], OPTION), [])
        ):
            gone += ((Warn.IGNORED_VALUE, row.at("consumo_promedio_m3")),)
        if record["saldo"]:
            text = (
                f"La opción tarifaria de {who} cerró {record['mes']} con un saldo de $"
                f" {spanish.number(record['saldo'])} y este mes no tiene fila. Si no salió de la opción,"
                " agréguela; si salió, el saldo ya no se recupera."
            )
            yield Doubt(Warn.BALANCE_DROPPED, where, subject._replace(value=text), text, accounts_for=gone)
        elif sort_key((record["empresa"], record["mercado"])) in present:
            text = (
                f"{who} salió de la opción tarifaria, y sus usuarios pagan la tarifa general. Si sigue en"
                " ella, agregue su fila."
            )
            yield Doubt(Warn.OPTION_CHANGED, where, subject, text, accounts_for=gone)


def leftover_rows(
    market: Market, rows: list[InputRow], subsidised: set[tuple[int, str]], subsidies: Ledger
) -> Iterator[Doubt]:
    """Yields the rows of `subsidios` in a mode that the market left.

    In the month that it leaves, it is told so.
    """
    for row in rows:
        last = subsidies.last(row.values)
        if last and (row["estrato"], row["modalidad"]) not in subsidised:
            has_general = any(
                (other["estrato"], other["modalidad"]) == (row["estrato"], GENERAL) for other in rows
            )
            remedy = "Bórrela" if has_general else f"Se tomó como «{GENERAL}»: cámbiela"
            text = (
                f"«{market.name}» ya no está en la opción tarifaria, y tiene una fila de esa modalidad."
                f" {remedy}."
            )
            if last["mes"] != shift(market.context.month, -1):
                yield Doubt(Warn.IGNORED_VALUE, row.at("modalidad"), row.subject(), text, links=(text,))
