"""Opens files, copies to the clipboard and manages the scheduled task on the analyst's computer."""

import os
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.scaffold.installation import Installation
from pipeline.scaffold.scheduling import WINDOWS_TASK, scheduling_files

IS_WINDOWS = sys.platform == "win32"


def show(path: Path) -> None:
    """Opens a file or a folder as a double click would."""
    path = path.resolve()
    click.echo(f"No se pudo abrir. Ábralo usted: {path}" if click.launch(str(path)) else f"Se abre {path}")


def _system(program: str, *arguments: str, given: str = "") -> subprocess.CompletedProcess[str]:
    """Runs a Windows program by its full path, since Windows would look in the working folder first."""
    path = Path(os.environ["SYSTEMROOT"], "System32", f"{program}.exe")
    try:
        return subprocess.run(
            [path, *arguments], input=given, capture_output=True, encoding="utf-8", errors="replace"
        )
    except OSError as error:  # A company's policy may forbid it.
        return subprocess.CompletedProcess(program, 1, "", str(error))


def copy(text: str) -> bool:
    """Puts text on the Windows clipboard, and returns whether it could."""
    return IS_WINDOWS and _system("clip", given=text).returncode == 0


def task_name(folder: Path) -> str:
    """Returns the name of a working folder's scheduled task, which is different for each folder."""
    return f"Tarifas {folder.name} {sha256(str(folder).lower().encode()).hexdigest()[:6]}"


def is_scheduled(folder: Path) -> bool:
    return IS_WINDOWS and _system("schtasks", "/Query", "/TN", task_name(folder)).returncode == 0


def schedule(installation: Installation) -> None:
    with TemporaryDirectory() as scratch:
        definition = Path(scratch, WINDOWS_TASK)
        definition.write_bytes(scheduling_files(installation)[WINDOWS_TASK])
        _change_task(installation.folder, "/Create", "/XML", str(definition))


def unschedule(folder: Path) -> None:
    _change_task(folder, "/Delete")


def _change_task(folder: Path, action: str, *arguments: str) -> None:
    result = _system("schtasks", action, "/TN", task_name(folder), *arguments, "/F")
    if result.returncode:
        raise blocked(
            Error.CANNOT_WRITE,
            f"El Programador de tareas de Windows no aceptó el cambio ({result.stderr.strip()}). Si su"
            f" empresa lo restringe, entregue al área de sistemas el archivo programacion\\{WINDOWS_TASK}.",
        )
