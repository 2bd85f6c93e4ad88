"""LPG in cylinders and tanks: Resolución CREG 180 de 2009."""

from pipeline.tariffs.lpg import outputs, tables
from pipeline.tariffs.lpg.outcome import compute
from pipeline.tariffs.regime import Regime

REGIME = Regime(
    name="glp",
    title="LPG in cylinders and tanks",
    tables=tables.TABLES,
    parameters=tables.PARAMETERS,
    outputs=(outputs.UNIT_COSTS, outputs.PRICE_INDICES),
    state=(outputs.HISTORY,),
    compute=compute,
    wide_tables=(tables.DISTRIBUTION, tables.TOWN_CHARGES, tables.TANKS),
)
