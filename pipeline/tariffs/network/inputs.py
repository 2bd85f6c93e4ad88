"""What gas by network reads."""

from decimal import Decimal

from pipeline.basics.codes import Error, Warn
from pipeline.engine.regime import legal_constants
from pipeline.inputs.catalogue import (
    MAX_AMOUNT,
    POSITIVE,
    Bounds,
    Column,
    Conversion,
    Kind,
    Parameter,
    Plausibility,
    Reference,
    RowCheck,
    Table,
    Target,
    UpdateFrequency,
    amount,
    label,
    percent,
    price,
)
from pipeline.inputs.common import COMPANY, STRATUM, TRM

M3, BILL = "$/m³", "$/factura"
GENERAL, OPTION = "general", "opcion"
NATURAL_GAS, LPG = "gas natural", "glp"
SUBSISTENCE = {NATURAL_GAS: "consumo_subsistencia_m3", LPG: "consumo_subsistencia_glp_m3"}
"""Each fuel's constant."""

LAND_COSTS = {"t_terrestre": "Terrestre", "compresion": "Compresión", "almacenamiento": "Almacenamiento"}
"""The columns that are added to T, with their titles."""
USUAL_GAS_COST = (50, 20_000)
_USUAL_RATE = (0.05, 100)  # Below it, a fraction was typed for a percentage.
_LAND_COST = Plausibility(usual=(0, 2000), drifts=True, if_removed=Warn.COMPONENT_REMOVED)
_MARKET = label("mercado", "Mercado relevante de comercialización.")
_USER_TYPE = label(
    "tipo_usuario",
    "residencial, comercial, industrial, no residencial, todos u otro nombre.",
    choices=("Residencial", "Comercial", "Industrial", "No residencial", "Oficial", "Todos"),
    title="Tipo de usuario",
)
_IN_MARKETS = Reference(
    ("empresa", "mercado"),
    (Target("mercados"),),
    "«{empresa}» no tiene el mercado «{mercado}». Agréguelo en «mercados».",
)


def _indexation(prefix: str, index: str, *charges: str) -> tuple[Column, Column]:
    return (
        Column(
            f"{prefix}_mes_base",
            Kind.MONTH,
            f"Mes en cuyos pesos está el cargo, para actualizarlo con el {index}.",
            plausibility=Plausibility(serves=charges),
        ),
        percent(
            f"{prefix}_productividad_pct",
            "Factor de productividad mensual. En blanco, 0.",
            bounds=Bounds(at_least=0, at_most=10),
            conversion=Conversion(period="mes"),
            plausibility=Plausibility(usual=(0.02, 0.5), serves=charges),
        ),
    )


def _needs_a_base_month(prefix: str, *charges: str) -> RowCheck:
    return RowCheck(
        Error.MISSING_VALUE,
        (f"{prefix}_mes_base", f"{prefix}_productividad_pct", *charges),
        lambda base, productivity, *values: productivity and not base and set(values) != {None},
        f"Falta «{prefix}_mes_base», que se necesita para aplicar el factor de productividad. Escríbalo.",
    )


def _excludes(column: str, *others: str) -> RowCheck:
    """Declares that a subsidy's tariff comes from one place: this column, or else one of the others."""
    return RowCheck(
        Error.CONFLICTING_INPUTS,
        (column, *others),
        lambda value, *values: value is not None and set(values) != {None},
        f"La fila trae «{column}» y también {' o '.join(f'«{name}»' for name in others)}, y la tarifa"
        " sale de uno"
        " solo. Borre el que no aplica.",
    )


