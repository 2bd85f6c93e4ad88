"""Puts back the files of a published month that changed or went missing.

A file is written only if it has the very digest that SHA256SUMS gives it, so the fingerprint never changes.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pipeline.archive.checksums import SUMS, contents_of, sha256
from pipeline.archive.manifest import DATA, LAST_MONTH, READING
from pipeline.archive.record import INPUTS, Record
from pipeline.archive.transaction import exclusive
from pipeline.basics.codes import Error
from pipeline.basics.disk import entries_under, unused
from pipeline.basics.findings import InputsRefused, Report, Where, refused
from pipeline.inputs.tables.stored import csv_files, reading_file
from pipeline.run.memory import as_last_month
from pipeline.run.replay import rebuild
from pipeline.run.workspace import Workspace


@dataclass
class Restoration:
    restored: list[str]
    lost: list[str]
    """Neither the raw folder nor the recomputed month has their bytes."""
    displaced: Path
    """Where the altered files went, if any was there."""


def restore(workspace: Workspace, month: str, version: int | None, workers: int | None) -> Restoration:
    archive = workspace.archive
    archive.record(month, version)
    with exclusive(archive) as transaction:
        record = archive.record(month, version)
        _refuse_if_untrustworthy(record, month, archive.closed_fingerprints(month))
        altered, restored, displaced = record.altered_files(), [], unused(archive.displaced(month))

        def take_from(files: Iterable[tuple[str, bytes]]) -> None:
            for path, content in files:
                if path in altered and altered[path] == sha256(content):
                    transaction.restore(record.folder / path, content, keep_as=displaced / path)
                    restored.append(path)
                    del altered[path]

        take_from(_raw_files(workspace.raw / month))
        with suppress(InputsRefused):  # The record itself is among what is lost, and is reported so.
            if any(path.startswith((DATA, READING)) for path in altered):
                take_from(_typed_tables(record))
            if before := archive.find(record.manifest.opening.month or "none"):
                take_from(
                    (f"{LAST_MONTH}/{name}", own)
                    for name, own in as_last_month(before, archive).tables.items()
                )
            if altered:
                take_from(rebuild(record).files(record.manifest.options, record.opening()[0], workers))
    return Restoration(sorted(restored), sorted(altered), displaced)


def _refuse_if_untrustworthy(record: Record, month: str, closed: list[str]) -> None:
    if links := contents_of(record.folder).links:
        message = "Es un enlace, que podría llevar fuera de la carpeta. Bórrelo y repita la orden."
        raise refused(Error.DAMAGED_RECORD, Where(f"{month}/{links[0]}"), message)
    if closed and record.fingerprint not in closed:
        message = "No es el que se cerró, y sin él no se sabe qué reponer. Restaure la carpeta de una copia."
        raise refused(Error.DAMAGED_RECORD, Where(f"{month}/{SUMS}"), message)


def _raw_files(raw: Path) -> Iterator[tuple[str, bytes]]:
    """Yields the raw folder's files, since whatever rewrites a month's workbooks rewrites their
    copies too.
    """
    for path in filter(Path.is_file, entries_under(raw) if raw.is_dir() else ()):
        with suppress(OSError):
            yield f"{INPUTS}/{path.relative_to(raw).as_posix()}", path.read_bytes()


def _typed_tables(record: Record) -> Iterator[tuple[str, bytes]]:
    """Yields the typed tables as today's reader makes them from the record's raw files."""
    inputs = record.read_again(record.manifest.edition, Report())
    yield READING, reading_file(inputs)
    yield from ((f"{DATA}/{name}", content) for name, content in csv_files(inputs).items())
