"""Margins and prices (sections 3 to 10). Each figure is rounded to the centavo before the next uses it."""

from functools import partial

from pipeline.codes import Error
from pipeline.inputs.data import Row
from pipeline.tariffs.context import Context, gather
from pipeline.tariffs.figure import Figure, Scope, Term, constant, given, least, optional, scope_of
from pipeline.tariffs.lpg1998 import rules
from pipeline.tariffs.lpg1998.producer import producer_income
from pipeline.tariffs.lpg1998.rules import section
from pipeline.tariffs.lpg1998.tables import POUNDS

_SCOPE = Scope("precios generales")
_FUND = ("iva_pct", "fondo_seguridad", "volumen_galones")


def _figure(term: Term, name: str, number: str, scope: Scope = _SCOPE) -> Figure:
    return term.rounded().named(name, scope, section(number))


def update_factor(context: Context, company: str | None) -> Figure:
    """A = IPC(January of the tariff year) / IPC(January 1998) − X. It is not rounded."""
    january, inflation = rules.january_of_tariff_year(context.month), constant(1)
    if january != "1998-01":
        now, base = gather(
            *(
                partial(context.index, "ipc", month, context.inputs["parametros"].source)
                for month in (january, "1998-01")
            )
        )
        if now.value < base.value:
            message = (
                "El IPC de este enero es menor que el de enero de 1998. Escriba los dos con la misma base."
            )
            raise context.report.fault(Error.OUT_OF_RANGE, context.inputs["indices"].source, message)
        inflation = now / base
    return (inflation - context.parameter("factor_eficiencia", company)).named("a", _SCOPE, section("4"))


def safety_margin(context: Context, company: str | None) -> Figure:
    """Z = (1 + IVA) · fund / gallons, unless it is given."""
    if context.is_set("z_galon", company) or not any(context.is_set(name, company) for name in _FUND):
        return _figure(context.parameter("z_galon", company, "en el régimen de 1998"), "z", "5")
    vat, fund, gallons = gather(
        *(partial(context.parameter, name, company, "para calcular Z") for name in _FUND)
    )
    return _figure((1 + vat / 100) * fund / gallons, "z", "5")


class Prices:
    """The figures that hold at every delivery point."""

    def __init__(self, context: Context, company: str | None) -> None:
        self._context, self._constant = context, partial(context.parameter, company=company)
        a, g, z = gather(
            lambda: update_factor(context, company),
            lambda: producer_income(context, company, _SCOPE),
            lambda: safety_margin(context, company),
        )
        e = _figure(a * self._constant("e_base"), "e", "3")
        pn = _figure(g + e + z, "pn", "8.1")
        self.full_margin = _figure(self._constant("n_base") * a, "n_pleno", "6")
        pvn = _figure(pn + self.full_margin, "pvn", "8.2")
        dc = _figure(a * self._constant("dc_base"), "dc", "7.1")
        margins = {
            pounds: _figure(a * self._constant(f"d{pounds}_base"), f"d{pounds}", "7") for pounds in POUNDS
        }
        cylinders = (
            _figure(pvn * self._constant(f"contenido_{pounds}") + margins[pounds], f"pd{pounds}", "8.3")
            for pounds in POUNDS
        )
        fixed = _figure(a * self._constant("cf_base"), "cf", "10")
        figures = (
            a,
            g,
            e,
            z,
            pn,
            pvn,
            dc,
            *margins.values(),
            _figure(pvn + dc, "pdc", "8.3"),
            *cylinders,
            fixed,
        )
        self.figures = {figure.name: figure for figure in figures}

    def of_locality(self, row: Row) -> list[Figure]:
        """Section 9 b: away from a delivery point, the distributor adds transport."""
        scope, prices = scope_of(row), self.figures
        if (cost := optional(row, "transporte_galon")) is None:
            return [
                prices[name].named(name, scope, section("9 a"))
                for name in ("pdc", *(f"pd{p}" for p in POUNDS))
            ]
        per_gallon = _figure(cost, "transporte_galon", "9 b", scope._replace(sheet="transporte por galón"))
        transport = {"pdc": per_gallon} | {
            f"pd{pounds}": (
                (per_gallon * self._constant(f"contenido_{pounds}"))
                .rounded()
                .named(f"transporte_{pounds}", scope, rules.CYLINDER_TRANSPORT)
            )
            for pounds in POUNDS
        }
        return [
            *transport.values(),
            *((prices[name] + extra).named(name, scope, section("9 b")) for name, extra in transport.items()),
        ]

    def of_wholesaler(self, row: Row) -> list[Figure]:
        scope, ca = scope_of(row), storage_factor(self._context, row)
        margin = _figure(self._constant("n_base") * ca * self.figures["a"], "n", "6", scope)
        per_gallon = _figure((1 - ca) * self.full_margin, "recargo_galon", "6", scope)
        if (gallons := optional(row, "galones_facturados")) is None:
            return [ca, margin, per_gallon]
        surcharge = _figure(per_gallon * gallons, "recargo", "6", scope)
        invoice = _figure(self.figures["pn"] * gallons, "factura", "8.1", scope)
        return [
            ca,
            margin,
            per_gallon,
            surcharge,
            invoice,
            _figure(invoice + surcharge, "factura_total", "6", scope),
        ]


def storage_factor(context: Context, row: Row) -> Figure:
    """Ca: nominal (6.1), or from the second year, where the tanks are enough, effective (6.2)."""
    scope, capacity = scope_of(row), given(row, "capacidad")
    share = context.parameter("almacenamiento_minimo_pct", row["empresa"])
    minimum = (given(row, "volumen_mensual") * share / 100).named("capacidad_minima", scope, section("6.1"))
    if context.month < rules.SECOND_YEAR or capacity.value < minimum.value:
        return least(1, capacity / minimum).rounded(3).named("ca", scope, section("6.1"))
    context.require(
        row,
        "para el almacenamiento efectivo, desde marzo de 1999",
        "inventario_inicial",
        "compras_mensuales",
        "ventas_mensuales",
    )
    stock = (
        given(row, "inventario_inicial") + given(row, "compras_mensuales") - given(row, "ventas_mensuales")
    )
    if stock.value < 0:
        message = "Las ventas superan el inventario inicial más las compras. Revise los tres valores."
        raise context.report.fault(Error.OUT_OF_RANGE, row.at("ventas_mensuales"), message)
    return least(1, stock / minimum).rounded(3).named("ca", scope, section("6.2"))
