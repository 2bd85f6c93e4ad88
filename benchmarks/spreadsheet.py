"""What an analyst would use instead: the same month as a workbook of lookups and formulas."""

import csv
from decimal import Decimal
from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.properties import PageSetupProperties

from benchmarks.months import ECO, Tables

_HEADER = [
    "empresa",
    "planta",
    "municipio",
    "canal",
    "cilindro_kg",
    "cargo",
    "g",
    "t",
    "d",
    "cu",
    "precio_cilindro",
]
_KEY = _HEADER[:5]


def write_formula_workbook(path: Path, tables: Tables) -> None:
    """It stores no values, so LibreOffice must calculate it. The tariffs are its first sheet."""
    book = Workbook(write_only=True)
    tariffs, plants, purchases, routes, tranches, charges = map(
        book.create_sheet, ("cu", "plantas", "compras", "rutas", "tramos", "d")
    )
    for row in tables["tramos"][1:]:
        tranches.append(row)
    for n, row in enumerate(tables["rutas"][1:], 1):
        routes.append([*row, f"=VLOOKUP(C{n},tramos!A:C,2,0)+VLOOKUP(C{n},tramos!A:C,3,0)"])
    for n, (company, plant, source, kilos, price, cap, _, terminal, _) in enumerate(tables["compras"][1:], 1):
        transport = f'=IF(F{n}="",0,C{n}*(SUMIFS(rutas!D:D,rutas!A:A,B{n},rutas!B:B,F{n})+{ECO}))'
        purchases.append(
            [
                company + plant,
                source,
                kilos,
                price,
                cap,
                terminal,
                f"=C{n}*MIN(D{n},E{n})",
                transport,
                f'=IF(F{n}="",0,C{n})',
            ]
        )
    for n, key in enumerate(dict.fromkeys(row[0] + row[1] for row in tables["compras"][1:]), 1):
        gas, kilos, transport, piped = (
            f"SUMIF(compras!A:A,A{n},compras!{column}:{column})" for column in "GCHI"
        )
        plants.append([key, f"=ROUND({gas}/{kilos},2)", f"=ROUND({transport}/{piped},2)"])
    for company, plant, size, charge in tables["distribucion"][1:]:
        charges.append([f"{company}{plant}{size}", charge])

    rows = [
        [company, plant, town, channel, size, charge]
        for company, plant, town, _, _, size, *by_channel in tables["cargos_municipales"][1:]
        for channel, charge in zip(("domicilio", "expendio", "punto_venta"), by_channel, strict=True)
    ]
    rows += [
        [company, plant, town, "tanque", None, charge]
        for company, plant, town, _, _, charge in tables["tanques"][1:]
    ]
    tariffs.page_setup.fitToHeight, tariffs.sheet_properties.pageSetUpPr = (
        0,
        PageSetupProperties(fitToPage=True),
    )
    tariffs.append(_HEADER)
    for n, row in enumerate(rows, 2):
        costs = [f"=VLOOKUP(A{n}&B{n},plantas!A:C,{column},0)" for column in (2, 3)]
        wholesale = f"=VLOOKUP(A{n}&B{n}&E{n},d!A:B,2,0)" if row[3] in ("domicilio", "expendio") else 0
        tariffs.append(
            [*row, *costs, wholesale, f"=ROUND(SUM(F{n}:I{n}),2)", row[4] and f"=ROUND(J{n}*E{n},0)"]
        )
    book.save(path)


def disagreements(theirs: Path, ours: Path) -> dict[str, int]:
    """How many figures differ between the spreadsheet's CSV and `cu_glp.csv`, whose rows must match."""

    def read(path: Path) -> dict[tuple[str, ...], dict[str, str]]:
        with path.open(encoding="utf-8", newline="") as file:
            return {tuple(row[name] for name in _KEY): row for row in csv.DictReader(file)}

    one, other = read(theirs), read(ours)
    if one.keys() != other.keys():
        raise ValueError("the spreadsheet and the product do not have the same rows")
    return {
        name: sum(Decimal(one[key][name] or 0) != Decimal(other[key][name] or 0) for key in one)
        for name in ("cu", "precio_cilindro")
    }
