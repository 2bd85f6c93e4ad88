"""What a blank sheet says about how to fill it in. Each regime has its own in a `guide.toml`."""

import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple


class SheetGuide(NamedTuple):
    notes: Sequence[str] = ()
    example: Mapping[str, str] = {}
    """One row, as it would be typed. Its columns are those that most companies need."""
    either: Sequence[str] = ()
    """Columns that stand in for one another, as the notes explain."""
    is_usual: bool = False
    """Most companies fill this sheet in."""
    needs: Sequence[str] = ()
    """The common sheets that they then fill in too."""


def sheet_guides(beside: str) -> dict[str, SheetGuide]:
    """Reads the `guide.toml` next to a module. Its sheets are in the order of the work."""
    text = Path(beside).with_name("guide.toml").read_text(encoding="utf-8")
    return {table: SheetGuide(**entry) for table, entry in tomllib.loads(text).items()}
