"""Writes an expression out: for a reader, and as an Excel formula."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.engine.figure import Figure, Term

_BINDING = {"+": 1, "-": 1, "sum": 1, "*": 2, "/": 2, "^": 3}
_SIGNS = {"+": " + ", "-": " − ", "*": " × ", "/": " / ", "^": "^"}
_EXCEL_DIGITS = 13


def _sides(term: Term, write: Callable[[Term], str], sums_are_bracketed: bool) -> tuple[str, str]:
    def side(operand: Term, slack: int) -> str:
        binding = _BINDING.get(operand.operator, 9)
        if operand.operator == "sum" and sums_are_bracketed:
            binding = 9
        return f"({write(operand)})" if binding < _BINDING[term.operator] + slack else write(operand)

    return side(term.operands[0], 0), side(term.operands[1], int(term.operator in "-/^"))


def in_words(term: Term, name_of: Callable[[Figure], str] = attrgetter("name")) -> str:
    if isinstance(term, Figure):
        return name_of(term)
    write = partial(in_words, name_of=name_of)
    parts = list(map(write, term.operands))
    match term.operator:
        case "":
            return spanish.number(term.value)
        case "sum":
            return f"Σ {parts[0]}" if len(set(parts)) == 1 else " + ".join(parts)
        case "min" | "max":
            return f"{'mín' if term.operator == 'min' else 'máx'}({'; '.join(parts)})"
        case "round":
            return f"{parts[0]}, " + {"0": "al peso", "2": "al centavo"}.get(
                parts[1], f"a {parts[1]} decimales"
            )
        case "floor":
            return f"{parts[0]}, hacia abajo a un múltiplo de {parts[1]}"
        case "if<":
            return f"({parts[2]} si {parts[0]} < {parts[1]}; si no, {parts[3]})"
    is_sigma = all(
        len({write(o) for o in side.operands}) == 1 for side in term.operands if side.operator == "sum"
    )
    return _SIGNS[term.operator].join(_sides(term, write, is_sigma))


class ExcelWriter:
    def __init__(
        self, reference: Callable[[Figure], str], ranges: Callable[[list[Figure]], list[str]]
    ) -> None:
        self._reference, self._ranges = reference, ranges

    def __call__(self, term: Term) -> str:
        if isinstance(term, Figure):
            return self._reference(term)
        operands = term.operands
        match term.operator:
            case "":
                return format(trimmed(term.value, _EXCEL_DIGITS), "f")
            case "sum":
                figures = [operand for operand in operands if isinstance(operand, Figure)]
                others = [self(operand) for operand in operands if not isinstance(operand, Figure)]
                return f"SUM({','.join(self._ranges(figures) + others)})"
            case "min" | "max":
                return f"{term.operator.upper()}({','.join(map(self, operands))})"
            case "round":
                return self._rounded(operands[0], int(operands[1].value))
            case "floor":
                return "(ROUNDDOWN(ROUND(({0})/{1},8),0)*{1})".format(*map(self, operands))
            case "if<":
                return "IF({}<{},{},{})".format(*map(self, operands))
        return term.operator.join(_sides(term, self, sums_are_bracketed=True))

    def _rounded(self, term: Term, places: int) -> str:
        """Binary floats can leave an exact half just short of it, so the noise is rounded off first."""
        noise = _EXCEL_DIGITS - len(str(abs(int(term.value))))
        if noise <= places or (isinstance(term, Figure) and not term.operands):
            return f"ROUND({self(term)},{places})"
        return f"ROUND(ROUND({self(term)},{noise}),{places})"
