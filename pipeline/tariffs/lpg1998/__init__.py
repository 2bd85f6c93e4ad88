"""LPG from March 1998: Circular CREG 002 de 1998. It exists to reproduce tariffs from before 2010."""

from pipeline.tariffs.lpg1998 import outputs, tables
from pipeline.tariffs.lpg1998.outcome import compute
from pipeline.tariffs.regime import Regime

REGIME = Regime(
    name="glp1998",
    title="LPG, 1998 regime",
    tables=tables.TABLES,
    parameters=tables.PARAMETERS,
    outputs=(outputs.FIGURES,),
    state=(),
    compute=compute,
)
