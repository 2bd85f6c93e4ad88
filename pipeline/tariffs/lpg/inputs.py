"""What LPG in cylinders and tanks reads."""

from pipeline.basics.codes import Error, Warn
from pipeline.engine.regime import legal_constants
from pipeline.inputs.catalogue import (
    MAX_AMOUNT,
    POSITIVE,
    Bounds,
    Column,
    Conversion,
    Kind,
    Parameter,
    Plausibility,
    Reference,
    RowCheck,
    Table,
    Target,
    UpdateFrequency,
    amount,
    label,
    price,
)
from pipeline.inputs.common import COMPANY, DEPARTMENT, PURCHASES_MONTH
from pipeline.inputs.sheets.units import UNIT_HEADERS
from pipeline.inputs.values.departments import SAN_ANDRES, department_code

KG = "$/kg"
CHANNELS = ("domicilio", "expendio", "punto_venta", "tanque")
HOME, SHOP, OUTLET, TANK = range(len(CHANNELS))
COMPONENTS = ("g", "t", "n", "z", "d", "c")

_USUAL_PRICE, _USUAL_CHARGE = (100, 12_000), (10, 10_000)
_PLANT = label("planta", "Planta de envasado.", aliases=("planta de envasado",))
_SOURCE = label("fuente", "Origen del gas: campo, refinería o importación.")
_TERMINAL = label("terminal", "Terminal del ducto donde se recibe el gas.")
_TRANCHE = label("tramo", "Nombre del tramo de ducto.")
# Art. 1: a vessel of more than 46 kg is a stationary tank.
SIZE = Column(
    "cilindro_kg",
    Kind.SIZE,
    "Contenido del cilindro, en kg. También vale 20 lb, 40 lb o 100 lb.",
    "kg",
    required=True,
    aliases=("tamaño", "tamaño del cilindro"),
    bounds=Bounds(above=0, at_most=46),
)
_PLACE = (
    label("municipio", "Municipio, cabecera o centro poblado."),
    DEPARTMENT,
    Column(
        "codigo_dane",
        Kind.DANE,
        "Código DANE, de 5 u 8 dígitos.",
        aliases=("dane", "cod dane", "divipola", "código divipola"),
        title="Código DANE",
    ),
)
_PLACE_KEY = ("empresa", "planta", "codigo_dane", "departamento", "municipio")
_ISLAND = "San Andrés y Providencia tiene su propia fórmula (art. 2, parágrafo 1). Quite esta fila."
_ON_THE_MAINLAND = (
    RowCheck(
        Error.OUT_OF_SCOPE, ("codigo_dane",), lambda code: code and code.startswith(SAN_ANDRES), _ISLAND
    ),
    RowCheck(
        Error.OUT_OF_SCOPE,
        ("departamento", "codigo_dane"),
        lambda department, code: not code and department_code(department) == SAN_ANDRES,
        _ISLAND,
    ),
)
_HAS_COSTS = Reference(
    ("empresa", "planta"),
    (Target("compras"), Target("costos_planta"), Target("traslados", ("empresa", "destino"))),
    "La planta «{planta}» de «{empresa}» no tiene G ni T. Agregue sus filas en «compras», «traslados» o"
    " «costos_planta», o escriba su nombre como en el anexo de su distribuidor.",
)

_AS_EXPORTED = (
    Column(
        "fecha",
        Kind.DATE,
        "Fecha de la compra, que elige su precio máximo. Con «mes_compras», solo cuentan las de ese mes.",
        frequency=UpdateFrequency.MONTHLY,
    ),
    amount(
        "cantidad",
        "En lugar de «cantidad_kg»: lo comprado, en la unidad de su fila.",
        "kg",
        frequency=UpdateFrequency.MONTHLY,
        title="Cantidad en otra unidad",
        bounds=Bounds(above=-MAX_AMOUNT),
        conversion=Conversion(replaces="cantidad_kg"),
    ),
    Column("unidad", Kind.TEXT, "Unidad de «cantidad».", choices=("kg", "t", "galón"), aliases=UNIT_HEADERS),
    Column(
        "kg_por_galon",
        Kind.NUMBER,
        "Kilos que pesa un galón de esta fuente. Se necesita si compra en galones.",
        "kg/galón",
        frequency=UpdateFrequency.MONTHLY,
        title="Peso del galón",
        bounds=Bounds(above=0, at_most=10),
        plausibility=Plausibility(usual=(1.8, 2.3), serves=("cantidad_kg",)),
    ),
    amount(
        "valor_total",
        "En lugar de «precio_kg»: lo que costó la compra. Es negativo en una nota crédito.",
        "$",
        frequency=UpdateFrequency.MONTHLY,
        bounds=Bounds(above=-MAX_AMOUNT),
        conversion=Conversion(replaces="precio_kg", divided_by="cantidad_kg"),
        plausibility=Plausibility(serves=("precio_kg",)),
    ),
)

