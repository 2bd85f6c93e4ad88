"""What the 1998 regime publishes."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.basics.money import rounded
from pipeline.engine import layout
from pipeline.engine.layout import Field, Layout
from pipeline.tariffs.lpg1998.inputs import CYLINDER, GALLON, POUNDS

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
_BILLED = ("pn", "pvn", "pdc", "pd100", "pd40", "pd20", "cf", "recargo_galon")
_INVOICE = ("recargo", "factura", "factura_total")


class _ByConcept(Layout):
    """One column holds every figure, each with the decimals of its concept."""

    def places(self, name: str, row: Mapping[str, Any]) -> int:
        return {"a": 6, "ca": 3}.get(row["concepto"], 2)

    def unit(self, name: str, row: Mapping[str, Any]) -> str:
        return str(row["unidad"])

    def title(self, name: str, row: Mapping[str, Any]) -> str:
        return str(row["concepto"])

    def is_billed(self, name: str, row: Mapping[str, Any]) -> bool:
        return row["concepto"] in _BILLED

    def rows_of(self, company: str, table: pa.Table) -> pa.Table:
        """With the general prices, which name no company, unless it has prices of its own."""
        own = super().rows_of(company, table)
        if not len(own) or "g" in own["concepto"].to_pylist():
            return own
        return table.filter(pc.equal(table["empresa"], company).fill_null(True))

    def public(self, rows: pa.Table) -> pa.Table:
        return rows.filter(pc.invert(pc.is_in(rows["concepto"], pa.array(_INVOICE))))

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
    optional=("empresa", "localidad"),
)
