"""Puts a month in its place, whole or not at all.

The month is written under `.trabajo/nuevo` and flushed. Then the old one is renamed to `.trabajo/anterior`,
the new one into its place, and the old one is kept as a version or discarded. Whatever instant a run dies at,
`settle` tells from the folders alone whether to put the old month back or to finish.
"""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.archive.folder import Archive
from pipeline.archive.mark import mark_bytes, read_mark
from pipeline.basics.codes import Error
from pipeline.basics.disk import make_writable, move, unused, write_file, write_files, writing
from pipeline.basics.findings import blocked
from pipeline.basics.months import month_folders


@contextmanager
def exclusive(archive: Archive) -> Iterator["Transaction"]:
    """Locks the output folder, and yields a transaction. The system frees the lock if the run dies."""
    with writing(archive.root):
        archive.root.mkdir(parents=True, exist_ok=True)
        lock = FileLock(archive.root / ".bloqueo")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            message = f"Otra ejecución está usando {archive.root}. Espere a que termine."
            raise blocked(Error.BUSY, message) from None
        try:
            transaction = Transaction(archive)
            transaction.settle()
            yield transaction
        finally:
            lock.release()


class Transaction:
    """Changes the output folder. Get one from `exclusive`, which holds the lock."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    def publish(self, month: str, files: Iterable[tuple[str, bytes]]) -> None:
        """Writes a month's files aside, and then moves them into the month's place."""
        archive = self._archive
        # An earlier run's may still be there, held by another program.
        staged, place = unused(archive.work / "nuevo"), archive.root / month
        try:
            write_files(staged, files)
            if place.exists():
                move(place, archive.set_aside / month)
            move(staged, place)
        finally:
            # Once the month is in place it is published. What cannot be tidied now, the next run will.
            with suppress(OSError):
                self.settle()

    def close(self, month: str, *approvals: str) -> None:
        self._mark(month, *approvals)
        self.settle()

    def _mark(self, month: str, *approvals: str) -> None:
        """Adds the month's fingerprint to its close mark. A correction of a closed month is born closed."""
        path, fingerprint = self._archive.mark(month), self._archive.record(month).fingerprint
        versions = read_mark(path)
        if approvals or fingerprint not in versions:
            versions.setdefault(fingerprint, []).extend(approvals)
            self._put(path, mark_bytes(versions))

    def restore(self, path: Path, content: bytes, keep_as: Path) -> None:
        """Puts one file of a month back. What stood there may be somebody's work, and is kept."""
        if path.exists():
            move(path, keep_as)
        self._put(path, content)
        self.settle()

    def _put(self, path: Path, content: bytes) -> None:
        staged = unused(self._archive.work / "archivo")
        write_file(staged, content)
        move(staged, path)

    def settle(self) -> None:
        """Finishes or undoes a replacement that was left halfway, and removes the work folder."""
        archive = self._archive
        make_writable(archive.work)
        for month in month_folders(archive.set_aside):
            old, place = archive.set_aside / month, archive.root / month
            if not place.exists():
                move(old, place)
            elif archive.is_closed(month):
                self._mark(month)
                move(old, archive.version_folder(month, max(archive.versions(month), default=0) + 1))
            else:
                move(old, unused(archive.work / "descartado"))  # So that a half-deleted month is never read.
        shutil.rmtree(archive.work, ignore_errors=True)
