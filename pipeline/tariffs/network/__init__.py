"""Gas by network: Resolución CREG 137 de 2013, with subsidies and the tariff option."""

from pipeline.engine.filters import TOWN, Filter
from pipeline.engine.regime import Regime, UserSummary
from pipeline.inputs.common import STRATUM
from pipeline.inputs.guide import sheet_guides
from pipeline.notice.exports import BILLING, SUI
from pipeline.tariffs.network import inputs, outputs
from pipeline.tariffs.network.billed import PURCHASES
from pipeline.tariffs.network.compute import compute
from pipeline.tariffs.network.indices import indices_needed
from pipeline.tariffs.network.inspection.report import inspect_files
from pipeline.tariffs.network.market import NO_EXEMPTION_FOR_LPG
from pipeline.tariffs.network.modes import MODES_FOLLOW_THE_OPTION
from pipeline.tariffs.network.titles import TITLES

_START = inputs.RANGES.by_name["desde_m3"]

REGIME = Regime(
    name="redes",
    title="Gas por red",
    product="Gas por red",
    to_begin="«mercados», «rangos» y «subsidios»",
    tables=inputs.TABLES,
    parameters=inputs.PARAMETERS,
    outputs=outputs.OUTPUTS,
    state=outputs.STATE,
    compute=compute,
    guides=sheet_guides(__file__),
    purchases=PURCHASES,
    titles=TITLES,
    exports=(BILLING, SUI),
    indices_needed=indices_needed,
    revisions=(MODES_FOLLOW_THE_OPTION, NO_EXEMPTION_FOR_LPG),
    inspect=inspect_files,
    user_summary=UserSummary(
        ("usuario", "tipo_usuario", "modalidad"), default_labels=(inputs.GENERAL,), range_start="desde_m3"
    ),
    filters=(
        TOWN,
        Filter("mercado", ("mercado",), "Su nombre, o parte de él.", is_subject=True, is_place=True),
        Filter("usuario", ("tipo_usuario", "usuario"), "Un tipo de usuario, o un usuario como comercial."),
        Filter(
            "estrato",
            ("estrato", "usuario"),
            "De 1 a 6.",
            figure=STRATUM,
            spellings=lambda n: (n, f"estrato {n}"),
        ),
        Filter("modalidad", ("modalidad",), "general u opcion."),
        Filter("desde", ("desde_m3",), "Donde empieza un rango de consumo, en m³.", figure=_START),
    ),
)
