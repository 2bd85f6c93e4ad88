"""Warns of a price list whose title says that it ran out before the month."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePath

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Report
from pipeline.basics.months import shift
from pipeline.basics.text import unaccented
from pipeline.inputs.catalogue import Kind
from pipeline.inputs.files.sheet import shown
from pipeline.inputs.sheets.body import Body
from pipeline.inputs.values.dates import MONTH_NUMBERS, month_position, read_month

_YEAR, _MONTH = r"\b20[1-9][0-9]\b", rf"\b(?:{'|'.join(MONTH_NUMBERS)})\b\.?"
# 2026-12; «diciembre de 2026», «dic-26» or «diciembre»; 2026.
_PERIOD = (
    rf"{_YEAR}[-/][0-9]{{1,2}}\b|{_MONTH}(?:(?: del?)?[ ,/-]+(?:{_YEAR}|(?<=[/-])[0-9]{{2}}\b))?|{_YEAR}"
)
# 31/12/2026; «diciembre 31 de 2026»; a period, with or without a day before it.
_DATE = (
    rf"(?:[0-9]{{1,2}}[-/.]){{1,2}}[0-9]{{2,4}}|{_MONTH} [0-9]{{1,2}}(?:,| del?)? {_YEAR}"
    rf"|(?:[0-9]{{1,2}}(?: de)?[ /-])?(?:{_PERIOD})"
)
_IN_FORCE = r"\b(?:vigen|valid|rige|aplica)\w*"
_UNTIL = r"\b(?:hasta|until|venc(?:e|en|io|imiento)|expir\w+|caduc\w+|fin(?:al)?(?: de vigencia)?)"
# What joins two dates: «del 1 al», «enero a», «2026 -», «01/01/26 -», «enero -» before another month.
_TO = rf"(?:[0-9]|{_MONTH}) al?|{_YEAR} ?-|[/-][0-9]{{2}} -|{_MONTH} ?-(?= ?(?:[0-9]+ de )?{_MONTH})"
_ENDS = (
    rf"(?:{_UNTIL}|{_TO})[: ]*(?:(?:el|en|dia) )*({_DATE})",
    # «Vigencia 2026», «vigentes para marzo de 2026». With a day, it would be when they start.
    rf"{_IN_FORCE}[: ]+(?:(?:para|en|durante|el|ano|mes|de) )*((?>{_PERIOD}))(?![ /-][0-9]| en adelante)",
)


def check_validity(body: Body, month: str, report: Report) -> None:
    """Does nothing for a table whose rows are purchases or months, which are of the past by nature."""
    sheet = body.sheet
    if any(
        c.additive or (c.required and c.kind is Kind.MONTH) or c.name == "anio"
        for c in body.feed.table.columns
    ):
        return
    texts = {sheet.where: f"{PurePath(sheet.file).stem} {sheet.name or ''}".replace("_", " ").strip()}
    for row in (*range(body.header.top), *body.notes):
        cells = {at: text for at, cell in enumerate(sheet.rows[row]) if cell != "" and (text := shown(cell))}
        text = " ".join(cells.values())
        if text and (row < body.header.top or re.search(_IN_FORCE, unaccented(text).lower())):
            texts[sheet.at(row, min(cells))] = text
    year = max(re.findall(_YEAR, " ".join(texts.values())), default="")
    ends = {end: where for where, text in texts.items() for end in _last_months(text, year)}
    # A list of dated prices is for purchases, which may be last month's.
    is_dated = any(column.kind is Kind.DATE for column in body.feed.table.columns)
    if ends and (end := max(ends)) < shift(month, -is_dated):
        message = (
            f"Dice «{texts[ends[end]][:120]}»: venció en {spanish.month(end)}, y las tarifas son de"
            f" {spanish.month(month)}. Traiga la lista vigente, o corrija el título."
        )
        report.add(Warn.NOT_UPDATED, ends[end], message, body.feed.subject("vencida", end.replace("-", "")))


def _last_months(text: str, year: str) -> Iterator[str]:
    """Yields each month in which the text says that something ends. `year` serves a date that has none."""
    for pattern in _ENDS:
        for said in re.findall(pattern, unaccented(text).lower().replace("–", "-")):
            if re.fullmatch(_YEAR, said):
                said = f"{said}-12"
            elif re.search(f"{_MONTH}$", said):
                said = f"{said} {year or '?'}"
            with suppress(ValueError):
                yield read_month(said, month_position([said]) or 2)
