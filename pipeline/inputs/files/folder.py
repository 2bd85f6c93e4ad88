"""Lists and reads the files of a month's folder."""

from dataclasses import dataclass, field
from pathlib import Path

from pipeline.basics.codes import Error
from pipeline.basics.findings import Report, Where
from pipeline.inputs.files.read import WORKBOOK_SUFFIXES
from pipeline.inputs.files.sheet import MAX_FILE_BYTES

TABLE_SUFFIXES = WORKBOOK_SUFFIXES | {".csv"}
OWN_TEMPLATES = "plantillas"
_TEMPLATE_SUFFIXES = {".typ", ".html", ".css", ".js"}


def _is_clutter(path: Path) -> bool:
    """Returns whether a path is an Office lock file, a macOS `._` twin, hidden, or not a file."""
    return path.name.startswith(("~", ".")) or not path.is_file()


def _files(folder: Path) -> list[str]:
    if not folder.is_dir():
        return []
    return sorted(path.name for path in folder.iterdir() if not _is_clutter(path))


def table_files(folder: Path) -> list[str]:
    return [name for name in _files(folder) if Path(name).suffix.lower() in TABLE_SUFFIXES]


def nested_table_files(folder: Path) -> list[str]:
    """Returns the table files in the folder's subfolders, which are not read."""
    subfolders = sorted(path for path in folder.iterdir() if path.is_dir() and not path.name.startswith("."))
    return [f"{path.name}/{name}" for path in subfolders for name in table_files(path)]


def template_files(folder: Path) -> list[str]:
    paths = (path for path in (folder / OWN_TEMPLATES).rglob("*") if path.suffix in _TEMPLATE_SUFFIXES)
    return sorted(path.relative_to(folder).as_posix() for path in paths if not _is_clutter(path))


@dataclass
class RawFolder:
    """Reads each file once, so that the bytes that are parsed, hashed and archived are the same."""

    path: Path
    report: Report
    read: dict[str, bytes] = field(default_factory=dict)

    def other_files(self) -> list[str]:
        return sorted(set(_files(self.path)) - set(table_files(self.path)))

    def load(self, name: str) -> bytes | None:
        """Returns a file's bytes, or reports why it cannot and returns None."""
        if name in self.read:
            return self.read[name]
        path = self.path / name
        try:
            if name.startswith(f"{OWN_TEMPLATES}/") and path.resolve() != self.path.resolve() / name:
                message = "Es un enlace a otro lugar. Ponga en la carpeta una copia de la plantilla."
                self.report.add(Error.BAD_TEMPLATE, Where(name), message)
            elif path.stat().st_size > MAX_FILE_BYTES:
                message = f"Pesa más de {MAX_FILE_BYTES >> 20} MB. Deje en él solo las tablas del mes."
                self.report.add(Error.TOO_LARGE, Where(name), message)
            else:
                self.read[name] = path.read_bytes()
        except OSError:
            message = "No se pudo abrir. Ciérrelo en los demás programas y revise sus permisos."
            self.report.add(Error.UNREADABLE_FILE, Where(name), message)
        return self.read.get(name)
