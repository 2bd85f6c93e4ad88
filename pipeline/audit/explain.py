"""Works out how a published figure came about, by computing the month again from its own record."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from pipeline.archive.record import Record
from pipeline.audit.selection import select
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import Where, refused
from pipeline.basics.money import trimmed
from pipeline.engine.figure import Figure, Rule, Scope, Standing
from pipeline.engine.layout import Layout, Line, labels_text
from pipeline.publish.subtracted import SUBTRACTED, Subtracted
from pipeline.run.replay import replay
from pipeline.tariffs.registry import FILTERS

_SHORT_ANSWER = 24


class Step(NamedTuple):
    """A figure of a derivation, with the steps that it rests on."""

    named: Figure
    """The figure as its formula calls it. It may be only a copy of `source`."""
    source: Figure
    whose: str
    """Those of its labels that the step above does not already give."""
    is_repeat: bool = False
    """It was spelled out earlier, so it has no rules, note or parts here."""
    rules: tuple[str, ...] = ()
    note: str = ""
    parts: tuple["Step", ...] = ()

    @property
    def value(self) -> str:
        """Writes the value with up to six decimals, and «…» if it has more."""
        exact: Fraction = self.named.value
        if (short := trimmed(exact, 6)) != exact:
            return f"{spanish.number(exact, 6)}…"
        return spanish.number(short, 2) if short.as_tuple().exponent == -1 else spanish.number(short)


class Derivation(NamedTuple):
    """One published row: its labels, its results as they were printed, and the steps to them."""

    labels: Mapping[str, object]
    published: dict[str, str]
    steps: list[Step]


class Answer(NamedTuple):
    """The chosen rows of one table."""

    layout: Layout
    rows: list[Derivation]
    left_out: int
    narrowed_by: list[str]
    """The options that would choose among the rows."""


def explain(record: Record, query: Mapping[str, str], everything: bool) -> list[Answer]:
    """Derives the rows that `query` fits. It raises `NotFound` unless they are of one place or market."""
    tariffs = replay(record)
    chosen = select(tariffs, query, annexes=True)
    for layout in (item.layout for item in chosen if not item.is_an_annex):
        if not record.table(layout.name).equals(tariffs.tables[layout.name]):
            message = (
                "La tabla publicada no es la que dan sus insumos. Ejecute «tarifas verify"
                f" {record.manifest.month}»."
            )
            raise refused(Error.DAMAGED_RECORD, Where(f"tablas/{layout.name}.csv"), message)
    subtracted = Subtracted(tariffs.context.inputs)
    trees = defaultdict[object, _Tree](lambda: _Tree(subtracted))  # Companies' figures share their names.
    answers = []
    for table in chosen:
        layout, shown = table.layout, table.lines(None if everything else _SHORT_ANSWER)
        rows = [trees[line.labels["empresa"]].of_line(layout, line) for line in shown]
        narrowing = (item for item in FILTERS.values() if set(item.columns) & set(layout.key))
        unused = [item.name for item in narrowing if item.name not in query and not item.is_subject]
        answers.append(Answer(layout, rows, len(table.positions) - len(shown), unused))
    return answers


class _Tree:
    """Builds derivations. It spells out a figure or a rule only the first time that it appears."""

    def __init__(self, subtracted: Subtracted) -> None:
        self._subtracted = subtracted
        self._shown: set[tuple[Scope, str]] = set()
        self._cited: set[Rule] = set()

    def of_line(self, layout: Layout, line: Line) -> Derivation:
        results = {name: line.figures[name] for name in layout.results if name in line.figures}
        published = {
            name: spanish.number(figure.value, layout.places(name, line.labels))
            for name, figure in results.items()
        }
        steps = [self._step(figure, figure.scope) for figure in results.values()]
        steps[1:] = [step for step in steps[1:] if not step.is_repeat]
        return Derivation({name: line.labels[name] for name in layout.key}, published, steps)

    def _step(self, named: Figure, within: Scope) -> Step:
        *_, figure = copies = _copy_chain(named)
        labels = dict(zip(figure.scope.headers, figure.scope.labels, strict=True))
        labels.pop("componente", None)  # The figure's name says it.
        whose = labels_text((name, label) for name, label in labels.items() if label not in within.labels)
        if (figure.scope, figure.name) in self._shown:
            return Step(named, figure, whose, is_repeat=True)
        self._shown.add((figure.scope, figure.name))
        rules = dict.fromkeys(rule for copy in copies for rule in copy.rules if rule not in self._cited)
        self._cited.update(rules)
        note = next((copy.note for copy in copies if copy.note), "")
        if reason := self._subtracted.reason(figure):
            note = f"{SUBTRACTED}: {reason}"
        children = {(child.scope, child.name): child for child in figure.figures()}.values()
        parts = tuple(
            self._step(child, figure.scope if figure.scope.labels else within) for child in children
        )
        return Step(
            named, figure, whose, False, tuple(map(_citation, rules)), note[:1].upper() + note[1:], parts
        )


def _citation(rule: Rule) -> str:
    if rule.assumption:
        kind = "supuesta" if rule.standing is Standing.ASSUMED else "de la práctica"
        return f"Regla {kind} ({rule.source}): {rule.assumption}"
    return f"{rule.source}; {rule.standing.value}"


def _copy_chain(figure: Figure) -> list[Figure]:
    """Returns the figure, followed by each figure that the one before only copies or rounds unchanged."""
    if not figure.operands:
        return [figure]
    term = figure.operands[0]
    term = term.operands[0] if term.operator == "round" else term
    return (
        [figure, *_copy_chain(term)] if isinstance(term, Figure) and term.value == figure.value else [figure]
    )
