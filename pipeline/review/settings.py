"""What the company says of itself: its parameters, its own words, and statements that time has overtaken."""

import re
from collections.abc import Collection, Iterator

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import NOWHERE, Doubt, Subject
from pipeline.basics.months import between
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.inputs.common import FIGURES_AND_WORDS, TEXTS
from pipeline.inputs.tables.data import spelled, tuples

_A_MONTH = re.compile(rf"\b({'|'.join(spanish.MONTHS)})\b(?:(?: del?)? ([0-9]{{4}}))?", re.IGNORECASE)
# As in «la Resolución CREG 102 003 del 5 de noviembre de 2026».
_A_DATED_NORM = re.compile(
    r"\b(?:resoluci[oó]n|decreto|ley|circular|acuerdo|acta|sentencia)"
    r"(?: (?-i:[A-Z])\S*| n[oº°]\.?| número){0,3}(?: [0-9][0-9 -]*(?: de [0-9]{4})?)?,? \(?"
    r"(?:(?:expedid|publicad|firmad)[oa] )?(?:(?:del?|el|en|de fecha) )?"
    rf"(?:[0-9]{{1,2}}[º°]? de )?(?:{'|'.join(spanish.MONTHS)})\b",
    re.IGNORECASE,
)
_RECENT_MONTHS, _RECENT_WITHOUT_A_YEAR = 12, 3


def overridden_constants(context: Context) -> Iterator[Doubt]:
    for name, company, value, law, where in context.overrides:
        legal = f"{spanish.value(law.value)} ({law.source})" if law else "ninguno para este mes"
        text = f"Se usó «{name}» = {spanish.value(value)}. Lo que rige este mes es {legal}."
        subject = Subject(
            "parametros", spelled((name, company)), "valor", spelled((value, law and law.value))
        )
        yield Doubt(Warn.CONSTANT_OVERRIDDEN, where, subject, text, "Guarde la norma que lo respalda.")


def expired_constants(context: Context) -> Iterator[Doubt]:
    """Yields a doubt for the constants that were used in a month after the last that they are known
    to hold.
    """
    horizons = {context.catalogue.parameters[name].horizon for name, _ in context.consulted}
    for through, confirm in sorted(filter(None, horizons)):
        if context.month > through:
            yield Doubt(Warn.UNUSUAL_MONTH, NOWHERE, Subject(value=confirm), confirm)


def stale_statements(context: Context) -> Iterator[Doubt]:
    """Yields the companies whose notice reports the subsidies of a year before the last."""
    last_year = int(context.month[:4]) - 1
    for (company,), rows in context.inputs["subsidios_otorgados"].grouped("empresa").items():
        if (year := max(row.values["anio"] or last_year for row in rows)) < last_year:
            text = (
                f"El aviso de {company} informa los subsidios de {year}, y no los de {last_year}."
                " Actualícelos."
            )
            yield Doubt(Warn.NOT_UPDATED, rows[0].at("anio"), Subject(value=text), text)


def stale_texts(context: Context, new: Collection[int]) -> Iterator[Doubt]:
    """Yields the texts carried over from last month that name a recent month.

    A norm's own date does not count.
    """

    def is_recent(found: re.Match[str]) -> bool:
        month = f"{found[2] or context.month[:4]}-{spanish.MONTHS.index(found[1].lower()) + 1:02}"
        ago = between(month, context.month)
        return 0 < ago <= _RECENT_MONTHS if found[2] else 0 < ago % 12 <= _RECENT_WITHOUT_A_YEAR

    for row in context.inputs[TEXTS.name].rows():
        found = next(
            filter(is_recent, _A_MONTH.finditer(_A_DATED_NORM.sub("", row.values["texto"] or ""))), None
        )
        if found and row.number not in new:
            text = f"Este texto viene del mes anterior y habla de «{found[0]}». Actualícelo o bórrelo."
            yield Doubt(Warn.NOT_UPDATED, row.at("texto"), row.subject(), text)


def missing_texts(context: Context, companies: list[str]) -> Iterator[Doubt]:
    """Yields the companies that ask for only their own words in a section, and have none."""
    written = set(tuples(context.inputs[TEXTS.name].frame, ("empresa", "seccion")))
    for company in companies:
        for section in TEXTS.by_name["seccion"].choices:
            if context.setting(f"{section}s", company) == "propios" and (company, section) not in written:
                text = (
                    f"«{company}» no tiene filas de la sección «{section}» en «textos», así que su"
                    " aviso lleva"
                    " los textos de base. Agréguelas, o cambie «propios» por «ambos»."
                )
                where = context.where(f"{section}s", company)
                yield Doubt(Warn.IGNORED_VALUE, where, Subject(TEXTS.name, fold(company), section), text)


def absent_companies(context: Context, companies: list[str]) -> Iterator[Doubt]:
    """Yields the rows of the common tables whose company has no tariffs this month."""
    for table in FIGURES_AND_WORDS:
        if "empresa" in table.by_name and companies:
            for (company,), rows in context.inputs[table.name].grouped("empresa").items():
                if company is not None and company not in companies:
                    text = f"«{company}» no tiene tarifas este mes."
                    subject, advice = Subject(table.name, fold(company)), "Corrija el nombre o borre la fila."
                    yield Doubt(
                        Warn.IGNORED_VALUE, rows[0].at("empresa"), subject, text, advice, links=(company,)
                    )
