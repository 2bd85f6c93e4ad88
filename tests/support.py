"""Drives the product as a user does: files in, the command line, files out."""

import csv
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from subprocess import PIPE, STDOUT

import pytest
from click.testing import CliRunner

from pipeline.cli import tarifas

ROOT = Path(__file__).resolve().parent.parent
REAL_FILES = Path(os.environ.get("TARIFAS_REAL_FILES", ROOT.parent / "shared" / "files"))
LIBREOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")

needs_libreoffice = pytest.mark.skipif(not LIBREOFFICE, reason="LibreOffice is not installed")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
needs_real_files = pytest.mark.skipif(not REAL_FILES.is_dir(), reason="the real downloads are not at hand")


def write_csv(path, rows):
    """`rows` is CSV text, or dicts in which None or an absent key is a blank."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(rows, str):
        path.write_text("".join(f"{line.strip()}\n" for line in rows.strip().splitlines()), encoding="utf-8")
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tree(folder):
    """Every file under a folder, by its relative path."""
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@dataclass
class Project:
    """A working folder."""

    raw: Path
    out: Path

    @classmethod
    def at(cls, folder):
        return cls(folder / "raw", folder / "out")

    def write(self, month, tables=(), **more):
        """Writes each table as a CSV. One that is None or empty is removed."""
        for name, rows in {**dict(tables), **more}.items():
            path = self.raw / month / f"{name}.csv"
            write_csv(path, rows) if rows else path.unlink(missing_ok=True)
        return self

    def cli(self, *arguments, status=0):
        """Runs a command, checks its exit status unless that is None, and gives click's result."""
        folders = ["--raw", str(self.raw), "--out", str(self.out)]
        result = CliRunner().invoke(tarifas, [*map(str, arguments), *folders], catch_exceptions=False)
        assert "Falla interna" not in result.output, result.output
        assert status in (None, result.exit_code), f"exit status {result.exit_code}\n{result.output}"
        return result

    def start(self, *arguments, program=("-m", "tarifas"), **environment):
        """Starts a command as a process of its own."""
        command = [sys.executable, *program, *arguments, "--raw", self.raw, "--out", self.out]
        return subprocess.Popen(
            command, cwd=ROOT, env=os.environ | environment, stdout=PIPE, stderr=STDOUT, encoding="utf-8"
        )

    def run(self, *arguments, formats="csv", status=0):
        return self.cli("run", *arguments, "--formats", formats, status=status)

    def findings(self, *month, severity=None):
        result = self.cli("check", *month, "--json", status=None)
        report = json.loads(result.stdout)
        assert report["ok"] == (result.exit_code == 0)
        return [item for item in report["findings"] if severity in (None, item["severity"])]

    def errors(self, *month):
        """As (code, file, cell)."""
        return [(f["code"], f["file"], f["cell"]) for f in self.findings(*month, severity="error")]

    def warnings(self, code, *month):
        found = self.findings(*month)
        assert not [item for item in found if item["severity"] == "error"], found
        return [item for item in found if item["code"] == code]

    def table(self, month, name):
        """A published table's rows, as text. One that was not written has none."""
        path = self.out / month / "tablas" / f"{name}.csv"
        return read_csv(path) if path.exists() else []

    def row(self, month, name, **key):
        (found,) = [row for row in self.table(month, name) if key.items() <= row.items()]
        return found
