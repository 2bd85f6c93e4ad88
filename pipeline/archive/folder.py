"""The output folder as a whole: which months it holds, which are closed or stale, and what was replaced."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from pipeline.archive.mark import read_mark
from pipeline.archive.record import Record, Stamp
from pipeline.archive.state_files import NO_STATE
from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.basics.months import month_folders, shift
from pipeline.basics.text import fold


@dataclass(frozen=True)
class Archive:
    root: Path
    _records: dict[tuple[Path, Stamp], Record] = field(default_factory=dict, compare=False)

    @property
    def work(self) -> Path:
        """Beside the months, so that moving a folder into place is a rename."""
        return self.root / ".trabajo"

    @property
    def set_aside(self) -> Path:
        """Holds a month between its leaving its place and its replacement being settled."""
        return self.work / "anterior"

    def mark(self, month: str) -> Path:
        return self.root / "cierres" / f"{month}.txt"

    def version_folder(self, month: str, number: int) -> Path:
        return self.root / "versiones" / month / f"v{number}"

    def displaced(self, month: str) -> Path:
        """Holds the altered files that `restore` took out of a month."""
        return self.root / "alterados" / month

    def months(self) -> list[str]:
        return sorted({*month_folders(self.root), *month_folders(self.set_aside)})

    def find(self, month: str) -> Record | None:
        """A run that was killed between its two renames has left the month aside, and it is read there."""
        folders = (parent / month for parent in (self.root, self.set_aside))
        return next((self._record_at(folder) for folder in folders if folder.is_dir()), None)

    def _record_at(self, folder: Path) -> Record:
        """The same object, with all that it has read, for as long as no run replaces the month."""
        record = Record(folder)
        return self._records.setdefault((folder, stamp), record) if (stamp := record.stamp()) else record

    def stamps(self) -> dict[str, Stamp | None]:
        return {month: record.stamp() for month in self.months() if (record := self.find(month))}

    def record(self, month: str, version: int | None = None) -> Record:
        """The month as it stands, or a version that a correction replaced."""
        if version is not None:
            return self._replaced(month, version)
        if found := self.find(month):
            return found
        raise blocked(
            Error.NOT_PUBLISHED,
            f"El mes {month} no está publicado en {self.root}. Ejecute «tarifas run {month}».",
        )

    def _replaced(self, month: str, version: int) -> Record:
        if record := self.versions(month).get(version):
            return record
        kept = spanish.listing(map(str, self.versions(month))) or "ninguna"
        message = f"{month} no tiene una versión reemplazada número {version}. Las que hay: {kept}."
        raise blocked(Error.NOT_PUBLISHED, message)

    def before(self, month: str) -> str | None:
        """The latest published month before `month`."""
        return max((other for other in self.months() if other < month), default=None)

    def is_closed(self, month: str) -> bool:
        return self.mark(month).exists()

    def command_to_rerun(self, month: str) -> str:
        """With the later months, which rest on it."""
        months = [month, *(other for other in self.months() if other > month)]
        span = f"{month}..{months[-1]}" if months[1:] else month
        return f"tarifas run {span}" + (' --correct "motivo"' if any(map(self.is_closed, months)) else "")

    def closed_fingerprints(self, month: str) -> list[str]:
        """One for each official version, oldest first."""
        return list(read_mark(self.mark(month)))

    def approvals(self, record: Record) -> list[str]:
        """Returns a sentence for each person who approved this version of a month."""
        return read_mark(self.mark(record.manifest.month)).get(record.fingerprint, [])

    def matches_its_mark(self, month: str) -> bool:
        """Whether the month has the fingerprint that it was closed with, if it was."""
        return self.closed_fingerprints(month)[-1:] in ([], [self.record(month).fingerprint])

    def versions(self, month: str) -> dict[int, Record]:
        """The replaced versions, by their number."""
        parent = self.version_folder(month, 1).parent
        numbers = sorted(int(path.name[1:]) for path in parent.glob("v*") if path.name[1:].isdigit())
        return {number: Record(self.version_folder(month, number)) for number in numbers}

    def closing_fingerprint(self, month: str | None) -> str:
        return self.record(month).manifest.closing.sha256 if month else NO_STATE.fingerprint

    def stale(self, through: str = "9999", coming: Collection[str] = ()) -> dict[str, str]:
        """Each stale month, with the first month of its chain that does not start where the last ends.

        The oldest month at hand is never stale: it may continue from months that were archived elsewhere.
        `coming` has the companies of a month that is about to be added.
        """
        stale: dict[str, str] = {}
        for previous, month in pairwise(month for month in self.months() if month <= through):
            if previous in stale:
                stale[month] = stale[previous]
                continue
            is_broken = (
                self.record(month).manifest.opening.basis != self.record(previous).manifest.closing.basis
            )
            if is_broken and not self._are_unrelated(previous, month, coming):
                stale[month] = month
        return stale

    def _are_unrelated(self, previous: str, month: str, coming: Collection[str]) -> bool:
        """Whether nothing up to `previous` can bear on the months after it, as with the examples."""
        if shift(previous, 1) == month or self.record(previous).remembers_indices:
            return False
        earlier, later = set[str](), set(map(fold, coming))
        for other in self.months():
            (earlier if other < month else later).update(map(fold, self.record(other).manifest.companies))
        return earlier.isdisjoint(later)
