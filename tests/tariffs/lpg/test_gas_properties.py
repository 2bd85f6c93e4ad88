"""Seeded months with notes, dated caps and transfers, and what must hold for any arrangement of rows."""

from random import Random

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.basics.edition import TODAY
from pipeline.basics.findings import Report
from pipeline.engine.context import Context
from pipeline.engine.state import State
from pipeline.inputs.tables.load import load_inputs
from pipeline.inputs.tables.stored import read_table
from pipeline.tariffs.lpg.costs import Costs
from pipeline.tariffs.registry import CATALOGUE
from tests.reference.figures import draw
from tests.support import Project
from tests.tariffs.lpg.plants import PIPED, PIPELINE, row
from tests.tariffs.lpg.test_against_reference import MONTH, published_differences, random_month


def a_note_on(rng, purchase):
    """A return or a change of price, which copies some of its purchase's cells and may name another
    source.
    """
    note = {name: purchase[name] for name in ("empresa", "planta", "fuente")}
    note |= {
        name: purchase.get(name)
        for name in ("contrato", "terminal", "transporte_pagado_kg")
        if rng.random() < 0.5
    }
    if rng.random() < 0.15:
        note |= {"fuente": "Otra", "terminal": None}
    if rng.random() < 0.4:
        return note | {"cantidad_kg": 0, "valor_total": rng.choice(("-", "")) + draw(rng, 1000, 40_000)}
    price = rng.choice((purchase["precio_kg"], draw(rng, 1800, 2600)))
    return note | {"cantidad_kg": f"-{draw(rng, 10, 60, 1)}", "precio_kg": price}


def eventful_month(seed):
    rng, tables = Random(seed), random_month(seed)
    purchases = list(tables["compras"])
    for purchase in purchases:
        purchase |= {
            "fecha": f"{MONTH}-{rng.choice((1, 9, 10, 11, 20, 28)):02}",
            "contrato": rng.choice("ABC"),
        }
        purchase["cantidad_kg"] = draw(rng, 500, 3000, 1)
    tables["compras"] += [a_note_on(rng, purchase) for purchase in rng.sample(purchases, 20)]
    tables["precios_maximos"] = [
        {"fuente": source, "precio_maximo_kg": draw(rng, 1900, 2500), "desde": start}
        for source, starts in (
            ("Barranca", (f"{MONTH}-20", None, f"{MONTH}-10")),
            ("Cusiana", (f"{MONTH}-10",)),
        )
        for start in starts
    ]
    tables["traslados"] = [
        {
            **{name: purchase[name] for name in ("empresa", "planta")},
            "destino": rng.choice(
                [name for name in ("Ducto", "Camión", "Mixta") if name != purchase["planta"]]
            ),
            "cantidad_kg": draw(rng, 20, 70, 2),
            "fuente": rng.choice((None, purchase["fuente"])),
        }
        for purchase in rng.sample(purchases, 12)
    ]
    rng.shuffle(tables["compras"])
    return tables


@pytest.mark.parametrize("seed", range(8))
def test_notes_dated_caps_and_transfers_agree_with_the_second_calculation(project, seed):
    assert published_differences(project, MONTH, eventful_month(seed)) == []


PLANTS, SOURCES = st.sampled_from("ABC"), st.sampled_from(("Barranca", "Apiay"))


@st.composite
def lines(draw, kilos):
    line = row(
        draw(PLANTS),
        fuente=draw(SOURCES),
        cantidad_kg=draw(kilos),
        contrato=draw(st.sampled_from(("S", "T", None))),
    )
    line["precio_maximo_kg"] = draw(st.sampled_from((None, 1900, 2100)))
    if line["fuente"] == "Barranca" and draw(st.booleans()):
        line |= PIPED | {"transporte_pagado_kg": draw(st.sampled_from((None, 100, 500)))}
    if line["cantidad_kg"]:
        return line | {"precio_kg": draw(st.sampled_from((300, 1800, 2100, 3000)))}
    return line | {"valor_total": draw(st.sampled_from((-900_000, -5000, 900_000)))}


@pytest.fixture(scope="module")
def costs_of(tmp_path_factory):
    """Computes from typed tables, with no files, so that many arrangements can be tried."""
    project = Project.at(tmp_path_factory.mktemp("standing"))
    project.write(MONTH, PIPELINE, precios_maximos="fuente,precio_maximo_kg\nBarranca,2000\nApiay,1950")
    inputs = load_inputs(project.raw / MONTH, CATALOGUE, Report(), TODAY, MONTH)

    def compute(**tables):
        for name, rows in tables.items():
            content = pd.DataFrame(rows, dtype=object).to_csv(index=False).encode() if rows else None
            data = inputs.tables[name] = read_table(CATALOGUE.tables[name], content, CATALOGUE)
            data.sheets, data.letters = inputs["tramos"].sheets, dict.fromkeys(data.table.by_name, "A")
        context = Context(MONTH, inputs, CATALOGUE, State(), TODAY, Report())
        return Costs(context), context.report.failed

    return compute


@settings(max_examples=120)
@given(
    purchases=st.lists(lines(st.sampled_from((400, 1000, 3000))), min_size=4, max_size=7),
    notes=st.lists(lines(st.sampled_from((0, -100, -400, -1000))), max_size=4),
    moves=st.lists(
        st.tuples(st.integers(0, 3), PLANTS, st.sampled_from((50, 150, 400)), st.booleans()), max_size=3
    ),
)
def test_no_rows_lift_a_cost_past_its_cap_and_no_transfer_makes_or_loses_gas(
    costs_of, purchases, notes, moves
):
    transfers = [
        row(origin["planta"], destino=to, cantidad_kg=kilos, fuente=origin["fuente"] if is_named else None)
        for index, to, kilos, is_named in moves
        if (origin := purchases[index])["planta"] != to
    ]
    costs, is_refused = costs_of(compras=notes + purchases, traslados=transfers)
    for key, own in costs.plants.items():
        lots = [portion.lot for portion in costs.gas.used[key]]
        assert 0 <= own.g.value <= max(lot.cap.value for lot in lots) <= 2100
        assert (
            0
            <= own.t.value
            <= max((lot.pipeline_charge.value for lot in lots if lot.pipeline_charge), default=0)
            <= 440
        )
    if not is_refused:
        unmoved, _ = costs_of(compras=notes + purchases, traslados=[])
        kilos, pesos = totals(costs)
        assert (kilos, pesos) == totals(unmoved)
        assert kilos == sum(line["cantidad_kg"] for line in notes + purchases)


def totals(costs):
    portions = [portion for used in costs.gas.used.values() for portion in used]
    assert all(portion.kilos.value >= 0 for portion in portions)
    return sum(portion.kilos.value for portion in portions), sum(portion.cost.value for portion in portions)
