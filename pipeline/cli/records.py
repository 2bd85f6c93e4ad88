"""Finds the published month that `verify` or `explain` is asked about: in the output folder, or by itself."""

from pathlib import Path

import click

from pipeline.archive.folder import Archive
from pipeline.archive.record import Record
from pipeline.basics.codes import Error
from pipeline.basics.findings import blocked
from pipeline.cli.arguments import FOLDER

folder_option = click.option(
    "--folder", type=FOLDER, help="La carpeta de un mes que está en otra parte, para usarla sola."
)


def standing_of(record: Record, version: int | None) -> list[str]:
    """Returns a sentence if the month was asked for as a replaced version, or is kept where those are."""
    place = record.folder.resolve()
    kept = Archive(place.parent.parent.parent).versions(place.parent.name)
    version = version or next((number for number, other in kept.items() if other.folder == place), None)
    return (
        [f"Esta es la versión {version} del mes. Una corrección la reemplazó, y no rige."] if version else []
    )


def record_in(folder: Path, month: str | None, version: int | None) -> Record:
    """Returns the month that a folder holds, or a replaced version of it that is kept beside the folder."""
    if not folder.is_dir():
        raise blocked(Error.NOT_PUBLISHED, f"No existe la carpeta {folder}.")
    record, place = Record(folder), folder.resolve()
    if version is None or place.name == f"v{version}":
        return record
    month = month or record.manifest.month
    if replaced := Archive(place.parent).versions(month).get(version):
        click.echo(f"La versión {version} está en {replaced.folder}.")
        return replaced
    message = (
        f"{folder} trae una sola versión del mes, y la número {version} no está a su lado. Pida la carpeta"
        f" versiones/{month}/v{version} y désela a --folder, o quite --version."
    )
    raise blocked(Error.NOT_PUBLISHED, message)
