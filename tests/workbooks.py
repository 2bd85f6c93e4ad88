"""Makes workbooks in each format that the product reads."""

import subprocess
from functools import cache
from pathlib import Path
from struct import pack
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from tests.samples import cells
from tests.support import LIBREOFFICE


def workbook(tables):
    book = Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for row in cells(text):
            sheet.append(row)
    return book


def save(book, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


@cache
def _profile():
    """One for each process of the suite: LibreOffice starts twice to make it, and two cannot share it."""
    return TemporaryDirectory(prefix="perfil-", ignore_cleanup_errors=True)


def convert(path, extension, folder):
    """Opens a file in LibreOffice and saves it in `folder`."""
    profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
    command = [LIBREOFFICE, profile, "--headless", "--convert-to", extension, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=180)
    return folder / f"{path.stem}.{extension}"


def rewrite(path, change):
    """Passes each member of a zipped workbook through `change(name, content)`."""
    with ZipFile(path) as archive:
        members = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def _record(kind, body=b""):
    def varint(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)

    return varint(kind) + varint(len(body)) + body


def _wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def _binary_sheet(sheet):
    stream = (
        _record(129) + _record(148, pack("<4I", 0, sheet.max_row - 1, 0, sheet.max_column - 1)) + _record(145)
    )
    for number, row in enumerate(sheet.iter_rows()):
        hidden = 0x10 * sheet.row_dimensions[number + 1].hidden
        stream += _record(0, pack("<IIHBBBI", number, 0, 300, 0, hidden, 0, 0))
        for column, cell in enumerate(row):
            head = pack("<II", column, "%" in cell.number_format)
            if cell.data_type == "e":
                stream += _record(3, head + b"\x17")
            elif isinstance(cell.value, str):
                stream += _record(6, head + _wide(cell.value))
            elif cell.value is not None:
                stream += _record(5, head + pack("<d", cell.value))
    stream += _record(146)
    for merged in sheet.merged_cells.ranges:
        corners = merged.min_row, merged.max_row, merged.min_col, merged.max_col
        stream += _record(176, pack("<4I", *(corner - 1 for corner in corners)))
    return stream + _record(130)


def save_xlsb(book, path):
    """No free program writes the binary format. These are the few records of [MS-XLSB] that a table needs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
    sheets, targets = b"", ""
    with ZipFile(path, "w") as archive:
        for n, sheet in enumerate(book, 1):
            archive.writestr(f"xl/worksheets/sheet{n}.bin", _binary_sheet(sheet))
            sheets += _record(156, pack("<II", 0, n) + _wide(f"rId{n}") + _wide(sheet.title))
            targets += f'<Relationship Id="rId{n}" Type="{kind}/worksheet" Target="worksheets/sheet{n}.bin"/>'
        archive.writestr(
            "xl/workbook.bin", _record(131) + _record(143) + sheets + _record(144) + _record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", links.format(targets))
        root = f'<Relationship Id="rId1" Type="{kind}/officeDocument" Target="xl/workbook.bin"/>'
        archive.writestr("_rels/.rels", links.format(root))
        general_and_percent = b"".join(
            _record(47, pack("<HH12x", 0, number_format)) for number_format in (0, 10)
        )
        archive.writestr("xl/styles.bin", _record(617, pack("<I", 2)) + general_and_percent + _record(618))
