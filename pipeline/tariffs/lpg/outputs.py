"""What LPG in cylinders and tanks publishes and remembers."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pipeline.engine import layout
from pipeline.engine.layout import Field, Layout, Setting, money
from pipeline.tariffs.lpg.inputs import COMPONENTS, KG

SITE = ("empresa", "planta", "codigo_dane", "municipio", "departamento")
_KEY = (*SITE, "canal", "cilindro_kg")
_ROW = (
    layout.MONTH,
    layout.COMPANY,
    Field("planta", "Planta de envasado."),
    Field("codigo_dane", "Código DANE del lugar."),
    Field("municipio", "Municipio, cabecera o centro poblado."),
    Field("departamento", "Departamento."),
    Field("canal", "domicilio, expendio, punto_venta o tanque."),
    Field("cilindro_kg", "Contenido del cilindro. En blanco para tanques.", 2, "kg", trim=True),
)
_MONTHS = (
    Field("mes_base", "Primer mes en que se publicó la fila."),
    Field("mes_actualizacion", "Mes en que se calcularon las cifras que la fila publica."),
)

_OPTIONAL = ("codigo_dane", "departamento", "cilindro_kg")


class _UnitCosts(Layout):
    def stated_results(self, row: Mapping[str, Any]) -> tuple[str, ...]:
        return ("precio_cilindro",) if row["cilindro_kg"] else ("cu",)


def _price_follows_cu(rows: pd.DataFrame, setting: Setting) -> "pd.Series[bool]":
    """Allows half a peso above CU times the kilos, and below it as much as the company rounds down."""
    step = rows["empresa"].map(lambda company: setting("redondeo_cilindro", company) or 1).astype(float)
    excess = rows["precio_cilindro"] - rows["cu"] * rows["cilindro_kg"] / 100**2
    return excess.between(-step, 0.51) | (rows["precio_cilindro"].isna() & rows["cilindro_kg"].isna())


UNIT_COSTS = _UnitCosts(
    "cu_glp",
    "Costo unitario del GLP en cilindros y tanques.",
    (
        *_ROW,
        money("g", "costo de compra del gas", KG),
        money("t", "costo de transporte por ducto", KG),
        money("n", "margen de comercialización mayorista", KG),
        money("z", "margen de seguridad", KG),
        money("d", "cargo de distribución", KG, ": D, Dpv o Dt, según el canal"),
        money("c", "cargo de comercialización minorista", KG),
        money("cu", "costo unitario", KG, ": la suma de los anteriores"),
        Field(
            "precio_cilindro", "Precio del cilindro, en pesos enteros.", 0, "$", title="precio del cilindro"
        ),
    ),
    _KEY,
    results=("cu", "precio_cilindro"),
    components=COMPONENTS,
    billed=("cu", "precio_cilindro"),
    optional=(*_OPTIONAL, "precio_cilindro"),
    checks={
        "CU es la suma de sus componentes": lambda rows, _: (
            rows["cu"] == sum(rows[name] for name in COMPONENTS)
        ),
        "el precio es CU por los kilos": _price_follows_cu,
    },
)

PRICE_INDICES = Layout(
    "indices_glp",
    "Índices de precios del anexo 1, sobre las cifras calculadas este mes.",
    (
        *_ROW,
        *_MONTHS,
        *(
            money(f"i_{name}", f"índice de {name.upper()}", detail=". En blanco si su base es 0")
            for name in ("cu", *COMPONENTS)
        ),
        Field("supera_umbral", "sí o no: si algún índice varió 3 % o más desde la última actualización."),
    ),
    _KEY,
    optional=(*_OPTIONAL, *(f"i_{name}" for name in ("cu", *COMPONENTS))),
    is_public=False,
)

ANNEX_COSTS = Layout(
    "anexo_minoristas",
    "Lo que un distribuidor informa a sus minoristas, por planta y tamaño.",
    (
        *(UNIT_COSTS.by_name[name] for name in ("mes", "empresa", "planta", "cilindro_kg")),
        *(money(name, name.upper(), KG) for name in "gtnzd"),
    ),
    ("empresa", "planta", "cilindro_kg"),
    results=("g", "t", "n", "z", "d"),
    optional=("cilindro_kg", "d"),
    is_public=False,
)

UNPUBLISHED_COSTS = Layout(
    "plantas_glp",
    "El último G y T de una planta de GLP, si ninguna fila de ese mes los publicó.",
    (*_ROW[:3], money("g"), money("t")),
    ("empresa", "planta"),
)

HISTORY = Layout(
    "glp",
    "Cada fila de GLP que se ha publicado: sus últimas cifras y las de su mes base.",
    (*_ROW, *_MONTHS, *map(money, COMPONENTS), *(money(f"{name}_base") for name in COMPONENTS)),
    _KEY,
)
