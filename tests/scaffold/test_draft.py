"""Which column `new --from` takes each header for."""

import pytest
from openpyxl import load_workbook

from pipeline.inputs.files.sheet import Sheet
from pipeline.scaffold.blank import ToFill
from pipeline.scaffold.draft import Draft
from tests.new_workbooks import NEXT, new_workbook, records, yellow
from tests.workbooks import save, workbook

PLAIN = {"Bodega": "planta", "Proveedor": "fuente", "Cantidad (kg)": "cantidad_kg"}
BLANK = ToFill()


@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize(
    "meanings",
    [
        {"Fecha vencimiento": "ignorar", "Fecha factura": "fecha", "Factura": "contrato"},
        {"Valor unitario": "precio_kg", "Valor IVA": "ignorar", "Valor total": "valor_total"},
        {"Fecha vencimiento": BLANK, "Valor IVA": BLANK},
        {"Subtotal": BLANK, "Total": BLANK},
        {"Contarto": "contrato", "Galones": "ignorar"},
    ],
)
def test_the_best_header_wins_and_a_weak_or_tied_one_is_left_blank(meanings, order):
    headers, draft = list(order(PLAIN | meanings)), Draft()
    draft.add([(Sheet("ERP.xlsx", "ERP", [headers, ["x"] * len(headers)]), True)])
    guessed = {row["encabezado"]: row["columna"] for row in draft.equivalences if "encabezado" in row}
    assert guessed == PLAIN | meanings


def drafted(project, tmp_path, text, *arguments):
    """Each row that `new --from` proposes for a sheet, as its table, its column and its header."""
    path = save(workbook({"Mis datos": text}), tmp_path / "libro.xlsx")
    book = new_workbook(project, *arguments, "--from", path)
    return {
        (row["tabla"], row.get("columna"), row.get("encabezado")) for row in records(book["equivalencias"])
    }


@pytest.mark.parametrize(
    ("regime", "table"), [("glp", "compras"), ("redes", ("compras_redes", "facturas_redes"))]
)
def test_it_keeps_to_the_regime(project, tmp_path, regime, table):
    text = "Proveedor,Contrato,Volumen,Valor total,Fecha\nCampo,C-1,5000,900000,2026-03-01"
    ((guessed,),) = [{name for name, *_ in drafted(project, tmp_path, text, "--regime", regime)}]
    assert guessed in ([table] if isinstance(table, str) else table)


def test_it_knows_a_notices_symbols_and_asks_about_other_figures(project, tmp_path):
    text = """Mercado,Gm ($/m3),"Tm,i,j",TVm,p (%),Dm ($/m3),Cf ($/factura),Ajuste,Responsable
        Centro,1200,247.5,0,3.5,500,3000,15,Ana"""
    assert drafted(project, tmp_path, text, "--regime", "redes") == {
        ("mercados", "mercado", "Mercado"),
        ("mercados", "g", "Gm ($/m3)"),
        ("mercados", "t", "Tm,i,j"),
        ("mercados", "t_terrestre", "TVm"),
        ("mercados", "perdidas_pct", "p (%)"),
        ("mercados", "cargo_fijo", "Cf ($/factura)"),
        ("mercados", None, "Ajuste"),
        ("mercados", "ignorar", "Responsable"),
        ("rangos", "mercado", "Mercado"),
        ("rangos", "d", "Dm ($/m3)"),
        ("rangos", "tipo_usuario", None),
        ("rangos", "desde_m3", None),
    }


def test_a_draft_of_symbols_publishes_once_it_is_confirmed(project, tmp_path):
    """(1,200 + 247.50) / (1 − 3.5%) + 500."""
    drafted(project, tmp_path, "Mercado,Gm,Tm,p,Dm,Cf\nCentro,1200,247.5,3.5,500,3000")
    book = load_workbook(path := project.raw / NEXT / "insumos.xlsx")
    answers = {"confirmado": "sí", "empresa": "Redes Uno", "tipo_usuario": "todos", "desde_m3": 0}
    for (sheet, name, row), cell in yellow(book).items():
        if sheet != "control":
            cell.value = answers[book[sheet].cell(row, 3).value if name == "valor" else name]
    book.save(path)
    assert {item["code"] for item in project.findings(NEXT)} <= {"NO_SUBSIDY"}
    project.run(NEXT)
    assert project.table(NEXT, "cu_redes")[0]["cuv"] == "2000.00"
