"""G, the producer's income per gallon, from 36 months of international prices and freights (section 2)."""

from decimal import Decimal
from functools import partial

from pipeline.basics import spanish
from pipeline.basics.codes import Error
from pipeline.basics.findings import AlreadyReported
from pipeline.basics.months import shift
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, Scope, Term, constant, given, optional, scope_of, total
from pipeline.inputs.catalogue import Enactment
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.lpg1998 import formulas, rules

_WHY = "para calcular G cuando no se da «g_galon»"


def producer_income(context: Context, company: str | None, scope: Scope) -> Figure:
    data = context.inputs["precios_internacionales"]
    if context.is_set("g_galon", company) or not data:
        return (
            context.parameter("g_galon", company, "si no hay «precios_internacionales»")
            .rounded()
            .named("g", scope)
        )
    trm, applied, netbacks = gather(
        lambda: context.parameter("trm", company, f"{_WHY}: la del 15 de febrero"),
        lambda: _applied_percent(context, company),
        lambda: _Window(context).netbacks(context.parameter("alfa", company)),
    )
    income = formulas.producer_income(trm, netbacks, applied)
    return income.rounded().named("g", scope, rules.section("2"))


def _applied_percent(context: Context, company: str | None) -> Figure:
    """81% from March 1998, and in full from a date between July and September that the producers chose."""
    if not "1998-07" <= context.month <= "1998-09":
        law = Enactment(
            context.month, Decimal(81 if context.month < "1998-07" else 100), rules.section("2").source
        )
        if not context.is_set("g_aplicado_pct", company):
            return Figure(law.value, "g_aplicado_pct", Scope("parametros"), origin=law.source)
        context.override("g_aplicado_pct", company, law)
    return context.parameter("g_aplicado_pct", company, "de julio a septiembre de 1998")


class _Window:
    def __init__(self, context: Context) -> None:
        self._context, data = context, context.inputs["precios_internacionales"]
        self._all = {month: row for (month,), row in sorted(data.keyed().items())}
        january = rules.january_of_tariff_year(context.month)
        months = [shift(january, -ago) for ago in reversed(range(formulas.MONTHS))]
        self._gaps = [month for month in months if month not in self._all]
        if self._gaps and not data.is_faulty("mes").any():
            message = (
                f"G usa los 36 meses de {months[0]} a {months[-1]}. Agregue {spanish.listing(self._gaps)}."
            )
            context.report.add(Error.MISSING_MONTH, data.source, message)
        self._rows = [self._all[month] for month in months if month in self._all]

    def netbacks(self, alfa: Figure) -> list[Figure]:
        figures = gather(*(partial(self._netback, row, alfa) for row in self._rows))
        if self._gaps:
            raise AlreadyReported
        return figures

    def _netback(self, row: InputRow, alfa: Figure) -> Figure:
        propane, butane = given(row, "propano"), given(row, "butano")
        supply = total([given(row, "producido"), optional(row, "importado")])
        if not supply.value:
            message = (
                "El mes no tiene producción ni importaciones, y la fórmula divide entre su suma. Escríbalas."
            )
            raise self._context.report.fault(Error.OUT_OF_RANGE, row.at("producido"), message)
        freight = constant(0)
        if row["importado"]:
            self._context.require(row, "en un mes con importaciones", "flete_importacion")
            freight = given(row, "importado") * given(row, "flete_importacion")
        if row["exportado"]:
            freight -= given(row, "exportado") * self._export_freight(row)
        return formulas.parity_price(alfa, propane, butane, freight, supply).named(
            "paridad", scope_of(row), rules.section("2")
        )

    def _export_freight(self, row: InputRow) -> Term:
        if row["fob"]:
            if shipped := [
                other for other in self._rows if other["exportado"] and other["flete_exportacion"] is not None
            ]:
                costs = (given(other, "exportado") * given(other, "flete_exportacion") for other in shipped)
                mean = formulas.fob_freight(costs, (given(other, "exportado") for other in shipped))
                return mean.named("flete_fob", Scope("parametros"), rules.FOB_FREIGHT)
        else:
            for month, earlier in reversed(self._all.items()):
                if month <= row["mes"] and earlier["flete_exportacion"] is not None:
                    return given(earlier, "flete_exportacion")
        source = "ninguno de los 36 meses" if row["fob"] else "este mes ni en uno anterior"
        message = (
            f"Hay barriles exportados y no hay flete de exportación en {source}. Escriba el del último mes"
            " con exportaciones."
        )
        raise self._context.report.fault(Error.MISSING_VALUE, row.at("flete_exportacion"), message)
