"""Describes the output tables as input tables, so that the usual readers read the analyst's results."""

from pipeline.audit.compare.comparison import figures_of
from pipeline.engine.layout import Field, Layout
from pipeline.inputs.catalogue import Bounds, Catalogue, Column, Kind, Table
from pipeline.inputs.tables.equivalences import RESULTS
from pipeline.tariffs.registry import CATALOGUE, OUTPUTS

_INPUTS = {
    c.name: c
    for table in reversed(CATALOGUE.tables.values())
    if not table.holds_totals
    for c in table.columns
}
_ALIASES = {
    "usuario": ("estrato", "tipo de usuario"),
    "cu": ("costo unitario",),
    "precio_cilindro": ("precio", "precio del cilindro"),
    "cuv": ("cargo variable",),
    "cargo_fijo": ("cf",),
    "meq": ("costo equivalente",),
}
_UNITS = {"precio_cilindro": "$ por cilindro"}


def labels_of(layout: Layout) -> list[str]:
    """Returns the columns that may tell a table's rows apart."""
    return [name for name in (*layout.key, "rango") if name in layout.by_name]


def _column(field: Field, is_figure: bool) -> Column:
    """Returns a column that is neither required nor bounded, so an absurd figure is only a difference."""
    kind = Kind.TEXT if field.places is None else Kind.PERCENT if field.unit == "%" else Kind.NUMBER
    unit, aliases = _UNITS.get(field.name, field.unit), _ALIASES.get(field.name, ())
    column = Column(field.name, kind, field.help, unit, aliases=aliases)
    if is_figure or not (known := _INPUTS.get(field.name)) or field.name == "unidad":
        return column
    aliases = () if known.kind is Kind.MONTH else known.aliases  # A «fecha» is not a tariff's month.
    return column.but(kind=known.kind, choices=known.choices, aliases=aliases, domain=known.domain)


TABLES = {
    name: Table(
        name,
        layout.help,
        tuple(_column(field, field.name in figures_of(layout)) for field in layout.fields),
        aliases=(f"{RESULTS} {name}",),
        holds_results=True,
    )
    for name, layout in OUTPUTS.items()
}

_LABELS = {
    name: TABLES[table].by_name[name].but(aliases=())
    for table, layout in OUTPUTS.items()
    for name in ("mes", *labels_of(layout))
}
PRINTED = Table(
    "impreso",
    "A figure to a row, of any table.",
    (
        Column("tabla", Kind.CHOICE, "Tabla de la cifra.", required=True, choices=tuple(OUTPUTS)),
        *_LABELS.values(),
        Column("columna", Kind.TEXT, "Columna de la cifra.", required=True),
        Column("impreso", Kind.PERCENT, "La cifra.", required=True),
        Column("tolerancia", Kind.PERCENT, "Cuánto puede diferir.", bounds=Bounds(at_least=0)),
    ),
)

WITH_RESULTS = Catalogue(CATALOGUE.tables | {f"{RESULTS} {name}": table for name, table in TABLES.items()})
"""The catalogue of every table that `nombres` may speak of: the inputs and the results."""
