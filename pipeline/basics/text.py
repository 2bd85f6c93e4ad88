"""Cleans users' text, tells when two spellings are the same name, and makes names safe as paths."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches
from functools import cache
from itertools import zip_longest

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]|_x000D_")
_FILLERS = {"de", "del", "la", "el", "los", "las", "d", "c", "dc"}
_WINDOWS_DEVICE = re.compile("con|prn|aux|nul|com[0-9]|lpt[0-9]")
_SLUG_LENGTH = 60  # Windows paths end at 260 characters.


def tidy(text: str) -> str:
    """Returns the text on one line, with single spaces and no invisible characters."""
    return " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).split())


def unaccented(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))


@cache
def _lowered(text: str) -> str:
    return unaccented(tidy(text)).casefold()


@cache
def fold(text: str) -> str:
    """Returns the text without case, accents, spaces or underscores, so that spellings can be compared."""
    return _lowered(text).replace(" ", "").replace("_", "")


def words(text: str) -> list[str]:
    """Returns the runs of letters and digits in a text, in lower case and without accents."""
    return re.findall("[a-z0-9]+", _lowered(text))


def best_spelling(spellings: Counter[str]) -> str:
    """Picks the spelling to print: mixed case first, then accents, then the commonest, in any order."""

    def merit(text: str) -> tuple[bool, bool, int, bool, str]:
        mixed = not text.isupper() and not text.islower()
        return mixed, not text.isascii(), spellings[text], text.isupper(), text

    return max(spellings, key=merit)


def closest(text: str, options: Iterable[str], cutoff: float = 0.75) -> str | None:
    """Returns the option that most resembles `text`, or None if none reaches `cutoff`."""
    by_fold = {fold(option): option for option in sorted(options)}
    found = get_close_matches(fold(text), by_fold, n=1, cutoff=cutoff)
    return by_fold[found[0]] if found else None


def plain_name(name: str) -> str:
    """Returns a name's letters and digits in lower case, without Bogotá's «D.C.»."""
    return "".join(words(name)).removesuffix("dc")


def same_name(one: str, other: str) -> bool:
    """Returns whether one name is the other or its short form, as Cali is of Santiago de Cali."""
    first, second = (set(words(name)) - _FILLERS for name in (one, other))
    is_short_form = bool(first and second) and (first <= second or second <= first)
    return is_short_form or plain_name(one) == plain_name(other)


def mistyped(text: str, options: Iterable[str]) -> str | None:
    """Returns the option that is the same name as `text`, or differs in one misspelt or shortened word.

    Numbers are never typos: «Planta 1» and «Planta 2» are two names.
    """
    if not (own := words(text)):
        return None
    for option in sorted(options):
        differing = [pair for pair in zip_longest(own, words(option), fillvalue="") if pair[0] != pair[1]]
        if same_name(text, option) or (len(differing) == 1 and _is_slip(*differing[0])):
            return option
    return None


def _is_slip(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    if len(short) < 3 or not (one + other).isalpha():
        return False
    is_misspelt = sorted(one) == sorted(other) or SequenceMatcher(None, one, other).ratio() >= 0.8
    return long.startswith(short) or (len(short) > 3 and is_misspelt)


def looks_like_a_formula(text: str) -> bool:
    """Returns whether a spreadsheet that opens a CSV would take the text for a formula."""
    return text.startswith(("=", "+", "-", "@"))


def slug(name: str) -> str:
    return "-".join(words(name))[:_SLUG_LENGTH].strip("-")


def folder_names(names: Iterable[str]) -> dict[str, str]:
    """Returns a folder for each name: its slug, plus a digest if that is empty, reserved or shared."""
    slugs = {name: slug(name) for name in names}
    uses = Counter(slugs.values())

    def folder(name: str, plain: str) -> str:
        if plain and uses[plain] == 1 and not _WINDOWS_DEVICE.fullmatch(plain):
            return plain
        return f"{plain or 'empresa'}-{hashlib.sha256(fold(name).encode()).hexdigest()[:8]}"

    return {name: folder(name, plain) for name, plain in slugs.items()}
