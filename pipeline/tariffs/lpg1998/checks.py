"""Names that no other table confirms, where a slip would still give a price."""

from pipeline.basics.codes import Warn
from pipeline.basics.text import mistyped
from pipeline.engine.context import Context
from pipeline.tariffs.lpg1998.localities import free_town_meant


def check_names(context: Context) -> None:
    _check_companies(context)
    localities = context.inputs["localidades"]
    for row in localities.rows(~localities.is_faulty("localidad", "departamento")):
        if meant := free_town_meant(row):
            message = (
                f"«{row['localidad']}» sale con precios máximos. Si es el perímetro urbano de {meant}, donde "
                "son libres, escriba ese nombre."
            )
            context.report.add(Warn.PLACE_UNCONFIRMED, row.at("localidad"), message)


def _check_companies(context: Context) -> None:
    """A misspelled company would get a notice of its own, without the real one's parameters."""
    confirmed = {company for (company,) in context.inputs["empresas"].keyed()}
    for table in ("localidades", "mayoristas"):
        groups = context.inputs[table].grouped("empresa")
        for (company,), rows in sorted(groups.items(), key=lambda group: -len(group[1])):
            if company in confirmed:
                continue
            if meant := mistyped(company, confirmed):
                message = (
                    f"«{company}» se publica aparte de «{meant}». Si son la misma empresa, escríbalas igual; "
                    "si no, ponga ambas en «empresas»."
                )
                context.report.add(Warn.SIMILAR_COMPANIES, rows[0].at("empresa"), message)
            else:
                confirmed.add(company)
