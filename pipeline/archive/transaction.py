"""Puts a month in its place, whole or not at all.

The month is written under `.trabajo/nuevo` and flushed. Then the old one is renamed to `.trabajo/anterior`,
the new one into its place, and the old one is kept as a version or discarded. Whatever instant a run dies at,
`settle` tells from the folders alone whether to put the old month back or to finish.
"""

import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import mkdtemp

from filelock import FileLock, Timeout

from pipeline.archive.folder import Archive
from pipeline.basics.codes import Error
from pipeline.basics.disk import move, write_file, writing
from pipeline.basics.findings import blocked
from pipeline.basics.months import month_folders


@contextmanager
def exclusive(archive: Archive) -> Iterator["Transaction"]:
    """Holds the output folder. The operating system frees the lock if the run dies."""
    with writing(archive.root):
        archive.root.mkdir(parents=True, exist_ok=True)
        lock = FileLock(archive.root / ".bloqueo")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise blocked(
                Error.BUSY, f"Otra ejecución está usando {archive.root}. Espere a que termine."
            ) from None
        try:
            transaction = Transaction(archive)
            transaction.settle()
            yield transaction
        finally:
            lock.release()


class Transaction:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    def publish(self, month: str, files: Iterable[tuple[str, bytes]]) -> None:
        archive = self._archive
        staged, place = archive.work / "nuevo", archive.root / month
        try:
            staged.mkdir(parents=True)  # Fails if an earlier run's could not be removed.
            for path, content in files:
                write_file(staged / path, content)
            if place.exists():
                move(place, archive.set_aside / month)
            move(staged, place)
        finally:
            # Once the month is in place it is published. What cannot be tidied now, the next run will.
            with suppress(OSError):
                self.settle()

    def close(self, month: str) -> None:
        self._mark(month)
        self.settle()

    def _mark(self, month: str) -> None:
        """Adds the month's fingerprint to its close mark. A correction of a closed month is born closed."""
        archive = self._archive
        marked, fingerprint = archive.closed_fingerprints(month), archive.record(month).fingerprint
        if fingerprint not in marked:
            write_file(
                archive.work / "cierre", "".join(f"{line}\n" for line in (*marked, fingerprint)).encode()
            )
            move(archive.work / "cierre", archive.mark(month))

    def settle(self) -> None:
        archive = self._archive
        for month in month_folders(archive.set_aside):
            old, place = archive.set_aside / month, archive.root / month
            if not place.exists():
                move(old, place)
            elif archive.is_closed(month):
                self._mark(month)
                move(old, archive.version_folder(month, max(archive.versions(month), default=0) + 1))
            else:
                move(
                    old, Path(mkdtemp(dir=archive.work)) / month
                )  # So that a half-deleted month is never read.
        shutil.rmtree(archive.work, ignore_errors=True)
