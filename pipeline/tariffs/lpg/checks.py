"""The errors in LPG inputs that no table's schema can state."""

from itertools import compress

import numpy as np

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.text import fold, mistyped
from pipeline.engine.context import Context
from pipeline.inputs.tables.data import InputRow, tuples
from pipeline.inputs.tables.load import Inputs
from pipeline.tariffs.lpg.inputs import CHANNELS, TANK
from pipeline.tariffs.lpg.received_annex import check_charge, full_name

_RETAIL = list(CHANNELS[:TANK])


def check_inputs(context: Context) -> None:
    towns = context.inputs["cargos_municipales"]
    if towns and not towns.letters.keys() & _RETAIL and not towns.is_faulty(*_RETAIL).any():
        message = f"No tiene ninguna columna de cargos. Agregue {spanish.listing(_RETAIL, 'o')}."
        context.report.add(Error.MISSING_COLUMN, towns.source, message)
    _check_retailers_charges(context)
    serving = serving_plants(context.inputs)
    if any(None in key for key in serving):
        return
    in_use = {
        key
        for name in ("distribucion", "traslados")
        for key in context.inputs[name].grouped("empresa", "planta")
    }
    for (company, plant), row in plant_rows(context.inputs).items():
        others = [other for owner, other in serving if owner == company]
        if not others:
            message = (
                f"«{company}» no tiene ningún municipio. Corrija el nombre, o llene «cargos_municipales» o"
                " «tanques»."
            )
            context.report.add(Error.UNKNOWN_REFERENCE, row.at("empresa"), message)
        elif plant not in others and (company, plant) not in in_use and (meant := mistyped(plant, others)):
            # The purchase would be left out of that plant's G.
            message = (
                f"«{plant}» no atiende ningún municipio. ¿Quiso decir «{meant}»? Corrija el nombre o borre la"
                " fila."
            )
            context.report.add(Error.UNKNOWN_REFERENCE, row.at("planta"), message)


def serving_plants(inputs: Inputs) -> set[tuple[str, ...]]:
    """Returns each company and plant that has a charge for some town."""
    towns, tanks, plant = inputs["cargos_municipales"], inputs["tanques"], ("empresa", "planta")
    offered = np.any([towns.is_faulty(*CHANNELS), *(towns.frame[name].notna() for name in _RETAIL)], axis=0)
    return {*compress(tuples(towns.frame, plant), offered.tolist()), *tuples(tanks.frame, plant)}


def plant_rows(inputs: Inputs) -> dict[tuple[str, str], InputRow]:
    """Returns the first row that gives each company and plant its gas or its costs."""
    groups = (
        inputs["costos_planta"].grouped("empresa", "planta")
        | inputs["traslados"].grouped("empresa", "destino")
        | inputs["compras"].grouped("empresa", "planta")
    )
    return {key: rows[0] for key, rows in groups.items()}


def _check_retailers_charges(context: Context) -> None:
    """Refuses a retailer's D above that of a distributor whose own tables are in the same month."""
    given = context.inputs["costos_planta"].keyed()
    if not (named := {key: name for key, row in given.items() if (name := row.values["distribuidor"])}):
        return
    charges = context.inputs["distribucion"].keyed()
    ceilings = {
        (fold(company), fold(name), size): row
        for (company, plant, size), row in charges.items()
        for name in (plant, full_name(plant, company))
    }
    for (company, plant, size), row in charges.items():
        if (name := named.get((company, plant))) and (
            ceiling := ceilings.get((fold(name), fold(plant), size))
        ):
            check_charge(row, ceiling, name, context.report)
