"""Reads tariffs in the layout of the SUI's open data, and the IPC downloads beside them."""

from decimal import Decimal
from pathlib import Path

from pipeline.basics.codes import Error, Warn
from pipeline.basics.edition import TODAY
from pipeline.basics.findings import Report, Where
from pipeline.basics.text import fold
from pipeline.inputs.catalogue import Bounds, Catalogue, Column, Kind, Table, label
from pipeline.inputs.common import INDICES
from pipeline.inputs.files.sheet import Sheet
from pipeline.inputs.sheets.feed import Feed
from pipeline.inputs.sheets.header import best_row
from pipeline.inputs.tables.data import InputRow, InputTable
from pipeline.inputs.tables.join import stacked
from pipeline.inputs.tables.load import merged_indices
from pipeline.inputs.tables.official import IndexReading, read_official_ipc
from pipeline.inputs.tables.reading import read_feeds, sheets_of
from pipeline.inputs.tables.renames import Renames
from pipeline.inputs.values.dates import MONTH_NUMBERS

FIXED, FIRST, ABOVE = CHARGES = ("cargo_fijo", "rango_0", "rango_21")

TARIFFS = Table(
    "tarifas del SUI",
    "Tarifas aplicadas de gas por red, como las publica la Superservicios.",
    (
        Column(
            "anio",
            Kind.INTEGER,
            "Año.",
            required=True,
            aliases=("año",),
            bounds=Bounds(at_least=1990, at_most=2099),
        ),
        Column("mes", Kind.TEXT, "Mes, de 1 a 12.", required=True),
        label("empresa", "Empresa."),
        label("id_mercado", "Número o nombre del mercado.", aliases=("mercado",)),
        Column("municipios", Kind.TEXT, "Municipios del mercado."),
        Column("estrato", Kind.TEXT, "De 1 a 6, comercial o industrial.", required=True),
        Column(FIXED, Kind.NUMBER, "Cargo fijo.", "$/factura"),
        Column(FIRST, Kind.NUMBER, "Cargo hasta el consumo de subsistencia.", "$/m³"),
        Column(ABOVE, Kind.NUMBER, "Cargo por encima del consumo de subsistencia.", "$/m³"),
    ),
)
_UNUSED_COLUMNS = ("nit", "id_empresa", "id empresa", "conexion", "reinstalacion", "reconexion")
_MONTHS = MONTH_NUMBERS | {text: n for n in range(1, 13) for text in (str(n), f"{n:02}")}


def read_downloads(
    paths: list[Path], report: Report
) -> tuple[list[tuple[str, InputRow]], dict[str, Decimal]]:
    """Returns the rows of tariffs, each with its month, and the IPC by month.

    A row that does not say whose it is, or of when, is left out with an error.
    """
    tariffs, typed_indices, official = list[InputTable](), [InputTable.absent(INDICES)], list[IndexReading]()
    renames = Renames((), Catalogue(), report)
    for path in paths:
        sheets = sheets_of(path, report)
        feeds = [feed for sheet in sheets if (feed := _feed(sheet))]
        if not feeds and (readings := read_official_ipc(sheets, report, TODAY)) is not None:
            official += readings
            continue
        for sheet in (sheet for sheet in sheets if all(feed.sheet is not sheet for feed in feeds)):
            message = (
                "No se reconoce como tarifas del SUI (ANIO, MES, EMPRESA, ID MERCADO, ESTRATO, CARGO_FIJO,"
                " RANGO_0 y RANGO_21) ni como una descarga del IPC, y no se revisó."
            )
            report.add(Warn.IGNORED_SHEET if feeds else Error.NO_HEADER, sheet.where, message)
        for data in read_feeds(feeds, renames, report):
            (tariffs if data.table is TARIFFS else typed_indices).append(data)
    indices = merged_indices(stacked(typed_indices), official, report)
    rows = [
        (month, row)
        for data in tariffs
        if _has_its_charges(data, report)
        for row in data.rows(~data.is_faulty(*(c.name for c in TARIFFS.columns if c.required)))
        if (month := _month(row, report))
    ]
    if not rows and not report.failed:
        message = "No hay tarifas que revisar. Dé un archivo con el formato de los datos abiertos del SUI."
        report.add(Error.NOTHING_TO_COMPARE, Where(paths[0].name), message)
    return rows, {month: item.value for (series, month), item in indices.items() if series == "ipc"}


def _feed(sheet: Sheet) -> Feed | None:
    """Returns the sheet as tariffs or as typed indices, or None if it is neither."""
    tariffs = Feed(sheet, TARIFFS, ignored=set(map(fold, _UNUSED_COLUMNS)))
    if len(best_row(tariffs)[1]) > len(TARIFFS.columns) // 2:
        return tariffs
    indices = Feed(sheet, INDICES)
    return indices if fold(sheet.title) == INDICES.name and len(best_row(indices)[1]) > 1 else None


def _has_its_charges(data: InputTable, report: Report) -> bool:
    """Reports each column of charges that the table lacks, and returns whether it has them all."""
    for name in (absent := [name for name in CHARGES if name not in data.letters]):
        message = f"Falta la columna «{name.upper()}». {TARIFFS.by_name[name].help}"
        report.add(Error.MISSING_COLUMN, data.source, message)
    return not absent


def _month(row: InputRow, report: Report) -> str | None:
    if number := _MONTHS.get(fold(row["mes"])):
        return f"{row['anio']}-{number:02}"
    report.add(Error.NOT_A_MONTH, row.at("mes"), f"«{row['mes']}» no es un mes. Escríbalo de 1 a 12.")
    return None
