"""Finds the parts of an .xlsx or .xlsb by the links between them, since programs name them as they like."""

import posixpath
from xml.etree import ElementTree
from zipfile import ZipFile


class Package:
    def __init__(self, archive: ZipFile) -> None:
        self._archive, self._members = archive, {name.lower(): name for name in archive.namelist()}
        self.workbook = self._links("").get("officeDocument", "xl/workbook.xml")
        self.parts = self._links(self.workbook)
        """The paths of the workbook's parts, by their id and by their kind, such as «styles»."""

    def read(self, path: str) -> bytes:
        return self._archive.read(self._members[path.lower()])

    def shared(self, kind: str) -> bytes:
        """Returns the «styles» or the «sharedStrings», or nothing if the workbook has none."""
        folder, extension = posixpath.dirname(self.workbook), posixpath.splitext(self.workbook)[1]
        paths = (self.parts.get(kind, ""), posixpath.join(folder, kind + extension))
        return next((self.read(path) for path in paths if path.lower() in self._members), b"")

    def _links(self, path: str) -> dict[str, str]:
        folder, name = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            key: posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
            for link in (
                ElementTree.fromstring(self.read(listing)) if listing.lower() in self._members else ()
            )
            for key in (link.get("Id", ""), link.get("Type", "").rpartition("/")[2])
        }
