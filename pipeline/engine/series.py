"""The web page's chart, from the twelve months that the state carries."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from pipeline.basics.months import between, shift
from pipeline.basics.text import fold
from pipeline.engine.context import SERIES
from pipeline.engine.state import State
from pipeline.notice.model import Chart, Company


def chart(
    closing: State, concept: str, company: Company, subjects: Iterable[str], title: str, unit: str
) -> Chart | None:
    table = closing.table(SERIES)
    names = [name for name in table["empresa"].unique().to_pylist() if fold(name) == fold(company.name)]
    values: defaultdict[str, dict[str, Decimal | None]] = defaultdict(dict)
    own = table.filter(pc.is_in(table["empresa"], pa.array(names, pa.string())))
    for record in own.filter(pc.equal(own["concepto"], concept)).to_pylist():
        values[fold(record["sujeto"])][record["mes"]] = company.shown(record["valor"])
    series = {subject: values[fold(subject)] for subject in subjects if fold(subject) in values}
    if not series or closing.month is None:
        return None
    first = min(month for points in series.values() for month in points)
    months = [shift(first, step) for step in range(between(first, closing.month) + 1)]
    return Chart(
        title,
        unit,
        months,
        {name: [points.get(month) for month in months] for name, points in series.items()},
    )
