"""What the catalogue cannot say about LPG inputs: scope, caps, and rows that would give no tariff."""

from fractions import Fraction

from pipeline.basics import spanish
from pipeline.basics.codes import Error, Warn
from pipeline.basics.text import mistyped
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure, Term
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.values.departments import SAN_ANDRES, department_code
from pipeline.tariffs.lpg.inputs import CHANNELS, TANK

FIRST_MONTH = "2010-01"
_LIKE_POUNDS = (20, 40)


def check_inputs(context: Context) -> None:
    inputs, report = context.inputs, context.report
    towns, tanks = inputs["cargos_municipales"], inputs["tanques"]
    for data in (towns, tanks):
        codes, departments = data.frame["codigo_dane"], data.frame["departamento"]
        island_codes = [code for code in set(codes) if code and code.startswith(SAN_ANDRES)]
        island_names = [name for name in set(departments) if department_code(name) == SAN_ANDRES]
        for row in data.rows(codes.isin(island_codes) | departments.isin(island_names)):
            message = (
                "San Andrés y Providencia tiene su propia fórmula (art. 2, parágrafo 1). Quite esta fila."
            )
            report.add(
                Error.OUT_OF_SCOPE,
                row.at("codigo_dane" if row.values["codigo_dane"] else "departamento"),
                message,
            )

    channels = list(CHANNELS[:TANK])
    if towns and not towns.letters.keys() & channels and not towns.is_faulty(*channels).any():
        message = f"No tiene ninguna columna de cargos. Agregue {spanish.listing(channels, 'o')}."
        report.add(Error.MISSING_COLUMN, towns.source, message)
    elif empty := list(towns.rows(towns.frame[channels].isna().all(axis=1) & ~towns.is_faulty(*channels))):
        rows = spanish.listing((str(row.line) for row in empty), at_most=10)
        report.add(
            Warn.IGNORED_VALUE,
            empty[0].at("domicilio"),
            f"Hay filas sin ningún cargo, que no dan tarifa: {rows}.",
        )

    for row in towns.rows(
        towns.frame["cilindro_kg"].isin(_LIKE_POUNDS) & ~towns.frame["cilindro_kg"].duplicated()
    ):
        size = int(row["cilindro_kg"])
        message = f"El tamaño se leyó como {size} kg. Si son libras, escriba «{size} lb»."
        report.add(Warn.UNUSUAL_VALUE, row.at("cilindro_kg"), message)

    if (towns or tanks) and context.month < FIRST_MONTH:
        message = (
            "La Resolución CREG 180 es del 15 de diciembre de 2009. Antes rige el régimen de 1998: revise el"
            " mes."
        )
        report.add(Warn.UNUSUAL_MONTH, (towns or tanks).source, message)
    _check_plants_serve(context)
    _check_routes(context)


def _check_routes(context: Context) -> None:
    """A slip in one row of a route would leave that tranche out of T."""
    routes = context.inputs["rutas"].grouped("fuente", "terminal")
    used = routes.keys() & context.inputs["compras"].grouped("fuente", "terminal").keys()
    names = [" → ".join(route) for route in used]
    unused = sorted(routes.keys() - used, key=lambda route: routes[route][0].number)
    for route in unused[:]:
        if meant := mistyped(" → ".join(route), names):
            message = (
                f"Ninguna compra usa la ruta «{' → '.join(route)}». Si quiso decir «{meant}», corríjala: su "
                "tramo no entró en T."
            )
            context.report.add(Warn.IGNORED_VALUE, routes[route][0].at("terminal"), message)
            unused.remove(route)
    if unused and not context.report.failed:
        listed = spanish.listing((f"«{' → '.join(route)}»" for route in unused), at_most=5)
        message = f"Ninguna compra de este mes usa {listed}: sus tramos no entran en T por esa ruta."
        context.report.add(Warn.IGNORED_VALUE, routes[unused[0]][0].at("terminal"), message)
    # A tranche counts by being in a route, so that an unused route is one warning.
    routed = context.inputs["rutas"].grouped("tramo")
    for key, row in context.inputs["tramos"].keyed().items():
        if key in routed:
            context.accounted_for.update(map(row.at, ("ti", "taom")))


