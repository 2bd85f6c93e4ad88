"""Writes the exports that are tables: each as a CSV to load, and all as one workbook to read."""

import csv
import io
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from pipeline.basics import spanish
from pipeline.engine.serialise import defused
from pipeline.engine.state import RowValues
from pipeline.notice.exports import Worksheet
from pipeline.notice.model import Company
from pipeline.publish.excel.listing import Listing, listings_workbook

_OTHERS = "otros_cargos"


def billing_sheet(company: Company, charges: list[RowValues], others: list[list[Any]]) -> Worksheet:
    """Puts the charges of all of a company's regimes in one table, each blank in the others' columns.

    `others` has the name and the value of each charge that is not a tariff, such as a connection.
    """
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
        caveats.append(
            f"El aviso de {company.name} imprime estas cifras con menos decimales: decida con cuántos"
            " factura."
        )
    coded = (row for row in charges if "codigo_facturacion" in row)
    if uncoded := dict.fromkeys(row["mercado"] for row in coded if not row["codigo_facturacion"]):
        caveats.append(
            f"Falta codigo_facturacion para {spanish.listing(uncoded)}. Si lo escribe en «mercados», los"
            " próximos meses lo traen."
        )
    if others:
        caveats.append(
            f"Los otros cargos de {company.name} no van en el CSV, sino en la hoja «{_OTHERS}» del libro:"
            f" {spanish.listing(name for name, _ in others)}."
        )
    rows = [[company.name, *map(row.get, headers)] for row in charges]
    appendices = (Worksheet(_OTHERS, ["concepto", "valor"], others, []),) if others else ()
    return Worksheet("facturacion", ["empresa", *headers], rows, caveats, appendices=appendices)


def caveats_of(company: Company, sheets: Sequence[Worksheet]) -> Iterator[str]:
    """Yields what to check in some sheets, and which of their texts a CSV does not give as they are."""
    for sheet in sheets:
        yield from sheet.caveats
        texts = dict.fromkeys(cell for row in sheet.rows for cell in row if isinstance(cell, str))
        if altered := [f"«{text}»" for text in texts if defused(text) != text]:
            yield (
                f"El {sheet.name}.csv de {company.name} trae un apóstrofo antes de"
                f" {spanish.listing(altered)},"
                " que Excel tomaría por fórmula. Quítelo al cargar, o use el libro, que no lo trae."
            )


def table_files(
    name: str, title: str, month: str, sheets: Sequence[Worksheet], notes: list[str]
) -> dict[str, bytes]:
    """Returns each sheet's CSV, and the workbook `name` with them all and a summary of the `notes`."""
    tables = (table for sheet in sheets for table in (sheet, *sheet.appendices))
    listings = [Listing(table.name, table.headers, table.rows, hides_empty=False) for table in tables]
    legend = [[s.name, number, *field] for s in sheets for number, field in enumerate(s.meanings.items(), 1)]
    if legend:
        listings.append(Listing("Campos", ["Hoja", "Número", "Campo", "Qué es"], legend))
    summary = [
        f"{title}: {spanish.month(month)}",
        *(line for note in dict.fromkeys(notes) for line in ("", note)),
    ]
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
