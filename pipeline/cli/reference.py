"""Writes the manual's reference pages from the catalogue and the codes. `make docs` runs it."""

import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.inputs import common
from pipeline.inputs.catalogue import Column, Enactment, Kind, Parameter, Table, UpdateFrequency
from pipeline.tariffs.registry import OUTPUTS, REGIMES, STATE

_GENERATED = "<!-- Written by `make docs`. Change the catalogue or the codes, not this page. -->"
_INPUTS = """# Tablas de insumos y parámetros

Cada tabla es una hoja o un CSV con ese nombre, en cualquiera de las [formas que se leen](inputs.md), o una
[hoja propia](libros-propios.md). El libro del mes trae los mismos encabezados en palabras, con su unidad.

- Las columnas en **negrita** son obligatorias. Dos filas no pueden coincidir en las que las identifican.
- Un dato pasa de un mes al siguiente, salvo que sea *mensual* o un *valor inicial*. Uno *anual* pasa, y en
  enero hay que revisarlo.
- Un valor fuera de lo usual da una advertencia. Los precios llegan hasta 10⁹, y las cantidades hasta 10¹⁵."""
_OUTPUTS = """# Tablas de resultados

Son los CSV de `tablas/`. [Resultados y auditoría](outputs.md#tablas) describe su formato."""
_FINDINGS = """# Códigos de los hallazgos

Cada hallazgo trae un código, un lugar y un mensaje que dice qué hacer. El código no cambia de una versión a
otra; el mensaje sí puede cambiar."""
_SEVERITIES = (
    ("Errores", "Un error impide publicar el mes.", Error),
    ("Advertencias", "Una [advertencia](advertencias.md) deja publicar. Léala antes de firmar.", Warn),
)
_KINDS = {
    Kind.TEXT: "texto",
    Kind.NUMBER: "número",
    Kind.INTEGER: "entero",
    Kind.PERCENT: "porcentaje",
    Kind.SIZE: "tamaño de cilindro",
    Kind.MONTH: "mes",
    Kind.FLAG: "sí o no",
    Kind.CHOICE: "una opción",
    Kind.DANE: "código DANE",
    Kind.STRATA: "lista de estratos",
    Kind.COLOUR: "color",
    Kind.DATE: "fecha",
    Kind.ANY: "según su fila",
}
_FREQUENCIES = {
    UpdateFrequency.YEARLY: "*anual*",
    UpdateFrequency.MONTHLY: "*mensual*",
    UpdateFrequency.OPENING: "*valor inicial*",
}


def _markdown_table(headers: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    names = list(headers)
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (names, ["---"] * len(names), *rows))


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _value(value: Any) -> str:
    return value if isinstance(value, str) else spanish.number(Decimal(str(value)))


def _accepted_values(column: Column) -> str:
    """Describes a column's type, unit, limits, usual range, default and frequency."""

    facts = [
        _KINDS[column.kind],
        _names(column.choices),
        "" if column.kind is Kind.PERCENT else column.unit,
        *(f"{limit.sign} {_value(limit.value)}" for limit in column.bounds.stated),
    ]
    if column.plausibility.usual:
        facts.append("lo usual, de {} a {}".format(*map(_value, column.plausibility.usual)))
    facts += [
        f"{spanish.accented(word)}, de {_value(low)} a {_value(high)}"
        for word, low, high in column.plausibility.usual_for
    ]
    if column.default is not None:
        facts.append(f"en blanco, {_value(column.default)}")
    return "; ".join(filter(None, [*facts, _FREQUENCIES.get(column.frequency)]))


def _table(table: Table) -> Iterator[str]:
    yield f"### `{table.name}`"
    yield table.help + (f" Identifican la fila: {_names(table.key)}." if table.key else "")
    rows = ((f"**{c.name}**" if c.required else c.name, _accepted_values(c), c.help) for c in table.columns)
    yield _markdown_table(("Columna", "Admite", "Qué es"), rows)


def _parameters(parameters: tuple[Parameter, ...]) -> Iterator[str]:
    if plain := [item.column for item in parameters if not item.history]:
        yield "### Parámetros"
        yield _markdown_table(
            ("Parámetro", "Admite", "Qué es"), ((f"`{c.name}`", _accepted_values(c), c.help) for c in plain)
        )
    if laws := [_enactment(item, law) for item in parameters for law in item.history]:
        yield "### Constantes legales"
        yield _markdown_table(("Constante", "Valor", "Desde", "Consta hasta", "Fuente"), laws)


def _enactment(item: Parameter, law: Enactment) -> tuple[str, ...]:
    through = item.horizon.through if item.horizon and law is item.history[-1] else ""
    source = law.source + (" (**supuesta**)" if law.assumption else "")
    value = f"{_value(law.value)} {item.column.unit}".strip()
    return f"`{item.column.name}`", value, law.since, through, source


def _inputs() -> Iterator[str]:
    yield _INPUTS
    groups = [(regime.title, regime.tables, regime.parameters) for regime in REGIMES]
    for title, tables, parameters in [("Todos los regímenes", common.TABLES, common.SETTINGS), *groups]:
        yield f"## {title}"
        for table in tables:
            yield from _table(table)
        yield from _parameters(parameters)


def _outputs() -> Iterator[str]:
    yield _OUTPUTS
    for layout in OUTPUTS.values():
        yield f"## `{layout.name}.csv`"
        yield f"{layout.help} Identifican la fila: {_names(layout.key)}."
        yield _markdown_table(
            ("Columna", "Unidad", "Qué es"), ((f.name, f.unit, f.help) for f in layout.fields)
        )
    yield "## Estado"
    yield "Lo que un mes le deja al siguiente, en `auditoria/estado_inicial/` y `auditoria/estado_final/`."
    helps = {
        name: "Lo último publicado de cada fila." if name in OUTPUTS else STATE[name].help for name in STATE
    }
    yield _markdown_table(("Tabla", "Contiene"), ((f"`{name}.csv`", text) for name, text in helps.items()))


def _findings() -> Iterator[str]:
    yield _FINDINGS
    for title, lead, codes in _SEVERITIES:
        yield f"## {title}"
        yield lead
        yield _markdown_table(("Código", "Significa"), ((f"`{code.name}`", code.value) for code in codes))


def pages() -> dict[str, str]:
    """Returns the Markdown of each page, by its file name."""
    blocks = {"input-tables.md": _inputs(), "output-tables.md": _outputs(), "findings.md": _findings()}
    return {name: "\n\n".join([_GENERATED, *paragraphs]) + "\n" for name, paragraphs in blocks.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(sys.argv[1]) / name).write_bytes(text.encode())
