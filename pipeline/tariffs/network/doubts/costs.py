"""Doubts about a market's costs and ranges, and about results that jumped."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from pipeline.basics import spanish
from pipeline.basics.codes import Warn
from pipeline.basics.findings import Doubt, Subject
from pipeline.basics.money import half_last_place
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.layout import Line
from pipeline.engine.state import Ledger
from pipeline.inputs.tables.data import subject_of as row_subject
from pipeline.review.jumps import jump_threshold, result_jump
from pipeline.review.rows import marks
from pipeline.tariffs.network.inputs import USUAL_GAS_COST
from pipeline.tariffs.network.invoices import amount_cell
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS, subject_of
from pipeline.tariffs.network.ranges import EXEMPT, KNOWN_TYPES
from pipeline.tariffs.network.users import USERS

FIRST_MONTH = "2013-10"
_TRANSPORTS_APART = 6
_USUAL_TRANSPORT = (0, 5000)
_OF_THE_MARKET = {"g": "G del mercado", "t": "T del mercado", "cargo_fijo": "El cargo fijo"}
# In the order of the chain, so that a market's warning begins where its jump starts.
_WATCHED = {
    UNIT_COSTS.name: _OF_THE_MARKET | {"d": "El cargo D", "d_pleno": "El D pleno", "cuv": "El CUv"},
    OPTION_CHARGES.name: {"cuva": "El CUvA"},
    SUBSIDISED.name: {"meq": "El costo equivalente", "tarifa": "La tarifa subsidiada"},
}


def early_month(context: Context) -> Iterator[Doubt]:
    if context.inputs["mercados"] and context.month < FIRST_MONTH:
        text = (
            "La fórmula de redes es la de la Resolución CREG 137 de 2013, posterior a este mes. Revise el"
            " mes."
        )
        yield Doubt(Warn.UNUSUAL_MONTH, context.inputs["mercados"].source, Subject(value=text), text)


def contributions(context: Context) -> Iterator[Doubt]:
    """The law says which of the standard users contribute, and `contribucion` which of a company's own."""
    for (_, _, label), rows in context.inputs["rangos"].grouped("empresa", "mercado", "tipo_usuario").items():
        row = next((row for row in rows if row["contribucion"] is not None), rows[0])
        where = row.at("contribucion")
        subject = row_subject("rangos", ("empresa", "mercado", "tipo_usuario"), row.values, ["contribucion"])
        by_law = {bool(user.contribution) for user in USERS if fold(user.name) == fold(label)}
        if all(row["solo_distribucion"] for row in rows):
            by_law = {False}
        if not by_law and fold(label) not in KNOWN_TYPES:
            if row["contribucion"] is None:
                yield Doubt(
                    Warn.CONTRIBUTION_ASSUMED,
                    where,
                    subject,
                    f"«{label}»",
                    "Escriba «sí» o «no» en la columna «contribucion»: por ley solo la pagan el comercio, la"
                    " industria y los estratos 5 y 6.",
                    "Se le cobra contribución de solidaridad a",
                    links=("contribucion",),
                    accounts_for=tuple(
                        (Warn.STANDING_CHANGED, other.subject("contribucion")._replace(value=""))
                        for other in rows
                    ),
                )
        elif row["contribucion"] is not None and {row["contribucion"]} != by_law:
            text = (
                f"«contribucion» no cuenta en «{label}»: solo decide para un tipo de usuario propio que pague"
                f" CUv. Bórrela, o use un tipo propio o «{EXEMPT}»."
            )
            yield Doubt(Warn.IGNORED_VALUE, where, subject, text)


def given_charges(market: Market) -> Iterator[Doubt]:
    """Yields each CUv that was given and is not the one that its components give."""
    for item in (item for ranges in market.ranges.values() for item in ranges):
        row, computed = item.row, item.from_components
        if computed and abs(row.exact("cuv") - computed.value) > half_last_place(row["cuv"]):
            text = (
                f"Se publicó el «cuv» dado, {spanish.number(row['cuv'])}, pero los componentes de"
                f" «{market.name}» dan {spanish.number(computed.value, 2)} $/m³. Borre el que no aplique."
            )
            yield Doubt(Warn.GIVEN_DIFFERS, row.at("cuv"), row.subject("cuv")._replace(value=text), text)


