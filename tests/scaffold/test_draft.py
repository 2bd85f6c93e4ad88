"""Which column `new --from` takes each header for."""

import pytest

from pipeline.inputs.files.sheet import Sheet
from pipeline.scaffold.blank import ToFill
from pipeline.scaffold.draft import Draft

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
    draft.add([(Sheet("ERP.xlsx", "ERP", [headers, [1] * len(headers)]), True)])
    guessed = {row["encabezado"]: row["columna"] for row in draft.equivalences if "encabezado" in row}
    assert guessed == PLAIN | meanings
