"""What a month's review takes from the published months: the last one's tables, and what each key
answered.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache
from typing import Any

from pipeline.archive.folder import Archive
from pipeline.archive.manifest import DATA
from pipeline.archive.record import Record, by_name
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, InputsRefused, Where
from pipeline.engine.state import LastMonth
from pipeline.inputs.tables.stored import csv_files
from pipeline.review.merge import digest
from pipeline.review.month import Review
from pipeline.run.build import reviewed
from pipeline.run.replay import replay


def as_last_month(record: Record, archive: Archive) -> LastMonth:
    """Returns what the next month's review needs of a record. It has no tables if they cannot be had."""
    with suppress(InputsRefused):
        if record.manifest.edition.archives_tables:
            return LastMonth(_tables(record), record.manifest.lasting, record.manifest.answers)
        return LastMonth(_tables(record), _old_review(record, archive).lasting)
    return LastMonth()


def recalled(archive: Archive, keys: Collection[str]) -> dict[str, list[str]]:
    """Returns the digests of the doubts that each key answered, in the latest month that used it."""
    found: dict[str, list[str]] = {}
    for month in reversed(archive.months()):
        with suppress(InputsRefused):  # A damaged month says nothing, so its warning comes back.
            record = archive.record(month)
            for key in sorted(set(keys) - found.keys()):
                if answered := record.manifest.answers.get(key) or _old_answer(record, archive, key):
                    found[key] = answered
    return found


def _tables(record: Record) -> dict[str, bytes]:
    return (
        by_name(record.data_files(DATA))
        if record.manifest.edition.archives_tables
        else csv_files(record.inputs())
    )


def _old_answer(record: Record, archive: Archive, key: str) -> list[str]:
    """Finds what a key of format 2 confirmed, among the doubts that today's review has of that month."""
    confirmed = [item for item in record.manifest.confirmed if item["message"].endswith(f"[clave {key}]")]
    if not confirmed:
        return []

    answered: list[str] = []
    for cause in _old_review(record, archive).causes:
        told = [doubt for doubt in cause if any(_is_told_by(item, doubt) for item in confirmed)]
        # A warning that counted its other cases, and did not name them all, covered those of its cause.
        if told and any(re.search(r"[0-9] (casos? |saltos? )?más\b", item["message"]) for item in confirmed):
            told = [
                d
                for d in cause
                if not any(_is_told_by(item.as_dict(), d) for item in record.manifest.warnings)
            ]
        answered += map(digest, told)
    return sorted(set(answered))


def _is_told_by(warning: dict[str, Any], doubt: Doubt) -> bool:
    """Says whether a warning of format 2 was at the doubt's cell, or named the cell, or quoted the doubt."""
    where, message = Where(warning["file"], warning["sheet"], warning["cell"]), warning["message"]
    if doubt.code.name != warning["code"]:
        return False
    if doubt.code is Warn.VANISHED:  # It has no cell, and was known by the last of its names.
        names = [name for name in doubt.text.partition(" (")[0].split(" · ") if not name.startswith("desde ")]
        return names[-1].partition(" en «")[0] in message
    cells = {where.cell, *re.findall(r"\b[A-Z]+[0-9]+\b", message)}
    is_quoted = all(part in message for part in re.split(r" · | \(|\)?\.?$", doubt.text))
    return is_quoted or (doubt.where[:2] == where[:2] and doubt.where.cell in cells)


def _old_review(record: Record, archive: Archive) -> Review:
    """Reviews a month of format 1 or 2 with today's checks, against the month before if that is at hand."""
    return _reviewed_once(record, archive.find(record.manifest.opening.month or "none"), record.stamp())


@lru_cache(maxsize=4)
def _reviewed_once(record: Record, before: Record | None, stamp: object) -> Review:
    last = LastMonth()
    with suppress(InputsRefused):
        last = LastMonth(_tables(before) if before else {})
    return reviewed(replay(record, last=last))
