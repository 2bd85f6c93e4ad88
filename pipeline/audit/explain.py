"""How a published figure came about, recomputed from the month's own record."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from pipeline import spanish
from pipeline.audit.record import INPUTS, Record
from pipeline.audit.selection import FILTERS, SUBJECTS, select
from pipeline.codes import Error
from pipeline.findings import Where, refused
from pipeline.money import trimmed
from pipeline.month import compute_month
from pipeline.tariffs.expression import in_words
from pipeline.tariffs.figure import Figure, Scope, Standing
from pipeline.tariffs.layout import Layout, Line

_SHORT_ANSWER = 24


def explain(record: Record, query: Mapping[str, str], everything: bool) -> Iterator[str]:
    """The lines to print. Raises NotFound, with candidates, unless `query` names one place or market."""
    _, state = record.opening()
    tariffs = compute_month(record.manifest.month, record.folder / INPUTS, state).tariffs
    chosen = select(tariffs, query)
    tree = _Tree()
    for layout, outcome, _ in chosen:
        if not record.table(layout.name).equals(outcome.tables[layout.name]):
            message = (
                "La tabla publicada no es la que dan sus insumos. Ejecute «tarifas verify"
                f" {record.manifest.month}»."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"tablas/{layout.name}.csv"), message)
    for layout, outcome, positions in chosen:
        most = None if everything or len(positions) <= _SHORT_ANSWER else _SHORT_ANSWER
        for line in outcome.lines(layout.name, positions[:most]):
            yield from tree.of_line(layout, line)
        if left := len(positions[most:]) if most else 0:
            options = spanish.listing(
                (
                    f"--{name}"
                    for name, columns in FILTERS.items()
                    if set(columns) & set(layout.key) and name not in query and name not in SUBJECTS
                ),
                "o",
            )
            yield (
                f"Hay {spanish.count(left, 'fila más', 'filas más')} en {layout.name}. Elija con {options}, o"
                " véalas todas con --all."
            )
            yield ""


def label_text(name: str, value: Any) -> str:
    text = value if isinstance(value, str) else spanish.number(trimmed(value))
    return {
        "estrato": f"estrato {text}",
        "desde_m3": f"desde {text} m³",
        "cilindro_kg": f"{text} kg",
        "fila": f"fila {text}",
    }.get(name, text)


def labels_text(pairs: Iterable[tuple[str, Any]]) -> str:
    return " · ".join(label_text(name, value) for name, value in pairs if value is not None)


def _value(value: Fraction) -> str:
    short = trimmed(value, 6)
    if short != value:
        return f"{spanish.number(value, 6)}…"
    return spanish.number(short, 2) if short.as_tuple().exponent == -1 else spanish.number(short)


class _Tree:
    """A figure is spelled out the first time that it appears, and only named after that."""

    def __init__(self) -> None:
        self._shown: set[tuple[Scope, str]] = set()

    def of_line(self, layout: Layout, line: Line) -> Iterator[str]:
        yield f"{layout.name}: {labels_text((name, line.labels[name]) for name in layout.key)}"
        results = {name: line.figures[name] for name in layout.results if name in line.figures}
        published = (
            f"{name} = {spanish.number(figure.value, layout.places(name, line.labels))}"
            for name, figure in results.items()
        )
        yield f"Publicado: {'; '.join(published)}"
        for figure in results.values():
            if figure is next(iter(results.values())) or (figure.scope, figure.name) not in self._shown:
                yield from self._node(figure, figure.scope, "", "")
        yield ""

    def _node(self, figure: Figure, within: Scope, first: str, rest: str) -> Iterator[str]:
        name, rules, note = figure.name, figure.rules, figure.note
        while figure.operands and (inner := _merely_repeated(figure)):
            figure, rules, note = inner, rules + inner.rules, note or inner.note
        whose = labels_text(
            pair
            for pair in zip(figure.scope.headers, figure.scope.labels, strict=True)
            if pair[1] not in within.labels
        )
        head = f"{first}{name}{f' ({whose})' if whose else ''} = {_value(figure.value)}"
        is_repeat = (figure.scope, figure.name) in self._shown and figure.operands
        self._shown.add((figure.scope, figure.name))
        if is_repeat:
            yield f"{head}  (ver arriba)"
            return
        source = (
            f"  = {in_words(figure.operands[0])}"
            if figure.operands
            else f"  ← {figure.origin}"
            if figure.origin
            else ""
        )
        yield head + source
        children = list({(child.scope, child.name): child for child in figure.figures()}.values())
        margin = rest + ("│  " if children else "   ")
        for rule in rules:
            is_assumed = rule.standing is Standing.ASSUMED
            yield margin + (
                f"Regla supuesta ({rule.source}): {rule.assumption}"
                if is_assumed
                else f"{rule.source}; {rule.standing.value}"
            )
        if note:
            yield f"{margin}! {note[0].upper()}{note[1:]}"
        for child in children:
            branch, stem = ("└─ ", "   ") if child is children[-1] else ("├─ ", "│  ")
            yield from self._node(
                child, figure.scope if figure.scope.labels else within, rest + branch, rest + stem
            )


def _merely_repeated(figure: Figure) -> Figure | None:
    """The figure that this one only copies, or rounds to itself."""
    term = figure.operands[0]
    term = term.operands[0] if term.operator == "round" else term
    return term if isinstance(term, Figure) and term.value == figure.value else None
