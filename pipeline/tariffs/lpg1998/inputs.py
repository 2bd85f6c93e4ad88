"""What the 1998 regime reads."""

from pipeline.engine.regime import legal_constants
from pipeline.inputs.catalogue import (
    POSITIVE,
    Bounds,
    Column,
    Conversion,
    Kind,
    Parameter,
    Plausibility,
    Table,
    amount,
    label,
    percent,
    price,
)
from pipeline.inputs.common import COMPANY, DEPARTMENT, MONTH, TRM

GALLON, CYLINDER, BARREL = "$/galón", "$/cilindro", "USD/barril"
POUNDS = (100, 40, 20)

LOCALITIES = Table(
    "localidades",
    "GLP de 1998: las localidades que atiende cada distribuidor.",
    (
        COMPANY,
        label("localidad", "Localidad."),
        DEPARTMENT,
        price(
            "transporte_galon",
            "Transporte desde el punto de entrega más cercano. En blanco si la localidad es uno.",
            GALLON,
            plausibility=Plausibility(is_list=True),
        ),
    ),
    key=("empresa", "departamento", "localidad"),
)

WHOLESALERS = Table(
    "mayoristas",
    "GLP de 1998: el almacenamiento y la factura de cada comercializador mayorista.",
    (
        COMPANY,
        amount(
            "volumen_mensual",
            "Volumen mensual promedio de los últimos doce meses.",
            "galones",
            required=True,
            bounds=POSITIVE,
        ),
        amount("capacidad", "Capacidad nominal de sus tanques.", "galones", required=True),
        amount("inventario_inicial", "Inventario de hace doce meses. Se necesita desde 1999-03.", "galones"),
        amount("compras_mensuales", "Compras mensuales promedio. Se necesitan desde 1999-03.", "galones"),
        amount("ventas_mensuales", "Ventas mensuales promedio. Se necesitan desde 1999-03.", "galones"),
        amount("galones_facturados", "Galones de la factura que se quiere calcular.", "galones"),
    ),
    key=("empresa",),
)

INTERNATIONAL_PRICES = Table(
    "precios_internacionales",
    "GLP de 1998: los 36 meses de precios y fletes de los que sale G.",
    (
        MONTH,
        price("propano", "Precio del propano en la Costa del Golfo.", BARREL, required=True, bounds=POSITIVE),
        price("butano", "Precio del butano en la Costa del Golfo.", BARREL, required=True, bounds=POSITIVE),
        amount("producido", "Producción nacional.", "barriles", required=True),
        amount("importado", "Importaciones. En blanco si no hubo.", "barriles"),
        price("flete_importacion", "Flete de importación.", BARREL),
        amount(
            "exportado", "Exportaciones, con lo que consumió el productor. En blanco si no hubo.", "barriles"
        ),
        price(
            "flete_exportacion", "Flete de exportación. En blanco, el del mes anterior más cercano.", BARREL
        ),
        Column(
            "fob",
            Kind.FLAG,
            "«sí» si se exportó con entrega en puerto colombiano.",
            title="FOB",
            plausibility=Plausibility(serves=("exportado",)),
        ),
    ),
    key=("mes",),
)

TABLES = (LOCALITIES, WHOLESALERS, INTERNATIONAL_PRICES)

PARAMETERS = (
    Parameter(
        price(
            "g_galon",
            "Ingreso por producto G ya calculado. Sin él, sale de «precios_internacionales».",
            GALLON,
            bounds=POSITIVE,
        )
    ),
    TRM,
    Parameter(
        percent(
            "g_aplicado_pct",
            "Parte de G que se aplica: 81 hasta junio de 1998 y 100 desde octubre.",
            bounds=Bounds(above=0, at_most=100),
        )
    ),
    Parameter(
        price(
            "z_galon",
            "Margen de seguridad Z ya calculado. Sin él, sale de los tres parámetros siguientes.",
            GALLON,
        )
    ),
    Parameter(percent("iva_pct", "IVA del margen de seguridad.", bounds=Bounds(at_least=0, at_most=100))),
    Parameter(amount("fondo_seguridad", "Necesidades del fondo de seguridad.", "$")),
    Parameter(
        amount(
            "volumen_galones",
            "Volumen suministrado de febrero a enero del año anterior.",
            "galones",
            bounds=POSITIVE,
            conversion=Conversion(period="año"),
        )
    ),
    *legal_constants(__file__),
)
