"""`filtros`, the columns that seem to need it, and the sheets that `equivalencias` leaves unread.

The two sound purchases give G = (30,000 × 2,000 + 10,000 × 2,400) / 40,000 = 2,100. A credit note of
5,000 kg at 2,400 makes it 72,000,000 / 35,000 = 2,057.14.
"""

import pytest

from tests.purchases import CASES, SOUND, erp, found, g_of, review_of, rules
from tests.samples import MONTH, NETWORK
from tests.support import Project
from tests.workbooks import save, workbook

VOIDED = "2026-02-16,Funza,Apiay,FV-200,10000,27000000,Anulada"
KNOWN = ("Estado,Vigente,cuenta", "Estado,Anulada,no cuenta", "Estado,Nota crédito,resta")


def test_a_voided_invoice_is_one_warning_that_offers_the_rule(tmp_path):
    (warning,) = Project(CASES / "voided-invoice", tmp_path).findings()
    assert (warning["code"], warning["file"], warning["cell"]) == ("ROWS_SET_APART", "Compras ERP.xlsx", "G4")
    assert "Compras ERP* | Estado | Anulada | no cuenta" in warning["message"]


def test_filtered_rows_give_the_right_g_and_the_review_replays_from_the_record(tmp_path):
    project = Project(CASES / "filtered-rows", tmp_path)
    assert project.run(formats="csv,html").stderr == ""
    assert project.table(MONTH, "cu_glp")[0]["g"] == "2057.14"
    page = review_of(project)
    for text in (
        "Mes sin conciliar",
        "35.000",
        "72.000.000",
        "FV-200",
        "No cuenta. «Documento» dice «Flete»",
    ):
        assert text in page
    assert "Resta. «Documento» dice «Nota crédito»" in page
    assert "se verifica" in project.cli("verify", MONTH).stdout


@pytest.mark.parametrize("figures", ["5000,12000000", "-5000,-12000000", "5000,-12000000", "-5000,12000000"])
def test_a_row_subtracts_whatever_its_signs(project, figures):
    erp(project, *SOUND, f"2026-02-20,Funza,Apiay,NC-7,{figures},NOTA CREDITO", filtros=rules(*KNOWN))
    assert g_of(project) == "2057.14"


@pytest.mark.parametrize("figures", ["5,2400000", "-5,2400000", "5,-2400000"])
def test_a_row_with_a_price_and_in_tonnes_subtracts_too(project, figures):
    rows = "2026-02-03,Funza,Cusiana,A,30,2000000,Vigente", "2026-02-04,Funza,Apiay,B,10,2400000,Vigente"
    header = "fecha,planta,fuente,contrato,cantidad_kg,precio_kg,Estado".replace(
        "_kg,precio_kg", " (t),precio ($/t)"
    )
    note = f"2026-02-20,Funza,Apiay,NC,{figures},Nota crédito"
    assert g_of(erp(project, *rows, note, header=header, filtros=rules(*KNOWN))) == "2057.14"


def test_a_network_purchase_subtracts_and_cannot_take_back_more_than_was_bought(project):
    def month(volume):
        return project.write(
            MONTH,
            NETWORK,
            mercados="empresa,mercado,perdidas_pct,cargo_fijo\nRedes Uno,Centro,3.5,3000",
            compras_redes=f"""empresa,mercado,fuente,volumen_m3,costo_gas,costo_transporte,Tipo
                Redes Uno,Centro,Campo,1200,1500000,300000,F
                Redes Uno,Centro,Campo,{volume},300000,52500,NC""",
            filtros="hoja,encabezado,valor,accion\ncompras_redes,Tipo,F,cuenta\ncompras_redes,Tipo,NC,resta",
        )

    assert month(1200).errors() == [("OUT_OF_RANGE", "compras_redes.csv", "D3")]
    month(200).run()
    assert {(row["g"], row["t"]) for row in project.table(MONTH, "cu_redes") if row["g"]} == {
        ("1200.00", "247.50")
    }


def test_a_value_that_no_rule_names_is_one_error_that_gives_the_row_to_add(project):
    new = VOIDED.replace("Anulada", "En disputa")
    (error,) = erp(project, *SOUND, new, new, filtros=rules(*KNOWN)).findings()
    assert (error["code"], error["cell"]) == ("MAPPING_UNFIT", "G4")
    assert "compras | Estado | En disputa |" in error["message"]


@pytest.mark.parametrize(
    ("row", "more"),
    [
        (VOIDED.replace("Anulada", ""), "Estado,,no cuenta"),
        (VOIDED.replace("Anulada", "Otra"), "Estado,*,no cuenta"),
        (VOIDED.replace("Anulada", ""), "Estado,*,no cuenta"),
        (VOIDED.replace("Anulada", "007"), "Estado,7,no cuenta"),
        ("2026-01-16,Funza,Apiay,FV-1,10000,27000000,Sin regla", "Estado,Otra,cuenta"),
        (",,,FV-200,pendiente,#REF!,Anulada", "Estado,Otra,cuenta"),
        ("2026-02-17,Funza,Subtotal,,40000,84000000,Suma", "Estado,Suma,no cuenta"),
        ("2026-02-20,Funza,Fletes,NC-7,5000,900000,Nota crédito", "fuente,Fletes,no cuenta|fuente,*,cuenta"),
    ],
)
def test_a_row_that_does_not_count_leaves_no_trace(project, row, more):
    erp(project, *SOUND, row, filtros=rules(*KNOWN, *more.split("|")))
    assert found(project) == [] and g_of(project) == "2100.00"


