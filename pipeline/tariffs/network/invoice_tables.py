"""The input tables that G and T are computed from: suppliers' invoices, and one market's purchases."""

import re
from decimal import Decimal
from fractions import Fraction

from pipeline.basics.codes import Error, Warn
from pipeline.basics.money import half_last_place
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import (
    MAX_AMOUNT,
    POSITIVE,
    Bounds,
    Column,
    Conversion,
    Kind,
    Plausibility,
    Reference,
    RowCheck,
    Table,
    Target,
    UpdateFrequency,
    amount,
    label,
)
from pipeline.inputs.common import COMPANY, PURCHASES_MONTH, TRM
from pipeline.tariffs.network.names import IN_MARKETS, MARKET

LAND_COSTS = ("t_terrestre", "compresion", "almacenamiento")
"""The components that are added to T."""
COMPONENTS = ("g", "t", *LAND_COSTS)

_ANY_SIGN = Bounds(above=-MAX_AMOUNT, at_most=MAX_AMOUNT)
_CONTRACT = Column("contrato", Kind.TEXT, "Contrato.")
_DATE = Column(
    "fecha",
    Kind.DATE,
    "Fecha de la factura. Con «mes_compras», solo cuentan las de ese mes.",
    frequency=UpdateFrequency.MONTHLY,
)
# Lines are of unrelated sizes, and one such as firm capacity may repeat its figures every month.
_OF_A_LINE = Plausibility(is_list=True, serves=("valor", "precio"))
_SUBTRACTS = re.compile("notas?(de)?credito|ventas?(de)?excedente")
# Whatever its unit, gas costs more pesos than the first, and fewer dollars than the second.
_LOWEST_IN_PESOS, _HIGHEST_IN_DOLLARS = 50, 1000
# Transport costs this many dollars. A lower price may be a levy's rate, such as 0.03.
_TRANSPORT_IN_DOLLARS = (0.1, 10)


def _disagree(value: Decimal | None, quantity: Decimal | None, price: Decimal | None) -> bool:
    """Says whether a line's value is further from its quantity times its price than rounding explains."""
    if value is None or quantity is None or price is None:
        return False
    slack = abs(Fraction(quantity)) * half_last_place(price) + half_last_place(value)
    return abs(Fraction(value) - Fraction(quantity) * Fraction(price)) > slack


def _adds_a_credit(concept: str | None, value: Decimal | None, *factors: Decimal | None) -> bool:
    worth = (factors[0] or 0) * (factors[1] or 0) if value is None else value
    return worth > 0 and bool(_SUBTRACTS.search(fold(concept or "")))


def _is_in_another_currency(price: Decimal | None, currency: str, component: str) -> bool:
    if price and component == "t" and currency == "COP":
        return _TRANSPORT_IN_DOLLARS[0] < abs(price) < _TRANSPORT_IN_DOLLARS[1]
    if not price or component != "g":
        return False
    return abs(price) > _HIGHEST_IN_DOLLARS if currency == "USD" else abs(price) < _LOWEST_IN_PESOS


