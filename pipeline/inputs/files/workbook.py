"""Reads workbooks. calamine gives the values, and a scanner for each format adds what it leaves out."""

import io
from collections.abc import Iterator
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pipeline.basics.codes import Error
from pipeline.basics.edition import Edition, OldReading
from pipeline.inputs.files import ods, xls, xlsb, xlsx
from pipeline.inputs.files.looks import apply_looks
from pipeline.inputs.files.sheet import MAX_UNPACKED_BYTES, Marks, Sheet, Unreadable, check_extent

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
DAMAGED = (
    "El libro está dañado, incompleto o no es de Excel ni de LibreOffice. Cópielo otra vez, o ábralo y"
    " guárdelo como .xlsx."
)
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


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
    marks = _scan(content)
    # Before calamine, which allocates every cell up to the farthest value.
    for title, found in marks.items():
        check_extent(title, found.extent)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for entry in book.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                rows = book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
                sheet = Sheet(name, entry.name, rows, hidden=entry.visible != SheetVisibleEnum.Visible)
                _apply(marks[entry.name], sheet, edition)
                yield sheet


def _scan(content: bytes) -> dict[str, Marks]:
    if content.startswith(_OLE):
        if _ENCRYPTED in content:
            raise PasswordError
        return xls.scan(content)
    with ZipFile(io.BytesIO(content)) as archive:
        members = archive.namelist()
        if "content.xml" in members:
            return ods.scan(archive)
        return xlsb.scan(archive) if "xl/workbook.bin" in members else xlsx.scan(archive)


def _apply(marks: Marks, sheet: Sheet, edition: Edition) -> None:
    """Adds the marks to the sheet, and grows it if an error cell lies beyond its values."""
    apply_looks(marks, sheet)
    rows = sheet.rows
    if broken := marks.broken | (
        {} if OldReading.SHOWN_ERRORS_READ_AS_NUMBERS in edition.readings else marks.shown_as_errors
    ):
        width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column in broken))
        rows.extend([] for _ in range(max(broken)[0] + 1 - len(rows)))
        for cells in rows:
            cells.extend([""] * (width - len(cells)))
        for (row, column), cell in broken.items():
            rows[row][column] = cell
    sheet.hidden_rows, sheet.hidden_columns = marks.hidden_rows, marks.hidden_columns
    sheet.merges = marks.merges
