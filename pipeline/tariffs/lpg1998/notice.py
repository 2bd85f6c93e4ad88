"""The 1998 part of a notice. Section 12 asks for the formulas, and for transport shown apart."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import timedelta

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.basics.months import day_of, last_day_of
from pipeline.engine.state import RowValues
from pipeline.inputs.tables.data import InputRow
from pipeline.inputs.values.cell import KG_OF_POUNDS
from pipeline.notice.model import Block, Cell, Column, Company, Entry, Formula, Part, Table, printable
from pipeline.tariffs.lpg1998 import rules
from pipeline.tariffs.lpg1998.inputs import CYLINDER, GALLON, POUNDS
from pipeline.tariffs.lpg1998.localities import FREE_TOWNS, has_free_prices, peripheral_condition
from pipeline.tariffs.lpg1998.outputs import CONCEPTS, FIGURES

_FORMULAS = [
    Formula("Tarifa al público", "M = G + E + Z + N + D"),
    Formula(
        "Ingreso por producto",
        "G = {TRM | 42 × 36} × Σ [ (1 − α) × PP + α × PB + {QI × TI − QE × TE | QN + QI} ]",
    ),
    Formula("Actualización", "A = {IPC_t | IPC_0} − X"),
    Formula("Transporte por ductos", "E = A × E_0"),
    Formula("Margen de seguridad", "Z = {(1 + IVA) × F | V}"),
    Formula("Margen del mayorista", "N = N_0 × C_a × A"),
    Formula("Precio al mayorista", "PN = G + E + Z"),
    Formula("Precio en planta", "PVN = PN + N"),
    Formula("Carrotanque", "PDC = PVN + DC"),
    Formula("Cilindro", "PD = PVN × galones + D"),
]
_TERMS = [
    ("TRM", "Tasa de cambio del 15 de febrero."),
    ("PP, PB", "Precios internacionales del propano y del butano en cada uno de 36 meses."),
    ("α", "Fracción de butanos y gases más pesados."),
    ("QN, QI, QE", "Barriles producidos, importados y exportados."),
    ("TI, TE", "Fletes de importación y de exportación."),
    ("IPC", "Índice de precios de enero del año tarifario (t) y de 1998 (0)."),
    ("X", "Factor de eficiencia."),
    ("F, V", "Necesidades del fondo de seguridad y galones suministrados en un año."),
    ("C_a", "Factor de almacenamiento; vale 1 en el precio en planta."),
    ("D, DC", "Márgenes de distribución: su valor base multiplicado por A."),
]
_PRODUCTS = {
    f"Cilindro de {pounds} lb ({KG_OF_POUNDS[pounds]} kg)": (
        f"pd{pounds}",
        f"d{pounds}",
        f"transporte_{pounds}",
        CYLINDER,
    )
    for pounds in reversed(POUNDS)
} | {"Carrotanque": ("pdc", "dc", "transporte_galon", GALLON)}
_COMPONENTS = ("a", "g", "e", "z", "pn", "pvn", "cf", "ca", "n", "recargo_galon")

Figures = Mapping[str, Cell]


def part_1998(
    month: str, company: Company, rows: list[RowValues], localities: Mapping[str, InputRow]
) -> Part:
    figures: defaultdict[str | None, dict[str, Cell]] = defaultdict(dict)
    for row in rows:
        places = FIGURES.places("valor", row)
        value = rounded(row["valor"], places)
        figures[row["localidad"]][row["concepto"]] = company.shown(value) if places == 2 else value
    general = figures[None]
    components = Table(
        "Componentes y precios de suministro",
        "Concepto",
        [Column("Unidad", is_text=True), Column("Valor", strong=True)],
        [
            Block(
                "",
                [
                    Entry(CONCEPTS[name][0], [[CONCEPTS[name][1], general[name]]])
                    for name in _COMPONENTS
                    if name in general
                ],
            )
        ],
        short_title="Componentes",
    )
    at_delivery = Table(
        "Precios máximos en los puntos de entrega",
        "Presentación",
        [Column("Unidad", is_text=True), Column("Margen de distribución"), Column("Precio", strong=True)],
        [
            Block(
                "",
                [
                    Entry(name, [[unit, general[margin], general[price]]])
                    for name, (price, margin, _, unit) in _PRODUCTS.items()
                ],
            )
        ],
        short_title="Puntos de entrega",
    )
    return Part(
        title="Gas licuado de petróleo, régimen de 1998",
        legal_basis=rules.CIRCULAR,
        period=spanish.span(day_of(month), last_day_of(month)),
        recitals=[
            (
                f"La {rules.CIRCULAR} reúne las fórmulas tarifarias del gas licuado de petróleo (GLP) que"
                " rigen desde el 1 de marzo de 1998."
            ),
            (
                "Su numeral 12 ordena publicar las fórmulas y las tarifas antes de aplicarlas, con el"
                " transporte de cada localidad por separado."
            ),
        ],
        formulas=_FORMULAS,
        terms=_TERMS,
        tables=printable(components, at_delivery, _by_locality(figures, localities)),
        notes=_notes(month, localities),
        summary=[components, at_delivery],
        copies_to="los Comités Municipales de Precios",
    )


def _by_locality(figures: Mapping[str | None, Figures], localities: Mapping[str, InputRow]) -> Table:
    departments = defaultdict(list)
    for name, row in localities.items():
        own = figures.get(name, {})
        lines: list[list[Cell]] = [
            [
                f"{product}, por galón" if unit == GALLON else product,
                figures[None][price],
                own.get(transport),
                own.get(price),
            ]
            for product, (price, _, transport, unit) in _PRODUCTS.items()
        ]
        if has_free_prices(row):
            lines = [["Precio libre en el perímetro urbano", None, None, None]]
        departments[row["departamento"] or ""].append(Entry(row["localidad"], lines))
    columns = [
        Column("Presentación", is_text=True),
        Column("Precio de fórmula", "$"),
        Column("Transporte", "$"),
        Column("Precio al usuario", "$", strong=True),
    ]
    return Table(
        "Precios por localidad",
        "Localidad",
        columns,
        [Block(*item) for item in departments.items()],
        note="Las localidades sin transporte son puntos de entrega.",
        block_label="Departamento",
        short_title="Localidades",
        searchable=True,
    )


def _notes(month: str, localities: Mapping[str, InputRow]) -> list[str]:
    producers, others = (spanish.day(day_of(month) - timedelta(days=days)) for days in (7, 3))
    notes = [
        (
            "El distribuidor fija libremente el precio en el perímetro urbano de"
            f" {spanish.listing(FREE_TOWNS)}, y el de los cilindros de menos de 9 kg. Para ellos no hay"
            " precio máximo (numeral 9)."
        ),
        "El cargo fijo solo se cobra a usuarios con tanque estacionario y medidor individual (numeral 10).",
        (
            f"Para aplicar estas tarifas desde el {spanish.day(day_of(month))}, los grandes comercializadores"
            f" deben publicarlas a más tardar el {producers}, y los mayoristas y distribuidores, el {others}"
            " (numerales 12.2 y 12.3)."
        ),
    ]
    if month == rules.FIRST_MONTH:
        notes[-1] += (
            " Por ser la primera aplicación, esos plazos se extienden al 1 y al 2 de marzo de 1998 (numeral"
            " 12.5)."
        )
    by_condition = defaultdict(list)
    for name, row in localities.items():
        if (condition := peripheral_condition(row)) is not None:
            by_condition[condition].append(name)
    for condition, names in by_condition.items():
        notes.append(
            f"{spanish.listing(names)}: {f'{condition}, ' if condition else ''}es mercado periférico y puede"
            " tener márgenes de distribución propios, aprobados por la CREG (numeral 14)."
        )
    return notes
