"""A month of one LPG plant, whose purchases are as an ERP exports them."""

import html
import re

from tests.samples import MONTH
from tests.support import ROOT

CASES = ROOT / "tests" / "cases" / "exports"
HEADER = "fecha,planta,fuente,contrato,cantidad,valor_total,Estado"
SOUND = (
    "2026-02-03,Funza,Cusiana,FV-201,30000,60000000,Vigente",
    "2026-02-17,Funza,Apiay,FV-202,10000,24000000,Vigente",
)
_STANDING = {
    "empresas": "empresa\nGas de la Sabana",
    "parametros": "parametro,valor\nmes_compras,anterior",
    "distribucion": "planta,cilindro_kg,d\nFunza,18,1400",
    "cargos_municipales": "planta,municipio,codigo_dane,cilindro_kg,domicilio\nFunza,Funza,25286,18,450",
}


def erp(project, *rows, header=HEADER, **tables):
    return project.write(MONTH, _STANDING, compras="\n".join([header, *rows]), **tables)


def rules(*rows):
    return "\n".join(["hoja,encabezado,valor,accion", *(f"compras,{row}" for row in rows)])


def found(project, *month):
    return [(item["code"], item["cell"]) for item in project.findings(*month)]


def g_of(project):
    project.run()
    return project.table(MONTH, "cu_glp")[0]["g"]


def review_of(project):
    """The text of the month's review page."""
    page = (project.out / MONTH / "interno" / "revision.html").read_text(encoding="utf-8")
    return html.unescape(re.sub("<[^>]*>", "", page.partition("<main>")[2].replace("</td>", " ")))
