"""CU for every plant, company, size and place (article 3), on whole columns of centavos."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from pipeline.basics.money import ExactColumn, scaled
from pipeline.basics.text import fold
from pipeline.engine.figure import Figure
from pipeline.engine.layout import decimals
from pipeline.inputs.tables.data import mapped, tuples
from pipeline.inputs.tables.load import Inputs
from pipeline.tariffs.lpg import formulas
from pipeline.tariffs.lpg.inputs import CHANNELS, COMPONENTS, HOME, OUTLET, SHOP, TANK
from pipeline.tariffs.lpg.outputs import SITE


class PlantCosts(NamedTuple):
    g: Figure
    t: Figure
    n: Figure
    z: Figure


class Site(NamedTuple):
    """A place as one plant serves it. Rows refer to it by its position in a list."""

    company: str
    plant: str
    code: str | None
    town: str
    department: str | None

    @property
    def order(self) -> tuple[str, ...]:
        return (
            fold(self.company),
            fold(self.plant),
            fold(self.department or ""),
            fold(self.town),
            self.code or "",
        )


class Rows(NamedTuple):
    sites: list[Site]
    frame: pd.DataFrame
    """`site`, `channel`, `size` in hundredths of a kg (0 for a tank), and figures in centavos."""

    def labels(self, months: pa.Array) -> dict[str, pa.Array]:
        """The columns that say what each row is."""
        site, size = self.frame["site"].to_numpy(), self.frame["size"].to_numpy()
        names = {
            name: pa.array([s[i] for s in self.sites], pa.string()).take(site) for i, name in enumerate(SITE)
        }
        channel = pa.array(CHANNELS).take(self.frame["channel"].to_numpy())
        return {"mes": months, **names, "canal": channel, "cilindro_kg": decimals(size, blank=size == 0)}


def in_hundredths(column: "pd.Series[Any]") -> NDArray[np.int64]:
    return mapped(column, scaled, np.int64)


def computed_rows(inputs: Inputs, plants: Mapping[tuple[str, str], PlantCosts]) -> Rows:
    """This month's components for each row, with the input row that it came from, in the tables' order."""
    towns, tanks = inputs["cargos_municipales"].frame, inputs["tanques"].frame
    town_sites, tank_sites = tuples(towns, SITE), tuples(tanks, SITE)
    sites = sorted(map(Site._make, {*town_sites, *tank_sites}), key=lambda site: site.order)
    position: dict[tuple[object, ...], int] = {site: index for index, site in enumerate(sites)}
    plant_ids = {key: index for index, key in enumerate(plants)}
    plant_of_site = np.array([plant_ids[site.company, site.plant] for site in sites], dtype=np.int64)

    def channel(
        which: int, charges: "pd.Series[Any]", site: list[int], size: NDArray[np.int64]
    ) -> pd.DataFrame:
        offered = charges.notna().to_numpy()
        frame = pd.DataFrame(
            {
                "site": np.array(site, np.int64),
                "channel": which,
                "size": size,
                "row": charges.index.astype(np.int64),
            }
        )
        return frame[offered].assign(charge=in_hundredths(charges[offered]))

    in_towns, sizes = [position[site] for site in town_sites], in_hundredths(towns["cilindro_kg"])
    rows = pd.concat(
        [
            *(channel(which, towns[CHANNELS[which]], in_towns, sizes) for which in (HOME, SHOP, OUTLET)),
            channel(
                TANK, tanks["cargo"], [position[site] for site in tank_sites], np.zeros(len(tanks), np.int64)
            ),
        ]
    ).sort_values(["site", "channel", "size"], ignore_index=True)
    rows["plant"] = plant_of_site[rows["site"]]

    costs = np.array([[scaled(cost.value) for cost in plant] for plant in plants.values()], dtype=np.int64)
    rows[list(PlantCosts._fields)] = costs.reshape(-1, len(PlantCosts._fields))[rows["plant"]]

    # Literals a and b add the plant's D and a retail charge; c and d have a distribution charge of their own.
    retail = rows["channel"] <= SHOP
    wholesale = _wholesale_charges(inputs, plant_ids).reindex(
        pd.MultiIndex.from_frame(rows.loc[retail, ["plant", "size"]])
    )
    rows["d"], rows["c"] = rows["charge"], rows["charge"].where(retail, 0)
    rows.loc[retail, "d"] = wholesale.astype(np.int64).to_numpy()  # An unmatched row would raise here.
    return Rows(sites, rows.drop(columns="charge"))


def _wholesale_charges(inputs: Inputs, plant_ids: Mapping[tuple[str, str], int]) -> "pd.Series[int]":
    frame = inputs["distribucion"].frame
    plant = np.array([plant_ids[key] for key in tuples(frame, ("empresa", "planta"))], dtype=np.int64)
    return pd.Series(
        in_hundredths(frame["d"]), pd.MultiIndex.from_arrays([plant, in_hundredths(frame["cilindro_kg"])])
    )


def unit_cost(components: pd.DataFrame) -> NDArray[np.int64]:
    """Returns each row's CU in centavos."""
    return formulas.unit_cost(*(ExactColumn(components[name].to_numpy(), 2) for name in COMPONENTS)).units
