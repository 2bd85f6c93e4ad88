"""Findings as a person reads them: one message for each cause, and launchers named in place of commands."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pipeline.basics import spanish
from pipeline.basics.findings import Finding

# Each of these names one thing that is missing, and has a remedy of its own.
_EACH_ITS_OWN = re.compile(
    "UNKNOWN_.*|MISSING_(VALUE|INDEX|PARAMETER|COLUMN)|MAPPING_UNFIT|DUPLICATE_KEY|CONTROL_MISMATCH"
)
_PARTICULARS = re.compile(r"^En [0-9-]+: |«[^»]*»|-?[0-9][0-9.,]*")
_COMMAND = re.compile(r"([Ee]jecute )?«?\btarifas ([a-z]+)\b([^»\n]*)(?:»|$)", re.MULTILINE)


def by_cause(findings: Iterable[Finding], most_cells: int | None = None) -> list[Finding]:
    """Makes one finding of the errors of a column that differ only in their values, and lists their cells."""
    groups: dict[object, list[Finding]] = {}
    for item in findings:
        is_alike = item.severity == "error" and not _EACH_ITS_OWN.fullmatch(item.code)
        shape = _PARTICULARS.sub(lambda found: found[0] * found[0].startswith("En "), item.message)
        column = (item.cell or "").rstrip("0123456789")
        cause = (item.code, item.file, item.sheet, (column, shape) if is_alike else item.message)
        groups.setdefault(cause if item.cell else item, []).append(item)
    return [message for group in groups.values() for message in _as_one(group, most_cells)]


def _as_one(group: list[Finding], most_cells: int | None) -> list[Finding]:
    first, *others = group
    if not others or len({item.cell for item in group}) < len(
        group
    ):  # Those of one cell say different things.
        return group
    cells = spanish.listing((item.cell or "" for item in others), at_most=most_cells)
    words = (
        "Lo mismo pasa en" if all(item.message == first.message for item in others) else "Hay casos así en"
    )
    return [replace(first, message=f"{first.message} {words} {cells}.")]


def with_launchers(text: str, launchers: Mapping[str, str], prompt: str) -> str:
    """Rewrites each command in a text as its launcher, or else as what to type in the launcher `prompt`.

    `launchers` has every command, with an empty name for those that have none.
    """

    def reworded(found: re.Match[str]) -> str:
        verb, command, arguments = found.groups()
        if command not in launchers:
            return found[0]
        if launcher := launchers[command]:
            months = re.findall("[0-9]{4}-[0-9]{2}", arguments)
            whose = (
                f" (para cada mes, de {months[0]} a {months[1]})"
                if months[1:]
                else "".join(f" (para {m})" for m in months)
            )
            action, words = "haga doble clic en ", f"«{launcher}»{whose}"
        else:
            action, words = "escriba ", f"«{command}{arguments}» en «{prompt}»"
        return (action.capitalize() if verb == "Ejecute " else action if verb else "") + words

    return _COMMAND.sub(reworded, text)
