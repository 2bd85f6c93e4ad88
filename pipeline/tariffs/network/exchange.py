"""Amounts in pesos: an invoice's line or a purchase, with its dollars at the rate that applies."""

from typing import NoReturn

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported, Where
from pipeline.basics.months import last_day_of, shift
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure, Scope, Term, given, optional, scope_of
from pipeline.inputs.common import DOWNLOADED_TRM
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import rules
from pipeline.tariffs.network.invoice_tables import PURCHASES


class ExchangeRates:
    """Each company's TRM of the month: its parameter, or else the one of a download."""

    def __init__(self, context: Context) -> None:
        self._context, self._refused = context, set[str]()
        self.used: dict[str, Figure] = {}

    def known(self, company: str) -> Figure | None:
        """Returns the rate if the month has one, whether or not anything is in dollars."""
        if self._context.is_set("trm", company):
            return self._context.parameter("trm", company)
        for row in self._context.inputs[DOWNLOADED_TRM.name].rows():
            note = f"la del {row['fecha']}, de la descarga del Banco de la República"
            origin, cited = row.at("trm"), (rules.DOWNLOADED_RATE,)
            return Figure(row["trm"], "trm", Scope("parametros"), origin=origin, rules=cited, note=note)
        return None

    def required(self, company: str, needed_by: Where) -> Figure:
        """Returns the rate. Its absence is one error, at the first amount that needs it."""
        if company not in self.used:
            if company in self._refused:
                raise AlreadyReported
            self.used[company] = self.known(company) or self._refuse(company, needed_by)
        return self.used[company]

    def _refuse(self, company: str, where: Where) -> NoReturn:
        context = self._context
        self._refused.add(company)
        if context.inputs["parametros"].is_faulty("parametro", "empresa").any():
            raise AlreadyReported  # It may be the row that could not be read.
        message = (
            "Hay cifras en dólares y falta la tasa de cambio. Agregue el parámetro «trm» en «parametros», o"
            " guarde en la carpeta del mes una descarga de la TRM del Banco de la República que traiga el"
            f" {spanish.day(last_day_of(shift(context.month, -1)))}."
        )
        raise context.report.fault(Error.MISSING_PARAMETER, where, message)


def line_in_pesos(line: InputRow, rates: ExchangeRates) -> Figure:
    """Returns what a line of `facturas_redes` is worth in pesos."""
    worth: Term = optional(line, "valor") or given(line, "cantidad") * given(line, "precio")
    if line["moneda"] == "USD":
        worth *= optional(line, "trm") or rates.required(line["empresa"], line.at("moneda"))
    return worth.named("valor_cop", scope_of(line))


def purchase_in_pesos(purchase: InputRow, column: str, rates: ExchangeRates) -> Figure:
    """Returns what the gas or the transport of a row of `compras_redes` is worth in pesos."""
    worth: Term = given(purchase, column)
    currency = next(name for name in PURCHASES.by_name[column].conversion.currency_in if purchase[name])
    if purchase[currency] == "USD":
        worth *= rates.required(purchase["empresa"], purchase.at(currency))
    return worth.named(f"{column}_cop", scope_of(purchase))
