"""The errors in LPG inputs that no table's schema can state."""

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.text import mistyped
from pipeline.engine.context import Context
from pipeline.engine.figure import Figure
from pipeline.inputs.tables.data import InputRow, tuples
from pipeline.inputs.tables.load import Inputs
from pipeline.tariffs.lpg.inputs import CHANNELS, TANK

_RETAIL = list(CHANNELS[:TANK])


def check_inputs(context: Context) -> None:
    towns = context.inputs["cargos_municipales"]
    if towns and not towns.letters.keys() & _RETAIL and not towns.is_faulty(*_RETAIL).any():
        message = f"No tiene ninguna columna de cargos. Agregue {spanish.listing(_RETAIL, 'o')}."
        context.report.add(Error.MISSING_COLUMN, towns.source, message)
    serving = serving_plants(context.inputs)
    if any(None in key for key in serving):
        return
    wholesaling = context.inputs["distribucion"].grouped("empresa", "planta")
    for (company, plant), row in plant_rows(context.inputs).items():
        others = [other for owner, other in serving if owner == company]
        if not others:
            message = (
                f"«{company}» no tiene ningún municipio. Corrija el nombre, o llene «cargos_municipales» o"
                " «tanques»."
            )
            context.report.add(Error.UNKNOWN_REFERENCE, row.at("empresa"), message)
        elif (
            plant not in others and (company, plant) not in wholesaling and (meant := mistyped(plant, others))
        ):
            # The purchase would be left out of that plant's G.
            message = (
                f"«{plant}» no atiende ningún municipio. ¿Quiso decir «{meant}»? Corrija el nombre o borre la"
                " fila."
            )
            context.report.add(Error.UNKNOWN_REFERENCE, row.at("planta"), message)


def serving_plants(inputs: Inputs) -> set[tuple[str, ...]]:
    """Returns each company and plant that has a charge for some town."""
    towns, tanks = inputs["cargos_municipales"], inputs["tanques"]
    offered = towns.frame[_RETAIL].notna().any(axis=1) | towns.is_faulty(*CHANNELS)
    return {
        key for frame in (towns.frame[offered], tanks.frame) for key in tuples(frame, ("empresa", "planta"))
    }


def plant_rows(inputs: Inputs) -> dict[tuple[str, ...], InputRow]:
    """Returns the first row that gives each company and plant its costs."""
    groups = inputs["costos_planta"].grouped("empresa", "planta") | inputs["compras"].grouped(
        "empresa", "planta"
    )
    return {key: rows[0] for key, rows in groups.items()}


def check_net(context: Context, purchases: list[InputRow], costs: list[Figure]) -> None:
    """Refuses credit notes that take back more than was bought."""
    notes = [row for row in purchases if row["cantidad_kg"] < 0]
    if notes and (sum(row["cantidad_kg"] for row in purchases) <= 0 or sum(cost.value for cost in costs) < 0):
        message = (
            f"Las notas crédito de «{notes[0]['planta']}» igualan o superan sus compras del mes. Revíselas."
        )
        raise context.report.fault(Error.OUT_OF_RANGE, notes[0].at("cantidad_kg"), message)
