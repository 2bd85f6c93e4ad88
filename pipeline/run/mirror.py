"""Keeps folders equal to sets of files, and never touches a file that it did not write."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pipeline.archive.checksums import sha256
from pipeline.basics.codes import Error
from pipeline.basics.disk import move, write_file, writing
from pipeline.basics.findings import blocked
from pipeline.engine.serialise import json_bytes

Ledger = dict[str, list[str]]
"""Maps each written file to its digest. A file has two digests while it is being replaced."""


class Mirror:
    """Writes subfolders of `root`, and keeps in `.sitio` a ledger of the files that it wrote in each."""

    def __init__(self, root: Path) -> None:
        self._root, self._ledgers = root, root / ".sitio"

    def write(self, name: str, files: Mapping[str, bytes]) -> None:
        """Makes the subfolder `name` hold `files`, and removes those that it wrote before and are not wanted.

        The ledger is written first, so that a run that dies leaves no file of unknown origin.
        """
        folder, ledger = self._root / name, self._ledgers / f"{name}.json"
        wanted = {path: sha256(content) for path, content in files.items()}
        with writing(folder):
            known = _read(ledger)
            found = {p: sha256((folder / p).read_bytes()) for p in {*known, *files} if (folder / p).exists()}
            own = {path for path, digest in found.items() if digest in known.get(path, ())}
            changed = [path for path in files if found.get(path) != wanted[path]]
            if foreign := next((path for path in changed if path in found and path not in own), None):
                message = (
                    f"{folder / foreign} no lo escribió «tarifas site», o cambió después, y no se tocó."
                    " Sáquelo de allí, o elija otra carpeta con --to."
                )
                raise blocked(Error.ALREADY_EXISTS, message)

            written = {path: [wanted[path]] for path in files if path in own or path not in found}
            during = written | {path: [found[path], *written.get(path, ())] for path in own}
            self._put(ledger, json_bytes(during))
            for path in changed:
                self._put(folder / path, files[path])
            for path in own - files.keys():
                self._remove(folder / path)
            self._put(ledger, json_bytes(written))

    def keep_only(self, names: Iterable[str]) -> None:
        """Removes what it wrote in every subfolder other than these."""
        for name in {ledger.stem for ledger in self._ledgers.glob("*.json")}.difference(names):
            self.write(name, {})
            (self._ledgers / f"{name}.json").unlink()

    def _put(self, path: Path, content: bytes) -> None:
        """Writes a file whole or not at all, since a web server may be reading the folder."""
        write_file(self._ledgers / "nuevo", content)
        move(self._ledgers / "nuevo", path)

    def _remove(self, path: Path) -> None:
        path.unlink()
        with suppress(OSError):  # The first folder that is not empty.
            for parent in path.relative_to(self._root).parents[:-1]:
                (self._root / parent).rmdir()


def _read(ledger: Path) -> Ledger:
    """Returns a ledger without any path that leaves its folder, or an empty one if it is lost or damaged."""
    try:
        entries = dict(json.loads(ledger.read_bytes())).items()
        return {
            path: list(own) for path, own in entries if not Path(path).anchor and ".." not in Path(path).parts
        }
    except (FileNotFoundError, ValueError, TypeError):
        return {}
