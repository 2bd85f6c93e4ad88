"""A comparison as a short summary for the analyst."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from pipeline.audit.compare.causes import UNKNOWN
from pipeline.audit.compare.comparison import Job, MonthCompared
from pipeline.audit.diff import Difference
from pipeline.audit.diff_report import charged, moved, spread, who
from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.engine.layout import labels_text

_EXAMPLES, _MOST_LISTED = 2, 10
_KIND_OF_USER = ("usuario", "tipo_usuario", "modalidad", "desde_m3", "canal", "cilindro_kg", "concepto")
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
        yield f"  {name}: {spanish.count(len(changes), 'fila')}" + (
            f", {moved(amounts, unit)}" if amounts else ""
        )


def _charged(result: MonthCompared) -> Iterator[str]:
    alone = [
        Difference("tarifa", row.table, row.labels, "", row.is_ours, not row.is_ours)
        for row in result.unmatched
    ]
    yield from (f"  {line}" for line in charged([*result.differences, *alone], f"En {result.month}"))


def _by_user(result: MonthCompared) -> Iterator[str]:
    """Those whose charges stay are named too: that a subsidised tariff does not move is half the answer."""
    kinds: defaultdict[str, defaultdict[tuple[str, str], list[tuple[Decimal, Decimal]]]]
    kinds = defaultdict(lambda: defaultdict(list))
    for layout, ours, theirs in result.pairs:
        kind = labels_text((name, ours.get(name)) for name in _KIND_OF_USER if ours.get(name) != "general")
        for name in layout.results:
            if layout.is_billed(name, ours) and None not in (ours[name], theirs[name]):
                now, then = (rounded(row[name], layout.places(name, row)) for row in (ours, theirs))
                kinds[kind][name, layout.unit(name, ours)].append((now, then))
    yield from ("", "  Lo que pagaría cada usuario:")
    for kind, charges in kinds.items():
        moving = [_charge(*key, pairs) for key, pairs in charges.items() if any(a != b for a, b in pairs)]
        (name, unit), pairs = next(iter(charges.items()))
        staying = f"sin cambio; {name} {_amounts([now for now, _ in pairs])} {unit}"
        yield f"    {kind}: {'; '.join(moving) or staying}"


def _amounts(amounts: list[Decimal]) -> str:
    return spread(amounts, spanish.number)


def _charge(name: str, unit: str, pairs: list[tuple[Decimal, Decimal]]) -> str:
    now, then = (_amounts(list(side)) for side in zip(*pairs, strict=True))
    rises = [rounded(100 * (after / before - 1)) for before, after in pairs if before]
    return f"{name} {now} → {then} {unit}" + (f" ({spread(rises, spanish.signed)} %)" if rises else "")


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
    if count > _MOST_LISTED:
        yield f"  Y {spanish.count(count - _MOST_LISTED, noun)} más. Con --xlsx sale la lista completa."
