"""Guides the first double click on the Windows zip, to a first notice, a working folder or an upgrade."""

from collections.abc import Sequence
from contextlib import chdir
from pathlib import Path

import click

from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.cli import console, desktop, questions
from pipeline.cli.init import point_here
from pipeline.cli.routine import invoke
from pipeline.run.workspace import Workspace
from pipeline.scaffold.installation import OUT, RAW, Installation
from pipeline.scaffold.launchers import LAUNCHERS
from pipeline.scaffold.working_folder import init_folder, is_working_folder

# Not under Documents, which OneDrive often syncs, rewriting the published workbooks.
_OWN, _PRACTICE = "Tarifas", "Tarifas de práctica"


def welcome(program: Path, dropped: Sequence[Path]) -> int:
    """Updates the dropped working folders, or else asks what to do. `program` is the unzipped folder."""
    for folder in dropped:
        point_here(Installation(folder))
    if dropped:
        return console.DONE
    options = {
        "Ver un primer aviso, con datos de ejemplo": _practise,
        "Crear la carpeta de trabajo de mi empresa": lambda: _create(program),
        "Usar este programa en una carpeta de trabajo que ya tengo": _upgrade,
    }
    return questions.choose("Tarifas de gas. ¿Qué desea hacer?", options)()


def _set_up(installation: Installation, with_examples: bool) -> None:
    """Creates the working folder or, if it exists, makes it use this program."""
    if is_working_folder(installation):
        point_here(installation)
    else:
        init_folder(installation, with_examples)


def _practise() -> int:
    """Publishes the example months in a practice folder, and opens the first notice."""
    installation = Installation(Path.home() / _PRACTICE)
    _set_up(installation, with_examples=True)
    with chdir(installation.folder):
        workspace = Workspace(RAW, OUT)
        month = workspace.archive.before("9999") or workspace.latest()
        if not workspace.archive.find(month) and (status := invoke("run", month)):
            return status
        desktop.show(installation.folder)
        if notices := sorted((OUT / month).glob("publico/*/aviso.pdf")):
            desktop.show(notices[0])
    click.secho(
        "\nEsos datos son inventados: practique en esa carpeta con sus accesos, del 1 al 5. Para su"
        " empresa, abra de nuevo «Empezar» y elija la opción 2.",
        bold=True,
    )
    return console.DONE


def _create(program: Path) -> int:
    folder = questions.folder("¿En qué carpeta quedarán sus datos?", Path.home() / _OWN)
    if folder.is_relative_to(program):
        raise blocked(
            Error.CANNOT_WRITE,
            f"{folder} está dentro de la carpeta del programa, y sus datos se perderían al cambiarlo por una"
            " versión nueva. Elija otra.",
        )
    _set_up(Installation(folder), with_examples=False)
    desktop.show(folder)
    click.secho(f"\nEn esa carpeta, haga doble clic en «{LAUNCHERS['prepare']}».", bold=True)
    return console.DONE


def _upgrade() -> int:
    point_here(Installation(questions.folder("¿Cuál es su carpeta de trabajo?", Path.home() / _OWN)))
    return console.DONE
