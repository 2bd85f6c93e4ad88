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
from pipeline.inputs.common import COMPANY, PURCHASES_MONTH, STRATUM, TRM
from pipeline.tariffs.network.invoice_tables import INVOICES, PURCHASES
from pipeline.tariffs.network.names import IN_MARKETS, MARKET

M3, BILL = "$/m³", "$/factura"
GENERAL, OPTION = "general", "opcion"
NATURAL_GAS, LPG = "gas natural", "glp"
SUBSISTENCE = {NATURAL_GAS: "consumo_subsistencia_m3", LPG: "consumo_subsistencia_glp_m3"}
"""Each fuel's constant."""

USUAL_GAS_COST = (50, 20_000)
_USUAL_RATE = (0.05, 100)  # Below it, a fraction was typed for a percentage.
_LAND_COST = Plausibility(usual=(0, 2000), drifts=True, if_removed=Warn.COMPONENT_REMOVED)
_LIKELY_ANNUAL_PCT = Decimal("2.5")
_USER_TYPE = label(
    "tipo_usuario",
    "residencial, comercial, industrial, no residencial, todos u otro nombre.",
    choices=("Residencial", "Comercial", "Industrial", "No residencial", "Oficial", "Todos"),
    title="Tipo de usuario",
)


def _volume(name: str, unit: str, help: str, *aliases: str) -> Column:
    sizes = Plausibility(is_list=True)
    return amount(
        name,
        help,
        unit,
        frequency=UpdateFrequency.MONTHLY,
        title="Volumen",
        aliases=aliases,
        plausibility=sizes,
    )


def _by_the_kilo(name: str, plausibility: Plausibility) -> Column:
    return price(
        f"{name}_kg",
        f"En lugar de «{name}», en un mercado de GLP: su costo por kilo. Necesita «fv».",
        "$/kg",
        frequency=UpdateFrequency.MONTHLY,
        title=f"{name.upper()} por kilo",
        aliases=(f"{name} por kilo",),
        shared_within=("empresa",),
        plausibility=plausibility,
    )


def _indexation(prefix: str, title: str, index: str, *charges: str) -> tuple[Column, Column]:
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
            title=f"{title} productividad mensual",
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
        MARKET,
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
            "Costo del gas. En blanco si sale de «facturas_redes».",
            M3,
            frequency=UpdateFrequency.MONTHLY,
            aliases=("gm",),
            title="Gas G",
            shared_within=("empresa",),
            conversion=Conversion(by_the_kilo="g_kg"),
            plausibility=Plausibility(usual=USUAL_GAS_COST),
        ),
        price(
            "t",
            "Transporte por gasoducto. En blanco si sale de «facturas_redes».",
            M3,
            frequency=UpdateFrequency.MONTHLY,
            aliases=("tm",),
            title="Transporte T",
            shared_within=("empresa",),
            conversion=Conversion(by_the_kilo="t_kg"),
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
        *_indexation("cargo_fijo", "Cargo fijo", "IPC", "cargo_fijo"),
        Column(
            "cargo_fijo_productividad_desde",
            Kind.MONTH,
            "Mes desde el que cuenta la productividad, hasta el de la tarifa. En blanco, cuenta desde el mes"
            " base hasta el del último índice.",
            plausibility=Plausibility(serves=("cargo_fijo_productividad_pct",)),
        ),
        label(
            "zona", "Nombre común de los mercados que comparten compras.", required=False, domain="mercado"
        ),
        _volume(
            "volumen_m3",
            "m³",
            "Gas que entró al mercado para usuarios regulados en el mes de las facturas (V).",
            "volumen",
        ),
        _volume(
            "volumen_mbtu", "MBTU", "En lugar de «volumen_m3». Necesita «btu_por_pie3».", "volumen MMBTU"
        ),
        Column(
            "btu_por_pie3",
            Kind.NUMBER,
            "Poder calorífico del gas, en BTU por pie cúbico.",
            title="BTU por pie³",
            aliases=("poder calorífico BTU/pie³",),
            bounds=Bounds(above=0, at_most=10_000),
            plausibility=Plausibility(usual=(800, 1500), drifts=True),
        ),
        _volume("volumen_kg", "kg", "En lugar de «volumen_m3», en un mercado de GLP.", "volumen en kilos"),
        Column(
            "fv",
            Kind.NUMBER,
            "Kilos de GLP por cada m³ del mercado.",
            "kg/m³",
            title="Factor de volumen Fv",
            aliases=("factor de volumen",),
            bounds=Bounds(above=0, at_most=10),
            plausibility=Plausibility(usual=(1.2, 3), drifts=True),
        ),
        _by_the_kilo("g", Plausibility(usual=(100, 12_000))),
        _by_the_kilo("t", Plausibility(is_near=("g_kg", 25))),
        Column("codigo_sui", Kind.TEXT, "Código del mercado en el SUI.", title="Código SUI"),
        Column(
            "codigo_facturacion",
            Kind.TEXT,
            "Código del mercado en el sistema de facturación.",
            title="Código de facturación",
        ),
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
        MARKET.but(help="Un mercado, o un grupo para todos sus mercados."),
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
            plausibility=Plausibility(serves=("d", "d_aom", "cuv")),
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
            "d_inversion",
            "En lugar de «d», con «d_aom»: la parte de inversión, que sigue el IPP.",
            M3,
            aliases=("dinv",),
            title="D de inversión",
            instead_of="d",
            plausibility=Plausibility(usual=(0, 20_000), indexed_by=("ipp", "d_mes_base")),
        ),
        price(
            "d_aom",
            "La parte de administración, operación y mantenimiento, que sigue el IPC.",
            M3,
            title="D de AOM",
            instead_of="d",
            plausibility=Plausibility(usual=(5, 20_000), indexed_by=("ipc", "d_mes_base")),
        ),
        price(
            "d_pleno",
            "Cargo de distribución pleno. Solo se imprime.",
            M3,
            plausibility=Plausibility(indexed_by=("ipp", "d_mes_base"), is_near=("d", 12)),
        ),
        *_indexation("d", "D", "IPP; «d_aom», con el IPC", "d", "d_aom", "d_pleno"),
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
        _needs_a_base_month("d", "d", "d_aom", "d_pleno"),
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("d", "d_inversion", "d_aom"),
            lambda whole, *parts: whole is not None and set(parts) != {None},
            "La fila trae «d» y también sus partes. Deje «d», o «d_inversion» y «d_aom».",
        ),
        *(
            RowCheck(
                Error.MISSING_VALUE,
                (blank, filled, "d"),
                lambda one, other, whole: one is None and other is not None and whole is None,
                f"La fila trae «{filled}» y le falta «{blank}». Escríbalo, aunque sea 0.",
            )
            for blank, filled in (("d_aom", "d_inversion"), ("d_inversion", "d_aom"))
        ),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("d_pleno", "d_inversion", "d_aom"),
            lambda full, investment, aom: None not in (full, investment, aom) and investment + aom > full,
            "«d_pleno», {d_pleno}, es menor que la suma de «d_inversion» y «d_aom». Revíselos: en CUv entran"
            " las dos partes, que son las subsidiables.",
        ),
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
        MARKET,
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
    references=(IN_MARKETS,),
)

