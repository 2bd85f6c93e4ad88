"""Writes a whole comparison as JSON or as sheets."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from pipeline.audit.compare.comparison import Job, MonthCompared
from pipeline.audit.diff import Difference
from pipeline.audit.diff_report import KEYS, plain_label
from pipeline.basics.findings import Finding
from pipeline.engine.state import RowValues
from pipeline.publish.excel.listing import Listing, Marked

_LABELS = (*KEYS, "rango")
_THEIRS = {Job.PARALLEL_RUN: "su_hoja", Job.WHAT_IF: "con_otros_insumos", Job.RECALCULATION: "otra_carpeta"}


def _text(value: Any) -> str | None:
    """Writes a value as the tables do. A JSON number would reach most programs as a float."""
    return None if value is None else format(value, "f") if isinstance(value, Decimal) else str(value)


def _key(labels: RowValues) -> dict[str, str | None]:
    return {name: _text(plain_label(value)) for name, value in labels.items()}


def as_json(job: Job, results: list[MonthCompared], findings: list[Finding]) -> dict[str, Any]:
    """Returns the object that `compare --json` prints. If there are no results, `findings` says why."""
    return {
        "ok": bool(results) and all(result.ok for result in results),
        "against": job.value,
        "compared": sum(result.compared.total() for result in results),
        "differences": [
            {"month": result.month, "table": item.table, "key": _key(item.labels), "column": item.column}
            | {"ours": _text(item.before), "theirs": _text(item.now), "unit": item.unit}
            | {"cause": item.driver or None, "cell": item.cell or None}
            | ({"overcharge": _text(item.overcharge)} if job is Job.RECALCULATION else {})
            for result in results
            for item in result.differences
        ],
        "unmatched": [
            {"month": result.month, "table": row.table, "key": _key(row.labels)}
            | {"side": "ours" if row.is_ours else "theirs", "reason": row.reason, "cell": row.cell or None}
            for result in results
            for row in result.unmatched
        ],
        "not_covered": sum((result.not_covered for result in results), Counter[str]()),
        "findings": [item.as_dict() for item in findings],
    }


def as_listings(job: Job, results: list[MonthCompared]) -> Iterator[Listing]:
    def start(month: str, table: str, labels: RowValues) -> list[Any]:
        return [month, table, *(plain_label(labels.get(name)) for name in _LABELS)]

    def cells(month: str, item: Difference, theirs: Any) -> list[Any]:
        overcharge = item.overcharge if job is Job.RECALCULATION else None
        figures = (item.before, theirs, item.change, item.unit, overcharge)
        return [*start(month, item.table, item.labels), item.column, *figures, item.driver, item.cell]

    whose = ("mes", "tabla", *_LABELS)
    figures = ("programa", _THEIRS[job], "diferencia", "unidad", "cobrado_de_mas")
    headers = (*whose, "columna", *figures, "causa", "celda")
    rows = [cells(r.month, item, Marked(item.now)) for r in results for item in r.differences]
    yield Listing("Diferencias", headers, rows)
    if rows := [[*start(r.month, u.table, u.labels), u.reason, u.cell] for r in results for u in r.unmatched]:
        yield Listing("Sin pareja", (*whose, "motivo", "celda"), rows)
    if rows := [cells(r.month, item, item.now) for r in results for item in r.agreements]:
        yield Listing("Coinciden", headers, rows)
