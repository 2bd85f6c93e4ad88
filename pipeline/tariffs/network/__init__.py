"""Gas by network: Resolución CREG 137 de 2013, with subsidies and the tariff option."""

from pipeline.tariffs.network import outputs, tables
from pipeline.tariffs.network.outcome import compute
from pipeline.tariffs.regime import Regime

REGIME = Regime(
    name="redes",
    title="Gas by network",
    tables=tables.TABLES,
    parameters=tables.PARAMETERS,
    outputs=outputs.OUTPUTS,
    state=outputs.STATE,
    compute=compute,
)
