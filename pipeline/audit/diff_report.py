"""Writes differences as a short summary for the analyst, as CSV rows and as a sheet."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from pipeline.audit.diff import Difference
from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.engine.layout import labels_text
from pipeline.engine.serialise import defused
from pipeline.publish.excel.listing import Listing, Marked
from pipeline.publish.titles import Titles
from pipeline.tariffs.registry import OUTPUTS

_EXAMPLES = 3
KEYS = tuple(dict.fromkeys(name for layout in OUTPUTS.values() for name in layout.key))
_COLUMNS = "otra_clave columna antes ahora diferencia unidad componente cobrado_de_mas celda"
_HEADERS = ("origen", "tabla", *KEYS, *_COLUMNS.split())
_TITLES = {
    "origen": "Insumo o tarifa",
    "otra_clave": "Detalle",
    "columna": "Qué cambió",
    "componente": "Se debe sobre todo a",
    "cobrado_de_mas": "Cobrado de más (+) o de menos (−)",
    "celda": "Celda de origen",
}

Namer = Callable[[str, str], str]
"""Returns what to call a column or a figure of a table."""


def _as_it_is(name: str, table: str) -> str:
    return name


def _in_plain_words(name: str, table: str) -> str:
    """Returns a name's title. A cause that is already in words stays as it is."""
    return _titles_of(table).of(name, table).words if name.isidentifier() else name


_titles_of = cache(Titles.for_table)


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


def summary(found: list[Difference], is_correction: bool, beside_rows: bool = False) -> Iterator[str]:
    """Yields what changed, by column.

    Beside a sheet of the rows, it uses plain words and gives no examples.
    """
    call = _in_plain_words if beside_rows else _as_it_is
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
                name = f"{call(table, table)}, {call(column, table)}" if beside_rows else f"{table}.{column}"
                yield _changed_column(f"  {name}: {rows}", items, call)
                if not beside_rows:
                    yield from _examples(items)
            else:
                examples = spanish.listing(map(who, items), at_most=_EXAMPLES)
                yield (
                    f"  {call(table, table)}: {'ahora tiene' if is_present else 'ya no tiene'} {rows}:"
                    f" {examples}"
                )
        yield ""
    if is_correction:
        yield from charged(found, "Con la versión anterior", call)


def _changed_column(head: str, items: list[Difference], call: Namer) -> str:
    if changes := [item.change for item in items if item.change is not None]:
        head += f", {moved(changes, items[0].unit)}"
    if drivers := Counter(call(item.driver, item.table) for item in items if item.driver):
        ranked = (f"{name} ({spanish.number(count)})" for name, count in drivers.most_common())
        head += f"; sobre todo por {spanish.listing(ranked)}"
    return head


def _examples(items: list[Difference]) -> Iterator[str]:
    largest_first = sorted(items, key=lambda item: -abs(item.change or Decimal(0)))
    for item in largest_first[: 1 if items[0].source == "tarifa" else _EXAMPLES]:
        change = f"{spanish.value(item.before)} → {spanish.value(item.now)}"
        origin = "; ".join(filter(None, (item.cell, item.typed)))
        yield "      " + ": ".join(filter(None, (who(item), change))) + (f"  ({origin})" if origin else "")


def charged(found: list[Difference], title: str, call: Namer = _as_it_is) -> Iterator[str]:
    """Yields what users paid too much or too little, if they paid `before` and owed `now`."""
    groups: defaultdict[tuple[str, str, str, bool], list[Decimal]] = defaultdict(list)
    for item in found:
        if amount := item.overcharge:
            whose = labels_text((name, item.labels.get(name)) for name in ("empresa", "planta", "mercado"))
            figure = call(item.labels.get("concepto", item.column), item.table)
            groups[whose, figure, item.unit, amount > 0].append(abs(amount))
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


def _rows(found: list[Difference], is_correction: bool, call: Namer = _as_it_is) -> Iterator[list[Any]]:
    for item in found:
        yield [
            item.source,
            call(item.table, item.table),
            *(plain_label(item.labels.get(name)) for name in KEYS),
            labels_text(pair for pair in item.labels.items() if pair[0] not in KEYS),
            call(item.column or "existe", item.table),
            item.before,
            item.now,
            item.change,
            item.unit,
            call(item.driver, item.table),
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
    """Returns the CSV's rows in plain words, without the columns that no row fills."""
    rows = list(_rows(found, is_correction, _in_plain_words))
    kept = [at for at in range(len(_HEADERS)) if not rows or any(row[at] not in (None, "") for row in rows)]
    names, titles = [_HEADERS[at] for at in kept], Titles(None)
    return Listing(
        "Diferencias",
        [_TITLES.get(name) or str(titles.of(name)) for name in names],
        [with_mark([row[at] for at in kept], names, "ahora") for row in rows],
    )
