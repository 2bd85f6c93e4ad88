"""Months stored in each format, which every later release must verify, explain and continue from.

Each fixture has the 1998 example, and then the two samples with a tariff option, closed and corrected once.
From format 2 on, D comes from a price list by cylinder, and a warning is confirmed. Format 3 adds a control
total and who approved.
Its option went from 1,900 to CUvA = 1,938, and left SA = (2,000 − 1,938) × 1,000 × 1.01 = 62,620.
"""

import json
import shutil

import pytest

from tests.samples import BOTH, LPG_COSTS, MONTH, edited, lpg_costs
from tests.support import ROOT

FINGERPRINTS = {
    "format-1": {
        "current": "084c3f324d262920c6a1326c00c848ea24c82500d66ef35d8b5e8720cb96699b",
        "replaced": "7c26f9dcac25c2ff5497c2c6dd63da56db398f53aedff1c89b8c2ac884c1199d",
        "1998": "5e16fac227ba1ed22fbef28238d9e361d6ccfc0786fffb6ee427be99bc656535",
    },
    "format-2": {
        "current": "e1260fc41153823b2ecd0df4739a262789cf5cd1d829176f4ba75756006a4be4",
        "replaced": "1abe3733e1fae6d0a5169519db08852450eae3e92bd46873b44691a19e37fa3e",
        "1998": "e7f4b511ce7ae819cd5a2ffa2830451e8fa631c2e4b43a61afd4838b8a083d6f",
    },
    "format-3": {
        "current": "785d796c62c2d3af996d3e0f5232e9fb530a4bd9ffe25c6b1a12d016625e4be7",
        "replaced": "b1838ea1e09b35a1d7bac516af9c7282b815e06e6e089b7cfc30599efdc5a342",
        "1998": "c2809288ea54dc4213562920773ee0f6e61e23b4aa02817d309fafd1d27d37a8",
    },
}
VERSIONS = {"current": (MONTH,), "replaced": (MONTH, "--version", 1), "1998": ("1998-03",)}
NEXT = "2026-04"


@pytest.fixture(params=FINGERPRINTS)
def fixture(request):
    return ROOT / "tests" / "fixtures" / request.param


@pytest.fixture
def stored(project, fixture):
    shutil.copytree(fixture, project.out)
    return project


@pytest.mark.parametrize("version", VERSIONS)
def test_each_version_verifies_with_the_fingerprint_it_had(stored, fixture, version):
    fingerprint = FINGERPRINTS[fixture.name][version]
    assert "se verifica" in stored.cli("verify", *VERSIONS[version], "--fingerprint", fingerprint).stdout


def test_a_month_with_invoices_and_last_months_tables_verifies_from_its_folder_alone(project):
    folder = ROOT / "tests" / "fixtures" / "format-3-later-month" / "2026-11"
    fingerprint = "8047b89109919dcc8891d071d7121faf32375aaa1e90040870b73998bc9f88e4"
    assert (
        "se verifica"
        in project.cli("verify", folder.name, "--folder", folder, "--fingerprint", fingerprint).stdout
    )


def test_the_month_is_still_closed_and_can_be_traced_and_compared(stored):
    months = json.loads(stored.cli("status", "--json", "--today", "2026-03-20").stdout)["months"]
    states = {month["month"]: month["state"] for month in months}
    assert (states["1998-03"], states[MONTH]) == ("published", "closed")
    tank = ("--municipio", "Medellín", "--canal", "tanque")
    assert "cu = 4.006,44" in stored.cli("explain", MONTH, *tank).stdout
    assert "cu = 4.086,44" in stored.cli("explain", MONTH, *tank, "--version", 1).stdout
    assert "se cobró de más 80,00 $/kg" in stored.cli("diff", MONTH).stdout


def test_its_workbook_still_gives_its_tariffs(project, fixture):
    shutil.copytree(fixture / MONTH / "auditoria" / "entradas", project.raw / MONTH)
    project.run(MONTH)
    assert lpg_costs(project) == LPG_COSTS


def test_the_next_month_continues_from_it(stored, fixture):
    tables = edited(edited(BOTH, "compras", "2000.5", "2100"), "mercados", "1200", "1296.5")
    stored.write(
        NEXT,
        tables,
        indices="mes,ipc\n2026-03,151.5",  # February's, 150, is in the state.
        subsidios="empresa,mercado,estrato,consumo_promedio_m3\nRedes Uno,Centro,1,12\nRedes Uno,Centro,2,15",
        opcion_tarifaria="""
            empresa,mercado,tipo_usuario,pv_pct,ventas_anterior_m3,interes_pct
            Redes Uno,Centro,residencial,2,1000,1
        """,
    ).run(NEXT)

    # G goes from 2,075.44 to (3 × 2,100 + 2,300.25) / 4 = 2,150.06, which is 103.595% of it.
    indices = stored.row(NEXT, "indices_glp", canal="tanque")
    assert (indices["mes_base"], indices["i_g"]) == (MONTH, "103.60")
    # Meq rises by over 4%, so 990 and 1,210 follow the IPC's 1%.
    # Later formats also opened the option's own, at 44% of 2,188 and 55% of 2,138: 962.72 and 1,175.90.
    expected = (
        ["999.90", "1222.10"] if fixture.name == "format-1" else ["999.90", "972.35", "1222.10", "1187.66"]
    )
    assert [row["tarifa"] for row in stored.table(NEXT, "subsidios")] == expected
    # CUv = 1,544 / 0.965 + 500; CUvA = 1,938 × 1.02; SA = (62,620 + 123.24 × 1,000) × 1.01.
    option = stored.row(NEXT, "opcion_tarifaria")
    assert (option["cuv"], option["cuva"], option["saldo"]) == ("2100.00", "1976.76", "187718.60")
    assert f"Parte del cierre de {MONTH}, tal como está publicado" in stored.cli("verify", NEXT).stdout
