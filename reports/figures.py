"""Charts as plain data for assets/charts.js, which escapes every label before Plotly reads it."""

import math
from collections.abc import Sequence
from typing import Any, TypeVar

T = TypeVar("T")
Figure = dict[str, Any]
# The column for each choice of the metric control, and its axis.
METRICS = {
    "time": ("cpu_seconds", "CPU time of the search (s)"),
    "visits": ("visits", "Visits"),
    "checks": ("checks", "Checks"),
}


def figure(x_axis: str, y_axis: str, series: list[Figure], **options: Any) -> Figure:
    """Options: log_x, linear_y, percent_y, diagonal, and `when`, the choices that show it."""
    return {"x": x_axis, "y": y_axis, "series": series} | options


def series(
    name: str, style: dict[str, str], x: Sequence[Any], y: Sequence[Any], **options: Any
) -> Figure:
    """Options: lines, text, low and high. A y of infinity is drawn on the top border."""
    return {"name": name, "x": list(map(compact, x)), "y": list(map(compact, y))} | style | options


def compact(value: Any) -> Any:
    """Few digits, to keep pages small; JSON has no infinity, so that is -1."""
    if not isinstance(value, float):
        return value
    if math.isinf(value):
        return -1
    return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.5g}")


def thinned(items: Sequence[T], most: int) -> list[T]:
    """Evenly spaced, with both ends."""
    if len(items) <= most:
        return list(items)
    return [items[place * (len(items) - 1) // (most - 1)] for place in range(most)]
