"""`control`: the purchases that count must add up to the ledger's totals."""

import random

import pytest

from tests.purchases import CASES, HEADER, SOUND, erp, found, review_of, rules
from tests.samples import BOTH, LPG, MONTH, NETWORK
from tests.support import Project

TOTALS = "empresa,planta,mercado,cantidad_kg,valor"
QUIET = rules("Estado,Anulada,no cuenta", "Estado,*,cuenta")


def month(project, *totals, rows=SOUND, header=HEADER):
    return erp(project, *rows, header=header, filtros=QUIET, control="\n".join([TOTALS, *totals]))


def test_a_total_that_agrees_gives_no_finding_and_the_review_says_so(tmp_path):
    project = Project(CASES / "control-total-agrees", tmp_path)
    assert project.run(formats="csv,html").stderr == ""
    assert "Mes conciliado." in review_of(project) and "se verifica" in project.cli("verify", MONTH).stdout


def test_a_total_that_disagrees_is_refused_with_both_sums_and_the_invoice(tmp_path):
    (error,) = Project(CASES / "control-total-disagrees", tmp_path).findings()
    assert (error["code"], error["sheet"], error["cell"]) == ("CONTROL_MISMATCH", "control", "B2")
    for text in (
        "50.000 kg",
        "40.000 kg",
        "111.000.000",
        "84.000.000",
        "no contara Planta Funza · Apiay · FV-200",
    ):
        assert text in error["message"]
    assert "FV-202" not in error["message"]


@pytest.mark.parametrize(
    ("totals", "findings"),
    [
        ([",Funza,,40002,83999998"], []),
        ([",Funza,,40003,84000000"], [("CONTROL_MISMATCH", "D2")]),
        ([",Funza,,40000,83999997"], [("CONTROL_MISMATCH", "E2")]),
        ([",FUNZA,,,84000000", ",,,40000,"], []),
        ([",Funza,,,", ",Planta que no existe,,,", "Gas de la Sabana,,,,"], []),
        ([",Funza,,40000,84000000", ",Cerrada,,0,0", "Gas de la Sabana,,,40000,84000000"], []),
        ([",Funza,,0,"], [("CONTROL_MISMATCH", "D2")]),
        ([",,,1,1", ",Funza,,1,1"], [("CONTROL_MISMATCH", "D3")]),
        ([",Funsa,,40000,"], [("CONTROL_MISMATCH", "B2")]),
        (["Otra,Funza,,40000,"], [("CONTROL_MISMATCH", "A2")]),
        ([",Funza,Centro,,84000000"], [("CONFLICTING_INPUTS", "C2")]),
        ([",Funza,,mucho,"], [("NOT_A_NUMBER", "D2")]),
    ],
)
def test_each_total_is_held_to_a_kilo_or_a_peso_a_row_and_a_blank_one_to_nothing(project, totals, findings):
    assert found(month(project, *totals)) == findings


@pytest.mark.parametrize(
    "control", ["valor\n84000001", "cantidad (t)\n40", "planta,valor,Nota\nFunza,84000000,"]
)
def test_a_sheet_with_only_some_columns_is_reconciled(project, control):
    erp(project, *SOUND, control=control).run(formats="csv,html")
    assert "Mes conciliado." in review_of(project)


@pytest.mark.parametrize("name", ["Control", "Filtros"])
@pytest.mark.parametrize("text", ["Fecha,Revisó,Valor\n2026-03-01,Ana,5", "Planta,Estado\nFunza,Bien"])
def test_a_sheet_of_the_analysts_with_a_new_tables_name_stays_ignored(project, name, text):
    erp(project, *(row.rpartition(",")[0] for row in SOUND), header=HEADER.rpartition(",")[0], **{name: text})
    assert found(project) == [("IGNORED_SHEET", None)]


def test_the_value_is_the_gas_alone_before_any_cap(project):
    """30,000 × 2,000.50 + 10,000 × 2,300.25, though the first is capped at 1,900 and comes by pipeline."""
    purchases = LPG["compras"].replace(",2100,", ",1900,")
    assert project.write(MONTH, LPG, compras=purchases, control="valor\n83017500").errors() == []