INVOICES = Table(
    "facturas_redes",
    "Redes: las líneas de las facturas de los proveedores, si de ellas salen G o T.",
    (
        COMPANY,
        MARKET.but(required=False, help="Un mercado, un grupo o una zona. En blanco, toda la empresa."),
        Column("componente", Kind.CHOICE, "Costo al que va la línea.", required=True, choices=COMPONENTS),
        Column("concepto", Kind.TEXT, "Qué se cobra, como «Suministro en firme».", required=True),
        amount(
            "cantidad",
            "Lo facturado, en la unidad a la que se refiere «precio».",
            "",
            frequency=UpdateFrequency.MONTHLY,
            bounds=_ANY_SIGN,
            conversion=Conversion(measured_like="precio"),
            plausibility=_OF_A_LINE,
        ),
        Column(
            "precio",
            Kind.NUMBER,
            "Precio de cada unidad de «cantidad».",
            "$ o USD",
            frequency=UpdateFrequency.MONTHLY,
            aliases=("precio unitario",),
            bounds=_ANY_SIGN,
            conversion=Conversion(currency_in=("moneda",), measured_like="cantidad"),
            plausibility=_OF_A_LINE,
        ),
        amount(
            "valor",
            "Valor de la línea; en blanco, cantidad × precio. Una nota crédito o una venta de excedentes es"
            " negativa.",
            "$ o USD",
            frequency=UpdateFrequency.MONTHLY,
            aliases=("valor total",),
            bounds=_ANY_SIGN,
            conversion=Conversion(currency_in=("moneda",)),
            plausibility=_OF_A_LINE,
        ),
        Column("moneda", Kind.CHOICE, "Moneda de la línea.", choices=("COP", "USD"), default="COP"),
        TRM.column.but(
            help="Tasa de cambio pactada para esta línea. En blanco, la del mes.",
            title="TRM",
            plausibility=TRM.column.plausibility._replace(serves=("trm",)),
        ),
        _CONTRACT,
        _DATE,
    ),
    named_by=("empresa", "mercado", "componente", "concepto"),
    month_chosen_by=PURCHASES_MONTH.column.name,
    signed=("cantidad", "valor"),
    checks=(
        RowCheck(
            Error.MISSING_VALUE,
            ("valor", "cantidad", "precio"),
            lambda value, quantity, price: value is None and quantity is None and price is None,
            "La línea no tiene valor. Escriba «valor», o «cantidad» y «precio»; si este mes no se facturó,"
            " borre la fila.",
        ),
        *(
            RowCheck(
                Error.MISSING_VALUE,
                (blank, filled, "valor"),
                lambda one, other, value: one is None and other is not None and value is None,
                f"La línea trae «{filled}» y le falta «{blank}». Escriba ese dato, o su «valor».",
            )
            for blank, filled in (("precio", "cantidad"), ("cantidad", "precio"))
        ),
        RowCheck(
            Error.OUT_OF_RANGE,
            ("precio", "cantidad"),
            lambda price, quantity: (price or 0) < 0 and (quantity or 0) < 0,
            "«cantidad» y «precio» son negativos, y la línea sumaría. Si resta, deje negativo solo uno.",
        ),
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("valor", "cantidad", "precio"),
            _disagree,
            "«valor» es {valor}, y no es {cantidad} × {precio}. Revise las tres cifras y sus signos, o deje"
            " solo «valor».",
        ),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("concepto", "valor", "cantidad", "precio"),
            _adds_a_credit,
            "«{concepto}» es positiva, y se sumó al costo. Si resta, escríbala con signo menos.",
        ),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("precio", "moneda", "componente"),
            _is_in_another_currency,
            "Un precio de {precio} {moneda} es poco usual para el gas o su transporte. Revise «moneda».",
        ),
    ),
    references=(
        Reference(
            ("empresa",), (Target("mercados"),), "«{empresa}» no tiene mercados. Agréguelos en «mercados»."
        ),
        Reference(
            ("empresa", "mercado"),
            tuple(Target("mercados", ("empresa", name)) for name in ("mercado", "grupo", "zona")),
            "«{empresa}» no tiene un mercado, un grupo ni una zona «{mercado}», y nadie pagaría esta línea."
            " Corrija el nombre, o escríbalo en «mercados».",
        ),
    ),
)

PURCHASES = Table(
    "compras_redes",
    "Redes: las compras de un solo mercado, cada una con su volumen. Es un caso de «facturas_redes».",
    (
        COMPANY,
        MARKET,
        label("fuente", "Campo o proveedor."),
        amount(
            "volumen_m3",
            "Volumen comprado.",
            "m³",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            bounds=POSITIVE,
        ),
        amount(
            "costo_gas",
            "Costo total del gas.",
            "$ o USD",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            title="Costo del gas",
            conversion=Conversion(currency_in=("moneda",)),
            plausibility=Plausibility(paid_for="volumen_m3"),
        ),
        amount(
            "costo_transporte",
            "Costo total del transporte.",
            "$ o USD",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            title="Costo del transporte",
            conversion=Conversion(currency_in=("moneda_transporte", "moneda")),
            plausibility=Plausibility(is_near=("costo_gas", 25), paid_for="volumen_m3"),
        ),
        Column("moneda", Kind.CHOICE, "Moneda de los costos.", choices=("COP", "USD"), default="COP"),
        Column(
            "moneda_transporte",
            Kind.CHOICE,
            "Moneda del transporte, si no es la del gas.",
            choices=("COP", "USD"),
            aliases=("moneda del transporte",),
        ),
        _CONTRACT,
        _DATE,
    ),
    month_chosen_by=PURCHASES_MONTH.column.name,
    signed=("volumen_m3", "costo_gas", "costo_transporte"),
    is_superseded=True,
    references=(IN_MARKETS,),
)
