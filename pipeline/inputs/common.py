"""The tables and parameters that belong to no one regime."""

from dataclasses import replace

from pipeline.basics.codes import Error, Warn
from pipeline.inputs.catalogue import (
    MAX_AMOUNT,
    POSITIVE,
    Bounds,
    Column,
    Conversion,
    Kind,
    Parameter,
    Plausibility,
    RowCheck,
    Table,
    UpdateFrequency,
    amount,
    label,
    percent,
    price,
)

COMPANY = label("empresa", "Nombre corto de la empresa, igual en todas las hojas.", aliases=("compañía",))
DEPARTMENT = label("departamento", "Departamento.", required=False, aliases=("depto", "dpto"))
MONTH = Column("mes", Kind.MONTH, "Mes, como 2026-03.", required=True, aliases=("periodo", "fecha"))
STRATUM = Column(
    "estrato", Kind.INTEGER, "Estrato: 1 o 2.", required=True, bounds=Bounds(at_least=1, at_most=2)
)

COMPANIES = Table(
    "empresas",
    "Cómo aparece cada empresa en su aviso. Es opcional.",
    (
        COMPANY,
        Column("razon_social", Kind.TEXT, "Nombre legal, que encabeza el aviso."),
        Column("nit", Kind.TEXT, "NIT, con su dígito de verificación.", title="NIT"),
        Column("sitio_web", Kind.TEXT, "Dirección de la página web.", aliases=("página web", "web")),
        Column("logo", Kind.TEXT, "Nombre de una imagen PNG, JPEG o SVG guardada en la carpeta del mes."),
        Column("color", Kind.COLOUR, "Color de la empresa, como #0B5C8A."),
        Column(
            "marca_agua", Kind.TEXT, "Texto que cruza cada página, como «Borrador».", title="Marca de agua"
        ),
        Column(
            "decimales",
            Kind.INTEGER,
            "Decimales de las cifras del aviso.",
            default=2,
            bounds=Bounds(at_least=0, at_most=2),
        ),
        Column("firmante", Kind.TEXT, "Nombre de quien firma las cartas a la SSPD y a la CREG."),
        Column("cargo_firmante", Kind.TEXT, "Cargo de quien las firma.", title="Cargo del firmante"),
    ),
    key=("empresa",),
)

PARAMETERS = Table(
    "parametros",
    "Valores que no dependen de una planta ni de un mercado.",
    (
        label("parametro", "Nombre del parámetro."),
        Column("valor", Kind.ANY, "Valor del parámetro.", required=True),
        COMPANY.but(required=False, help="Empresa a la que aplica. En blanco, a todas."),
    ),
    key=("parametro", "empresa"),
)

INDICES = Table(
    "indices",
    "Índices de precios del DANE. Los de meses ya publicados se recuerdan.",
    (
        MONTH,
        price("ipc", "Número índice del IPC, no su variación.", "", title="IPC", bounds=POSITIVE),
        price("ipp", "Número índice del IPP, no su variación.", "", title="IPP", bounds=POSITIVE),
    ),
    key=("mes",),
)

DOWNLOADED = replace(INDICES, name="indices_descargados", help="Los índices de las descargas oficiales.")
"""No sheet has this name: the reader fills it from DANE's and Banco de la República's files."""

MUNICIPALITIES = Table(
    "municipios_divipola",
    "El municipio de cada centro poblado, según la DIVIPOLA.",
    (Column("codigo_dane", Kind.DANE, "Código del municipio."), Column("municipio", Kind.TEXT, "Su nombre.")),
    key=("codigo_dane",),
)
"""No sheet has this name either: the reader fills it from DANE's list."""

OTHER_CHARGES = Table(
    "otros_cargos",
    "Cargos que el aviso imprime tal cual: conexión, reconexión, revisión.",
    (
        COMPANY,
        label("concepto", "Nombre del cargo."),
        price(
            "valor",
            "Valor del cargo.",
            "$",
            required=True,
            frequency=UpdateFrequency.YEARLY,
            plausibility=Plausibility(
                usual=(0, 3_000_000),
                usual_for=(
                    ("conexion", 200_000, 3_000_000),
                    ("reconexion", 10_000, 250_000),
                    ("revision", 20_000, 400_000),
                ),
                is_list=True,
            ),
        ),
    ),
    key=("empresa", "concepto"),
)

