"""What gas by network publishes and remembers."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from pipeline.basics.money import rounded
from pipeline.engine import layout
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Field, Layout, Setting, money
from pipeline.tariffs.network.inputs import BILL, GENERAL, M3, OPTION

_WHOSE = (layout.MONTH, layout.COMPANY, Field("mercado", "Mercado."))
_TYPE = Field("tipo_usuario", "Tipo de usuario.")
_MODE = Field("modalidad", "general, u opcion bajo la opción tarifaria.")
_LIMITS = (
    Field("desde_m3", "Inicio del rango de consumo.", 2, "m³", trim=True),
    Field("hasta_m3", "Fin del rango. En blanco si no tiene.", 2, "m³", trim=True, title="fin del rango"),
)
_FIXED = money("cargo_fijo", "cargo fijo", BILL)


def _ruling(figure: Figure) -> str:
    """In the words of the note that `explain` prints."""
    if not figure.operands:
        return "un valor dado"
    rule = figure.note.removeprefix("rige ")
    return f"«{rule}»" if rule and rule == figure.note else rule


class _Subsidised(Layout):
    def moves(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Decimal]:
        """Of a tariff at a given percentage: what Meq did at the old one, and the rest."""
        by_cost = rounded((new["meq"] - old["meq"]) * (1 - old["subsidio_pct"] / 100))
        return {"meq": by_cost, "subsidio_pct": new["tarifa"] - old["tarifa"] - by_cost}


class _UnitCosts(Layout):
    def moves(self, old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Decimal]:
        """Losses and fpc are factors, so they count by the pesos that they add to CUv."""
        if None in (old["g"], new["g"]):
            return {}
        gross_up = 100 / (100 - new["perdidas_pct"]) - 100 / (100 - old["perdidas_pct"])
        return super().moves(old, new) | {
            "perdidas_pct": rounded((new["g"] + new["t"]) * gross_up),
            "fpc": rounded(new["d"] * (new["fpc"] - old["fpc"])),
        }

    def is_billed(self, name: str, row: Mapping[str, Any]) -> bool:
        """A user who pays only for distribution has no row in `tarifas_usuario`."""
        return name == "d" and row["cuv"] is None

    def stated_results(self, row: Mapping[str, Any]) -> tuple[str, ...]:
        return ("cuv", "cargo_fijo") if row.get("cuv") else ("d",)


class _UserCharges(Layout):
    def applies_otherwise(self, row: Mapping[str, Any]) -> dict[str, Any]:
        return {"modalidad": GENERAL} if row["modalidad"] == OPTION else {}


def _cuv_follows_its_parts(rows: pd.DataFrame, _: Setting) -> "pd.Series[bool]":
    """CUv comes from unrounded parts, so it is held between what the published ones allow at each extreme."""

    def cuv(error: float) -> "pd.Series[float]":
        g, t, losses, d, fpc, cv, cc = (rows[name] + error for name in _COMPONENTS)
        return (g + t) / (1 - losses / 10**4).clip(lower=1e-12) + d * fpc / 10**4 + cv + cc + error

    return rows["cuv"].between(cuv(-1), cuv(1)) | rows["g"].isna()


def _within_its_cap(rows: pd.DataFrame, setting: Setting) -> "pd.Series[bool]":
    """Allows half a peso, to which a tariff that is given may have been rounded."""
    whose = zip(rows["estrato"], rows["empresa"], strict=True)
    caps = np.array([setting(f"subsidio_maximo_estrato_{n:.0f}_pct", company) for n, company in whose], float)
    return rows["tarifa"].between(rows["meq"] * (1 - caps / 100) - 52, rows["meq"] + 52)


_COMPONENTS = ("g", "t", "perdidas_pct", "d", "fpc", "cv", "cc")
UNIT_COSTS = _UnitCosts(
    "cu_redes",
    "Cargo variable y cargo fijo por mercado, tipo de usuario y rango.",
    (
        *_WHOSE,
        _TYPE,
        Field("rango", "Número del rango, desde 1.", 0, title="número del rango"),
        *_LIMITS,
        money("g", "costo del gas", M3, ". En blanco si el CUv se dio ya calculado"),
        money("t", "transporte", M3, ", con el terrestre, la compresión y el almacenamiento"),
        money("perdidas_pct", "pérdidas reconocidas", "%"),
        money("d", "cargo de distribución", M3, ", ya actualizado"),
        money("d_pleno", "cargo de distribución pleno", M3),
        Field("fpc", "Factor de poder calorífico.", 4, title="factor de poder calorífico"),
        money("cv", "costo variable de comercialización", M3),
        money("cc", "costo de confiabilidad", M3),
        money("cuv", "cargo variable", M3, ". En blanco para usuarios de solo distribución"),
        _FIXED,
    ),
    ("empresa", "mercado", "tipo_usuario", "desde_m3"),
    results=("cuv", "cargo_fijo", "d", "d_pleno"),
    components=_COMPONENTS,
    optional=("hasta_m3", *_COMPONENTS, "d_pleno", "cuv", "cargo_fijo"),
    checks={"CUv sale de sus componentes": _cuv_follows_its_parts},
    ruling=_ruling,
)

SUBSIDISED = _Subsidised(
    "subsidios",
    "Tarifas y subsidios de los estratos 1 y 2.",
    (
        *_WHOSE,
        Field("estrato", "Estrato.", 0),
        _MODE,
        money("cuv", "cargo variable del primer rango residencial", M3, "; CUvA bajo la opción"),
        money("meq", "costo equivalente", M3),
        money("tarifa", "tarifa del consumo de subsistencia", M3),
        money("subsidio_m3", "subsidio", M3),
        money("subsidio_pct", "subsidio sobre el costo equivalente", "%"),
    ),
    ("empresa", "mercado", "estrato", "modalidad"),
    results=("tarifa", "subsidio_m3", "subsidio_pct"),
    stated=("tarifa",),
    components=("meq",),
    checks={
        "el subsidio está entre cero y su tope": _within_its_cap,
        "la tarifa y el subsidio suman el costo": lambda rows, _: (
            (rows["tarifa"] + rows["subsidio_m3"] - rows["meq"]).abs() <= 1
        ),
    },
    ruling=_ruling,
)

OPTION_CHARGES = Layout(
    "opcion_tarifaria",
    "Cargo variable aplicado bajo la opción tarifaria.",
    (
        *_WHOSE,
        _TYPE,
        money("cuv", "cargo variable calculado", M3),
        money("cuva", "cargo variable aplicado", M3),
        money("saldo", "saldo acumulado", "$", ", con intereses. En blanco si no se conoce"),
    ),
    ("empresa", "mercado", "tipo_usuario"),
    results=("cuva", "saldo"),
    stated=("cuva",),
    components=("cuv",),
    optional=("saldo",),
    private=("saldo",),  # With CUv and CUvA, it would give away the company's sales.
    ruling=_ruling,
)

USER_CHARGES = _UserCharges(
    "tarifas_usuario",
    "Lo que paga cada usuario, con subsidios y contribuciones.",
    (
        *_WHOSE,
        Field("usuario", "estrato 1 a estrato 6, comercial, industrial, industrial exento, oficial u otro."),
        _MODE,
        *_LIMITS,
        _FIXED,
        money("cargo_variable", "cargo variable", M3),
    ),
    ("empresa", "mercado", "usuario", "modalidad", "desde_m3"),
    results=("cargo_variable", "cargo_fijo"),
    billed=("cargo_variable", "cargo_fijo"),
    optional=("hasta_m3",),
    stated=(),  # A notice may give the rule in place of each of its results.
)

OUTPUTS = (UNIT_COSTS, SUBSIDISED, OPTION_CHARGES, USER_CHARGES)


BILLS = Layout(
    "facturas",
    "Los últimos cargos del primer rango de cada usuario, en cada modalidad.",
    (
        *(
            layout.COMPANY,
            Field("concepto"),
            Field("sujeto"),
            layout.MONTH,
            Field("modalidad"),
            money("valor"),
        ),
        *map(money, ("cargo_fijo", GENERAL, OPTION, "hasta_m3")),
    ),
    ("empresa", "concepto", "sujeto"),
    is_advisory=True,
)
# Besides the bills, the state keeps the last published row of each key, as the tables have it.
STATE = (UNIT_COSTS, SUBSIDISED, OPTION_CHARGES, BILLS)


def subject_of(labels: Mapping[str, Any]) -> str:
    """Names a row of these tables in a message, as in «Centro, estrato 1»."""
    if "estrato" in labels:
        mode = ", con opción tarifaria" if labels["modalidad"] == OPTION else ""
        return f"{labels['mercado']}, estrato {labels['estrato']}{mode}"
    later_range = f", rango {labels['rango']}" if labels.get("rango", 1) > 1 else ""
    return f"{labels['mercado']}, {labels['tipo_usuario']}{later_range}"
