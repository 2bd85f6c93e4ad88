"""The rules of gas by network that the formulas cite."""

from pipeline.tariffs.figure import Rule, Standing, assumed

RESOLUTION = "Resolución CREG 137 de 2013"
OPTION_RESOLUTION = "Resolución CREG 048 de 2020"
SUBSIDY_LAW = "Ley 1117 de 2006, art. 3"

UNIT_COST = Rule(RESOLUTION, Standing.NOTICE)
INDEXATION = Rule("Actualización mensual de los cargos aprobados", Standing.NOTICE)
OPTION_CHARGE = Rule(OPTION_RESOLUTION, Standing.NOTICE)
EQUIVALENT_COST = Rule("Resolución CREG 186 de 2013", Standing.NOTICE)
CONTRIBUTION = Rule("Resolución CREG 015 de 1997", Standing.NOTICE)
SUBSIDY_CAP = Rule(SUBSIDY_LAW)

PURCHASES = assumed(
    RESOLUTION, "G y T son el costo total de las compras del mercado dividido entre su volumen."
)
BALANCE = assumed(
    OPTION_RESOLUTION,
    "El saldo suma (CUv − CUvA) por las ventas del mes anterior, y el total gana un mes de interés.",
)
ABOVE_SUBSISTENCE = assumed(
    OPTION_RESOLUTION,
    "Bajo la opción, los estratos 1 y 2 pagan CUvA por lo que pase del consumo de subsistencia.",
)
TARIFF_STEP = {
    "menor": assumed(SUBSIDY_LAW, "La tarifa subsidiada varía lo menor entre el IPC y el costo equivalente."),
    "ipc": assumed(
        SUBSIDY_LAW, "La tarifa subsidiada varía con el IPC, salvo que el costo equivalente baje."
    ),
}
