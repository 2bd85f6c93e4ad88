"""How the network's input tables name a market."""

from pipeline.inputs.catalogue import Reference, Target, label

MARKET = label("mercado", "Mercado relevante de comercialización.")
IN_MARKETS = Reference(
    ("empresa", "mercado"),
    (Target("mercados"),),
    "«{empresa}» no tiene el mercado «{mercado}». Agréguelo en «mercados».",
)
