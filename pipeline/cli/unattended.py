"""Records each `run --due` for a mail or chat hook: in a log, and the last one as JSON and as text."""

from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import click

from pipeline.basics.disk import replace_file, writing
from pipeline.basics.findings import Finding
from pipeline.basics.months import BOGOTA
from pipeline.cli.console import finding_lines
from pipeline.engine.serialise import json_bytes

_LOG = "tarifas.log"


def record_attempt(
    out: Path, month: str, status: int, published: list[str], findings: list[Finding], summary: list[str]
) -> None:
    """Writes the three files. It warns of any that cannot be written, and raises only if none can."""
    folder, now = out / "registro", datetime.now(ZoneInfo(BOGOTA)).isoformat(timespec="seconds")
    text = "".join(f"{click.unstyle(line)}\n" for line in (*summary, *finding_lines(findings)))
    result = {
        "time": now,
        "month": month,
        "ok": status == 0,
        "exit_status": status,
        "published": published,
        "summary": "\n".join(summary),
        "findings": [item.as_dict() for item in findings],
    }
    latest = {"ultima.json": json_bytes(result), "ultima.txt": text.encode()}
    failures = []
    for name, content in latest.items():
        try:
            replace_file(folder / name, content)
        except OSError as error:
            failures.append(_not_written(folder / name, error))
    with writing(folder):
        try:
            with (folder / _LOG).open("a", encoding="utf-8") as log:
                log.write(f"== {now} · {month} · código de salida {status}\n{text}{''.join(failures)}")
        except OSError as error:
            if len(failures) == len(latest):
                raise
            failures.append(_not_written(folder / _LOG, error))
    click.echo("".join(failures), err=True, nl=False)


def _not_written(path: Path, error: OSError) -> str:
    return f"No se pudo actualizar {path} ({error.strerror or error}). Ciérrelo si está abierto.\n"
