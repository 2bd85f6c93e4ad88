"""Prints a Markdown table of whole-process times and peak memory."""

import compileall
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click
import psutil

from benchmarks import months, spreadsheet
from benchmarks.months import MONTH
from pipeline.basics.bundled import PACKAGE

_POLL_SECONDS = 0.1
_FLOOR = (
    "import sys, pandas, pandera.pandas, python_calamine as c; book = c.load_workbook(sys.argv[1]); "
    "[book.get_sheet_by_name(name).to_python() for name in book.sheet_names]"
)

Command = list[str | Path]


class Measure(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: Command) -> Measure:
    """Memory is the peak of the whole process tree's resident sets, added up."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while True:
        with suppress(psutil.TimeoutExpired):
            status = process.wait(_POLL_SECONDS)
            break
        with suppress(psutil.NoSuchProcess):
            peak = max(
                peak, sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
            )
    if status:
        raise click.ClickException(f"exit status {status} from {' '.join(map(str, command))}")
    return Measure(time.perf_counter() - start, peak / 2**20)


class Bench:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats

    def time(self, *commands: Command, repeats: int | None = None) -> list[Measure]:
        """Each command's median time and highest peak. They take turns, so a busy spell hits them alike."""
        rounds = [[measure(command) for command in commands] for _ in range(repeats or self.repeats)]
        return [
            Measure(median(m.seconds for m in runs), max(m.megabytes for m in runs))
            for runs in zip(*rounds, strict=True)
        ]

    def product(
        self, name: str, tables: months.Tables, formats: str, as_csvs: bool = False, month: str = MONTH
    ) -> Command:
        raw = self.folder / name / "raw"
        (months.write_csvs if as_csvs else months.write_workbook)(raw / month, tables)
        return [
            sys.executable,
            "-m",
            "tarifas",
            "run",
            month,
            "--raw",
            raw,
            "--out",
            raw.with_name("out"),
            "--formats",
            formats,
        ]

    def libreoffice(self, name: str, tables: months.Tables, target: str) -> Command:
        if not (program := shutil.which("soffice") or shutil.which("libreoffice")):
            raise click.ClickException("LibreOffice is not on the PATH")
        book = self.folder / name / "formulas.xlsx"
        spreadsheet.write_formula_workbook(book, tables)
        profile = f"-env:UserInstallation={(self.folder / 'profile').as_uri()}"
        command: Command = [
            program,
            profile,
            "--headless",
            "--convert-to",
            target,
            "--outdir",
            book.parent,
            book,
        ]
        measure(command)  # Its first start builds a profile, which is not the spreadsheet's cost.
        return command


def row(work: str, ours: Measure, against: str = "") -> None:
    click.echo(f"| {work} | {ours.seconds:.1f} s | {ours.megabytes:,.0f} MB | {against} |")


def versus(ours: Measure, theirs: Measure) -> str:
    return f"{ours.seconds / theirs.seconds:.2f} of LibreOffice's {theirs.seconds:.1f} s"


def tables(bench: Bench) -> None:
    country = months.lpg_month(40, 200)
    ours, theirs, floor = bench.time(
        bench.product("tables", country, "csv"),
        bench.libreoffice("tables", country, "csv:Text - txt - csv (StarCalc):44,34,76"),
        [sys.executable, "-c", _FLOOR, bench.folder / "tables" / "raw" / MONTH / "insumos.xlsx"],
    )
    wrong = spreadsheet.disagreements(
        bench.folder / "tables" / "formulas.csv",
        bench.folder / "tables" / "out" / MONTH / "tablas" / "cu_glp.csv",
    )
    row(
        "40 companies × 200 towns, `--formats csv`",
        ours,
        f"{versus(ours, theirs)}, which differs on {wrong['cu']} CU and {wrong['precio_cilindro']} prices",
    )
    row("Floor: import pandas and pandera, read that workbook", floor)
    (later,) = bench.time(bench.product("tables", country, "csv", month="2026-04"))
    row("The month after, which also reads the state", later, versus(later, theirs))


def notice(bench: Bench) -> None:
    company = months.lpg_month(1, 800)
    ours, theirs = bench.time(
        bench.product("notice", company, "csv,pdf,html,xlsx"), bench.libreoffice("notice", company, "pdf")
    )
    row("1 company × 800 towns, all formats", ours, versus(ours, theirs))


def scale(bench: Bench) -> None:
    once, tenfold = bench.time(
        *(bench.product(f"scale-{n}", months.lpg_month(n, 200), "csv", as_csvs=True) for n in (40, 400))
    )
    row("40 companies × 200 towns, from CSVs", once)
    row(
        "400 companies × 200 towns, from CSVs",
        tenfold,
        f"{tenfold.seconds / once.seconds:.1f} times the row above",
    )


def everything(bench: Bench) -> None:
    for companies in (10, 40):
        (ours,) = bench.time(
            bench.product(f"all-{companies}", months.lpg_month(companies, 200), "csv,pdf,html,xlsx"),
            repeats=1,
        )
        row(f"{companies} companies × 200 towns, all formats", ours)


def network(bench: Bench) -> None:
    for label, formats in (("all formats", "csv,pdf,html,xlsx"), ("`--formats csv`", "csv")):
        typed, invoiced = bench.time(
            bench.product(f"typed-{formats}", months.network_month(500), formats),
            bench.product(f"invoiced-{formats}", months.invoiced_month(500, 5000), formats),
        )
        row(f"500 network markets, {label}", typed)
        ratio = f"{invoiced.seconds / typed.seconds:.2f} times the row above"
        row("The same, with G and T from 5,000 invoice lines", invoiced, ratio)


CASES = {case.__name__: case for case in (tables, notice, scale, everything, network)}


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--repeats", default=3, show_default=True)
def main(cases: tuple[str, ...], repeats: int) -> None:
    """Run CASES, or all of them."""
    compileall.compile_dir(PACKAGE, quiet=1)  # As pip does on installing, which a checkout may lack.
    click.echo("| Work | Time | Peak memory | Against |\n|---|--:|--:|---|")
    with TemporaryDirectory(prefix="tarifas-benchmark-") as folder:
        for name in cases or CASES:
            CASES[name](Bench(Path(folder), repeats))


if __name__ == "__main__":
    main()