def purchases(market: Market) -> Iterator[Doubt]:
    """Yields gas of an unlikely cost by the m³, and transport that is far dearer than the market's
    cheapest.
    """
    if not any("g" in item.figures for ranges in market.ranges.values() for item in ranges):
        return
    supply = market.supply
    gas, transport = (
        {row: supply.in_pesos(row, column).value / Fraction(row["volumen_m3"]) for row in supply.purchases}
        for column in ("costo_gas", "costo_transporte")
    )
    for row, cost in gas.items():
        if not USUAL_GAS_COST[0] <= cost <= USUAL_GAS_COST[1]:
            text = (
                f"Este gas sale a {spanish.number(cost, 2)} $/m³, que es poco usual. Revise la moneda, y que"
                " «costo_gas» sea el total de la compra."
            )
            yield Doubt(Warn.UNUSUAL_VALUE, row.at("costo_gas"), row.subject("costo_gas", "volumen_m3"), text)
    paid = sorted(filter(transport.__getitem__, transport), key=transport.__getitem__)
    if paid and transport[dear := paid[-1]] > _TRANSPORTS_APART * transport[cheap := paid[0]]:
        text = (
            f"Este transporte sale a {spanish.number(transport[dear], 2)} $/m³, y el de la fila"
            f" {cheap.line} a"
            f" {spanish.number(transport[cheap], 2)}. Revise las cifras y sus monedas."
        )
        subject = dear.subject("costo_transporte", "volumen_m3")
        echoes = ((Warn.LARGE_JUMP, cheap.at("costo_transporte")),)
        yield Doubt(Warn.UNUSUAL_VALUE, dear.at("costo_transporte"), subject, text, echoes=echoes)


def invoiced(market: Market) -> Iterator[Doubt]:
    """Yields each component that the lines make unlikely. The markets of the same lines are one cause."""
    for name, pools in market.supply.pools.items():
        cost, (low, high) = (
            market.supply.costs[name].value,
            USUAL_GAS_COST if name == "g" else _USUAL_TRANSPORT,
        )
        if not low <= cost <= high:
            pool = max(pools, key=lambda pool: pool.unit_cost.value if pool.unit_cost else 0)
            _, line = max(zip(pool.amounts, pool.lines, strict=True), key=lambda pair: pair[0].value)
            shown = spanish.number(cost, 2)
            yield Doubt(
                Warn.UNUSUAL_VALUE,
                amount_cell(line),
                market.row.subject()._replace(column=name, value=shown),
                f"De las facturas, «{name}» de {market.name} sale a {shown} $/m³, que es poco usual.",
                "Revise las monedas de sus líneas y el volumen de sus mercados.",
                links=(line.at(""), (market.company, market.name)),
                echoes=((Warn.UNUSUAL_VALUE, line.at("precio")),),
            )


def zones_without_lines(context: Context) -> Iterator[Doubt]:
    """Yields each zone that no line names, where other zones of its company have lines."""
    named = context.inputs["facturas_redes"].grouped("empresa", "mercado")
    zones = {
        key: rows for key, rows in context.inputs["mercados"].grouped("empresa", "zona").items() if key[1]
    }
    invoiced_by_zone = {company for company, _ in zones.keys() & named.keys()}
    for (company, zone), rows in zones.items():
        if company in invoiced_by_zone and (company, zone) not in named:
            yield Doubt(
                Warn.IGNORED_VALUE,
                rows[0].at("zona"),
                rows[0].subject("zona"),
                f"Ninguna línea de «facturas_redes» es de la zona «{zone}», y otras zonas sí tienen.",
                "Revise si el nombre está mal escrito, o si falta una factura.",
            )


def exempt_industry(market: Market) -> Iterator[Doubt]:
    """Yields a doubt for an LPG market that has ranges of its own for exempt industry."""
    if (rows := market.dropped_ranges) and rows[0]["mercado"] == market.name:
        text = (
            f"«{market.name}» es de GLP, y la exención de la industria es solo para el gas natural"
            " (Ley 1450 de"
            f" 2011, art. 102). Sus rangos de «{EXEMPT}» no se publicaron: bórrelos."
        )
        idle = tuple(mark for row in rows for mark in marks(row, Warn.IGNORED_VALUE))
        yield Doubt(Warn.NO_EXEMPTION, rows[0].at("tipo_usuario"), rows[0].subject(), text, accounts_for=idle)


def jumps(
    context: Context, lines: Mapping[str, Sequence[Line]], ledgers: Mapping[str, Ledger]
) -> Iterator[Doubt]:
    """Yields the results that are far from those last published. All of one market are one cause."""
    threshold = jump_threshold(context)
    for table, titles in _WATCHED.items():
        remembered = [(line, last) for line in lines[table] if (last := ledgers[table].last(line.labels))]
        for name, title in titles.items():
            for line, last in remembered:
                if figure := line.figures.get(name):
                    company, market = line.labels["empresa"], line.labels["mercado"]
                    whose = market if name in _OF_THE_MARKET else subject_of(line.labels)
                    where = figure.first_cell()
                    yield from result_jump(
                        f"{title} de {whose} ({company})",
                        figure,
                        last[name],
                        threshold,
                        where,
                        (company, market),
                        where,
                    )
