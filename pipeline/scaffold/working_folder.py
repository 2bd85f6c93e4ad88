"""`tarifas init`: a working folder, with launchers, scheduling files and perhaps the example months."""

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


def _pointers(installation: Installation) -> dict[str, bytes]:
    """The files that name the program."""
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
    examples = filter(Path.is_file, sorted(EXAMPLE_MONTHS.rglob("*"))) if with_examples else ()
    # In each folder, where they prevail over those of a repository around it, and touch nothing else of it.
    attributes = (folder / ".gitattributes" for folder in (raw, out))
    create_files(
        root,
        _pointers(installation)
        | {str(raw / path.relative_to(EXAMPLE_MONTHS)): path.read_bytes() for path in examples}
        | {str(path): _GIT_ATTRIBUTES for path in attributes if not (root / path).exists()},
    )


def update_folder(installation: Installation) -> Path | None:
    """Points the folder at this program. Gives where it kept the replaced files, if any."""
    root = installation.folder
    if not is_working_folder(installation):
        raise blocked(
            Error.NO_INPUTS,
            f"{root} no es una carpeta de trabajo: no tiene {installation.raw}. No se tocó nada.",
        )
    kept = unused(root / SCHEDULING_FOLDER / "anteriores")
    with writing(root):
        for name, content in _pointers(installation).items():
            old = (root / name).read_bytes() if (root / name).exists() else None
            if old != content:
                if old is not None:
                    write_file(kept / Path(name).name, old)
                replace_file(root / name, content)
    return kept if kept.exists() else None