MARKETS = Table(
    "mercados",
    "Redes: los costos y el cargo fijo de cada mercado.",
    (
        COMPANY,
        _MARKET,
        label(
            "grupo", "Nombre común de los mercados que comparten rangos.", required=False, domain="mercado"
        ),
        Column(
            "municipios", Kind.TEXT, "Municipios del mercado, separados por comas.", aliases=("municipio",)
        ),
        Column("resolucion", Kind.TEXT, "Resolución que aprobó sus cargos."),
        Column(
            "orden",
            Kind.NUMBER,
            "Lugar del mercado en el aviso. Los que no lo tengan van después, por nombre.",
            bounds=Bounds(at_least=0, at_most=10**6),
            plausibility=Plausibility(serves=("cargo_fijo",)),
        ),
        Column(
            "combustible",
            Kind.CHOICE,
            "Gas que lleva la red. De él depende el consumo de subsistencia.",
            choices=tuple(SUBSISTENCE),
            default=NATURAL_GAS,
        ),
        price(
            "g",
            "Costo del gas. En blanco si sale de «compras_redes».",
            M3,
            frequency=UpdateFrequency.MONTHLY,
            aliases=("gm",),
            title="Gas G",
            shared_within=("empresa",),
            plausibility=Plausibility(usual=USUAL_GAS_COST),
        ),
        price(
            "t",
            "Transporte por gasoducto. En blanco si sale de «compras_redes».",
            M3,
            frequency=UpdateFrequency.MONTHLY,
            aliases=("tm",),
            title="Transporte T",
            shared_within=("empresa",),
            plausibility=Plausibility(is_near=("g", 25)),
        ),
        price(
            "t_terrestre",
            "Transporte terrestre.",
            M3,
            aliases=("transporte terrestre",),
            title="Transporte terrestre",
            plausibility=_LAND_COST,
        ),
        price("compresion", "Compresión.", M3, plausibility=_LAND_COST),
        price("almacenamiento", "Almacenamiento.", M3, plausibility=_LAND_COST),
        percent(
            "perdidas_pct",
            "Pérdidas reconocidas. Pueden ser negativas.",
            frequency=UpdateFrequency.MONTHLY,
            shared_within=("empresa",),
            bounds=Bounds(above=-100, below=100),
            plausibility=Plausibility(usual=_USUAL_RATE),
        ),
        Column(
            "fpc",
            Kind.NUMBER,
            "Factor de poder calorífico.",
            default=Decimal(1),
            aliases=("factor de poder calorífico",),
            title="Poder calorífico fpc",
            bounds=Bounds(above=0, at_most=10),
            plausibility=Plausibility(usual=(0.7, 3), drifts=True, if_removed=Warn.COMPONENT_REMOVED),
        ),
        price(
            "cv",
            "Costo variable de comercialización.",
            M3,
            default=Decimal(0),
            aliases=("cvm",),
            title="Comercialización Cv",
            plausibility=Plausibility(if_removed=Warn.COMPONENT_REMOVED),
        ),
        price(
            "cc",
            "Costo de confiabilidad.",
            M3,
            default=Decimal(0),
            aliases=("ccm", "confiabilidad"),
            title="Confiabilidad Cc",
            plausibility=Plausibility(if_removed=Warn.COMPONENT_REMOVED),
        ),
        price(
            "cargo_fijo",
            "Cargo fijo por factura.",
            BILL,
            required=True,
            aliases=("cf",),
            plausibility=Plausibility(usual=(100, 100_000), indexed_by=("ipc", "cargo_fijo_mes_base")),
        ),
        *_indexation("cargo_fijo", "IPC", "cargo_fijo"),
    ),
    key=("empresa", "mercado"),
    checks=(
        _needs_a_base_month("cargo_fijo", "cargo_fijo"),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("perdidas_pct",),
            lambda losses: losses and abs(losses) > 5,
            "Las pérdidas son {perdidas_pct} %, fuera de ±5 %. Confírmelas.",
        ),
    ),
)

