"""Two small invented months, whose figures are worked out beside them."""

import csv
import io
import re
from itertools import zip_longest

MONTH = "2026-03"

# G = (30,000 × 2,000.50 + 10,000 × 2,300.25) / 40,000 = 2,075.4375, or 2,075.44.
# T = 50.50 + 20.25 + 30 + 10 + 20 = 130.75.
LPG = {
    "parametros": """
        parametro,valor
        eco,20
        base_transporte,ductos
    """,
    "compras": """
        empresa,planta,fuente,cantidad_kg,precio_kg,precio_maximo_kg,contrato,terminal,contrato_transporte
        Gas Uno,Planta Norte,Refinería,30000,2000.5,2100,S-71,Terminal A,TR-9
        Gas Uno,Planta Norte,Campo,10000,2300.25,,S-72,,
    """,
    "tramos": """
        tramo,ti,taom
        Alto,50.5,20.25
        Bajo,30,10
    """,
    "rutas": """
        fuente,terminal,tramo
        Refinería,Terminal A,Alto
        Refinería,Terminal A,Bajo
    """,
    "distribucion": """
        empresa,planta,cilindro_kg,d
        Gas Uno,Planta Norte,18,1500.5
        Gas Uno,Planta Norte,45,1400
    """,
    "cargos_municipales": """
        empresa,planta,municipio,departamento,codigo_dane,cilindro_kg,domicilio,expendio,punto_venta
        Gas Uno,Planta Norte,Medellín,Antioquia,05001,18,1234.56,900,2500
        Gas Uno,Planta Norte,Medellín,Antioquia,05001,45,1100,,
        Gas Uno,Planta Norte,Túquerres,Nariño,52838,18,1300,1000,
    """,
    "tanques": """
        empresa,planta,municipio,departamento,codigo_dane,cargo
        Gas Uno,Planta Norte,Medellín,Antioquia,05001,1800.25
    """,
}
LPG_COSTS = [
    ("05001", "Medellín", "domicilio", "18", "4941.25", "88943"),  # 88,942.50: a tie.
    ("05001", "Medellín", "domicilio", "45", "4706.19", "211779"),
    ("05001", "Medellín", "expendio", "18", "4606.69", "82920"),
    ("05001", "Medellín", "punto_venta", "18", "4706.19", "84711"),
    ("05001", "Medellín", "tanque", "", "4006.44", ""),
    ("52838", "Túquerres", "domicilio", "18", "5006.69", "90120"),
    ("52838", "Túquerres", "expendio", "18", "4706.69", "84720"),
]

# (1,200 + 247.50) / (1 − 3.5%) = 1,500, so CUv is 1,500 + D.
# Meq is 2,000 + 3,000 / 12 = 2,250 in stratum 1, and 2,000 + 3,000 / 15 = 2,200 in stratum 2.
NETWORK = {
    "mercados": """
        empresa,mercado,municipios,g,t,perdidas_pct,cargo_fijo
        Redes Uno,Centro,"Yopal, Monterrey",1200,247.5,3.5,3000
    """,
    "rangos": """
        empresa,mercado,tipo_usuario,desde_m3,hasta_m3,d,solo_distribucion
        Redes Uno,Centro,residencial,0,60,500,
        Redes Uno,Centro,residencial,61,,450.25,
        Redes Uno,Centro,no residencial,0,,400,
        Redes Uno,Centro,vehicular,0,,150,sí
    """,
    "subsidios": """
        empresa,mercado,estrato,consumo_promedio_m3,subsidio_pct
        Redes Uno,Centro,1,12,56
        Redes Uno,Centro,2,15,45
    """,
}
NETWORK_CHARGES = ["2000.00", "1950.25", "1900.00", ""]

BOTH = LPG | NETWORK


def edited(tables, name, old, new):
    """The tables, with some text of one replaced."""
    assert old in tables[name]
    return tables | {name: tables[name].replace(old, new)}


def a_month_later(tables):
    """A sound month after the samples: what is monthly has moved a little, and so have the charges."""
    moves = {
        "compras": {"30000,2000.5,2100": "31000,2020.5,2110", "10000,2300.25": "9000,2320"},
        "mercados": {"1200,247.5,3.5,3000": "1210,249,3.4,3012"},
        "rangos": {"500,": "502,", "450.25": "452", "400": "401.6", "150": "150.6"},
        "subsidios": {"1,12,": "1,12.1,", "2,15,": "2,14.9,"},
    }
    for name in moves.keys() & tables.keys():
        for old, new in moves[name].items():
            tables = edited(tables, name, old, new)
    return tables


def with_rows(tables, name, *rows):
    return tables | {name: "\n".join([tables[name].strip(), *rows])}


def with_column(tables, name, header, *values):
    """The rows after those that `values` fills are left blank."""
    lines = [line.strip() for line in tables[name].strip().splitlines()]
    cells = zip_longest(lines, (header, *values), fillvalue="")
    return tables | {name: "\n".join(f"{line},{cell}" for line, cell in cells)}


def with_parameters(tables, **values):
    tables = {"parametros": "parametro,valor"} | tables
    return with_rows(tables, "parametros", *(f"{name},{value}" for name, value in values.items()))


def cells(text):
    """A table as a spreadsheet would hold it: numbers as numbers, and None for a blank."""
    rows = csv.reader(io.StringIO("\n".join(line.strip() for line in text.strip().splitlines())))
    is_number = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?").fullmatch
    return [[float(cell) if is_number(cell) else cell or None for cell in row] for row in rows]


def lpg_costs(project, month=MONTH):
    names = ("codigo_dane", "municipio", "canal", "cilindro_kg", "cu", "precio_cilindro")
    return [tuple(row[name] for name in names) for row in project.table(month, "cu_glp")]


def assert_publishes_the_samples(project):
    result = project.run(MONTH)
    assert lpg_costs(project) == LPG_COSTS
    assert {(row["empresa"], row["planta"]) for row in project.table(MONTH, "cu_glp")} == {
        ("Gas Uno", "Planta Norte")
    }
    assert [row["cuv"] for row in project.table(MONTH, "cu_redes")] == NETWORK_CHARGES
    assert [row["tarifa"] for row in project.table(MONTH, "subsidios")] == ["990.00", "1210.00"]
    return result


BOUGHT = edited(NETWORK, "mercados", "1200,247.5", ",") | {
    "compras_redes": "empresa,mercado,fuente,volumen_m3,costo_gas,costo_transporte\n"
    "Redes Uno,Centro,X,100,120000,24750"
}