@pytest.mark.parametrize(
    ("total", "codes"),
    [("55000,123000000", []), ("35000,72000000", []), ("35000,84000000", ["TOTAL_MISMATCH"])],
)
def test_the_exports_own_total_may_be_of_its_rows_as_they_stand_or_as_they_count(project, total, codes):
    note = "2026-02-20,Funza,Apiay,NC-7,5000,12000000,Nota crédito"
    erp(project, *SOUND, VOIDED, note, f"Total,,,,{total},", filtros=rules(*KNOWN))
    assert [code for code, _ in found(project)] == codes


def test_a_freight_line_may_be_in_a_unit_of_its_own(project):
    rows = [f"{row},KG" for row in SOUND] + ["2026-02-20,Funza,Fletes,FT,1,900000,Anulada,VIAJE"]
    erp(
        project,
        *rows,
        header="fecha,planta,fuente,contrato,cantidad,valor_total,Estado,UM",
        filtros=rules(*KNOWN),
    )
    assert found(project) == [] and g_of(project) == "2100.00"


@pytest.mark.parametrize(
    ("rule", "error"),
    [
        ("compars,Estado,Otra,cuenta", ("MAPPING_UNFIT", "filtros.csv", "A5")),
        ("compras,Estadio,Otra,cuenta", ("MAPPING_UNFIT", "filtros.csv", "B5")),
        ("compras,Estado,anulada,cuenta", ("DUPLICATE_KEY", "filtros.csv", "D5")),
        ("compras,Estado,Otra,quitar", ("INVALID_VALUE", "filtros.csv", "D5")),
        ("distribucion,planta,*,resta", ("MAPPING_UNFIT", "filtros.csv", "D5")),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(project, rule, error):
    assert erp(project, *SOUND, VOIDED, filtros=f"{rules(*KNOWN)}\n{rule}").errors() == [error]


def test_a_plant_whose_rows_are_all_left_out_is_told_why(project):
    (error,) = erp(project, VOIDED, filtros=rules(*KNOWN)).findings()
    assert error["code"] == "UNKNOWN_REFERENCE" and "«Estado» dice «Anulada»" in error["message"]


def test_a_merged_cell_rules_every_row_that_it_spans(project):
    erp(project, *SOUND, VOIDED, VOIDED.replace("Anulada", ""), filtros=rules(*KNOWN, "Estado,,cuenta"))
    path = project.raw / MONTH / "compras.csv"
    book = workbook({"compras": path.read_text(encoding="utf-8")})
    book["compras"].merge_cells("G4:G5")
    path.unlink()
    save(book, path.with_suffix(".xlsx"))
    assert g_of(project) == "2100.00"


@pytest.mark.parametrize(
    ("values", "filtros", "codes"),
    [
        ("V V A", None, ["ROWS_SET_APART"]),
        ("_ _ X", None, ["ROWS_SET_APART"]),
        ("101 101 101 102 122", None, ["ROWS_SET_APART"]),
        ("V V V", None, ["IGNORED_COLUMN"]),
        ("F1 F2 F3 F3", None, ["IGNORED_COLUMN"]),
        ("V V A", rules("Estado,*,cuenta"), []),
    ],
)
def test_only_a_column_that_sets_a_few_rows_apart_and_has_no_rule_is_doubted(project, values, filtros, codes):
    rows = (
        f"2026-02-03,Funza,Apiay,FV-{n},10000,24000000,{value.strip('_')}"
        for n, value in enumerate(values.split())
    )
    assert [item["code"] for item in erp(project, *rows, filtros=filtros).findings()] == codes


def test_an_answer_about_one_voided_invoice_does_not_cover_another(project):
    (warning,) = erp(project, *SOUND, VOIDED).findings()
    answer = f"clave,motivo\n{warning['message'][-7:-1]},Sí cuenta"
    assert found(erp(project, VOIDED, *SOUND, confirmaciones=answer)) == []
    assert found(erp(project, *SOUND, VOIDED.replace("FV-200", "FV-300"))) == [("ROWS_SET_APART", "G4")]


@pytest.mark.parametrize("name", ["*", "Borrador*", "borrador tanques"])
def test_a_sheet_is_left_unread_by_its_name_or_with_all_the_rest(project, name):
    erp(project, *SOUND, filtros=rules(*KNOWN), equivalencias=f"hoja,tabla\n{name},ignorar")
    project.write(MONTH, {"Borrador tanques": "Municipio,Cargo\nFunza,#REF!"})
    assert project.run(formats="csv,html").stderr == "" and "Borrador tanques.csv" in review_of(project)


def test_a_sheet_with_a_tables_name_is_unread_only_if_it_is_named_in_full(project):
    tanks = "planta,municipio,cargo\nFunza,Funza,900"
    for name, channels in (("tanq*", {"domicilio", "tanque"}), ("tanques", {"domicilio"})):
        erp(project, *SOUND, tanques=tanks, equivalencias=f"hoja,tabla\n{name},ignorar").run()
        assert {row["canal"] for row in project.table(MONTH, "cu_glp")} == channels


def test_any_other_row_of_equivalencias_still_needs_its_column(project):
    erp(project, *SOUND, equivalencias="hoja,tabla,columna,encabezado\ncompras,compras,,Estado")
    assert project.errors() == [("MISSING_VALUE", "equivalencias.csv", "C2")]