def test_a_rounded_price_gives_way_to_its_total_and_a_wrong_one_does_not(project):
    header, row = f"{HEADER},precio_kg", "2026-02-03,Funza,Cusiana,FV-201,30000,60010000,Vigente"
    assert month(project, ",,,,60010000", rows=[f"{row},2000.33"], header=header).errors() == []
    assert month(project, ",,,,60010000", rows=[f"{row},2100"], header=header).errors() == [
        ("CONTROL_MISMATCH", "control.csv", "E2")
    ]


@pytest.mark.parametrize(
    ("rows", "total", "words"),
    [
        (
            ["2026-02-20,Funza,Apiay,NC-7,5000,12000000,Nota"],
            "35000,72000000",
            "restara Funza · Apiay · NC-7",
        ),
        (
            ["2026-03-01,Funza,Apiay,FV-9,5000,12000000,Vigente"],
            "45000,96000000",
            "si contara Funza · Apiay · FV-9",
        ),
        (
            ["2026-02-20,Funza,Apiay,FV-9,5000,12000000,Anulada"],
            "45000,96000000",
            "si contara Funza · Apiay · FV-9",
        ),
        (
            ["2026-02-20,Funza,Apiay,FV-9,5,12000000,Vigente"],
            "45000,96000000",
            "en toneladas Funza · Apiay · FV-9",
        ),
        (SOUND, "40000,84000000", "no contaran Funza · Cusiana · FV-201 (compras.csv, celda A4) y"),
        (
            ["2026-02-20,Funza,A,X-1,700,1500000,V", "2026-02-20,Funza,B,X-2,900,1700000,V"],
            "40000,84000000",
            "X-2",
        ),
        ([], "47000,99000000", "faltan 7.000 kg y $ 15.000.000. Ninguna de las filas"),
    ],
)
def test_the_error_names_the_rows_that_would_explain_the_difference(project, rows, total, words):
    (error,) = month(project, f",Funza,,{total}", rows=[*SOUND, *rows]).findings(severity="error")
    assert words in error["message"]


def test_a_purchase_that_cannot_be_read_is_not_also_a_mismatch(project):
    rows = SOUND[0], SOUND[1].replace("10000", "diez mil")
    assert found(month(project, ",,,40000,", rows=rows)) == [("NOT_A_NUMBER", "E3")]


def test_a_network_adds_gas_and_transport_at_the_tariffs_rate_and_has_no_kilos(project):
    """300 USD × 4,000 + 247,500 pesos."""
    tables = BOTH | {
        "parametros": f"{LPG['parametros'].strip()}\ntrm,4000",
        "mercados": "empresa,mercado,perdidas_pct,cargo_fijo\nRedes Uno,Centro,3.5,3000",
        "compras_redes": """empresa,mercado,fuente,volumen,costo_gas,costo_transporte,moneda,moneda_transporte
            Redes Uno,Centro,Campo,1000,300,247500,USD,COP""",
    }

    def findings(total):
        return [
            item
            for item in found(project.write(MONTH, tables, control=f"{TOTALS}\n{total}"))
            if item not in usual
        ]

    usual = found(project.write(MONTH, tables))
    assert findings(",,Centro,,1447500") == findings("Redes Uno,,,,1447500") == []
    project.run(formats="csv,html")
    assert "Mes conciliado en parte." in review_of(project)
    assert findings(",,Centro,,1200000") == [("CONTROL_MISMATCH", "E2")]
    assert findings(",,Centro,1000,1447500") == [("IGNORED_VALUE", "D2")]
    assert findings(",,,,1447500") == [("MISSING_VALUE", "A2")]


def test_a_purchase_in_dollars_that_no_tariff_uses_needs_no_rate_for_the_review(project):
    project.write(
        MONTH,
        mercados="empresa,mercado,cargo_fijo\nRedes Uno,Centro,3000",
        rangos="empresa,mercado,tipo_usuario,desde_m3,cuv\nRedes Uno,Centro,todos,0,2000",
        compras_redes="empresa,mercado,fuente,volumen,costo_gas,costo_transporte,moneda\n"
        "Redes Uno,Centro,A,9,3,1,USD",
    ).run(formats="csv,html")
    assert "Mes conciliado" not in review_of(project)


