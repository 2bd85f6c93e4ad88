"""The figures that three real notices print. Their inputs and figures are model-transcribed from scans."""

from decimal import Decimal

import pytest

from tests.support import ROOT, Project, read_csv

NOTICES = {"gases-del-llano": "2022-02", "gases-del-caribe": "2020-07", "costa": "2023-01"}
KEY = ("mercado", "tipo_usuario", "desde_m3", "estrato", "modalidad")
PRINTED = [
    pytest.param(name, line, id="-".join(filter(None, (name, *map(line.get, KEY), line["columna"]))))
    for name in NOTICES
    for line in read_csv(ROOT / "examples" / name / "impreso.csv")
]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    projects = {name: Project(ROOT / "examples" / name, tmp_path_factory.mktemp(name)) for name in NOTICES}
    for project in projects.values():
        project.run()
    return projects


@pytest.mark.parametrize(("notice", "line"), PRINTED)
def test_a_printed_figure_is_reproduced(published, notice, line):
    row = published[notice].row(
        NOTICES[notice], line["tabla"], **{name: line[name] for name in KEY if line[name]}
    )
    assert abs(Decimal(row[line["columna"]]) - Decimal(line["impreso"])) <= Decimal(line["tolerancia"])


def test_the_fixed_charges_of_gases_del_caribe_for_july_2020_come_out_of_those_for_may(project):
    project.write(
        "2020-07",
        mercados="""
            empresa,mercado,grupo,cargo_fijo,cargo_fijo_mes_base,cargo_fijo_productividad_pct
            Caribe,Submercado 1,Todo,3894,2020-04,"0,125 %"
            Caribe,Submercado 2,Todo,5205,2020-04,"0,125 %"
        """,
        rangos="empresa,mercado,tipo_usuario,desde_m3,cuv\nCaribe,Todo,Residencial,0,2001",
        indices="mes,ipc\n2020-04,105.70\n2020-06,104.97",
    ).run()
    assert [round(Decimal(row["cargo_fijo"])) for row in project.table("2020-07", "cu_redes")] == [3857, 5156]
