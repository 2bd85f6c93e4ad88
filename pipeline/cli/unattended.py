"""What `run --due` leaves behind for a mail or chat hook: a log, and the last attempt as JSON and as text."""

import os
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import click

from pipeline.basics.disk import move, write_file, writing
from pipeline.basics.findings import Finding
from pipeline.basics.months import BOGOTA
from pipeline.cli.console import finding_lines
from pipeline.engine.serialise import json_bytes


def record_attempt(
    out: Path, month: str, status: int, published: list[str], findings: list[Finding], summary: list[str]
) -> None:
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
    with writing(folder):
        for name, content in (("ultima.json", json_bytes(result)), ("ultima.txt", text.encode())):
            partial = folder / f".{name}.{os.getpid()}"  # A hook never reads half a file.
            write_file(partial, content)
            move(partial, folder / name)
        with (folder / "tarifas.log").open("a", encoding="utf-8") as log:
            log.write(f"== {now} · {month} · código de salida {status}\n{text}")