PURCHASES = Table(
    "compras",
    "GLP: las compras del mes, una por fila. De ellas salen G y T.",
    (
        COMPANY,
        _PLANT,
        _SOURCE,
        amount(
            "cantidad_kg",
            "Kilos comprados. Si no le compró a esta fuente, borre la fila. En una nota, los"
            " devueltos en negativo, o 0 si solo cambia el precio.",
            "kg",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            bounds=Bounds(above=-MAX_AMOUNT),
            plausibility=Plausibility(usual=(100, 10**9)),
        ),
        price(
            "precio_kg",
            "Precio cobrado por el mayorista.",
            KG,
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            bounds=POSITIVE,
            plausibility=Plausibility(usual=_USUAL_PRICE),
        ),
        price(
            "precio_maximo_kg",
            "Precio máximo regulado de esta compra. En blanco si es libre, o si está en «precios_maximos».",
            KG,
            frequency=UpdateFrequency.MONTHLY,
            aliases=("precio máximo regulado", "precio max"),
            bounds=POSITIVE,
            plausibility=Plausibility(
                usual=_USUAL_PRICE, is_near=("precio_kg", 1.5), if_removed=Warn.CAP_REMOVED
            ),
        ),
        Column("contrato", Kind.TEXT, "Contrato de suministro."),
        _TERMINAL.but(required=False, help="Terminal donde se recibe. En blanco si no llega por ducto."),
        price(
            "transporte_pagado_kg",
            "Transporte por ducto pagado, con Eco. En blanco si fue el máximo.",
            KG,
            frequency=UpdateFrequency.MONTHLY,
            plausibility=Plausibility(usual=(0, 1000), if_removed=Warn.CAP_REMOVED),
        ),
        Column(
            "contrato_transporte",
            Kind.TEXT,
            "Contrato de transporte por ducto.",
            title="Contrato de transporte",
        ),
        *_AS_EXPORTED,
    ),
    month_chosen_by="mes_compras",
    signed=("cantidad_kg", "cantidad", "valor_total"),
    checks=(
        RowCheck(
            Error.OUT_OF_RANGE,
            ("cantidad_kg", "valor_total"),
            lambda kilos, value: kilos == 0 and not value,
            "«cantidad_kg» es 0 y debe ser mayor que 0. Si no le compró a esta fuente, borre la fila;"
            " si es una nota que solo cambia el precio, escriba su «valor_total».",
        ),
        RowCheck(
            Error.OUT_OF_RANGE,
            ("cantidad_kg", "valor_total"),
            lambda kilos, value: None not in (kilos, value) and kilos < 0 <= value,
            "La cantidad es negativa y «valor_total» no. En una nota crédito son negativos los dos.",
        ),
        RowCheck(
            Warn.NO_CONTRACT,
            ("contrato",),
            lambda contract: not contract,
            "La compra no dice su contrato. Escríbalo: el artículo 4, parágrafo 2, obliga a distinguirlo.",
            is_one_cause=True,
        ),
        RowCheck(
            Warn.NO_CONTRACT,
            ("contrato_transporte", "terminal"),
            lambda contract, terminal: terminal and not contract,
            "La compra llega por ducto y no dice su contrato de transporte. Escríbalo (art. 5, parágrafo 3).",
            is_one_cause=True,
        ),
        RowCheck(
            Warn.IGNORED_VALUE,
            ("terminal", "transporte_pagado_kg", "contrato_transporte"),
            lambda terminal, paid, contract: not terminal and (paid or contract),
            "La compra tiene datos de transporte y no tiene terminal, así que no entra en T. Si llegó por"
            " ducto, escríbala.",
        ),
    ),
    references=(
        Reference(
            ("fuente", "terminal"),
            (Target("rutas"),),
            "No hay ruta de «{fuente}» a «{terminal}». Agregue sus tramos en «rutas» o, si no llega por "
            "ducto, deje la terminal en blanco.",
        ),
    ),
)

