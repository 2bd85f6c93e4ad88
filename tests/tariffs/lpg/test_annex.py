"""From distributor to retailer (art. 11), and how a notice tells villages apart."""

import shutil

import pytest
from openpyxl import load_workbook

from tests.documents import text_of
from tests.samples import MONTH
from tests.support import Project
from tests.tariffs.lpg.plants import BEFORE, COMPANY, NEXT, bought, costs, row, selling, warned

RETAILER, OTHER = "Cilindros Ya", "Gas Llano"


def annex(project, month=MONTH, company="gas-sabana", kind="xlsx"):
    return project.out / month / "interno" / company / f"anexo_minoristas.{kind}"


def cells(path):
    return " ".join(str(cell) for sheet in load_workbook(path) for line in sheet.values for cell in line)


def distributing(price=1840):
    """Acacías serves only retailers."""
    return selling("Funza") | {
        "compras": [bought(1000, 2000), bought(500, price, "Apiay", "Acacías")],
        "distribucion": [
            row(cilindro_kg=18, d=1200),
            row(cilindro_kg=45, d="1100.55"),
            row("Acacías", cilindro_kg=18, d=1300),
        ],
    }


@pytest.fixture(scope="module")
def distributors(tmp_path_factory):
    """Two months of Gas Sabana, the second with Acacías selling from stock; and Gas Llano, with N."""
    project, other = (
        Project.at(tmp_path_factory.mktemp("distributors")),
        selling("Funza", company=OTHER, d=1250),
    )
    project.write(BEFORE, distributing()).write(
        MONTH,
        {name: distributing()[name] + rows for name, rows in other.items()},
        compras=[bought(1100, 2010), bought(700, 1900, company=OTHER)],
        costos_planta=[row("Acacías", sin_compras="sí")],
        parametros=f"parametro,valor,empresa\nn,45,{OTHER}",
    ).run(MONTH, formats="xlsx")
    return project


@pytest.fixture
def retailer(project, distributors):
    def prepare(*plants, annexes=("gas-sabana",), month=MONTH, dated=None, **tables):
        project.write(month, selling(*plants, company=RETAILER, d=None) | tables)
        for number, company in enumerate(annexes):
            shutil.copy(
                annex(distributors, dated or month, company), project.raw / month / f"recibido {number}.xlsx"
            )
        return project

    return prepare


def charge(d, plant="Funza", size=18):
    return [row(plant, RETAILER, cilindro_kg=size, d=d)]


def test_the_workbook_has_a_row_for_each_plant_and_size_with_one_that_sells_from_stock(distributors):
    assert list(load_workbook(annex(distributors))["anexo_minoristas"].values)[1:] == [
        (MONTH, COMPANY, "Acacías", 1840, 0, 18, 1300),
        (MONTH, COMPANY, "Funza", 2010, 0, 18, 1200),
        (MONTH, COMPANY, "Funza", 2010, 0, 45, 1100.55),
    ]


def test_a_retailer_computes_from_two_annexes_and_its_notice_names_both_distributors(retailer):
    project = retailer("Acacías", "Funza (Gas Llano)", annexes=("gas-sabana", "gas-llano"))
    assert costs(project, columns="gtnd") == {
        "Acacías": "1840.00 0.00 0.00 1300.00",
        "Funza (Gas Llano)": "1900.00 0.00 45.00 1250.00",
    }
    assert project.findings() == []
    assert (
        "recibido 0.xlsx, hoja «anexo_minoristas», celda D2"
        in project.cli("explain", "--planta", "Acacías").stdout
    )
    project.run(formats="xlsx")
    notice = cells(project.out / MONTH / "publico" / "cilindros-ya" / "tarifas.xlsx")
    assert COMPANY in notice and OTHER in notice
    assert not annex(project, company="cilindros-ya").exists()
    assert "se verifica" in project.cli("verify", MONTH).stdout


@pytest.mark.parametrize("name", ["Funza", "funza (gas sabana)"])
def test_a_lower_d_that_the_retailer_types_wins_under_either_name(retailer, name):
    assert costs(retailer("Funza", distribucion=charge(1150, name)), columns="gd") == {
        "Funza": "2010.00 1150.00"
    }


