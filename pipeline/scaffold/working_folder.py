"""Creates or updates a working folder for `tarifas init`: launchers, scheduling files and examples."""

from pathlib import Path

from pipeline.basics.bundled import EXAMPLE_MONTHS
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files, replace_file, unused, write_file, writing
from pipeline.basics.findings import blocked
from pipeline.run.workspace import Workspace
from pipeline.scaffold.installation import Installation
from pipeline.scaffold.launchers import launchers
from pipeline.scaffold.scheduling import scheduling_files

SCHEDULING_FOLDER = "programacion"
_GIT_ATTRIBUTES = b"# These files are hashed, so git must never change their line endings.\n* -text\n"


def _files_naming_the_program(installation: Installation) -> dict[str, bytes]:
    """Returns the launchers and the scheduling files, by their paths in the working folder."""
    scheduling = scheduling_files(installation)
    return launchers(installation) | {f"{SCHEDULING_FOLDER}/{name}": scheduling[name] for name in scheduling}


def is_working_folder(installation: Installation) -> bool:
    return (installation.folder / installation.raw).is_dir()


def init_folder(installation: Installation, with_examples: bool) -> None:
    root, raw, out = installation.folder, installation.raw, installation.out
    if Workspace(root / raw, root / out).raw_months():
        raise blocked(
            Error.ALREADY_EXISTS,
            f"{root / raw} ya tiene insumos, y no se tocaron. Elija otra carpeta. Si solo quiere que esta use"
            " este programa, agregue --update.",
        )
    files = _files_naming_the_program(installation)
    if with_examples:
        for path in filter(Path.is_file, sorted(EXAMPLE_MONTHS.rglob("*"))):
            files[str(raw / path.relative_to(EXAMPLE_MONTHS))] = path.read_bytes()
    # In each folder, where they prevail over those of a repository around it, and touch nothing else of it.
    for path in (raw / ".gitattributes", out / ".gitattributes"):
        if not (root / path).exists():
            files[str(path)] = _GIT_ATTRIBUTES
    create_files(root, files)


def update_folder(installation: Installation) -> Path | None:
    """Points the folder at this program, and returns where it kept the replaced files, if any."""
    root = installation.folder
    if not is_working_folder(installation):
        message = f"{root} no es una carpeta de trabajo: no tiene {installation.raw}. No se tocó nada."
        raise blocked(Error.NO_INPUTS, message)
    kept = unused(root / SCHEDULING_FOLDER / "anteriores")
    with writing(root):
        for name, content in _files_naming_the_program(installation).items():
            old = (root / name).read_bytes() if (root / name).exists() else None
            if old != content:
                if old is not None:
                    write_file(kept / Path(name).name, old)
                replace_file(root / name, content)
    return kept if kept.exists() else None
