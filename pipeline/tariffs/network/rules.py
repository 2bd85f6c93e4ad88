"""The rules of gas by network that the formulas cite."""

from pipeline.engine.figure import Rule, Standing, assumed, from_practice
from pipeline.inputs.catalogue import Enactment

RESOLUTION = "Resolución CREG 137 de 2013"
OPTION_RESOLUTION = "Resolución CREG 048 de 2020"
SUBSIDY_RESOLUTION = "Resolución CREG 003 de 2021"
SUBSIDY_LAW = "Ley 1117 de 2006, art. 3"

UNIT_COST = Rule(RESOLUTION, Standing.NOTICE)
INDEXATION = Rule("Actualización mensual de los cargos aprobados", Standing.NOTICE)
OPTION_CHARGE = Rule(OPTION_RESOLUTION, Standing.NOTICE)
EQUIVALENT_COST = Rule(
    f"{SUBSIDY_RESOLUTION}, art. 2, que ratifica la 186 de 2013", Standing.TEXT_AND_TARIFFS
)
NO_CONSUMPTION = Rule(f"{SUBSIDY_RESOLUTION}, art. 2, parágrafo 2")
SUBSIDY = Rule(f"{SUBSIDY_RESOLUTION}, art. 3", Standing.TEXT_AND_TARIFFS)
SUBSIDY_CAP = Rule(f"{SUBSIDY_LAW}; {SUBSIDY_RESOLUTION}, arts. 3, 4 y 8")
CONTRIBUTION = Rule("Ley 142 de 1994, art. 89.1; Decreto 847 de 2001, art. 1")

_PRACTICE = "Programas de operadores y reporte al SUI"
PURCHASES = from_practice(
    _PRACTICE, "G y T son el costo total de las compras del mercado dividido entre su volumen."
)
INVOICES = from_practice(
    _PRACTICE, "Cada línea de una factura se divide entre el volumen de todos los mercados que cubre."
)
ENERGY = from_practice(_PRACTICE, "Un volumen en MBTU se lleva a m³ con el poder calorífico del mercado.")
BY_THE_KILO = from_practice(_PRACTICE, "En GLP por red, G y T por kilo se llevan a m³ con el Fv del mercado.")
TWO_PARTS = from_practice(_PRACTICE, "La inversión de D sigue el IPP, y su AOM sigue el IPC.")
PRODUCTIVITY_SINCE = from_practice(
    _PRACTICE, "La productividad de Cf cuenta desde su propio mes hasta el de la tarifa."
)

VOLUME = assumed(
    RESOLUTION,
    "El volumen es el gas que entró al mercado para usuarios regulados en el mes de las facturas.",
)
DOWNLOADED_RATE = assumed(RESOLUTION, "Los dólares van a la TRM del último día del mes anterior.")
PRODUCTIVITY_OF_AOM = assumed(
    "Resolución CREG 202 de 2013", "En un D de dos partes, la productividad se aplica solo al AOM."
)
MONTHLY_RATE = assumed(
    OPTION_RESOLUTION, "El interés mensual es (1 + EA)^(1/12) − 1, con cuatro decimales de porcentaje."
)
BALANCE = assumed(
    OPTION_RESOLUTION,
    "El saldo suma (CUv − CUvA) por las ventas del mes anterior, y el total gana un mes de interés.",
)
ABOVE_SUBSISTENCE = assumed(
    OPTION_RESOLUTION, "Bajo la opción, los estratos 1 y 2 pagan CUvA por encima de la subsistencia."
)


def tariff_step(name: str, law: Enactment | None) -> Rule:
    """The month's step cites its law. Another is the company's own choice."""
    if law and law.value == name and law.assumption:
        return assumed(law.source, law.assumption)
    if law and law.value == name:
        return Rule(f"{law.source}: regla «{name}»", Standing.TEXT_AND_TARIFFS)
    return assumed(
        "Parámetro regla_subsidio", f"La tarifa subsidiada sigue la regla «{name}», que no es la del mes."
    )
