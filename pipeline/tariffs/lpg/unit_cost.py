"""CU for every plant, company, size and place (article 3), on whole columns of centavos."""

from collections.abc import Mapping, Sequence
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

Integers = NDArray[np.int64]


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

    def offered(channel: int, charges: "pd.Series[Any]", site: list[int], size: Integers) -> Integers:
        """Returns the site, channel, size, input row and charge of each row that has a charge."""
        labels = np.array([site, np.full(len(site), channel), size, charges.index], dtype=np.int64)
        is_given = charges.notna().to_numpy()
        return np.vstack([labels[:, is_given], in_hundredths(charges[is_given])])

    in_towns, sizes = [position[site] for site in town_sites], in_hundredths(towns["cilindro_kg"])
    in_tanks, no_sizes = [position[site] for site in tank_sites], np.zeros(len(tanks), np.int64)
    rows = np.hstack(
        [
            *(offered(which, towns[CHANNELS[which]], in_towns, sizes) for which in (HOME, SHOP, OUTLET)),
            offered(TANK, tanks["cargo"], in_tanks, no_sizes),
        ]
    )
    site, channel, size, row, charge = rows[:, np.lexsort(rows[2::-1])]  # By site, channel and size.
    plant = plant_of_site[site]
    costs = np.array([[scaled(cost.value) for cost in own] for own in plants.values()], dtype=np.int64)

    # Literals a and b add the plant's D and a retail charge; c and d have a distribution charge of their own.
    is_retail, d = channel <= SHOP, charge.copy()
    d[is_retail] = _wholesale_charges(inputs, plant_ids, plant[is_retail], size[is_retail])
    columns = {"site": site, "channel": channel, "size": size, "row": row, "plant": plant}
    columns |= dict(zip(PlantCosts._fields, costs[plant].T, strict=True))
    return Rows(sites, pd.DataFrame(columns | {"d": d, "c": np.where(is_retail, charge, 0)}))


def _wholesale_charges(
    inputs: Inputs, plant_ids: Mapping[tuple[str, str], int], plant: Integers, size: Integers
) -> Integers:
    """Returns the D of each plant and size, in centavos."""
    frame = inputs["distribucion"].frame
    plants = np.array([plant_ids[key] for key in tuples(frame, ("empresa", "planta"))], dtype=np.int64)
    found = positions_among([plants, in_hundredths(frame["cilindro_kg"])], [plant, size])
    if (found < 0).any():
        raise LookupError("A size has no D, which the table's references should have refused.")
    return in_hundredths(frame["d"])[found]


def positions_among(known: Sequence[Integers], wanted: Sequence[Integers]) -> NDArray[np.intp]:
    """Returns each wanted row's position among the known ones, or -1. Both are given as columns."""
    shape = [1 + np.concatenate(pair).max(initial=0) for pair in zip(known, wanted, strict=True)]
    ours, theirs = (pd.Index(np.ravel_multi_index(columns, shape)) for columns in (known, wanted))
    return ours.get_indexer(theirs)


def unit_cost(components: pd.DataFrame | Mapping[str, Integers]) -> NDArray[np.int64]:
    """Returns each row's CU in centavos."""
    return formulas.unit_cost(*(ExactColumn(np.asarray(components[name]), 2) for name in COMPONENTS)).units
