"""Seeded, invented months of any size."""

import csv
from pathlib import Path
from random import Random
from typing import Any

import xlsxwriter

from pipeline.inputs.values.departments import DEPARTMENTS, SAN_ANDRES

Tables = dict[str, list[list[Any]]]
"""Each table's header, followed by its rows."""

MONTH = "2026-03"
SIZES = (5, 9, 15, 18, 35, 45)
PLANTS, ZONES = 5, 20
ECO = 21.35
_SYLLABLES = ("ba", "ca", "chi", "da", "gua", "li", "ma", "ná", "pe", "qui", "ro", "sa", "tá", "vi", "za")
_HEADERS = {
    "parametros": "parametro valor",
    "tramos": "tramo ti taom",
    "rutas": "fuente terminal tramo",
    "compras": (
        "empresa planta fuente cantidad_kg precio_kg precio_maximo_kg contrato terminal contrato_transporte"
    ),
    "distribucion": "empresa planta cilindro_kg d",
    "cargos_municipales": (
        "empresa planta municipio departamento codigo_dane cilindro_kg domicilio expendio punto_venta"
    ),
    "tanques": "empresa planta municipio departamento codigo_dane cargo",
    "mercados": "empresa mercado municipios g t perdidas_pct cargo_fijo",
    "facturas_redes": "empresa mercado componente concepto cantidad precio valor moneda",
    "rangos": "empresa mercado tipo_usuario desde_m3 hasta_m3 d",
    "subsidios": "empresa mercado estrato consumo_promedio_m3 subsidio_pct",
}


class _Month:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.tables: Tables = {}

    def add(self, table: str, *row: Any) -> None:
        self.tables.setdefault(table, [_HEADERS[table].split()]).append(list(row))

    def pesos(self, low: int, high: int) -> float:
        return self.random.randrange(low * 100, high * 100) / 100

    def towns(self, count: int) -> list[tuple[str, str, str]]:
        codes = [code for code in DEPARTMENTS if code != SAN_ANDRES]
        names: set[str] = set()
        while len(names) < count:
            names.add("".join(self.random.choices(_SYLLABLES, k=self.random.randint(3, 5))).capitalize())
        return [
            (name, DEPARTMENTS[codes[n % len(codes)]], f"{codes[n % len(codes)]}{n // len(codes) + 1:03}")
            for n, name in enumerate(sorted(names))
        ]


def lpg_month(companies: int, towns: int, seed: int = 1) -> Tables:
    """Each town has six sizes, three channels and a tank: 19 unit costs."""
    month = _Month(seed)
    month.add("parametros", "eco", ECO)
    month.add("parametros", "base_transporte", "ductos")
    for number in range(PLANTS):
        month.add("tramos", f"Tramo {number}", month.pesos(40, 120), month.pesos(20, 60))
        for tranche in range(number + 1):
            month.add("rutas", "Refinería", f"Terminal {number}", f"Tramo {tranche}")
    country = month.towns(1100)
    for company in (f"Empresa {number:03}" for number in range(companies)):
        for number in range(PLANTS):
            for source in ("Refinería", "Campo norte", "Campo sur", "Importado"):
                piped = (f"Terminal {number}", "T-1") if source == "Refinería" else (None, None)
                kilos = month.random.randrange(10_000, 500_000)
                month.add(
                    "compras",
                    company,
                    f"Planta {number}",
                    source,
                    kilos,
                    month.pesos(1900, 2400),
                    2380,
                    "S-1",
                    *piped,
                )
            for size in SIZES:
                month.add("distribucion", company, f"Planta {number}", size, month.pesos(1300, 1900))
        for index, town in enumerate(month.random.sample(country, towns)):
            plant = f"Planta {index % PLANTS}"
            month.add("tanques", company, plant, *town, month.pesos(1500, 2100))
            for size in SIZES:
                charges = month.pesos(1100, 1700), month.pesos(800, 1400), month.pesos(2200, 2900)
                month.add("cargos_municipales", company, plant, *town, size, *charges)
    return month.tables


def network_month(markets: int, seed: int = 1) -> Tables:
    month = _Month(seed)
    for name, *_ in month.towns(markets):
        month.add(
            "mercados",
            "Redes",
            name,
            name,
            month.pesos(1000, 1600),
            month.pesos(150, 900),
            month.pesos(0, 4),
            month.pesos(2500, 6500),
        )
        for start, end in ((0, 60), (61, 2000), (2001, 30_000), (30_001, None)):
            month.add("rangos", "Redes", name, "Todos", start, end, month.pesos(300, 1100))
        for stratum, percent in ((1, 58), (2, 47)):
            month.add("subsidios", "Redes", name, stratum, month.pesos(8, 14), percent)
    return month.tables


def invoiced_month(markets: int, lines: int, seed: int = 1) -> Tables:
    """The same markets with G and T from invoices. Lines cover the company, a zone or one market."""
    month = _Month(seed)
    month.tables = network_month(markets, seed)
    header, *rows = month.tables["mercados"]
    header[3:5] = "zona", "volumen_m3"
    for number, row in enumerate(rows):
        row[3:5] = f"Zona {number % ZONES}", month.random.randrange(50_000, 150_000)
    month.add("parametros", "trm", 4000)
    each = lines // 5
    for number in range(each):
        energy = 1500 * markets // each
        for covered in (None, f"Zona {number % ZONES}"):
            supply = f"Suministro {number}", energy + number, month.pesos(7, 10), None, "USD"
            month.add("facturas_redes", "Redes", covered, "g", *supply)
    for number in range(lines - 2 * each):
        transport = f"Transporte {number}", None, None, month.pesos(4_000_000, 9_000_000), "COP"
        month.add("facturas_redes", "Redes", rows[number % markets][1], "t", *transport)
    return month.tables


def write_workbook(folder: Path, tables: Tables) -> None:
    folder.mkdir(parents=True)
    with xlsxwriter.Workbook(folder / "insumos.xlsx") as book:
        for name, rows in tables.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def write_csvs(folder: Path, tables: Tables) -> None:
    folder.mkdir(parents=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
