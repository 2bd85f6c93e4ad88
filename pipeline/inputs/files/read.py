"""A file's bytes to its sheets. The content decides the format, since extensions are often wrong."""

from pipeline.basics.codes import Error
from pipeline.inputs.files.delimited import read_csv
from pipeline.inputs.files.sheet import Sheet, Unreadable
from pipeline.inputs.files.workbook import is_workbook, read_workbook


def read_sheets(name: str, content: bytes) -> list[Sheet]:
    if not content.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"):
        raise Unreadable(
            Error.EMPTY_FILE, "El archivo está vacío. Guárdelo de nuevo o sáquelo de la carpeta."
        )
    if name.lower().endswith(".csv") and not is_workbook(content):
        return [read_csv(name, content)]
    return read_workbook(name, content)
