"""Consecutive months across each change of the subsidy's step, against the second calculation."""

from collections import defaultdict
from fractions import Fraction

import pytest

from tests.reference import network
from tests.reference.figures import differences, number, select, shifted, written
from tests.support import Project

# The first month after each change, with the old step and the new. When the law ends, its step stays.
CHANGES = {
    "2011-01": ("ipc", "solo_ipc"),
    "2020-06": ("solo_ipc", "menor"),
    "2022-07": ("menor", "solo_ipc"),
    "2027-07": ("solo_ipc", "solo_ipc"),
}
LAGS = {"Al día": "1", "Rezagada": "2"}
# No two months' IPC rises alike, so that the wrong lag shows. The first is five months before the change.
IPC = ("100.00", "100.62", "101.53", "102.04", "102.86", "103.58")
# Each market's monthly change in G.
TRENDS = {"Baja": Fraction("0.97"), "Sube poco": Fraction("1.003"), "Sube mucho": Fraction("1.04")}


def inputs(change):
    """An opening month, the last month before the change and the first two after it."""
    indices = [{"mes": shifted(change, position), "ipc": ipc} for position, ipc in enumerate(IPC, -5)]
    months = {}
    for position in range(4):
        month = shifted(change, position - 2)
        tables = months[month] = defaultdict(list)
        tables["indices"] = [row for row in indices if row["mes"] < month]
        tables["parametros"] = [{"parametro": "separador_decimal", "valor": "punto"}]
        for company, lag in LAGS.items():
            tables["parametros"].append({"parametro": "rezago_indices", "valor": lag, "empresa": company})
            for name, trend in TRENDS.items():
                key = {"empresa": company, "mercado": name}
                gas = {"g": written(1150 * trend**position), "t": "405.37", "perdidas_pct": "1.85"}
                tables["mercados"].append({**key, **gas, "cargo_fijo": "2873.94"})
                tables["rangos"].append({**key, "tipo_usuario": "todos", "desde_m3": "0", "d": "473.21"})
                # These starts leave room under the caps, which would hide the step.
                for stratum, start, mean in (("1", "50", "10.4"), ("2", "40", "10.75")):
                    tables["subsidios"].append(
                        {**key, "estrato": stratum, "consumo_promedio_m3": mean}
                        | {"subsidio_pct": None if position else start}
                    )
    return months


@pytest.fixture(scope="module", params=CHANGES)
def change(request):
    return request.param


@pytest.fixture(scope="module")
def published(change, tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp(change))
    for month, tables in inputs(change).items():
        project.write(month, tables).run(month)
    return project


def stepped_months(change):
    """Each month after the opening one: its inputs, and the reference's tables for the month before."""
    before = None
    for month, tables in inputs(change).items():
        if before:
            yield month, tables, before
        before = network.compute(month, tables, before)


def tariffs(rows, company):
    return {(row["mercado"], row["estrato"]): row["tarifa"] for row in select(rows, empresa=company)}


def tariffs_with(month, tables, before, company, name, value):
    """The reference's tariffs, had the company set that parameter in this month alone."""
    rows = [*tables["parametros"], {"parametro": name, "valor": value, "empresa": company}]
    return tariffs(network.compute(month, tables | {"parametros": rows}, before)["subsidios"], company)


def test_every_table_agrees_to_the_centavo_across_the_change(change, published):
    before = None
    for month, tables in inputs(change).items():
        before = network.compute(month, tables, before)
        assert before["subsidios"]
        assert differences(published, month, before) == []


def test_one_cost_falls_one_rises_less_than_the_ipc_and_one_rises_more(change):
    steps = [Fraction(IPC[position + 1]) / Fraction(IPC[position]) for position in range(len(IPC) - 1)]
    bounds = {"Baja": (0, 1), "Sube poco": (1, min(steps)), "Sube mucho": (max(steps), 2)}
    for month, tables, before in stepped_months(change):
        rows = network.compute(month, tables, before)["subsidios"]
        for last, row in zip(before["subsidios"], rows, strict=True):
            low, high = bounds[row["mercado"]]
            assert low < number(row, "meq") / number(last, "meq") < high
            assert 0 < number(row, "subsidio_pct") < 100 * network.SUBSIDY_CAP[row["estrato"]]


@pytest.mark.parametrize("company", LAGS)
def test_only_the_months_own_rule_and_the_companys_own_lag_give_its_tariffs(change, published, company):
    old, new = CHANGES[change]
    for month, tables, before in stepped_months(change):
        found = tariffs(published.table(month, "subsidios"), company)
        for name, values, expected in (
            ("regla_subsidio", ("ipc", "solo_ipc", "menor"), old if month < change else new),
            ("rezago_indices", ("1", "2"), LAGS[company]),
        ):
            fit = [v for v in values if tariffs_with(month, tables, before, company, name, v) == found]
            assert fit == [expected], (month, name)
