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
NOTES = assumed(
    f"{RESOLUTION}, art. 4",
    "Una nota crédito o débito ajusta, antes de los máximos, las compras de su planta y su fuente que"
    " más se le"
    " parecen, en proporción a sus kilos.",
)
TRANSFERS = assumed(
    f"{RESOLUTION}, art. 4",
    "El gas de un traslado cuenta en la planta que lo recibe, con su precio, su máximo y su ruta. El"
    " flete por"
    " carretera no entra en T.",
)
STOCK = assumed(
    f"{RESOLUTION}, arts. 4 y 5",
    "Una planta sin compras, que vende de su inventario, conserva el último G y el último T que se le"
    " calcularon.",
)
EACH_MONTH = assumed(
    f"{RESOLUTION}, art. 11 y anexo 1",
    "Con actualizacion = mensual, las cifras calculadas se publican cada mes, sin esperar a que un"
    " índice pase"
    " el umbral del 3 %.",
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
