"""LPG in cylinders and tanks: Resolución CREG 180 de 2009."""

from pipeline.engine.filters import DEPARTMENT, TOWN, Filter
from pipeline.engine.regime import Regime, UserSummary
from pipeline.inputs.guide import sheet_guides
from pipeline.notice.exports import BILLING, POSTERS
from pipeline.tariffs.lpg import inputs, outputs
from pipeline.tariffs.lpg.billed import PURCHASES
from pipeline.tariffs.lpg.compute import compute
from pipeline.tariffs.lpg.expected import expected, frequencies
from pipeline.tariffs.lpg.notes import NOTES_ADJUST_PURCHASES
from pipeline.tariffs.lpg.received_annex import ANNEX
from pipeline.tariffs.lpg.titles import TITLES

REGIME = Regime(
    name="glp",
    title="GLP en cilindros y tanques",
    product="GLP en cilindros o tanques",
    to_begin="«compras» o «costos_planta», «distribucion», y «cargos_municipales» o «tanques»",
    tables=(*inputs.TABLES, ANNEX),
    parameters=inputs.PARAMETERS,
    outputs=(outputs.UNIT_COSTS, outputs.PRICE_INDICES),
    annexes=(outputs.ANNEX_COSTS,),
    state=(outputs.HISTORY, outputs.UNPUBLISHED_COSTS),
    compute=compute,
    guides=sheet_guides(__file__),
    purchases=(PURCHASES,),
    revisions=(NOTES_ADJUST_PURCHASES,),
    expected=expected,
    frequencies=frequencies,
    titles=TITLES,
    exports=(BILLING, POSTERS),
    first_day=15,
    deadlines={8: "insumos y anexo para minoristas", 15: "entran a regir las tarifas de GLP"},
    user_summary=UserSummary(("canal", "cilindro_kg"), total="precio_cilindro"),
    filters=(
        DEPARTMENT,
        TOWN,
        Filter("planta", ("planta",), "Su nombre, o parte de él.", is_subject=True),
        Filter("canal", ("canal",), "domicilio, expendio, punto_venta o tanque."),
        Filter("cilindro", ("cilindro_kg",), 'Su tamaño en kg, o como "40 lb".', figure=inputs.SIZE),
    ),
    wide_tables=(inputs.DISTRIBUTION, inputs.TOWN_CHARGES, inputs.TANKS),
)
