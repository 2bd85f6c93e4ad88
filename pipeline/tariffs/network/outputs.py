"""What gas by network publishes and remembers."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from pipeline.basics.money import rounded
from pipeline.engine import layout
from pipeline.engine.figure import Figure
from pipeline.engine.layout import Field, Layout, money
from pipeline.tariffs.network.inputs import BILL, GENERAL, M3, OPTION

_WHOSE = (layout.MONTH, layout.COMPANY, Field("mercado", "Mercado."))
_TYPE = Field("tipo_usuario", "Tipo de usuario.")
_MODE = Field("modalidad", "general, u opcion bajo la opción tarifaria.")
_LIMITS = (
    Field("desde_m3", "Inicio del rango de consumo.", 2, "m³", trim=True),
    Field("hasta_m3", "Fin del rango. En blanco si no tiene.", 2, "m³", trim=True),
)
_FIXED = money("cargo_fijo", "Cargo fijo.", BILL)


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


class _UserCharges(Layout):
    def applies_otherwise(self, row: Mapping[str, Any]) -> dict[str, Any]:
        return {"modalidad": GENERAL} if row["modalidad"] == OPTION else {}


UNIT_COSTS = _UnitCosts(
    "cu_redes",
    "Cargo variable y cargo fijo por mercado, tipo de usuario y rango.",
    (
        *_WHOSE,
        _TYPE,
        Field("rango", "Número del rango, desde 1.", 0),
        *_LIMITS,
        money("g", "Costo del gas. En blanco si el CUv se dio ya calculado.", M3),
        money("t", "Transporte, con el terrestre, la compresión y el almacenamiento.", M3),
        money("perdidas_pct", "Pérdidas reconocidas.", "%"),
        money("d", "Cargo de distribución, ya actualizado.", M3),
        money("d_pleno", "Cargo de distribución pleno.", M3),
        Field("fpc", "Factor de poder calorífico.", 4),
        money("cv", "Costo variable de comercialización.", M3),
        money("cc", "Costo de confiabilidad.", M3),
        money("cuv", "Cargo variable. En blanco para usuarios de solo distribución.", M3),
        _FIXED,
    ),
    ("empresa", "mercado", "tipo_usuario", "desde_m3"),
    results=("cuv", "cargo_fijo", "d", "d_pleno"),
    components=("g", "t", "perdidas_pct", "d", "fpc", "cv", "cc"),
    ruling=_ruling,
)

SUBSIDISED = _Subsidised(
    "subsidios",
    "Tarifas y subsidios de los estratos 1 y 2.",
    (
        *_WHOSE,
        Field("estrato", "Estrato.", 0),
        _MODE,
        money("cuv", "Cargo variable del primer rango residencial; CUvA bajo la opción.", M3),
        money("meq", "Costo equivalente.", M3),
        money("tarifa", "Tarifa del consumo de subsistencia.", M3),
        money("subsidio_m3", "Subsidio.", M3),
        money("subsidio_pct", "Subsidio sobre el costo equivalente.", "%"),
    ),
    ("empresa", "mercado", "estrato", "modalidad"),
    results=("tarifa", "subsidio_m3", "subsidio_pct"),
    components=("meq",),
    ruling=_ruling,
)

OPTION_CHARGES = Layout(
    "opcion_tarifaria",
    "Cargo variable aplicado bajo la opción tarifaria.",
    (
        *_WHOSE,
        _TYPE,
        money("cuv", "Cargo variable calculado.", M3),
        money("cuva", "Cargo variable aplicado.", M3),
        money("saldo", "Saldo acumulado, con intereses. En blanco si no se conoce.", "$"),
    ),
    ("empresa", "mercado", "tipo_usuario"),
    results=("cuva", "saldo"),
    components=("cuv",),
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
        money("cargo_variable", "Cargo variable.", M3),
    ),
    ("empresa", "mercado", "usuario", "modalidad", "desde_m3"),
    results=("cargo_variable", "cargo_fijo"),
    billed=("cargo_variable", "cargo_fijo"),
)

OUTPUTS = (UNIT_COSTS, SUBSIDISED, OPTION_CHARGES, USER_CHARGES)

# The state keeps the last published row of each key, as the tables have it.
STATE = (UNIT_COSTS, SUBSIDISED, OPTION_CHARGES)
