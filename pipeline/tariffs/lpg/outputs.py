"""What LPG in cylinders and tanks publishes and remembers."""

from pipeline.engine import layout
from pipeline.engine.layout import Field, Layout, money
from pipeline.tariffs.lpg.inputs import COMPONENTS, KG

SITE = ("empresa", "planta", "codigo_dane", "municipio", "departamento")
_KEY = (*SITE, "canal", "cilindro_kg")
_ROW = (
    layout.MONTH,
    layout.COMPANY,
    Field("planta", "Planta de envasado."),
    Field("codigo_dane", "Código DANE del lugar."),
    Field("municipio", "Municipio, cabecera o centro poblado."),
    Field("departamento", "Departamento."),
    Field("canal", "domicilio, expendio, punto_venta o tanque."),
    Field("cilindro_kg", "Contenido del cilindro. En blanco para tanques.", 2, "kg", trim=True),
)
_MONTHS = (
    Field("mes_base", "Primer mes en que se publicó la fila."),
    Field("mes_actualizacion", "Mes en que se calcularon las cifras que la fila publica."),
)

UNIT_COSTS = Layout(
    "cu_glp",
    "Costo unitario del GLP en cilindros y tanques.",
    (
        *_ROW,
        money("g", "Costo de compra del gas.", KG),
        money("t", "Costo de transporte por ducto.", KG),
        money("n", "Margen de comercialización mayorista.", KG),
        money("z", "Margen de seguridad.", KG),
        money("d", "Cargo de distribución: D, Dpv o Dt, según el canal.", KG),
        money("c", "Cargo de comercialización minorista.", KG),
        money("cu", "Costo unitario: la suma de los anteriores.", KG),
        Field("precio_cilindro", "Precio del cilindro, en pesos enteros.", 0, "$"),
    ),
    _KEY,
    results=("cu", "precio_cilindro"),
    components=COMPONENTS,
    billed=("cu", "precio_cilindro"),
)

PRICE_INDICES = Layout(
    "indices_glp",
    "Índices de precios del anexo 1, sobre las cifras calculadas este mes.",
    (
        *_ROW,
        *_MONTHS,
        *(
            money(f"i_{name}", f"Índice de {name.upper()}. En blanco si su base es 0.")
            for name in ("cu", *COMPONENTS)
        ),
        Field("supera_umbral", "sí o no: si algún índice varió 3 % o más desde la última actualización."),
    ),
    _KEY,
    is_public=False,
)

HISTORY = Layout(
    "glp",
    "Cada fila de GLP que se ha publicado: sus últimas cifras y las de su mes base.",
    (*_ROW, *_MONTHS, *map(money, COMPONENTS), *(money(f"{name}_base") for name in COMPONENTS)),
    _KEY,
)
