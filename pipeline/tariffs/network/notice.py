"""The network part of a notice: its words. `notice_tables.py` has its tables."""

from collections.abc import Mapping

from pipeline.basics import spanish
from pipeline.basics.months import day_of, last_day_of
from pipeline.engine.context import Context
from pipeline.engine.series import chart
from pipeline.engine.state import Record, State
from pipeline.notice.model import Company, Formula, Part, Passage, printable
from pipeline.tariffs.network.inputs import LPG, M3, NATURAL_GAS
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.notice_tables import Tables
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS
from pipeline.tariffs.network.rules import OPTION_RESOLUTION, RESOLUTION, SUBSIDY_RESOLUTION
from pipeline.tariffs.network.simulator import simulated, towns_of
from pipeline.tariffs.network.users import HIGH_STRATA, NON_RESIDENTIAL, users_of

_FORMULAS = [
    Formula("Cargo variable", "CU_v = {G + T | 1 − ρ} + D × f_pc + C_v + C_c"),
    Formula("Cargo fijo", "CU_f = C_f"),
]
_TERMS = [
    ("CU_v", "Cargo variable, en $/m³."),
    ("CU_f", "Cargo fijo, en pesos por factura."),
    ("G", "Costo de compra del gas, en $/m³."),
    ("T", "Costo de transporte, con el terrestre y la compresión si los hay, en $/m³."),
    ("ρ", "Pérdidas de gas reconocidas."),
    ("D", "Cargo por usar el sistema de distribución, sin la conexión, en $/m³."),
    ("f_pc", "Factor de poder calorífico."),
    ("C_v", "Costo variable de comercialización, en $/m³."),
    ("C_c", "Costo de confiabilidad, en $/m³."),
    ("C_f", "Costo fijo de comercialización, en pesos por factura."),
]
_SUBSIDY_FORMULA = Formula("Costo equivalente", "M_eq = CU_v + {C_f | Q}")
_SUBSIDY_TERMS = [
    ("M_eq", "Costo equivalente, sobre el que se da el subsidio, en $/m³."),
    ("Q", "Consumo promedio de subsistencia del estrato en el mes anterior, en m³."),
]
_OPTION_FORMULA = Formula(
    "Opción tarifaria", "CU_vA = mín [ CU_vA,m−1 × (1 + PV) ; CU_v + {SA_m−1 | VR_m−1} ]"
)
_OPTION_TERMS = [
    ("CU_vA", "Cargo variable aplicado bajo la opción; m−1 indica el mes anterior."),
    ("PV", "Porcentaje de variación mensual."),
    ("SA", "Saldo acumulado entre el cargo calculado y el aplicado, en pesos."),
    ("VR", "Ventas de gas a los usuarios de la opción, en m³."),
]


def network_part(
    context: Context,
    company: Company,
    markets: list[Market],
    rows: Mapping[str, list[Record]],
    closing: State,
) -> Part:
    has_subsidies, has_option = bool(rows[SUBSIDISED.name]), bool(rows[OPTION_CHARGES.name])
    tables = Tables(company, markets, rows)

    def legal(name: str) -> str:
        return spanish.number(context.parameter(name, company.name).value)

    notes = [_contributions_note(markets, legal(HIGH_STRATA), legal(NON_RESIDENTIAL))]
    if has_subsidies:
        subsidised = {row["mercado"] for row in rows[SUBSIDISED.name]}
        notes.insert(
            0,
            f"El subsidio cubre {_subsistence([m for m in markets if m.name in subsidised])}. Su tarifa ya"
            " incluye el cargo fijo. El consumo adicional se factura al cargo variable del primer rango"
            + (", o al de la opción tarifaria para quienes estén en ella." if has_option else "."),
        )
    if any(row["d_pleno"] is not None for row in rows[UNIT_COSTS.name]):
        notes.append(
            "Donde la red se pagó con recursos públicos, el cargo variable usa el D subsidiable. El D pleno"
            " es informativo."
        )

    formulas, terms = list(_FORMULAS), list(_TERMS)
    if has_subsidies:
        formulas.append(_SUBSIDY_FORMULA)
        terms += _SUBSIDY_TERMS
    if has_option:
        formulas.append(_OPTION_FORMULA)
        terms += _OPTION_TERMS

    return Part(
        title="Gas combustible por redes de tubería",
        legal_basis=RESOLUTION,
        period=spanish.span(day_of(context.month), last_day_of(context.month)),
        recitals=_recitals(context.month, markets, has_subsidies, has_option),
        formulas=formulas,
        terms=terms,
        tables=printable(
            tables.costs(),
            tables.variable_charges(),
            tables.distribution_only(),
            tables.options(),
            tables.subsidies(),
            tables.contributions(legal(HIGH_STRATA), legal(NON_RESIDENTIAL)),
        ),
        passages=_towns(markets),
        notes=notes,
        markets=simulated(markets, rows),
        chart=chart(
            closing,
            "CUv",
            company,
            (market.name for market in markets),
            "Cargo variable residencial (CUv) por mercado",
            M3,
        ),
        summary=printable(tables.summary()),
    )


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
    exempt = ["los estratos 3 y 4", "los usuarios oficiales", "la industria exenta", *named(False)]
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
    if any(market.row["compresion"] or market.row["t_terrestre"] for market in markets):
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
