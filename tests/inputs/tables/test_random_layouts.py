"""Seeded months, laid out as analysts might, give the tariffs of their clean tables."""

from collections import defaultdict
from decimal import Decimal
from random import Random

import pytest
from openpyxl import Workbook

from tests.reference.figures import draw
from tests.samples import MONTH
from tests.support import Project, tree
from tests.workbooks import save

PLANTS, SIZES = (
    {"Planta Sur": "P01", "Planta Río": "P02"},
    {"4.5": "10 lb", "9": "20 lb", "15": "C33", "45": "45 kg"},
)
CHANNELS = ("domicilio", "expendio", "punto_venta")
KILOS_IN = {"KG": 1, "Ton": 1000, "galones": Decimal("2.08")}


def clean_month(rng):
    tables = defaultdict(list, empresas=[{"empresa": "Gas"}])
    for plant in PLANTS:
        own = {"empresa": "Gas", "planta": plant}
        for source in ("Cusiana", "Apiay", "Cartagena"):
            kilos = {"cantidad_kg": str(208 * rng.randint(50, 900)), "precio_kg": draw(rng, 1900, 2600)}
            tables["compras"].append({**own, "fuente": source, "contrato": "C-1", **kilos})
        for size in SIZES:
            tables["distribucion"].append({**own, "cilindro_kg": size, "d": draw(rng, 1200, 1700)})
            for town in ("Une", "Chía", "Sopó"):
                charges = {name: draw(rng, 700, 1100) for name in CHANNELS if rng.random() < 0.7}
                tables["cargos_municipales"].append(
                    {**own, "municipio": town, "cilindro_kg": size, **charges}
                )
    for name in ("Alto", "Bajo"):
        own = {"empresa": "Gas", "mercado": name}
        costs = {"g": draw(rng, 900, 1400), "t": draw(rng, 200, 400), "perdidas_pct": draw(rng, 1, 3)}
        tables["mercados"].append({**own, **costs, "cargo_fijo": draw(rng, 3000, 5000)})
        tables["rangos"].append({**own, "tipo_usuario": "todos", "desde_m3": "0", "d": draw(rng, 400, 700)})
    return tables


class Layout:
    def __init__(self, rng):
        self.rng, self.book, self.declared = rng, Workbook(), []
        self.names = [("planta", code, name) for name, code in PLANTS.items()]
        self.names += [("cilindro_kg", "10 lb", "4.5"), ("cilindro_kg", "C33", "15")]

    def sheet(self, table, rows, matrix=None, unit=None, **constants):
        """Each column goes under its own name or another, in any order and away from A1."""
        rng, title = self.rng, f"Mía {len(self.book.sheetnames)}"
        names = [name for name in dict.fromkeys(name for row in rows for name in row) if name != "empresa"]
        headers = {
            n: n if n in SIZES.values() or rng.random() < 0.3 else f"Campo {chr(65 + i)}"
            for i, n in enumerate(names)
        }
        self.declared += [(title, table, name, header) for name, header in headers.items() if name != header]
        self.declared += [(title, table, name, None, value) for name, value in constants.items()]
        self.declared += [
            (title, table, "ignorar", "Usuario"),
            *([(title, table, matrix, "tamaños", None, unit)] if matrix else []),
        ]
        order, margin = rng.sample([*names, "Usuario"], len(names) + 1), [None] * rng.randint(0, 2)
        sheet = self.book.create_sheet(title)
        for _ in range(rng.randint(0, 2)):
            sheet.append(["Informe interno"])
        sheet.append([*margin, *(headers.get(name, name) for name in order)])
        for row in rng.sample(rows, len(rows)):
            sheet.append([*margin, *(number_or_text(({"Usuario": "ana"} | row).get(name)) for name in order)])

    def matrix(self, table, rows, column, **constants):
        unit = self.rng.choice(("$/kg", "$/cilindro", "$/t"))
        lines = defaultdict(dict)
        for row in (row for row in rows if column in row and constants.items() <= row.items()):
            key = tuple(
                (name, row[name]) for name in ("planta", "municipio") if name in row and name not in constants
            )
            times = {"$/kg": 1, "$/t": 1000}.get(unit, Decimal(row["cilindro_kg"]))
            lines[key][SIZES[row["cilindro_kg"]]] = Decimal(row[column]) * times
        self.sheet(table, [dict(key) | sizes for key, sizes in lines.items()], column, unit, **constants)

    def exported(self, purchase):
        """In any unit, as a total; some were partly returned, and some have a twin in another month."""
        kilos, price = Decimal(purchase["cantidad_kg"]), Decimal(purchase["precio_kg"])
        lots = self.rng.choice(
            ([(kilos, "02")], [(kilos + 208, "02"), (-208, "02")], [(kilos, "02"), (416, "03")])
        )
        for quantity, month in lots:
            unit = self.rng.choice(list(KILOS_IN))
            yield {
                "planta": PLANTS[purchase["planta"]],
                "fuente": purchase["fuente"],
                "contrato": "C-1",
                "fecha": f"17/{month}/2026",
                "unidad": unit,
                "kg_por_galon": KILOS_IN["galones"],
                "cantidad": Decimal(quantity) / KILOS_IN[unit],
                "valor_total": quantity * price,
            }


def number_or_text(value):
    try:
        return float(value)
    except (TypeError, ValueError):
        return value


@pytest.mark.parametrize("seed", range(8))
def test_any_layout_gives_the_tariffs_of_the_clean_tables(tmp_path, seed):
    rng = Random(seed)
    tables, layout = clean_month(rng), Layout(rng)
    layout.sheet("compras", [row for purchase in tables["compras"] for row in layout.exported(purchase)])
    layout.matrix("distribucion", tables["distribucion"], "d")
    for channel in CHANNELS:
        for constants in rng.choice(([{}], [{"planta": plant} for plant in PLANTS])):
            layout.matrix("cargos_municipales", tables["cargos_municipales"], channel, **constants)
    for columns in (("g", "t"), ("perdidas_pct", "cargo_fijo")):
        layout.sheet(
            "mercados", [{name: row[name] for name in ("mercado", *columns)} for row in tables["mercados"]]
        )
    layout.sheet(
        "rangos",
        [{"mercado": row["mercado"], "d": row["d"]} for row in tables["rangos"]],
        tipo_usuario="todos",
        desde_m3=0,
    )

    clean, own = Project.at(tmp_path / "clean").write(MONTH, tables), Project.at(tmp_path / "own")
    header = ("hoja", "tabla", "columna", "encabezado", "valor", "unidad")
    own.write(
        MONTH,
        empresas=tables["empresas"],
        parametros="parametro,valor\nmes_compras,anterior",
        equivalencias=[dict(zip(header, row, strict=False)) for row in layout.declared],
        nombres=[dict(zip(("columna", "escrito", "nombre"), row, strict=True)) for row in layout.names],
    )
    save(layout.book, own.raw / MONTH / "mío.xlsx")
    clean.run()
    own.run()
    assert len(clean.table(MONTH, "cu_glp")) > 30
    assert tree(own.out / MONTH / "tablas") == tree(clean.out / MONTH / "tablas")
