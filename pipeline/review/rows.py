"""Whole rows: those that vanished or appeared since last month, and purchases that are repeated."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt
from pipeline.engine.context import Context
from pipeline.engine.state import RowValues, sort_key
from pipeline.inputs.catalogue import Kind, Table
from pipeline.inputs.tables.data import InputRow, InputTable, spelled, subject_of, tuples
from pipeline.review.comparison import Comparison, called
from pipeline.review.matching import TOWNS, place_of, rename_hint

# The things that a company serves or serves from, by the column that names them.
_SERVED = {"planta": "plantas", "mercado": "mercados", "municipio": "municipios", "localidad": "localidades"}
_OF_A_PLACE = ("codigo_dane", "departamento")


def vanished_rows(context: Context, comparisons: Sequence[Comparison]) -> Iterator[Doubt]:
    """Yields a doubt for each of last month's rows that is gone, told as the plant or town that it
    went with.
    """

    @cache
    def present(columns: tuple[str, ...]) -> dict[Any, list[RowValues]]:
        """Returns the things that any of this month's tables names in these columns."""
        found = defaultdict(list)
        for data in (item.data for item in comparisons if _names_one(item.data.table, columns)):
            names = [*columns, *(name for name in _OF_A_PLACE if name in data.table.by_name)]
            for values in dict.fromkeys(tuples(data.frame, names)):
                found[sort_key(values[: len(columns)])].append(dict(zip(names, values, strict=True)))
        return found

    def is_gone(row: RowValues, columns: tuple[str, ...]) -> bool:
        namesakes = present(columns).get(sort_key(map(row.get, columns)), [])
        is_a_town = columns[-1] in TOWNS
        return not any(not is_a_town or place_of(row).may_be(place_of(other)) for other in namesakes)

    @cache
    def advice(columns: tuple[str, ...], company: str, name: str) -> str:
        """Offers `nombres` where a company has lost a plant or a market and gained another."""
        new, kept = set[str](), set[str]()
        for item in (
            item for item in comparisons if len(columns) == 2 and _names_one(item.data.table, columns)
        ):
            frame = item.data.frame[item.data.frame["empresa"] == company]
            new.update(frame.loc[frame.index.isin(item.new), columns[-1]])
            kept.update(frame.loc[~frame.index.isin(item.new), columns[-1]])
        return (
            rename_hint(columns[-1], [name], sorted(new - kept - {None})) or "Confirme que ya no se atienden."
        )

    for item in comparisons:
        table = item.data.table
        names = tuple(name for name in table.naming_columns if name not in _OF_A_PLACE)
        served = [names[: at + 1] for at, name in enumerate(names) if name in _SERVED and "empresa" in names]
        served = [columns for columns in served if _names_one(table, columns)]
        for row in _missed(item):
            doubt = Doubt(
                Warn.VANISHED,
                item.data.source,
                subject_of(table.name, table.naming_columns, row)._replace(value=context.month),
                f"{called(row, list(names))} en «{table.name}»",
                "Confirme que ya no aplican.",
                f"Faltan filas que sí estaban en {context.opening.month}:",
                # A source that is gone takes its route with it, and a size all of its charges.
                links=(
                    table.name,
                    *((name, spelled([row[name]])) for name in names if name in ("fuente", table.runs_along)),
                ),
            )
            if columns := next((columns for columns in served if is_gone(row, columns)), None):
                doubt = doubt._replace(
                    text=called(row, list(columns)),
                    advice=advice(columns, row["empresa"], row[columns[1]]),
                    lead=f"Faltan {_SERVED[columns[-1]]} que sí se publicaron en {context.opening.month}:",
                    links=(columns[-1],),
                )
            yield doubt


def _names_one(table: Table, columns: tuple[str, ...]) -> bool:
    """Says whether these columns of a table name one plant or market. An invoice's line may name several."""
    return set(columns) <= table.by_name.keys() and columns[-1] not in table.named_by


