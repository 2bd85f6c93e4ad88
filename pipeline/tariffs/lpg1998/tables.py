"""What the 1998 regime reads and publishes."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from pipeline.inputs.catalogue import Column, Kind, Parameter, Table, amount, label, percent, price
from pipeline.inputs.common import COMPANY, DEPARTMENT, MONTH, TRM
from pipeline.money import rounded
from pipeline.tariffs import layout
from pipeline.tariffs.layout import Field, Layout
from pipeline.tariffs.regime import legal_constants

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
            above=0,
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
        price("propano", "Precio del propano en la Costa del Golfo.", BARREL, required=True, above=0),
        price("butano", "Precio del butano en la Costa del Golfo.", BARREL, required=True, above=0),
        amount("producido", "Producción nacional.", "barriles", required=True),
        amount("importado", "Importaciones. En blanco si no hubo.", "barriles"),
        price("flete_importacion", "Flete de importación.", BARREL),
        amount(
            "exportado", "Exportaciones, con lo que consumió el productor. En blanco si no hubo.", "barriles"
        ),
        price(
            "flete_exportacion", "Flete de exportación. En blanco, el del mes anterior más cercano.", BARREL
        ),
        Column("fob", Kind.FLAG, "«sí» si se exportó con entrega en puerto colombiano."),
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
            above=0,
        )
    ),
    TRM,
    Parameter(
        percent(
            "g_aplicado_pct",
            "Parte de G que se aplica: 81 hasta junio de 1998 y 100 desde octubre.",
            above=0,
            at_most=100,
        )
    ),
    Parameter(
        price(
            "z_galon",
            "Margen de seguridad Z ya calculado. Sin él, sale de los tres parámetros siguientes.",
            GALLON,
        )
    ),
    Parameter(percent("iva_pct", "IVA del margen de seguridad.", at_least=0, at_most=100)),
    Parameter(amount("fondo_seguridad", "Necesidades del fondo de seguridad.", "$")),
    Parameter(
        amount(
            "volumen_galones", "Volumen suministrado de febrero a enero del año anterior.", "galones", above=0
        )
    ),
    *legal_constants(__file__),
)

CONCEPTS = {
    "a": ("Factor de actualización A", "factor"),
    "g": ("Ingreso por producto G", GALLON),
    "e": ("Transporte por ductos E", GALLON),
    "z": ("Margen de seguridad Z", GALLON),
    "pn": ("Precio al mayorista PN", GALLON),
    "pvn": ("Precio en planta del mayorista PVN", GALLON),
    "dc": ("Margen en carrotanque DC", GALLON),
    **{f"d{pounds}": (f"Margen del cilindro de {pounds} lb", CYLINDER) for pounds in POUNDS},
    "pdc": ("Precio en carrotanque", GALLON),
    **{f"pd{pounds}": (f"Precio del cilindro de {pounds} lb", CYLINDER) for pounds in POUNDS},
    "cf": ("Cargo fijo", "$/mes"),
    "ca": ("Factor de almacenamiento Ca", "factor"),
    "n": ("Margen del mayorista N", GALLON),
    "recargo_galon": ("Recargo por almacenamiento", GALLON),
    "recargo": ("Recargo de la factura", "$"),
    "factura": ("Valor del suministro", "$"),
    "factura_total": ("Total de la factura", "$"),
    "transporte_galon": ("Transporte en carrotanque", GALLON),
    **{f"transporte_{pounds}": (f"Transporte del cilindro de {pounds} lb", CYLINDER) for pounds in POUNDS},
}
INVOICE = ("recargo", "factura", "factura_total")


class _ByConcept(Layout):
    """One column holds every figure, each with the decimals of its concept."""

    def places(self, name: str, row: Mapping[str, Any]) -> int:
        return {"a": 6, "ca": 3}.get(row["concepto"], 2)

    def is_billed(self, name: str, row: Mapping[str, Any]) -> bool:
        return name == "valor" and row["concepto"] in ("pn", "pvn", "pdc", "pd100", "pd40", "pd20", "cf")

    def as_text(self, table: pa.Table) -> dict[str, pa.ChunkedArray]:
        values = [format(rounded(row["valor"], self.places("valor", row)), "f") for row in table.to_pylist()]
        return super().as_text(table) | {"valor": pa.chunked_array([values], pa.string())}


FIGURES = _ByConcept(
    "glp_1998",
    "Precios y márgenes del GLP según la Circular CREG 002 de 1998.",
    (
        layout.MONTH,
        Field("empresa", "Empresa. En blanco si la cifra no depende de ella."),
        Field("localidad", "Localidad. En blanco si la cifra no depende de ella."),
        Field("concepto", ", ".join(CONCEPTS) + "."),
        Field("unidad", "Unidad del valor."),
        Field(
            "valor",
            "Con 2 decimales; «a» con 6 y «ca» con 3. El precio de una localidad incluye su transporte.",
            6,
        ),
    ),
    ("empresa", "localidad", "concepto"),
    results=("valor",),
)
