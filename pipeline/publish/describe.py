"""Puts a company's notice together: each regime's part, and what the company adds to them."""

from dataclasses import replace
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.inputs.tables.data import InputRow
from pipeline.notice.model import Block, Column, Company, Entry, Notice, Table, printable
from pipeline.tariffs.compute import Tariffs

_AMOUNT = Column("Valor", "$", strong=True)


def describe(tariffs: Tariffs, company: Company, correction: str) -> Notice:
    """Returns the company's notice. `correction` is what it says of the version that it replaces, if any."""

    def own(table: str) -> list[InputRow]:
        data = tariffs.context.inputs[table]
        return list(data.rows(data.frame["empresa"] == company.name))

    def texts(section: str) -> list[str]:
        return [row["texto"] for row in own("textos") if row["seccion"] == section]

    parts = [outcome.part(company, tariffs.closing) for _, outcome in tariffs.outcomes_of(company.name)]
    if "considerando" in company.replaces:
        parts = [replace(part, recitals=[]) for part in parts]
    if "nota" in company.replaces:
        parts = [replace(part, notes=[]) for part in parts]
    parts[0] = replace(parts[0], recitals=parts[0].recitals + texts("considerando"))
    subsidies = own("subsidios_otorgados")
    statements = [_subsidy_statement(year, subsidies) for year in sorted({row["anio"] for row in subsidies})]
    extra = printable(_other_charges(company, own("otros_cargos")), *statements)
    parts[-1] = replace(parts[-1], tables=parts[-1].tables + extra, notes=parts[-1].notes + texts("nota"))
    return Notice(company, tariffs.context.month, parts, correction)


def _other_charges(company: Company, rows: list[InputRow]) -> Table:
    entries = [
        Entry(row["concepto"], [[rounded(row["valor"], company.decimals if row["valor"] % 1 else 0)]])
        for row in sorted(rows, key=lambda row: fold(row["concepto"]))
    ]
    return Table("Otros cargos", "Concepto", [_AMOUNT], [Block("", entries)], short_title="Otros cargos")


def _subsidy_statement(year: int, subsidies: list[InputRow]) -> Table:
    """Returns the table of the subsidies granted in `year`, by estrato and in total."""
    granted = {f"Estrato {row['estrato']}": row["valor"] for row in subsidies if row["anio"] == year}
    places = 2 if any(value % 1 for value in granted.values()) else 0
    amounts = {name: rounded(value, places) for name, value in sorted(granted.items())}
    amounts["Total"] = sum(amounts.values(), Decimal(0))
    return Table(
        f"Subsidios otorgados en {year}",
        "Usuarios",
        [_AMOUNT],
        [Block("", [Entry(name, [[value]]) for name, value in amounts.items()])],
        lead="Con recursos del Fondo de Solidaridad y Redistribución de Ingresos. "
        "Se informan según el Decreto 1073 de 2015.",
        note=f"Son {spanish.pesos_in_words(amounts['Total'])}.",
        short_title=f"Subsidios {year}",
    )
