"""Reads workbooks. calamine gives the values, and a scanner for each format adds what it leaves out."""

import io
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pipeline.basics.codes import Error
from pipeline.basics.edition import Edition, OldReading
from pipeline.inputs.files import ods, xls, xlsb, xlsx
from pipeline.inputs.files.looks import apply_looks
from pipeline.inputs.files.package import Package
from pipeline.inputs.files.sheet import (
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    Marks,
    Sheet,
    Unreadable,
    check_extent,
    rectangle,
)

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
DAMAGED = (
    "El libro está dañado, incompleto o no es de Excel ni de LibreOffice. Cópielo otra vez, o ábralo y"
    " guárdelo como .xlsx."
)
_UNCHECKED = (
    "El programa que guardó este libro no deja revisar sus porcentajes ni sus celdas con error. Ábralo en"
    " Excel y guárdelo como .xlsx."
)
_LABELLED = (
    "El libro está cifrado por una etiqueta de confidencialidad de Microsoft 365. Guarde en la carpeta una"
    " copia con una etiqueta que no lo cifre (en Excel, Inicio > Confidencialidad)."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(name: str, content: bytes, edition: Edition) -> list[Sheet]:
    try:
        return list(_sheets(name, _with_plain_paths(content), edition))
    except PasswordError:
        message = "El libro tiene contraseña. Guarde en la carpeta una copia sin ella."
        raise Unreadable(Error.PASSWORD, message) from None
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file may cause a Rust panic, which is not an Exception.
        raise Unreadable(Error.UNREADABLE_FILE, DAMAGED) from error


def _with_plain_paths(content: bytes) -> bytes:
    """Returns the workbook with forward slashes in its zip, and refuses one too large to unpack.

    Some Windows programs zip a workbook with backslashes, which Excel forgives.
    """
    if content.startswith(_OLE):
        return content
    with ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            message = (
                f"Descomprimido pasa de {MAX_UNPACKED_BYTES >> 20} MB. Deje en él solo las tablas del mes."
            )
            raise Unreadable(Error.TOO_LARGE, message)
        paths = [member.filename.replace("\\", "/").lstrip("/") for member in members]
        # On Windows, zipfile hides the backslashes, so each path is also looked for in the zip's directory.
        directory = content[max(member.header_offset for member in members) :]
        if paths == archive.namelist() and all(path.encode() in directory for path in paths):
            return content
        with ZipFile(output := io.BytesIO(), "w") as plain:
            for path, member in zip(paths, members, strict=True):
                plain.writestr(path, archive.read(member))
    return output.getvalue()


def _sheets(name: str, content: bytes, edition: Edition) -> Iterator[Sheet]:
    is_ods = b"opendocument" in content[:100]
    try:
        marks = _scan(content)
    except (Unreadable, PasswordError):
        raise
    except Exception as error:
        # Its values alone will not do: calamine gives an error cell as a blank, and 3.5% as 0.035.
        if is_ods:  # calamine would load it whole, and its size is not known.
            raise
        CalamineWorkbook.from_filelike(io.BytesIO(content)).close()
        raise Unreadable(Error.UNREADABLE_FILE, _UNCHECKED) from error
    # Before calamine, which allocates every cell up to the farthest value: twice over in an .xls or an .ods.
    takes_twice = (is_ods or content.startswith(_OLE)) and edition.archives_tables
    for title, found in marks.items():
        check_extent(title, found.extent, MAX_CELLS // 2 if takes_twice else MAX_CELLS)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for entry in book.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                found, is_hidden = marks[entry.name], entry.visible != SheetVisibleEnum.Visible
                rows = _values(book.get_sheet_by_name(entry.name), found)
                sheet = Sheet(name, entry.name, rows, edition.readings, is_hidden)
                _apply(found, sheet)
                yield sheet


def _scan(content: bytes) -> dict[str, Marks]:
    if content.startswith(_OLE):
        if _has_stream(content, "DRMEncrypted") or _has_stream(content, "\tDRMContent"):
            raise Unreadable(Error.PASSWORD, _LABELLED)
        if _has_stream(content, "EncryptedPackage"):
            raise PasswordError
        return xls.scan(content)
    with ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            return ods.scan(archive)
        package = Package(archive)
        return xlsb.scan(package) if package.workbook.endswith(".bin") else xlsx.scan(package)


def _has_stream(content: bytes, name: str) -> bool:
    return name.encode("utf-16-le") in content


def _values(sheet: CalamineSheet, marks: Marks) -> list[list[Any]]:
    """Returns the rows from A1 to the farthest value or error cell. calamine takes the latter for blanks."""
    corners = [sheet.end or (-1, -1), *marks.broken, *marks.shown_as_errors]
    height, width = (max(corner[axis] for corner in corners) + 1 for axis in (0, 1))
    rows: Iterator[list[Any]] = sheet.iter_rows() if sheet.start else iter(())
    if sheet.start and (margin := [""] * sheet.start[1]):
        rows = (margin + cells for cells in rows)
    return rectangle(islice(chain(rows, repeat([])), height), width)


def _apply(marks: Marks, sheet: Sheet) -> None:
    apply_looks(marks, sheet)
    shown_as_errors = (
        {} if OldReading.SHOWN_ERRORS_READ_AS_NUMBERS in sheet.readings else marks.shown_as_errors
    )
    for position, cell in (marks.broken | shown_as_errors).items():
        sheet.put(*position, cell)
    sheet.hidden_rows, sheet.hidden_columns = marks.hidden_rows, marks.hidden_columns
    sheet.merges = marks.merges