PRICE_CAPS = Table(
    "precios_maximos",
    "GLP: el precio máximo regulado de cada fuente, que rige para todas sus compras.",
    (
        COMPANY.but(required=False, help="Empresa a la que aplica. En blanco, a todas."),
        _SOURCE,
        PURCHASES.by_name["precio_maximo_kg"].but(
            required=True, help="Precio máximo regulado.", plausibility=Plausibility(usual=_USUAL_PRICE)
        ),
        Column(
            "desde",
            Kind.DATE,
            "Primer día en que rige, como 2026-03-15. En blanco, rige hasta que empiece otro.",
            frequency=UpdateFrequency.MONTHLY,
            aliases=("rige desde", "vigente desde"),
        ),
    ),
    references=(
        Reference(
            ("empresa",),
            (Target("compras"), Target("costos_planta")),
            "«{empresa}» no tiene compras. Corrija el nombre, o déjelo en blanco si el máximo rige"
            " para todas.",
        ),
    ),
)

TRANSFERS = Table(
    "traslados",
    "GLP: el gas que una planta compró este mes y envió a otra.",
    (
        COMPANY,
        _PLANT.but(help="Planta que compró el gas."),
        label("destino", "Planta que lo recibe.", domain="planta", aliases=("planta de destino",)),
        amount(
            "cantidad_kg",
            "Kilos trasladados. Si este mes no hubo traslado, borre la fila.",
            "kg",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            bounds=POSITIVE,
            plausibility=Plausibility(usual=(100, 10**9)),
        ),
        _SOURCE.but(
            required=False, help="Fuente del gas. En blanco, de todas las de la planta, en proporción."
        ),
    ),
    checks=(
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("destino", "planta"),
            lambda to, plant: to and to == plant,
            "«{planta}» se traslada gas a sí misma. Corrija el destino o borre la fila.",
        ),
    ),
    references=(
        Reference(
            ("empresa", "planta"),
            (Target("compras"),),
            "«{planta}» ({empresa}) no tiene compras este mes. Escriba la planta que compró el gas.",
        ),
        Reference(
            ("empresa", "planta", "fuente"),
            (Target("compras"),),
            "«{planta}» no le compró a «{fuente}» este mes. Corrija la fuente, o déjela en blanco.",
        ),
        Reference(
            ("empresa", "destino"),
            tuple(
                Target(name, ("empresa", "planta"))
                for name in ("cargos_municipales", "tanques", "distribucion", "compras")
            ),
            "«{empresa}» no tiene ninguna planta «{destino}». Corrija el destino.",
        ),
    ),
)

TRANCHES = Table(
    "tramos",
    "GLP: los cargos regulados de cada tramo de ducto.",
    (
        _TRANCHE,
        price("ti", "Cargo que remunera la inversión.", KG, required=True, title="Inversión TI"),
        price(
            "taom",
            "Cargo que remunera administración, operación y mantenimiento.",
            KG,
            required=True,
            title="Operación TAOM",
            plausibility=Plausibility(is_near=("ti", 8)),
        ),
    ),
    key=("tramo",),
)

ROUTES = Table(
    "rutas",
    "GLP: los tramos que hay entre una fuente y una terminal, uno por fila.",
    (_SOURCE, _TERMINAL, _TRANCHE),
    key=("fuente", "terminal", "tramo"),
    references=(
        Reference(("tramo",), (Target("tramos"),), "El tramo «{tramo}» no existe. Agréguelo en «tramos»."),
    ),
)

GIVEN_COSTS = Table(
    "costos_planta",
    "GLP: las plantas sin compras, sean de otro distribuidor o propias que vendieron de su inventario.",
    (
        COMPANY,
        _PLANT,
        price(
            "g",
            "Costo de compra del gas. Solo puede quedar en blanco con «sin_compras» o con el anexo.",
            KG,
            frequency=UpdateFrequency.MONTHLY,
            title="Compra G",
            bounds=POSITIVE,
            plausibility=Plausibility(usual=_USUAL_PRICE),
        ),
        price(
            "t",
            "Costo de transporte por ducto. Escriba 0 si no hay.",
            KG,
            frequency=UpdateFrequency.MONTHLY,
            title="Transporte T",
            plausibility=Plausibility(usual=(0, 1000)),
        ),
        Column(
            "sin_compras",
            Kind.FLAG,
            "«sí» en una planta propia que vendió de su inventario. Conserva su último G y T.",
            frequency=UpdateFrequency.MONTHLY,
        ),
        label(
            "distribuidor", "Para un minorista, de quién es la planta. El aviso lo nombra.", required=False
        ),
    ),
    key=("empresa", "planta"),
    checks=(
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("sin_compras", "distribuidor"),
            lambda from_stock, distributor: from_stock and distributor,
            "«sin_compras» es para una planta propia, y esta es de {distributor}. Borre uno de los dos.",
        ),
    ),
)

