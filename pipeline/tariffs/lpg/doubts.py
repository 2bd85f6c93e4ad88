"""LPG's own warnings: routes and plants that give no tariff, a margin that has ended, and costs
that moved.
"""

from collections.abc import Iterator

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject
from pipeline.basics.text import mistyped
from pipeline.engine.context import Context
from pipeline.engine.state import sort_key
from pipeline.inputs.tables.data import spelled
from pipeline.review.comparison import last_rows
from pipeline.review.jumps import is_a_jump, jump_threshold, result_jump
from pipeline.review.rows import marks
from pipeline.tariffs.lpg.checks import plant_rows, serving_plants
from pipeline.tariffs.lpg.costs import Costs
from pipeline.tariffs.lpg.doubts_gas import gas_doubts
from pipeline.tariffs.lpg.expected import plant_of, vanished
from pipeline.tariffs.lpg.inputs import GIVEN_COSTS, PURCHASES, TRANSFERS

FIRST_MONTH = "2010-01"


def lpg_doubts(context: Context, costs: Costs) -> Iterator[Doubt]:
    inputs = context.inputs
    if context.month < FIRST_MONTH:
        text = (
            "La Resolución CREG 180 es del 15 de diciembre de 2009. Antes rige el régimen de 1998: revise"
            " el mes."
        )
        where = (inputs["cargos_municipales"] or inputs["tanques"]).source
        yield Doubt(Warn.UNUSUAL_MONTH, where, Subject(value=text), text)
    yield from _plants_without_towns(context)
    yield from _unused_routes(context, any(row["sin_compras"] for row in costs.stated.values()))
    yield from gas_doubts(context, costs)
    yield from _margins_beside_pipelines(context, costs)
    yield from _jumps(context, costs)
    yield from _left_the_annex(context, costs)


def _plants_without_towns(context: Context) -> Iterator[Doubt]:
    serving = serving_plants(context.inputs)
    wholesaling = context.inputs["distribucion"].grouped("empresa", "planta")
    sending = context.inputs["traslados"].grouped("empresa", "planta")
    for key, row in plant_rows(context.inputs).items():
        if key not in serving and key not in sending:
            text = f"«{key[1]}» no atiende ningún municipio" + (
                ". Solo saldrá en el anexo para minoristas."
                if key in wholesaling
                else ", así que sus costos no entran en ninguna tarifa. Revise el nombre."
            )
            yield Doubt(
                Warn.IGNORED_VALUE,
                row.at("destino" if "destino" in row.values else "planta"),
                Subject(row=str(sort_key(key)), value=text),
                text,
            )


def _unused_routes(context: Context, has_idle_plants: bool) -> Iterator[Doubt]:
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
            Subject("rutas", spelled(route)),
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
        if meant or not has_idle_plants:
            yield doubt


def _margins_beside_pipelines(context: Context, costs: Costs) -> Iterator[Doubt]:
    if len(context.inputs["tramos"]):
        for where, value in {
            own.n.first_cell(): own.n.value for own in costs.plants.values() if own.n.value
        }.items():
            text = f"N es {spanish.number(value, 2)} $/kg en un mes que tiene cargos de ducto en «tramos»."
            advice = (
                "N es 0 desde que rigen los cargos de la Resolución CREG 122 de 2008 (art. 3), y el"
                " transporte"
                " se cobraría dos veces. Bórrelo si ya no aplica."
            )
            yield Doubt(
                Warn.UNUSUAL_VALUE, where, Subject("parametros", "n", "tramos", str(value)), text, advice
            )


def _jumps(context: Context, costs: Costs) -> Iterator[Doubt]:
    """Yields each G and T that is far from its plant's last, and each typed one that replaces a kept one."""
    rows, threshold = plant_rows(context.inputs), jump_threshold(context)
    for key, own in costs.plants.items():
        if not (last := costs.last.of(key)):
            continue
        row = rows[key]
        for figure, before, column in ((own.g, last.g, "precio_kg"), (own.t, last.t, "terminal")):
            where = row.at(next(name for name in (column, figure.name, "cantidad_kg") if name in row.values))
            name = f"{figure.name.upper()} de {key[1]} ({key[0]})"
            yield from result_jump(name, figure, before, threshold, where, figure.name)
            is_replaced = row.values.get("sin_compras") and last.is_the_latest and figure.value != before
            if is_replaced and not is_a_jump(before, figure.value, threshold):
                text = (
                    f"{name} es {spanish.number(figure.value, 2)}, y en {last.month} era"
                    f" {spanish.number(before)}."
                )
                advice = "Se usó el escrito. Déjelo en blanco para que la planta conserve el que tenía."
                yield Doubt(
                    Warn.OPENING_OVERRIDDEN, where, row.subject(figure.name), text, advice, links=(key,)
                )


def _left_the_annex(context: Context, costs: Costs) -> Iterator[Doubt]:
    """Yields the plants that were the company's own last month, and whose typed costs make them another's."""
    typed = [row for key, row in costs.stated.items() if not (costs.is_own(key) or row["distribuidor"])]
    if not typed:
        return
    bought = last_rows(context, PURCHASES)
    own = {
        plant_of(row) for row in (*bought, *(r for r in last_rows(context, GIVEN_COSTS) if r["sin_compras"]))
    }
    own |= {plant_of(row, "destino") for row in last_rows(context, TRANSFERS)}
    for row in (row for row in typed if plant_of(row.values) in own):
        text = (
            f"«{row['planta']}» era planta propia en {context.opening.month}. Ahora tiene costos"
            " dados, como la"
            " de un minorista, y sale del anexo para minoristas."
        )
        advice = (
            "Si vendió de su inventario, escriba «sí» en «sin_compras»; si es de otro, llene «distribuidor»."
        )
        gone = vanished(PURCHASES, (old for old in bought if plant_of(old) == plant_of(row.values)))
        yield Doubt(Warn.VANISHED, row.at("planta"), row.subject(), text, advice, accounts_for=tuple(gone))