def _missed(comparison: Comparison) -> list[RowValues]:
    """Returns the rows that are gone, without the lines that were credits or may only have been reworded."""
    table = comparison.data.table
    if not (table.named_by and comparison.gone):
        return comparison.gone
    whose, figures = table.named_by[:-1], [c.name for c in table.columns if c.kind is Kind.NUMBER]
    new = Counter(map(sort_key, tuples(comparison.data.frame.loc[comparison.new], whose)))
    charges = [row for row in comparison.gone if all((row[name] or 0) >= 0 for name in figures)]
    gone = Counter(sort_key(map(row.get, whose)) for row in charges)
    return [row for row in charges if gone[key := sort_key(map(row.get, whose))] > new[key]]


def new_rows(comparison: Comparison) -> Iterator[Doubt]:
    """Yields the new rows of a table that is no one company's, since they change what everyone pays."""
    data, table = comparison.data, comparison.data.table
    if "empresa" in table.by_name or "mes" in table.key:
        return
    for row in map(data.row, comparison.new):
        yield Doubt(
            Warn.NEW_ROW,
            row.at(""),
            row.subject(*table.by_name),
            called(row.values, list(table.naming_columns)),
            "Confirme que es correcto.",
            f"«{table.name}» no tenía",
            links=(table.name,),
            echoes=marks(row, Warn.IGNORED_VALUE),
        )


def marks(row: InputRow, *codes: Warn) -> tuple[tuple[Warn, Any], ...]:
    """Returns every cell of a row with each of the codes, for `Doubt.accounts_for` or `Doubt.echoes`."""
    return tuple((code, cell) for cell in dict.fromkeys(map(row.at, row.values)) for code in codes)


def repeated_purchases(context: Context, comparison: Comparison) -> Iterator[Doubt]:
    """Yields purchases that are twice in the month, and plants or markets whose purchases are last
    month's.
    """
    data, table = comparison.data, comparison.data.table
    amounts = [column.name for column in table.columns if column.additive]
    if table.key or not amounts:
        return
    yield from _equal_rows(data)
    owner = [name for name in table.naming_columns if name == "empresa" or name in _SERVED]
    figures = [column.name for column in table.columns if column.required]
    if table.named_by:  # One market's lines may all be fixed charges, so the whole company's are compared.
        owner = ["empresa"]
        figures = [*table.named_by, *(column.name for column in table.columns if column.kind is Kind.NUMBER)]
    before = defaultdict(list)
    for old in comparison.before:
        before[sort_key(map(old.get, owner))].append(old)
    for key, rows in data.grouped(*owner).items():
        if (bought := _contents((row.values for row in rows), figures)) == _contents(
            before[sort_key(key)], figures
        ):
            yield Doubt(
                Warn.SAME_PURCHASES,
                rows[0].at(amounts[0]),
                subject_of(table.name, owner, rows[0].values)._replace(
                    value="\n".join([context.month, *bought])
                ),
                called(rows[0].values, owner),
                "Confirme que son las de este mes.",
                f"Son idénticas a las de {context.opening.month} las compras de",
                links=(table.name,),
                accounts_for=tuple(mark for row in rows for mark in marks(row, Warn.NOT_UPDATED)),
            )


def _contents(rows: Iterable[RowValues], columns: list[str]) -> list[str]:
    return sorted(spelled(map(row.get, columns)) for row in rows)


def _equal_rows(data: InputTable) -> Iterator[Doubt]:
    first_of: dict[tuple[Any, ...], InputRow] = {}
    copies: Counter[InputRow] = Counter()
    for row in data.rows(~data.is_faulty(*data.table.by_name)):
        if (first := first_of.setdefault(tuple(row.values.values()), row)) is not row:
            copies[first] += 1
            subject = row.subject(*row.values)
            yield Doubt(
                Warn.EQUAL_PURCHASES,
                row.at(data.table.naming_columns[-1]),
                subject._replace(column="", value=f"{subject.value} × {copies[first]}"),
                f"Esta línea es igual a la de la fila {first.line}, y se contaron las dos.",
                "Bórrela si está repetida.",
                links=(subject,),
            )
