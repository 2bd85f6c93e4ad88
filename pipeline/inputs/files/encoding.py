"""Decodes a text file. Few files name their encoding, so it is inferred from their accents."""

import codecs
import re
from typing import NamedTuple

from pipeline.basics.codes import Error
from pipeline.basics.edition import Edition, OldReading
from pipeline.inputs.files.sheet import Unreadable, cell_name

SAVE_AGAIN = "Ábralo en Excel y guárdelo como «CSV UTF-8»."
_WINDOWS, _DOS, _MAC = "cp1252", "cp850", "mac_roman"
# UTF-8, DOS or old Mac accents seen through Windows-1252, or letters that an earlier program already lost.
# Outside a word, £ and the like are only signs.
_SIGN = "[\xa2-\xa5\u201a\u2021\u017d]"
_GARBLED = re.compile(
    "Ã[\xa1\xa9\xad\xb1\xb3\xba\u2018\u201c\u2030\u0161]|\ufffd"
    f"|{_SIGN}(?:(?<=[a-z].)(?![0-9])|(?=[a-z]{{2}})|(?<=[A-Z].)(?=[A-Za-z]))"
)
_SPANISH = re.compile(
    "(?<![A-Z]{2})[áéíóúñü](?![A-Z])(?:(?<=[A-Za-z].)|(?=[a-z]))|(?<![a-z])[ÁÉÍÓÚÑ](?:(?<=[A-Z].)|(?=[A-Za-z]))"
)
_DOS_A = b"\xa0"  # An á to DOS, and a hard space to Windows.


class Text(NamedTuple):
    """Holds a decoded text and, if its encoding is in doubt, a row and the warning to give there."""

    text: str
    doubt: tuple[int, str] | None = None


def decode(content: bytes, edition: Edition) -> Text:
    """Returns the text of a file, or raises `Unreadable` if it is not text or its accents are garbled."""
    encoding = _encoding(content, edition)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        raise Unreadable(Error.UNREADABLE_FILE, f"El texto está dañado o incompleto. {SAVE_AGAIN}") from None
    if "\x00" in text:
        raise Unreadable(Error.UNREADABLE_FILE, f"No es un archivo de texto. {SAVE_AGAIN}")
    if not text.isascii() and (garbled := _GARBLED.search(text)):
        message = f"Las tildes están dañadas o en otra codificación («{garbled[0]}»). {SAVE_AGAIN}"
        row = text.count("\n", 0, garbled.start())
        raise Unreadable(Error.UNREADABLE_FILE, message, cell=cell_name(row, 0))
    text = text.replace("\r\r\n", "\r\n").lstrip("\ufeff")
    may_be_dos = encoding == _WINDOWS and not _SPANISH.search(text)
    if may_be_dos and (word := re.search("(\\w+)\xa0(?![A-Z0-9$])", text)):
        message = (
            f"«{word[1]}» va seguido de un espacio duro, que en un archivo de MS-DOS sería «á». {SAVE_AGAIN}"
        )
        return Text(text, (text.count("\n", 0, word.start()), message))
    return Text(text)


def _encoding(content: bytes, edition: Edition) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\x00" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        if not content.startswith(codecs.BOM_UTF8):
            return (
                _WINDOWS
                if OldReading.TEXT_IS_ALWAYS_WINDOWS_1252 in edition.readings
                else _code_page(content, edition)
            )
    return "utf-8"


def _code_page(content: bytes, edition: Edition) -> str:
    """Returns the code page that puts the most Spanish letters inside words.

    The Mac's is the last resort, because its accents are Windows's punctuation.
    """
    sample = content[:2_000_000].replace(_DOS_A, b" ")
    texts = {page: sample.decode(page, "replace") for page in (_WINDOWS, _DOS)}
    letters = {page: len(_SPANISH.findall(text)) for page, text in texts.items()}
    if not any(letters.values()) and re.search(rb"[a-z][\x87\x8e\x92\x96\x97\x9c][a-z]", sample):
        return _MAC
    if letters[_WINDOWS] >= letters[_DOS]:
        return _WINDOWS
    if OldReading.CODE_PAGE_BY_LETTER_CASE in edition.readings:
        return _DOS
    # Some programs leave accents small among capitals, and Windows's «IBAGUé» is DOS's «IBAGUÚ».
    windows, dos = (list(re.finditer("(?i)[a-z]*[áéíóúñü][a-z]*", text)) for text in texts.values())
    if len(windows) == len(dos):
        message = f"No se sabe si dice «{windows[0][0]}» o «{dos[0][0]}», por su codificación. {SAVE_AGAIN}"
        row = sample.count(b"\n", 0, dos[0].start())
        raise Unreadable(Error.UNREADABLE_FILE, message, cell=cell_name(row, 0))
    return _WINDOWS if len(windows) > len(dos) else _DOS
