"""The network part of a notice: its words. `notice_ranges.py` and `notice_markets.py` have its tables."""

from collections.abc import Mapping

from pipeline.basics import spanish
from pipeline.basics.months import day_of, last_day_of
from pipeline.basics.text import fold
from pipeline.engine.context import Context
from pipeline.engine.series import chart
from pipeline.engine.state import RowValues, State
from pipeline.notice.markup import symbols
from pipeline.notice.model import Company, Formula, Part, Passage, in_whole_pesos, printable
from pipeline.tariffs.network.inputs import LPG, M3, NATURAL_GAS
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.notice_households import household_table
from pipeline.tariffs.network.notice_markets import market_table, summary_table
from pipeline.tariffs.network.notice_ranges import range_table
from pipeline.tariffs.network.notice_rows import Published
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS
from pipeline.tariffs.network.rules import OPTION_RESOLUTION, RESOLUTION, SUBSIDY_RESOLUTION
from pipeline.tariffs.network.simulator import simulated, towns_of
from pipeline.tariffs.network.users import HIGH_STRATA, NON_RESIDENTIAL, users_of

_VARIABLE = Formula("Cargo variable", "CU_v = {G + T | 1 − ρ} + D × f_pc + C_v + C_c")
_FIXED = Formula("Cargo fijo", "CU_f = C_f")
_EQUIVALENT = Formula("Costo equivalente", "M_eq = CU_v + {C_f | Q}")
_APPLIED = Formula("Opción tarifaria", "CU_vA = mín [ CU_vA,m−1 × (1 + PV) ; CU_v + {SA_m−1 | VR_m−1} ]")
_TERMS = [
    ("CU_v", "Cargo variable, en $/m³."),
    ("CU_f", "Cargo fijo, en pesos por factura."),
    ("G", "Costo de compra del gas, en $/m³."),
    ("T", "Costo de transporte, en $/m³."),
    ("ρ", "Pérdidas de gas reconocidas."),
    ("D", "Cargo por usar el sistema de distribución, sin la conexión, en $/m³."),
    ("f_pc", "Factor de poder calorífico."),
    ("C_v", "Costo variable de comercialización, en $/m³."),
    ("C_c", "Costo de confiabilidad, en $/m³."),
    ("C_f", "Costo fijo de comercialización, en pesos por factura."),
    ("M_eq", "Costo equivalente, sobre el que se da el subsidio, en $/m³."),
    ("Q", "Consumo promedio de subsistencia del estrato en el mes anterior, en m³."),
    ("CU_vA", "Cargo variable aplicado bajo la opción; m−1 indica el mes anterior."),
    ("PV", "Porcentaje de variación mensual."),
    ("SA", "Saldo acumulado entre el cargo calculado y el aplicado, en pesos."),
    ("VR", "Ventas de gas a los usuarios de la opción, en m³."),
]


def network_part(
    context: Context,
    company: Company,
    markets: list[Market],
    rows: Mapping[str, list[RowValues]],
    closing: State,
) -> Part:
    markets = sorted(markets, key=lambda m: (m.row["orden"] is None, m.row["orden"] or 0, fold(m.name)))
    has_subsidies, has_option = bool(rows[SUBSIDISED.name]), bool(rows[OPTION_CHARGES.name])
    rates = {
        name: spanish.number(context.parameter(name, company.name).value)
        for name in (HIGH_STRATA, NON_RESIDENTIAL)
    }
    published, households = Published(company, markets, rows, rates), simulated(markets, rows)

    def prints(column: str) -> bool:
        return any(row[column] is not None for row in rows[UNIT_COSTS.name])

    notes = [_contributions_note(markets, rates[HIGH_STRATA], rates[NON_RESIDENTIAL])]
    if has_subsidies:
        subsidised = {row["mercado"] for row in rows[SUBSIDISED.name]}
        notes.insert(
            0,
            f"El subsidio cubre {_subsistence([m for m in markets if m.name in subsidised])}. Su tarifa ya"
            " incluye el cargo fijo. El consumo adicional se factura al cargo variable del primer rango"
            + (", o al de la opción tarifaria para quienes estén en ella." if has_option else "."),
        )
    if 0 < len(lpg := [market.name for market in markets if market.is_lpg]) < len(markets):
        notes.append(
            f"Se distribuye GLP en {spanish.listing(lpg)}, y gas natural en los demás mercados. La exención"
            " de la industria es solo para el gas natural."
        )
    applies = {_VARIABLE: prints("g"), _FIXED: True, _EQUIVALENT: has_subsidies, _APPLIED: has_option}
    formulas = [formula for formula in applies if applies[formula]]
    used = symbols(formula.markup for formula in formulas) | ({"D"} if prints("d") else set())

    return Part(
        title=f"{_fuel(markets)} por redes de tubería",
        legal_basis=RESOLUTION,
        period=spanish.span(day_of(context.month), last_day_of(context.month)),
        recitals=_recitals(context.month, markets, has_subsidies, has_option),
        formulas=formulas,
        terms=[term for term in _TERMS if term[0] in used],
        tables=list(map(in_whole_pesos, printable(range_table(published), market_table(published)))),
        passages=_towns(markets),
        notes=notes,
        markets=households,
        household=list(map(in_whole_pesos, printable(household_table(company, households)))),
        chart=chart(
            closing,
            "CUv",
            company,
            (market.name for market in markets),
            "Cargo variable residencial (CUv) por mercado",
            M3,
        ),
        summary=list(map(in_whole_pesos, printable(summary_table(published)))),
    )


