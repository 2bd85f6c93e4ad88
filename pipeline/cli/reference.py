"""Writes the manual's reference pages from the catalogue and the codes. `make docs` runs it."""

import sys
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.inputs import common
from pipeline.inputs.catalogue import Column, Kind, Parameter, UpdateFrequency
from pipeline.tariffs.registry import OUTPUTS, REGIMES, STATE

_GENERATED = "<!-- Written by `make docs`. Change the catalogue or the codes, not this page. -->"
_INPUTS = """# Tablas de insumos y parámetros

Cada tabla es una [hoja o un CSV](inputs.md) con ese nombre. El libro del mes trae encabezados en palabras.

- Las columnas en **negrita** son obligatorias. Dos filas no pueden coincidir en todas las que llevan †.
- Una columna sin descripción es igual a la última de ese nombre que la tiene.
- Un dato pasa al mes siguiente, salvo que sea *mensual* o *inicial*. Uno *anual* pasa, y se revisa en enero.
- Una cifra fuera de lo usual da una advertencia. No admite negativos, salvo que diga otro límite o «con
  signo». Los precios llegan hasta 10⁹, y las cantidades hasta 10¹⁵."""
_OUTPUTS = """# Tablas de resultados

Son los [CSV de `tablas/`](outputs.md#tablas). Las columnas con † identifican la fila. Una columna sin
descripción es igual a la última de ese nombre que la tiene."""
_FINDINGS = """# Códigos de los hallazgos

El código no cambia de una versión a otra. El mensaje, que dice qué hacer, sí puede cambiar."""
_SEVERITIES = (
    ("Errores", "Un error impide publicar el mes.", Error),
    ("Advertencias", "Una [advertencia](advertencias.md) deja publicar. Léala antes de firmar.", Warn),
)
_KINDS = {Kind.INTEGER: "entero", Kind.PERCENT: "%", Kind.FLAG: "sí/no"}
"""The kinds that a column's unit, choices or description would leave in doubt."""
_FREQUENCIES = {
    UpdateFrequency.YEARLY: "*anual*",
    UpdateFrequency.MONTHLY: "*mensual*",
    UpdateFrequency.OPENING: "*inicial*",
}


class _Entry(NamedTuple):
    """A column or a parameter, as a page describes it."""

    name: str
    facts: str
    help: str
    is_required: bool = False


class _Glossary:
    """Lists the columns of a page's tables, and only names one whose description would be a repetition."""

    def __init__(self) -> None:
        self._described = dict[str, tuple[str, str]]()

    def listing(self, entries: Iterable[_Entry], key: Collection[str] = ()) -> str:
        repeated, lines = [], []
        for name, facts, help, is_required in entries:
            label = (f"**`{name}`**" if is_required else f"`{name}`") + "†" * (name in key)
            if self._described.get(name) == (facts, help):
                repeated.append(label)
            else:
                self._described[name] = facts, help
                lines.append(f"{label} ({facts}): {help}" if facts else f"{label}: {help}")
        return _bullets([", ".join(repeated), *lines] if repeated else lines)


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def _value(value: Any) -> str:
    return value if isinstance(value, str) else spanish.number(Decimal(str(value)))


def _limits(column: Column) -> list[str]:
    """Returns a column's limits, less the one that the page gives for all."""
    limits = [f"{limit.sign}{_value(limit.value)}" for limit in column.bounds.stated]
    is_signed = column.kind in (Kind.NUMBER, Kind.INTEGER, Kind.PERCENT) and not any(
        limit.startswith((">", "≥")) for limit in limits
    )
    return ["con signo"] * is_signed + [limit for limit in limits if limit != "≥0"]


def _entry(column: Column) -> _Entry:
    """Describes a column's type, unit, limits, usual range, default and frequency."""
    usual = [("usual", *column.plausibility.usual)] if column.plausibility.usual else []
    facts = [
        _KINDS.get(column.kind),
        ", ".join(f"`{choice}`" for choice in column.choices),
        "" if column.kind is Kind.PERCENT else column.unit,
        *_limits(column),
        *(
            f"{spanish.accented(word)} {_value(low)}–{_value(high)}"
            for word, low, high in (*usual, *column.plausibility.usual_for)
        ),
        "" if column.default is None else f"en blanco, {_value(column.default)}",
        _FREQUENCIES.get(column.frequency),
    ]
    return _Entry(column.name, "; ".join(filter(None, facts)), column.help, column.required)


def _constant(item: Parameter) -> str:
    """Describes each value that a legal constant has had, and until when the last is known to hold."""
    values = (
        f"{_value(law.value)} {item.column.unit}".strip()
        + f" desde {law.since} ({law.source}{'; **supuesta**' * bool(law.assumption)})"
        for law in item.history
    )
    through = f". Consta hasta {item.horizon.through}" if item.horizon else ""
    return f"`{item.column.name}`: {'; '.join(values)}{through}."


def _inputs() -> Iterator[str]:
    yield _INPUTS
    glossary = _Glossary()
    groups = [(regime.title, regime.tables, regime.parameters) for regime in REGIMES]
    for title, tables, parameters in [("Todos los regímenes", common.TABLES, common.SETTINGS), *groups]:
        yield f"## {title}"
        for table in tables:
            yield f"### `{table.name}`"
            yield table.help
            yield glossary.listing(map(_entry, table.columns), table.key)
        if plain := [_entry(item.column) for item in parameters if not item.history]:
            yield "### Parámetros"
            yield glossary.listing(entry._replace(is_required=False) for entry in plain)
        if constants := [_constant(item) for item in parameters if item.history]:
            yield "### Constantes legales"
            yield _bullets(constants)


def _outputs() -> Iterator[str]:
    yield _OUTPUTS
    glossary = _Glossary()
    for layout in OUTPUTS.values():
        yield f"## `{layout.name}.csv`"
        yield layout.help
        yield glossary.listing((_Entry(f.name, f.unit, f.help) for f in layout.fields), layout.key)
    yield "## Estado"
    yield "Lo que un mes le deja al siguiente, en `auditoria/estado_inicial/` y `auditoria/estado_final/`."
    published = ", ".join(f"`{name}.csv`" for name in STATE if name in OUTPUTS)
    own = (f"`{name}.csv`: {STATE[name].help}" for name in STATE if name not in OUTPUTS)
    yield _bullets([*own, f"{published}: Lo último publicado de cada fila."])


def _findings() -> Iterator[str]:
    yield _FINDINGS
    for title, lead, codes in _SEVERITIES:
        yield f"## {title}"
        yield lead
        yield _bullets(f"`{code.name}`: {code.value}" for code in codes)


def pages() -> dict[str, str]:
    """Returns the Markdown of each page, by its file name."""
    blocks = {"input-tables.md": _inputs(), "output-tables.md": _outputs(), "findings.md": _findings()}
    return {name: "\n\n".join([_GENERATED, *paragraphs]) + "\n" for name, paragraphs in blocks.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(sys.argv[1]) / name).write_bytes(text.encode())
