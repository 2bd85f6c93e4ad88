"""Writes and reads `SHA256SUMS` as `sha256sum -c` does. That file's digest is the month's fingerprint."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from pipeline.basics.disk import entries_under, is_link

SUMS = "auditoria/SHA256SUMS"
_LINE = re.compile(r"(\\?)([0-9a-f]{64}) [ *](.+)")
_CLUTTER = re.compile(r"~\$.+|\.~lock\..+#|\._.+|thumbs\.db|desktop\.ini|\.ds_store", re.IGNORECASE)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def format_sums(digests: Mapping[str, str]) -> bytes:
    def line(path: str) -> str:
        escaped = path.replace("\\", "\\\\").replace("\n", "\\n")
        return ("\\" if escaped != path else "") + f"{digests[path]}  {escaped}\n"

    return "".join(map(line, sorted(digests))).encode()


def parse_sums(content: bytes) -> dict[str, str]:
    """Returns the digest of each path, or raises ValueError at a malformed line."""
    digests = {}
    for line in filter(None, content.decode().replace("\r\n", "\n").split("\n")):
        if not (match := _LINE.fullmatch(line)):
            raise ValueError(line)
        is_escaped, digest, path = match.groups()
        if is_escaped:
            path = re.sub(r"\\(.)", lambda escape: "\n" if escape[1] == "n" else escape[1], path)
        digests[path] = digest
    return digests


class Contents(NamedTuple):
    """Lists what a folder holds, by the paths within it."""

    digests: dict[str, str]
    clutter: list[str]
    """The files that Excel, Windows or macOS leave in a folder. They may be locked, and are not read."""
    links: list[str]
    """The links, and whatever else is neither a file nor a folder. They are not followed."""


def contents_of(folder: Path) -> Contents:
    contents = Contents({}, [], [])
    for path in entries_under(folder):
        name = path.relative_to(folder).as_posix()
        if is_link(path) or not (path.is_file() or path.is_dir()):
            contents.links.append(name)
        elif path.is_file() and _CLUTTER.fullmatch(path.name):
            contents.clutter.append(name)
        elif path.is_file():
            with path.open("rb") as file:
                contents.digests[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return contents


class Differences(NamedTuple):
    changed: list[str]
    missing: list[str]
    unexpected: list[str]


def compare(expected: Mapping[str, str], actual: Mapping[str, str]) -> Differences:
    return Differences(
        sorted(path for path in expected.keys() & actual.keys() if expected[path] != actual[path]),
        sorted(expected.keys() - actual.keys()),
        sorted(actual.keys() - expected.keys()),
    )
