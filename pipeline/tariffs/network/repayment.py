"""The review page's table of tariff options: each balance, the months gone, and when it would be repaid."""

from collections.abc import Iterable

from pipeline.basics import spanish
from pipeline.basics.money import rounded
from pipeline.basics.months import shift
from pipeline.engine.figure import Term, constant, optional
from pipeline.engine.layout import Line
from pipeline.engine.regime import ReviewTable
from pipeline.inputs.tables.data import InputRow
from pipeline.tariffs.network.formulas import applied_charge, balance
from pipeline.tariffs.network.outputs import subject_of
from pipeline.tariffs.network.tariff_option import LONGEST_MONTHS, monthly_interest, months_gone

_HORIZON_YEARS = 30


def options_table(month: str, options: Iterable[tuple[InputRow, Line]]) -> ReviewTable:
    return ReviewTable(
        "Saldos de la opción tarifaria",
        "La fecha de pago supone que el CUv, las ventas, la variación mensual y el interés siguen como este"
        " mes. Los meses transcurridos incluyen este.",
        ("Opción", "CUv ($/m³)", "CUvA ($/m³)", "Saldo ($)", "Meses transcurridos", "Quedaría pagado en"),
        [_cells(month, row, line) for row, line in options],
    )


def _cells(month: str, row: InputRow, line: Line) -> tuple[str, ...]:
    figures = (line.figures.get(name) for name in ("cuv", "cuva", "saldo"))
    gone = months_gone(row, month)
    return (
        f"{subject_of(line.labels)} ({row['empresa']})",
        *(spanish.number(figure.value, 2) if figure else "No se conoce" for figure in figures),
        f"{gone} de {LONGEST_MONTHS}" if gone else "Falta «Mes de inicio»",
        _when_repaid(month, row, line),
    )


def _when_repaid(month: str, row: InputRow, line: Line) -> str:
    """Runs the option forward, each month from the rounded figures of the one before, as it would be run."""
    if "saldo" not in line.figures:
        return "No se conoce"
    if rounded(line.figures["saldo"].value) <= 0:
        return "No hay saldo"
    step, sales = optional(row, "pv_pct"), optional(row, "ventas_anterior_m3")
    if not (step and sales):
        return "Falta «pv_pct»"
    cuv, interest = line.figures["cuv"], monthly_interest(row)
    cuva: Term = line.figures["cuva"]
    owed: Term = line.figures["saldo"]
    for ahead in range(1, 12 * _HORIZON_YEARS + 1):
        last_cuva, last_owed = (constant(term.rounded().value) for term in (cuva, owed))
        cuva = applied_charge(cuv, last_cuva, last_owed, step, sales)
        owed = balance(cuv, cuva, last_owed, sales, interest)
        if rounded(owed.value) <= 0:
            is_late = (months_gone(row, shift(month, ahead)) or 0) > LONGEST_MONTHS
            late = f", después de los {LONGEST_MONTHS} meses" if is_late else ""
            return f"{spanish.month(shift(month, ahead))} (en {spanish.count(ahead, 'mes', 'meses')}){late}"
    return f"A este paso no se paga en {_HORIZON_YEARS} años"