RANGES = Table(
    "rangos",
    "Redes: el cargo de distribución por tipo de usuario y rango de consumo.",
    (
        COMPANY,
        _MARKET.but(help="Un mercado, o un grupo para todos sus mercados."),
        _USER_TYPE,
        Column(
            "desde_m3",
            Kind.NUMBER,
            "Inicio del rango. El primero es 0.",
            "m³",
            required=True,
            bounds=Bounds(at_least=0, at_most=MAX_AMOUNT),
        ),
        Column(
            "hasta_m3",
            Kind.NUMBER,
            "Fin del rango. En blanco en el último.",
            "m³",
            bounds=Bounds(above=0, at_most=MAX_AMOUNT),
            plausibility=Plausibility(serves=("d", "cuv")),
        ),
        price(
            "d",
            "Cargo de distribución; el subsidiable, si hubo recursos públicos.",
            M3,
            aliases=("dm", "d subsidiable"),
            title="Distribución D",
            plausibility=Plausibility(usual=(5, 20_000), indexed_by=("ipp", "d_mes_base")),
        ),
        price(
            "d_pleno",
            "Cargo de distribución pleno. Solo se imprime.",
            M3,
            plausibility=Plausibility(indexed_by=("ipp", "d_mes_base"), is_near=("d", 12)),
        ),
        *_indexation("d", "IPP", "d", "d_pleno"),
        Column("solo_distribucion", Kind.FLAG, "«sí» para usuarios que solo pagan D, como el gas vehicular."),
        Column(
            "contribucion",
            Kind.FLAG,
            "Si un tipo de usuario propio de la empresa paga la contribución de solidaridad: «sí» o «no».",
        ),
        price(
            "cuv",
            "Cargo variable ya calculado, que se publica tal cual.",
            M3,
            frequency=UpdateFrequency.MONTHLY,
            title="CUv dado",
            bounds=POSITIVE,
            plausibility=Plausibility(usual=USUAL_GAS_COST),
        ),
    ),
    key=("empresa", "mercado", "tipo_usuario", "desde_m3"),
    runs_along="desde_m3",
    checks=(
        _needs_a_base_month("d", "d", "d_pleno"),
        RowCheck(
            Error.BROKEN_RANGES,
            ("hasta_m3", "desde_m3"),
            lambda end, start: None not in (end, start) and end < start,
            "El rango termina antes de empezar. Corrija «hasta_m3».",
        ),
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("cuv", "solo_distribucion"),
            lambda cuv, only_distribution: cuv and only_distribution,
            "Un rango de solo distribución no tiene CUv. Borre «cuv» o «solo_distribucion».",
        ),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("d", "d_pleno"),
            lambda d, full: None not in (d, full) and d > full,
            "«d», {d}, es mayor que «d_pleno», {d_pleno}. Revise si están trocados: en CUv entra «d», el"
            " subsidiable.",
        ),
    ),
    references=(
        Reference(
            ("empresa", "mercado"),
            (Target("mercados"), Target("mercados", ("empresa", "grupo"))),
            "«{empresa}» no tiene un mercado ni un grupo «{mercado}». Agréguelo en «mercados».",
        ),
    ),
)

SUBSIDIES = Table(
    "subsidios",
    "Redes: los subsidios de los estratos 1 y 2. Sin tarifa ni porcentaje, se parte del mes anterior.",
    (
        COMPANY,
        _MARKET,
        STRATUM,
        Column(
            "modalidad",
            Kind.CHOICE,
            "Con o sin opción tarifaria.",
            choices=(GENERAL, OPTION),
            default=GENERAL,
        ),
        price(
            "consumo_promedio_m3",
            "Consumo promedio que se le facturó al estrato el mes anterior al de la tarifa, contando solo"
            " hasta el de subsistencia. Si fue 0, escriba 0.",
            "m³",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            shared_within=("empresa", "mercado", "estrato"),
        ),
        price(
            "tarifa",
            "Tarifa subsidiada, si ya está calculada.",
            M3,
            frequency=UpdateFrequency.OPENING,
            bounds=POSITIVE,
        ),
        percent(
            "subsidio_pct",
            "Subsidio dado. Un mercado nuevo empieza en 50 (estrato 1) y 40 (estrato 2).",
            frequency=UpdateFrequency.OPENING,
            bounds=Bounds(at_least=0, at_most=100),
            plausibility=Plausibility(usual=(10, 100)),
        ),
        price(
            "tarifa_anterior",
            "Tarifa del mes anterior, si no se publicó con este programa.",
            M3,
            frequency=UpdateFrequency.OPENING,
            bounds=POSITIVE,
        ),
        price(
            "meq_anterior",
            "Costo equivalente del mes anterior, en el mismo caso. La regla solo_ipc no lo usa.",
            M3,
            frequency=UpdateFrequency.OPENING,
            bounds=POSITIVE,
            plausibility=Plausibility(is_near=("tarifa_anterior", 2.6)),
        ),
    ),
    key=("empresa", "mercado", "estrato", "modalidad"),
    checks=(
        _excludes("subsidio_pct", "tarifa"),
        _excludes("tarifa_anterior", "tarifa", "subsidio_pct"),
        _excludes("meq_anterior", "tarifa", "subsidio_pct"),
    ),
    references=(_IN_MARKETS,),
)

