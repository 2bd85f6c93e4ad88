"""Python's embeddable distribution."""

import re
from pathlib import Path
from typing import NamedTuple, Self
from zipfile import BadZipFile, ZipFile

from click import ClickException

LIBRARIES = "lib"
_X64 = b"PE\0\0\x64\x86"


class Embeddable(NamedTuple):
    version: str
    files: dict[str, bytes]

    @classmethod
    def read(cls, path: Path) -> Self:
        """With a search path that has the package's libraries, and nothing of the machine's."""
        try:
            with ZipFile(path) as archive:
                files = {name: archive.read(name) for name in archive.namelist()}
        except BadZipFile:
            raise ClickException(f"{path} is not a zip, or is damaged.") from None
        found = next(filter(None, (re.fullmatch(r"(python3(\d+))\._pth", name) for name in files)), None)
        if not found or not {"python.exe", "pythonw.exe", "LICENSE.txt"} <= files.keys():
            raise ClickException(f"{path} is not Python's embeddable package.")
        if not _is_x64(files["python.exe"]):
            raise ClickException(f"{path} is not for x64. Take the one whose name ends in embed-amd64.zip.")
        files[found[0]] = f"{found[1]}.zip\r\n.\r\n{LIBRARIES}\r\n".encode()
        return cls(f"3.{found[2]}", files)


def _is_x64(executable: bytes) -> bool:
    header = int.from_bytes(executable[0x3C:0x40], "little")
    return executable.startswith(_X64, header)
