"""The regimes, in the order in which a notice prints them. Adding one is a line here."""

from pipeline.engine import context, filters
from pipeline.inputs import common
from pipeline.inputs.catalogue import Catalogue
from pipeline.inputs.guide import sheet_guides
from pipeline.tariffs import lpg, lpg1998, network

REGIMES = (lpg.REGIME, network.REGIME, lpg1998.REGIME)

PURCHASES = tuple(source for regime in REGIMES for source in regime.purchases)
OUTPUTS = {layout.name: layout for regime in REGIMES for layout in regime.outputs}
CATALOGUE = Catalogue(
    {table.name: table for tables in (common.TABLES, *(r.tables for r in REGIMES)) for table in tables},
    {
        item.column.name: item
        for items in (common.SETTINGS, *(r.parameters for r in REGIMES))
        for item in items
    },
    {name: tuple(layout.by_name) for name, layout in OUTPUTS.items()},
)

STATE = {
    layout.name: layout
    for layouts in (
        (context.INDICES, context.SERIES),
        *(r.state for r in REGIMES),
    )
    for layout in layouts
}
FILTERS = {item.name: item for items in ((filters.COMPANY,), *(r.filters for r in REGIMES)) for item in items}


_FIRST, *_LAST = sheet_guides(common.__file__).items()
GUIDES = dict([_FIRST, *(item for regime in REGIMES for item in regime.guides.items()), *_LAST])
"""What each blank sheet says, in the order of the work: the company, each regime's sheets, and the rest."""
