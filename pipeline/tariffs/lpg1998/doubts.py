"""The 1998 regime's own warnings: names that no other table confirms, where a slip would still give
a price.
"""

from collections.abc import Iterator

from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject
from pipeline.basics.text import mistyped
from pipeline.engine.context import Context
from pipeline.tariffs.lpg1998.localities import free_town_meant


def doubts_1998(context: Context) -> Iterator[Doubt]:
    yield from _similar_companies(context)
    for row in context.inputs["localidades"].rows():
        if meant := free_town_meant(row):
            text = (
                f"«{row['localidad']}» sale con precios máximos. Si es el perímetro urbano de {meant}, donde "
                "son libres, escriba ese nombre."
            )
            yield Doubt(Warn.PLACE_UNCONFIRMED, row.at("localidad"), row.subject(), text)
    for row in context.inputs["parametros"].rows():
        if row["parametro"] == "g_galon" and context.inputs["precios_internacionales"]:
            text = "Se usó «g_galon» tal cual, y no los precios internacionales. Bórrelo para calcular G."
            yield Doubt(Warn.IGNORED_VALUE, row.at("valor"), row.subject("valor"), text)


def _similar_companies(context: Context) -> Iterator[Doubt]:
    """Yields a misspelled company, which would get a notice of its own without the real one's parameters."""
    confirmed = {company for (company,) in context.inputs["empresas"].keyed()}
    for table in ("localidades", "mayoristas"):
        groups = context.inputs[table].grouped("empresa")
        for (company,), rows in sorted(groups.items(), key=lambda group: -len(group[1])):
            if company not in confirmed and (meant := mistyped(company, confirmed)):
                text = (
                    f"«{company}» se publica aparte de «{meant}». Si son la misma empresa, escríbalas igual; "
                    "si no, ponga ambas en «empresas»."
                )
                yield Doubt(Warn.SIMILAR_COMPANIES, rows[0].at("empresa"), Subject(value=text), text)
            else:
                confirmed.add(company)