@pytest.mark.parametrize(
    ("totals", "errors"),
    [
        ("Centro,247500\n,1447500", []),
        ("Centro,1447500", [("CONTROL_MISMATCH", "control.csv", "B2")]),
        (",1847500", [("CONTROL_MISMATCH", "control.csv", "B2")]),
    ],
)
def test_invoices_are_filtered_and_matched_on_their_own_market(project, totals, errors):
    """The company's gas is (100 − 25) × 4 USD × 4,000 = 1,200,000, and Centro's transport 247,500."""
    project.write(
        MONTH,
        NETWORK,
        parametros="parametro,valor\ntrm,4000",
        mercados="empresa,mercado,volumen_m3,perdidas_pct,cargo_fijo\nRedes Uno,Centro,1000,3.5,3000",
        facturas_redes="""empresa,mercado,componente,concepto,cantidad,precio,valor,moneda,Tipo
            Redes Uno,,g,Suministro,100,4,,USD,F
            Redes Uno,,g,Devolución,25,4,,USD,NC
            Redes Uno,,g,Suministro,100,4,,USD,Anulada
            Redes Uno,Centro,t,Transporte,,,247500,COP,F""",
        filtros="hoja,encabezado,valor,accion\n*,Tipo,F,cuenta\n*,Tipo,NC,resta\n*,Tipo,Anulada,no cuenta",
        control=f"mercado,valor\n{totals}",
    )
    assert project.errors() == errors
    if not errors:
        project.run(formats="csv,html")
        assert project.row(MONTH, "cu_redes", tipo_usuario="residencial", desde_m3="0")["cuv"] == "2000.00"
        assert (
            "Mes conciliado." in review_of(project) and "se verifica" in project.cli("verify", MONTH).stdout
        )


def test_a_total_with_no_purchases_behind_it_is_refused(project):
    project.write(MONTH, NETWORK, control="mercado,valor\nCentro,5000000")
    assert project.errors() == [("CONTROL_MISMATCH", "control.csv", "A2")]


def spoilt(rows, at):
    """Each way to spoil an export, as rows of a plant, a source, an invoice, a quantity, pesos and a unit."""
    before, (plant, source, invoice, kilos, pesos, _), after = rows[:at], rows[at], rows[at + 1 :]
    own = [row for row in rows if row[0] == plant]
    subtotal = (plant, "Varios", "Acumulado", sum(row[3] for row in own), sum(row[4] for row in own), "kg")
    return {
        "doubled": [*rows, rows[at]],
        "dropped": before + after,
        "voided": [*before, (plant, source, "FV-0", kilos + 500, pesos + 900_000, "kg"), rows[at], *after],
        "tonnes called kilos": [*before, (plant, source, invoice, kilos / 1000, pesos, "kg"), *after],
        "kilos called tonnes": [*before, (plant, source, invoice, kilos, pesos, "t"), *after],
        "pounds": [*before, (plant, source, invoice, round(kilos / 0.4536), pesos, "kg"), *after],
        "thousands of pesos": [*before, (plant, source, invoice, kilos, pesos // 1000, "kg"), *after],
        "subtotal": [*rows, subtotal],
    }


@pytest.mark.parametrize("seed", range(8))
def test_the_control_total_catches_every_spoilt_export_and_passes_the_sound_one(project, seed):
    dice, plants = random.Random(seed), ("Funza", "Tunja")
    rows = [
        (
            plants[n % 2],
            dice.choice(("Apiay", "Cusiana")),
            f"FV-{n + 1}",
            kilos,
            kilos * dice.randint(1900, 2500),
            "kg",
        )
        for n in range(dice.randint(4, 30))
        for kilos in [dice.randrange(1000, 60_000, 10)]
    ]
    groups = {plant: [row for row in rows if row[0] == plant] for plant in plants} if seed % 2 else {"": rows}
    totals = [f",{name},,{sum(r[3] for r in own)},{sum(r[4] for r in own)}" for name, own in groups.items()]

    def errors(export):
        lines = [f"2026-02-10,{','.join(map(str, row))},V" for row in export]
        month(
            project,
            *totals,
            rows=lines,
            header="fecha,planta,fuente,contrato,cantidad,valor_total,unidad,Estado",
        )
        project.write(MONTH, parametros="parametro,valor\nseparador_decimal,punto")
        return project.findings(severity="error")

    assert errors(rows) == []
    at = dice.randrange(len(rows))
    culprits = {"voided": "FV-0", "subtotal": "Acumulado"}
    culprits |= dict.fromkeys(("doubled", "tonnes called kilos", "kilos called tonnes"), rows[at][2])
    for way, export in spoilt(rows, at).items():
        (error,) = errors(export)
        assert error["code"] == "CONTROL_MISMATCH", way
        assert way not in culprits or f"{culprits[way]} (" in error["message"], way
