"""What an analyst would use instead: the same month as a workbook of lookups and formulas."""

import csv
from decimal import Decimal
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.worksheet.properties import PageSetupProperties

from benchmarks.months import ECO, MONTH, Tables

_HEADER = (
    "mes empresa planta codigo_dane municipio departamento canal cilindro_kg g t n z d c cu precio_cilindro"
)
_KEY = ("empresa", "planta", "codigo_dane", "canal", "cilindro_kg")
_CHANNELS = ("domicilio", "expendio", "punto_venta")


def write_formula_workbook(path: Path, tables: Tables) -> None:
    """Its first sheet has the columns of `cu_glp.csv`. It stores no values, so LibreOffice must calculate."""
    book = Workbook(write_only=True)
    tariffs = book.create_sheet("cu")
    plants = _write_costs(book, tables)
    tariffs.page_setup.fitToHeight, tariffs.page_setup.orientation = 0, "landscape"
    tariffs.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    tariffs.print_title_rows = "1:1"
    for letter in "BEFGP":
        tariffs.column_dimensions[letter].width = 16

    def money(value: Any) -> Any:
        cell = WriteOnlyCell(tariffs, value)
        cell.number_format = "0.00"
        return cell

    rows = [
        (*place, channel, size, charge)
        for *place, size, home, shop, outlet in tables["cargos_municipales"][1:]
        for channel, charge in zip(_CHANNELS, (home, shop, outlet), strict=True)
    ]
    rows += [(*place, "tanque", None, charge) for *place, charge in tables["tanques"][1:]]
    tariffs.append(_HEADER.split())
    for n, (company, plant, town, department, code, channel, size, charge) in enumerate(rows, 2):
        g, t = (f"=VLOOKUP(B{n}&C{n},plantas!$A$1:$C${plants},{column},0)" for column in (2, 3))
        wholesale = f"=VLOOKUP(B{n}&C{n}&H{n},d!$A$1:$B${len(tables['distribucion'])},2,0)"
        d, c = (wholesale, charge) if channel in _CHANNELS[:2] else (charge, 0)
        figures = map(money, (g, t, 0, 0, d, c, f"=ROUND(SUM(I{n}:N{n}),2)"))
        price = size and f"=ROUND(O{n}*H{n},0)"
        tariffs.append([MONTH, company, plant, code, town, department, channel, size, *figures, price])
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
