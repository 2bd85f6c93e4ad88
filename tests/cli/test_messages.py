"""What the analyst reads: one message for each cause, in the words of their own sheets and launchers."""

import pytest

from pipeline.basics.messages import with_launchers
from tests.documents import text_of
from tests.samples import BOUGHT, LPG, MONTH, NETWORK, a_month_later, edited, with_rows

MARKETS = [f"Redes Uno,Mercado {n},,1200,247.5,,3000" for n in range(2, 8)]
RANGES = [
    f"Redes Uno,Mercado {n},todos,0,,{text},"
    for n, text in zip(range(2, 8), ["500", "500", "500", "500", "alto", "bajo"], strict=True)
]


def test_one_cause_is_one_message_with_its_cells_and_the_json_keeps_each(project, tmp_path):
    project.write(MONTH, with_rows(with_rows(NETWORK, "mercados", *MARKETS), "rangos", *RANGES))
    assert [cell for *_, cell in project.errors()] == ["F3", "F4", "F5", "F6", "F7", "F8", "F10", "F11"]
    result = project.cli("check", "--page", tmp_path / "h.html", status=1)
    for text in (result.stderr, text_of(tmp_path / "h.html")):
        assert text.count("Falta «perdidas_pct»") == 1 and "Lo mismo pasa en F4, F5, F6, F7 y F8." in text
        assert "«alto»" in text and "Hay casos así en F11." in text
    assert "2 errores" in result.stdout


def test_names_that_are_each_missing_keep_their_own_messages(project):
    tables = with_rows(LPG, "tanques", "Gas Uno,Planta Nrte,Bello,,,1800", "Gas Uno,Planta Sur,Cali,,,1800")
    errors = project.write(MONTH, tables).cli("check", status=1).stderr
    assert "«Planta Nrte»" in errors and "«Planta Sur»" in errors


def test_a_message_calls_a_column_by_the_header_that_its_sheet_has(project):
    headed = edited(NETWORK, "mercados", "g,t,perdidas_pct", "Gas G ($/m³),t,Pérdidas (%)")
    (error,) = project.write(MONTH, edited(headed, "mercados", "3.5", "")).findings()
    assert error["message"].startswith("Falta «Pérdidas (%)»")
    (warning,) = project.write(MONTH, edited(headed, "mercados", "1200", "25000")).warnings("UNUSUAL_VALUE")
    assert warning["message"].startswith("«Gas G ($/m³)» se leyó")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ejecute «tarifas run 2026-03».", "Haga doble clic en «Publicar» (para 2026-03)."),
        (
            'Para corregirlo: tarifas run 2026-03 --correct "motivo"',
            "Para corregirlo: «Publicar» (para 2026-03)",
        ),
        (
            "Ejecute «tarifas run 2026-01..2026-03».",
            "Haga doble clic en «Publicar» (para cada mes, de 2026-01 a 2026-03).",
        ),
        ("Si no, ejecute «tarifas verify 2026-03».", "Si no, escriba «verify 2026-03» en «Otras»."),
        ("Son las tarifas de marzo", "Son las tarifas de marzo"),
    ],
)
def test_a_command_is_reworded_as_its_launcher(text, expected):
    assert with_launchers(text, {"run": "Publicar", "verify": ""}, "Otras") == expected


@pytest.mark.parametrize(
    ("text", "is_stale"),
    [
        ("Según la Resolución CREG 102 003 del 5 de febrero de 2026", False),
        ("El Decreto No. 123 de 2026 (marzo 3) y la Circular 7 de febrero de 2026", False),
        ("La Resolución 137 de 2013 rige estas tarifas desde el 1 de marzo de 2026", True),
    ],
)
def test_a_recital_that_dates_a_norm_is_no_stale_text(project, text, is_stale):
    words = {"textos": f"empresa,seccion,texto\nGas Uno,considerando,{text}"}
    project.write(MONTH, LPG | words).write("2026-04", a_month_later(LPG) | words)
    assert bool(project.findings("2026-04")) == is_stale


@pytest.mark.parametrize(
    ("costs", "codes"), [("12100000,2480000", []), ("1210000,248000", ["UNUSUAL_VALUE"])]
)
def test_a_market_that_is_simply_larger_is_not_warned_of(project, costs, codes):
    tables = BOUGHT
    for name, bought in (("Sur", "120,145000,29700"), ("Capital", f"10000,{costs}")):
        tables = with_rows(tables, "mercados", f"Redes Uno,{name},,,,3.5,3000")
        tables = with_rows(tables, "rangos", f"Redes Uno,{name},no residencial,0,,400,")
        tables = with_rows(tables, "compras_redes", f"Redes Uno,{name},X,{bought}")
    assert [item["code"] for item in project.write(MONTH, tables).findings()] == codes
