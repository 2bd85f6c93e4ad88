"""Describes how the files that `init` leaves in a working folder call the program that wrote them."""

import sys
from dataclasses import dataclass, field
from pathlib import Path

RAW, OUT = Path("data/raw"), Path("data/out")
MODULE = ("-P", "-m", "tarifas")  # With -P, no file of the working folder is taken for a module.


@dataclass(frozen=True)
class Installation:
    folder: Path
    raw: Path = RAW
    out: Path = OUT
    python: Path = field(default_factory=lambda: Path(sys.executable))
    """The path is not resolved, because a virtual environment's links to a Python without the program."""

    @property
    def options(self) -> list[str]:
        """Returns --raw and --out with their values, each only if it is not the default."""
        words = []
        for flag, path, usual in (("--raw", self.raw, RAW), ("--out", self.out, OUT)):
            place = path.relative_to(self.folder) if path.is_relative_to(self.folder) else path
            if place != usual:
                words += [flag, str(place)]
        return words