DISTRIBUTION = Table(
    "distribucion",
    "GLP: el cargo de distribución D de cada planta y tamaño.",
    (
        COMPANY,
        _PLANT,
        SIZE,
        price(
            "d",
            "Cargo de distribución para entregas a minoristas. El de un minorista cambia cada mes.",
            KG,
            required=True,
            title="Distribución D",
            plausibility=Plausibility(usual=_USUAL_CHARGE),
        ),
    ),
    key=("empresa", "planta", "cilindro_kg"),
    runs_along="cilindro_kg",
    references=(_HAS_COSTS,),
)

TOWN_CHARGES = Table(
    "cargos_municipales",
    "GLP: los cargos por municipio y tamaño. Una celda en blanco es un canal que no se ofrece.",
    (
        COMPANY,
        _PLANT,
        *_PLACE,
        SIZE,
        price(
            "domicilio",
            "Cargo de comercialización minorista a domicilio (Cd).",
            KG,
            aliases=("cd",),
            plausibility=Plausibility(usual=_USUAL_CHARGE),
        ),
        price(
            "expendio",
            "Cargo de comercialización minorista en expendios (CX).",
            KG,
            aliases=("expendios", "cx"),
            plausibility=Plausibility(usual=_USUAL_CHARGE, is_near=("domicilio", 4)),
        ),
        price(
            "punto_venta",
            "Cargo de distribución en puntos de venta (Dpv).",
            KG,
            aliases=("puntos de venta", "dpv"),
            title="Punto de venta",
            plausibility=Plausibility(usual=_USUAL_CHARGE, is_near=("domicilio", 8)),
        ),
    ),
    key=(*_PLACE_KEY, "cilindro_kg"),
    checks=(
        *_ON_THE_MAINLAND,
        RowCheck(
            Warn.IGNORED_VALUE,
            CHANNELS[:TANK],
            lambda *charges: charges == (None, None, None),
            "La fila no tiene ningún cargo, así que no da tarifa.",
            is_one_cause=True,
        ),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("cilindro_kg",),
            lambda size: size in (20, 40),
            "El tamaño se leyó como {cilindro_kg} kg. Si son libras, escriba «{cilindro_kg} lb».",
            is_one_cause=True,
        ),
    ),
    runs_along="cilindro_kg",
    references=(
        _HAS_COSTS,
        Reference(
            ("empresa", "planta", "cilindro_kg"),
            (Target("distribucion"),),
            "Falta el cargo D de «{planta}» ({empresa}) para cilindros de {cilindro_kg} kg. Agréguelo en"
            " «distribucion».",
            when_any=("domicilio", "expendio"),
        ),
    ),
)

TANKS = Table(
    "tanques",
    "GLP: el cargo de distribución a granel, por municipio.",
    (
        COMPANY,
        _PLANT,
        *_PLACE,
        price(
            "cargo",
            "Cargo de distribución en tanques estacionarios (Dt).",
            KG,
            required=True,
            aliases=("dt",),
            plausibility=Plausibility(usual=_USUAL_CHARGE),
        ),
    ),
    key=_PLACE_KEY,
    checks=_ON_THE_MAINLAND,
    references=(_HAS_COSTS,),
    aliases=("tanques estacionarios",),
)

TABLES = (PURCHASES, PRICE_CAPS, TRANSFERS, TRANCHES, ROUTES, GIVEN_COSTS, DISTRIBUTION, TOWN_CHARGES, TANKS)

PARAMETERS = (
    Parameter(
        price(
            "eco",
            "Cargo estampilla del transporte a San Andrés y Providencia.",
            KG,
            plausibility=Plausibility(usual=(3, 100)),
        )
    ),
    Parameter(price("n", "Margen de comercialización mayorista. Desde 2011-01 es 0 si no se da.", KG)),
    Parameter(price("z", "Margen de seguridad. Desde 2011-01 es 0.", KG)),
    Parameter(
        Column(
            "base_transporte",
            Kind.CHOICE,
            "Kilos entre los que se divide el costo de los ductos.",
            choices=("ductos", "total"),
            default="ductos",
        ),
        other_reading="otra base del transporte",
    ),
    Parameter(
        Column(
            "actualizacion",
            Kind.CHOICE,
            "Publicar lo calculado cada mes, o solo al variar un 3 %.",
            choices=("mensual", "umbral"),
            default="mensual",
        )
    ),
    PURCHASES_MONTH,
    Parameter(
        Column(
            "redondeo_cilindro",
            Kind.INTEGER,
            "El precio del cilindro se redondea hacia abajo a un múltiplo de este valor, como 100.",
            "$",
            bounds=Bounds(at_least=1, at_most=1000),
        )
    ),
    *legal_constants(__file__),
)
