"""Gas by network: Resolución CREG 137 de 2013, with subsidies and the tariff option."""

from pipeline.tariffs.network import tables
from pipeline.tariffs.network.outcome import compute
from pipeline.tariffs.regime import Regime

REGIME = Regime(
    name="redes",
    title="Gas by network",
    tables=tables.TABLES,
    parameters=tables.PARAMETERS,
    outputs=tables.OUTPUTS,
    state=tables.STATE,
    compute=compute,
)
