"""Writes a comparison as a short summary for the analyst."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from pipeline.audit.compare.causes import UNKNOWN
from pipeline.audit.compare.comparison import Job, MonthCompared
from pipeline.audit.diff import Difference
from pipeline.audit.diff_report import charged, moved, who
from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.engine.layout import labels_text
from pipeline.engine.regime import Regime
from pipeline.engine.state import sort_key
from pipeline.tariffs.registry import REGIMES

_EXAMPLES, _MOST_LISTED = 2, 10
_AGAINST = {
    Job.PARALLEL_RUN: "los resultados de",
    Job.WHAT_IF: "los insumos de",
    Job.RECALCULATION: "lo publicado en",
}


def summary(job: Job, results: list[MonthCompared], other: str, tolerance: Decimal) -> Iterator[str]:
    months = " a ".join(dict.fromkeys((results[0].month, results[-1].month)))
    yield f"{months} frente a {_AGAINST[job]} {other}"
    if job is Job.RECALCULATION:
        yield f"Se supone que se cobró lo de su carpeta de salida, y que lo correcto es lo de {other}."
    if tolerance:
        yield f"No cuentan las diferencias de hasta $ {spanish.number(tolerance)}."
    for result in results:
        yield ""
        yield f"{result.month}{'' if result.is_published else ' (sin publicar)'}: {_verdict(result)}"
        if job is Job.PARALLEL_RUN:
            yield from _scope(result)
            yield from _by_cause(result.differences)
        elif result.differences:
            yield from _by_column(result.differences)
            yield from _by_user(result) if job is Job.WHAT_IF else _charged(result)
        yield from _unmatched(result)
    if job is Job.WHAT_IF:
        yield from ("", "No se publicó nada.")


def _verdict(result: MonthCompared) -> str:
    total, differing = result.compared.total(), len(result.differences)
    if not total:
        return "no se pudo comparar ninguna cifra."
    found = f"{'difiere' if differing == 1 else 'difieren'} {spanish.number(differing)}"
    alone = f", y hay {spanish.count(len(result.unmatched), 'fila')} sin pareja" if result.unmatched else ""
    compared = spanish.count(total, "cifra comparada", "cifras comparadas")
    return f"de {compared}, {found if differing else 'no difiere ninguna'}{alone}."


def _scope(result: MonthCompared) -> Iterator[str]:
    """Yields which columns of each table were compared, and how many rows were left out."""
    columns = defaultdict(list)
    for table, column in result.compared:
        places = result.fewer_places.get((table, column))
        precision = spanish.count(places, "decimal", "decimales") if places else "sin decimales"
        columns[table].append(column if places is None else f"{column} ({precision})")
    for table, names in columns.items():
        left = result.not_covered[table]
        rest = f" Su archivo no cubre {spanish.count(left, 'fila')} de esa tabla." if left else ""
        yield f"  De {table} se comparó {spanish.listing(names)}.{rest}"


def _by_cause(differences: list[Difference]) -> Iterator[str]:
    groups = defaultdict(list)
    for item in differences:
        groups[item.driver].append(item)
    ranked = sorted(groups, key=lambda cause: (cause != UNKNOWN, -len(groups[cause])))
    for cause in ranked[:_MOST_LISTED]:
        counts = Counter(item.column for item in groups[cause])
        columns = spanish.listing(f"{name} ({spanish.number(count)})" for name, count in counts.items())
        yield ""
        yield f"  {cause[0].upper()}{cause[1:]}. En {columns}:"
        for item in groups[cause][:_EXAMPLES]:
            figures = f"el programa da {spanish.value(item.before)} y su hoja {spanish.value(item.now)}"
            yield f"    {who(item)}, {item.column}: {figures}  ({item.cell})"
    yield from _more(len(ranked), "causa")


def _by_column(differences: list[Difference]) -> Iterator[str]:
    groups = defaultdict(list)
    for item in differences:
        groups[f"{item.table}.{item.column}", item.unit].append(item.change)
    for (name, unit), changes in groups.items():
        amounts = [change for change in changes if change is not None]
        rows = spanish.count(len(changes), "fila")
        yield f"  {name}: {rows}" + (f", {moved(amounts, unit)}" if amounts else "")


def _charged(result: MonthCompared) -> Iterator[str]:
    alone = [
        Difference("tarifa", row.table, row.labels, "", row.is_ours, not row.is_ours)
        for row in result.unmatched
    ]
    yield from (f"  {line}" for line in charged([*result.differences, *alone], f"En {result.month}"))


def _by_user(result: MonthCompared) -> Iterator[str]:
    yield from ("", "  Lo que pagaría cada usuario, del lugar más barato al más caro y en su primer rango:")
    for regime in sorted(REGIMES, key=lambda regime: regime.is_current):
        yield from _users_of(regime, result)


def _users_of(regime: Regime, result: MonthCompared) -> Iterator[str]:
    """Yields what each kind of user pays and would pay, even if that is the same."""
    columns, default_labels, range_start, total = regime.user_summary
    kinds: defaultdict[tuple[Any, ...], defaultdict[tuple[str, str], list[tuple[Decimal, Decimal]]]]
    kinds = defaultdict(lambda: defaultdict(list))
    tables = {layout.name for layout in regime.outputs}
    for layout, ours, theirs in result.pairs:
        if layout.name not in tables or ours.get(range_start):
            continue
        billed = [n for n in layout.results if layout.is_billed(n, ours) and None not in (ours[n], theirs[n])]
        for name in [total] if total in billed else billed:
            now, then = (rounded(row[name], layout.places(name, row)) for row in (ours, theirs))
            kinds[tuple(map(ours.get, columns))][name, layout.unit(name, ours)].append((now, then))
    for kind in sorted(kinds, key=sort_key):
        charges = kinds[kind].items()
        moving = [_charge(*key, pairs) for key, pairs in charges if any(now != then for now, then in pairs)]
        (name, unit), pairs = next(iter(charges))
        staying = f"sin cambio; {name} {_amounts([now for now, _ in pairs])} {unit}"
        labels = zip(columns, kind, strict=True)
        whose = labels_text((column, label) for column, label in labels if label not in default_labels)
        yield f"    {whose}: {'; '.join(moving) or staying}"


def _amounts(amounts: Sequence[Decimal], write: Callable[[Decimal], str] = spanish.number) -> str:
    return " a ".join(map(write, sorted({min(amounts), max(amounts)})))


def _charge(name: str, unit: str, pairs: list[tuple[Decimal, Decimal]]) -> str:
    now, then = map(_amounts, zip(*pairs, strict=True))
    rises = [rounded(100 * (after / before - 1)) for before, after in pairs if before]
    return f"{name} {now} → {then} {unit}" + (f" ({_amounts(rises, spanish.signed)} %)" if rises else "")


def _unmatched(result: MonthCompared) -> Iterator[str]:
    groups = defaultdict(list)
    for row in result.unmatched:
        groups[row.table, row.reason].append(row)
    if groups:
        yield from ("", "  Sin pareja:")
    for (table, reason), rows in list(groups.items())[:_MOST_LISTED]:
        first = f"{labels_text(rows[0].labels.items())}{f'  ({rows[0].cell})' if rows[0].cell else ''}"
        yield f"    {spanish.count(len(rows), 'fila')} de {table}: {reason}"
        yield f"      {first}"
    yield from _more(len(groups), "motivo")


def _more(count: int, noun: str) -> Iterator[str]:
    """Yields a line that counts the groups that were not listed, if there are any."""
    if count > _MOST_LISTED:
        yield f"  Y {spanish.count(count - _MOST_LISTED, noun)} más. Con --xlsx sale la lista completa."
