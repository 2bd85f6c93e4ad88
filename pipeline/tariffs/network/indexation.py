"""Approved charges, brought from their base month to this one: Cf, and D whole or in two parts."""

from functools import partial
from typing import NamedTuple

from pipeline.basics.codes import Error
from pipeline.basics.months import between, shift
from pipeline.engine.context import Context, gather
from pipeline.engine.figure import Figure, given, optional, scope_of
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network import formulas, rules


def index_month(context: Context, company: str) -> str:
    """Returns the month of the latest IPC and IPP that the company's tariffs use."""
    return shift(context.month, -context.setting("rezago_indices", company))


class IndexPair(NamedTuple):
    latest: Figure
    base: Figure


class Indexation:
    """Updates the charges of one row, whose base month and productivity are in columns of one prefix."""

    def __init__(self, context: Context, row: InputRow, prefix: str) -> None:
        self._context, self._row, self._prefix = context, row, prefix
        self.indices: dict[str, IndexPair] = {}
        """The indices that were used, by series."""

    def of(self, column: str, series: str, with_productivity: bool = True) -> Figure:
        """Returns X · (1 − x)ⁿ · I / I(b), or the charge as it is typed if the row has no base month b."""
        row, prefix = self._row, self._prefix
        charge, base = given(row, column), row[f"{prefix}_mes_base"]
        productivity = optional(row, f"{prefix}_productividad_pct") if with_productivity else None
        if base is None:
            return charge
        last = index_month(self._context, row["empresa"])
        months, cited, note = between(base, last), [rules.INDEXATION], ""
        if productivity and (start := row.values.get(since := f"{prefix}_productividad_desde")):
            months = max(0, between(start, self._context.month))
            cited.append(rules.PRODUCTIVITY_SINCE)
            note = f"la productividad cuenta desde {start} ({row.at(since)})"
        elif base == last:
            return charge
        updated = formulas.indexed_charge(charge, productivity, months, *self._pair(series, base, last))
        return updated.named(f"{column}_actualizado", scope_of(row), *cited, note=note)

    def in_two_parts(self) -> Figure:
        """Returns D, with its investment updated by the IPP and its AOM by the IPC."""
        investment, aom = gather(
            partial(self.of, "d_inversion", "ipp", with_productivity=False), partial(self.of, "d_aom", "ipc")
        )
        cited = [rules.TWO_PARTS, *[rules.PRODUCTIVITY_OF_AOM] * bool(self._row["d_productividad_pct"])]
        return formulas.distribution_charge(investment, aom).named("d_total", scope_of(self._row), *cited)

    def _pair(self, series: str, base: str, last: str) -> tuple[Figure, ...]:
        """Returns the latest index and the base month's; or neither, where they are one month's."""
        context, where = self._context, self._row.at(f"{self._prefix}_mes_base")
        if base > last:
            message = (
                f"El mes base no puede ser posterior a {last}. Déjelo en blanco si el cargo ya está en"
                " pesos de"
                " este mes."
            )
            raise context.report.fault(Error.OUT_OF_RANGE, where, message)
        if base < last:
            steps = (partial(context.index, series, month, where) for month in (last, base))
            self.indices[series] = IndexPair(*gather(*steps))
        return self.indices.get(series, ())
