"""Looks for the fewest rows that would explain why some purchases do not add up to their total."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import combinations, islice
from math import comb
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.engine.purchases import Purchase, added_up

_MOST_AT_ONCE, _MOST_TRIALS, _MOST_TOLD = 4, 50_000, 3
_KILOS_IN_A_TONNE = 1000


class _Remedy(NamedTuple):
    """A change to some rows, and the kilos and pesos that it would take off the sum."""

    words: str
    """Says what would be so, with `{}` for the rows."""
    purchases: tuple[Purchase, ...]
    takes_off: tuple[float, float]

    def __str__(self) -> str:
        rows = (f"{purchase.names} ({purchase.row.at('')})" for purchase in self.purchases)
        return self.words.format(spanish.listing(rows, at_most=4))


def explanation(counted: list[Purchase], left_out: list[Purchase], gaps: Mapping[int, Fraction]) -> str:
    """Returns a sentence with the changes that would close `gaps`: the sum's excess in kilos, pesos
    or both.
    """
    remedies = sorted(_remedies(counted, left_out), key=lambda remedy: remedy.takes_off[max(gaps)])
    for count in range(1, _MOST_AT_ONCE + 1):
        if comb(len(remedies), count - 1) > _MOST_TRIALS:
            break
        if found := list(islice(_closing(remedies, count, gaps, slack=len(counted) + count), _MOST_TOLD + 1)):
            found.sort(key=lambda chosen: [remedy.purchases[0].row.at("").row for remedy in chosen])
            ways = "; o si ".join(spanish.listing(map(str, chosen)) for chosen in found[:_MOST_TOLD])
            more = ", entre otras posibilidades" if found[_MOST_TOLD:] else ""
            return f"Cuadraría si {ways}{more}. Corrija la hoja, «filtros» o el total."
    return (
        "Ninguna de las filas explica la diferencia. Revise si falta una factura, si una cifra o su"
        " unidad está"
        " mal, y si el total es de este mes."
    )


def _remedies(counted: list[Purchase], left_out: list[Purchase]) -> Iterator[_Remedy]:
    def remedy(words: str, purchases: list[Purchase], of_kilos: float, of_pesos: float) -> _Remedy:
        kilos, pesos = added_up(purchases)
        return _Remedy(words, tuple(purchases), (of_kilos * float(kilos), of_pesos * float(pesos)))

    for purchase in counted:
        yield remedy("no contara {}", [purchase], 1, 1)
        yield remedy("restara {}" if purchase.amounts.pesos > 0 else "sumara {}", [purchase], 2, 2)
        if purchase.source.has_kilos:
            has_a_total = (purchase.row.number, "precio_kg") in purchase.row.data.conversions
            for unit, factor in (("toneladas", _KILOS_IN_A_TONNE), ("kilos", 1 / _KILOS_IN_A_TONNE)):
                yield remedy(
                    f"viniera en {unit} {{}}", [purchase], 1 - factor, 0 if has_a_total else 1 - factor
                )
    for purchase in left_out:
        yield remedy("contara {}", [purchase], -1, -1)
    for group in _groups(counted):
        yield remedy("no contaran {}", group, 1, 1)


def _groups(purchases: list[Purchase]) -> list[list[Purchase]]:
    """Returns the rows that may be wrong together: the repeated ones, and those of one sheet or one name."""
    groups, seen = defaultdict[object, list[Purchase]](list), set()
    for purchase in purchases:
        row = purchase.row
        if (values := tuple(row.values.values())) in seen:
            groups["repeated"].append(purchase)
        seen.add(values)
        groups[row.at("")[:2]].append(purchase)
        for name in filter(row.values.get, row.data.table.telling_columns):
            groups[name, row.values[name]].append(purchase)
    distinct = {tuple(p.row for p in group): group for group in groups.values()}
    return [group for group in distinct.values() if 1 < len(group) < len(purchases)]


def _closing(
    remedies: list[_Remedy], count: int, gaps: Mapping[int, Fraction], slack: int
) -> Iterator[list[_Remedy]]:
    """Yields each set of `count` remedies that closes the gaps. They come sorted by the last gap's figure."""
    targets, last = {side: float(gap) for side, gap in gaps.items()}, max(gaps)
    figures = [remedy.takes_off[last] for remedy in remedies]
    for firsts in combinations(range(len(remedies)), count - 1):
        rest = targets[last] - sum(figures[index] for index in firsts)
        start = bisect_left(figures, rest - slack, firsts[-1] + 1 if firsts else 0)
        for final in range(start, min(bisect_right(figures, rest + slack), start + _MOST_TRIALS // 100)):
            chosen = [remedies[index] for index in (*firsts, final)]
            if all(
                abs(sum(r.takes_off[side] for r in chosen) - gap) <= slack for side, gap in targets.items()
            ):
                rows = [purchase.row for remedy in chosen for purchase in remedy.purchases]
                if len(set(rows)) == len(rows):
                    yield chosen
