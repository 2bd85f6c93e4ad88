"""The one way out for warnings: doubts are merged by their cause, and then the analyst's answers
are applied.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import product
from typing import NamedTuple

from pipeline.basics import spanish
from pipeline.basics.findings import Doubt, Finding, Mark, finding
from pipeline.engine.figure import Rescaled

_KEY_LETTERS, KEY_LENGTH = "BCDFGHJKLMNPQRSTVWXZ", 6  # Letters alone, which Excel cannot take for a number.
_QUOTED, _LISTED = 2, 8

Cause = list[Doubt]
"""The doubts that one warning tells of, the largest first."""


def digest(doubt: Doubt) -> str:
    """Returns a short hash of the doubt's code and subject, by which later months know it again."""
    return hashlib.sha256("\0".join((doubt.code.name, *doubt.subject)).encode()).hexdigest()[:16]


def key_of(cause: Cause) -> str:
    """Returns the letters with which a warning is answered. They depend on its subjects alone."""
    hashed = hashlib.sha256(" ".join(sorted(set(map(digest, cause)))).encode()).digest()
    return "".join(_KEY_LETTERS[byte % len(_KEY_LETTERS)] for byte in hashed[:KEY_LENGTH])


def causes(doubts: Iterable[Doubt]) -> list[Cause]:
    """Drops the doubts that are only an effect of another, and groups the rest by their links."""
    leaders: dict[Hashable, Hashable] = {}

    def leader(link: Hashable) -> Hashable:
        while (above := leaders.setdefault(link, link)) != link:
            leaders[link], link = leaders[above], leaders[above]
        return link

    remaining = _without_effects(list(doubts))
    for doubt in remaining:
        for link in doubt.links:
            leaders[leader((doubt.code, doubt.subject))] = leader((doubt.code, link))
    groups: defaultdict[Hashable, Cause] = defaultdict(list)
    for doubt in remaining:
        groups[leader((doubt.code, doubt.subject))].append(doubt)
    return [sorted(cause, key=lambda doubt: -doubt.size) for cause in groups.values()]


def without(marks: set[Mark], doubts: Iterable[Doubt]) -> list[Doubt]:
    """Returns the doubts that none of the marks picks out."""
    return [
        doubt
        for doubt in doubts
        if marks.isdisjoint(
            product([doubt.code], (doubt.where, doubt.subject, doubt.subject._replace(value="")))
        )
    ]


def _without_effects(doubts: list[Doubt]) -> list[Doubt]:
    accounted_for = {mark for doubt in doubts for mark in doubt.accounts_for}
    firsthand = {(doubt.code, doubt.where) for doubt in doubts if not (doubt.echoes or doubt.stands_with)}
    rescaled = Rescaled(dict(pair for doubt in doubts for pair in doubt.undone_by))
    return [
        doubt
        for doubt in without(accounted_for, doubts)
        if firsthand.isdisjoint(doubt.echoes)
        if doubt.stands_with is None or doubt.stands_with(rescaled)
    ]


class Answered(NamedTuple):
    """The causes of a month, split by whether the analyst has answered them."""

    open: list[Cause]
    confirmed: list[tuple[str, Cause]]
    """Each with the key that answers it."""


def answered(
    all_causes: list[Cause], keys: Collection[str], known: Mapping[str, Collection[str]]
) -> Answered:
    """Applies each of the analyst's `keys` to the doubts that it was given for, and to no others.

    A key answers the warning that has it. It also answers the same doubts once the warning has gained or lost
    others: `known` has their digests, by the keys that earlier months recorded.
    """
    result = Answered([], [])
    remembered = {item: key for key in sorted(keys) for item in known.get(key, ())}
    for cause in all_causes:
        parts: defaultdict[str | None, Cause] = defaultdict(list)
        whole = key_of(cause) if keys else None
        for doubt in cause:
            candidates = (whole, remembered.get(digest(doubt)), key_of([doubt])) if keys else ()
            parts[next((key for key in candidates if key in keys), None)].append(doubt)
        for key, part in parts.items():
            if (key := key or key_of(part)) in keys:
                result.confirmed.append((key, part))
            else:
                result.open.append(part)
    return result


def warning(cause: Cause, key: str) -> Finding:
    """Words a cause as one warning, at the cell of its largest doubt."""
    first = cause[0]
    if first.lead:
        told = f"{first.lead} {spanish.listing(dict.fromkeys(d.text for d in cause), at_most=_LISTED)}."
    else:
        told = _quoted(cause)
    return finding(first.code, first.where, " ".join(filter(None, (told, first.advice, f"[clave {key}]"))))


def _quoted(cause: Cause) -> str:
    """Quotes the first doubts that say different things, and points at the others by their cells."""
    quoted: list[str] = []
    others: Cause = []
    seen = set()
    for doubt in cause:
        if (doubt.where, doubt.subject) in seen:
            continue
        seen.add((doubt.where, doubt.subject))
        if len(quoted) < _QUOTED and doubt.text not in quoted:
            quoted.append(doubt.text)
        else:
            others.append(doubt)
    if not others:
        return " ".join(quoted)
    columns = spanish.listing(
        dict.fromkeys(f"«{name}»" for d in others for name in d.subject.column.split()[:1])
    )
    places = (d.where.cell if d.where[:2] == cause[0].where[:2] else str(d.where) for d in others)
    cells = spanish.listing(dict.fromkeys(filter(None, places)), at_most=_LISTED)
    count = spanish.count(len(others), "caso más", "casos más")
    return f"{' '.join(quoted)} Hay {count}{columns and f' en {columns}'}{cells and f' ({cells})'}."
