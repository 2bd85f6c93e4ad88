"""LPG from March 1998: Circular CREG 002 de 1998. It exists to reproduce tariffs from before 2010."""

from pipeline.engine.filters import TOWN, Filter
from pipeline.engine.regime import Regime, UserSummary
from pipeline.inputs.guide import sheet_guides
from pipeline.tariffs.lpg1998 import inputs, outputs
from pipeline.tariffs.lpg1998.compute import compute
from pipeline.tariffs.lpg1998.rules import SECOND_YEAR, january_of_tariff_year
from pipeline.tariffs.lpg1998.titles import TITLES

REGIME = Regime(
    name="glp1998",
    title="GLP, régimen de 1998",
    to_begin="«localidades» y sus parámetros",
    tables=inputs.TABLES,
    parameters=inputs.PARAMETERS,
    outputs=(outputs.FIGURES,),
    state=(),
    compute=compute,
    titles=TITLES,
    guides=sheet_guides(__file__),
    user_summary=UserSummary(("concepto",)),
    filters=(TOWN, Filter("concepto", ("concepto",), "Una cifra del régimen de 1998, como pd20.")),
    indices_needed=lambda _, month: (
        [("ipc", "1998-01"), ("ipc", january_of_tariff_year(month))] * (month >= SECOND_YEAR)
    ),
    is_current=False,
)
