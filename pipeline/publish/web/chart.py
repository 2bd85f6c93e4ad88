"""Works out the geometry of a small line chart. Its floats only place marks, and print no figure."""

from decimal import Decimal
from math import ceil, floor, log10
from typing import Any

from pipeline.basics import spanish
from pipeline.notice.model import Chart

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 480, 220, 52, 26, 12, 28
MOST_LINES = 6


def month_label(month: str) -> str:
    return f"{spanish.MONTHS[int(month[5:]) - 1][:3]} {month[2:4]}"


def each_series(chart: Chart) -> list[tuple[str, Chart]]:
    """Returns each series' name, with a chart of that series alone."""
    return [(name, chart._replace(series={name: values})) for name, values in chart.series.items()]


def draw(chart: Chart) -> dict[str, Any]:
    """Returns what the template draws. Equal series share a line, and lines after the sixth are left out."""
    names_of: dict[tuple[Decimal | None, ...], list[str]] = {}
    for name, series in chart.series.items():
        names_of.setdefault(tuple(series), []).append(name)
    shown = list(names_of.items())[:MOST_LINES]
    ticks = _ticks([float(value) for values, _ in shown for value in values if value is not None])
    last = len(chart.months) - 1

    def x(index: int) -> float:
        return round(LEFT + 14 + (WIDTH - LEFT - RIGHT - 14) * (index / last if last else 0.5), 1)

    def y(value: float) -> float:
        return round(TOP + (HEIGHT - TOP - BOTTOM) * (ticks[-1] - value) / (ticks[-1] - ticks[0]), 1)

    def line(values: tuple[Decimal | None, ...], names: list[str]) -> dict[str, Any]:
        points = {at: (x(at), y(float(value))) for at, value in enumerate(values) if value is not None}
        path = " ".join(f"{'L' if at - 1 in points else 'M'}{px},{py}" for at, (px, py) in points.items())
        name = spanish.listing(names, at_most=3)
        return {"name": name, "path": path, "points": list(points.values()), "last": values[-1]}

    labelled = range(last + 1) if last < 7 else range(last % 2, last + 1, 2)
    return {
        "box": (WIDTH, HEIGHT, LEFT, WIDTH - RIGHT + 14),
        "ticks": [(y(tick), spanish.number(tick)) for tick in ticks],
        "months": [(x(index), month_label(chart.months[index])) for index in labelled],
        "lines": [line(*item) for item in shown],
        "left_out": sum(map(len, list(names_of.values())[MOST_LINES:])),
    }


def _ticks(values: list[float]) -> list[int]:
    """Returns round values for the vertical axis that span all of `values`."""
    low, high = min(values), max(values)
    rough = max((high - low) / 4, abs(high) / 100, 1)
    step = next(size for factor in (1, 2, 5, 10) if (size := factor * 10 ** floor(log10(rough))) >= rough)
    first, last = floor(low / step), ceil(high / step)
    return [step * index for index in range(first - (first == last), last + 1 + (first == last))]
