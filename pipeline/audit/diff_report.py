"""Writes differences as a short summary for the analyst, as CSV rows and as a sheet."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from pipeline.audit.diff import Difference
from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.engine.layout import labels_text
from pipeline.engine.serialise import defused
from pipeline.publish.excel.listing import Listing, Marked
from pipeline.tariffs.registry import OUTPUTS

_EXAMPLES = 3
KEYS = tuple(dict.fromkeys(name for layout in OUTPUTS.values() for name in layout.key))
_COLUMNS = "otra_clave columna antes ahora diferencia unidad componente cobrado_de_mas celda"
_HEADERS = ("origen", "tabla", *KEYS, *_COLUMNS.split())


def _pesos(amount: Decimal) -> str:
    return f"$ {spanish.number(amount)}"


def who(item: Difference) -> str:
    """Writes the labels of the row that differs."""
    return labels_text((name, value) for name, value in item.labels.items() if name != "codigo_dane")


def plain_label(value: Any) -> Any:
    """Returns a key's value, without trailing zeros if it is a number."""
    return trimmed(value) if isinstance(value, Decimal) else value


def spread(amounts: list[Decimal], write: Callable[[Decimal], str]) -> str:
    """Writes the one amount that all share, or else the lowest and the highest."""
    low, high = min(amounts), max(amounts)
    return write(low) if low == high else f"entre {write(low)} y {write(high)}"


def moved(changes: list[Decimal], unit: str) -> str:
    """Writes the range of some changes, with their signs and their unit."""
    amounts = spread(changes, lambda change: ("+" if change > 0 else "") + spanish.number(change))
    return f"{amounts} {'puntos porcentuales' if unit == '%' else unit}".rstrip()


def summary(found: list[Difference], is_correction: bool) -> Iterator[str]:
    for source, title in (("insumo", "Insumos"), ("tarifa", "Tarifas"), ("anexo", "Anexo para minoristas")):
        groups: defaultdict[tuple[str, str, str, bool], list[Difference]] = defaultdict(list)
        for item in found:
            if item.source == source:
                groups[item.table, item.column, item.unit, bool(item.column or item.now)].append(item)
        if source == "anexo" and not groups:
            continue
        yield f"{title}{'' if groups else ': sin cambios.'}"
        for (table, column, _, is_present), items in groups.items():
            rows = spanish.count(len(items), "fila")
            if column:
                yield from _changed_column(f"  {table}.{column}: {rows}", items)
            else:
                examples = spanish.listing(map(who, items), at_most=_EXAMPLES)
                yield f"  {table}: {'ahora tiene' if is_present else 'ya no tiene'} {rows}: {examples}"
        yield ""
    if is_correction:
        yield from charged(found, "Con la versión anterior")


def _changed_column(head: str, items: list[Difference]) -> Iterator[str]:
    if changes := [item.change for item in items if item.change is not None]:
        head += f", {moved(changes, items[0].unit)}"
    if drivers := Counter(item.driver for item in items if item.driver):
        ranked = (f"{name} ({spanish.number(count)})" for name, count in drivers.most_common())
        head += f"; sobre todo por {spanish.listing(ranked)}"
    yield head
    largest_first = sorted(items, key=lambda item: -abs(item.change or Decimal(0)))
    for item in largest_first[: 1 if items[0].source == "tarifa" else _EXAMPLES]:
        change = f"{spanish.value(item.before)} → {spanish.value(item.now)}"
        origin = "; ".join(filter(None, (item.cell, item.typed)))
        yield "      " + ": ".join(filter(None, (who(item), change))) + (f"  ({origin})" if origin else "")


def charged(found: list[Difference], title: str) -> Iterator[str]:
    """Yields what users paid too much or too little, if they paid `before` and owed `now`."""
    groups: defaultdict[tuple[str, str, str, bool], list[Decimal]] = defaultdict(list)
    for item in found:
        if amount := item.overcharge:
            whose = labels_text((name, item.labels.get(name)) for name in ("empresa", "planta", "mercado"))
            groups[whose, item.labels.get("concepto", item.column), item.unit, amount > 0].append(abs(amount))
    unmatched = [item for item in found if item.source == "tarifa" and item.change is None]
    yield title + ("" if groups or unmatched else ", no se cobró de más ni de menos.")
    if unmatched:
        yield "  Hay tarifas o rangos que solo están en una versión: revise aparte su cobro."
    for (whose, figure, unit, is_excess), amounts in groups.items():
        direction = "de más" if is_excess else "de menos"
        amount_text = spread(amounts, _pesos) if unit == "$" else f"{spread(amounts, spanish.number)} {unit}"
        yield (
            f"  {whose + ': ' if whose else ''}se cobró {direction} {amount_text}"
            f" en {figure} ({spanish.count(len(amounts), 'fila')})"
        )


def _rows(found: list[Difference], is_correction: bool) -> Iterator[list[Any]]:
    for item in found:
        yield [
            item.source,
            item.table,
            *(plain_label(item.labels.get(name)) for name in KEYS),
            labels_text(pair for pair in item.labels.items() if pair[0] not in KEYS),
            item.column or "existe",
            item.before,
            item.now,
            item.change,
            item.unit,
            item.driver,
            item.overcharge if is_correction else None,
            item.cell,
        ]


def as_csv(found: list[Difference], is_correction: bool) -> bytes:
    def cell(value: Any) -> str:
        if isinstance(value, Decimal):
            return format(value, "f")
        if isinstance(value, bool):
            return spanish.value(value)
        return "" if value is None else defused(str(value))

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_HEADERS)
    writer.writerows(map(cell, row) for row in _rows(found, is_correction))
    return text.getvalue().encode()


def with_mark(cells: list[Any], headers: Sequence[str], marked: str) -> list[Any]:
    """Returns a row's cells, with the one under the header `marked` highlighted."""
    return [Marked(cell) if name == marked else cell for name, cell in zip(headers, cells, strict=True)]


def as_listing(found: list[Difference], is_correction: bool) -> Listing:
    rows = [with_mark(row, _HEADERS, "ahora") for row in _rows(found, is_correction)]
    return Listing("Diferencias", _HEADERS, rows)
