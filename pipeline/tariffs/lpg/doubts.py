"""LPG's own warnings: caps that bind, routes and plants that give no tariff, and costs that jumped."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject
from pipeline.basics.text import mistyped
from pipeline.engine.context import Context
from pipeline.engine.figure import total
from pipeline.engine.state import sort_key
from pipeline.inputs.tables.data import InputRow
from pipeline.review.jumps import jump_threshold, result_jump
from pipeline.review.rows import marks
from pipeline.tariffs.lpg.checks import plant_rows, serving_plants
from pipeline.tariffs.lpg.costs import Pipelines
from pipeline.tariffs.lpg.outputs import HISTORY
from pipeline.tariffs.lpg.unit_cost import PlantCosts

FIRST_MONTH = "2010-01"


def lpg_doubts(context: Context, plants: Mapping[tuple[str, str], PlantCosts]) -> Iterator[Doubt]:
    inputs, pipelines = context.inputs, Pipelines(context)
    if context.month < FIRST_MONTH:
        text = (
            "La Resolución CREG 180 es del 15 de diciembre de 2009. Antes rige el régimen de 1998: revise"
            " el mes."
        )
        where = (inputs["cargos_municipales"] or inputs["tanques"]).source
        yield Doubt(Warn.UNUSUAL_MONTH, where, Subject(value=text), text)
    yield from _plants_without_towns(context)
    yield from _unused_routes(context)
    for purchases in inputs["compras"].grouped("empresa", "planta").values():
        for row in purchases:
            yield from _capped(row, pipelines)
        yield from _mixed_plant(context, purchases, pipelines)
    yield from _jumps(context, plants)


def _plants_without_towns(context: Context) -> Iterator[Doubt]:
    serving = serving_plants(context.inputs)
    wholesaling = context.inputs["distribucion"].grouped("empresa", "planta")
    for key, row in plant_rows(context.inputs).items():
        if key not in serving:
            text = f"«{key[1]}» no atiende ningún municipio" + (
                ". Solo saldrá en el anexo para minoristas."
                if key in wholesaling
                else ", así que sus costos no entran en ninguna tarifa. Revise el nombre."
            )
            yield Doubt(
                Warn.IGNORED_VALUE, row.at("planta"), Subject(row=str(sort_key(key)), value=text), text
            )


def _unused_routes(context: Context) -> Iterator[Doubt]:
    """Yields the routes that no purchase takes. A slip in one row of a route leaves its tranche out of T."""
    routes, tranches = context.inputs["rutas"].grouped("fuente", "terminal"), context.inputs["tramos"].keyed()
    used = routes.keys() & context.inputs["compras"].grouped("fuente", "terminal").keys()
    for route, rows in routes.items():
        if route in used:
            continue
        name = " → ".join(route)
        doubt = Doubt(
            Warn.IGNORED_VALUE,
            rows[0].at("terminal"),
            rows[0].subject(),
            f"«{name}»",
            "Sus tramos no entran en T por esa ruta.",
            "Ninguna compra de este mes usa",
            links=("rutas",),
            accounts_for=tuple(
                mark for row in rows for mark in marks(tranches[row["tramo"],], Warn.IGNORED_VALUE)
            ),
        )
        if meant := mistyped(name, sorted(map(" → ".join, used))):
            doubt = doubt._replace(
                advice=f"Si quiso decir «{meant}», corríjala: su tramo no entró en T.", links=()
            )
        yield doubt


def _capped(row: InputRow, pipelines: Pipelines) -> Iterator[Doubt]:
    """Yields a price or a transport charge above its cap, whose excess the company absorbs."""
    kilos = row.exact("cantidad_kg")
    caps = [("precio_kg", "El precio", row["precio_maximo_kg"] and row.exact("precio_maximo_kg"))]
    if row["terminal"]:
        caps.append(("transporte_pagado_kg", "El transporte pagado", pipelines.regulated(row).value))
    for column, name, cap in caps:
        if cap is not None and row[column] is not None and (paid := row.exact(column)) > cap and kilos > 0:
            text = (
                f"{name}, {spanish.number(paid, 2)} $/kg, supera el máximo de {spanish.number(cap, 2)}. Se"
                f" trasladó el máximo y la empresa asume $ {spanish.number(kilos * (paid - cap), 2)}."
            )
            yield Doubt(Warn.PRICE_CAPPED, row.at(column), row.subject(column)._replace(value=text), text)


def _mixed_plant(context: Context, purchases: list[InputRow], pipelines: Pipelines) -> Iterator[Doubt]:
    piped = [row for row in purchases if row["terminal"]]
    if 0 < len(piped) < len(purchases) and not context.is_set("base_transporte", piped[0]["empresa"]):
        cost = total(map(pipelines.cost, piped)).value
        over_piped, over_all = (
            cost / sum(row.exact("cantidad_kg") for row in rows) for rows in (piped, purchases)
        )
        text = (
            f"«{piped[0]['planta']}» recibe gas por ducto y por carretera. Se usó T ="
            f" {spanish.number(over_piped, 2)} $/kg, sobre los kilos del ducto; sobre todos sería"
            f" {spanish.number(over_all, 2)}. Elija con el parámetro base_transporte: «ductos» o «total»."
        )
        yield Doubt(Warn.MIXED_PLANT, piped[0].at("terminal"), piped[0].subject()._replace(value=text), text)


def _jumps(context: Context, plants: Mapping[tuple[str, str], PlantCosts]) -> Iterator[Doubt]:
    """Yields each G and T that is far from the one that its plant last published."""
    columns = ["empresa", "planta", "mes_actualizacion", "g", "t"]
    published = context.opening.table(HISTORY).group_by(columns, use_threads=False).aggregate([]).to_pylist()
    last: dict[object, dict[str, Decimal]] = {
        sort_key((row["empresa"], row["planta"])): row
        for row in sorted(published, key=lambda row: row["mes_actualizacion"])
    }
    rows, threshold = plant_rows(context.inputs), jump_threshold(context)
    for (company, plant), costs in plants.items():
        row, before = rows[company, plant], last.get(sort_key((company, plant)), {})
        for figure, column in ((costs.g, "precio_kg"), (costs.t, "terminal")):
            where = row.at(column if column in row.values else figure.name)
            name = f"{figure.name.upper()} de {plant} ({company})"
            yield from result_jump(name, figure, before.get(figure.name), threshold, where, figure.name)