def _check_plants_serve(context: Context) -> None:
    towns, tanks = context.inputs["cargos_municipales"], context.inputs["tanques"]
    offered = towns.frame[list(CHANNELS[:TANK])].notna().any(axis=1) | towns.is_faulty(*CHANNELS)
    serving = {
        key
        for frame in (towns.frame[offered], tanks.frame)
        for key in zip(frame["empresa"].tolist(), frame["planta"].tolist(), strict=True)
    }
    companies = {company for company, _ in serving}
    if any(None in key for key in serving):
        return
    wholesaling = context.inputs["distribucion"].grouped("empresa", "planta")
    for name in ("compras", "costos_planta"):
        for (company, plant), rows in context.inputs[name].grouped("empresa", "planta").items():
            if company not in companies:
                message = (
                    f"«{company}» no tiene ningún municipio. Corrija el nombre, o llene «cargos_municipales»"
                    " o «tanques»."
                )
                context.report.add(Error.UNKNOWN_REFERENCE, rows[0].at("empresa"), message)
            elif (company, plant) in serving:
                continue
            elif (company, plant) in wholesaling:
                message = f"«{plant}» no atiende ningún municipio. Solo saldrá en el anexo para minoristas."
                context.report.add(Warn.IGNORED_VALUE, rows[0].at("planta"), message)
            elif meant := mistyped(plant, (other for owner, other in serving if owner == company)):
                # The purchase would be left out of that plant's G.
                message = (
                    f"«{plant}» no atiende ningún municipio. ¿Quiso decir «{meant}»? Corrija el nombre o"
                    " borre la fila."
                )
                context.report.add(Error.UNKNOWN_REFERENCE, rows[0].at("planta"), message)
            else:
                message = (
                    f"«{plant}» no atiende ningún municipio, así que sus costos no entran en ninguna tarifa."
                    " Revise el nombre."
                )
                context.report.add(Warn.IGNORED_VALUE, rows[0].at("planta"), message)


def check_purchase(context: Context, row: InputRow, kilos: Term, price: Term, cap: Term | None) -> str:
    """Gives the note for its derivation."""
    if row["contrato"] is None:
        message = (
            "La compra no dice su contrato. Escríbalo: el artículo 4, parágrafo 2, obliga a distinguirlo."
        )
        context.report.add(Warn.NO_CONTRACT, row.at("contrato"), message)
    if not cap or price.value <= cap.value:
        return ""
    if kilos.value < 0:
        return "nota crédito, al precio máximo"
    absorbed = spanish.number(kilos.value * (price.value - cap.value), 2)
    message = (
        f"El precio, {spanish.number(price.value, 2)} $/kg, supera el máximo de"
        f" {spanish.number(cap.value, 2)}. Se trasladó el máximo y la empresa asume $ {absorbed}."
    )
    context.report.add(Warn.PRICE_CAPPED, row.at("precio_kg"), message)
    return f"rige el precio máximo: la empresa asume $ {absorbed}"


def check_transport(context: Context, row: InputRow, regulated: Term, paid: Term | None) -> str:
    """Gives the note for its derivation."""
    if row["contrato_transporte"] is None:
        message = (
            "La compra llega por ducto y no dice su contrato de transporte. Escríbalo (art. 5, parágrafo 3)."
        )
        context.report.add(Warn.NO_CONTRACT, row.at("contrato_transporte"), message)
    if not paid or paid.value <= regulated.value:
        return "rige lo pagado" if paid and paid.value < regulated.value else ""
    message = (
        f"El transporte pagado supera el máximo de {spanish.number(regulated.value, 2)} $/kg. Se trasladó el"
        " máximo y la empresa asume $"
        f" {spanish.number((paid.value - regulated.value) * Fraction(row['cantidad_kg']), 2)}."
    )
    context.report.add(Warn.PRICE_CAPPED, row.at("transporte_pagado_kg"), message)
    return "rige el cargo máximo regulado"


def check_net(context: Context, purchases: list[InputRow], costs: list[Figure]) -> None:
    """Credit notes can take back more than was bought."""
    notes = [row for row in purchases if row["cantidad_kg"] < 0]
    if notes and (sum(row["cantidad_kg"] for row in purchases) <= 0 or sum(cost.value for cost in costs) < 0):
        message = (
            f"Las notas crédito de «{notes[0]['planta']}» igualan o superan sus compras del mes. Revíselas."
        )
        raise context.report.fault(Error.OUT_OF_RANGE, notes[0].at("cantidad_kg"), message)


def check_trucked(context: Context, purchases: list[InputRow]) -> None:
    for row in purchases:
        if row["transporte_pagado_kg"] or row["contrato_transporte"]:
            message = (
                "La compra tiene datos de transporte y no tiene terminal, así que no entra en T. Si llegó por"
                " ducto, escríbala."
            )
            context.report.add(Warn.IGNORED_VALUE, row.at("terminal"), message)


def check_mixed_plant(context: Context, piped: InputRow, over_piped: Term, over_all: Term) -> None:
    if not context.is_set("base_transporte", piped["empresa"]):
        message = (
            f"«{piped['planta']}» recibe gas por ducto y por carretera. Se usó T ="
            f" {spanish.number(over_piped.value, 2)} $/kg, sobre los kilos del ducto; sobre todos sería"
            f" {spanish.number(over_all.value, 2)}. Elija con el parámetro base_transporte: «ductos» o"
            " «total»."
        )
        context.report.add(Warn.MIXED_PLANT, piped.at("terminal"), message)
