"""EPM's published tariffs for the Valle de Aburrá (datos.gov.co, set ekup-y869), run month by month."""

import shutil
from decimal import Decimal

import pytest

from tests.reference.figures import shifted
from tests.support import REAL_FILES, Project, needs_real_files, read_csv

pytestmark = needs_real_files

NAMES = "Enero Febrero Marzo Abril Mayo Junio Julio Agosto Septiembre Octubre Noviembre Diciembre"
MONTHS = [shifted("2023-04", ahead) for ahead in range(21)]
CONSUMPTION = {"1": "10.4", "2": "10.75"}  # Fitted: EPM does not publish them.
KEY = {"empresa": "EPM", "mercado": "Valle de Aburrá"}
EXEMPT, BUSINESS = "Cogeneración", "comercial"


@pytest.fixture(scope="module")
def printed():
    """By month and user: the fixed charge, and the variable one up to subsistence and above it."""
    rows = {}
    for row in read_csv(REAL_FILES / "tarifas" / "EPM_gas_2017-2025.csv"):
        month = f"{row['year']}-{NAMES.split().index(row['mes']) + 1:02}"
        user = row["estrato"] if row["sector"] == "Residencial" else BUSINESS
        columns = ("cargo_fijo", "cargo_por_consumo_menor", "cargo_por_consumo_mayor")
        rows[month, EXEMPT if "exentos" in row["estrato"] else user] = [
            Decimal(row[name]) for name in columns
        ]
    return rows


def write(project, month, market, ranges, **tables):
    project.write(
        month,
        parametros="parametro,valor\nrezago_indices,2\nseparador_decimal,punto",
        mercados=[KEY | market],
        rangos=[KEY | {"desde_m3": 0} | row for row in ranges],
        **tables,
    )
    shutil.copy(REAL_FILES / "dane" / "IPC_Indices_ene2026.xlsx", project.raw / month)


@pytest.fixture(scope="module")
def replayed(printed, tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("epm"))
    for month in MONTHS:
        (fixed, cuv, _), other = printed[month, "4"], printed[month, EXEMPT][1]
        ranges = [
            {"tipo_usuario": "residencial", "cuv": cuv},
            {"tipo_usuario": "no residencial", "cuv": other},
            {"tipo_usuario": EXEMPT, "cuv": other, "contribucion": "no"},
        ]
        subsidies = [
            KEY
            | {"estrato": stratum, "consumo_promedio_m3": consumption}
            | {"tarifa": printed[month, stratum][1] if month == MONTHS[0] else None}
            for stratum, consumption in CONSUMPTION.items()
        ]
        write(project, month, {"cargo_fijo": fixed}, ranges, subsidios=subsidies)
    project.run(MONTHS[-1])
    return project


def gaps(project, printed, users):
    for month in MONTHS:
        for user in users:
            name = f"estrato {user}" if user.isdigit() else user
            row = project.row(month, "tarifas_usuario", usuario=name, desde_m3="0")
            ours = Decimal(row["cargo_fijo"]), Decimal(row["cargo_variable"])
            yield from (
                abs(figure - theirs) for figure, theirs in zip(ours, printed[month, user], strict=False)
            )


def test_every_subsidised_tariff_is_within_a_peso(replayed, printed):
    assert max(gaps(replayed, printed, "12")) < 1


def test_every_contribution_is_within_a_centavo(replayed, printed):
    assert max(gaps(replayed, printed, [*"3456", BUSINESS, EXEMPT])) <= Decimal("0.01")


def test_the_fixed_charge_follows_the_ipc_a_month_behind_except_where_epm_repeated_it(project, printed):
    market = {
        "cargo_fijo": "3644.01",
        "cargo_fijo_mes_base": "2022-12",
        "cargo_fijo_productividad_pct": "0.125",
    }
    months = [shifted("2023-02", ahead) for ahead in range(25)]
    for month in months:
        write(project, month, market, [{"tipo_usuario": "todos", "cuv": 2000}])
    project.run(months[-1])
    missed = [
        month
        for month in months
        if abs(Decimal(project.row(month, "cu_redes")["cargo_fijo"]) - printed[month, "4"][0])
        > Decimal("0.3")
    ]
    assert len(missed) == 4
    assert all(printed[month, "4"][0] == printed[shifted(month, -1), "4"][0] for month in missed)