OPTIONS = Table(
    "opcion_tarifaria",
    "Redes: la opción tarifaria, que difiere un alza y luego recupera el saldo.",
    (
        COMPANY,
        _MARKET,
        _USER_TYPE,
        percent(
            "pv_pct",
            "Variación mensual permitida (PV).",
            title="Variación permitida PV",
            bounds=Bounds(at_least=0, at_most=100),
            conversion=Conversion(period="mes"),
            plausibility=Plausibility(usual=(0.05, 10)),
        ),
        amount(
            "ventas_anterior_m3",
            "Ventas del mes anterior a estos usuarios (VR).",
            "m³",
            frequency=UpdateFrequency.MONTHLY,
            title="Ventas del mes anterior",
            bounds=POSITIVE,
        ),
        percent(
            "interes_pct",
            "Interés mensual sobre el saldo. Escriba 0 si no hay.",
            bounds=Bounds(at_least=0, at_most=100),
            conversion=Conversion(period="mes"),
            plausibility=Plausibility(usual=(0.05, 4)),
        ),
        price(
            "cuva_anterior",
            "CUvA del mes anterior, si no se publicó con este programa.",
            M3,
            frequency=UpdateFrequency.OPENING,
            title="CUvA anterior",
            bounds=POSITIVE,
        ),
        amount(
            "saldo_anterior",
            "Saldo del mes anterior, en el mismo caso. Al empezar es 0.",
            "$",
            frequency=UpdateFrequency.OPENING,
        ),
        price(
            "cuva",
            "CUvA ya calculado, que se publica tal cual.",
            M3,
            frequency=UpdateFrequency.MONTHLY,
            title="CUvA dado",
            bounds=POSITIVE,
            plausibility=Plausibility(usual=USUAL_GAS_COST),
        ),
        Column("estratos", Kind.STRATA, "Estratos que cubre una opción residencial. En blanco, 1 y 2."),
    ),
    key=("empresa", "mercado", "tipo_usuario"),
    references=(_IN_MARKETS,),
)

PURCHASES = Table(
    "compras_redes",
    "Redes: las compras del mes, si de ellas salen G y T.",
    (
        COMPANY,
        _MARKET,
        label("fuente", "Campo o proveedor."),
        amount(
            "volumen_m3",
            "Volumen comprado.",
            "m³",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            bounds=POSITIVE,
        ),
        amount(
            "costo_gas",
            "Costo total del gas.",
            "$ o USD",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            title="Costo del gas",
            conversion=Conversion(currency_in=("moneda",)),
            plausibility=Plausibility(paid_for="volumen_m3"),
        ),
        amount(
            "costo_transporte",
            "Costo total del transporte.",
            "$ o USD",
            required=True,
            frequency=UpdateFrequency.MONTHLY,
            title="Costo del transporte",
            conversion=Conversion(currency_in=("moneda_transporte", "moneda")),
            plausibility=Plausibility(is_near=("costo_gas", 25), paid_for="volumen_m3"),
        ),
        Column("moneda", Kind.CHOICE, "Moneda de los costos.", choices=("COP", "USD"), default="COP"),
        Column(
            "moneda_transporte",
            Kind.CHOICE,
            "Moneda del transporte, si no es la del gas.",
            choices=("COP", "USD"),
            aliases=("moneda del transporte",),
        ),
        Column("contrato", Kind.TEXT, "Contrato."),
    ),
    signed=("volumen_m3", "costo_gas", "costo_transporte"),
    references=(_IN_MARKETS,),
)

TABLES = (MARKETS, RANGES, SUBSIDIES, OPTIONS, PURCHASES)

PARAMETERS = (
    TRM,
    Parameter(
        Column(
            "rezago_indices",
            Kind.INTEGER,
            "Meses entre la tarifa y el último IPC o IPP que usa: 1, o 2 si la empresa va un mes atrás.",
            default=1,
            bounds=Bounds(at_least=1, at_most=2),
        ),
        other_reading="otro rezago de los índices",
    ),
    *legal_constants(__file__),
)
