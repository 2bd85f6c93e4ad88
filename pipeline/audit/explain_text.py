"""Draws the answer of `explain` as a tree for the terminal."""

from collections.abc import Iterator

from pipeline.audit.explain import Answer, Step
from pipeline.basics import spanish
from pipeline.engine.expression import in_words
from pipeline.engine.layout import labels_text


def explanation_lines(answers: list[Answer]) -> Iterator[str]:
    for layout, rows, left_out, narrowed_by in answers:
        for labels, published, steps in rows:
            yield f"{layout.name}: {labels_text(labels.items())}"
            yield f"Publicado: {'; '.join(map(' = '.join, published.items()))}"
            for step in steps:
                yield from _drawn(step, "", "")
            yield ""
        if left_out:
            options = spanish.listing((f"--{name}" for name in narrowed_by), "o")
            more = spanish.count(left_out, "fila más", "filas más")
            yield f"Hay {more} en {layout.name}. Elija con {options}, o véalas todas con --all."
            yield ""


def _heading(step: Step) -> str:
    return f"{step.named.name}{step.whose and f' ({step.whose})'} = {step.value}"


def _drawn(step: Step, first: str, rest: str) -> Iterator[str]:
    """Draws a step and those under it. `first` indents its first line, and `rest` the others."""
    head = first + _heading(step)
    if step.is_repeat:
        yield f"{head}  (ver arriba)"
        return
    if step.parts:
        head += f"  = {in_words(step.source.operands[0])}"
    yield head + (f"  ← {step.source.origin}" if step.source.origin else "")
    margin = rest + ("│  " if step.parts else "   ")
    yield from (margin + rule for rule in step.rules)
    if step.note:
        yield f"{margin}! {step.note}"
    fresh = [part for part in step.parts if not part.is_repeat]
    repeats = [_heading(part) for part in step.parts if part.is_repeat]
    for part in fresh:
        branch, stem = ("├─ ", "│  ") if repeats or part is not fresh[-1] else ("└─ ", "   ")
        yield from _drawn(part, rest + branch, rest + stem)
    if repeats:
        yield f"{rest}└─ {'; '.join(repeats)}  (ver arriba)"
