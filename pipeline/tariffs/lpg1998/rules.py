"""The sections of Circular CREG 002 de 1998 that the formulas cite, and its dates."""

from pipeline.basics.months import shift
from pipeline.engine.figure import Rule, assumed

CIRCULAR = "Circular CREG 002 de 1998"
FIRST_MONTH, SECOND_YEAR = "1998-03", "1999-03"

FOB_FREIGHT = assumed(
    f"{CIRCULAR}, numeral 2",
    "Una exportación FOB toma el promedio de los fletes de exportación de los 36 meses, ponderado por"
    " barriles.",
)
CYLINDER_TRANSPORT = assumed(
    f"{CIRCULAR}, numeral 9 b",
    "El transporte de un cilindro es el costo por galón multiplicado por los galones que contiene.",
)


def section(number: str) -> Rule:
    return Rule(f"{CIRCULAR}, numeral {number}")


def january_of_tariff_year(month: str) -> str:
    """The tariff year starts in March."""
    return f"{shift(month, -2)[:4]}-01"
