"""Puts a company's notice together: each regime's part, and what the company adds to them."""

from dataclasses import replace
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.basics.text import fold
from pipeline.inputs.tables.data import InputRow
from pipeline.notice.model import Block, Column, Company, Entry, Notice, Table, printable
from pipeline.tariffs.compute import Tariffs


def describe(tariffs: Tariffs, company: Company, correction: str) -> Notice:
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
    extra = printable(
        _other_charges(company, own("otros_cargos")), *_subsidy_statements(own("subsidios_otorgados"))
    )
    parts[-1] = replace(parts[-1], tables=parts[-1].tables + extra, notes=parts[-1].notes + texts("nota"))
    return Notice(company, tariffs.context.month, parts, correction)


def _other_charges(company: Company, rows: list[InputRow]) -> Table:
    entries = [
        Entry(row["concepto"], [[rounded(row["valor"], company.decimals if row["valor"] % 1 else 0)]])
        for row in sorted(rows, key=lambda row: fold(row["concepto"]))
    ]
    return Table(
        "Otros cargos",
        "Concepto",
        [Column("Valor", "$", strong=True)],
        [Block("", entries)],
        short_title="Otros cargos",
    )


def _subsidy_statements(rows: list[InputRow]) -> list[Table]:
    tables = []
    for year in sorted({row["anio"] for row in rows}):
        places = 2 if any(row["valor"] % 1 for row in rows if row["anio"] == year) else 0
        amounts = {
            f"Estrato {row['estrato']}": rounded(row["valor"], places) for row in rows if row["anio"] == year
        }
        total = sum(amounts.values(), Decimal(0))
        entries = [Entry(name, [[value]]) for name, value in [*sorted(amounts.items()), ("Total", total)]]
        tables.append(
            Table(
                f"Subsidios otorgados en {year}",
                "Usuarios",
                [Column("Valor", "$", strong=True)],
                [Block("", entries)],
                lead="Con recursos del Fondo de Solidaridad y Redistribución de Ingresos. "
                "Se informan según el Decreto 1073 de 2015.",
                note=f"Son {spanish.pesos_in_words(total)}.",
                short_title=f"Subsidios {year}",
            )
        )
    return tables
