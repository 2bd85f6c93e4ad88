"""What each LPG purchase weighs and was billed at, which is what the ledger adds up."""

from fractions import Fraction

from pipeline.basics.money import half_last_place
from pipeline.engine.context import Context
from pipeline.engine.purchases import Amounts, Purchases
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg import inputs


def _billed(context: Context, row: InputRow) -> Amounts:
    """Returns the kilos and the value of the gas alone, before any cap.

    A row's own total counts if its price is that total's, rounded. Otherwise the price counts, as in G.
    """
    kilos, price, total = row.exact("cantidad_kg"), row["precio_kg"], row["valor_total"]
    at_its_price = kilos * row.exact("precio_kg") if kilos else Fraction(0)
    if total is not None and (
        not kilos or abs(Fraction(total) - at_its_price) <= abs(kilos) * half_last_place(price)
    ):
        return Amounts(kilos, Fraction(total))
    return Amounts(kilos, at_its_price)


PURCHASES = Purchases(inputs.PURCHASES, "planta", _billed, has_kilos=True)
