"""Writes to disk durably, and turns failures into messages that the analyst can act on."""

import errno
import os
import stat
import time
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path

from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked

# Windows refuses to move a folder while an antivirus or the search indexer looks at one of its files, which
# can take them a minute.
_RENAME_WAITS = (0.05, 0.2, 0.75, *[1] * 59)


def write_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_files(folder: Path, files: Iterable[tuple[str, bytes]]) -> None:
    """Writes files by their paths in `folder`, each one while the next is being made."""
    with ThreadPoolExecutor(1) as background:
        last = background.submit(folder.mkdir, parents=True, exist_ok=True)
        for path, content in files:
            last.result()
            last = background.submit(write_file, folder / path, content)
        last.result()


def move(source: Path, target: Path) -> None:
    """Renames a file or a folder, and retries for a minute while another program holds it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    for wait in _RENAME_WAITS:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait)
    source.replace(target)


def replace_file(path: Path, content: bytes) -> None:
    """Replaces a file so that a reader finds the old content or the new, never half of one."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        write_file(partial, content)
        move(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def unused(path: Path) -> Path:
    """Returns the first of `path`, `path-2`, `path-3`… that does not exist."""
    numbered = (path.with_name(f"{path.name}-{number}") for number in count(2))
    return next(other for other in numbered if not other.exists()) if path.exists() else path


def is_link(path: Path) -> bool:
    """Returns whether a path is a symbolic link or a Windows junction. OneDrive's placeholders are not."""
    return path.is_symlink() or (not path.is_file() and path.resolve() != path.parent.resolve() / path.name)


def entries_under(folder: Path) -> Iterator[Path]:
    """Yields every path under a folder, each before what it holds, without following links."""
    for path in sorted(folder.iterdir()):
        yield path
        if not is_link(path) and path.is_dir():
            yield from entries_under(path)


def make_writable(folder: Path) -> None:
    """Clears what read-only marks it can. OneDrive sets them, and Windows then refuses to delete."""
    with suppress(OSError):
        for path in chain([folder], entries_under(folder)):
            if not is_link(path):
                with suppress(OSError):
                    path.chmod(path.stat().st_mode | (stat.S_IRWXU if path.is_dir() else stat.S_IWUSR))


@contextmanager
def writing(what: Path) -> Iterator[None]:
    """Turns a failure of the disk into a finding."""
    try:
        yield
    except OSError as error:
        advice = (
            "El disco está lleno: libere espacio"
            if error.errno == errno.ENOSPC
            else "Cierre sus archivos si están abiertos en Excel o en un lector de PDF, revise los permisos"
        )
        message = (
            f"No se pudo escribir en {what} ({error.strerror or error}). {advice} y repita la orden. No se"
            " perdió nada."
        )
        raise blocked(Error.CANNOT_WRITE, message) from error


def create_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Creates all of the files or none, and raises if one of them exists."""
    if taken := next((name for name in files if (folder / name).exists()), None):
        message = f"{folder / taken} ya existe, y no se tocó nada. Sáquelo de allí si quiere uno nuevo."
        raise blocked(Error.ALREADY_EXISTS, message)
    created = []
    with writing(folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for name, content in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with (folder / name).open("xb") as file:
                    created.append(folder / name)
                    file.write(content)
        except BaseException:
            for path in created:
                path.unlink(missing_ok=True)
            raise
