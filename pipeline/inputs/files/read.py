"""Reads a file's bytes into sheets. The content decides the format, since extensions are often wrong."""

from pathlib import PurePath

from pipeline.basics.codes import Error
from pipeline.basics.edition import TODAY, Edition
from pipeline.inputs.files.delimited import read_delimited
from pipeline.inputs.files.encoding import decode
from pipeline.inputs.files.markup import is_markup, read_markup, unwrapped
from pipeline.inputs.files.sheet import Sheet, Unreadable
from pipeline.inputs.files.workbook import DAMAGED, is_workbook, read_workbook

WORKBOOK_SUFFIXES = frozenset({".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"})


def read_sheets(name: str, content: bytes, edition: Edition = TODAY) -> list[Sheet]:
    if not content.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"):
        message = "El archivo está vacío. Guárdelo de nuevo o sáquelo de la carpeta."
        raise Unreadable(Error.EMPTY_FILE, message)
    if is_workbook(content):
        return read_workbook(name, content, edition)
    claims_to_be_a_workbook = PurePath(name).suffix.lower() in WORKBOOK_SUFFIXES
    try:
        text, doubt = decode(unwrapped(content), edition)
    except Unreadable:
        if claims_to_be_a_workbook:
            raise Unreadable(Error.UNREADABLE_FILE, DAMAGED) from None
        raise
    if is_markup(text):
        return read_markup(name, text, edition)
    sheet = read_delimited(name, text)
    if claims_to_be_a_workbook and max(sheet.field_counts, default=0) < 2:
        raise Unreadable(Error.UNREADABLE_FILE, DAMAGED)
    sheet.doubt, sheet.readings = doubt, edition.readings
    return [sheet]
