"""LPG's prices for the billing system, and for the posters on trucks and at outlets."""

from datetime import date
from decimal import Decimal
from itertools import groupby

from pipeline.basics import spanish
from pipeline.basics.money import trimmed
from pipeline.basics.months import day_of, shift
from pipeline.engine.context import Context
from pipeline.engine.state import RowValues
from pipeline.notice.exports import PostedPrice, Poster
from pipeline.notice.model import Company
from pipeline.tariffs.lpg.notice import size_name
from pipeline.tariffs.lpg.notice_prices import plant_name
from pipeline.tariffs.lpg.outputs import SITE
from pipeline.tariffs.lpg.rules import RESOLUTION
from pipeline.tariffs.lpg.villages import municipalities

_CHANNELS = {
    "domicilio": "Cilindros a domicilio",
    "expendio": "Cilindros en expendio",
    "punto_venta": "Cilindros en punto de venta",
    "tanque": "A granel, en tanque estacionario",
}


def _days(month: str) -> tuple[date, date]:
    """Art. 11: a month's costs apply from its day 15 through day 14 of the next."""
    return day_of(month, 15), day_of(shift(month, 1), 14)


def lpg_charges(month: str, rows: list[RowValues]) -> list[RowValues]:
    first, last = _days(month)
    return [
        {"vigente_desde": first, "vigente_hasta": last}
        | {name: row[name] for name in (*SITE[1:], "canal")}
        | {"cilindro_kg": row["cilindro_kg"] and trimmed(row["cilindro_kg"])}
        | {name: row[name] for name in ("cu", "precio_cilindro")}
        for row in rows
    ]


def lpg_posters(context: Context, company: Company, rows: list[RowValues]) -> list[Poster]:
    """Returns a poster for each plant, place and channel. The rows come in that order."""

    def posted(row: RowValues) -> PostedPrice:
        if row["cilindro_kg"] is None:
            return PostedPrice("Por kilo", "", company.shown(row["cu"]) or row["cu"])
        kilos, _, trade_name = size_name(context, company, row["cilindro_kg"]).partition(" (")
        return PostedPrice(kilos, trade_name.removesuffix(")"), Decimal(row["precio_cilindro"]))

    within = municipalities(context.inputs, ((row["codigo_dane"], row["municipio"]) for row in rows))
    places = groupby(rows, lambda row: tuple(row[name] for name in (*SITE, "canal")))
    return [
        Poster(
            f"{plant} {channel}",
            "Precios del gas licuado de petróleo (GLP)",
            town,
            ", ".join(filter(None, (within.get(code), department))),
            _CHANNELS[channel],
            spanish.span(*_days(context.month)),
            list(map(posted, own)),
            f"{plant_name(plant)} · {RESOLUTION}",
        )
        for (_, plant, code, town, department, channel), own in places
    ]
