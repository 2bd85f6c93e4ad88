"""Writes the exports that are tables: each as a CSV to load, and all as one workbook to read."""

import csv
import io
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pipeline.basics import spanish
from pipeline.engine.serialise import defused
from pipeline.engine.state import RowValues
from pipeline.notice.exports import Worksheet
from pipeline.notice.model import Company
from pipeline.publish.excel.listing import Listing, listings_workbook


def billing_sheet(company: Company, charges: list[RowValues]) -> Worksheet:
    """Puts the charges of all of a company's regimes in one table, each blank in the others' columns."""
    headers = list(dict.fromkeys(name for row in charges for name in row))
    caveats = [
        "Los cargos son los de las tablas del mes, y ya traen los subsidios y las contribuciones. Las fechas"
        " incluyen el primer día y el último."
    ]
    if "desde_m3" in headers:
        caveats.append(
            "Cada rango empieza donde termina el anterior, e incluye su fin. Donde hay filas de modalidad"
            " «opcion», esas son las que pagan los usuarios acogidos a la opción tarifaria."
        )
    if company.decimals < 2:
        caveats.append("El aviso imprime estas cifras con menos decimales: decida con cuántos factura.")
    rows = [[company.name, *map(row.get, headers)] for row in charges]
    return Worksheet("facturacion", ["empresa", *headers], rows, caveats)


def table_files(
    name: str, title: str, month: str, sheets: Sequence[Worksheet], notes: list[str]
) -> dict[str, bytes]:
    """Returns each sheet's CSV, and the workbook `name` with them all and a summary of what to check."""
    listings = [Listing(sheet.name, sheet.headers, sheet.rows, hides_empty=False) for sheet in sheets]
    legend = [[s.name, number, *field] for s in sheets for number, field in enumerate(s.meanings.items(), 1)]
    if legend:
        listings.append(Listing("Campos", ["Hoja", "Número", "Campo", "Qué es"], legend))
    caveats = dict.fromkeys((*notes, *(caveat for sheet in sheets for caveat in sheet.caveats)))
    summary = [f"{title}: {spanish.month(month)}", *(line for caveat in caveats for line in ("", caveat))]
    files = {f"{sheet.name}.csv": _csv(sheet) for sheet in sheets}
    return files | {f"{name}.xlsx": listings_workbook(month, listings, summary)}


def _csv(sheet: Worksheet) -> bytes:
    def field(value: Any) -> Any:
        if isinstance(value, Decimal):
            return format(value, "f")
        return defused(value) if isinstance(value, str) else value

    text = io.StringIO()
    csv.writer(text).writerows([sheet.headers, *(map(field, row) for row in sheet.rows)])
    return text.getvalue().encode("utf-8-sig")
