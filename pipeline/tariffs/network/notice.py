"""The network part of a notice: its words. `notice_tables.py` has its tables."""

from collections.abc import Mapping

from pipeline import spanish
from pipeline.months import day_of, last_day_of
from pipeline.publish.notice import Company, Formula, Part, Passage, printable
from pipeline.tariffs.context import Context
from pipeline.tariffs.network.market import Market
from pipeline.tariffs.network.notice_tables import Tables
from pipeline.tariffs.network.outputs import OPTION_CHARGES, SUBSIDISED, UNIT_COSTS
from pipeline.tariffs.network.rules import CONTRIBUTION, EQUIVALENT_COST, OPTION_RESOLUTION, RESOLUTION
from pipeline.tariffs.network.simulator import simulated, towns_of
from pipeline.tariffs.network.tables import M3
from pipeline.tariffs.network.users import HIGH_STRATA, NON_RESIDENTIAL
from pipeline.tariffs.series import chart
from pipeline.tariffs.state import Record, State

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
    ("Q", "Consumo promedio de subsistencia del estrato, en m³."),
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

    notes = [
        f"Los estratos 5 y 6 pagan una contribución de solidaridad del {legal(HIGH_STRATA)} % sobre el cargo"
        " fijo y el variable. Los usuarios comerciales, industriales y demás no residenciales pagan el"
        f" {legal(NON_RESIDENTIAL)} %. No contribuyen los estratos 3 y 4, los usuarios oficiales ni la"
        " industria exenta."
    ]
    if has_subsidies:
        notes.insert(
            0,
            f"El subsidio cubre los primeros {legal('consumo_subsistencia_m3')} m³ del mes, y su tarifa ya"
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
        recitals=_recitals(markets, has_subsidies, has_option),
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


def _recitals(markets: list[Market], has_subsidies: bool, has_option: bool) -> list[str]:
    recitals = [
        f"La {RESOLUTION} fija las fórmulas tarifarias del gas combustible por redes de tubería para los "
        "usuarios regulados.",
        "Los cargos de distribución y de comercialización que aprueba la CREG se actualizan con el IPP y el "
        "IPC del DANE.",
        f"La {CONTRIBUTION.source} fija las contribuciones de solidaridad.",
    ]
    if has_subsidies:
        recitals.append(
            f"La Ley 1117 de 2006 y la {EQUIVALENT_COST.source}, con sus modificaciones, "
            "regulan los subsidios de los estratos 1 y 2."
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