TEXTS = Table(
    "textos",
    "Considerandos y notas propios, que van en este orden tras los del aviso, o en su lugar.",
    (
        COMPANY,
        Column("seccion", Kind.CHOICE, "Dónde va el texto.", required=True, choices=("considerando", "nota")),
        Column("texto", Kind.TEXT, "Un párrafo.", required=True),
    ),
)

SUBSIDIES_GRANTED = Table(
    "subsidios_otorgados",
    "Subsidios otorgados en un año, que el aviso informa con su total en letras.",
    (
        COMPANY,
        Column(
            "anio",
            Kind.INTEGER,
            "Año.",
            required=True,
            aliases=("año",),
            title="Año",
            bounds=Bounds(at_least=1990, at_most=2099),
            conversion=Conversion(period="año"),
        ),
        STRATUM.but(bounds=Bounds(at_least=1, at_most=3), help="Estrato."),
        amount(
            "valor",
            "Subsidios otorgados al estrato en el año.",
            "$",
            required=True,
            conversion=Conversion(period="año"),
        ),
    ),
    key=("empresa", "anio", "estrato"),
)

MATRIX, IGNORE, ANY = "tamaños", "ignorar", "*"
COUNTS, LEFT_OUT, SUBTRACTS = "cuenta", "no cuenta", "resta"
_GUESS = (
    Column("confirmado", Kind.FLAG, "«no» en lo que propuso el programa. Revíselo y escriba «sí»."),
    Column("comentario", Kind.TEXT, "Lo que quiera anotar. No se usa."),
)
_SHEET = Column(
    "hoja",
    Kind.TEXT,
    "Nombre de su hoja, o del archivo si solo tiene una. Un * al final vale por cualquier terminación.",
    required=True,
)

EQUIVALENCES = Table(
    "equivalencias",
    "Cómo alimenta una hoja suya a una de las tablas, sin cambiarle nada.",
    (
        _SHEET,
        Column(
            "tabla",
            Kind.TEXT,
            f"Tabla que alimenta; o «{IGNORE}», para no leer la hoja. Con la hoja {ANY}, no se lee"
            " ninguna de las"
            " que sobran.",
            required=True,
        ),
        Column("columna", Kind.TEXT, f"Columna de esa tabla; o «{IGNORE}», si el encabezado no cuenta."),
        Column(
            "encabezado",
            Kind.TEXT,
            f"Encabezado de esa columna en su hoja; o «{MATRIX}», si hay una columna por tamaño de cilindro.",
        ),
        Column("valor", Kind.ANY, "En lugar del encabezado: un mismo valor para todas las filas."),
        Column(
            "unidad", Kind.TEXT, "Unidad de la columna, si su hoja no la dice: $/cilindro, $/t, t, galón."
        ),
        *_GUESS,
    ),
)

NAMES = Table(
    "nombres",
    "Un nombre o código que vale por otro, también en lo que se recuerda de los meses anteriores.",
    (
        Column("columna", Kind.TEXT, "Columna en la que aparece, como planta o cilindro_kg.", required=True),
        Column("escrito", Kind.TEXT, "Como viene escrito, o como se llamaba antes.", required=True),
        Column("nombre", Kind.TEXT, "Como debe quedar. Para un tamaño, sus kilos.", required=True),
        COMPANY.but(required=False, help="Empresa a la que aplica. En blanco, a todas."),
        *_GUESS,
    ),
)

FILTERS = Table(
    "filtros",
    "Qué filas cuentan, no cuentan o restan, según lo que diga una de sus columnas.",
    (
        _SHEET,
        Column("encabezado", Kind.TEXT, "Encabezado de la columna, como Estado.", required=True),
        Column(
            "valor",
            Kind.TEXT,
            f"Lo que dice la celda, como Anulada. En blanco, las celdas en blanco; {ANY}, todo valor"
            " sin regla.",
        ),
        Column(
            "accion",
            Kind.CHOICE,
            "Qué pasa con la fila.",
            required=True,
            choices=(COUNTS, LEFT_OUT, SUBTRACTS),
        ),
    ),
)

