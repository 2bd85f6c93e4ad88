"""A formula's markup: `C_v` is a subscript, `{a | b}` a fraction, and spaces part everything else."""

import re
from collections.abc import Iterable

Node = dict[str, "str | list[Node]"]

_TOKEN = re.compile(
    r"\{(?P<over>[^|]+)\|(?P<under>[^}]+)\}|(?P<base>\w+?)_(?P<index>[^\s)]+)|(?P<word>\w+)|(?P<sign>\S)"
)


def parse(markup: str) -> list[Node]:
    nodes: list[Node] = []
    for token in _TOKEN.finditer(markup):
        if token["over"]:
            nodes.append({"over": parse(token["over"]), "under": parse(token["under"])})
        else:
            nodes.append({name: text for name, text in token.groupdict().items() if text})
    return nodes


def symbols(markups: Iterable[str]) -> set[str]:
    """The terms that formulas use. `SA_m−1` is a use of `SA`."""
    found = {symbol for markup in markups for symbol in re.findall(r"\w+", markup)}
    return found | {symbol.removesuffix("_m") for symbol in found}


def on_one_line(markup: str) -> str:
    """Without subscripts or stacked fractions, whose type would be smaller than the rest."""

    def side(text: str) -> str:
        return f"({text.strip()})" if " " in text.strip() else text.strip()

    flat = re.sub(
        r"\{([^|]+)\|([^}]+)\}", lambda fraction: f"{side(fraction[1])} / {side(fraction[2])}", markup
    )
    return (
        re.sub("[_,](m−1)", r"(\1)", flat)
        .replace("_", "")
        .replace("[ ", "[")
        .replace(" ]", "]")
        .replace(" ;", ";")
    )
