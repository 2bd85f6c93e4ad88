"""What an analyst would use instead: the same month as a workbook of lookups and formulas."""

import csv
from collections import Counter
from decimal import Decimal
from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.properties import PageSetupProperties

from benchmarks.months import ECO, Tables

_CHANNELS = ("domicilio", "expendio", "punto_venta")
_SITE = ("empresa", "planta", "municipio", "departamento", "codigo_dane", "cilindro_kg")
_RESULTS = [f"{figure}_{channel}" for figure in ("cu", "precio_cilindro") for channel in _CHANNELS]


def write_formula_workbook(path: Path, tables: Tables) -> None:
    """A row for each town and size, with the channels across: twice as fast as a row for each unit cost.

    It stores no values, so LibreOffice must calculate it. A tank takes the column of `punto_venta`.
    """
    book = Workbook(write_only=True)
    tariffs = book.create_sheet("cu")
    plants = _write_costs(book, tables)
    tariffs.page_setup.fitToHeight, tariffs.page_setup.orientation = 0, "landscape"
    tariffs.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    tariffs.print_title_rows = "1:1"
    tariffs.append([*_SITE, *_CHANNELS, "g", "t", "d", *_RESULTS])
    tanks = [[*place, None, None, None, charge] for *place, charge in tables["tanques"][1:]]
    for n, row in enumerate(tables["cargos_municipales"][1:] + tanks, 2):
        g, t = (f"=VLOOKUP(A{n}&B{n},plantas!$A$1:$C${plants},{column},0)" for column in (2, 3))
        d = f"=VLOOKUP(A{n}&B{n}&F{n},d!$A$1:$B${len(tables['distribucion'])},2,0)"
        home, shop = (f"=ROUND(J{n}+K{n}+L{n}+{charge}{n},2)" for charge in "GH")
        outlet, prices = f"=ROUND(J{n}+K{n}+I{n},2)", (f"=ROUND({cu}{n}*F{n},0)" for cu in "MNO")
        is_tank = row[_SITE.index("cilindro_kg")] is None
        tariffs.append(
            [*row, g, t, *((None, None, None, outlet) if is_tank else (d, home, shop, outlet, *prices))]
        )
    book.save(path)


def _write_costs(book: Workbook, tables: Tables) -> int:
    """The sheets that lead from purchases to each plant's G, T and D. Gives the number of plants."""
    plants, purchases, routes, tranches, charges = map(
        book.create_sheet, ("plantas", "compras", "rutas", "tramos", "d")
    )
    for row in tables["tramos"][1:]:
        tranches.append(row)
    for n, row in enumerate(tables["rutas"][1:], 1):
        routes.append([*row, f"=VLOOKUP(C{n},tramos!A:C,2,0)+VLOOKUP(C{n},tramos!A:C,3,0)"])
    for n, (company, plant, source, kilos, price, cap, _, terminal, _) in enumerate(tables["compras"][1:], 1):
        gas, piped = f"=C{n}*MIN(D{n},E{n})", f'=IF(F{n}="",0,C{n})'
        transport = f"=I{n}*(SUMIFS(rutas!D:D,rutas!A:A,B{n},rutas!B:B,F{n})+{ECO})"
        purchases.append([company + plant, source, kilos, price, cap, terminal, gas, transport, piped])
    keys = dict.fromkeys(row[0] + row[1] for row in tables["compras"][1:])
    for n, key in enumerate(keys, 1):
        gas, kilos, transport, piped = (f"SUMIF(compras!A:A,A{n},compras!{c}:{c})" for c in "GCHI")
        plants.append([key, f"=ROUND({gas}/{kilos},2)", f"=ROUND({transport}/{piped},2)"])
    for company, plant, size, charge in tables["distribucion"][1:]:
        charges.append([f"{company}{plant}{size}", charge])
    return len(keys)


def disagreements(theirs: Path, ours: Path) -> Counter[str]:
    """How many figures of `cu_glp.csv` the spreadsheet's CSV has differently."""
    with theirs.open(encoding="utf-8", newline="") as file:
        wide = {tuple(row[name] for name in _SITE): row for row in csv.DictReader(file)}
    wrong: Counter[str] = Counter()
    with ours.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            other = wide[tuple(row[name] for name in _SITE)]
            channel = row["canal"].replace("tanque", "punto_venta")
            for figure in ("cu", "precio_cilindro"):
                wrong[figure] += Decimal(row[figure] or 0) != Decimal(other[f"{figure}_{channel}"] or 0)
    return wrong
