"""Defines `tarifas step`, which is the command that the double-click launchers call."""

from contextlib import chdir
from pathlib import Path

import click

from pipeline.basics.messages import with_launchers
from pipeline.cli import COMMANDS, console
from pipeline.cli.arguments import FILE, command
from pipeline.cli.routine import Routine
from pipeline.cli.welcome import welcome
from pipeline.scaffold.installation import Installation
from pipeline.scaffold.launchers import LAUNCHERS


@command
@click.argument("name", metavar="PASO", type=click.Choice(["start", *LAUNCHERS]))
@click.argument("dropped", metavar="[ARCHIVOS]...", nargs=-1, type=FILE)
@click.option(
    "--folder",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    default=".",
    help="La carpeta donde está el acceso. Si se omite, es la actual.",
)
def step(raw: Path, out: Path, name: str, dropped: tuple[Path, ...], folder: Path) -> int:
    """PASO es start, prepare, check, publish, close, export, schedule o more.

    prepare recibe ARCHIVOS propios para el mes, y start, una carpeta de trabajo que deba usar este programa.
    """
    paths = [path.resolve() for path in dropped]
    if missing := next((path for path in paths if not path.exists()), None):
        raise click.ClickException(
            f"No existe {missing}. Si su nombre o el de su carpeta lleva «&», «^» o «%», Windows lo altera al"
            " arrastrarlo: cámbiele el nombre."
        )
    if name == "start":
        return welcome(folder, paths)
    if paths and name != "prepare":
        raise click.ClickException(f"Este paso no recibe archivos. Suéltelos sobre «{LAUNCHERS['prepare']}».")
    with chdir(folder), console.wording(_for_launchers):
        return console.guarded(getattr(Routine(Installation(folder, raw, out), paths), name))


def _for_launchers(text: str) -> str:
    steps = {"new": "prepare", "check": "check", "run": "publish", "close": "close", "export": "export"}
    launchers = {command: LAUNCHERS.get(steps.get(command, ""), "") for command in COMMANDS}
    return with_launchers(text, launchers, LAUNCHERS["more"])
