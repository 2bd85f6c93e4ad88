"""What each invoice's line or purchase was billed at, in pesos, which is what the ledger adds up."""

from fractions import Fraction

from pipeline.engine.context import Context
from pipeline.engine.purchases import Amounts, Purchases
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import invoice_tables
from pipeline.tariffs.network.exchange import ExchangeRates, line_in_pesos, purchase_in_pesos


def _line(context: Context, row: InputRow) -> Amounts:
    return Amounts(Fraction(0), line_in_pesos(row, ExchangeRates(context)).value)


def _gas_and_transport(context: Context, row: InputRow) -> Amounts:
    costs = (
        purchase_in_pesos(row, name, ExchangeRates(context)) for name in ("costo_gas", "costo_transporte")
    )
    return Amounts(Fraction(0), sum((cost.value for cost in costs), Fraction(0)))


PURCHASES = (
    Purchases(invoice_tables.INVOICES, "mercado", _line),
    Purchases(invoice_tables.PURCHASES, "mercado", _gas_and_transport),
)
