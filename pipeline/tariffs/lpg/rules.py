"""The rules of Resolución CREG 180 de 2009 that the formulas cite."""

from pipeline.engine.figure import Rule, assumed

RESOLUTION = "Resolución CREG 180 de 2009"

UNIT_COST = tuple(Rule(f"{RESOLUTION}, art. 3, literal {letter}") for letter in "abcd")
PURCHASE_COST = Rule(f"{RESOLUTION}, art. 4")
PRICE_CAP = Rule(f"{RESOLUTION}, art. 4, parágrafo 1")
TRANSPORT_COST = Rule(f"{RESOLUTION}, art. 5")
NO_PIPELINE = Rule(f"{RESOLUTION}, art. 5, parágrafo 1")
TRANSPORT_CAP = Rule(f"{RESOLUTION}, art. 5, parágrafo 2")
GIVEN_COSTS = Rule(f"{RESOLUTION}, art. 11")

CHARGES_ADD = assumed(
    f"{RESOLUTION}, art. 5",
    "TI, TAOM y Eco se suman. La copia consultada los muestra restando, pero los define como cargos.",
)
ALL_KILOS = assumed(
    f"{RESOLUTION}, art. 5",
    "Con base_transporte = total, el costo de los ductos se divide entre todos los kilos de la planta.",
)
ROUNDING = assumed(
    f"{RESOLUTION}, art. 3",
    "Cada componente se redondea al centavo, y CU es su suma. El precio del cilindro se redondea al peso,"
    " salvo que la empresa fije «redondeo_cilindro».",
)
INDEX_BASE = assumed(
    f"{RESOLUTION}, anexo 1",
    "La base de los índices es el primer mes en que se publicó cada fila con este programa.",
)
THRESHOLD = assumed(
    f"{RESOLUTION}, anexo 1",
    "El umbral se supera al subir o al bajar, y cuando un componente deja de ser cero.",
)
