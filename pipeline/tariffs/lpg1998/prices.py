"""Margins and prices (sections 3 to 10). Each figure is rounded to the centavo before the next uses it."""

from functools import partial

from pipeline.basics.codes import Error
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, constant, given, optional, scope_of
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg1998 import formulas, rules
from pipeline.tariffs.lpg1998.inputs import POUNDS
from pipeline.tariffs.lpg1998.producer import producer_income
from pipeline.tariffs.lpg1998.rules import section

_SCOPE = Scope("precios generales")
_STOCK = ("inventario_inicial", "compras_mensuales", "ventas_mensuales")
_FUND = ("iva_pct", "fondo_seguridad", "volumen_galones")


def _figure(term: Term, name: str, number: str, scope: Scope = _SCOPE) -> Figure:
    return term.rounded().named(name, scope, section(number))


def update_factor(context: Context, company: str | None) -> Figure:
    """A is not rounded."""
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
    return formulas.update_factor(inflation, context.parameter("factor_eficiencia", company)).named(
        "a", _SCOPE, section("4")
    )


def safety_margin(context: Context, company: str | None) -> Figure:
    """Z, as given or from the fund."""
    if context.is_set("z_galon", company) or not any(context.is_set(name, company) for name in _FUND):
        return _figure(context.parameter("z_galon", company, "en el régimen de 1998"), "z", "5")
    vat, fund, gallons = gather(
        *(partial(context.parameter, name, company, "para calcular Z") for name in _FUND)
    )
    return _figure(formulas.safety_margin(vat, fund, gallons), "z", "5")


class Prices:
    """The figures that hold at every delivery point."""

    def __init__(self, context: Context, company: str | None) -> None:
        self._context, self._constant = context, partial(context.parameter, company=company)
        a, g, z = gather(
            lambda: update_factor(context, company),
            lambda: producer_income(context, company, _SCOPE),
            lambda: safety_margin(context, company),
        )
        e = _figure(formulas.updated(a, self._constant("e_base")), "e", "3")
        pn = _figure(formulas.wholesaler_price(g, e, z), "pn", "8.1")
        self.full_margin = _figure(formulas.full_margin(self._constant("n_base"), a), "n_pleno", "6")
        pvn = _figure(formulas.plant_price(pn, self.full_margin), "pvn", "8.2")
        dc = _figure(formulas.updated(a, self._constant("dc_base")), "dc", "7.1")
        margins = {
            pounds: _figure(formulas.updated(a, self._constant(f"d{pounds}_base")), f"d{pounds}", "7")
            for pounds in POUNDS
        }
        cylinders = (
            _figure(
                formulas.cylinder_price(pvn, self._constant(f"contenido_{pounds}"), margins[pounds]),
                f"pd{pounds}",
                "8.3",
            )
            for pounds in POUNDS
        )
        fixed = _figure(formulas.updated(a, self._constant("cf_base")), "cf", "10")
        figures = (
            a,
            g,
            e,
            z,
            pn,
            pvn,
            dc,
            *margins.values(),
            _figure(formulas.tanker_price(pvn, dc), "pdc", "8.3"),
            *cylinders,
            fixed,
        )
        self.figures = {figure.name: figure for figure in figures}

    def of_locality(self, row: InputRow) -> list[Figure]:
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
                formulas.cylinder_transport(per_gallon, self._constant(f"contenido_{pounds}"))
                .rounded()
                .named(f"transporte_{pounds}", scope, rules.CYLINDER_TRANSPORT)
            )
            for pounds in POUNDS
        }
        return [
            *transport.values(),
            *(
                formulas.local_price(prices[name], extra).named(name, scope, section("9 b"))
                for name, extra in transport.items()
            ),
        ]

    def of_wholesaler(self, row: InputRow) -> list[Figure]:
        scope, ca = scope_of(row), storage_factor(self._context, row)
        margin = _figure(
            formulas.wholesale_margin(self._constant("n_base"), ca, self.figures["a"]), "n", "6", scope
        )
        per_gallon = _figure(formulas.storage_surcharge(ca, self.full_margin), "recargo_galon", "6", scope)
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


def storage_factor(context: Context, row: InputRow) -> Figure:
    """Ca: nominal (6.1), or from the second year, where the tanks are enough, effective (6.2)."""
    scope, capacity = scope_of(row), given(row, "capacidad")
    share = context.parameter("almacenamiento_minimo_pct", row["empresa"])
    minimum = formulas.minimum_storage(given(row, "volumen_mensual"), share).named(
        "capacidad_minima", scope, section("6.1")
    )
    if context.month < rules.SECOND_YEAR or capacity.value < minimum.value:
        return formulas.storage_factor(capacity, minimum).named("ca", scope, section("6.1"))
    context.require(row, "para el almacenamiento efectivo, desde marzo de 1999", *_STOCK)
    stock = formulas.effective_stock(*(given(row, name) for name in _STOCK))
    if stock.value < 0:
        message = "Las ventas superan el inventario inicial más las compras. Revise los tres valores."
        raise context.report.fault(Error.OUT_OF_RANGE, row.at("ventas_mensuales"), message)
    return formulas.storage_factor(stock, minimum).named("ca", scope, section("6.2"))