OPTIONS = Table(
    "opcion_tarifaria",
    "Redes: la opción tarifaria, que difiere un alza y luego recupera el saldo.",
    (
        COMPANY,
        MARKET,
        _USER_TYPE,
        percent(
            "pv_pct",
            "Variación mensual permitida (PV).",
            title="Variación mensual permitida PV",
            aliases=("variación permitida PV",),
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
            "Interés mensual sobre el saldo; 0 si no hay. Una tasa efectiva anual va en «interes_ea_pct».",
            title="Interés mensual",
            bounds=Bounds(at_least=0, at_most=100),
            conversion=Conversion(period="mes"),
            plausibility=Plausibility(usual=(0.05, 100)),
        ),
        percent(
            "interes_ea_pct",
            "En lugar de «interes_pct»: la tasa efectiva anual.",
            title="Interés efectivo anual",
            instead_of="interes_pct",
            aliases=("tasa efectiva anual",),
            bounds=Bounds(at_least=0, at_most=100),
            conversion=Conversion(period="año"),
            plausibility=Plausibility(usual=(1.5, 45)),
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
        Column("mes_inicio", Kind.MONTH, "Primer mes de la opción.", title="Mes de inicio"),
    ),
    key=("empresa", "mercado", "tipo_usuario"),
    checks=(
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("interes_ea_pct", "interes_pct"),
            lambda annual, monthly: None not in (annual, monthly),
            "La fila trae el interés anual y también el mensual. Deje solo uno.",
        ),
        RowCheck(
            Warn.UNUSUAL_VALUE,
            ("interes_pct",),
            lambda monthly: monthly and monthly > _LIKELY_ANNUAL_PCT,
            "Un interés de {interes_pct} % al mes parece una tasa anual. Si lo es, escríbala en"
            " «interes_ea_pct».",
            is_one_cause=True,
        ),
    ),
    references=(IN_MARKETS,),
)

TABLES = (MARKETS, RANGES, SUBSIDIES, OPTIONS, INVOICES, PURCHASES)

PARAMETERS = (
    TRM,
    PURCHASES_MONTH,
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