@pytest.mark.parametrize(
    ("given", "error"),
    [
        ({"distribucion": charge("1200.01")}, ("OUT_OF_RANGE", "distribucion.csv", "D2")),
        ({"dated": BEFORE}, ("CONFLICTING_INPUTS", "recibido 0.xlsx", "A2")),
        ({"annexes": ("gas-sabana", "gas-llano")}, ("UNKNOWN_REFERENCE", "cargos_municipales.csv", "B2")),
        ({"annexes": ()}, ("UNKNOWN_REFERENCE", "cargos_municipales.csv", "B2")),
        (
            {"costos_planta": [row("Funza", RETAILER, g=2100, t=0)]},
            ("CONFLICTING_INPUTS", "costos_planta.csv", "C2"),
        ),
    ],
)
def test_what_contradicts_an_annex_is_one_error_at_its_cell(retailer, given, error):
    assert retailer("Funza", **given).errors() == [error]


def test_a_d_above_that_of_a_distributor_in_the_same_month_is_an_error(project):
    own = selling("Funza", company=RETAILER, d=1201)
    tables = distributing() | {name: distributing()[name] + rows for name, rows in own.items()}
    project.write(MONTH, tables, costos_planta=[row("Funza", RETAILER, g=2000, t=0, distribuidor=COMPANY)])
    assert project.errors() == [("OUT_OF_RANGE", "distribucion.csv", "D5")]


def test_an_annex_that_serves_no_town_and_a_d_that_it_lacks_are_warned_of(retailer):
    charges = charge(1000, "Acacías", 9)
    project = retailer("Acacías", annexes=("gas-sabana", "gas-llano"), distribucion=charges)
    assert warned(project) == [
        ("NOT_COMPARED", "distribucion.csv", "D2"),
        ("IGNORED_SHEET", "recibido 1.xlsx", "C2"),
    ]


def test_next_month_asks_for_the_annex_and_the_typed_d_and_does_not_doubt_them(retailer, distributors):
    project = retailer("Funza", "Acacías", month=BEFORE, distribucion=charge(1150))
    assert "«recibido 0.xlsx»" in project.cli("new", MONTH).stdout
    book = load_workbook(path := project.raw / MONTH / "insumos.xlsx")
    assert list(book["distribucion"].values)[1:] == [(RETAILER, "Funza", 18, None, 1150)]
    book["distribucion"]["D2"] = 1160
    book.save(path)
    shutil.copy(annex(distributors), project.raw / MONTH)
    assert project.findings(MONTH) == []


def test_new_takes_an_annex_that_is_already_in_the_folder(retailer, distributors):
    project = retailer("Funza")
    (project.raw / NEXT).mkdir()
    shutil.copy(annex(distributors), project.raw / NEXT)
    assert "Se creó" in project.cli("new", NEXT).stdout


def test_a_correction_of_a_plant_that_serves_only_retailers_is_told_in_the_annex_alone(project):
    project.write(MONTH, distributing()).run()
    project.cli("close", MONTH)
    project.write(MONTH, distributing(1850)).run(MONTH, "--correct", "Precio de Apiay", formats="pdf,xlsx")
    change = "G de Acacías, de 1.840,00 a 1.850,00 $/kg"
    assert change in cells(annex(project)) and change in " ".join(text_of(annex(project, kind="pdf")).split())
    assert "Precio de Apiay" not in cells(project.out / MONTH / "publico" / "gas-sabana" / "tarifas.xlsx")
    assert "Gas Sabana · Acacías: 1.840,00 → 1.850,00" in project.cli("diff", MONTH).stdout
    assert "g = 1.850,00" in project.cli("explain", "--planta", "Acacías").stdout
    assert "se verifica" in project.cli("verify", MONTH).stdout


def test_a_village_is_printed_with_the_municipality_that_another_row_or_divipola_names(project):
    places = {"25286": "Funza", "25286001": "El Hato", "95001002": "El Hato"}
    towns = [
        row(municipio=name, codigo_dane=code, cilindro_kg=18, domicilio=800) for code, name in places.items()
    ]
    listed = "departamento,codigo,nombre\n25,25286,FUNZA\n95,95001,SAN JOSÉ DEL GUAVIARE"
    project.write(
        MONTH, selling("Funza"), compras=[bought(1000, 2000)], cargos_municipales=towns, divipola=listed
    )
    project.run(formats="xlsx")
    notice = cells(project.out / MONTH / "publico" / "gas-sabana" / "tarifas.xlsx")
    assert "El Hato Municipio de Funza" in notice and "El Hato Municipio de San José del Guaviare" in notice
    assert "se verifica" in project.cli("verify", MONTH).stdout
