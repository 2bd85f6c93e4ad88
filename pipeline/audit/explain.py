"""Prints how a published figure came about, by computing the month again from its own record."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction

from pipeline.archive.record import Record
from pipeline.audit.selection import select
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import Where, refused
from pipeline.basics.money import trimmed
from pipeline.engine.expression import in_words
from pipeline.engine.figure import Figure, Rule, Scope, Standing
from pipeline.engine.layout import Layout, Line, labels_text
from pipeline.run.replay import replay
from pipeline.tariffs.registry import FILTERS

_SHORT_ANSWER = 24


def explain(record: Record, query: Mapping[str, str], everything: bool) -> Iterator[str]:
    """Yields the lines to print. It raises `NotFound` unless `query` names one place or market."""
    tariffs = replay(record)
    chosen = select(tariffs, query)
    trees: defaultdict[str | None, _Tree] = defaultdict(_Tree)  # Companies' figures share their names.
    for layout, _, _ in chosen:
        if not record.table(layout.name).equals(tariffs.tables[layout.name]):
            message = (
                "La tabla publicada no es la que dan sus insumos. Ejecute «tarifas verify"
                f" {record.manifest.month}»."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"tablas/{layout.name}.csv"), message)
    for layout, outcome, positions in chosen:
        shown = positions if everything else positions[:_SHORT_ANSWER]
        for line in outcome.lines(layout.name, shown):
            yield from trees[line.labels["empresa"]].of_line(layout, line)
        if left := len(positions) - len(shown):
            narrowing = (item for item in FILTERS.values() if set(item.columns) & set(layout.key))
            unused = (item.name for item in narrowing if item.name not in query and not item.is_subject)
            options = spanish.listing((f"--{name}" for name in unused), "o")
            rows = spanish.count(left, "fila más", "filas más")
            yield f"Hay {rows} en {layout.name}. Elija con {options}, o véalas todas con --all."
            yield ""


def _value(value: Fraction) -> str:
    """Writes a value with up to six decimals, and «…» if it has more."""
    short = trimmed(value, 6)
    if short != value:
        return f"{spanish.number(value, 6)}…"
    return spanish.number(short, 2) if short.as_tuple().exponent == -1 else spanish.number(short)


class _Tree:
    """Draws derivations. It spells out a figure or a rule only the first time that it appears."""

    def __init__(self) -> None:
        self._shown: set[tuple[Scope, str]] = set()
        self._cited: set[Rule] = set()

    def of_line(self, layout: Layout, line: Line) -> Iterator[str]:
        yield f"{layout.name}: {labels_text((name, line.labels[name]) for name in layout.key)}"
        results = {name: line.figures[name] for name in layout.results if name in line.figures}
        published = (
            f"{name} = {spanish.number(figure.value, layout.places(name, line.labels))}"
            for name, figure in results.items()
        )
        yield f"Publicado: {'; '.join(published)}"
        for figure in results.values():
            if figure is next(iter(results.values())) or not self._is_repeat(figure):
                yield from self._node(figure, figure.scope, "", "")
        yield ""

    def _is_repeat(self, figure: Figure) -> bool:
        original = _copy_chain(figure)[-1]
        return (original.scope, original.name) in self._shown

    def _node(self, named: Figure, within: Scope, first: str, rest: str) -> Iterator[str]:
        """Draws a figure and those under it. `first` indents its first line, and `rest` the others."""
        *_, figure = copies = _copy_chain(named)
        head = first + _heading(named, within)
        if self._is_repeat(figure):
            yield f"{head}  (ver arriba)"
            return
        self._shown.add((figure.scope, figure.name))
        children = list({(child.scope, child.name): child for child in figure.figures()}.values())
        if children:
            head += f"  = {in_words(figure.operands[0])}"
        yield head + (f"  ← {figure.origin}" if figure.origin else "")

        margin = rest + ("│  " if children else "   ")
        for rule in (rule for copy in copies for rule in copy.rules if rule not in self._cited):
            self._cited.add(rule)
            if rule.assumption:
                kind = "supuesta" if rule.standing is Standing.ASSUMED else "de la práctica"
                yield f"{margin}Regla {kind} ({rule.source}): {rule.assumption}"
            else:
                yield f"{margin}{rule.source}; {rule.standing.value}"
        if note := next((copy.note for copy in copies if copy.note), ""):
            yield f"{margin}! {note[0].upper()}{note[1:]}"

        scope, repeats = figure.scope if figure.scope.labels else within, []
        while children:
            child = children.pop(0)
            if self._is_repeat(child):
                repeats.append(_heading(child, scope))
            else:
                branch, stem = ("├─ ", "│  ") if children or repeats else ("└─ ", "   ")
                yield from self._node(child, scope, rest + branch, rest + stem)
        if repeats:
            yield f"{rest}└─ {'; '.join(repeats)}  (ver arriba)"


def _heading(figure: Figure, within: Scope) -> str:
    """Writes a figure's name and value, with those of its labels that `within` does not already give."""
    scope = _copy_chain(figure)[-1].scope
    pairs = zip(scope.headers, scope.labels, strict=True)
    whose = labels_text((name, label) for name, label in pairs if label not in within.labels)
    return f"{figure.name}{f' ({whose})' if whose else ''} = {_value(figure.value)}"


def _copy_chain(figure: Figure) -> list[Figure]:
    """Returns the figure, followed by each figure that the one before only copies or rounds unchanged."""
    if not figure.operands:
        return [figure]
    term = figure.operands[0]
    term = term.operands[0] if term.operator == "round" else term
    return (
        [figure, *_copy_chain(term)] if isinstance(term, Figure) and term.value == figure.value else [figure]
    )
