"""`tarifas init`: a working folder, with the scheduling files and perhaps the example months."""

from pathlib import Path

from pipeline.basics.bundled import EXAMPLE_MONTHS, SCHEDULING
from pipeline.basics.codes import Error
from pipeline.basics.disk import create_files
from pipeline.basics.findings import blocked
from pipeline.run.workspace import Workspace

_GIT_ATTRIBUTES = b"# These files are hashed, so git must never change their line endings.\n* -text\n"


def init_folder(root: Path, raw: Path, out: Path, with_examples: bool) -> None:
    def tree(source: Path, target: Path) -> dict[str, bytes]:
        paths = (path for path in sorted(source.rglob("*")) if path.is_file())
        return {str(target / path.relative_to(source)): path.read_bytes() for path in paths}

    if Workspace(root / raw, root / out).raw_months():
        raise blocked(
            Error.ALREADY_EXISTS, f"{root / raw} ya tiene insumos, y no se tocaron. Elija otra carpeta."
        )
    # In each folder, where they prevail over those of a repository around it, and touch nothing else of it.
    attributes = (folder / ".gitattributes" for folder in (raw, out))
    create_files(
        root,
        tree(SCHEDULING, Path("programacion"))
        | (tree(EXAMPLE_MONTHS, raw) if with_examples else {})
        | {str(path): _GIT_ATTRIBUTES for path in attributes if not (root / path).exists()},
    )
