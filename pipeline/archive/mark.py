"""A month's closing mark: a line with each official version's fingerprint, and under it who approved that."""

import re
from datetime import datetime
from pathlib import Path

_APPROVAL = "Aprobó "


def read_mark(path: Path) -> dict[str, list[str]]:
    """Returns each fingerprint, oldest first, with the lines of its approvals. An open month has none."""
    versions: dict[str, list[str]] = {}
    text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
    for line in text.splitlines():
        if not line.startswith(_APPROVAL):
            versions |= {fingerprint: [] for fingerprint in re.findall("[0-9a-f]{64}", line)}
        elif versions:
            next(reversed(versions.values())).append(line)
    return versions


def mark_bytes(versions: dict[str, list[str]]) -> bytes:
    return "".join(f"{line}\n" for key, approvals in versions.items() for line in (key, *approvals)).encode()


def approval(name: str, when: datetime) -> str:
    """Returns the line that records an approval. `when` is in Bogotá's time."""
    return f"{_APPROVAL}{name}, el {when:%Y-%m-%d} a las {when:%H:%M} (hora de Colombia)."


def has_approved(name: str, approvals: list[str]) -> bool:
    return any(line.startswith(f"{_APPROVAL}{name}, el ") for line in approvals)
