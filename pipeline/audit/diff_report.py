"""Differences as a short summary for the analyst, and as CSV rows."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from pipeline.audit.diff import Difference
from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.engine.layout import labels_text
from pipeline.engine.serialise import defused
from pipeline.tariffs.registry import OUTPUTS

_EXAMPLES = 3
_KEYS = tuple(dict.fromkeys(name for layout in OUTPUTS.values() for name in layout.key))
_COLUMNS = "otra_clave columna antes ahora diferencia unidad componente cobrado_de_mas celda"


def _pesos(amount: Decimal) -> str:
    return f"$ {spanish.number(amount)}"


def _who(item: Difference) -> str:
    return labels_text((name, value) for name, value in item.labels.items() if name != "codigo_dane")


def _spread(amounts: list[Decimal], write: Callable[[Decimal], str]) -> str:
    low, high = min(amounts), max(amounts)
    return write(low) if low == high else f"entre {write(low)} y {write(high)}"


def summary(found: list[Difference], is_correction: bool) -> Iterator[str]:
    for source, title in (("insumo", "Insumos"), ("tarifa", "Tarifas")):
        groups: defaultdict[tuple[str, str, str, bool], list[Difference]] = defaultdict(list)
        for item in found:
            if item.source == source:
                groups[item.table, item.column, item.unit, bool(item.column or item.now)].append(item)
        yield f"{title}{'' if groups else ': sin cambios.'}"
        for (table, column, _, is_present), items in groups.items():
            rows = spanish.count(len(items), "fila")
            if column:
                yield from _changed_column(f"  {table}.{column}: {rows}", items)
            else:
                yield (
                    f"  {table}: {rows} de {'más' if is_present else 'menos'}:"
                    f" {spanish.listing(map(_who, items), at_most=_EXAMPLES)}"
                )
        yield ""
    if is_correction:
        yield from _charged(found)


def _changed_column(head: str, items: list[Difference]) -> Iterator[str]:
    if changes := [item.change for item in items if item.change is not None]:
        spread = _spread(changes, lambda change: ("+" if change > 0 else "") + spanish.number(change))
        head += f", {spread} {'puntos porcentuales' if items[0].unit == '%' else items[0].unit}".rstrip()
    if drivers := Counter(item.driver for item in items if item.driver):
        ranked = (f"{name} ({spanish.number(count)})" for name, count in drivers.most_common())
        head += f"; sobre todo por {spanish.listing(ranked)}"
    yield head
    for item in sorted(items, key=lambda item: -abs(item.change or Decimal(0)))[
        : _EXAMPLES if items[0].source == "insumo" else 1
    ]:
        yield f"      {_who(item)}: {spanish.value(item.before)} → {spanish.value(item.now)}" + (
            f"  ({item.cell})" if item.cell else ""
        )


def _charged(found: list[Difference]) -> Iterator[str]:
    groups: defaultdict[tuple[str, str, str, bool], list[Decimal]] = defaultdict(list)
    for item in found:
        if amount := item.overcharge:
            whose = labels_text((name, item.labels.get(name)) for name in ("empresa", "planta", "mercado"))
            groups[whose, item.labels.get("concepto", item.column), item.unit, amount > 0].append(abs(amount))
    unmatched = [item for item in found if item.source == "tarifa" and item.change is None]
    yield "Con la versión anterior" + ("" if groups or unmatched else ", no se cobró de más ni de menos.")
    if unmatched:
        yield "  Hay tarifas o rangos que solo están en una versión: revise aparte su cobro."
    for (whose, figure, unit, is_excess), amounts in groups.items():
        direction = "de más" if is_excess else "de menos"
        spread = _spread(amounts, _pesos) if unit == "$" else f"{_spread(amounts, spanish.number)} {unit}"
        yield (
            f"  {whose + ': ' if whose else ''}se cobró {direction} {spread}"
            f" en {figure} ({spanish.count(len(amounts), 'fila')})"
        )


def as_csv(found: list[Difference], is_correction: bool) -> bytes:
    def cell(value: Any) -> str:
        if isinstance(value, Decimal):
            return format(value, "f")
        if isinstance(value, bool):
            return spanish.value(value)
        return "" if value is None else defused(str(value))

    def label(value: Any) -> str:
        return cell(trimmed(value) if isinstance(value, Decimal) else value)

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["origen", "tabla", *_KEYS, *_COLUMNS.split()])
    for item in found:
        others = labels_text(pair for pair in item.labels.items() if pair[0] not in _KEYS)
        values = (
            others,
            item.column or "existe",
            item.before,
            item.now,
            item.change,
            item.unit,
            item.driver,
            item.overcharge if is_correction else None,
            item.cell,
        )
        writer.writerow(
            [item.source, item.table, *(label(item.labels.get(name)) for name in _KEYS), *map(cell, values)]
        )
    return text.getvalue().encode()
