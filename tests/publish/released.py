"""The templates of the first release, which companies have copied and changed. Never update them."""

from pathlib import Path
from zipfile import ZipFile

_ARCHIVE = Path(__file__).with_name("released-templates.zip")


def released_names():
    with ZipFile(_ARCHIVE) as archive:
        return archive.namelist()


def released_template(project, month, name):
    with ZipFile(_ARCHIVE) as archive:
        archive.extract(name, project.raw / month / "plantillas")
