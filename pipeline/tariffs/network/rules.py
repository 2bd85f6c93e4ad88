"""The rules of gas by network that the formulas cite."""

from pipeline.engine.figure import Rule, Standing, assumed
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

PURCHASES = assumed(
    RESOLUTION, "G y T son el costo total de las compras del mercado dividido entre su volumen."
)
BALANCE = assumed(
    OPTION_RESOLUTION,
    "El saldo suma (CUv − CUvA) por las ventas del mes anterior, y el total gana un mes de interés.",
)
ABOVE_SUBSISTENCE = Rule(OPTION_RESOLUTION, Standing.NOTICE)


def tariff_step(name: str, law: Enactment | None) -> Rule:
    """The month's step cites its law. Another is the company's own choice."""
    if law and law.value == name and law.assumption:
        return assumed(law.source, law.assumption)
    if law and law.value == name:
        return Rule(f"{law.source}: regla «{name}»", Standing.TEXT_AND_TARIFFS)
    return assumed(
        "Parámetro regla_subsidio", f"La tarifa subsidiada sigue la regla «{name}», que no es la del mes."
    )
