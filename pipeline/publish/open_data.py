"""A company's public tables as CSV and JSON, described by a Frictionless data package."""

import json
from collections.abc import Mapping

import pyarrow as pa

from pipeline.basics import spanish
from pipeline.engine.layout import Field, Layout
from pipeline.engine.serialise import csv_bytes, json_bytes, json_rows
from pipeline.notice.model import Company
from pipeline.tariffs.compute import Tariffs, held_to
from pipeline.tariffs.registry import OUTPUTS


def public_tables(tables: Mapping[str, pa.Table], company: str) -> dict[str, pa.Table]:
    """Returns what anyone may see of a company's rows in a month's stored tables."""
    found = (
        (name, OUTPUTS[name].public(OUTPUTS[name].rows_of(company, table))) for name, table in tables.items()
    )
    return {name: rows for name, rows in found if len(rows)}


def public_results(tariffs: Tariffs, company: Company) -> dict[str, pa.Table]:
    """Returns what anyone may see of a company's tables, in a month that was just calculated."""
    tables = {
        layout.name: rows
        for regime, outcome in tariffs.outcomes_of(company.name)
        for layout in regime.outputs
        if layout.is_public and len(rows := layout.public(outcome.rows(layout.name, company.name)))
    }
    return held_to(tariffs.context.edition.results, tables)


def open_data(tariffs: Tariffs, company: Company, correction: str, places: list[str]) -> dict[str, bytes]:
    month, tables = tariffs.context.month, public_results(tariffs, company)
    remarks = {"marca_agua": company.watermark, "correccion": correction, "lugares_corregidos": places}
    heading = {"mes": month, "empresa": company.name} | {name: text for name, text in remarks.items() if text}
    members = [f'"{name}": {json.dumps(text, ensure_ascii=False)}'.encode() for name, text in heading.items()]
    members += [f'"{name}": '.encode() + json_rows(OUTPUTS[name], table) for name, table in tables.items()]
    package = {
        "name": f"tarifas-{company.folder}-{month}",
        "title": f"{company.legal_name}: tarifas de {spanish.month(month)}",
        "description": (
            "tarifas.json trae las mismas tablas. En los CSV, un texto que empieza por =, +, - o @ lleva"
            " antes un apóstrofo."
        ),
        "resources": [_resource(OUTPUTS[name], table) for name, table in tables.items()],
    }
    return {
        **{
            f"{name}.csv": csv_bytes(OUTPUTS[name], table, for_spreadsheets=True)
            for name, table in tables.items()
        },
        "tarifas.json": b"{\n" + b",\n".join(members) + b"\n}\n",
        "datapackage.json": json_bytes(package),
    }


def _resource(layout: Layout, table: pa.Table) -> dict[str, object]:
    return {
        "name": layout.name,
        "path": f"{layout.name}.csv",
        "description": layout.help,
        "format": "csv",
        "encoding": "utf-8",
        "schema": {"fields": [_field(layout.by_name[name]) for name in table.column_names]},
    }


def _field(field: Field) -> dict[str, str]:
    kind = "string" if field.places is None else "number" if field.places else "integer"
    return {"name": field.name, "type": kind, "description": field.help} | (
        {"unit": field.unit} if field.unit else {}
    )
