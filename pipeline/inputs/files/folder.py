"""A month's folder, read once: what is parsed, hashed and archived are the same bytes."""

from dataclasses import dataclass, field
from pathlib import Path

from pipeline.basics.codes import Error
from pipeline.basics.findings import Report, Where
from pipeline.inputs.files.read import WORKBOOK_SUFFIXES
from pipeline.inputs.files.sheet import MAX_FILE_BYTES

TABLE_SUFFIXES = WORKBOOK_SUFFIXES | {".csv"}
OWN_TEMPLATES = "plantillas"


def _is_clutter(path: Path) -> bool:
    """Excel's and LibreOffice's lock files, macOS's `._` twins, and other hidden files."""
    return path.name.startswith(("~", ".")) or not path.is_file()


def _files(folder: Path) -> list[str]:
    if not folder.is_dir():
        return []
    return sorted(path.name for path in folder.iterdir() if not _is_clutter(path))


def table_files(folder: Path) -> list[str]:
    return [name for name in _files(folder) if Path(name).suffix.lower() in TABLE_SUFFIXES]


def nested_table_files(folder: Path) -> list[str]:
    """Those in a subfolder, which are not read."""
    subfolders = sorted(path for path in folder.iterdir() if path.is_dir() and not path.name.startswith("."))
    return [f"{path.name}/{name}" for path in subfolders for name in table_files(path)]


def template_files(folder: Path) -> list[str]:
    paths = (
        path
        for path in (folder / OWN_TEMPLATES).rglob("*")
        if path.suffix in {".typ", ".html", ".css", ".js"}
    )
    return sorted(path.relative_to(folder).as_posix() for path in paths if not _is_clutter(path))


@dataclass
class RawFolder:
    path: Path
    report: Report
    read: dict[str, bytes] = field(default_factory=dict)

    def other_files(self) -> list[str]:
        return sorted(set(_files(self.path)) - set(table_files(self.path)))

    def load(self, name: str) -> bytes | None:
        """A file's bytes, or None once the report says why not."""
        if name not in self.read:
            try:
                if (
                    name.startswith(f"{OWN_TEMPLATES}/")
                    and (self.path / name).resolve() != self.path.resolve() / name
                ):
                    message = "Es un enlace a otro lugar. Ponga en la carpeta una copia de la plantilla."
                    self.report.add(Error.BAD_TEMPLATE, Where(name), message)
                    return None
                if (self.path / name).stat().st_size > MAX_FILE_BYTES:
                    message = f"Pesa más de {MAX_FILE_BYTES >> 20} MB. Deje en él solo las tablas del mes."
                    self.report.add(Error.TOO_LARGE, Where(name), message)
                    return None
                self.read[name] = (self.path / name).read_bytes()
            except OSError:
                message = "No se pudo abrir. Ciérrelo en los demás programas y revise sus permisos."
                self.report.add(Error.UNREADABLE_FILE, Where(name), message)
                return None
        return self.read[name]
