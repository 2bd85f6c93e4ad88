"""Builds small LPG months, in which each plant serves one town."""

from tests.samples import MONTH

COMPANY, BEFORE, NEXT = "Gas Sabana", "2026-02", "2026-04"
PIPELINE = {
    "parametros": "parametro,valor\neco,15",
    "tramos": "tramo,ti,taom\nAlto,160,75\nBajo,130,60",
    "rutas": "fuente,terminal,tramo\nBarranca,Mansilla,Alto\nBarranca,Mansilla,Bajo",
}
"""Tk from Barranca is 440."""
PIPED = {"terminal": "Mansilla", "contrato_transporte": "TR-1"}


def row(plant="Funza", company=COMPANY, **more):
    return {"empresa": company, "planta": plant, **more}


def bought(kilos, price, source="Barranca", plant="Funza", **more):
    """A purchase or a return. With 0 kilos, `price` is the note's whole value."""
    figures = {"cantidad_kg": kilos, "valor_total": kilos * price if kilos else price}
    return row(plant, fuente=source, **figures, **{"contrato": "S-1", **more})


def selling(*plants, company=COMPANY, d=1200):
    return {
        "distribucion": [row(plant, company, cilindro_kg=18, d=d) for plant in plants if d],
        "cargos_municipales": [
            row(plant, company, municipio=f"Villa {plant[:5]}", cilindro_kg=18, domicilio=800)
            for plant in plants
        ],
    }


def costs(project, month=MONTH, columns="gt"):
    """Publishes the month, and returns some components of each plant."""
    project.run(month)
    return {item["planta"]: " ".join(map(item.get, columns)) for item in project.table(month, "cu_glp")}


def warned(project, month=MONTH):
    return [(item["code"], item["file"], item["cell"]) for item in project.findings(month)]
