"""Words and statements that a month carries over, and that time has overtaken."""

import re
from collections.abc import Collection

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.months import between
from pipeline.engine.context import Context

_A_MONTH = re.compile(rf"\b({'|'.join(spanish.MONTHS)})\b(?:(?: del?)? ([0-9]{{4}}))?", re.IGNORECASE)
_RECENT_MONTHS, _RECENT_WITHOUT_A_YEAR = 12, 3


def check_statements(context: Context) -> None:
    last_year = int(context.month[:4]) - 1
    for (company,), rows in context.inputs["subsidios_otorgados"].grouped("empresa").items():
        if (year := max(row.values["anio"] or last_year for row in rows)) < last_year:
            message = (
                f"El aviso de {company} informa los subsidios de {year}, y no los de {last_year}."
                " Actualícelos."
            )
            context.report.add(Warn.NOT_UPDATED, rows[0].at("anio"), message)


def check_texts(context: Context, new: Collection[int]) -> None:
    """A resolution of years ago has its month too, so only a recent month counts."""
    for row in context.inputs["textos"].rows():
        for found in _A_MONTH.finditer(row.values["texto"] or "") if row.number not in new else ():
            ago = between(
                f"{found[2] or context.month[:4]}-{spanish.MONTHS.index(found[1].lower()) + 1:02}",
                context.month,
            )
            if 0 < ago <= _RECENT_MONTHS if found[2] else 0 < ago % 12 <= _RECENT_WITHOUT_A_YEAR:
                message = f"Este texto viene del mes anterior y habla de «{found[0]}». Actualícelo o bórrelo."
                context.report.add(Warn.NOT_UPDATED, row.at("texto"), message, row["texto"])
                break
