"""What the zip holds."""

import re
from collections.abc import Mapping
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from windows.embeddable import LIBRARIES, Embeddable

PROGRAM = "programa"
_TOP = Path(__file__).with_name("top")
# Explorer unzips file by file, under the antivirus, so their number matters more than their size.
_UNUSED = re.compile(
    r"""
      (bin|share)/.*                                  # Scripts that name the builder's Python.
    | [^/]+\.dist-info/(direct_url\.json|RECORD)      # The builder's path, and a list that is now wrong.
    | (.*/)?(tests|__pycache__)/.*
    | .*\.(pyi|pyx|pxd|pxi|c|cc|cpp|h|lib|a)          # For type checkers and compilers.
    | pyarrow/[^/]*(flight|substrait)[^/]*\.(dll|pyd) # Arrow's network services and query plans.
    """,
    re.VERBOSE,
)
_LICENCE = re.compile(r"(^|/)(LICEN[CS]E|COPYING|NOTICE)[^/]*$|/licenses/")


def is_shipped(name: str) -> bool:
    return bool(_LICENCE.search(name)) or not _UNUSED.fullmatch(name)


def contents(python: Embeddable, libraries: Path) -> dict[str, bytes]:
    found = {path.relative_to(libraries).as_posix(): path for path in libraries.rglob("*") if path.is_file()}
    return {
        **{path.name: _with_crlf(path) for path in _TOP.iterdir()},
        **{f"{PROGRAM}/{name}": content for name, content in python.files.items()},
        **{f"{PROGRAM}/{LIBRARIES}/{name}": found[name].read_bytes() for name in filter(is_shipped, found)},
    }


def _with_crlf(path: Path) -> bytes:
    return path.read_text(encoding="utf-8").replace("\n", "\r\n").encode()


def write_zip(target: Path, files: Mapping[str, bytes]) -> None:
    """The same files give the same bytes. There is no folder around them, since Explorer makes one."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_suffix(".partial")
    with ZipFile(partial, "w") as archive:
        for name in sorted(files):
            entry = ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, files[name], ZIP_DEFLATED)
    partial.replace(target)