def _fuel(markets: list[Market]) -> str:
    if not any(market.is_lpg for market in markets):
        return "Gas combustible"
    return "GLP" if all(market.is_lpg for market in markets) else "Gas natural y GLP"


def _subsistence(markets: list[Market]) -> str:
    """The consumption that is subsidised, with the markets of each fuel where the company has both."""
    natural, lpg = ([m for m in markets if m.row["combustible"] == fuel] for fuel in (NATURAL_GAS, LPG))
    first = f"los primeros {spanish.number((natural or lpg)[0].subsistence.value)} m³ del mes"
    if not (natural and lpg):
        return first
    return (
        f"{first} en los mercados de gas natural, y los primeros {spanish.number(lpg[0].subsistence.value)}"
        f" m³ en los de GLP por red: {spanish.listing(market.name for market in lpg)}"
    )


def _contributions_note(markets: list[Market], high_strata: str, non_residential: str) -> str:
    own: dict[bool, dict[str, list[str]]] = {True: {}, False: {}}
    for market in markets:
        for user in users_of(market):
            if user.is_own and any("cuv" in item.figures for item in market.ranges[user.kind]):
                own[bool(user.contribution)].setdefault(user.name, []).append(market.name)

    def named(pays: bool) -> list[str]:
        return [
            f"los de «{name}»" + (f" en {spanish.listing(places)}" if name in own[not pays] else "")
            for name, places in own[pays].items()
        ]

    paying = spanish.listing(["Los usuarios comerciales", "los industriales", *named(True)])
    industry = ["la industria exenta"] * any(market.has_exempt_industry for market in markets)
    exempt = ["los estratos 3 y 4", "los usuarios oficiales", *industry, *named(False)]
    return (
        f"Los estratos 5 y 6 pagan una contribución de solidaridad del {high_strata} % sobre el cargo fijo"
        f" y el variable. {paying} pagan el {non_residential} %. No contribuyen"
        f" {spanish.listing(exempt, 'ni')}."
    )


def _recitals(month: str, markets: list[Market], has_subsidies: bool, has_option: bool) -> list[str]:
    recitals = [
        f"La {RESOLUTION} fija las fórmulas tarifarias del gas combustible por redes de tubería para los "
        "usuarios regulados.",
        "Los cargos de distribución y de comercialización que aprueba la CREG se actualizan con el IPP y el "
        "IPC del DANE.",
        "La Ley 142 de 1994 y la Resolución CREG 015 de 1997 fijan las contribuciones de solidaridad.",
    ]
    if has_subsidies:
        resolution = (
            f"{SUBSIDY_RESOLUTION}, que ratifica la 186 de 2010,"
            if month >= "2021-01"
            else "Resolución CREG 186 de 2010, con sus modificaciones,"
        )
        recitals.append(
            f"La Ley 1117 de 2006, con sus prórrogas, y la {resolution} regulan los subsidios de los estratos"
            " 1 y 2."
        )
    if has_option:
        recitals.append(
            f"La {OPTION_RESOLUTION} creó una opción que permite diferir las alzas del cargo variable."
        )
    if any(
        market.supply.costs[name].value
        for market in markets
        for name in ("compresion", "t_terrestre")
        if market.supply.has(name) and not market.is_lpg
    ):
        recitals.append(
            "La Resolución CREG 008 de 2005 regula los costos de comprimir el gas y llevarlo por carretera."
        )
    return recitals


def _towns(markets: list[Market]) -> list[Passage]:
    """A market that is just the town it is named after needs no listing."""
    items = [
        (m.name, spanish.listing(towns).removesuffix(".") + ".")
        for m in markets
        if (towns := towns_of(m)) and spanish.listing(towns) != m.name
    ]
    return [Passage("Municipios de cada mercado", items)] if items else []