CONTROL = Table(
    "control",
    "Los totales de compras del mes según su contabilidad. Las filas que cuentan deben sumarlos.",
    (
        COMPANY.but(required=False, help="Empresa. Puede quedar en blanco si hay una sola."),
        label("planta", "Planta. Sin planta ni mercado, el total es de toda la empresa.", required=False),
        label("mercado", "Mercado, tal como lo nombran las compras.", required=False),
        *(
            amount(name, help, unit, Bounds(above=-MAX_AMOUNT), frequency=UpdateFrequency.MONTHLY)
            for name, help, unit in (
                ("cantidad_kg", "Kilos de GLP comprados, menos las notas crédito. No aplica a redes.", "kg"),
                ("valor", "Valor neto: en GLP, solo el del gas; en redes, todo lo facturado.", "$"),
            )
        ),
    ),
    key=("empresa", "planta", "mercado"),
    checks=(
        RowCheck(
            Error.CONFLICTING_INPUTS,
            ("mercado", "planta"),
            lambda market, plant: market and plant,
            "Un total es de una planta o de un mercado. Escriba una fila para cada uno.",
        ),
        RowCheck(
            Warn.IGNORED_VALUE,
            ("cantidad_kg", "mercado"),
            lambda kilos, market: kilos and market,
            "Las compras de un mercado se concilian solo en pesos, así que los kilos no se revisaron."
            " Bórrelos.",
            is_one_cause=True,
        ),
    ),
    holds_totals=True,
)

CONFIRMATIONS = Table(
    "confirmaciones",
    "Las advertencias que usted ya revisó. Dejan de salir mientras no cambie el valor, y el registro"
    " guarda el motivo.",
    (
        Column("clave", Kind.TEXT, "Las seis letras con que termina la advertencia.", required=True),
        Column("motivo", Kind.TEXT, "Por qué está bien así.", required=True),
    ),
)

FIGURES_AND_WORDS = (COMPANIES, PARAMETERS, INDICES, OTHER_CHARGES, TEXTS, SUBSIDIES_GRANTED)
TABLES = (*FIGURES_AND_WORDS, EQUIVALENCES, NAMES, FILTERS, CONTROL, CONFIRMATIONS)

TRM = Parameter(
    price(
        "trm",
        "Tasa de cambio: pesos por dólar.",
        "$/USD",
        frequency=UpdateFrequency.MONTHLY,
        bounds=POSITIVE,
        plausibility=Plausibility(usual=(500, 10_000)),
    )
)

DOWNLOADED_TRM = Table(
    "trm_descargada",
    "La TRM del último día del mes anterior, de una descarga del Banco de la República.",
    (Column("fecha", Kind.DATE, "Día."), TRM.column),
)
"""No sheet has this name either."""
DOWNLOADS = (DOWNLOADED, DOWNLOADED_TRM, MUNICIPALITIES)

PURCHASES_MONTH = Parameter(
    Column(
        "mes_compras",
        Kind.CHOICE,
        "De qué mes son las compras que cuentan, según su «fecha»: el de la tarifa o el anterior.",
        choices=("actual", "anterior"),
    )
)


def _press(name: str, help: str, unit: str, default: int, at_least: int, at_most: int) -> Column:
    return Column(
        name, Kind.NUMBER, help, unit, default=default, bounds=Bounds(at_least=at_least, at_most=at_most)
    )


SETTINGS = tuple(
    Parameter(column)
    for column in (
        Column(
            "separador_decimal",
            Kind.CHOICE,
            "Decide un texto como 2.500 cuando el archivo no lo aclara. Aplica a todas las empresas.",
            choices=("coma", "punto"),
        ),
        percent(
            "umbral_salto_pct",
            "Cambio frente al mes anterior que genera una advertencia.",
            default=25,
            bounds=POSITIVE,
        ),
        *(
            Column(
                name,
                Kind.CHOICE,
                f"Con «propios», {what} de «textos» reemplazan a los textos de base del aviso.",
                choices=("ambos", "propios"),
                default="ambos",
            )
            for name, what in (("considerandos", "los considerandos"), ("notas", "las notas"))
        ),
        _press("prensa_ancho_cm", "Ancho del aviso de prensa.", "cm", 25, 5, 60),
        _press("prensa_alto_cm", "Alto máximo de cada página del aviso de prensa.", "cm", 50, 5, 80),
        _press("prensa_letra_pt", "Tamaño de la letra más pequeña del aviso de prensa.", "pt", 6, 4, 14),
    )
)
