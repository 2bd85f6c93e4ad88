"""Workbooks of any format: calamine reads the values, and a scanner for each format adds what it hides."""

import io
from collections.abc import Iterator
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from pipeline.basics.codes import Error
from pipeline.inputs.files import ods, xls, xlsb, xlsx
from pipeline.inputs.files.sheet import MAX_UNPACKED_BYTES, Marks, Percent, Sheet, Unreadable, check_extent

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(name: str, content: bytes) -> list[Sheet]:
    try:
        return list(_sheets(name, content))
    except PasswordError:
        message = "El libro tiene contraseña. Guarde en la carpeta una copia sin ella."
        raise Unreadable(Error.PASSWORD, message) from None
    except (Unreadable, KeyboardInterrupt, SystemExit):
        raise
    except (
        BaseException
    ) as error:  # A damaged file raises anything, even a Rust panic, which is no Exception.
        message = (
            "El libro está dañado, incompleto o no es de Excel ni de LibreOffice. "
            "Cópielo otra vez, o ábralo y guárdelo como .xlsx."
        )
        raise Unreadable(Error.UNREADABLE_FILE, message) from error


def _sheets(name: str, content: bytes) -> Iterator[Sheet]:
    marks = _scan(content)
    # Before calamine, which allocates every cell up to the farthest value.
    for title, found in marks.items():
        check_extent(title, found.extent)
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for entry in book.sheets_metadata:
            if entry.typ == SheetTypeEnum.WorkSheet:
                rows = book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False)
                sheet = Sheet(name, entry.name, rows, hidden=entry.visible != SheetVisibleEnum.Visible)
                _apply(marks[entry.name], sheet)
                yield sheet


def _scan(content: bytes) -> dict[str, Marks]:
    if content.startswith(_OLE):
        if _ENCRYPTED in content:
            raise PasswordError
        return xls.scan(content)
    with ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = (
                f"Descomprimido pasa de {MAX_UNPACKED_BYTES >> 20} MB. Deje en él solo las tablas del mes."
            )
            raise Unreadable(Error.TOO_LARGE, message)
        members = archive.namelist()
        if "content.xml" in members:
            return ods.scan(archive)
        return xlsb.scan(archive) if "xl/workbook.bin" in members else xlsx.scan(archive)


def _apply(marks: Marks, sheet: Sheet) -> None:
    rows = sheet.rows
    for row, column in marks.percents:
        if row < len(rows) and column < len(rows[row]) and type(rows[row][column]) in (int, float):
            rows[row][column] = Percent(rows[row][column])
    if marks.broken:
        width = max(len(rows[0]) if rows else 0, *(column + 1 for _, column in marks.broken))
        rows.extend([] for _ in range(max(marks.broken)[0] + 1 - len(rows)))
        for cells in rows:
            cells.extend([""] * (width - len(cells)))
        for (row, column), broken in marks.broken.items():
            rows[row][column] = broken
    sheet.hidden_rows, sheet.merges = marks.hidden_rows, marks.merges
